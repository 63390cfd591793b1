// What is known of one tone, mark or space: its frequency, and its level and phase at each bit.
//
// The estimates for a bit come from its neighbors on both sides and never from the bit itself, so a wrong decision
// cannot confirm itself.

import { Floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Periodogram } from '../dsp/periodogram';
import { SEGMENT_BITS } from './baseband';
import { Filter } from './filters';
import { Arena, CALL, LOOK } from './scratch';

/** The farthest that a tone is sought from where the bit clock puts it, in cycles a bit: about 80 Hz. */
const MAX_OFFSET: f32 = 0.16;

const MAX_SCATTER: f32 = 0.1;

/** A weighted mean around each bit, whose weights fall away exponentially and leave out the bit itself. */
export class Neighborhood {
  readonly re: Floats;
  readonly im: Floats;
  /** The sum of the weights. `re` and `im` are weighted sums, not yet divided by it. */
  readonly weight: Floats;
  private readonly keep: f32;

  /** One that is not complex leaves out `im`. */
  constructor(arena: Arena, reachBits: f32, isComplex: bool) {
    this.keep = 1 - 1 / reachBits;
    this.re = arena.take(SEGMENT_BITS);
    this.im = arena.take(isComplex ? SEGMENT_BITS : 0);
    this.weight = arena.take(SEGMENT_BITS);
  }

  run(re: Floats, im: Floats, weights: Floats, count: i32): void {
    this.sum(re, im, weights, count, true);
  }

  runReal(values: Floats, weights: Floats, count: i32): void {
    this.sum(values, values, weights, count, false);
  }

  @inline private sum(re: Floats, im: Floats, weights: Floats, count: i32, isComplex: bool): void {
    const keep = this.keep;
    const outRe = this.re;
    const outIm = this.im;
    const outWeight = this.weight;
    // The tiny terms stop a long silence from decaying into denormals, which are slow.
    let sumRe: f32 = 0;
    let sumIm: f32 = 0;
    let total: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      const weight = weights[bit];
      outRe[bit] = sumRe;
      if (isComplex) outIm[bit] = sumIm;
      outWeight[bit] = total;
      sumRe = keep * sumRe + (re[bit] * weight + 1e-15);
      if (isComplex) sumIm = keep * sumIm + (im[bit] * weight + 1e-15);
      total = keep * total + (weight + 1e-15);
    }
    sumRe = 0;
    sumIm = 0;
    total = 0;
    for (let bit = count - 1; bit >= 0; bit--) {
      const weight = weights[bit];
      outRe[bit] += sumRe;
      if (isComplex) outIm[bit] += sumIm;
      outWeight[bit] += total;
      sumRe = keep * sumRe + (re[bit] * weight + 1e-15);
      if (isComplex) sumIm = keep * sumIm + (im[bit] * weight + 1e-15);
      total = keep * total + (weight + 1e-15);
    }
  }
}

export class Carrier {
  readonly filter: Filter;
  /** The probability that this tone is on in each bit. */
  readonly on: Floats = LOOK.take(SEGMENT_BITS);
  /** The factor by which the noise stands above its floor at each bit. Both tones share one, but under interference. */
  rise: Floats;
  /** How much each bit counts in the estimates: `on`, less where the noise is raised. */
  readonly weight: Floats = LOOK.take(SEGMENT_BITS);
  /** Level and phase for a transmitter that holds them, and for a channel that fades or wanders. */
  readonly steady: Neighborhood = new Neighborhood(LOOK, 80, true);
  readonly moving: Neighborhood = new Neighborhood(LOOK, 6, true);
  /** Power alone, in `re`, for a sender whose phase cannot be followed. */
  readonly level: Neighborhood = new Neighborhood(LOOK, 16, false);
  /** The variance of the tone's amplitude from bit to bit, beyond what the noise explains, over its power. */
  scatter: f32 = 0;
  private readonly powers: Floats = CALL.rewind().take(SEGMENT_BITS);

  constructor(filter: Filter, rise: Floats) {
    this.rise = rise;
    this.filter = filter;
  }

  estimateLevel(count: i32): void {
    for (let bit = 0; bit < count; bit++) this.powers[bit] = this.filter.power(bit);
    this.level.runReal(this.powers, this.weight, count);
  }

  estimatePhase(count: i32): void {
    this.steady.run(this.filter.re, this.filter.im, this.weight, count);
    this.moving.run(this.filter.re, this.filter.im, this.weight, count);
  }

  /** Below its threshold, an FM receiver's clicks work against the modulation, and so shake a tone's amplitude. */
  estimateScatter(steady: Floats, floor: f32, rises: Floats, count: i32): void {
    if (ASC_FEATURE_SIMD) this.measureScatter<v128>(steady, floor, rises, count);
    else this.measureScatter<f32>(steady, floor, rises, count);
  }

  private measureScatter<T>(steady: Floats, floor: f32, rises: Floats, count: i32): void {
    const perFloor = Lanes.splat<T>(1 / floor);
    let excess = Lanes.splat<T>(0);
    let total = excess;
    let bits = excess;
    for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
      const trust = Lanes.times(Lanes.at<T>(this.weight, bit), Lanes.at<T>(steady, bit));
      const weight = Lanes.over(trust, Lanes.at<T>(rises, bit));
      const weights = Lanes.plus(Lanes.at<T>(this.steady.weight, bit), Lanes.splat<T>(0.1));
      const re = Lanes.over(Lanes.at<T>(this.steady.re, bit), weights);
      const im = Lanes.over(Lanes.at<T>(this.steady.im, bit), weights);
      const power = Lanes.plus(Lanes.norm(re, im), Lanes.splat<T>(1e-24));
      const size = Lanes.root(power);
      const heardRe = Lanes.over(Lanes.at<T>(this.filter.re, bit), size);
      const heardIm = Lanes.over(Lanes.at<T>(this.filter.im, bit), size);
      // Noise alone would miss as much across the tone as along it.
      const along = Lanes.minus(Lanes.sumOfProducts(heardRe, re, heardIm, im), size);
      const across = Lanes.differenceOfProducts(heardIm, re, heardRe, im);
      const scaled = Lanes.times(weight, perFloor);
      excess = Lanes.plus(excess, Lanes.times(scaled, Lanes.differenceOfProducts(along, along, across, across)));
      total = Lanes.plus(total, Lanes.times(scaled, power));
      bits = Lanes.plus(bits, weight);
    }
    // Chance gives an excess of about the root of the count.
    const real = max<f32>(0, Lanes.total(excess) - 1.5 * sqrt(Lanes.total(bits)));
    this.scatter = min<f32>(MAX_SCATTER, real / (Lanes.total(total) + 1e-9));
  }

  /** How far the tone lies from the filter's frequency, in cycles a bit: the peak of a periodogram. */
  estimateOffset(periodogram: Periodogram, count: i32): f32 {
    for (let bit = 0; bit < count; bit++) {
      periodogram.re[bit] = this.filter.re[bit] * this.weight[bit];
      periodogram.im[bit] = this.filter.im[bit] * this.weight[bit];
    }
    return periodogram.strongest(count, MAX_OFFSET);
  }
}
