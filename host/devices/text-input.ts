// Follows text as it arrives in a file, a named pipe or standard input (`-`), and reopens it forever.

import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ByteSource } from '../audio/byte-source.js';
import type { Running, StatusListener } from './device.js';
import { openSource } from './open-source.js';
import { LogDecoder } from './text-encoding.js';

export interface TextListener {
  /** Pieces of any size. A line break is added when a writer leaves or a file pauses in the middle of a line. */
  onText(text: string): unknown;
  /** Nothing has come for a moment, or the writer has left: whatever waits for a further line should wait no longer. */
  onPause?(): void;
}

export interface TextOptions extends TextListener {
  onStatus: StatusListener;
}

const POLL_MS = 250;
const PAUSE_MS = 500;

/** Reads to the end, and from there again for as long as `hasMore` says. It waits for a promise from `onText`. */
export async function readText(
  source: ByteSource,
  { onText, onPause = () => {} }: TextListener,
  hasMore: (bytesRead: number) => Promise<boolean> = async () => false,
): Promise<void> {
  const buffer = new Uint8Array(1 << 16);
  const decoder = new LogDecoder();
  let [total, isMidLine] = [0, false];
  try {
    for (let isOpen = true, idle = 0; ; ) {
      const reading = Promise.resolve(source.read(buffer));
      if (await isSlow(reading)) onPause();
      const count = await reading;
      if (count) {
        const text = decoder.decode(buffer.subarray(0, count));
        [total, idle, isMidLine] = [total + count, 0, text ? !/[\r\n]$/.test(text) : isMidLine];
        await onText(text);
        // A file is read synchronously, and a long one must not hold up the audio.
        await sleep(0);
        continue;
      }
      isOpen = await hasMore(total);
      if (isOpen && ++idle * POLL_MS <= PAUSE_MS) continue;
      if (isMidLine) await onText('\n');
      isMidLine = false;
      onPause();
      if (!isOpen) return;
    }
  } finally {
    source.close();
  }
}

function isSlow(reading: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PAUSE_MS, true);
    const done = (): void => {
      clearTimeout(timer);
      resolve(false);
    };
    reading.then(done, done);
  });
}

export function followText(path: string, { onText, onPause, onStatus }: TextOptions): Running {
  const stopping = new AbortController();
  const { signal } = stopping;
  const pause = () => sleep(POLL_MS, undefined, { signal }).catch(() => {});
  const listener: TextListener = {
    onText: (text) => signal.aborted || onText(text),
    onPause: () => signal.aborted || onPause?.(),
  };

  async function readOnce(): Promise<void> {
    const source = openSource(path === '-' ? 0 : path, signal);
    const opened = source.path === undefined ? undefined : statSync(path);
    onStatus({ state: 'up' });
    await readText(source, listener, async (bytesRead) => {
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
