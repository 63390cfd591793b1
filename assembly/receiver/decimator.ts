// Audio at any rate to complex baseband, in one step: a polyphase band-pass filter centered between the two tones,
// evaluated only at the instants that are kept.
//
// 16-bit input stays in integers, where one SIMD instruction does eight multiplications. Floats have a path of
// their own, so that they need no particular level.

import { addressOf, Floats, floats, zeros } from '../dsp/floats';
import { kaiser } from '../dsp/kaiser';
import { Lanes } from '../dsp/lanes';
import { Turns } from '../dsp/turns';
import { BASEBAND_HZ, Baseband, MARK_HZ, SPACE_HZ } from './baseband';
import { Intake } from './intake';
import { CALL, LOOK } from './scratch';
import { IS_SMALL } from './size';

/** With this length and window: flat to 600 Hz from the center, and 45 dB down from 1500 Hz. */
const FILTER_SECONDS: f64 = 0.0029;
const KAISER_BETA: f64 = 4;
/** Output instants are rounded to a microsecond, which leaves spurs 48 dB down. */
const PHASES_PER_SECOND: f64 = 1e6;
const ONE: f64 = 4294967296;
const INT_SCALE: f32 = 1 / 32768 / 32768;

/**
 * The taps of a phase stand in the order of use: 8 real, 8 imaginary, and so on. This is where tap `i` has its real
 * part.
 */
function placeOf(i: i32): i32 {
  return 2 * (i & ~7) + (i & 7);
}

/** The products of 16 integer samples with their taps, and of 8 floats. */
function times16(a: v128, b: v128, tapsA: v128, tapsB: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(a, tapsA), i32x4.dot_i16x8_s(b, tapsB));
}

