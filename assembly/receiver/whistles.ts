// Finds steady tones in the band, such as heterodynes and hum harmonics, and subtracts them.
//
// A spectrum is taken four times a second. A line that stands in or beside one bin three times running gets a
// canceller: an oscillator whose level, phase, frequency and drift follow it, which makes a notch a few hertz wide.

import { Fft } from '../dsp/fft';
import { Floats, floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Periodogram } from '../dsp/periodogram';
import { Turns } from '../dsp/turns';
import { BASEBAND_HZ, Baseband, CHUNK, MARK_HZ, SPACE_HZ } from './baseband';
import { SHORT_SIZE, ShortSpectrum } from './spectrum';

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

/** Each lane's sample, from the first. */
const LANES: StaticArray<f32> = [0, 1, 2, 3];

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
  /** The oscillator starts each chunk at 1: its first four cosines and sines, its step, and where it ended. */
  private readonly lanes: Floats = floats(8);
  private stepRe: f32 = 0;
  private stepIm: f32 = 0;
  private turnRe: f32 = 0;
  private turnIm: f32 = 0;
  /** What the last chunk had left at the whistle's frequency. */
  private leftRe: f32 = 0;
  private leftIm: f32 = 0;

  get power(): f32 {
    return this.active ? this.re * this.re + this.im * this.im : 0;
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

  /** Sets the oscillator to the frequency. */
  tune<T>(): void {
    const turns = Lanes.times(Lanes.splat<T>(this.frequency), Lanes.at<T>(LANES, 0));
    Lanes.put(this.lanes, 0, Turns.cos(turns));
    Lanes.put(this.lanes, 4, Turns.sin(turns));
    const step = Lanes.splat<T>(this.frequency * f32(Lanes.count<T>()));
    this.stepRe = Lanes.first(Turns.cos(step));
    this.stepIm = Lanes.first(Turns.sin(step));
  }

  /** Takes the whistle out of the chunk at `from`, and measures what is left of it. */
  subtract<T>(samplesRe: Floats, samplesIm: Floats, from: i32): void {
    const stepRe = Lanes.splat<T>(this.stepRe);
    const stepIm = Lanes.splat<T>(this.stepIm);
    const firstRe = Lanes.splat<T>(this.re);
    const firstIm = Lanes.splat<T>(this.im);
    let cos = Lanes.at<T>(this.lanes, 0);
    let sin = Lanes.at<T>(this.lanes, 4);
    let sumRe = Lanes.splat<T>(0);
    let sumIm = sumRe;
    for (let i = from; i < from + CHUNK; i += Lanes.count<T>()) {
      const x = Lanes.minus(Lanes.at<T>(samplesRe, i), Lanes.differenceOfProducts(firstRe, cos, firstIm, sin));
      const y = Lanes.minus(Lanes.at<T>(samplesIm, i), Lanes.sumOfProducts(firstRe, sin, firstIm, cos));
      Lanes.put(samplesRe, i, x);
      Lanes.put(samplesIm, i, y);
      sumRe = Lanes.plus(sumRe, Lanes.sumOfProducts(x, cos, y, sin));
      sumIm = Lanes.plus(sumIm, Lanes.differenceOfProducts(y, cos, x, sin));
      const next = Lanes.differenceOfProducts(cos, stepRe, sin, stepIm);
      sin = Lanes.sumOfProducts(cos, stepIm, sin, stepRe);
      cos = next;
    }
    this.leftRe = Lanes.total(sumRe) / f32(CHUNK);
    this.leftIm = Lanes.total(sumIm) / f32(CHUNK);
    this.turnRe = Lanes.first(cos);
    this.turnIm = Lanes.first(sin);
  }

  /** Corrects the estimates by what was left, and moves them on to the next chunk. */
  follow(): void {
    const re = this.re;
    const im = this.im;
    const leftRe = this.leftRe;
    const leftIm = this.leftIm;
    const power = re * re + im * im + leftRe * leftRe + leftIm * leftIm + 1e-24;
    const error = (leftIm * re - leftRe * im) / power;
    this.meanError += ERROR_SHARE * (error - this.meanError);
    this.meanSquare += ERROR_SHARE * (error * error + 1e-12 - this.meanSquare);
    // The gains are those of a least-squares parabola through the last n chunks. n grows from the start, and shrinks
    // while the error keeps to one side.
    const isLagging = this.memory > MIN_MEMORY && this.meanError * this.meanError > PERSISTENT * this.meanSquare;
    const n: f32 = isLagging ? 0.8 * this.memory : Lanes.least(MAX_MEMORY, this.memory + 1);
    this.memory = n;
    const share: f32 = 1 / ((n + 4) * (n + 5) * (n + 6));
    const levelGain: f32 = n < 2 ? 1 : 3 * (3 * (n + 4) * (n + 3) + 2) * share;
    const cycles = error / (2 * Mathf.PI * f32(CHUNK));
    this.drift += 60 * share * cycles;
    this.frequency += 18 * (2 * n + 7) * share * cycles + this.drift;
    this.re = (re + levelGain * leftRe) * this.turnRe - (im + levelGain * leftIm) * this.turnIm;
    this.im = (re + levelGain * leftRe) * this.turnIm + (im + levelGain * leftIm) * this.turnRe;
  }
}

