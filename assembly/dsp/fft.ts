// A complex FFT in place, which leaves the bins in bit-reversed order and takes them back in that order.
//
// Convolution needs no other. Bin 0 is DC, and the four bins that alias onto one another at a quarter of the rate
// stand side by side.

import { addressOf, Floats, floats, zeros } from './floats';
import { Lanes } from './lanes';

/** One stage that decimates in frequency. `half` is the span in bytes. */
function split<T>(re: usize, im: usize, bytes: usize, half: usize, cos: usize, sin: usize): void {
  for (let group: usize = 0; group < bytes; group += 2 * half) {
    for (let i: usize = 0; i < half; i += sizeof<T>()) {
      const x = re + group + i;
      const y = im + group + i;
      const aRe = load<T>(x);
      const aIm = load<T>(y);
      const bRe = load<T>(x + half);
      const bIm = load<T>(y + half);
      const c = load<T>(cos + i);
      const s = load<T>(sin + i);
      const dRe = Lanes.minus(aRe, bRe);
      const dIm = Lanes.minus(aIm, bIm);
      store<T>(x, Lanes.plus(aRe, bRe));
      store<T>(y, Lanes.plus(aIm, bIm));
      store<T>(x + half, Lanes.differenceOfProducts(dRe, c, dIm, s));
      store<T>(y + half, Lanes.sumOfProducts(dRe, s, dIm, c));
    }
  }
}

/** Undoes `split`, but for a factor of 2. */
function join<T>(re: usize, im: usize, bytes: usize, half: usize, cos: usize, sin: usize): void {
  for (let group: usize = 0; group < bytes; group += 2 * half) {
    for (let i: usize = 0; i < half; i += sizeof<T>()) {
      const x = re + group + i;
      const y = im + group + i;
      const aRe = load<T>(x);
      const aIm = load<T>(y);
      const dRe = load<T>(x + half);
      const dIm = load<T>(y + half);
      const c = load<T>(cos + i);
      const s = load<T>(sin + i);
      const bRe = Lanes.sumOfProducts(dRe, c, dIm, s);
      const bIm = Lanes.differenceOfProducts(dIm, c, dRe, s);
      store<T>(x, Lanes.plus(aRe, bRe));
      store<T>(y, Lanes.plus(aIm, bIm));
      store<T>(x + half, Lanes.minus(aRe, bRe));
      store<T>(y + half, Lanes.minus(aIm, bIm));
    }
  }
}

/** The two shortest stages, which need no multiplication. */
function splitFours(re: usize, im: usize, bytes: usize): void {
  for (let x = re, y = im; x < re + bytes; x += 16, y += 16) {
    if (ASC_FEATURE_SIMD) {
      const a = foldHalves(v128.load(x));
      const b = foldHalves(v128.load(y));
      // The last lane is turned back by a quarter.
      v128.store(x, foldNeighbors(f32x4.shuffle(a, b, 0, 1, 2, 7)));
      v128.store(y, foldNeighbors(f32x4.shuffle(b, f32x4.neg(a), 0, 1, 2, 7)));
    } else {
      const evenRe = load<f32>(x) + load<f32>(x, 8);
      const evenIm = load<f32>(y) + load<f32>(y, 8);
      const oddRe = load<f32>(x, 4) + load<f32>(x, 12);
      const oddIm = load<f32>(y, 4) + load<f32>(y, 12);
      const aRe = load<f32>(x) - load<f32>(x, 8);
      const aIm = load<f32>(y) - load<f32>(y, 8);
      const bRe = load<f32>(x, 4) - load<f32>(x, 12);
      const bIm = load<f32>(y, 4) - load<f32>(y, 12);
      storeFour(x, evenRe + oddRe, evenRe - oddRe, aRe + bIm, aRe - bIm);
      storeFour(y, evenIm + oddIm, evenIm - oddIm, aIm - bRe, aIm + bRe);
    }
  }
}

