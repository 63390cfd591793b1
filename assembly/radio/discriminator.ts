// FM to audio: the angle from each sample to the next.
//
// Below threshold, noise now and then carries the signal round the origin, and the angle gains a whole turn: a click,
// with more power in the SAME band than a bit has. That happens only while the envelope is small. So each angle is
// weighted by the envelope, up to a knee that a good signal never falls under.

import { addressOf, dot, Floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';

/** Against the mean power. */
const KNEE: f32 = 0.7;
/** The share of each frame in the mean power. */
const SMOOTHING: f32 = 0.15;

/** Within 1e-5 radians: Abramowitz and Stegun 4.4.47, and the octant. */
function angleOf<T>(x: T, y: T): T {
  const zero = Lanes.splat<T>(0);
  const a = Lanes.size(x);
  const b = Lanes.size(y);
  const ratio = Lanes.over(Lanes.ifBelow(a, b, a, b), Lanes.plus(Lanes.ifBelow(a, b, b, a), Lanes.splat<T>(1e-20)));
  const square = Lanes.times(ratio, ratio);
  let sum = Lanes.plus(Lanes.times(square, Lanes.splat<T>(0.0208351)), Lanes.splat<T>(-0.085133));
  sum = Lanes.plus(Lanes.times(square, sum), Lanes.splat<T>(0.180141));
  sum = Lanes.plus(Lanes.times(square, sum), Lanes.splat<T>(-0.3302995));
  let angle = Lanes.times(ratio, Lanes.plus(Lanes.times(square, sum), Lanes.splat<T>(0.999866)));
  angle = Lanes.ifBelow(a, b, Lanes.minus(Lanes.splat<T>(Mathf.PI / 2), angle), angle);
  angle = Lanes.ifBelow(x, zero, Lanes.minus(Lanes.splat<T>(Mathf.PI), angle), angle);
  return Lanes.ifBelow(y, zero, Lanes.minus(zero, angle), angle);
}

function weightedAngles<T>(re: usize, im: usize, count: i32, kneePower: f32, out: usize): void {
  const scale = Lanes.splat<T>(1 / kneePower);
  const one = Lanes.splat<T>(1);
  for (let at: usize = 0; at < usize(count) << 2; at += sizeof<T>()) {
    const nowRe = Lanes.times(load<T>(re + at, 4), scale);
    const nowIm = Lanes.times(load<T>(im + at, 4), scale);
    const x = Lanes.plus(Lanes.times(nowRe, load<T>(re + at)), Lanes.times(nowIm, load<T>(im + at)));
    const y = Lanes.minus(Lanes.times(nowIm, load<T>(re + at)), Lanes.times(nowRe, load<T>(im + at)));
    const envelope = Lanes.root(Lanes.plus(Lanes.times(x, x), Lanes.times(y, y)));
    store<T>(out + at, Lanes.times(angleOf(x, y), Lanes.ifBelow(envelope, one, envelope, one)));
  }
}

export class Discriminator {
  private meanPower: f32 = 0;

  /** Makes `count` angles, in radians, of `count` + 1 samples. */
  run(re: Floats, im: Floats, count: i32, out: usize): void {
    const x = addressOf(re, 0);
    const y = addressOf(im, 0);
    const power = (dot(x, x, count) + dot(y, y, count)) / f32(count) + 1e-28;
    // A signal that drops at once must not be muted while the mean catches up.
    this.meanPower = min(this.meanPower + SMOOTHING * (power - this.meanPower), 1.3 * power);
    if (ASC_FEATURE_SIMD) weightedAngles<v128>(x, y, count, KNEE * this.meanPower, out);
    else weightedAngles<f32>(x, y, count, KNEE * this.meanPower, out);
  }
}
