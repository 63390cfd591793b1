// Follows text as it arrives in a file, a named pipe or standard input (`-`), and reopens it for ever.

import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ByteSource } from '../audio/byte-source.js';
import type { Running, StatusListener } from './device.js';
import { openSource } from './open-source.js';
import { encodingOf } from './text-encoding.js';

export interface TextOptions {
  /** Pieces of any size. A line break is added when a writer leaves or a file pauses in the middle of a line. */
  onText(text: string): void;
  onStatus: StatusListener;
}

const POLL_MS = 250;

/** Reads to the end, and from there again for as long as `hasMore` says. */
export async function readText(
  source: ByteSource,
  onText: (text: string) => void,
  hasMore: (bytesRead: number) => Promise<boolean> = async () => false,
): Promise<void> {
  const buffer = new Uint8Array(1 << 16);
  let decoder: TextDecoder | undefined;
  let [total, isMidLine] = [0, false];
  try {
    for (let isOpen = true, idle = 0; ; ) {
      const count = await source.read(buffer);
      if (count) {
        decoder ??= new TextDecoder(encodingOf(buffer.subarray(0, count)));
        const text = decoder.decode(buffer.subarray(0, count), { stream: true });
        [total, idle, isMidLine] = [total + count, 0, !/[\r\n]$/.test(text)];
        onText(text);
        // A file is read synchronously, and a long one must not hold up the audio.
        await sleep(0);
        continue;
      }
      isOpen = await hasMore(total);
      if (isMidLine && (!isOpen || ++idle > 2)) {
        isMidLine = false;
        onText('\n');
      }
      if (!isOpen) return;
    }
  } finally {
    source.close();
  }
}

export function followText(path: string, { onText, onStatus }: TextOptions): Running {
  const stopping = new AbortController();
  const { signal } = stopping;
  const pause = () => sleep(POLL_MS, undefined, { signal }).catch(() => {});
  const give = (text: string) => signal.aborted || onText(text);

  async function readOnce(): Promise<void> {
    const source = openSource(path === '-' ? 0 : path, signal);
    const opened = source.path === undefined ? undefined : statSync(path);
    onStatus({ state: 'up' });
    await readText(source, give, async (bytesRead) => {
      if (!opened) return false;
      await pause();
      // A file that was replaced or cut back is read again from its start.
      const now = statSync(path, { throwIfNoEntry: false });
      return !signal.aborted && now?.ino === opened.ino && now.size >= bytesRead;
    });
  }

  const running = (async () => {
    while (!signal.aborted) {
      try {
        await readOnce();
      } catch (error) {
        if (!signal.aborted) onStatus({ state: 'lost', reason: `${path}: ${(error as Error).message}` });
        await pause();
      }
      if (path === '-') return signal.aborted ? undefined : onStatus({ state: 'ended' });
    }
  })();
  return {
    stop() {
      stopping.abort();
      return running;
    },
  };
}
