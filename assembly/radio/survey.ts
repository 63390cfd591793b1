// Watches the spectrum round one channel: where its carrier is, how strong it is, and what filter suits it.
//
// An FM spectrum is symmetrical about its carrier, modulated or not. Each candidate scores the lesser power of each
// pair of bins that mirror each other in it. A neighbor's skirt or a spur has no partner, so it scores nothing
// however strong it is; a centroid, or the discriminator's mean, would be pulled toward it.

import { addressOf, Floats, floats, ranked } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Plan } from './plan';

const MEMORY_SECONDS: f64 = 0.5;
const FRAMES_PER_REVIEW = 8;
/** The share of a signal's power that the Hann window leaves. */
const HANN_POWER: f32 = 0.375;
/** The noise is read at this rank among the bins, which for noise alone is 1.04 deviations under the mean. */
const QUIET_SHARE: f32 = 0.15;
/** Carrier-to-noise ratios, 8 and 11 dB, between which the filter stays as it is. */
const WEAK: f32 = 6.3;
const STRONG: f32 = 12.6;
/** 75 dB under all that the radio hears. Few radios keep their own spurs lower, and a spur carries its parent's alert. */
const SPUR: f32 = 3e-8;
/** 45 dB under: where a neighbor's far skirt can lie. */
const SKIRT: f32 = 3e-5;
/** Keeps the averages clear of denormals through digital silence. */
const FLOOR: f32 = 1e-30;

export enum Reception {
  Good,
  /** Weak, or crowded by a neighbor. */
  Poor,
  /** Nothing but the skirt or a spur of another channel, which would demodulate to that channel's alert. */
  Splatter,
}

/** Moves each of `count` averages toward the power of its bin through a Hann window, applied to the spectrum. */
function average<T>(re: usize, im: usize, count: i32, scale: f32, share: f32, powers: usize): void {
  const scales = Lanes.splat<T>(scale);
  const shares = Lanes.splat<T>(share);
  const floor = Lanes.splat<T>(FLOOR);
  for (let at: usize = 0; at < usize(count) << 2; at += sizeof<T>()) {
    const middleRe = load<T>(re + at, 4);
    const middleIm = load<T>(im + at, 4);
    const sidesRe = Lanes.plus(load<T>(re + at), load<T>(re + at, 8));
    const sidesIm = Lanes.plus(load<T>(im + at), load<T>(im + at, 8));
    const x = Lanes.times(scales, Lanes.minus(Lanes.plus(middleRe, middleRe), sidesRe));
    const y = Lanes.times(scales, Lanes.minus(Lanes.plus(middleIm, middleIm), sidesIm));
    const power = Lanes.plus(Lanes.plus(Lanes.times(x, x), Lanes.times(y, y)), floor);
    const old = load<T>(powers + at);
    store<T>(powers + at, Lanes.plus(old, Lanes.times(shares, Lanes.minus(power, old))));
  }
}

/** The sum of the lesser of each pair, going down from `below` and up from `above`. `count` is a multiple of 4. */
function sumLesser(below: usize, above: usize, count: i32): f32 {
  const bytes = usize(count) << 2;
  if (ASC_FEATURE_SIMD) {
    let sums = f32x4.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const mirrored = v128.load(below - at - 12);
      sums = f32x4.add(sums, f32x4.pmin(f32x4.shuffle(mirrored, mirrored, 3, 2, 1, 0), v128.load(above + at)));
    }
    sums = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 0, 1));
    return f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
  }
  let sum: f32 = 0;
  // Positive floats are in the order of their bits, and integers are compared with no branch.
  for (let at: usize = 0; at < bytes; at += 4)
    sum += reinterpret<f32>(min(load<i32>(below - at), load<i32>(above + at)));
  return sum;
}

export class Survey {
  /** The carrier, in bins from the nominal one. */
  shift: i32 = 0;
  /** The same in half bins. It follows more closely, since moving it disturbs nothing. */
  fineShift: i32 = 0;
  reception: Reception = Reception.Poor;
  /** Within the channel's band, against full scale: all the power, and the part that is noise. */
  power: f32 = 0;
  noise: f32 = 0;
  private readonly plan: Plan;
  /** How far the carrier may be from the nominal bin. */
  private readonly reach: i32;
  /** The average power in each watched bin. */
  private readonly bins: Floats;
  private readonly sorted: Floats;
  private readonly memoryFrames: i32;
  private inputPower: f32 = 0;
  private averaged: i32 = 0;
  private sinceReview: i32 = 0;

  constructor(plan: Plan, reachHz: f64) {
    this.plan = plan;
    this.reach = max(0, min(plan.bins(reachHz), plan.watch - 2 - plan.bins(plan.mode.tightHz)));
    this.bins = floats(2 * plan.watch + 1);
    this.sorted = floats(2 * plan.watch + 1);
    this.memoryFrames = i32(MEMORY_SECONDS / plan.frameSeconds);
  }

