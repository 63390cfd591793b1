// The noise in a burst: a floor for each filter, and how far above its floor the noise stands at each bit.
//
// A bit is marked down only when the rise is too large to be chance, so plain hiss costs nothing, while a click or
// a static crash leaves bits that count for almost nothing.

import { Floats, fill, ranked } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { SEGMENT_BITS } from './baseband';
import { FilterBank } from './filters';
import { CALL, LOOK } from './scratch';

/** Rises that chance seldom gives: in one bit, in the median of 5, and in the mean of 33. */
const CLICK: f32 = 3.3;
const CRACKLE: f32 = 2.1;
const CRASH: f32 = 1.35;
/** Within this many bits on each side, hiss alone seldom seems to click more often than this. */
const CLICK_REACH = 128;
const CHANCE_CLICKS = 5;
/** The mean takes in this many bits on each side. */
const CRASH_REACH = 16;
/** Noise is sustained when this many bits come after such a run of raised ones. */
const SUSTAINED_BITS: f32 = 6;
const SUSTAINED_RUN = 6;
/** Among real clicks, the noise in a bit is taken as this many times what its three idle filters show. */
const WARINESS: f32 = 1.8;
/** No signal is taken to be more than this far above the noise, so that digital silence stays finite. */
const MAX_SNR: f32 = 1e5;

/** Of five neighbors, from index `first`. */
function median<T>(values: Floats, first: i32): T {
  const a = Lanes.at<T>(values, first);
  const b = Lanes.at<T>(values, first + 1);
  const c = Lanes.at<T>(values, first + 2);
  const d = Lanes.at<T>(values, first + 3);
  const low = Lanes.most(Lanes.least(a, b), Lanes.least(c, d));
  const high = Lanes.least(Lanes.most(a, b), Lanes.most(c, d));
  return Lanes.most(Lanes.least(low, high), Lanes.least(Lanes.most(low, high), Lanes.at<T>(values, first + 4)));
}

export class Noise {
  /** The floors: mean power out of each filter when its tone is off. */
  mark: f32 = 1;
  space: f32 = 1;
  private above: f32 = 1;
  private below: f32 = 1;
  private least: f32 = 0;
  /** The factor, 1 or more, by which the noise stands above the floors at each bit. */
  readonly rise: Floats = LOOK.take(SEGMENT_BITS);
  /** The noise in each bit's three idle filters, over their floors, after CRASH_REACH places of padding. */
  private readonly heard: Floats = CALL.rewind().take(SEGMENT_BITS + 2 * CRASH_REACH);
  /** The sum of that before each place, with clicks cut down. */
  private readonly sums: Floats = CALL.take(SEGMENT_BITS + 2 * CRASH_REACH + 1);
  /** The number of clicks up to each bit. */
  private readonly clicks: Floats = CALL.take(SEGMENT_BITS);

  /** First floors, from bits `from` to `middle` or from `middle` to `to`: whichever shows the signal more clearly. */
  guess(bank: FilterBank, from: i32, middle: i32, to: i32, count: i32): void {
    const clarityBefore = this.guessFrom(bank, from, middle);
    if (this.guessFrom(bank, middle, to) < clarityBefore) this.guessFrom(bank, from, middle);
    this.measure(bank, count);
  }

  /** Finds the rises over the floors as they stand. */
  measure(bank: FilterBank, count: i32): void {
    if (ASC_FEATURE_SIMD) this.findRises<v128>(bank, count);
    else this.findRises<f32>(bank, count);
  }

  /** Sets the floors from these bits, and returns the signal's power over them. */
  private guessFrom(bank: FilterBank, from: i32, to: i32): f32 {
    const scratch = this.rise;
    const length = to - from;
    for (let i = 0; i < length; i++) scratch[i] = max(bank.mark.power(from + i), bank.space.power(from + i));
    const signal = ranked(scratch, length, length >> 1);
    this.least = signal / MAX_SNR + 1e-24;
    for (let i = 0; i < length; i++) scratch[i] = min(bank.mark.power(from + i), bank.space.power(from + i));
    this.mark = this.floorOf(length);
    this.space = this.mark;
    for (let i = 0; i < length; i++) scratch[i] = bank.above.power(from + i);
    this.above = this.floorOf(length);
    for (let i = 0; i < length; i++) scratch[i] = bank.below.power(from + i);
    this.below = this.floorOf(length);
    return signal / this.mark;
  }

  /** The mean of the noise powers in `rise`, by way of their median, which passes over clicks and is ln 2 of it. */
  private floorOf(length: i32): f32 {
    return this.least + ranked(this.rise, length, length >> 1) / f32(Math.LN2);
  }

  /** Better floors, now that it is known when each tone is on: each is measured while the other is sent. */
  refine(bank: FilterBank, markOn: Floats, spaceOn: Floats, count: i32): void {
    if (ASC_FEATURE_SIMD) this.refineOn<v128>(bank, markOn, spaceOn, count);
    else this.refineOn<f32>(bank, markOn, spaceOn, count);
  }

