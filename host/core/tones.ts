// Attention signals.

import { TocsinError } from '../errors.js';
import { openGenerator, type SignalOptions } from './signal.js';

/** `eas-853` and `eas-960` are the halves of `eas`, each at its own level, for calibration (47 CFR 11.32). */
export type ToneKind = 'eas' | 'eas-853' | 'eas-960' | 'nwr' | 'wea' | 'wea-mono';

export interface ToneOptions extends SignalOptions {
  /** From 0.1 to 120. The default is 8 for the EAS tones and 10 for `nwr`. The WEA pattern is always 10.5 s. */
  durationSeconds?: number;
}

interface Tone {
  frequenciesHz: [number, number?];
  /** Each frequency's share of the peak level. */
  share: number;
  seconds: number;
  /** When it sounds, as start and length in seconds, if not throughout. */
  cadence?: [number, number][];
}

/** RQMT-0110(a): 2 s, 1 s and 1 s, twice, with half a second between tones. */
const WEA_CADENCE: [number, number][] = [
  [0, 2],
  [2.5, 1],
  [4, 1],
  [5.5, 2],
  [8, 1],
  [9.5, 1],
];

const TONES: Record<ToneKind, Tone> = {
  // 47 CFR 11.31(a)(2), for the 8 s of 11.32.
  eas: { frequenciesHz: [853, 960], share: 0.5, seconds: 8 },
  'eas-853': { frequenciesHz: [853], share: 0.5, seconds: 8 },
  'eas-960': { frequenciesHz: [960], share: 0.5, seconds: 8 },
  nwr: { frequenciesHz: [1050], share: 1, seconds: 10 },
  // RQMT-0110(b) and (c).
  wea: { frequenciesHz: [853, 960], share: 0.5, seconds: 10.5, cadence: WEA_CADENCE },
  'wea-mono': { frequenciesHz: [960], share: 1, seconds: 10.5, cadence: WEA_CADENCE },
};

const FADE_SECONDS = 0.005;
export const MIN_TONE_SECONDS = 0.1;
export const MAX_TONE_SECONDS = 120;

/** An attention signal, with no silence around it. */
export function generateTone(kind: ToneKind, options: ToneOptions): Float32Array {
  if (!Object.hasOwn(TONES, kind)) {
    throw new TocsinError(`There is no tone ${JSON.stringify(kind)}: use one of ${Object.keys(TONES).join(', ')}.`);
  }
  const { core, block, gain } = openGenerator(options);
  const { frequenciesHz, share, seconds, cadence } = TONES[kind];
  const { sampleRateHz, durationSeconds = seconds } = options;
  if (cadence && durationSeconds !== seconds) {
    throw new TocsinError(`The WEA signal always lasts ${seconds} s: leave the duration out.`);
  }
  if (!(durationSeconds >= MIN_TONE_SECONDS && durationSeconds <= MAX_TONE_SECONDS)) {
    throw new TocsinError(`A tone cannot last ${durationSeconds} s: use ${MIN_TONE_SECONDS} to ${MAX_TONE_SECONDS} s.`);
  }

  const toSamples = (time: number): number => Math.round(time * sampleRateHz);
  const [main, second] = [frequenciesHz[0] / sampleRateHz, (frequenciesHz[1] ?? 0) / sampleRateHz];
  const samples = new Float32Array(toSamples(durationSeconds));
  for (const [start, length] of cadence ?? [[0, durationSeconds]]) {
    const total = toSamples(start + length) - toSamples(start);
    for (let first = 0; first < total; first += block.length) {
      const count = Math.min(block.length, total - first);
      core.renderTone(first, count, total, toSamples(FADE_SECONDS), main, second, gain * share);
      samples.set(block.subarray(0, count), toSamples(start) + first);
    }
  }
  return samples;
}
