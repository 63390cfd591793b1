// Audio waiting to be played, first in, first out.

export class FrameQueue {
  frames = 0;
  #parts: Float32Array[][] = [];

  constructor(private readonly channelCount = 1) {}

  /** Keeps the arrays themselves, not copies. One array is for every channel. */
  push(channels: Float32Array[]): void {
    const frames = channels[0]?.length ?? 0;
    if (frames) this.#parts.push(channels);
    this.frames += frames;
  }

  /** Removes and returns up to `maxFrames`, as one array a channel. */
  take(maxFrames: number): Float32Array<ArrayBuffer>[] {
    const frames = Math.max(0, Math.min(maxFrames, this.frames));
    const taken = Array.from({ length: this.channelCount }, () => new Float32Array(frames));
    for (let at = 0; at < frames; ) {
      const part = this.#parts[0] as Float32Array[];
      const first = part[0] as Float32Array;
      const count = Math.min(first.length, frames - at);
      for (const [channel, out] of taken.entries()) out.set((part[channel] ?? first).subarray(0, count), at);
      at += count;
      if (count < first.length) this.#parts[0] = part.map((samples) => samples.subarray(count));
      else this.#parts.shift();
    }
    this.frames -= frames;
    return taken;
  }

  clear(): void {
    this.#parts = [];
    this.frames = 0;
  }
}

export const copies = (channels: Float32Array[]): Float32Array[] => channels.map((samples) => samples.slice());
