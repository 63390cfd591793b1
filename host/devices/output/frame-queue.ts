// Audio waiting to be played, first in, first out.

export class FrameQueue {
  frames = 0;
  #parts: Float32Array[] = [];

  /** Keeps `samples` itself, not a copy. */
  push(samples: Float32Array): void {
    if (samples.length) this.#parts.push(samples);
    this.frames += samples.length;
  }

  /** Removes and returns up to `maxFrames`. */
  take(maxFrames: number): Float32Array<ArrayBuffer> {
    const taken = new Float32Array(Math.min(maxFrames, this.frames));
    for (let at = 0; at < taken.length; ) {
      const part = this.#parts[0] as Float32Array;
      const count = Math.min(part.length, taken.length - at);
      taken.set(part.subarray(0, count), at);
      at += count;
      if (count < part.length) this.#parts[0] = part.subarray(count);
      else this.#parts.shift();
    }
    this.frames -= taken.length;
    return taken;
  }

  clear(): void {
    this.#parts = [];
    this.frames = 0;
  }
}
