// One radio channel's audio, with the IQ that it was made from.
//
// Below the FM threshold SAME can be read from the IQ and not from the audio. The IQ is found by the audio's buffer, so
// it reaches the decoder through any code that passes the audio on, whole or in subarrays, and knows nothing of radios.

/**
 * The IQ of the samples from index `at`, a word each. `carrier` is where the carrier lies in it, in cycles a sample.
 */
export interface IqRun {
  at: number;
  iq: Uint32Array;
  carrier: number;
}

const byBuffer = new WeakMap<ArrayBufferLike, ChannelAudio>();

export class ChannelAudio {
  readonly samples: Float32Array;
  readonly #iq: Uint32Array;
  /** For each frame. NaN for one that has no IQ, as on a strong signal. */
  readonly #carriers: Float64Array;
  readonly #frameSamples: number;
  readonly #sampleRateHz: number;

  constructor(frames: number, frameSamples: number, sampleRateHz: number) {
    this.samples = new Float32Array(frames * frameSamples);
    this.#iq = new Uint32Array(frames * frameSamples);
    this.#carriers = new Float64Array(frames);
    this.#frameSamples = frameSamples;
    this.#sampleRateHz = sampleRateHz;
    byBuffer.set(this.samples.buffer, this);
  }

  /** The one that `samples` are part of, if any, provided that they are taken to be at its rate. */
  static holding(samples: ArrayBufferView, sampleRateHz: number): ChannelAudio | undefined {
    const audio = byBuffer.get(samples.buffer);
    return audio && audio.#sampleRateHz === sampleRateHz ? audio : undefined;
  }

  setFrame(frame: number, samples: Float32Array, iq: Uint32Array, carrier: number): void {
    this.samples.set(samples, frame * this.#frameSamples);
    this.#carriers[frame] = carrier;
    if (!Number.isNaN(carrier)) this.#iq.set(iq, frame * this.#frameSamples);
  }

  /** What IQ there is for a part of `samples`. */
  iqOf(part: ArrayBufferView): IqRun[] {
    const step = this.#frameSamples;
    const start = part.byteOffset / Float32Array.BYTES_PER_ELEMENT;
    const end = start + part.byteLength / Float32Array.BYTES_PER_ELEMENT;
    const runs: IqRun[] = [];
    for (let frame = Math.floor(start / step); frame * step < end; ) {
      const from = Math.max(start, frame * step);
      const carrier = this.#carriers[frame++] as number;
      if (Number.isNaN(carrier)) continue;
      while (frame * step < end && this.#carriers[frame] === carrier) frame++;
      runs.push({ at: from - start, iq: this.#iq.subarray(from, Math.min(end, frame * step)), carrier });
    }
    return runs;
  }
}
