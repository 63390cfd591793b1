// Holds the audio for the decimator, and takes the clicks out of it first.
//
// At the input's rate a click is a few samples far above their neighbors, and cutting it down costs nothing. After
// the band-pass filter it would be two bits wide. Frames are counted from the first sample and not from the start
// of a block, so the result does not depend on how the audio arrives.

import { addressOf, Floats, floats, zeros } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { IS_SMALL } from './size';

/** The most samples that one call takes. */
export const BLOCK = IS_SMALL ? 512 : 16384;

/** The limit, over a frame's mean magnitude. Noise reaches it at 3.2 deviations, and a tone never does. */
const CREST = 4;
/** Floats outside these sizes count as silence: the one keeps powers finite, and the other avoids slow denormals. */
const MAX_FLOAT: f32 = 1e7;
const MIN_FLOAT: f32 = 1e-12;

export class Intake {
  isFloat: bool = false;
  /** Each holds `history` clean samples, then `waiting` that do not yet fill a frame. One is in use at a time. */
  private readonly ints: StaticArray<i16>;
  private readonly reals: Floats;
  private readonly history: i32;
  private readonly frame: i32;
  private readonly perSample: f32;
  private waiting: i32 = 0;
  /** The last frame's mean magnitude, in the units of the buffer in use. */
  private level: f32 = 0;

  /** `history` is a multiple of 8. */
  constructor(history: i32) {
    this.history = history;
    this.frame = 2 * history;
    this.perSample = 0.5 / f32(history);
    this.ints = zeros<i16>(4 * history + BLOCK);
    this.reals = floats(3 * history + BLOCK);
  }

  addressOf(index: i32): usize {
    return this.isFloat ? addressOf(this.reals, index) : changetype<usize>(this.ints) + (usize(index) << 1);
  }

  /** Where the host is to write the next block. */
  open(isFloat: bool): usize {
    if (isFloat !== this.isFloat) this.convert(isFloat);
    return this.addressOf(this.history + this.waiting);
  }

  /** Takes the `count` samples that were written, and returns how many clean ones now follow the history. */
  accept(count: i32): i32 {
    this.waiting += count;
    let clean = 0;
    for (; clean + this.frame <= this.waiting; clean += this.frame) {
      if (this.isFloat) this.limitFloats(this.addressOf(this.history + clean));
      else this.limitInts(this.addressOf(this.history + clean));
    }
    return clean;
  }

  release(clean: i32): void {
    this.waiting -= clean;
    const start = this.addressOf(0);
    memory.copy(start, this.addressOf(clean), this.addressOf(this.history + this.waiting) - start);
  }

  /** The limit for a frame whose magnitudes add up to `sum`. The frame before counts too, or a signal's end would be cut. */
  private limitFor(sum: f32): f32 {
    const before = this.level;
    this.level = sum * this.perSample;
    return f32(CREST) * Lanes.most(before, this.level);
  }

  private limitInts(start: usize): void {
    const end = start + (usize(this.frame) << 1);
    let sum = 0;
    let peak = 0;
    if (ASC_FEATURE_SIMD) {
      let sums = i32x4.splat(0);
      let peaks = i16x8.splat(0);
      for (let at = start; at < end; at += 32) {
        const first = i16x8.abs(v128.load(at));
        const second = i16x8.abs(v128.load(at, 16));
        sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.avgr_u(first, second)));
        peaks = i16x8.max_u(peaks, i16x8.max_u(first, second));
      }
      sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
      sum = 2 * (i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1));
      const limit = min(32767, i32(this.limitFor(f32(sum))));
      if (!v128.any_true(i16x8.sub_sat_u(peaks, i16x8.splat(i16(limit))))) return;
      for (let at = start; at < end; at += 16) {
        v128.store(at, i16x8.max_s(i16x8.min_s(v128.load(at), i16x8.splat(i16(limit))), i16x8.splat(i16(-limit))));
      }
      return;
    }
    // Samples are paired and rounded as above, so that the two builds agree exactly.
    for (let at = start; at < end; at += 32) {
      for (let lane = at; lane < at + 16; lane += 2) {
        const first = abs(i32(load<i16>(lane)));
        const second = abs(i32(load<i16>(lane, 16)));
        sum += (first + second + 1) & ~1;
        peak = max(peak, max(first, second));
      }
    }
    const limit = min(32767, i32(this.limitFor(f32(sum))));
    if (peak <= limit) return;
    for (let at = start; at < end; at += 2) store<i16>(at, max(-limit, min(limit, i32(load<i16>(at)))));
  }

  private limitFloats(start: usize): void {
    const end = start + (usize(this.frame) << 2);
    if (ASC_FEATURE_SIMD) {
      // Nearly every frame needs nothing but this one look. The bits of a float's size are in the order of the sizes,
      // with NaN last, and taking 1 from them puts zero last too.
      const mask = i32x4.splat(0x7fffffff);
      const last = i32x4.splat(-1);
      let sums = f32x4.splat(0);
      let peaks = i32x4.splat(0);
      let least = last;
      for (let at = start; at < end; at += 64) {
        const a = v128.and(v128.load(at), mask);
        const b = v128.and(v128.load(at, 16), mask);
        const c = v128.and(v128.load(at, 32), mask);
        const d = v128.and(v128.load(at, 48), mask);
        sums = f32x4.add(sums, f32x4.add(f32x4.add(a, b), f32x4.add(c, d)));
        peaks = i32x4.max_s(peaks, i32x4.max_s(i32x4.max_s(a, b), i32x4.max_s(c, d)));
        least = i32x4.min_u(least, i32x4.min_u(i32x4.add(a, last), i32x4.add(b, last)));
        least = i32x4.min_u(least, i32x4.min_u(i32x4.add(c, last), i32x4.add(d, last)));
      }
      const huge = i32x4.gt_s(peaks, f32x4.splat(MAX_FLOAT));
      const isAbsurd = v128.any_true(v128.or(huge, i32x4.lt_u(least, f32x4.splat(MIN_FLOAT))));
      const limit = f32x4.splat(this.limitFor(isAbsurd ? silenceAbsurd(start, end) : Lanes.total(sums)));
      if (!v128.any_true(i32x4.gt_s(peaks, limit))) return;
      for (let at = start; at < end; at += 16) {
        v128.store(at, f32x4.pmax(f32x4.pmin(v128.load(at), limit), f32x4.neg(limit)));
      }
      return;
    }
    const limit = this.limitFor(silenceAbsurd(start, end));
    for (let at = start; at < end; at += 4)
      if (abs(load<f32>(at)) > limit) store<f32>(at, copysign(limit, load<f32>(at)));
  }

  private convert(toFloat: bool): void {
    if (!toFloat) silenceAbsurd(this.addressOf(this.history), this.addressOf(this.history + this.waiting));
    for (let i = 0; i < this.history + this.waiting; i++) {
      if (toFloat) this.reals[i] = f32(this.ints[i]) / 32768;
      else this.ints[i] = i16(max<f32>(-32768, min<f32>(32767, nearest(this.reals[i] * 32768))));
    }
    this.level = toFloat ? this.level / 32768 : this.level * 32768;
    this.isFloat = toFloat;
  }
}

/** One NaN would poison every later sum. Returns the sum of the magnitudes that are left. */
function silenceAbsurd(start: usize, end: usize): f32 {
  let sum: f32 = 0;
  for (let at = start; at < end; at += 4) {
    const size = abs(load<f32>(at));
    if (size <= MAX_FLOAT && size > MIN_FLOAT) sum += size;
    else store<f32>(at, 0);
  }
  return sum;
}
