// The noise in a burst: a floor for each filter, and how far above its floor the noise stands at each bit.
//
// A bit is marked down only when the rise is too large to be chance, so plain hiss costs nothing, while a click or
// a static crash leaves bits that count for almost nothing.

import { Floats, floats, ranked } from '../dsp/floats';
import { MAX_BITS } from './baseband';
import { FilterBank } from './filters';

/** Rises that chance seldom gives: in one bit, in the median of 5, and in the mean of 33. */
const CLICK: f32 = 3.3;
const CRACKLE: f32 = 2.1;
const CRASH: f32 = 1.35;
/** Within this many bits on each side, hiss alone seldom seems to click more often than this. */
const CLICK_REACH = 128;
const CHANCE_CLICKS = 5;
/** Among real clicks, the noise in a bit is taken as this many times what its three idle filters show. */
const WARINESS: f32 = 1.8;
/** No signal is taken to be more than this far above the noise, so that digital silence stays finite. */
const MAX_SNR: f32 = 1e5;

function median(a: f32, b: f32, c: f32, d: f32, e: f32): f32 {
  const low = max(min(a, b), min(c, d));
  const high = min(max(a, b), max(c, d));
  return max(min(low, high), min(max(low, high), e));
}

export class Noise {
  /** The floors: mean power out of each filter when its tone is off. */
  mark: f32 = 1;
  space: f32 = 1;
  private above: f32 = 1;
  private below: f32 = 1;
  private least: f32 = 0;
  /** The factor, 1 or more, by which the noise stands above the floors at each bit. */
  readonly rise: Floats = floats(MAX_BITS);
  private readonly heard: Floats = floats(MAX_BITS);
  /** The number of clicks up to each bit. */
  private readonly clicks: Floats = floats(MAX_BITS);

  /** First floors, from bits `from` to `middle` or from `middle` to `to`: whichever shows the signal more clearly. */
  guess(bank: FilterBank, from: i32, middle: i32, to: i32, count: i32): void {
    const clarityBefore = this.guessFrom(bank, from, middle);
    if (this.guessFrom(bank, middle, to) < clarityBefore) this.guessFrom(bank, from, middle);
    this.findRises(bank, count);
  }

  /** Sets the floors from these bits, and returns the signal's power over them. */
  private guessFrom(bank: FilterBank, from: i32, to: i32): f32 {
    const scratch = this.heard;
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

  /** The mean of the noise powers in `heard`, by way of their median, which passes over clicks and is ln 2 of it. */
  private floorOf(length: i32): f32 {
    return this.least + ranked(this.heard, length, length >> 1) / f32(Math.LN2);
  }

  /** Better floors, now that it is known when each tone is on: each is measured while the other is sent. */
  refine(bank: FilterBank, markOn: Floats, spaceOn: Floats, count: i32): void {
    // The last estimates count as a few bits, for a window that holds no signal.
    let marks: f32 = 2;
    let spaces: f32 = 2;
    let mark = spaces * this.mark;
    let space = marks * this.space;
    let above = (marks + spaces) * this.above;
    let below = (marks + spaces) * this.below;
    for (let bit = 0; bit < count; bit++) {
      // Raised bits are held at the edge of chance and not left out, which would bias the floors low.
      const trust = min<f32>(1, 2 / this.rise[bit]);
      const isMark = markOn[bit] * trust * trust;
      const isSpace = spaceOn[bit] * trust * trust;
      marks += isMark;
      spaces += isSpace;
      mark += isSpace * bank.mark.power(bit);
      space += isMark * bank.space.power(bit);
      above += (isMark + isSpace) * bank.above.power(bit);
      below += (isMark + isSpace) * bank.below.power(bit);
    }
    mark /= spaces;
    space /= marks;
    // The two floors are pooled as far as their difference could be chance.
    const pooled = (mark * spaces + space * marks) / (marks + spaces);
    const difference = (mark - space) / (pooled + this.least);
    const real = max<f32>(0, 1 - (3 * (1 / marks + 1 / spaces)) / (difference * difference + 1e-9));
    this.mark = max(this.least, pooled + real * (mark - pooled));
    this.space = max(this.least, pooled + real * (space - pooled));
    this.above = max(this.least, above / (marks + spaces));
    this.below = max(this.least, below / (marks + spaces));
    this.findRises(bank, count);
  }

  /** Where clicks are many, small ones hide among them, so there even a slight rise is taken as real. */
  beWary(count: i32): void {
    const clicks = this.clicks;
    clicks[0] = 0;
    for (let bit = 1; bit < count; bit++) {
      clicks[bit] = clicks[bit - 1] + f32(this.rise[bit] > CRACKLE * this.rise[bit - 1]);
    }
    for (let bit = 0; bit < count; bit++) {
      const around = clicks[min(count - 1, bit + CLICK_REACH)] - clicks[max(0, bit - CLICK_REACH)];
      const share = max<f32>(0, min<f32>(1, around / f32(CHANCE_CLICKS) - 1));
      this.rise[bit] += share * max<f32>(0, WARINESS * this.heard[bit] - this.rise[bit]);
    }
  }

  private findRises(bank: FilterBank, count: i32): void {
    const heard = this.heard;
    for (let bit = 0; bit < count; bit++) {
      const idle = min(bank.mark.power(bit) / this.mark, bank.space.power(bit) / this.space);
      heard[bit] = min<f32>(1e9, (idle + bank.above.power(bit) / this.above + bank.below.power(bit) / this.below) / 3);
    }
    let sum: f32 = 0;
    for (let bit = 0; bit < min(16, count); bit++) sum += min<f32>(4, heard[bit]);
    for (let bit = 0; bit < count; bit++) {
      if (bit + 16 < count) sum += min<f32>(4, heard[bit + 16]);
      if (bit > 16) sum -= min<f32>(4, heard[bit - 17]);
      const at = max(2, min(count - 3, bit));
      const crackle = median(heard[at - 2], heard[at - 1], heard[at], heard[at + 1], heard[at + 2]);
      let rise: f32 = sum > 33 * CRASH ? sum / 33 : 1;
      if (crackle > CRACKLE) rise = max(rise, 1.15 * crackle);
      if (heard[bit] > CLICK * rise) rise = heard[bit];
      this.rise[bit] = max(rise, 0.7 * heard[bit] > CLICK ? heard[bit] : 0);
    }
  }
}
