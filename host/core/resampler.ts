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
    const output = new Float32Array(this.#core ? Math.ceil(samples.length * this.#ratio) + 1 : samples.length);
    return output.subarray(0, this.pushInto(output, samples));
  }

  /** @internal As `push`, into an array that has room. Returns how much it wrote. */
  pushInto(output: Float32Array, samples: Float32Array): number {
    if (this.#ended) throw new TocsinError('This resampler has ended: make a new one for each stream.');
    const core = this.#core;
    if (!core) {
      for (let i = 0; i < samples.length; i++) output[i] = Number.isFinite(samples[i]) ? (samples[i] as number) : 0;
      return samples.length;
    }
    const memory = new Float32Array(core.memory.buffer);
    const outputAt = core.resamplerOutput() / 4;
    let written = 0;
    for (let offset = 0; offset < samples.length; offset += BLOCK_SAMPLES) {
      const block = samples.subarray(offset, offset + BLOCK_SAMPLES);
      memory.set(block, core.resamplerInput() / 4);
      const count = core.resample(block.length);
      output.set(memory.subarray(outputAt, outputAt + count), written);
      written += count;
    }
    return written;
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

interface Clip {
  samples: Float32Array;
  sampleRateHz: number;
}

/** No fewer than the samples that `resampleAll` gives. */
export const resampledLength = (clips: readonly Clip[], toHz: number): number =>
  clips.reduce(
    (sum, { samples: { length }, sampleRateHz }) =>
      sum + (sampleRateHz === toHz ? length : Math.ceil((length * toHz) / sampleRateHz) + 1),
    0,
  );

/** Recordings end to end at one rate. The result is the only long array that it makes. */
export function resampleAll(clips: readonly Clip[], toHz: number): Float32Array {
  const output = new Float32Array(resampledLength(clips, toHz));
  let length = 0;
  for (const { samples, sampleRateHz } of clips) {
    const resampler = new Resampler(sampleRateHz, toHz);
    length += resampler.pushInto(output.subarray(length), samples);
    const rest = resampler.end();
    output.set(rest, length);
    length += rest.length;
  }
  return output.subarray(0, length);
}
