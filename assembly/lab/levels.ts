// The peak of a stretch of audio, and how many of its samples lie against a ceiling.

import { floats } from '../dsp/floats';

export const levelBlock: i32 = 16384;

const input = floats(levelBlock);
/** The peak; samples at the ceiling; those of them in flat tops; the length of the top under way. The host clears it. */
const results = new StaticArray<f64>(4);

export function levelInput(): usize {
  return changetype<usize>(input);
}

export function levelResults(): usize {
  return changetype<usize>(results);
}

/** Takes the next `count` samples. A flat top is `minRun` samples in a row at `ceiling` or beyond. */
export function measureLevels(count: i32, ceiling: f32, minRun: i32): void {
  let peak = f32(results[0]);
  let run = i32(results[3]);
  for (let n = 0; n < count; n++) {
    const size: f32 = abs(input[n]) <= f32.MAX_VALUE ? abs(input[n]) : 0;
    peak = max(peak, size);
    run = size >= ceiling ? run + 1 : 0;
    if (run > 0) results[1]++;
    if (run >= minRun) results[2] += run === minRun ? minRun : 1;
  }
  results[0] = peak;
  results[3] = run;
}
