// The laboratory's instruments: a close look at one burst, a spectrum analyzer and a level meter.
// Powers are relative to a full-scale sine.

import { binaries } from './generated/lab.js';
import { type CoreOptions, instantiate } from './load.js';
import { resample } from './resampler.js';

interface LabExports {
  memory: WebAssembly.Memory;
  windowRateHz: WebAssembly.Global;
  windowSamples: WebAssembly.Global;
  createWindow(): number;
  demodulate(count: number, inside: number, shift: number): number;
  placesAddress(): number;
  marksAddress(): number;
  softAddress(): number;
  tune(mark: number, space: number): void;
  correlate(count: number, width: number): number;
  noiseDensity(count: number, period: number): number;
  density(from: number, to: number): number;
  responseStride: WebAssembly.Global;
  response(count: number, start: number, period: number, mark: number, space: number): number;
  responseAddress(): number;
  createSpectrum(size: number): number;
  spectrumAddress(): number;
  addFrame(weight: number): void;
  levelBlock: WebAssembly.Global;
  levelInput(): number;
  levelResults(): number;
  measureLevels(count: number, ceiling: number, minRun: number): void;
}

/** One channel of a recording. */
export interface Track extends CoreOptions {
  samples: Float32Array;
  sampleRateHz: number;
}

/** In seconds. */
export interface Span {
  offset: number;
  endOffset: number;
}

/** A bit to be measured: the time of its middle in the window, in seconds, and its tone. */
export interface Bit {
  time: number;
  isMark: boolean;
}

export interface Phasor {
  power: number;
  /** In cycles, against an oscillator that starts with the window. */
  phase: number;
}

/** A burst as it is supposed to have been sent. `time` is where it starts in the window, in seconds. */
export interface Sending {
  marks: readonly boolean[];
  time: number;
  baud: number;
  markHz: number;
  spaceHz: number;
}

/** The power at each delay. Negative delays wrap round to the end. */
export interface Response {
  power: Float32Array;
  stepSeconds: number;
}

/** Fills `into` from sample `first`, with silence for whatever lies outside the recording. */
function copyPadded(samples: Float32Array, first: number, into: Float32Array): Float32Array {
  const part = samples.subarray(Math.max(0, first), Math.max(0, first + into.length));
  if (part.length < into.length) into.fill(0);
  if (part.length) into.set(part, Math.max(0, -first));
  return into;
}

/** Room on each side for stray bytes, and for the demodulator to hear the noise. */
export const MARGIN_SECONDS = 0.25;
const FILTER_SECONDS = 0.005;

/** A burst and its surroundings, demodulated. What passes the longest burst that the receiver takes is left out. */
export class BurstWindow {
  /** Where the window starts in the track. It may be before the first sample. */
  readonly offset: number;
  /** Every bit of the window, signal or not. `soft` is P(mark) - P(space). */
  readonly bits: (Bit & { soft: number })[];
  readonly #core: LabExports;
  readonly #rateHz: number;
  /** The part of the window that is neither padding nor spoilt by the filter's start or end. */
  readonly #recorded: Span;

