// Finds how far apart two recordings of one message are, by the rise and fall of their levels.

import { firstSound } from './live.js';
import type { Recording } from './recording.js';

export interface Alignment {
  /** Add it to a time in the one recording to get the same moment in the other. */
  offsetSeconds: number;
  /** False when it rests only on where their first words are, or their headers. */
  isSure: boolean;
}

const HOP_SECONDS = 0.04;
/** A long pattern is surer, but the other copy may hold only its end. */
const PATTERNS_SECONDS = [12, 6, 3];
const MIN_PATTERN_SECONDS = 1.5;
/** A station that joins the message late has its first word this much further on, at most. */
const SEARCH_SECONDS = 20;
const MIN_LIKENESS = 0.8;
/** Of two places that fit alike, the one nearer to the guess wins. */
const PENALTY_PER_SECOND = 0.004;
/** A pattern that varies less than this, against its mean, fits anywhere. */
const MIN_VARIATION = 0.15;

function envelope(recording: Recording, fromSeconds: number, toSeconds: number): number[] {
  const at = (hop: number) => recording.frames(fromSeconds + hop * HOP_SECONDS);
  const length = Math.max(0, Math.floor((toSeconds - fromSeconds) / HOP_SECONDS));
  return Array.from({ length }, (_, hop) => recording.rms(at(hop), at(hop + 1)));
}

/** Pearson's correlation of a pattern, whose mean is 0, with the levels from `at` on. */
function likeness(pattern: number[], levels: number[], at: number): number {
  let [sum, energy, product, own] = [0, 0, 0, 0];
  for (let hop = 0; hop < pattern.length; hop++) {
    const value = pattern[hop] as number;
    const level = levels[at + hop] as number;
    sum += level;
    energy += level * level;
    product += level * value;
    own += value * value;
  }
  return product / Math.sqrt(own * (energy - (sum * sum) / pattern.length)) || 0;
}

/** By the audio of `one` that comes before `untilFrame`. */
export function align(one: Recording, other: Recording, untilFrame: number): Alignment {
  const [begins, otherBegins] = [firstSound(one), firstSound(other)];
  if (begins === undefined || otherBegins === undefined) return { offsetSeconds: 0, isSure: false };
  const guess = otherBegins / other.sampleRateHz - begins / one.sampleRateHz;
  const untilSeconds = untilFrame / one.sampleRateHz;
  for (const length of PATTERNS_SECONDS) {
    const offsetSeconds = search(
      one,
      other,
      Math.max(begins / one.sampleRateHz, untilSeconds - length),
      untilSeconds,
      guess,
    );
    if (offsetSeconds !== undefined) return { offsetSeconds, isSure: true };
  }
  return { offsetSeconds: guess, isSure: false };
}

function search(
  one: Recording,
  other: Recording,
  fromSeconds: number,
  untilSeconds: number,
  guess: number,
): number | undefined {
  const raw = envelope(one, fromSeconds, untilSeconds);
  const mean = raw.reduce((sum, level) => sum + level, 0) / raw.length;
  const pattern = raw.map((level) => level - mean);
  const variation = Math.hypot(...pattern) / Math.sqrt(raw.length) / mean;
  if (untilSeconds - fromSeconds < MIN_PATTERN_SECONDS || !(variation > MIN_VARIATION)) return undefined;
  let best: { offsetSeconds?: number; score: number } = { score: 0 };
  const reachSeconds = (other.end ?? other.length) / other.sampleRateHz;
  const searchFrom = Math.max(other.start / other.sampleRateHz - 1, fromSeconds + guess - SEARCH_SECONDS);
  const levels = envelope(other, searchFrom, Math.min(reachSeconds + 1, untilSeconds + guess + SEARCH_SECONDS));
  for (let at = 0; at + pattern.length <= levels.length; at++) {
    const offsetSeconds = searchFrom + at * HOP_SECONDS - fromSeconds;
    const fit = likeness(pattern, levels, at);
    const score = fit - PENALTY_PER_SECOND * Math.abs(offsetSeconds - guess);
    if (fit > MIN_LIKENESS && score > best.score) best = { offsetSeconds, score };
  }
  return best.offsetSeconds;
}
