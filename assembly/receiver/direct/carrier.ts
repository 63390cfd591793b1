// The radio carrier's level and phase at each bit, from the bits around it, and how far that can be trusted.
//
// Both tones' matched filters measure it. A drifting frequency is taken out first, so that only fading and phase noise
// shorten the reach of the smoothing.

import { Floats, floats, rotate } from '../../dsp/floats';
import { MAX_BITS } from '../baseband';
import { sumNeighbours, Tracker } from './tracker';
import { Waveform } from './waveform';

/** The frequency is measured between short sums of bits, and averaged over about 100 bits on each side. */
const SHORT_KEEP: f32 = 0.7;
const DRIFT_KEEP: f32 = 0.99;

export class RadioCarrier {
  readonly re: Floats = floats(MAX_BITS);
  readonly im: Floats = floats(MAX_BITS);
  /** The variance of each estimate. */
  readonly doubt: Floats = floats(MAX_BITS);
  /** Its mean power. */
  power: f32 = 1;
  private readonly weight: Floats = floats(MAX_BITS);
  /** The phase that the drift has added up to at each bit. */
  private readonly driftRe: Floats = floats(MAX_BITS);
  private readonly driftIm: Floats = floats(MAX_BITS);

  run(mark: Waveform, space: Waveform, noise: f32, tracker: Tracker, count: i32): void {
    this.findDrift(mark, space, tracker, count);
    this.measure(mark, space, tracker, count);
    let power: f32 = 0;
    let total: f32 = 1e-9;
    for (let bit = 0; bit < count; bit++) {
      rotate(tracker.re, tracker.im, bit, this.driftRe[bit], -this.driftIm[bit]);
      power += excess(mark, bit, 0, 0, noise) + excess(space, bit, 0, 0, noise);
      total += this.weight[bit];
    }
    this.power = max(noise, power / total);
    const keep = tracker.run(count);
    sumNeighbours(this.weight, keep, count, this.doubt);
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

  private measure(mark: Waveform, space: Waveform, tracker: Tracker, count: i32): void {
    for (let bit = 0; bit < count; bit++) {
      tracker.re[bit] = mark.on[bit] * mark.re[bit] + space.on[bit] * space.re[bit];
      tracker.im[bit] = mark.on[bit] * mark.im[bit] + space.on[bit] * space.im[bit];
      this.weight[bit] = mark.on[bit] * mark.energy + space.on[bit] * space.energy;
    }
  }

  private findDrift(mark: Waveform, space: Waveform, tracker: Tracker, count: i32): void {
    this.measure(mark, space, tracker, count);
    tracker.smooth(SHORT_KEEP, count);
    const re = this.driftRe;
    const im = this.driftIm;
    for (let bit = 0; bit < count; bit++) {
      re[bit] = SHORT_KEEP * tracker.sumRe[bit] + tracker.re[bit];
      im[bit] = SHORT_KEEP * tracker.sumIm[bit] + tracker.im[bit];
      tracker.re[bit] = bit ? re[bit] * re[bit - 1] + im[bit] * im[bit - 1] : 0;
      tracker.im[bit] = bit ? im[bit] * re[bit - 1] - re[bit] * im[bit - 1] : 0;
    }
    tracker.smooth(DRIFT_KEEP, count);
    let phaseRe: f32 = 1;
    let phaseIm: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      re[bit] = phaseRe;
      im[bit] = phaseIm;
      rotate(re, im, bit, tracker.sumRe[bit] + 1e-6, tracker.sumIm[bit]);
      const scale: f32 = 1 / sqrt(re[bit] * re[bit] + im[bit] * im[bit] + 1e-30);
      re[bit] = phaseRe = scale * re[bit];
      im[bit] = phaseIm = scale * im[bit];
    }
  }
}

/** How far a bit misses this carrier, in power beyond the noise, as far as it holds this tone. */
function excess(tone: Waveform, bit: i32, re: f32, im: f32, noise: f32): f32 {
  const missRe = tone.re[bit] - tone.energy * re;
  const missIm = tone.im[bit] - tone.energy * im;
  return tone.on[bit] * ((missRe * missRe + missIm * missIm) / tone.energy - noise);
}
