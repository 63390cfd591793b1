// Finds steady tones in the band, such as heterodynes and hum harmonics, and subtracts them.
//
// A spectrum is taken four times a second. A line that stands in or beside one bin three times running gets a
// canceller: an oscillator whose level, phase, frequency and drift follow it, which makes a notch a few hertz wide.

import { Fft } from '../dsp/fft';
import { addressOf, dot, Floats, floats, multiply } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Periodogram } from '../dsp/periodogram';
import { BASEBAND_HZ, Baseband, CHUNK, MARK_HZ, SPACE_HZ } from './baseband';

const SIZE = 128;
const CHUNKS_BETWEEN_SPECTRA = 14;
const SIGHTINGS: f32 = 3;
const CANCELLERS = 3;
/** A line is this many times the mean of the bins: it holds 7% of the power, or more. */
const PROMINENCE: f32 = 6;
/** Mark and space have lines of their own, and some encoders send a steady tone first: neither may be notched. */
const GUARD_HZ: f64 = 14;
/** In chunks, how far back the fit of a whistle's phase reaches: when it is steady, and when it wanders most. */
const MAX_MEMORY: f32 = 56;
const MIN_MEMORY: f32 = 5;
/** The share of each chunk in the running means of the phase error, and the share of it that must persist to count. */
const ERROR_SHARE: f32 = 0.25;
const PERSISTENT: f32 = 0.45;

/** The distance between two frequencies in cycles a sample, which wrap round at 1. */
function apart(a: f32, b: f32): f32 {
  return abs(a - b - nearest(a - b));
}

class Canceller {
  active: bool = false;
  /** In cycles a sample. */
  frequency: f32 = 0;
  /** The whistle's predicted value at the next sample. */
  private re: f32 = 0;
  private im: f32 = 0;
  /** What the frequency gains at each chunk. */
  private drift: f32 = 0;
  private memory: f32 = 0;
  /** Running means of the phase error and of its square. */
  private meanError: f32 = 0;
  private meanSquare: f32 = 0;

  get power(): f32 {
    return this.re * this.re + this.im * this.im;
  }

  start(frequency: f32): void {
    this.active = true;
    this.frequency = frequency;
    this.re = 0;
    this.im = 0;
    this.drift = 0;
    this.memory = 0;
    this.meanError = 0;
    this.meanSquare = 0;
  }

  run(samplesRe: Floats, samplesIm: Floats, from: i32): void {
    const stepRe = Mathf.cos(2 * Mathf.PI * this.frequency);
    const stepIm = Mathf.sin(2 * Mathf.PI * this.frequency);
    let re = this.re;
    let im = this.im;
    // What is left at the whistle's frequency, carried along to the end of the chunk.
    let leftRe: f32 = 0;
    let leftIm: f32 = 0;
    for (let i = from; i < from + CHUNK; i++) {
      samplesRe[i] -= re;
      samplesIm[i] -= im;
      const sumRe = leftRe + samplesRe[i];
      const sumIm = leftIm + samplesIm[i];
      leftRe = sumRe * stepRe - sumIm * stepIm;
      leftIm = sumRe * stepIm + sumIm * stepRe;
      const nextRe = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = nextRe;
    }
    leftRe /= f32(CHUNK);
    leftIm /= f32(CHUNK);
    const power = re * re + im * im + leftRe * leftRe + leftIm * leftIm + 1e-24;
    const error = (leftIm * re - leftRe * im) / power;
    this.meanError += ERROR_SHARE * (error - this.meanError);
    this.meanSquare += ERROR_SHARE * (error * error + 1e-12 - this.meanSquare);
    // The gains are those of a least-squares parabola through the last n chunks. n grows from the start, and shrinks
    // while the error keeps to one side.
    const isLagging = this.memory > MIN_MEMORY && this.meanError * this.meanError > PERSISTENT * this.meanSquare;
    const n: f32 = isLagging ? 0.8 * this.memory : min(MAX_MEMORY, this.memory + 1);
    this.memory = n;
    const share: f32 = 1 / ((n + 4) * (n + 5) * (n + 6));
    const levelGain: f32 = n < 2 ? 1 : 3 * (3 * (n + 4) * (n + 3) + 2) * share;
    const cycles = error / (2 * Mathf.PI * f32(CHUNK));
    this.drift += 60 * share * cycles;
    this.frequency += 18 * (2 * n + 7) * share * cycles + this.drift;
    this.re = re + levelGain * leftRe;
    this.im = im + levelGain * leftIm;
  }
}

