// Seeded random numbers: SplitMix64 (Steele, Lea and Flood), made normal by the method of Box and Muller.

import { Wave } from '../signal/wave';

let state: u64 = 0;

function mix(value: u64): u64 {
  let mixed = (value ^ (value >>> 30)) * ((u64(0xbf58476d) << 32) | 0x1ce4e5b9);
  mixed = (mixed ^ (mixed >>> 27)) * ((u64(0x94d049bb) << 32) | 0x133111eb);
  return mixed ^ (mixed >>> 31);
}

function next(): u64 {
  state += (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
  return mix(state);
}

/** Each pair of numbers starts a sequence of its own. */
export function seed(high: u32, low: u32): void {
  state = mix((u64(high) << 32) | u64(low));
}

/** From 0 up to 1. */
export function uniform(): f64 {
  return f64(next() >>> 32) / 4294967296.0;
}

/** The second of the two independent values that `normal` makes at once. */
export let otherNormal: f32 = 0;

/** Of unit variance. The tails reach 6.7 deviations. */
export function normal(): f32 {
  const bits = next();
  const radius = Mathf.sqrt(-2 * Mathf.log((f32(u32(bits >>> 32)) + 0.5) / 4294967296.0));
  const turns = f32(u32(bits) >>> 8) / 16777216.0;
  otherNormal = radius * Wave.sine(turns + 0.25);
  return radius * Wave.sine(turns);
}

export function addNoise(out: usize, count: i32, deviation: f32): void {
  for (let n = 0; n < count; n++) {
    const at = out + (usize(n) << 2);
    store<f32>(at, load<f32>(at) + deviation * (n & 1 ? otherNormal : normal()));
  }
}
