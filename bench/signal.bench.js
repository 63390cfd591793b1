// Speed of the modulator, the tone generator and the resampler: SIMD against scalar, and beside sox where it does
// the same job. Figures are seconds of audio for each second of CPU time, the best of several rounds.

import { modulateBurst } from '../dist/core/modulator.js';
import { resample } from '../dist/core/resampler.js';
import { generateTone } from '../dist/core/tones.js';
import { cpuSeconds, row, runTimed } from './measure.js';

const ROUNDS = 5;
const SECONDS = 120;
const HEADER = 'ZCZC-WXR-DMO-039173-039051-139069+0030-1591829-KCLE/NWS-';

/** `work` returns the seconds of audio that it made. */
function speed(work) {
  let seconds;
  const taken = cpuSeconds(() => {
    seconds = work();
  });
  return seconds / taken;
}

/** Undefined without sox. Its output goes nowhere. */
function soxSpeed(args, input) {
  const run = runTimed(['sox', ...args.split(' ')], { input });
  return run && SECONDS / run.seconds;
}

function resampling(fromHz, toHz) {
  const input = new Float32Array(SECONDS * fromHz).map((_, i) => 0.5 * Math.sin(i * 0.1));
  return {
    name: `resampler, ${fromHz} to ${toHz} Hz`,
    run: (build) => resample(input, fromHz, toHz, { build }).length / toHz,
    sox: () => soxSpeed(`-t f32 -c 1 -r ${fromHz} - -n rate -m ${toHz}`, Buffer.from(input.buffer)),
  };
}

const cases = [
  {
    name: 'modulator, 48000 Hz',
    run(build) {
      let samples = 0;
      while (samples < SECONDS * 48_000) samples += modulateBurst(HEADER, { sampleRateHz: 48_000, build }).length;
      return samples / 48_000;
    },
  },
  {
    name: 'two tones, 48000 Hz',
    run: (build) => generateTone('eas', { sampleRateHz: 48_000, durationSeconds: SECONDS, build }).length / 48_000,
    sox: () => soxSpeed(`-r 48000 -c 1 -n -n synth ${SECONDS} sine 853 sine 960`),
  },
  resampling(48_000, 22_050),
  resampling(22_050, 48_000),
  resampling(44_100, 48_001),
];

row('times real time', 'SIMD', 'scalar', 'sox', 'SIMD/scalar', 'SIMD/sox');
for (const { name, run, sox } of cases) {
  const best = [0, 0, 0];
  for (let round = 0; round < ROUNDS; round++) {
    const speeds = [speed(() => run('simd')), speed(() => run('scalar')), sox?.() ?? 0];
    for (const [i, value] of speeds.entries()) best[i] = Math.max(best[i], value);
  }
  const ratios = best.slice(1).map((other) => (other ? (best[0] / other).toFixed(1) : '-'));
  row(name, ...best.map((value) => (value ? value.toFixed(0) : '-')), ...ratios);
}