export class WhistleRemover {
  private readonly cancellers: StaticArray<Canceller> = new StaticArray<Canceller>(CANCELLERS);
  private readonly fft: Fft;
  private readonly spectrum: Periodogram;
  private readonly window: Floats = floats(SIZE);
  /** For each bin, in the FFT's order, how many spectra running have had a line there. */
  private readonly sightings: Floats = floats(SIZE);
  private chunks: i32 = 0;

  constructor(fft: Fft, spectrum: Periodogram) {
    this.fft = fft;
    this.spectrum = spectrum;
    for (let i = 0; i < CANCELLERS; i++) this.cancellers[i] = new Canceller();
    for (let i = 0; i < SIZE; i++) this.window[i] = 0.5 - 0.5 * Mathf.cos((2 * Mathf.PI * (f32(i) + 0.5)) / f32(SIZE));
  }

  /** Cleans the chunk that ends at `signal.done`. Nothing is taken up or let go while `inBurst`. */
  run(signal: Baseband, inBurst: bool): void {
    for (let i = 0; i < CANCELLERS; i++) {
      if (this.cancellers[i].active) this.cancellers[i].run(signal.re, signal.im, signal.done - CHUNK);
    }
    if (++this.chunks < CHUNKS_BETWEEN_SPECTRA) return;
    this.chunks = 0;
    if (!inBurst) this.survey(signal);
  }

  private survey(signal: Baseband): void {
    const spectrum = this.spectrum;
    const window = addressOf(this.window, 0);
    multiply(addressOf(signal.re, signal.done - SIZE), window, addressOf(spectrum.re, 0), SIZE);
    multiply(addressOf(signal.im, signal.done - SIZE), window, addressOf(spectrum.im, 0), SIZE);
    // By Parseval's theorem, the mean of the bins.
    let mean = dot(addressOf(spectrum.re, 0), addressOf(spectrum.re, 0), SIZE) + 1e-20;
    mean += dot(addressOf(spectrum.im, 0), addressOf(spectrum.im, 0), SIZE);
    spectrum.run(SIZE);
    // A Hann window passes 3/8 of the power.
    const remaining = mean / (0.375 * f32(SIZE));
    for (let i = 0; i < CANCELLERS; i++) {
      if (this.cancellers[i].power < 0.04 * remaining + 1e-14) this.cancellers[i].active = false;
    }
    if (!(ASC_FEATURE_SIMD ? this.sight<v128>(PROMINENCE * mean) : this.sight<f32>(PROMINENCE * mean))) return;
    for (let bin = 0, last = -2; bin < SIZE; bin++) {
      if (this.sightings[this.fft.placeOf(bin, SIZE)] < SIGHTINGS) continue;
      // A line that drifts has moved on to the next bin.
      const peak =
        bin +
        (spectrum.power(bin + 1) > spectrum.power(bin) ? 1 : spectrum.power(bin - 1) > spectrum.power(bin) ? -1 : 0);
      const isPeak = spectrum.power(peak) >= max(spectrum.power(peak - 1), spectrum.power(peak + 1));
      if (isPeak && peak !== last) this.takeUp(spectrum.frequencyNear(peak));
      last = peak;
    }
  }

  /** Counts the bins over `line`, and returns whether any has been there long enough. */
  private sight<T>(line: f32): bool {
    const zero = Lanes.splat<T>(0);
    const enough = Lanes.splat<T>(SIGHTINGS);
    let lasting = zero;
    for (let i = 0; i < SIZE; i += Lanes.count<T>()) {
      const power = Lanes.norm(Lanes.at<T>(this.spectrum.re, i), Lanes.at<T>(this.spectrum.im, i));
      const more = Lanes.least(enough, Lanes.plus(Lanes.at<T>(this.sightings, i), Lanes.splat<T>(1)));
      const sightings = Lanes.ifBelow(Lanes.splat<T>(line), power, more, zero);
      Lanes.put(this.sightings, i, sightings);
      lasting = Lanes.plus(lasting, Lanes.ifBelow(sightings, enough, zero, enough));
    }
    return Lanes.total(lasting) > 0;
  }

  private takeUp(frequency: f32): void {
    const nearestTone = min(
      apart(frequency, f32(MARK_HZ / BASEBAND_HZ)),
      apart(frequency, f32(SPACE_HZ / BASEBAND_HZ)),
    );
    if (nearestTone < f32(GUARD_HZ / BASEBAND_HZ)) return;
    let chosen = -1;
    for (let i = 0; i < CANCELLERS; i++) {
      const canceller = this.cancellers[i];
      if (!canceller.active) chosen = i;
      if (!canceller.active || apart(canceller.frequency, frequency) > 0.5 / f32(SIZE)) continue;
      // The line is still there, so this one has lost it.
      chosen = i;
      break;
    }
    if (chosen >= 0) this.cancellers[chosen].start(frequency);
  }
}
