// Changes the sample rate of mono audio, with no aliasing and no delay.

import { TocsinError } from '../errors.js';
import type { CoreOptions } from './load.js';
import { joinSamples } from './samples.js';
import { newSignalCore, type SignalCore } from './signal.js';

/** Wider than the modem's range, since message audio comes at whatever rate it was saved. */
const MIN_RATE_HZ = 1_000;
const MAX_RATE_HZ = 768_000;
const BLOCK_SAMPLES = 4096;

/** One stream. The output does not depend on how the input is cut into blocks. */
export class Resampler {
  /** Absent when the two rates are equal. */
  readonly #core: SignalCore | undefined;
  readonly #flushSamples: number = 0;
  readonly #ratio: number;
  #ended = false;

  constructor(fromHz: number, toHz: number, { build }: CoreOptions = {}) {
    for (const rateHz of [fromHz, toHz]) {
      if (typeof rateHz === 'number' && rateHz >= MIN_RATE_HZ && rateHz <= MAX_RATE_HZ) continue;
      throw new TocsinError(`Audio at ${rateHz} Hz cannot be resampled: use ${MIN_RATE_HZ} to ${MAX_RATE_HZ} Hz.`);
    }
    this.#ratio = toHz / fromHz;
    if (fromHz === toHz) return;
    this.#core = newSignalCore(build);
    this.#flushSamples = this.#core.configureResampler(fromHz, toHz, BLOCK_SAMPLES);
    if (!this.#flushSamples) throw new TocsinError('There is no memory left for a resampler.');
  }

  /** Takes a block, and returns in a new array the output that it completes. NaN and infinity count as silence. */
  push(samples: Float32Array): Float32Array {
    if (this.#ended) throw new TocsinError('This resampler has ended: make a new one for each stream.');
    const core = this.#core;
    if (!core) return samples.map((sample) => (Number.isFinite(sample) ? sample : 0));
    const memory = new Float32Array(core.memory.buffer);
    const outputAt = core.resamplerOutput() / 4;
    const output = new Float32Array(Math.ceil(samples.length * this.#ratio) + 1);
    let written = 0;
    for (let offset = 0; offset < samples.length; offset += BLOCK_SAMPLES) {
      const block = samples.subarray(offset, offset + BLOCK_SAMPLES);
      memory.set(block, core.resamplerInput() / 4);
      const count = core.resample(block.length);
      output.set(memory.subarray(outputAt, outputAt + count), written);
      written += count;
    }
    return output.subarray(0, written);
  }

  /** Returns the last of the output, which makes the whole as long in time as the input. */
  end(): Float32Array {
    const rest = this.#ended ? new Float32Array(0) : this.push(new Float32Array(this.#flushSamples));
    this.#ended = true;
    return rest;
  }
}

/** A whole recording at another rate. */
export function resample(samples: Float32Array, fromHz: number, toHz: number, options?: CoreOptions): Float32Array {
  const resampler = new Resampler(fromHz, toHz, options);
  return joinSamples([resampler.push(samples), resampler.end()]);
}
