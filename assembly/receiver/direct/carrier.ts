// The radio carrier's level and phase at each bit, from the bits around it, and how far that can be trusted.
//
// Both tones' matched filters measure it. A drifting frequency is taken out first, so that only fading and phase noise
// shorten the reach of the smoothing.

import { Floats, fill, rotate } from '../../dsp/floats';
import { MAX_BITS } from '../baseband';
import { LOOK } from '../scratch';
import { sumNeighbors, Tracker } from './tracker';
import { Waveform } from './waveform';

/** What each bit keeps of its neighbor: in a short sum, and in the two averages of the frequency. */
const SHORT_KEEP: f32 = 0.7;
const ROUGH_KEEP: f32 = 0.996;
const FINE_KEEP: f32 = 0.99;

export class RadioCarrier {
  readonly re: Floats = LOOK.take(MAX_BITS);
  readonly im: Floats = LOOK.take(MAX_BITS);
  /** The variance of each estimate. */
  readonly doubt: Floats = LOOK.take(MAX_BITS);
  /** Its mean power. */
  power: f32 = 1;
  private readonly weight: Floats = LOOK.take(MAX_BITS);
  /** The phase that the drift has added up to at each bit. */
  private readonly driftRe: Floats = LOOK.take(MAX_BITS);
  private readonly driftIm: Floats = LOOK.take(MAX_BITS);

  run(mark: Waveform, space: Waveform, noise: f32, tracker: Tracker, count: i32): void {
    fill(this.driftRe, 1, 0, count);
    fill(this.driftIm, 0, 0, count);
    // Single bits show any frequency but roughly. Short sums of them show a small one well.
    this.measureSteadied(mark, space, tracker, count);
    this.addDrift(tracker, 0, ROUGH_KEEP, count);
    this.measureSteadied(mark, space, tracker, count);
    this.addDrift(tracker, SHORT_KEEP, FINE_KEEP, count);
    this.measureSteadied(mark, space, tracker, count);
    let power: f32 = 0;
    let total: f32 = 1e-9;
    for (let bit = 0; bit < count; bit++) {
      power += excess(mark, bit, 0, 0, noise) + excess(space, bit, 0, 0, noise);
      total += this.weight[bit];
    }
    this.power = max(noise, power / total);
    const keep = tracker.run(count);
    sumNeighbors(this.weight, keep, count, this.doubt);
    let missed: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      const share: f32 = 1 / (this.doubt[bit] + noise / this.power);
      this.re[bit] = share * tracker.sumRe[bit];
      this.im[bit] = share * tracker.sumIm[bit];
      rotate(this.re, this.im, bit, this.driftRe[bit], this.driftIm[bit]);
      this.doubt[bit] = (noise * share) / (1 + keep);
      missed += excess(mark, bit, this.re[bit], this.im[bit], noise) - this.weight[bit] * this.doubt[bit];
      missed += excess(space, bit, this.re[bit], this.im[bit], noise);
    }
    // What the noise does not explain of the misses is the carrier's own movement.
    const movement = max<f32>(0, missed / total);
    for (let bit = 0; bit < count; bit++) this.doubt[bit] += movement;
  }

  /** Measures the carrier with the drift taken out, as far as it is known. */
  private measureSteadied(mark: Waveform, space: Waveform, tracker: Tracker, count: i32): void {
    for (let bit = 0; bit < count; bit++) {
      tracker.re[bit] = mark.on[bit] * mark.re[bit] + space.on[bit] * space.re[bit];
      tracker.im[bit] = mark.on[bit] * mark.im[bit] + space.on[bit] * space.im[bit];
      rotate(tracker.re, tracker.im, bit, this.driftRe[bit], -this.driftIm[bit]);
      this.weight[bit] = mark.on[bit] * mark.energy + space.on[bit] * space.energy;
    }
  }

  /** Adds to the drift what is left of it in the tracker's measurements. */
  private addDrift(tracker: Tracker, shortKeep: f32, longKeep: f32, count: i32): void {
    tracker.smooth(shortKeep, count);
    let lastRe: f32 = 0;
    let lastIm: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      const re = shortKeep * tracker.sumRe[bit] + tracker.re[bit];
      const im = shortKeep * tracker.sumIm[bit] + tracker.im[bit];
      tracker.re[bit] = re * lastRe + im * lastIm;
      tracker.im[bit] = im * lastRe - re * lastIm;
      lastRe = re;
      lastIm = im;
    }
    tracker.smooth(longKeep, count);
    let re: f32 = 1;
    let im: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      const stepRe = tracker.sumRe[bit] + 1e-6;
      const stepIm = tracker.sumIm[bit];
      const scale: f32 = 1 / sqrt(stepRe * stepRe + stepIm * stepIm + 1e-30);
      const turned = scale * (re * stepRe - im * stepIm);
      im = scale * (re * stepIm + im * stepRe);
      re = turned;
      rotate(this.driftRe, this.driftIm, bit, re, im);
    }
  }
}

/** How far a bit misses this carrier, in power beyond the noise, as far as it holds this tone. */
function excess(tone: Waveform, bit: i32, re: f32, im: f32, noise: f32): f32 {
  const missRe = tone.re[bit] - tone.energy * re;
  const missIm = tone.im[bit] - tone.energy * im;
  return tone.on[bit] * ((missRe * missRe + missIm * missIm) / tone.energy - noise);
}
