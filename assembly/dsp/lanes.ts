// Arithmetic on T, which is v128 (four floats) in the SIMD build and f32 in the scalar one. A kernel is written once
// with these, and the two builds then round alike.

import { Floats } from './floats';

function vector<T>(value: T): v128 {
  return changetype<v128>(value);
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked for inlining
export class Lanes {
  @inline static splat<T>(value: f32): T {
    if (isVector<T>()) return changetype<T>(f32x4.splat(value));
    return <T>value;
  }

  /** The floats in a T. */
  @inline static count<T>(): i32 {
    return isVector<T>() ? 4 : 1;
  }

  @inline static at<T>(array: Floats, index: i32): T {
    return load<T>(changetype<usize>(array) + (usize(index) << 2));
  }

  @inline static put<T>(array: Floats, index: i32, value: T): void {
    store<T>(changetype<usize>(array) + (usize(index) << 2), value);
  }

  /** The sum of the lanes. */
  @inline static total<T>(a: T): f32 {
    if (isVector<T>()) {
      const pairs = f32x4.add(vector(a), f32x4.shuffle(vector(a), vector(a), 2, 3, 0, 1));
      return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
    }
    return f32(a);
  }

  @inline static first<T>(a: T): f32 {
    if (isVector<T>()) return f32x4.extract_lane(vector(a), 0);
    return f32(a);
  }

  @inline static round<T>(a: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.nearest(vector(a)));
    return <T>nearest(f32(a));
  }

  @inline static plus<T>(a: T, b: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.add(vector(a), vector(b)));
    return <T>(f32(a) + f32(b));
  }

  @inline static minus<T>(a: T, b: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.sub(vector(a), vector(b)));
    return <T>(f32(a) - f32(b));
  }

  @inline static times<T>(a: T, b: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.mul(vector(a), vector(b)));
    return <T>(f32(a) * f32(b));
  }

  @inline static over<T>(a: T, b: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.div(vector(a), vector(b)));
    return <T>(f32(a) / f32(b));
  }

  @inline static size<T>(a: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.abs(vector(a)));
    return <T>abs(f32(a));
  }

  @inline static root<T>(a: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.sqrt(vector(a)));
    return <T>sqrt(f32(a));
  }

  @inline static least<T>(a: T, b: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.pmin(vector(a), vector(b)));
    return select<T>(b, a, f32(b) < f32(a));
  }

  @inline static most<T>(a: T, b: T): T {
    if (isVector<T>()) return changetype<T>(f32x4.pmax(vector(a), vector(b)));
    return select<T>(b, a, f32(a) < f32(b));
  }

  /** `a * b + c * d`, and `a * b - c * d`: the parts of a complex product. */
  @inline static sumOfProducts<T>(a: T, b: T, c: T, d: T): T {
    return Lanes.plus(Lanes.times(a, b), Lanes.times(c, d));
  }

  @inline static differenceOfProducts<T>(a: T, b: T, c: T, d: T): T {
    return Lanes.minus(Lanes.times(a, b), Lanes.times(c, d));
  }

  @inline static norm<T>(re: T, im: T): T {
    return Lanes.sumOfProducts(re, re, im, im);
  }

  /** `a < b ? yes : no`, lane by lane. */
  @inline static ifBelow<T>(a: T, b: T, yes: T, no: T): T {
    if (isVector<T>()) return changetype<T>(v128.bitselect(vector(yes), vector(no), f32x4.lt(vector(a), vector(b))));
    return select<T>(yes, no, f32(a) < f32(b));
  }
}
