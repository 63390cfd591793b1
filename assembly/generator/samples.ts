// The simple operations from which channels and sounds are put together.

import { Lanes } from '../dsp/lanes';
import { fraction } from '../dsp/turns';
import { Wave } from '../signal/wave';

function addAt<T>(out: usize, from: usize, gain: f32): void {
  store<T>(out, Lanes.plus(load<T>(out), Lanes.times(load<T>(from), Lanes.splat<T>(gain))));
}

/** The two runs must not overlap. */
export function add(out: usize, from: usize, count: i32, gain: f32): void {
  const bytes = usize(count) << 2;
  let at: usize = 0;
  if (ASC_FEATURE_SIMD) for (; at + 16 <= bytes; at += 16) addAt<v128>(out + at, from + at, gain);
  for (; at < bytes; at += 4) addAt<f32>(out + at, from + at, gain);
}

/** Multiplies by `gain`, and then clips at `ceiling`. */
export function limit(out: usize, count: i32, gain: f32, ceiling: f32): void {
  for (let at = out; at < out + (usize(count) << 2); at += 4) {
    store<f32>(at, Lanes.most<f32>(Lanes.least<f32>(gain * load<f32>(at), ceiling), -ceiling));
  }
}

export function peak(from: usize, count: i32): f32 {
  // Floats that have no sign are in the same order as their bits.
  let most: u32 = 0;
  for (let at = from; at < from + (usize(count) << 2); at += 4) most = max(most, load<u32>(at) & 0x7fffffff);
  return reinterpret<f32>(most);
}

export function energy(from: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let at = from; at < from + (usize(count) << 2); at += 4) sum += f64(load<f32>(at) * load<f32>(at));
  return sum;
}

/** Rounds samples that lie within full scale. */
export function toInt16(out: usize, from: usize, count: i32): void {
  for (let n: usize = 0; n < usize(count); n++) {
    store<i16>(out + (n << 1), i16(nearest<f32>(32767 * load<f32>(from + (n << 2)))));
  }
}

/** y[n] = b0 x[n] + b1 x[n-1] + a1 y[n-1] + a2 y[n-2], in place. */
export function filter(out: usize, count: i32, b0: f64, b1: f64, a1: f64, a2: f64): void {
  let x1: f64 = 0;
  let y1: f64 = 0;
  let y2: f64 = 0;
  for (let at = out; at < out + (usize(count) << 2); at += 4) {
    const x = f64(load<f32>(at));
    // The tiny constant keeps silence from decaying into subnormal numbers, which are slow.
    const y = b0 * x + b1 * x1 + 1e-20 + a2 * y2 + a1 * y1;
    x1 = x;
    y2 = y1;
    y1 = y;
    store<f32>(at, f32(y));
  }
}

/**
 * A sine whose frequency moves by `drift` at each sample, and whose phase swings by `swayTurns` at the rate of `sway`.
 * It fades in and out over `fadeSamples`.
 */
export function addSine(
  out: usize,
  count: i32,
  gain: f32,
  frequency: f64,
  drift: f64,
  sway: f64,
  swayTurns: f32,
  fadeSamples: f32,
): void {
  for (let n = 0; n < count; n++) {
    const time = f64(n);
    const turns = fraction((frequency + 0.5 * drift * time) * time) + swayTurns * Wave.sine(fraction(sway * time));
    const at = out + (usize(n) << 2);
    store<f32>(at, load<f32>(at) + gain * Wave.fade(f32(min(n, count - 1 - n)) / fadeSamples) * Wave.sine(turns));
  }
}

/** Unit pulses, as from the vocal cords, whose frequency moves by `drift` at each sample. */
export function addPulses(out: usize, count: i32, frequency: f64, drift: f64): void {
  let turns: f64 = 1;
  for (let n = 0; n < count; n++) {
    const at = out + (usize(n) << 2);
    store<f32>(at, load<f32>(at) + f32(floor(turns)));
    turns += frequency + drift * f64(n) - floor(turns);
  }
}