function joinFours(re: usize, im: usize, bytes: usize): void {
  for (let x = re, y = im; x < re + bytes; x += 16, y += 16) {
    if (ASC_FEATURE_SIMD) {
      const a = foldNeighbors(v128.load(x));
      const b = foldNeighbors(v128.load(y));
      v128.store(x, foldHalves(f32x4.shuffle(a, f32x4.neg(b), 0, 1, 2, 7)));
      v128.store(y, foldHalves(f32x4.shuffle(b, a, 0, 1, 2, 7)));
    } else {
      const evenRe = load<f32>(x) + load<f32>(x, 4);
      const evenIm = load<f32>(y) + load<f32>(y, 4);
      const oddRe = load<f32>(x) - load<f32>(x, 4);
      const oddIm = load<f32>(y) - load<f32>(y, 4);
      const aRe = load<f32>(x, 8) + load<f32>(x, 12);
      const aIm = load<f32>(y, 8) + load<f32>(y, 12);
      const bRe = load<f32>(x, 8) - load<f32>(x, 12);
      const bIm = load<f32>(y, 8) - load<f32>(y, 12);
      storeFour(x, evenRe + aRe, oddRe - bIm, evenRe - aRe, oddRe + bIm);
      storeFour(y, evenIm + aIm, oddIm + bRe, evenIm - aIm, oddIm - bRe);
    }
  }
}

/** (a, b, c, d) to (a + c, b + d, a - c, b - d). */
function foldHalves(lanes: v128): v128 {
  return f32x4.add(f32x4.shuffle(lanes, lanes, 2, 3, 0, 1), f32x4.mul(lanes, f32x4(1, 1, -1, -1)));
}

/** (a, b, c, d) to (a + b, a - b, c + d, c - d). */
function foldNeighbors(lanes: v128): v128 {
  return f32x4.add(f32x4.shuffle(lanes, lanes, 1, 0, 3, 2), f32x4.mul(lanes, f32x4(1, -1, 1, -1)));
}

function storeFour(at: usize, a: f32, b: f32, c: f32, d: f32): void {
  store<f32>(at, a);
  store<f32>(at, b, 4);
  store<f32>(at, c, 8);
  store<f32>(at, d, 12);
}

/** Sizes are powers of two, from 4 to the constructor's. */
export class Fft {
  /** The twiddles of the stage with span n stand at n to 2n - 1, so that each stage reads them in order. */
  private readonly cos: Floats;
  private readonly sin: Floats;
  private readonly reversed: StaticArray<u16>;
  /** The tables are filled as far as they have been needed, which most runs never take past a small size. */
  private filled: i32 = 1;

  constructor(maxSize: i32) {
    this.cos = floats(maxSize);
    this.sin = floats(maxSize);
    this.reversed = zeros<u16>(maxSize);
  }

  forward(re: Floats, im: Floats, size: i32): void {
    this.prepare(size);
    const x = addressOf(re, 0);
    const y = addressOf(im, 0);
    const bytes = usize(size) << 2;
    for (let span = size >> 1; span > 2; span >>= 1) {
      const cos = addressOf(this.cos, span);
      const sin = addressOf(this.sin, span);
      if (ASC_FEATURE_SIMD) split<v128>(x, y, bytes, usize(span) << 2, cos, sin);
      else split<f32>(x, y, bytes, usize(span) << 2, cos, sin);
    }
    splitFours(x, y, bytes);
  }

  /** Gives `size` times the samples. */
  inverse(re: Floats, im: Floats, size: i32): void {
    this.prepare(size);
    const x = addressOf(re, 0);
    const y = addressOf(im, 0);
    const bytes = usize(size) << 2;
    joinFours(x, y, bytes);
    for (let span = 4; span < size; span <<= 1) {
      const cos = addressOf(this.cos, span);
      const sin = addressOf(this.sin, span);
      if (ASC_FEATURE_SIMD) join<v128>(x, y, bytes, usize(span) << 2, cos, sin);
      else join<f32>(x, y, bytes, usize(span) << 2, cos, sin);
    }
  }

  /** Where `forward` left a bin, which may be negative. */
  @inline placeOf(bin: i32, size: i32): i32 {
    return i32(this.reversed[bin & (size - 1)]) >> (16 - ctz(size));
  }

  private prepare(size: i32): void {
    for (; this.filled < size; this.filled <<= 1) {
      const span = this.filled;
      for (let i = 0; i < span; i++) {
        this.cos[span + i] = Mathf.cos((Mathf.PI * f32(i)) / f32(span));
        this.sin[span + i] = -Mathf.sin((Mathf.PI * f32(i)) / f32(span));
        this.reversed[span + i] = this.reversed[i] + u16(0x8000 / span);
      }
    }
  }
}
