// Reads children's pipes on one shared timer. Waking this process costs more than decoding a block does, and six
// devices that each woke it for themselves would do so six times as often.

import { readSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { ByteSource } from '../../audio/byte-source.js';
import { BLOCK_MS } from './input.js';
import { streamSource } from './stream-source.js';

let tick: Promise<void> | undefined;

function nextTick(): Promise<void> {
  tick ??= new Promise((resolve) =>
    setTimeout(() => {
      tick = undefined;
      resolve();
    }, BLOCK_MS),
  );
  return tick;
}

/** As `streamSource`, for the standard output of a child that has just been spawned. */
export function polledSource(stream: Readable, onEnd: () => Promise<void>, close: () => void): ByteSource {
  // Node has no public way to a child's descriptor. Should this one go, the stream still works, at more cost.
  const handle = (stream as { _handle?: { fd?: number; readStop?(): void; reading?: boolean } })._handle;
  const fd = handle?.fd ?? -1;
  if (fd < 0 || !handle?.readStop) return streamSource(stream, onEnd, close);
  handle.readStop();
  // So that Node reads to the end, and closes the stream, once the child has gone.
  handle.reading = false;
  return {
    async read(target) {
      for (await nextTick(); !stream.destroyed; await nextTick()) {
        try {
          const count = readSync(fd, target);
          if (count) return count;
          break;
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        }
      }
      await onEnd();
      return 0;
    },
    close,
  };
}
