// Arrays of complex numbers, for signals and their spectra. Counts are multiples of 4.

import { addressOf, dot, Floats } from '../../dsp/floats';
import { Lanes } from '../../dsp/lanes';
import { Arena, LOOK } from '../scratch';

/** The longest window and the response after it, rounded up to a power of two. */
export const MAX_SIZE = 16384;

export class Complex {
  readonly re: Floats;
  readonly im: Floats;

  constructor(length: i32, arena: Arena = LOOK) {
    this.re = arena.take(length);
    this.im = arena.take(length);
  }

  @inline power(i: i32): f32 {
    return this.re[i] * this.re[i] + this.im[i] * this.im[i];
  }

  energy(count: i32): f32 {
    const re = addressOf(this.re, 0);
    const im = addressOf(this.im, 0);
    return dot(re, re, count) + dot(im, im, count);
  }

  clear(from: i32, to: i32): void {
    memory.fill(addressOf(this.re, from), 0, usize(to - from) << 2);
    memory.fill(addressOf(this.im, from), 0, usize(to - from) << 2);
  }

  setDifference(a: Complex, b: Complex, count: i32): void {
    if (ASC_FEATURE_SIMD) this.subtract<v128>(a, b, count);
    else this.subtract<f32>(a, b, count);
  }

  setProduct(a: Complex, b: Complex, scale: f32, count: i32): void {
    if (ASC_FEATURE_SIMD) this.multiply<v128>(a, b, scale, count);
    else this.multiply<f32>(a, b, scale, count);
  }

  /** `scale` a / b, with `floor` added to the power of b. */
  setQuotient(a: Complex, b: Complex, floor: f32, scale: f32, count: i32): void {
    if (ASC_FEATURE_SIMD) this.divide<v128>(a, b, floor, scale, count);
    else this.divide<f32>(a, b, floor, scale, count);
  }

  private subtract<T>(a: Complex, b: Complex, count: i32): void {
    for (let i = 0; i < count; i += Lanes.count<T>()) {
      Lanes.put(this.re, i, Lanes.minus(Lanes.at<T>(a.re, i), Lanes.at<T>(b.re, i)));
      Lanes.put(this.im, i, Lanes.minus(Lanes.at<T>(a.im, i), Lanes.at<T>(b.im, i)));
    }
  }

  private multiply<T>(a: Complex, b: Complex, scale: f32, count: i32): void {
    for (let i = 0; i < count; i += Lanes.count<T>()) {
      const aRe = Lanes.times(Lanes.at<T>(a.re, i), Lanes.splat<T>(scale));
      const aIm = Lanes.times(Lanes.at<T>(a.im, i), Lanes.splat<T>(scale));
      const bRe = Lanes.at<T>(b.re, i);
      const bIm = Lanes.at<T>(b.im, i);
      Lanes.put(this.re, i, Lanes.differenceOfProducts(aRe, bRe, aIm, bIm));
      Lanes.put(this.im, i, Lanes.sumOfProducts(aRe, bIm, aIm, bRe));
    }
  }

  private divide<T>(a: Complex, b: Complex, floor: f32, scale: f32, count: i32): void {
    for (let i = 0; i < count; i += Lanes.count<T>()) {
      const aRe = Lanes.at<T>(a.re, i);
      const aIm = Lanes.at<T>(a.im, i);
      const bRe = Lanes.at<T>(b.re, i);
      const bIm = Lanes.at<T>(b.im, i);
      const gain = Lanes.over(Lanes.splat<T>(scale), Lanes.plus(Lanes.norm(bRe, bIm), Lanes.splat<T>(floor)));
      Lanes.put(this.re, i, Lanes.times(gain, Lanes.sumOfProducts(aRe, bRe, aIm, bIm)));
      Lanes.put(this.im, i, Lanes.times(gain, Lanes.differenceOfProducts(aIm, bRe, aRe, bIm)));
    }
  }
}