  /** Every frequency in the window is `shiftHz` lower than in the track. */
  constructor({ samples, sampleRateHz, build }: Track, { offset, endOffset }: Span, shiftHz = 0) {
    const core = instantiate<LabExports>(binaries, build);
    const rateHz: number = core.windowRateHz.value;
    const seconds = Math.min(endOffset - offset + 2 * MARGIN_SECONDS, core.windowSamples.value / rateHz);
    const first = Math.round((offset - MARGIN_SECONDS) * sampleRateHz);
    const stretch = copyPadded(samples, first, new Float32Array(Math.floor(seconds * sampleRateHz)));
    const input = resample(stretch, sampleRateHz, rateHz, { build }).subarray(0, core.windowSamples.value);
    const address = core.createWindow();
    new Float32Array(core.memory.buffer, address).set(input);
    const count = core.demodulate(input.length, input.length / 2, shiftHz / rateHz);
    const centers = new Float64Array(core.memory.buffer, core.placesAddress(), count);
    this.bits = Array.from(new Float32Array(core.memory.buffer, core.softAddress(), count), (soft, bit) => ({
      time: (centers[bit] as number) / rateHz,
      isMark: soft > 0,
      soft: soft || 0,
    }));
    this.offset = first / sampleRateHz;
    this.#core = core;
    this.#rateHz = rateHz;
    this.#recorded = {
      offset: Math.max(0, -this.offset) + FILTER_SECONDS,
      endOffset: Math.min(seconds, samples.length / sampleRateHz - this.offset) - FILTER_SECONDS,
    };
  }

  /** Sets the tones that the measurements listen for. */
  tune(markHz: number, spaceHz: number): void {
    this.#core.tune(markHz / this.#rateHz, spaceHz / this.#rateHz);
  }

  /** Each bit's tone, averaged over `seconds` around its time. There may be no more of them than in `bits`. */
  correlate(bits: readonly Bit[], seconds: number): Phasor[] {
    this.#place(bits);
    const parts = new Float64Array(this.#core.memory.buffer, this.#core.correlate(bits.length, seconds * this.#rateHz));
    return bits.map((_, bit) => {
      const re = parts[2 * bit] as number;
      const im = parts[2 * bit + 1] as number;
      return { power: re * re + im * im, phase: Math.atan2(im, re) / (2 * Math.PI) };
    });
  }

  /** The noise power in each hertz during these consecutive bits, or NaN if they are too few. */
  noisePerHz(bits: readonly Bit[], bitSeconds: number): number {
    this.#place(bits);
    return this.#core.noiseDensity(bits.length, bitSeconds * this.#rateHz) / this.#rateHz;
  }

  /** The power in each hertz between two times in the window, or NaN if under `minSeconds` of that was recorded. */
  powerPerHz(from: number, to: number, minSeconds: number): number {
    const [first, end] = [Math.max(from, this.#recorded.offset), Math.min(to, this.#recorded.endOffset)];
    if (end - first < minSeconds) return Number.NaN;
    return this.#core.density(first * this.#rateHz, end * this.#rateHz) / this.#rateHz;
  }

  /** The impulse response of the path that the burst took. Its array is reused by the next call. */
  response({ marks, time, baud, markHz, spaceHz }: Sending): Response {
    const [core, rateHz] = [this.#core, this.#rateHz];
    const sent = marks.slice(0, this.bits.length).map(Number);
    new Uint8Array(core.memory.buffer, core.marksAddress()).set(sent);
    const size = core.response(sent.length, time * rateHz, rateHz / baud, markHz / rateHz, spaceHz / rateHz);
    const power = new Float32Array(core.memory.buffer, core.responseAddress(), size);
    return { power, stepSeconds: core.responseStride.value / rateHz };
  }

  #place(bits: readonly Bit[]): void {
    const core = this.#core;
    const places = new Float64Array(core.memory.buffer, core.placesAddress(), this.bits.length);
    const marks = new Uint8Array(core.memory.buffer, core.marksAddress(), this.bits.length);
    bits.forEach(({ time, isMark }, bit) => {
      places[bit] = time * this.#rateHz;
      marks[bit] = Number(isMark);
    });
  }
}

const MAX_FRAME_SAMPLES = 65_536;

/** Power spectra of one track. A tone covers three bins on each side, and its bins add up to its power. */
export class SpectrumAnalyzer {
  readonly binHz: number;
  readonly frameSeconds: number;
  readonly #track: Track;
  readonly #core: LabExports;
  readonly #frame: Float32Array;
  readonly #power: Float32Array;

  /** Frames are the power of two that lasts nearest to `frameSeconds`. */
  constructor(track: Track, frameSeconds: number) {
    const size = Math.min(MAX_FRAME_SAMPLES, 2 ** Math.round(Math.log2(frameSeconds * track.sampleRateHz)));
    const core = instantiate<LabExports>(binaries, track.build);
    const address = core.createSpectrum(size);
    this.binHz = track.sampleRateHz / size;
    this.frameSeconds = 1 / this.binHz;
    this.#track = track;
    this.#core = core;
    this.#frame = new Float32Array(core.memory.buffer, address, size);
    this.#power = new Float32Array(core.memory.buffer, core.spectrumAddress(), size / 2);
  }

  /** The mean over frames centered on these times. The array is reused by the next call. */
  at(...times: number[]): Float32Array {
    const { samples, sampleRateHz } = this.#track;
    this.#power.fill(0);
    for (const time of times) {
      copyPadded(samples, Math.round(time * sampleRateHz - this.#frame.length / 2), this.#frame);
      this.#core.addFrame(1 / times.length);
    }
    return this.#power;
  }

  /** The mean over at most `maxFrames` frames inside a span, in a new array. */
  over({ offset, endOffset }: Span, maxFrames = 200): Float32Array {
    const room = Math.max(0, endOffset - offset - this.frameSeconds);
    const count = Math.min(maxFrames, 1 + Math.floor((3 * room) / this.frameSeconds));
    const first = (offset + endOffset - room) / 2;
    return this.at(...Array.from({ length: count }, (_, i) => first + (room * (i + 0.5)) / count)).slice();
  }

  /** The power in a band of one of this analyzer's spectra. */
  band(power: Float32Array, fromHz: number, toHz: number): number {
    const last = Math.min(power.length - 1, Math.round(toHz / this.binHz));
    let sum = 0;
    for (let bin = Math.max(0, Math.round(fromHz / this.binHz)); bin <= last; bin++) sum += power[bin] as number;
    return sum;
  }
}

export interface Levels {
  /** The largest magnitude: 1 is full scale. */
  peak: number;
  /** Samples at the ceiling or beyond, and those of them that lie in flat tops. */
  atCeiling: number;
  inFlatTops: number;
}

/** Its results are all that a meter keeps, so one instance of each build serves every call. */
const meters = new Map<CoreOptions['build'], LabExports & { memory: WebAssembly.Memory }>();

/** A flat top is `minRun` samples in a row at `ceiling` or beyond. */
export function measureLevels({ samples, build }: Track, ceiling = Infinity, minRun = 1): Levels {
  const core = meters.get(build) ?? instantiate<LabExports>(binaries, build);
  meters.set(build, core);
  const results = new Float64Array(core.memory.buffer, core.levelResults(), 4).fill(0);
  const input = new Float32Array(core.memory.buffer, core.levelInput(), core.levelBlock.value);
  for (let at = 0; at < samples.length; at += input.length) {
    const block = samples.subarray(at, at + input.length);
    input.set(block);
    core.measureLevels(block.length, ceiling, minRun);
  }
  const [peak = 0, atCeiling = 0, inFlatTops = 0] = results;
  return { peak, atCeiling, inFlatTops };
}
