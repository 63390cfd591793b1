// Audio at any rate to complex baseband, in one step: a polyphase band-pass filter centred between the two tones,
// evaluated only at the instants that are kept. It is the only stage that touches every input sample.
//
// 16-bit input stays in integers, where one SIMD instruction does eight multiplications. Floats have a path of
// their own, so that they need no particular level.

import { addressOf, dot, Floats, floats } from '../dsp/floats';
import { kaiser, lowPass } from '../dsp/kaiser';
import { BASEBAND_HZ, Baseband, MARK_HZ, SPACE_HZ } from './baseband';

/** The most samples that one call takes. */
export const BLOCK = 16384;

/** With this length and window: flat to 600 Hz from the centre, and 45 dB down from 1500 Hz. */
const FILTER_SECONDS: f64 = 0.0029;
const KAISER_BETA: f64 = 4;
/** Output instants are rounded to a microsecond, which leaves spurs 48 dB down. */
const PHASES_PER_SECOND: f64 = 1e6;
/** Keeps powers and their sums finite in f32. */
const MAX_FLOAT: f32 = 1e7;
const ONE: f64 = 4294967296;

export class Decimator {
  /** A multiple of 8. */
  readonly taps: i32;
  private readonly phases: i32;
  /** For each phase, the real taps and then the imaginary ones. */
  private readonly intTaps: StaticArray<i16>;
  private readonly floatTaps: Floats;
  /** Turns an integer sum into the units of float input. */
  private intScale: f32 = 0;
  /** Each holds the last `taps` samples and then the new block. */
  private readonly ints: StaticArray<i16>;
  private readonly reals: Floats;
  private lastWasFloat: bool = false;
  /** Input samples between outputs, in 32.32 fixed point. */
  private readonly step: i64;
  /** Where the next output's window starts in the buffer, in 32.32 fixed point. */
  private next: i64;

  constructor(sampleRateHz: f64) {
    const taps = 8 * i32(ceil((FILTER_SECONDS * sampleRateHz) / 8));
    const phases = i32(ceil(PHASES_PER_SECOND / sampleRateHz));
    this.taps = taps;
    this.phases = phases;
    this.intTaps = new StaticArray<i16>(2 * phases * taps);
    this.floatTaps = floats(2 * phases * taps);
    this.ints = new StaticArray<i16>(taps + BLOCK);
    this.reals = floats(taps + BLOCK);
    this.step = i64(nearest((sampleRateHz / BASEBAND_HZ) * ONE));
    // Centres the first window on the first sample, so that the filter adds no delay to reported times.
    this.next = i64(taps / 2 + 1) << 32;
    this.design(sampleRateHz);
    this.quantise();
  }

  /** Where the host writes the next block. */
  inputAddress(isFloat: bool): usize {
    return isFloat ? addressOf(this.reals, this.taps) : changetype<usize>(this.ints) + (usize(this.taps) << 1);
  }

  /** Appends to `out` all that the `count` samples at `inputAddress` complete. */
  run(count: i32, isFloat: bool, out: Baseband): void {
    if (isFloat !== this.lastWasFloat) this.convertHistory(isFloat);
    const end = i64(count + 1) << 32;
    const outputs = this.next >= end ? 0 : i32((end - this.next + this.step - 1) / this.step);
    out.makeRoom(outputs);
    const re = addressOf(out.re, out.filled);
    const im = addressOf(out.im, out.filled);
    const whole = addressOf(out.whole, out.filled);
    if (isFloat) {
      this.tame(count);
      this.filterFloats(outputs, re, im, whole);
    } else {
      this.filterInts(outputs, re, im, whole);
    }
    out.filled += outputs;
    this.next += i64(outputs) * this.step - (i64(count) << 32);
    const width: usize = isFloat ? 4 : 2;
    const start = this.inputAddress(isFloat) - usize(this.taps) * width;
    memory.copy(start, start + usize(count) * width, usize(this.taps) * width);
  }

