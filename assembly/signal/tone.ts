// One tone, or two together, faded at both ends so that it does not click.
//
// The phase is worked out afresh in double precision for every short run, so the frequency is exact at any length.

import { BLOCK } from './block';
import { Wave } from './wave';

/** Few enough that single precision holds the phase to a millionth of a cycle. A multiple of four. */
const RUN_SAMPLES = 64;

function addSine(first: i32, count: i32, cyclesPerSample: f64, gain: f32): void {
  const step = <f32>cyclesPerSample;
  for (let run = 0; run < count; run += RUN_SAMPLES) {
    const cycles = (first + run) * cyclesPerSample;
    const start = <f32>(cycles - floor(cycles));
    const out = BLOCK + (run << 2);
    if (ASC_FEATURE_SIMD) {
      let index = f32x4(0, 1, 2, 3);
      for (let i = 0; i < RUN_SAMPLES; i += 4) {
        const sine = Wave.sine4(f32x4.add(f32x4.splat(start), f32x4.mul(index, f32x4.splat(step))));
        v128.store(out + (i << 2), f32x4.add(v128.load(out + (i << 2)), f32x4.mul(sine, f32x4.splat(gain))));
        index = f32x4.add(index, f32x4.splat(4));
      }
    } else {
      for (let i = 0; i < RUN_SAMPLES; i++) {
        store<f32>(out + (i << 2), load<f32>(out + (i << 2)) + Wave.sine(start + <f32>i * step) * gain);
      }
    }
  }
}

/**
 * Writes `count` samples, from sample `first` of a tone of `total`, into the block.
 * Frequencies are in cycles a sample, and `second` is 0 for a single tone. `gain` is the peak of each.
 */
export function renderTone(
  first: i32,
  count: i32,
  total: i32,
  fadeSamples: i32,
  main: f64,
  second: f64,
  gain: f32,
): void {
  memory.fill(BLOCK, 0, count << 2);
  addSine(first, count, main, gain);
  if (second > 0) addSine(first, count, second, gain);
  if (first >= fadeSamples && first + count < total - fadeSamples) return;
  for (let i = 0; i < count; i++) {
    const fromEdge = min(first + i, total - 1 - first - i);
    store<f32>(BLOCK + (i << 2), load<f32>(BLOCK + (i << 2)) * Wave.fade(<f32>fromEdge / <f32>fadeSamples));
  }
}
