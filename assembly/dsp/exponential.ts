// The exponential and the logarithm, four at a time where there is SIMD. Within 1e-5.

import { Lanes } from './lanes';

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked for inlining
export class Exponential {
  /** `x` is from -87 to 87. */
  @inline static exp<T>(x: T): T {
    const doublings = Lanes.times(x, Lanes.splat<T>(Mathf.LOG2E));
    const whole = Lanes.round(doublings);
    const part = Lanes.minus(doublings, whole);
    let sum = Lanes.plus(Lanes.times(part, Lanes.splat<T>(0.00958285)), Lanes.splat<T>(0.05590642));
    sum = Lanes.plus(Lanes.times(part, sum), Lanes.splat<T>(0.24024099));
    sum = Lanes.plus(Lanes.times(part, sum), Lanes.splat<T>(0.69312419));
    sum = Lanes.plus(Lanes.times(part, sum), Lanes.splat<T>(1));
    // Adding 2^23 leaves a whole number in a float's lowest bits, from where it is shifted into the exponent.
    const biased = Lanes.plus(whole, Lanes.splat<T>(8388608 + 127));
    if (isVector<T>()) return Lanes.times(sum, changetype<T>(i32x4.shl(changetype<v128>(biased), 23)));
    return <T>(f32(sum) * reinterpret<f32>(reinterpret<i32>(f32(biased)) << 23));
  }

  /** `x` is positive, and not a denormal. */
  @inline static log<T>(x: T): T {
    // Splits x into a power of two and a factor from 0.707 to 1.414.
    const root = reinterpret<i32>(Mathf.SQRT1_2);
    let factor = x;
    let doublings = x;
    if (isVector<T>()) {
      const exponent = i32x4.shr_s(i32x4.sub(changetype<v128>(x), i32x4.splat(root)), 23);
      factor = changetype<T>(i32x4.sub(changetype<v128>(x), i32x4.shl(exponent, 23)));
      doublings = changetype<T>(f32x4.convert_i32x4_s(exponent));
    } else {
      const exponent = (reinterpret<i32>(f32(x)) - root) >> 23;
      factor = <T>reinterpret<f32>(reinterpret<i32>(f32(x)) - (exponent << 23));
      doublings = <T>f32(exponent);
    }
    const one = Lanes.splat<T>(1);
    const ratio = Lanes.over(Lanes.minus(factor, one), Lanes.plus(factor, one));
    const square = Lanes.times(ratio, ratio);
    let sum = Lanes.plus(Lanes.times(square, Lanes.splat<T>(0.4145)), Lanes.splat<T>(0.66647));
    sum = Lanes.plus(Lanes.times(square, sum), Lanes.splat<T>(2));
    return Lanes.sumOfProducts(ratio, sum, doublings, Lanes.splat<T>(Mathf.LN2));
  }
}
