// One radio channel's audio, with the IQ that it was made from.
//
// Below the FM threshold SAME can be read from the IQ and not from the audio. The IQ is found by the audio's buffer, so
// it reaches the decoder through any code that passes the audio on, whole or in subarrays, and knows nothing of radios.

/** The IQ of the samples from index `at`, a word each. `carrier` is where the carrier lies in it, in cycles a sample. */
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

  /** What IQ there is for `samples`, which a decoder takes to be at `sampleRateHz`. */
  static iqBeside(samples: Int16Array | Float32Array, sampleRateHz: number): IqRun[] {
    const audio = byBuffer.get(samples.buffer);
    if (!audio || audio.#sampleRateHz !== sampleRateHz || samples.BYTES_PER_ELEMENT !== 4) return [];
    return audio.#runs(samples.byteOffset / 4, samples.length);
  }

  setFrame(frame: number, samples: Float32Array, iq: Uint32Array, carrier: number): void {
    this.samples.set(samples, frame * this.#frameSamples);
    this.#carriers[frame] = carrier;
    if (!Number.isNaN(carrier)) this.#iq.set(iq, frame * this.#frameSamples);
  }

  #runs(start: number, count: number): IqRun[] {
    const step = this.#frameSamples;
    const end = start + count;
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
