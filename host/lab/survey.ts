// A first pass over a whole channel: where it is loud, and where its power lies in the bands that matter.

import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { quantile, sum } from './numbers.js';

const FRAME_SECONDS = 0.03;
/** Bands in hertz: speech; mark and space with their sidebands; and the attention signals, 5% off either way. */
const VOICE = [250, 3500] as const;
const DATA = [1350, 2300] as const;
const ATTENTION = [740, 1180] as const;
/** White noise puts 0.3 of its power in the data band, and a burst at 0 dB raises that to 0.6. */
const MIN_DATA_SHARE = 0.55;
const MIN_ATTENTION_SHARE = 0.7;
const MAX_BREAK_SECONDS = 0.06;
/** An end of message with no preamble lasts 61 ms. */
const MIN_DATA_SECONDS = 0.06;
const MIN_TONE_SECONDS = 0.8;
/** The frames of a run are within 20 dB of its strong ones: the rest is an echo, or a codec's ringing. */
const RUN_RANGE = 0.01;

export class Survey {
  readonly analyzer: SpectrumAnalyzer;
  readonly seconds: number;
  readonly #hopSeconds: number;
  /** Power in each frame. */
  readonly #voice: Float32Array;
  readonly #data: Float32Array;
  readonly #attention: Float32Array;

  constructor(track: Track) {
    const analyzer = new SpectrumAnalyzer(track, FRAME_SECONDS);
    this.analyzer = analyzer;
    this.seconds = track.samples.length / track.sampleRateHz;
    this.#hopSeconds = analyzer.frameSeconds / 2;
    const frames = Math.floor(this.seconds / this.#hopSeconds) + 1;
    this.#voice = new Float32Array(frames);
    this.#data = new Float32Array(frames);
    this.#attention = new Float32Array(frames);
    for (let frame = 0; frame < frames; frame++) {
      const power = analyzer.at(frame * this.#hopSeconds);
      this.#voice[frame] = analyzer.band(power, ...VOICE);
      this.#data[frame] = analyzer.band(power, ...DATA);
      this.#attention[frame] = analyzer.band(power, ...ATTENTION);
    }
  }

  /** Stretches that may be bursts. */
  dataSpans(): Span[] {
    return this.#runs(this.#data, MIN_DATA_SHARE, MIN_DATA_SECONDS);
  }

  /** Stretches that may be attention signals. */
  toneSpans(): Span[] {
    return this.#runs(this.#attention, MIN_ATTENTION_SHARE, MIN_TONE_SECONDS);
  }

  /** The power of the frames that lie wholly inside a span. */
  powers(span: Span): Float32Array {
    const first = this.#firstInside(span);
    return this.#voice.subarray(first, Math.max(first, Math.floor(span.endOffset / this.#hopSeconds)));
  }

  /** Whether the sound in a span lies on the SAME tones. */
  isData(span: Span): boolean {
    const voice = [...this.powers(span)];
    const first = this.#firstInside(span);
    return sum([...this.#data.subarray(first, first + voice.length)]) > MIN_DATA_SHARE * sum(voice);
  }

  /** From the first sound above `threshold` in a span to the last. A click of one or two frames is not a sound. */
  sound(span: Span, threshold: number): Span | undefined {
    const powers = this.powers(span);
    const startsRun = (_: number, i: number) => [0, 1, 2].every((next) => (powers[i + next] ?? 0) > threshold);
    const first = powers.findIndex(startsRun);
    if (first < 0) return undefined;
    const timeOf = (i: number) => (this.#firstInside(span) + i) * this.#hopSeconds;
    return { offset: timeOf(first), endOffset: timeOf(powers.findLastIndex(startsRun) + 2) };
  }

  #firstInside({ offset }: Span): number {
    return Math.max(0, Math.ceil(offset / this.#hopSeconds) + 1);
  }

  #runs(band: Float32Array, minShare: number, minSeconds: number): Span[] {
    const hop = this.#hopSeconds;
    const power = (frame: number) => band[frame] as number;
    const split = (frames: number[]): number[][] => {
      const runs: number[][] = [];
      for (const [i, frame] of frames.entries()) {
        if ((frame - (frames[i - 1] ?? -Infinity) - 1) * hop > MAX_BREAK_SECONDS) runs.push([]);
        runs.at(-1)?.push(frame);
      }
      return runs.filter((run) => run.length * hop >= minSeconds);
    };
    return split([...band.keys()].filter((frame) => power(frame) > minShare * (this.#voice[frame] as number)))
      .flatMap((run) => {
        const strong = quantile(run.map(power), 0.9);
        return split(run.filter((frame) => power(frame) > RUN_RANGE * strong));
      })
      .map((run) => ({ offset: (run[0] as number) * hop, endOffset: (run.at(-1) as number) * hop }));
  }
}

export const overlap = (a: Span, b: Span): boolean => a.offset < b.endOffset && b.offset < a.endOffset;
export const secondsOf = ({ offset, endOffset }: Span): number => endOffset - offset;
