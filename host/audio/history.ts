// The last stretch of one channel, as 16-bit samples in a ring.

export class History {
  /** Samples appended so far. */
  end = 0;
  readonly #ring: Int16Array;

  constructor(capacity: number) {
    this.#ring = new Int16Array(capacity);
  }

  /** The oldest sample that is still held. */
  get start(): number {
    return Math.max(0, this.end - this.#ring.length);
  }

  append(samples: Int16Array): void {
    let at = 0;
    for (const part of this.views(this.end, this.end + samples.length)) {
      part.set(samples.subarray(at, at + part.length));
      at += part.length;
    }
    this.end += samples.length;
  }

  /** The samples from `from` up to `to`, as views that later samples overwrite. */
  *views(from: number, to: number): Generator<Int16Array> {
    for (let at = from; at < to; ) {
      const index = at % this.#ring.length;
      const part = this.#ring.subarray(index, index + to - at);
      yield part;
      at += part.length;
    }
  }
}
