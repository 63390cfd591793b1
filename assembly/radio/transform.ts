// A complex FFT for the channelizer: radix 4, decimating in frequency, in place.
//
// A channel needs few of the bins, so the last stage and the reordering are left to `read`, which does them for the
// bins that are asked for.

import { addressOf, Floats, floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked for inlining
class Twiddle {
  /** Stores (re + j im) times the twiddle at `w`, whose imaginary part lies `wIm` bytes on. */
  @inline static store<T>(at: usize, atIm: usize, re: T, im: T, w: usize, wIm: usize): void {
    const cos = load<T>(w);
    const sin = load<T>(w + wIm);
    store<T>(at, Lanes.minus(Lanes.times(re, cos), Lanes.times(im, sin)));
    store<T>(at + atIm, Lanes.plus(Lanes.times(re, sin), Lanes.times(im, cos)));
  }
}

/** All lengths are in bytes. The imaginary parts lie `im` after the real ones. */
function radix2<T>(start: usize, half: usize, im: usize, twiddles: usize): void {
  for (let i: usize = 0; i < half; i += sizeof<T>()) {
    const a = start + i;
    const aRe = load<T>(a);
    const aIm = load<T>(a + im);
    const bRe = load<T>(a + half);
    const bIm = load<T>(a + half + im);
    store<T>(a, Lanes.plus(aRe, bRe));
    store<T>(a + im, Lanes.plus(aIm, bIm));
    Twiddle.store<T>(a + half, im, Lanes.minus(aRe, bRe), Lanes.minus(aIm, bIm), twiddles + i, half);
  }
}

/** Two radix-2 stages in one pass, which leaves the same bit-reversed order as they would. */
function radix4<T>(start: usize, bytes: usize, quarter: usize, im: usize, twiddles: usize): void {
  for (let group = start; group < start + bytes; group += 4 * quarter) {
    for (let i: usize = 0; i < quarter; i += sizeof<T>()) {
      const a = group + i;
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const evenRe = Lanes.plus(load<T>(a), load<T>(c));
      const evenIm = Lanes.plus(load<T>(a + im), load<T>(c + im));
      const oddRe = Lanes.plus(load<T>(b), load<T>(d));
      const oddIm = Lanes.plus(load<T>(b + im), load<T>(d + im));
      const acRe = Lanes.minus(load<T>(a), load<T>(c));
      const acIm = Lanes.minus(load<T>(a + im), load<T>(c + im));
      const bdRe = Lanes.minus(load<T>(b), load<T>(d));
      const bdIm = Lanes.minus(load<T>(b + im), load<T>(d + im));
      const w = twiddles + i;
      store<T>(a, Lanes.plus(evenRe, oddRe));
      store<T>(a + im, Lanes.plus(evenIm, oddIm));
      Twiddle.store<T>(b, im, Lanes.minus(evenRe, oddRe), Lanes.minus(evenIm, oddIm), w + 2 * quarter, quarter);
      Twiddle.store<T>(c, im, Lanes.plus(acRe, bdIm), Lanes.minus(acIm, bdRe), w, quarter);
      Twiddle.store<T>(d, im, Lanes.minus(acRe, bdIm), Lanes.plus(acIm, bdRe), w + 4 * quarter, quarter);
    }
  }
}

/** For each of two groups: its first two inputs, plus `sign` times its last two. */
function foldPairs(a: v128, b: v128, sign: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 1, 4, 5), f32x4.mul(sign, f32x4.shuffle(a, b, 2, 3, 6, 7)));
}

/** Keeps the real and imaginary parts out of each other's cache sets. */
const STAGGER = 80;
/** A block this small goes through all its remaining stages while it is in the first-level cache. */
const CACHED_BYTES: usize = 4096;

export class Transform {
  /** A power of two, from 16. */
  readonly size: i32;
  /** The input: `size` real parts from index 0, and as many imaginary parts from `imaginary`. */
  readonly data: Floats;
  readonly imaginary: i32;
  /** Stage after stage, and within one, the cosines and then the sines of each multiple of its angle. */
  private readonly twiddles: Floats;
  /** Where the four inputs of the last stage stand, for each of the first quarter of the bins. */
  private readonly groups: StaticArray<i32>;

  constructor(size: i32) {
    this.size = size;
    this.imaginary = size + STAGGER;
    this.data = floats(2 * size + STAGGER);
    this.twiddles = floats(2 * size);
    this.groups = new StaticArray<i32>(size >> 2);
    for (let span = 1; span < size >> 2; span <<= 1) {
      for (let i = 0; i < span; i++) this.groups[span + i] = this.groups[i] + size / (2 * span);
    }
    let at = 0;
    let span = size;
    if (ctz(size) & 1) {
      at = this.tabulate(at, span >> 1, 1, span);
      span >>= 1;
    }
    for (; span > 4; span >>= 2) {
      for (let multiple = 1; multiple < 4; multiple++) at = this.tabulate(at, span >> 2, multiple, span);
    }
  }