function times8(a: v128, b: v128, tapsA: v128, tapsB: v128): v128 {
  return f32x4.add(f32x4.mul(a, tapsA), f32x4.mul(b, tapsB));
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked for inlining
class Window {
  /** The output at `position`, as two pairs of a real and an imaginary part to be added. Copies its middle sample. */
  @inline static ofInts(samples: usize, table: usize, phases: u64, bytes: usize, position: i64, whole: usize): v128 {
    let x = samples + (usize(position >> 32) << 1);
    let h = table + usize((u64(u32(position)) * phases) >> 32) * 2 * bytes;
    store<i32>(whole, load<i16>(x + (bytes >> 1)));
    let re = i32x4.splat(0);
    let im = re;
    const last = x + bytes;
    for (; x + 64 <= last; x += 64, h += 128) {
      const a = v128.load(x);
      const b = v128.load(x, 16);
      const c = v128.load(x, 32);
      const d = v128.load(x, 48);
      re = i32x4.add(
        re,
        i32x4.add(times16(a, b, v128.load(h), v128.load(h, 32)), times16(c, d, v128.load(h, 64), v128.load(h, 96))),
      );
      im = i32x4.add(
        im,
        i32x4.add(
          times16(a, b, v128.load(h, 16), v128.load(h, 48)),
          times16(c, d, v128.load(h, 80), v128.load(h, 112)),
        ),
      );
    }
    for (; x < last; x += 16, h += 32) {
      re = i32x4.add(re, i32x4.dot_i16x8_s(v128.load(x), v128.load(h)));
      im = i32x4.add(im, i32x4.dot_i16x8_s(v128.load(x), v128.load(h, 16)));
    }
    return i32x4.add(i32x4.shuffle(re, im, 0, 4, 1, 5), i32x4.shuffle(re, im, 2, 6, 3, 7));
  }
}

export class Decimator {
  readonly intake: Intake;
  /** A multiple of 8. */
  private readonly taps: i32;
  private readonly phases: i32;
  /** A row for each phase. The small receiver keeps them only until they are quantized. */
  private readonly floatTaps: Floats;
  /** The same in 1.15 fixed point. */
  private readonly intTaps: StaticArray<i16>;
  /** Input samples between outputs, in 32.32 fixed point. */
  private readonly step: i64;
  /** Where the next output's window starts in the buffer, in 32.32 fixed point. */
  private next: i64;

  constructor(sampleRateHz: f64) {
    const taps = 8 * i32(ceil((FILTER_SECONDS * sampleRateHz) / 8));
    const phases = i32(ceil(PHASES_PER_SECOND / sampleRateHz));
    this.taps = taps;
    this.phases = phases;
    this.intTaps = zeros<i16>(2 * phases * taps);
    this.floatTaps = IS_SMALL ? LOOK.rewind().take(2 * phases * taps) : floats(2 * phases * taps);
    this.intake = new Intake(taps);
    this.step = i64(nearest((sampleRateHz / BASEBAND_HZ) * ONE));
    // Centers the first window on the first sample, so that the filter adds no delay to reported times.
    this.next = i64(taps / 2 + 1) << 32;
    if (ASC_FEATURE_SIMD) this.design<v128>(sampleRateHz);
    else this.design<f32>(sampleRateHz);
    this.quantize();
  }

  /** Appends to `out` all that is completed by the `written` samples that the host gave the intake. */
  run(written: i32, out: Baseband): void {
    const count = this.intake.accept(written);
    const end = i64(count + 1) << 32;
    const outputs = this.next >= end ? 0 : i32((end - this.next + this.step - 1) / this.step);
    out.makeRoom(outputs + 3);
    const re = addressOf(out.re, out.filled);
    const im = addressOf(out.im, out.filled);
    const whole = addressOf(out.whole, out.filled);
    if (IS_SMALL && this.intake.isFloat) this.filterFloatsByInts(outputs, re, im, whole);
    else if (!IS_SMALL && this.intake.isFloat) this.filterFloats(outputs, re, im, whole);
    else if (ASC_FEATURE_SIMD) this.filterIntsByFour(outputs, re, im, whole);
    else this.filterInts(outputs, re, im, whole);
    out.filled += outputs;
    this.next += i64(outputs) * this.step - (i64(count) << 32);
    this.intake.release(count);
  }

  private filterInts(outputs: i32, re: usize, im: usize, whole: usize): void {
    const bytes = usize(this.taps) << 1;
    const phases = u64(this.phases);
    const samples = this.intake.addressOf(0);
    const table = changetype<usize>(this.intTaps);
    const step = this.step;
    let next = this.next;
    for (let out: usize = 0; out < usize(outputs) << 2; out += 4) {
      let x = samples + (usize(next >> 32) << 1);
      let h = table + usize((u64(u32(next)) * phases) >> 32) * 2 * bytes;
      const last = x + bytes;
      store<f32>(whole + out, f32(load<i16>(x + (bytes >> 1))) / 32768);
      next += step;
      let sumRe = 0;
      let sumIm = 0;
      for (; x < last; x += 16, h += 32) {
        for (let i: usize = 0; i < 16; i += 4) {
          const first = i32(load<i16>(x + i));
          const second = i32(load<i16>(x + i, 2));
          sumRe += first * i32(load<i16>(h + i)) + second * i32(load<i16>(h + i, 2));
          sumIm += first * i32(load<i16>(h + i, 16)) + second * i32(load<i16>(h + i, 18));
        }
      }
      store<f32>(re + out, f32(sumRe) * INT_SCALE);
      store<f32>(im + out, f32(sumIm) * INT_SCALE);
    }
  }

  /** Four outputs at a time, so up to three more than were asked for. Those are overwritten later. */
  private filterIntsByFour(outputs: i32, re: usize, im: usize, whole: usize): void {
    const bytes = usize(this.taps) << 1;
    const phases = u64(this.phases);
    const samples = this.intake.addressOf(0);
    const table = changetype<usize>(this.intTaps);
    const step = this.step;
    const scale = f32x4.splat(INT_SCALE);
    let next = this.next;
    for (let out: usize = 0; out < usize(outputs) << 2; out += 16) {
      const a = Window.ofInts(samples, table, phases, bytes, next, whole + out);
      const b = Window.ofInts(samples, table, phases, bytes, next + step, whole + out + 4);
      const early = i32x4.add(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
      const c = Window.ofInts(samples, table, phases, bytes, next + 2 * step, whole + out + 8);
      const d = Window.ofInts(samples, table, phases, bytes, next + 3 * step, whole + out + 12);
      const late = i32x4.add(i32x4.shuffle(c, d, 0, 4, 1, 5), i32x4.shuffle(c, d, 2, 6, 3, 7));
      next += 4 * step;
      v128.store(re + out, f32x4.mul(f32x4.convert_i32x4_s(i64x2.shuffle(early, late, 0, 2)), scale));
      v128.store(im + out, f32x4.mul(f32x4.convert_i32x4_s(i64x2.shuffle(early, late, 1, 3)), scale));
    }
    for (let out: usize = 0; out < usize(outputs) << 2; out += 16) {
      v128.store(whole + out, f32x4.mul(f32x4.convert_i32x4_s(v128.load(whole + out)), f32x4.splat(1 / 32768)));
    }
  }

  /** Floats with the integer taps, which is slow and saves a table. */
  private filterFloatsByInts(outputs: i32, re: usize, im: usize, whole: usize): void {
    for (let out: usize = 0, next = this.next; out < usize(outputs) << 2; out += 4, next += this.step) {
      const x = changetype<Floats>(this.intake.addressOf(i32(next >> 32)));
      const row = i32((u64(u32(next)) * u64(this.phases)) >> 32) * 2 * this.taps;
      let sumRe: f32 = 0;
      let sumIm: f32 = 0;
      for (let i = 0; i < this.taps; i++) {
        sumRe += x[i] * f32(this.intTaps[row + placeOf(i)]);
        sumIm += x[i] * f32(this.intTaps[row + placeOf(i) + 8]);
      }
      store<f32>(whole + out, x[this.taps >> 1]);
      store<f32>(re + out, sumRe / 32768);
      store<f32>(im + out, sumIm / 32768);
    }
  }

  private filterFloats(outputs: i32, re: usize, im: usize, whole: usize): void {
    const bytes = usize(this.taps) << 2;
    const phases = u64(this.phases);
    const samples = this.intake.addressOf(0);
    const table = addressOf(this.floatTaps, 0);
    const step = this.step;
    let next = this.next;
    for (let out: usize = 0; out < usize(outputs) << 2; out += 4) {
      let x = samples + (usize(next >> 32) << 2);
      let h = table + usize((u64(u32(next)) * phases) >> 32) * 2 * bytes;
      const last = x + bytes;
      store<f32>(whole + out, load<f32>(x + (bytes >> 1)));
      next += step;
      if (ASC_FEATURE_SIMD) {
        let sumRe = f32x4.splat(0);
        let sumIm = f32x4.splat(0);
        for (; x + 128 <= last; x += 128, h += 256) {
          const a = v128.load(x);
          const b = v128.load(x, 16);
          const c = v128.load(x, 32);
          const d = v128.load(x, 48);
          const earlyRe = f32x4.add(
            times8(a, b, v128.load(h), v128.load(h, 16)),
            times8(c, d, v128.load(h, 64), v128.load(h, 80)),
          );
          const earlyIm = f32x4.add(
            times8(a, b, v128.load(h, 32), v128.load(h, 48)),
            times8(c, d, v128.load(h, 96), v128.load(h, 112)),
          );
          const e = v128.load(x, 64);
          const f = v128.load(x, 80);
          const g = v128.load(x, 96);
          const k = v128.load(x, 112);
          sumRe = f32x4.add(
            sumRe,
            f32x4.add(
              earlyRe,
              f32x4.add(
                times8(e, f, v128.load(h, 128), v128.load(h, 144)),
                times8(g, k, v128.load(h, 192), v128.load(h, 208)),
              ),
            ),
          );
          sumIm = f32x4.add(
            sumIm,
            f32x4.add(
              earlyIm,
              f32x4.add(
                times8(e, f, v128.load(h, 160), v128.load(h, 176)),
                times8(g, k, v128.load(h, 224), v128.load(h, 240)),
              ),
            ),
          );
        }
        for (; x < last; x += 32, h += 64) {
          sumRe = f32x4.add(sumRe, times8(v128.load(x), v128.load(x, 16), v128.load(h), v128.load(h, 16)));
          sumIm = f32x4.add(sumIm, times8(v128.load(x), v128.load(x, 16), v128.load(h, 32), v128.load(h, 48)));
        }
        const pairs = f32x4.add(f32x4.shuffle(sumRe, sumIm, 0, 4, 1, 5), f32x4.shuffle(sumRe, sumIm, 2, 6, 3, 7));
        const sums = f32x4.add(pairs, f32x4.shuffle(pairs, pairs, 2, 3, 0, 1));
        v128.store32_lane(re + out, sums, 0);
        v128.store32_lane(im + out, sums, 1);
      } else {
        let sumRe: f32 = 0;
        let sumIm: f32 = 0;
        for (; x < last; x += 32, h += 64) {
          for (let i: usize = 0; i < 32; i += 8) {
            const first = load<f32>(x + i);
            const second = load<f32>(x + i, 4);
            sumRe += first * load<f32>(h + i) + second * load<f32>(h + i, 4);
            sumIm += first * load<f32>(h + i, 32) + second * load<f32>(h + i, 36);
          }
        }
        store<f32>(re + out, sumRe);
        store<f32>(im + out, sumIm);
      }
    }
  }

  /** A low-pass filter of half the baseband rate, moved up to the middle of the two tones. */
  private design<T>(sampleRateHz: f64): void {
    const taps = this.taps;
    const table = this.floatTaps;
    const center = Lanes.splat<T>(f32((MARK_HZ + SPACE_HZ) / 2 / sampleRateHz));
    const cutoff = Lanes.splat<T>(f32(BASEBAND_HZ / 2 / sampleRateHz));
    // The window is smooth enough to be interpolated between whole taps, which saves most of the start-up.
    const coarse = CALL.rewind().take(taps + 1);
    const ages = CALL.take(taps);
    const window = CALL.take(taps);
    for (let i = 0; i <= taps; i++) coarse[i] = f32(kaiser(f64(2 * i - taps) / f64(taps), KAISER_BETA));
    for (let i = 0; i < taps; i++) ages[i] = f32(taps / 2 - 1 - i);
    for (let phase = 0; phase < this.phases; phase++) {
      const row = 2 * phase * taps;
      const late = Lanes.splat<T>((f32(phase) + 0.5) / f32(this.phases));
      let dcRe = Lanes.splat<T>(0);
      let dcIm = dcRe;
      let area = dcRe;
      for (let i = 0; i < taps; i += Lanes.count<T>()) {
        const age = Lanes.plus(Lanes.at<T>(ages, i), late);
        const younger = Lanes.at<T>(coarse, i + 1);
        const weight = Lanes.plus(younger, Lanes.times(late, Lanes.minus(Lanes.at<T>(coarse, i), younger)));
        const sinc = Lanes.over(Turns.sin(Lanes.times(cutoff, age)), Lanes.times(age, Lanes.splat<T>(Mathf.PI)));
        const re = Lanes.times(Lanes.times(weight, sinc), Turns.cos(Lanes.times(center, age)));
        const im = Lanes.times(Lanes.times(weight, sinc), Turns.sin(Lanes.times(center, age)));
        Lanes.put(window, i, weight);
        Lanes.put(table, row + placeOf(i), re);
        Lanes.put(table, row + placeOf(i) + 8, im);
        dcRe = Lanes.plus(dcRe, re);
        dcIm = Lanes.plus(dcIm, im);
        area = Lanes.plus(area, weight);
      }
      // DC would alias onto the mark tone, so it gets an exact null.
      dcRe = Lanes.splat<T>(Lanes.total(dcRe) / Lanes.total(area));
      dcIm = Lanes.splat<T>(Lanes.total(dcIm) / Lanes.total(area));
      for (let i = 0; i < taps; i += Lanes.count<T>()) {
        const at = row + placeOf(i);
        Lanes.put(table, at, Lanes.minus(Lanes.at<T>(table, at), Lanes.times(dcRe, Lanes.at<T>(window, i))));
        Lanes.put(table, at + 8, Lanes.minus(Lanes.at<T>(table, at + 8), Lanes.times(dcIm, Lanes.at<T>(window, i))));
      }
    }
  }

  /** No row's magnitudes add up to 2, so a full-scale input cannot overflow 32 bits. */
  private quantize(): void {
    const taps = this.taps;
    for (let part = 0; part < 2 * this.phases; part++) {
      // Carrying each rounding error forward keeps the null at DC.
      let carried: f32 = 0;
      for (let i = 0; i < taps; i++) {
        const at = (part & ~1) * taps + 8 * (part & 1) + placeOf(i);
        const exact = this.floatTaps[at] * 32768 + carried;
        this.intTaps[at] = i16(nearest(exact));
        carried = exact - nearest(exact);
      }
    }
  }
}
