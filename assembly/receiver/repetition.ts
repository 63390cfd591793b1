// How far two bursts' doubts are the same doubts.
//
// Noise is new in each burst, so the bursts are independent witnesses. Echoes and distortion repeat, and three bursts
// then say little more than one. It shows as a correlation between the bursts' log-likelihood ratios, bit for bit.

import { Exponential } from '../dsp/exponential';
import { Burst } from './burst';

/** Beyond this a soft bit is 1 in an f32. */
const MAX_NATS: f32 = 16;
/** A correlation counts when it is this many times what chance gives. */
const SIGNIFICANT: f32 = 3;

/** The log-likelihood ratio of a soft bit. */
export function natsOf(soft: f32): f32 {
  const size = abs(soft);
  return copysign(size > 0.9999998 ? MAX_NATS : Exponential.log<f32>((1 + size) / (1 - size)), soft);
}

/** The soft bit of a log-likelihood ratio. */
export function softOf(nats: f32): f32 {
  return 1 - 2 / (1 + Exponential.exp(nats));
}

/** From 0, for independent bursts, to 1. */
export function repetition(a: Burst, b: Burst): f32 {
  let count: f32 = 0;
  let sumA: f32 = 0;
  let sumB: f32 = 0;
  let squaresA: f32 = 0;
  let squaresB: f32 = 0;
  let products: f32 = 0;
  for (let place = 0; place < min(a.length, b.length); place++) {
    if (min(a.present[place], b.present[place]) < 0.9) continue;
    for (let bit = 8 * place; bit < 8 * place + 8; bit++) {
      // How far each falls short of being sure of what the two make of the bit.
      const sign = copysign<f32>(1, a.soft[bit] + b.soft[bit]);
      const x = MAX_NATS - natsOf(sign * a.soft[bit]);
      const y = MAX_NATS - natsOf(sign * b.soft[bit]);
      count++;
      sumA += x;
      sumB += y;
      squaresA += x * x;
      squaresB += y * y;
      products += x * y;
    }
  }
  const spread = (count * squaresA - sumA * sumA) * (count * squaresB - sumB * sumB);
  if (!(spread > 0)) return 0;
  const correlation = (count * products - sumA * sumB) / sqrt(spread);
  return correlation * sqrt(count) > SIGNIFICANT ? min<f32>(1, correlation) : 0;
}