  /** `inputPower` is that of the whole frame. */
  run(re: Floats, im: Floats, inputPower: f32): void {
    const bins = this.bins;
    this.averaged = min(this.averaged + 1, this.memoryFrames);
    const share: f32 = 1 / f32(this.averaged);
    const scale: f32 = 0.25 / f32(this.plan.inputSize);
    this.inputPower += share * (inputPower + FLOOR - this.inputPower);
    // The window needs a bin on each side.
    const count = (bins.length - 2) & ~3;
    if (ASC_FEATURE_SIMD) average<v128>(addressOf(re, 0), addressOf(im, 0), count, scale, share, addressOf(bins, 1));
    else average<f32>(addressOf(re, 0), addressOf(im, 0), count, scale, share, addressOf(bins, 1));
    if (++this.sinceReview < FRAMES_PER_REVIEW) return;
    this.sinceReview = 0;
    // How much a bin of noise varies. A fading average is worth up to twice its length in frames.
    const spread: f32 = 1 / sqrt(f32(this.averaged) * (1 + f32(this.averaged) / f32(this.memoryFrames)));
    memory.copy(addressOf(this.sorted, 0), addressOf(bins, 1), usize(count) << 2);
    const binNoise = ranked(this.sorted, count, i32(QUIET_SHARE * f32(count))) / (1 - 1.04 * spread);
    this.track(binNoise * spread);
    this.judge(binNoise);
  }

  /** `center` is in half bins from the nominal one. */
  private symmetry(center: i32, pairs: i32): f32 {
    const bins = this.bins;
    const below = this.plan.watch + (center >> 1);
    const above = below + (center & 1);
    const sum = sumLesser(addressOf(bins, below), addressOf(bins, above), pairs);
    // A middle bin is its own partner and counts half. So does one more pair then, for every score to have as many.
    return center & 1 ? sum : sum + 0.5 * (min(bins[below - pairs], bins[above + pairs]) - bins[below]);
  }

  private track(binDeviation: f32): void {
    const pairs = this.plan.bins(this.plan.mode.tightHz) & ~3;
    let best: f32 = 0;
    let bestCenter = 0;
    let here: f32 = 0;
    let fine: f32 = 0;
    for (let center = -2 * this.reach; center <= 2 * this.reach; center++) {
      const score = this.symmetry(center, pairs);
      if (abs(center - 2 * this.shift) <= 1) here = max(here, score);
      if (center === this.fineShift) fine = score;
      if (score <= best) continue;
      best = score;
      bestCenter = center;
    }
    const scoreDeviation = binDeviation * sqrt(f32(pairs));
    if (best <= min(here, fine) + 1.5 * scoreDeviation) return;
    // A true carrier scores half the power round it. One line in a neighbor's skirt scores far less.
    if (best <= 0.1 * HANN_POWER * this.powerAround(bestCenter / 2, this.plan.mode.tightHz)) return;
    // Noise alone does not clear this margin, so an idle channel stays where its carrier last was.
    if (best > here + 6 * scoreDeviation) this.shift = bestCenter / 2;
    const isNear = abs(bestCenter - this.fineShift) <= 4;
    if (best > fine + (isNear ? 1.5 : 3) * scoreDeviation) this.fineShift = bestCenter;
  }

  private powerWithin(halfBandHz: f64): f32 {
    return this.powerAround(this.shift, halfBandHz);
  }

  private powerAround(shift: i32, halfBandHz: f64): f32 {
    const middle = this.plan.watch + shift;
    const half = this.plan.bins(halfBandHz);
    let sum: f32 = 0;
    for (let i = max(0, middle - half); i < min(this.bins.length, middle + half); i++) sum += this.bins[i];
    return sum / HANN_POWER;
  }

  private isSplatter(inner: f32): bool {
    const quarterHz = this.plan.mode.tightHz / 2;
    const core = this.powerWithin(1.2 * quarterHz);
    if (core < 0.05 * inner || core < SPUR * this.inputPower) return true;
    const below = this.powerAround(this.shift - this.plan.bins(quarterHz), 0.8 * quarterHz);
    const above = this.powerAround(this.shift + this.plan.bins(quarterHz), 0.8 * quarterHz);
    return core < SKIRT * this.inputPower && max(below, above) > 3 * min(below, above);
  }

  private judge(binNoise: f32): void {
    const mode = this.plan.mode;
    this.power = this.powerWithin(mode.halfBandHz);
    const bandBins = 2 * this.plan.bins(mode.halfBandHz);
    this.noise = (binNoise * f32(bandBins)) / HANN_POWER;
    const inner = this.powerWithin(1.2 * mode.tightHz);
    const isCrowded = this.powerWithin(1.15 * mode.wideHz) > 1.5 * inner;
    const needed = this.reception === Reception.Good ? WEAK : STRONG;
    if (this.isSplatter(inner)) this.reception = Reception.Splatter;
    else this.reception = !isCrowded && this.power > (1 + needed) * this.noise ? Reception.Good : Reception.Poor;
  }
}
