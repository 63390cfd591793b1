// The cosine and sine of angles given in turns, four at a time where there is SIMD. Within 1e-5.

import { Lanes } from './lanes';

/** The part of `cycles` that matters, from -0.5 to 0.5. */
export function fraction(cycles: f64): f32 {
  return f32(cycles - nearest(cycles));
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked for inlining
export class Turns {
  @inline static cos<T>(turns: T): T {
    // The cosine of x is the sine of a quarter turn less |x|, which lies within a quarter turn of 0.
    const x = Lanes.minus(Lanes.splat<T>(0.25), Lanes.size(Lanes.minus(turns, Lanes.round(turns))));
    const square = Lanes.times(x, x);
    let sum = Lanes.plus(Lanes.times(square, Lanes.splat<T>(-70.99353)), Lanes.splat<T>(81.34077));
    sum = Lanes.plus(Lanes.times(square, sum), Lanes.splat<T>(-41.337143));
    return Lanes.times(x, Lanes.plus(Lanes.times(square, sum), Lanes.splat<T>(6.283164)));
  }

  @inline static sin<T>(turns: T): T {
    return Turns.cos(Lanes.minus(turns, Lanes.splat<T>(0.25)));
  }
}
