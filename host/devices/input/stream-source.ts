// A Node stream, such as a child's output or a serial port, as a source for the audio readers.

import type { Readable } from 'node:stream';
import type { ByteSource } from '../../audio/byte-source.js';

/** `onEnd` is asked why the stream closed, and may reject with the reason. */
export function streamSource(stream: Readable, onEnd: () => Promise<void>, close: () => void): ByteSource {
  const chunks: Uint8Array[] = [];
  let closed = false;
  let wake: (() => void) | undefined;
  const end = () => {
    closed = true;
    wake?.();
  };
  stream.on('end', end).on('close', end).on('error', end);
  stream.on('data', (chunk: Uint8Array) => {
    if (chunks.push(chunk) > 1) stream.pause();
    wake?.();
  });
  return {
    async read(target) {
      if (!chunks.length && !closed) {
        if (stream.isPaused()) stream.resume();
        await new Promise<void>((resolve) => (wake = resolve));
      }
      const chunk = chunks.shift();
      if (!chunk) return onEnd().then(() => 0);
      if (chunk.length > target.length) chunks.unshift(chunk.subarray(target.length));
      target.set(chunk.length > target.length ? chunk.subarray(0, target.length) : chunk);
      return Math.min(chunk.length, target.length);
    },
    close,
  };
}