  run(): void {
    if (ASC_FEATURE_SIMD) this.stages<v128>();
    else this.stages<f32>();
  }

  /** Writes `count` bins from `first`, which may be negative, to the start of `re` and `im`. */
  read(first: i32, count: i32, re: Floats, im: Floats): void {
    const groups = this.groups;
    const mask = (this.size >> 2) - 1;
    const shift = ctz(this.size) - 2;
    const data = this.data;
    const toIm = usize(this.imaginary) << 2;
    for (let i = 0; i < count; i++) {
      const x = addressOf(data, groups[(first + i) & mask]);
      const y = x + toIm;
      const quadrant = (first + i) >> shift;
      const sign: f32 = quadrant & 2 ? -1 : 1;
      if (ASC_FEATURE_SIMD) {
        if (i + 4 <= count && (first + i + 3) >> shift === quadrant) {
          this.readFour((first + i) & mask, quadrant, addressOf(re, i), addressOf(im, i));
          i += 3;
          continue;
        }
      }
      if (quadrant & 1) {
        re[i] = load<f32>(x) - load<f32>(x, 8) + sign * (load<f32>(y, 4) - load<f32>(y, 12));
        im[i] = load<f32>(y) - load<f32>(y, 8) - sign * (load<f32>(x, 4) - load<f32>(x, 12));
      } else {
        re[i] = load<f32>(x) + load<f32>(x, 8) + sign * (load<f32>(x, 4) + load<f32>(x, 12));
        im[i] = load<f32>(y) + load<f32>(y, 8) + sign * (load<f32>(y, 4) + load<f32>(y, 12));
      }
    }
  }

  /** After `run`: makes the bins what they would be had this been taken from every input sample. */
  subtractConstant(re: f32, im: f32): void {
    for (let i = 0; i < 4; i++) {
      this.data[i] -= re * f32(this.size >> 2);
      this.data[this.imaginary + i] -= im * f32(this.size >> 2);
    }
  }

  /** As `read`, for four bins in one quadrant. */
  @inline private readFour(group: i32, quadrant: i32, re: usize, im: usize): void {
    const a = addressOf(this.data, this.groups[group]);
    const b = addressOf(this.data, this.groups[group + 1]);
    const c = addressOf(this.data, this.groups[group + 2]);
    const d = addressOf(this.data, this.groups[group + 3]);
    const toIm = usize(this.imaginary) << 2;
    const fold = f32x4.splat(quadrant & 1 ? -1 : 1);
    const sign = f32x4.splat(quadrant & 2 ? -1 : 1);
    const abRe = foldPairs(v128.load(a), v128.load(b), fold);
    const cdRe = foldPairs(v128.load(c), v128.load(d), fold);
    const abIm = foldPairs(v128.load(a + toIm), v128.load(b + toIm), fold);
    const cdIm = foldPairs(v128.load(c + toIm), v128.load(d + toIm), fold);
    const oddRe = f32x4.mul(sign, f32x4.shuffle(abRe, cdRe, 1, 3, 5, 7));
    const oddIm = f32x4.mul(sign, f32x4.shuffle(abIm, cdIm, 1, 3, 5, 7));
    v128.store(re, f32x4.add(f32x4.shuffle(abRe, cdRe, 0, 2, 4, 6), quadrant & 1 ? oddIm : oddRe));
    v128.store(im, f32x4.add(f32x4.shuffle(abIm, cdIm, 0, 2, 4, 6), quadrant & 1 ? f32x4.neg(oddRe) : oddIm));
  }

  private stages<T>(): void {
    const start = addressOf(this.data, 0);
    const bytes = usize(this.size) << 2;
    const im = usize(this.imaginary) << 2;
    let twiddles = addressOf(this.twiddles, 0);
    let span = bytes;
    if (ctz(this.size) & 1) {
      radix2<T>(start, span >> 1, im, twiddles);
      twiddles += span;
      span >>= 1;
    }
    for (; span > CACHED_BYTES; span >>= 2) {
      radix4<T>(start, bytes, span >> 2, im, twiddles);
      twiddles += 6 * (span >> 2);
    }
    for (let block = start; block < start + bytes; block += span) {
      let table = twiddles;
      for (let quarter = span >> 2; quarter >= 16; quarter >>= 2) {
        radix4<T>(block, span, quarter, im, table);
        table += 6 * quarter;
      }
    }
  }

  private tabulate(at: i32, count: i32, multiple: i32, span: i32): i32 {
    for (let i = 0; i < count; i++) {
      const angle = (-2 * Math.PI * f64(multiple * i)) / f64(span);
      this.twiddles[at + i] = f32(Math.cos(angle));
      this.twiddles[at + count + i] = f32(Math.sin(angle));
    }
    return at + 2 * count;
  }
}
