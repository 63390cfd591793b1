// Rayleigh fading, as the sum of rays that each have a random phase and Doppler shift (Clarke's model).

import { fraction } from '../dsp/turns';
import { Wave } from '../signal/wave';
import { uniform } from './random';

const RAYS = 8;
/** Each ray's frequency and first phase, as two doubles. */
const rays = memory.data(16 * RAYS, 8);
/** The gain is held for this many samples. */
export const HOLD_SAMPLES = 16;

/** Draws a new path, whose shifts reach `doppler` cycles a sample. */
export function startPath(doppler: f64): void {
  for (let at = rays; at < rays + 16 * RAYS; at += 16) {
    store<f64>(at, doppler * f64(Wave.sine(f32(uniform()))));
    store<f64>(at, uniform(), 8);
  }
}

/** One part of the path's gain at a sample: real for a `lead` of a quarter turn, and imaginary for 0. */
export function pathGain(sample: f64, lead: f32): f32 {
  let sum: f32 = 0;
  for (let at = rays; at < rays + 16 * RAYS; at += 16) {
    sum += Wave.sine(fraction(load<f64>(at) * sample + load<f64>(at, 8)) + lead);
  }
  return sum / Mathf.sqrt(f32(RAYS));
}

/** Multiplies audio by the size of a new path's gain, whose mean power is 1. */
export function fade(out: usize, count: i32, doppler: f64): void {
  startPath(doppler);
  let gain: f32 = 1;
  for (let n = 0; n < count; n++) {
    if (n % HOLD_SAMPLES === 0) gain = Mathf.hypot(pathGain(f64(n), 0.25), pathGain(f64(n), 0));
    const at = out + (usize(n) << 2);
    store<f32>(at, gain * load<f32>(at));
  }
}
