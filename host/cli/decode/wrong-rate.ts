// Notices raw audio that is being read at the wrong sample rate, which would otherwise pass for audio with no alert.

import type { Samples } from '../../audio/stream.js';
import { SameDecoder } from '../../core/decoder.js';
import type { CoreOptions } from '../../core/load.js';
import { COMMON_RATES_HZ } from '../../lab/rates.js';

const LOOK_EVERY_SAMPLES = 4096;
/** A voice looks like two tones for a moment, but a burst goes on doing so. */
const SECOND_LOOKS = [500, 1000, 1500, 2000];
const LOOKS_TO_AGREE = 3;
const PEAK_SAMPLES = 24;
const CROSSINGS = new Int32Array(15);
/** Of a cycle of space to a cycle of mark it is 4 to 3, and noise blurs that. */
const CYCLE_RATIOS = [1.15, 1.6] as const;
/** A cycle of space at 96 kHz. */
const MAX_CYCLE_SAMPLES = 64;
/** The mean tone lies between space and mark, whatever the bits. */
const TONES_HZ = [1560, 2085] as const;
/** Long enough to take in the whole of the next burst. */
const TRIAL_SECONDS = 8;
/** Trials may take this many samples, and this share of the input. Music can set them off. */
const FREE_SAMPLES = 2e6;
const TRIAL_SHARE = 0.005;
const SURE = 0.9;

/** Fills CROSSINGS with the upward ones after `from`, for as long as the cycles are even. Returns how many. */
function evenCrossings(samples: Samples, from: number, swing: number): number {
  let count = 0;
  let last = from;
  let cycle = 0;
  // Hiss adds crossings of its own, so one counts only after a swing well below zero.
  let hasSwung = false;
  for (let i = from; i < samples.length && i - last < MAX_CYCLE_SAMPLES && count < CROSSINGS.length; i++) {
    const sample = samples[i] as number;
    if (sample < swing) hasSwung = true;
    if (!hasSwung || sample < 0) continue;
    if (count > 1 && (2 * (i - last) > 3 * cycle + 2 || 3 * (i - last) < 2 * cycle - 2)) break;
    hasSwung = false;
    cycle = i - last;
    last = i;
    CROSSINGS[count++] = i;
  }
  return count;
}

/** The mean samples a cycle, if what follows `from` looks like two tones in turn. Most sound is rejected at once. */
function twoToneCycle(samples: Samples, from: number): number | undefined {
  const peak = Math.max(...samples.subarray(from, from + PEAK_SAMPLES));
  if (!(peak > 0) || evenCrossings(samples, from, Math.floor(-0.35 * peak)) < CROSSINGS.length) return undefined;
  const times = Array.from(
    CROSSINGS,
    (i) => i - (samples[i] as number) / ((samples[i] as number) - (samples[i - 1] as number)),
  );
  const cycles = times.slice(1).map((time, i) => time - (times[i] as number));
  const ratio = Math.max(...cycles) / Math.min(...cycles);
  return ratio > CYCLE_RATIOS[0] && ratio < CYCLE_RATIOS[1]
    ? cycles.reduce((a, b) => a + b) / cycles.length
    : undefined;
}

function burstCycle(samples: Samples, at: number): number | undefined {
  const cycle = twoToneCycle(samples, at);
  if (!cycle) return undefined;
  const agrees = (ahead: number) => Math.abs((twoToneCycle(samples, at + ahead) ?? 0) / cycle - 1) < 0.2;
  return SECOND_LOOKS.filter(agrees).length >= LOOKS_TO_AGREE ? cycle : undefined;
}

/** Glances at the audio, and runs a decoder at another rate for a few seconds wherever it could be SAME at that rate. */
export class RateSearch {
  readonly #ownRateHz: number;
  readonly #build: CoreOptions['build'];
  readonly #trials = new Map<number, { decoder: SameDecoder; samplesLeft: number }>();
  #allowance = FREE_SAMPLES;

  constructor(ownRateHz: number, build: CoreOptions['build']) {
    this.#ownRateHz = ownRateHz;
    this.#build = build;
  }

  /** Returns the rate at which these samples hold a burst, if they do. */
  push(samples: Samples): number | undefined {
    this.#allowance += TRIAL_SHARE * samples.length;
    for (let at = 0; at < samples.length; at += LOOK_EVERY_SAMPLES) {
      const cycleSamples = this.#allowance > 0 && burstCycle(samples, at);
      if (cycleSamples) this.#startTrials(cycleSamples);
      if (!this.#trials.size) continue;
      for (const [rateHz, trial] of this.#trials) {
        if (trial.samplesLeft <= 0) continue;
        const part = samples.subarray(at, at + LOOK_EVERY_SAMPLES);
        trial.samplesLeft -= part.length;
        this.#allowance -= part.length;
        if (trial.decoder.push(part).some((event) => event.type === 'burst' && event.confidence > SURE)) return rateHz;
      }
    }
    return undefined;
  }

  #startTrials(cycleSamples: number): void {
    for (const sampleRateHz of COMMON_RATES_HZ) {
      const toneHz = sampleRateHz / cycleSamples;
      if (sampleRateHz === this.#ownRateHz || toneHz < TONES_HZ[0] || toneHz > TONES_HZ[1]) continue;
      const decoder =
        this.#trials.get(sampleRateHz)?.decoder ?? new SameDecoder({ sampleRateHz, bursts: true, build: this.#build });
      this.#trials.set(sampleRateHz, { decoder, samplesLeft: TRIAL_SECONDS * sampleRateHz });
    }
  }
}

const LAP_MS = 10_000;
/** Neighboring rates are 8% apart. */
const PACE_TOLERANCE = 0.025;

/** Times a live pipe, so that a wrong rate is known before an alert is lost to it. */
export class Pace {
  #lapStartMs: number | undefined;
  #samples = 0;
  #lastRateHz: number | undefined;

  /** Returns the common rate at which samples have arrived for two laps running, if there is one. */
  push(samples: number, nowMs: number): number | undefined {
    this.#samples += this.#lapStartMs === undefined ? 0 : samples;
    this.#lapStartMs ??= nowMs;
    if (nowMs - this.#lapStartMs < LAP_MS) return undefined;
    const measuredHz = (1000 * this.#samples) / (nowMs - this.#lapStartMs);
    const rateHz = COMMON_RATES_HZ.find((hz) => Math.abs(measuredHz / hz - 1) < PACE_TOLERANCE);
    const isSteady = rateHz === this.#lastRateHz;
    [this.#lapStartMs, this.#samples, this.#lastRateHz] = [nowMs, 0, rateHz];
    return isSteady ? rateHz : undefined;
  }
}
