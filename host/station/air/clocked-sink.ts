// An output that takes audio at the pace of a simulated clock, and passes on what has played.

import { copies } from '../../devices/output/frame-queue.js';
import type { AudioSink } from '../../devices/output/output.js';
import type { Clock } from '../time/clock.js';

export class ClockedSink implements AudioSink {
  readonly sampleRateHz: number;
  #blocks: Float32Array[][] = [];
  #queuedFrames = 0;
  #clockFrames = 0;

  constructor(
    private readonly target: Pick<AudioSink, 'sampleRateHz' | 'write' | 'stop'>,
    private readonly clock: Clock,
  ) {
    this.sampleRateHz = target.sampleRateHz;
  }

  write(...channels: [Float32Array, ...Float32Array[]]): void {
    this.play();
    this.#blocks.push(copies(channels));
    this.#queuedFrames += channels[0].length;
  }

  queuedFrames(): number {
    this.play();
    return this.#queuedFrames;
  }

  drop(): void {
    this.play();
    this.#blocks = [];
    this.#queuedFrames = 0;
  }

  stop(): Promise<void> {
    this.drop();
    return this.target.stop();
  }

  /** Catches up with the clock. */
  play(): void {
    const clockFrames = Math.round((this.clock.steadyMs() * this.sampleRateHz) / 1000);
    let due = clockFrames - this.#clockFrames;
    this.#clockFrames = clockFrames;
    for (let block = this.#blocks[0]; block && due > 0; block = this.#blocks[0]) {
      const [first, ...others] = block as [Float32Array, ...Float32Array[]];
      const frames = Math.min(due, first.length);
      this.target.write(first.subarray(0, frames), ...others.map((samples) => samples.subarray(0, frames)));
      due -= frames;
      this.#queuedFrames -= frames;
      if (frames === first.length) this.#blocks.shift();
      else this.#blocks[0] = block.map((samples) => samples.subarray(frames));
    }
  }
}