  private refineOn<T>(bank: FilterBank, markOn: Floats, spaceOn: Floats, count: i32): void {
    let markBits = Lanes.splat<T>(0);
    let spaceBits = markBits;
    let inMark = markBits;
    let inSpace = markBits;
    let inAbove = markBits;
    let inBelow = markBits;
    for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
      // Raised bits are held at the edge of chance and not left out, which would bias the floors low.
      const trust = Lanes.least(Lanes.splat<T>(1), Lanes.over(Lanes.splat<T>(2), Lanes.at<T>(this.rise, bit)));
      const isMark = Lanes.times(Lanes.at<T>(markOn, bit), Lanes.times(trust, trust));
      const isSpace = Lanes.times(Lanes.at<T>(spaceOn, bit), Lanes.times(trust, trust));
      markBits = Lanes.plus(markBits, isMark);
      spaceBits = Lanes.plus(spaceBits, isSpace);
      inMark = Lanes.plus(inMark, Lanes.times(isSpace, bank.mark.powers<T>(bit)));
      inSpace = Lanes.plus(inSpace, Lanes.times(isMark, bank.space.powers<T>(bit)));
      inAbove = Lanes.plus(inAbove, Lanes.times(Lanes.plus(isMark, isSpace), bank.above.powers<T>(bit)));
      inBelow = Lanes.plus(inBelow, Lanes.times(Lanes.plus(isMark, isSpace), bank.below.powers<T>(bit)));
    }
    // The last estimates count as a few bits, for a window that holds no signal.
    const marks = Lanes.total(markBits) + 2;
    const spaces = Lanes.total(spaceBits) + 2;
    const mark = (Lanes.total(inMark) + 2 * this.mark) / spaces;
    const space = (Lanes.total(inSpace) + 2 * this.space) / marks;
    const above = Lanes.total(inAbove) + 4 * this.above;
    const below = Lanes.total(inBelow) + 4 * this.below;
    // The two floors are pooled as far as their difference could be chance.
    const pooled = (mark * spaces + space * marks) / (marks + spaces);
    const difference = (mark - space) / (pooled + this.least);
    const real = max<f32>(0, 1 - (3 * (1 / marks + 1 / spaces)) / (difference * difference + 1e-9));
    this.mark = max(this.least, pooled + real * (mark - pooled));
    this.space = max(this.least, pooled + real * (space - pooled));
    this.above = max(this.least, above / (marks + spaces));
    this.below = max(this.least, below / (marks + spaces));
    this.findRises<T>(bank, count);
  }

  /** Whether the noise is raised for long stretches of the signal, as by speech or music and not by clicks. */
  isSustained(present: Floats, count: i32): bool {
    let raised: f32 = 0;
    for (let bit = 0, run = 0; bit < count; bit++) {
      run = this.rise[bit] > CRACKLE ? run + 1 : 0;
      if (run >= SUSTAINED_RUN) raised += present[bit];
    }
    return raised > SUSTAINED_BITS;
  }

  /** Where clicks are many, small ones hide among them, so there even a slight rise is taken as real. */
  beWary(bank: FilterBank, count: i32): void {
    this.measure(bank, count);
    const clicks = this.clicks;
    clicks[0] = 0;
    for (let bit = 1; bit < count; bit++) {
      clicks[bit] = clicks[bit - 1] + f32(this.rise[bit] > CRACKLE * this.rise[bit - 1]);
    }
    for (let bit = 0; bit < count; bit++) {
      const around = clicks[min(count - 1, bit + CLICK_REACH)] - clicks[max(0, bit - CLICK_REACH)];
      if (around <= f32(CHANCE_CLICKS)) continue;
      const share = min<f32>(1, around / f32(CHANCE_CLICKS) - 1);
      this.rise[bit] += share * max<f32>(0, WARINESS * this.heard[CRASH_REACH + bit] - this.rise[bit]);
    }
  }

  private findRises<T>(bank: FilterBank, count: i32): void {
    const heard = this.heard;
    const sums = this.sums;
    const perMark = Lanes.splat<T>(1 / (3 * this.mark));
    const perSpace = Lanes.splat<T>(1 / (3 * this.space));
    const perAbove = Lanes.splat<T>(1 / (3 * this.above));
    const perBelow = Lanes.splat<T>(1 / (3 * this.below));
    for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
      const mark = Lanes.times(bank.mark.powers<T>(bit), perMark);
      const idle = Lanes.least(mark, Lanes.times(bank.space.powers<T>(bit), perSpace));
      const sides = Lanes.sumOfProducts(bank.above.powers<T>(bit), perAbove, bank.below.powers<T>(bit), perBelow);
      Lanes.put(heard, CRASH_REACH + bit, Lanes.least(Lanes.splat<T>(1e9), Lanes.plus(idle, sides)));
      Lanes.put(sums, CRASH_REACH + bit + 1, Lanes.least(Lanes.splat<T>(4), Lanes.plus(idle, sides)));
    }
    fill(heard, 0, 0, CRASH_REACH);
    fill(sums, 0, 0, CRASH_REACH + 1);
    fill(heard, 0, CRASH_REACH + count, 2 * CRASH_REACH + count);
    fill(sums, 0, CRASH_REACH + count + 1, 2 * CRASH_REACH + count + 1);
    let sum: f32 = 0;
    for (let i = CRASH_REACH + 1; i <= count + 2 * CRASH_REACH; i++) sums[i] = sum += sums[i];
    const perBit = Lanes.splat<T>(1 / (2 * f32(CRASH_REACH) + 1));
    for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
      const own = Lanes.at<T>(heard, CRASH_REACH + bit);
      const mean = Lanes.times(
        Lanes.minus(Lanes.at<T>(sums, bit + 2 * CRASH_REACH + 1), Lanes.at<T>(sums, bit)),
        perBit,
      );
      const crackle = median<T>(heard, CRASH_REACH + bit - 2);
      let rise = Lanes.ifBelow(Lanes.splat<T>(CRASH), mean, mean, Lanes.splat<T>(1));
      const crackling = Lanes.most(rise, Lanes.times(crackle, Lanes.splat<T>(1.15)));
      rise = Lanes.ifBelow(Lanes.splat<T>(CRACKLE), crackle, crackling, rise);
      const click = Lanes.least(Lanes.times(rise, Lanes.splat<T>(CLICK)), Lanes.splat<T>(CLICK / 0.7));
      Lanes.put(this.rise, bit, Lanes.ifBelow(click, own, Lanes.most(rise, own), rise));
    }
  }
}
