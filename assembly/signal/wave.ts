// A sine and a fade, for one sample and for four. The two forms do the same arithmetic in the same order,
// so the SIMD and scalar builds write identical samples.

// Taylor's series for sin(2 pi x), good to 4e-6 (-108 dB) over the quarter cycle that it is used on.
const S1 = <f32>(2 * Math.PI);
const S3: f32 = -41.341702;
const S5: f32 = 81.605249;
const S7: f32 = -76.70586;
const S9: f32 = 42.058694;

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked for inlining here
export class Wave {
  @inline static sine(cycles: f32): f32 {
    const wrapped = cycles - nearest<f32>(cycles);
    const x = max<f32>(min<f32>(wrapped, 0.5 - wrapped), -0.5 - wrapped);
    const square = x * x;
    return x * (S1 + square * (S3 + square * (S5 + square * (S7 + square * S9))));
  }

  @inline static sine4(cycles: v128): v128 {
    const wrapped = f32x4.sub(cycles, f32x4.nearest(cycles));
    const folded = f32x4.pmin(wrapped, f32x4.sub(f32x4.splat(0.5), wrapped));
    const x = f32x4.pmax(folded, f32x4.sub(f32x4.splat(-0.5), wrapped));
    const square = f32x4.mul(x, x);
    let sum = f32x4.add(f32x4.splat(S7), f32x4.mul(square, f32x4.splat(S9)));
    sum = f32x4.add(f32x4.splat(S5), f32x4.mul(square, sum));
    sum = f32x4.add(f32x4.splat(S3), f32x4.mul(square, sum));
    return f32x4.mul(x, f32x4.add(f32x4.splat(S1), f32x4.mul(square, sum)));
  }

  /** A gain that rises from 0 to 1 as `progress` does, with no corner at either end, and then stays at 1. */
  @inline static fade(progress: f32): f32 {
    const x = min<f32>(progress, 1);
    return x * x * (3 - 2 * x);
  }
}
