// Known signals for the lab's tests and its benchmark.

import { analyzeRecording } from '../../dist/lab/analyze.js';
import { Air, addHiss, anyHeader } from './air.js';

export const BAUD = 1e6 / 1920;

export const analyze = (samples, sampleRateHz, options) =>
  analyzeRecording({ sampleRateHz, channels: [samples] }, options);

/** Adds white noise that gives a burst of unit amplitude this SNR in 3 kHz. */
export const addNoise = (samples, rateHz, snrDb, random) =>
  addHiss(samples, rateHz, snrDb + 10 * Math.log10(3000 / BAUD), random);

/** See Air.burst. */
export const SENDERS = {
  locked: { clock: 1.004 },
  unlocked: { baud: 1.008 },
  'phase reset': { baud: 0.99, phase: 'reset' },
  'random phase': { baud: 1.003, phase: 'random' },
};

/** How far each burst of one random message is measured from the truth. */
export function errorsOf(sender, snrDb, rateHz, random) {
  const samples = addNoise(new Air(rateHz, random).message(anyHeader(random), sender).render(), rateHz, snrDb, random);
  const { clock = 1, baud = 1 } = sender;
  return analyze(samples, rateHz)
    .messages.flatMap(({ bursts }) => bursts)
    .map((burst) => ({
      burst,
      baudPercent: Math.abs(100 * (burst.baud / (BAUD * clock * baud) - 1)),
      snrDb: Math.abs(burst.snrDb - snrDb),
      toneHz: Math.max(Math.abs(burst.markHz - 4 * BAUD * clock), Math.abs(burst.spaceHz - 3 * BAUD * clock)),
    }));
}