export class WhistleRemover {
  private readonly cancellers: StaticArray<Canceller> = new StaticArray<Canceller>(CANCELLERS);
  private readonly fft: Fft;
  private readonly spectrum: Periodogram;
  private readonly short: ShortSpectrum;
  /** For each bin, in the FFT's order, how many spectra running have had a line there. */
  private readonly sightings: Floats = floats(SHORT_SIZE);
  private chunks: i32 = 0;

  constructor(fft: Fft, short: ShortSpectrum) {
    this.fft = fft;
    this.spectrum = short.bins;
    this.short = short;
    for (let i = 0; i < CANCELLERS; i++) this.cancellers[i] = new Canceller();
  }

  /** Cleans and keeps the chunk that ends at `signal.done`. Nothing is taken up or let go while `inBurst`. */
  run(signal: Baseband, inBurst: bool): void {
    if (ASC_FEATURE_SIMD) this.cancel<v128>(signal);
    else this.cancel<f32>(signal);
    signal.keepChunk();
    if (++this.chunks < CHUNKS_BETWEEN_SPECTRA) return;
    this.chunks = 0;
    if (!inBurst) this.survey(signal);
  }

  /** Each step waits on the last, so the processor is given the same step of all the cancellers together. */
  private cancel<T>(signal: Baseband): void {
    const all = this.cancellers;
    if (!(all[0].active || all[1].active || all[2].active)) return;
    for (let i = 0; i < CANCELLERS; i++) if (all[i].active) all[i].tune<T>();
    for (let i = 0; i < CANCELLERS; i++)
      if (all[i].active) all[i].subtract<T>(signal.re, signal.im, signal.done - CHUNK);
    for (let i = 0; i < CANCELLERS; i++) if (all[i].active) all[i].follow();
  }

  private survey(signal: Baseband): void {
    const spectrum = this.spectrum;
    const mean = this.short.run(signal, signal.done);
    // A Hann window passes 3/8 of the power.
    const remaining = mean / (0.375 * f32(SHORT_SIZE));
    for (let i = 0; i < CANCELLERS; i++) {
      if (this.cancellers[i].power < 0.04 * remaining + 1e-14) this.cancellers[i].active = false;
    }
    this.putStrongestFirst();
    if (!(ASC_FEATURE_SIMD ? this.sight<v128>(PROMINENCE * mean) : this.sight<f32>(PROMINENCE * mean))) return;
    for (let bin = 0, last = -2; bin < SHORT_SIZE; bin++) {
      if (this.sightings[this.fft.placeOf(bin, SHORT_SIZE)] < SIGHTINGS) continue;
      // A line that drifts has moved on to the next bin.
      const peak =
        bin +
        (spectrum.power(bin + 1) > spectrum.power(bin) ? 1 : spectrum.power(bin - 1) > spectrum.power(bin) ? -1 : 0);
      const isPeak = spectrum.power(peak) >= max(spectrum.power(peak - 1), spectrum.power(peak + 1));
      if (isPeak && peak !== last) this.takeUp(spectrum.frequencyNear(peak));
      last = peak;
    }
  }

  /** A canceller that still hears a far stronger whistle is shaken by it, and makes one of its own. */
  private putStrongestFirst(): void {
    const cancellers = this.cancellers;
    for (let i = 1; i < CANCELLERS; i++) {
      for (let at = i; at > 0 && cancellers[at].power > cancellers[at - 1].power; at--) {
        const stronger = cancellers[at];
        cancellers[at] = cancellers[at - 1];
        cancellers[at - 1] = stronger;
      }
    }
  }

  /** Counts the bins over `line`, and returns whether any has been there long enough. */
  private sight<T>(line: f32): bool {
    const zero = Lanes.splat<T>(0);
    const enough = Lanes.splat<T>(SIGHTINGS);
    let lasting = zero;
    for (let i = 0; i < SHORT_SIZE; i += Lanes.count<T>()) {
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
      if (!canceller.active || apart(canceller.frequency, frequency) > 0.5 / f32(SHORT_SIZE)) continue;
      // The line is still there, so this one has lost it.
      chosen = i;
      break;
    }
    if (chosen >= 0) this.cancellers[chosen].start(frequency);
  }
}
