// Tells when a download has gone quiet, long before it is given up, so that nothing else need wait for it.

import type { ByteSource } from '../../audio/byte-source.js';

const STALL_MS = 3000;

export async function watchForStalls(
  opening: Promise<ByteSource>,
  onStall: (isStalled: boolean) => void,
): Promise<ByteSource> {
  async function watched<Result>(waiting: Result | Promise<Result>): Promise<Result> {
    let isStalled = false;
    const timer = setTimeout(() => {
      isStalled = true;
      onStall(true);
    }, STALL_MS);
    try {
      return await waiting;
    } finally {
      clearTimeout(timer);
      if (isStalled) onStall(false);
    }
  }
  const source = await watched(opening);
  return { ...source, read: (target) => watched(source.read(target)) };
}
