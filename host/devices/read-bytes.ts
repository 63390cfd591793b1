// Reads a file, pipe or download into memory, and stops as soon as it proves too long.

import type { ByteSource } from '../audio/byte-source.js';

const BLOCK_BYTES = 1 << 16;

/** Undefined if there is more than `maxBytes`. The source is closed either way. */
export async function readAtMost(source: ByteSource, maxBytes: number): Promise<Buffer | undefined> {
  try {
    if ((source.sizeBytes ?? 0) > maxBytes) return undefined;
    const block = new Uint8Array(BLOCK_BYTES);
    const parts: Uint8Array[] = [];
    for (let total = 0; total <= maxBytes; ) {
      const count = await source.read(block);
      if (!count) return Buffer.concat(parts);
      parts.push(block.slice(0, count));
      total += count;
    }
    return undefined;
  } finally {
    source.close();
  }
}
