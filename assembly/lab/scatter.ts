// The noise inside a burst, from how much its bits differ from their like.
//
// Bits that have the same two neighbors on each side have the same waveform but for level and phase, whatever
// filters the signal has been through and whether or not the tones are locked to the clock. So each bit is fitted
// with the mean of the others of its kind, and what is left over is noise. No ideal waveform comes into it.

import { Floats, floats } from '../dsp/floats';
import { MAX_BITS } from '../receiver/baseband';
import { BurstWindow } from './window';

const POINTS = 8;
const NEIGHBORS = 2;
const KINDS = 2 << (2 * NEIGHBORS);
/** A mean of fewer bits than this is too noisy to fit with. */
const MIN_OTHERS = 2;

/** Lagrange's cubic through the four samples around `time`. */
function interpolate(values: Floats, count: i32, time: f64): f32 {
  if (!(time >= 1 && time < f64(count - 2))) return 0;
  const n = i32(time);
  const t = f32(time - f64(n));
  const outer = values[n + 2] * (t + 1) - values[n - 1] * (t - 2);
  const inner = values[n] * (t - 1) - values[n + 1] * t;
  return (outer * t * (t - 1)) / 6 + (inner * (t + 1) * (t - 2)) / 2;
}

function kindOf(marks: StaticArray<u8>, bit: i32): i32 {
  let kind = 0;
  for (let i = bit - NEIGHBORS; i <= bit + NEIGHBORS; i++) kind = 2 * kind + (marks[i] ? 1 : 0);
  return kind;
}

export class Scatter {
  /** Each bit's points, turned so that its tone has no phase. */
  private readonly re: Floats = floats(POINTS * MAX_BITS);
  private readonly im: Floats = floats(POINTS * MAX_BITS);
  /** Their sums over each kind of bit. */
  private readonly sumRe: StaticArray<f64> = new StaticArray<f64>(POINTS * KINDS);
  private readonly sumIm: StaticArray<f64> = new StaticArray<f64>(POINTS * KINDS);
  private readonly members: StaticArray<i32> = new StaticArray<i32>(KINDS);

  /** The noise power for each cycle a sample. `period` is the samples in a bit. */
  run(burst: BurstWindow, centers: StaticArray<f64>, marks: StaticArray<u8>, count: i32, period: f64): f64 {
    this.sumRe.fill(0);
    this.sumIm.fill(0);
    this.members.fill(0);
    for (let bit = NEIGHBORS; bit < count - NEIGHBORS; bit++) {
      this.sample(burst, bit, centers[bit], period, (marks[bit] ? burst.mark : burst.space).offset);
      const kind = kindOf(marks, bit);
      this.members[kind]++;
      for (let i = 0; i < POINTS; i++) {
        this.sumRe[POINTS * kind + i] += this.re[POINTS * bit + i];
        this.sumIm[POINTS * kind + i] += this.im[POINTS * bit + i];
      }
    }
    let total: f64 = 0;
    let fitted: f64 = 0;
    for (let bit = NEIGHBORS; bit < count - NEIGHBORS; bit++) {
      const kind = kindOf(marks, bit);
      const others = this.members[kind] - 1;
      if (others < MIN_OTHERS) continue;
      // The mean has noise of its own.
      total += this.leftOver(bit, kind) / (1 + 1 / f64(others));
      fitted++;
    }
    // Fitting a bit's level and phase takes away the noise in one bit rate of the band.
    return total / fitted / (burst.noiseBandwidth - 1 / period);
  }

  private sample(burst: BurstWindow, bit: i32, center: f64, period: f64, offset: f64): void {
    let toneRe: f32 = 0;
    let toneIm: f32 = 0;
    for (let i = 0; i < POINTS; i++) {
      const from = ((f64(i) + 0.5) / f64(POINTS) - 0.5) * period;
      const re = interpolate(burst.re, burst.count, center + from);
      const im = interpolate(burst.im, burst.count, center + from);
      const angle = f32(-2 * Math.PI * offset * from);
      toneRe += re * Mathf.cos(angle) - im * Mathf.sin(angle);
      toneIm += re * Mathf.sin(angle) + im * Mathf.cos(angle);
      this.re[POINTS * bit + i] = re;
      this.im[POINTS * bit + i] = im;
    }
    const phase = Mathf.atan2(toneIm, toneRe);
    const cos = Mathf.cos(phase);
    const sin = Mathf.sin(phase);
    for (let i = POINTS * bit; i < POINTS * (bit + 1); i++) {
      const re = this.re[i];
      this.re[i] = re * cos + this.im[i] * sin;
      this.im[i] = this.im[i] * cos - re * sin;
    }
  }

  /** The mean power of what the others of its kind do not explain. */
  private leftOver(bit: i32, kind: i32): f64 {
    let own: f64 = 0;
    let others: f64 = 1e-60;
    let commonRe: f64 = 0;
    let commonIm: f64 = 0;
    for (let i = 0; i < POINTS; i++) {
      const re = f64(this.re[POINTS * bit + i]);
      const im = f64(this.im[POINTS * bit + i]);
      const otherRe = this.sumRe[POINTS * kind + i] - re;
      const otherIm = this.sumIm[POINTS * kind + i] - im;
      own += re * re + im * im;
      others += otherRe * otherRe + otherIm * otherIm;
      commonRe += re * otherRe + im * otherIm;
      commonIm += im * otherRe - re * otherIm;
    }
    return (own - (commonRe * commonRe + commonIm * commonIm) / others) / f64(POINTS);
  }
}