  private filterInts(outputs: i32, re: usize, im: usize, whole: usize): void {
    const bytes = usize(this.taps) << 1;
    const phases = u64(this.phases);
    const samples = changetype<usize>(this.ints);
    const table = changetype<usize>(this.intTaps);
    const scale = this.intScale;
    const step = this.step;
    let next = this.next;
    for (let out: usize = 0; out < usize(outputs) << 2; out += 4) {
      let x = samples + (usize(next >> 32) << 1);
      let h = table + usize((u64(u32(next)) * phases) >> 32) * 2 * bytes;
      const last = x + bytes;
      store<f32>(whole + out, f32(load<i16>(x + (bytes >> 1))) / 32768);
      next += step;
      if (ASC_FEATURE_SIMD) {
        let sumRe = i32x4.splat(0);
        let sumIm = i32x4.splat(0);
        for (; x < last; x += 16, h += 16) {
          const eight = v128.load(x);
          sumRe = i32x4.add(sumRe, i32x4.dot_i16x8_s(eight, v128.load(h)));
          sumIm = i32x4.add(sumIm, i32x4.dot_i16x8_s(eight, v128.load(h + bytes)));
        }
        const pairs = i32x4.add(i32x4.shuffle(sumRe, sumIm, 0, 4, 1, 5), i32x4.shuffle(sumRe, sumIm, 2, 6, 3, 7));
        const sums = i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 2, 3, 0, 1));
        const scaled = f32x4.mul(f32x4.convert_i32x4_s(sums), f32x4.splat(scale));
        v128.store32_lane(re + out, scaled, 0);
        v128.store32_lane(im + out, scaled, 1);
      } else {
        let sumRe = 0;
        let sumIm = 0;
        for (; x < last; x += 4, h += 4) {
          const first = i32(load<i16>(x));
          const second = i32(load<i16>(x, 2));
          sumRe += first * i32(load<i16>(h)) + second * i32(load<i16>(h, 2));
          sumIm += first * i32(load<i16>(h + bytes)) + second * i32(load<i16>(h + bytes, 2));
        }
        store<f32>(re + out, f32(sumRe) * scale);
        store<f32>(im + out, f32(sumIm) * scale);
      }
    }
  }

  private filterFloats(outputs: i32, re: usize, im: usize, whole: usize): void {
    const taps = this.taps;
    let next = this.next;
    for (let out: usize = 0; out < usize(outputs) << 2; out += 4) {
      const x = addressOf(this.reals, i32(next >> 32));
      const row = 2 * taps * i32((u64(u32(next)) * u64(this.phases)) >> 32);
      store<f32>(re + out, dot(x, addressOf(this.floatTaps, row), taps));
      store<f32>(im + out, dot(x, addressOf(this.floatTaps, row + taps), taps));
      store<f32>(whole + out, load<f32>(x + (usize(taps) << 1)));
      next += this.step;
    }
  }

  /** Silences NaN, infinite and absurd samples, which would poison every later sum, and tiny ones, which are slow. */
  private tame(count: i32): void {
    let at = this.inputAddress(true);
    const end = at + (usize(count) << 2);
    if (ASC_FEATURE_SIMD) {
      for (; at + 16 <= end; at += 16) {
        const size = f32x4.abs(v128.load(at));
        const sane = v128.and(f32x4.le(size, f32x4.splat(MAX_FLOAT)), f32x4.gt(size, f32x4.splat(1e-12)));
        v128.store(at, v128.and(v128.load(at), sane));
      }
    }
    for (; at < end; at += 4) {
      const size = abs(load<f32>(at));
      if (!(size <= MAX_FLOAT && size > 1e-12)) store<f32>(at, 0);
    }
  }

  private convertHistory(toFloat: bool): void {
    for (let i = 0; i < this.taps; i++) {
      if (toFloat) this.reals[i] = f32(this.ints[i]) / 32768;
      else this.ints[i] = i16(max<f32>(-32768, min<f32>(32767, nearest(this.reals[i] * 32768))));
    }
    this.lastWasFloat = toFloat;
  }

  /** A low-pass filter of half the baseband rate, moved up to the middle of the two tones. */
  private design(sampleRateHz: f64): void {
    const taps = this.taps;
    const table = this.floatTaps;
    const centre = (Math.PI * (MARK_HZ + SPACE_HZ)) / sampleRateHz;
    const window = floats(taps);
    for (let phase = 0; phase < this.phases; phase++) {
      const row = 2 * phase * taps;
      let dcRe: f32 = 0;
      let dcIm: f32 = 0;
      let area: f32 = 0;
      for (let i = 0; i < taps; i++) {
        const age = f64(taps / 2 - 1 - i) + (f64(phase) + 0.5) / f64(this.phases);
        window[i] = f32(kaiser(age / f64(taps / 2), KAISER_BETA));
        const gain = 2 * f64(window[i]) * lowPass(age, BASEBAND_HZ / 2 / sampleRateHz);
        table[row + i] = f32(gain * Math.cos(centre * age));
        table[row + taps + i] = f32(gain * Math.sin(centre * age));
        dcRe += table[row + i];
        dcIm += table[row + taps + i];
        area += window[i];
      }
      // DC would alias onto the mark tone, so it gets an exact null.
      for (let i = 0; i < taps; i++) {
        table[row + i] -= (dcRe * window[i]) / area;
        table[row + taps + i] -= (dcIm * window[i]) / area;
      }
    }
  }

  /** Rounds the taps as finely as a full-scale input allows without overflowing 32 bits. */
  private quantise(): void {
    const taps = this.taps;
    const table = this.floatTaps;
    let largest: f32 = 0;
    for (let row = 0; row < table.length; row += taps) {
      let total: f32 = 0;
      for (let i = row; i < row + taps; i++) total += abs(table[i]);
      largest = max(largest, total);
    }
    const scale: f32 = 60000 / largest;
    for (let row = 0; row < table.length; row += taps) {
      // Carrying each rounding error forward keeps the null at DC.
      let carried: f32 = 0;
      for (let i = row; i < row + taps; i++) {
        const exact = table[i] * scale + carried;
        this.intTaps[i] = i16(nearest(exact));
        carried = exact - nearest(exact);
      }
    }
    this.intScale = 1 / (scale * 32768);
  }
}
