// Look-ahead over a byte source, in one buffer that is used again and again.

import type { ByteSource } from './byte-source.js';
import { MAX_BLOCK_FRAMES } from './stream.js';

/** A frame is at least a byte. With a smaller buffer, the engine spends more on optimizing this code than it saves. */
const BUFFER_BYTES = MAX_BLOCK_FRAMES;

/** Every array returned is a view that the next call may overwrite. */
export class ByteReader {
  /** Bytes consumed so far. */
  position = 0;
  readonly #source: ByteSource;
  readonly #buffer = new Uint8Array(BUFFER_BYTES);
  #start = 0;
  #end = 0;
  #ended = false;

  constructor(source: ByteSource) {
    this.#source = source;
  }

  get sizeBytes(): number | undefined {
    return this.#source.sizeBytes;
  }

  /** All that has arrived and is not yet consumed: at least `count` bytes, unless the input ends first. */
  async peek(count: number): Promise<Uint8Array> {
    while (this.#end - this.#start < count && !this.#ended) {
      this.#moveToFront();
      const added = await this.#source.read(this.#buffer.subarray(this.#end));
      this.#end += added;
      this.#ended = added === 0;
    }
    return this.#buffer.subarray(this.#start, this.#end);
  }

  /** Consumes `count` bytes that `peek` has shown. */
  consume(count: number): void {
    this.#start += count;
    this.position += count;
  }

  /** Consumes `count` bytes, or all that are left. */
  async skip(count: number): Promise<void> {
    for (let left = count; left > 0; ) {
      const step = Math.min(left, (await this.peek(1)).length);
      if (!step) return;
      this.consume(step);
      left -= step;
    }
  }

  /** Consumes the whole units that have arrived, up to `maxBytes`, aligned for any typed array. Empty at the end. */
  async take(unitBytes: number, maxBytes: number): Promise<Uint8Array> {
    const available = Math.min(maxBytes, (await this.peek(unitBytes)).length);
    if (this.#start % 8) this.#moveToFront();
    const bytes = this.#buffer.subarray(this.#start, this.#start + available - (available % unitBytes));
    this.consume(bytes.length);
    return bytes;
  }

  #moveToFront(): void {
    this.#buffer.copyWithin(0, this.#start, this.#end);
    this.#end -= this.#start;
    this.#start = 0;
  }
}

/** Bytes as text, one character each, for comparing with signatures. */
export function latin1(bytes: Uint8Array, start: number, end: number): string {
  return String.fromCharCode(...bytes.subarray(start, end));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
