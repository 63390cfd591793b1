// Tells a recording from a live stream. A stream that ends is opened again, but a recording's alerts must be heard once.

import { deflateRawSync } from 'node:zlib';
import type { ByteReader } from '../../audio/byte-reader.js';
import { MAX_BLOCK_FRAMES } from '../../audio/stream.js';

/** Some servers claim about 2 GB for a stream with no end. */
const MAX_RECORDING_BYTES = 1e9;
/** As far as a `ByteReader` can look ahead. */
export const START_BYTES = MAX_BLOCK_FRAMES;
/** A start that packs smaller than this may be silence or headers, with which a live stream can well begin twice. */
const MIN_PACKED_BYTES = 8192;
const MIN_START_BYTES = 65_536;
const MAX_ADDRESSES = 16;

export const isRecordingSize = (sizeBytes = Infinity): boolean => sizeBytes < MAX_RECORDING_BYTES;

/** What one input has had from its address, and from the entries of its playlists. */
export class Played {
  /** Whether anything in the latest opening failed, or did not declare its length. */
  mayBeLive = false;
  /** Whether anything in the latest opening was passed over, as having been played. */
  hasRepeat = false;
  readonly #starts = new Map<string, Buffer>();

  /** `start` holds the first bytes of what came to a proper end. */
  remember(address: string, start: Buffer): void {
    const telling = [MIN_START_BYTES, START_BYTES]
      .map((length) => start.subarray(0, length))
      .find((bytes) => deflateRawSync(bytes, { level: 1 }).length >= MIN_PACKED_BYTES);
    if (this.#starts.size >= MAX_ADDRESSES) this.#starts.clear();
    if (telling) this.#starts.set(address, Buffer.from(telling));
  }

  /** Looks ahead only for as long as the bytes are those that were played. */
  async isRepeat(address: string, reader: ByteReader): Promise<boolean> {
    const start = this.#starts.get(address);
    if (!start) return false;
    for (let sameBytes = 0; sameBytes < start.length; ) {
      const more = (await reader.peek(sameBytes + 1)).subarray(sameBytes, start.length);
      if (!more.length || !start.subarray(sameBytes, sameBytes + more.length).equals(more)) return false;
      sameBytes += more.length;
    }
    this.hasRepeat = true;
    return true;
  }
}
