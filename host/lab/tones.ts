// The frequencies of mark and space, measured apart from the bit clock.
//
// A peak in the spectrum will not do: when the tones are not locked to the clock, the peaks are not at the tones.

import type { Bit, BurstWindow, Phasor } from '../core/lab.js';
import { meanPhase, sum, type Weighted, wrap } from './numbers.js';

/** `error` is one standard error. */
export interface Estimate {
  value: number;
  error: number;
}

/** In hertz. */
export interface Tones {
  mark: Estimate;
  space: Estimate;
  /** Whether a tone's phase runs on from one bit into the next. */
  isContinuous: boolean;
  /** Whether an echo or a steep filter has disturbed the phase inside the bits. */
  isBent: boolean;
}

/** Two stretches of this many bits, side by side, keep clear of a bit's edges. */
const PART_BITS = 0.3;
const MIN_COHERENCE = 0.6;
const MIN_STEPS = 4;
/** What filters alone can make the two ways of measuring differ by. */
const SLACK_HZ = 3;
/** What a clean sender that restarts its phase shows of the bend that an echo gives. */
const OWN_BEND_HZ = 8;

export function step(before: Phasor, after: Phasor): Weighted {
  return { phase: after.phase - before.phase, weight: Math.sqrt(before.power * after.power) };
}

/** The frequency offset that turns the phase by these steps in `seconds`. */
function offsetOf(steps: Weighted[], seconds: number): Estimate & { coherence: number } {
  if (steps.length < MIN_STEPS) return { value: 0, error: Infinity, coherence: 1 };
  const { phase, coherence } = meanPhase(steps);
  const scatter = Math.sqrt(sum(steps.map((each) => (each.weight * wrap(each.phase - phase)) ** 2)));
  const error = scatter / sum(steps.map(({ weight }) => weight)) / seconds;
  return { value: phase / seconds, error: Number.isNaN(error) ? Infinity : error, coherence };
}

/** Refines a guess, and leaves the window tuned to the result. */
export function measureTones(window: BurstWindow, bits: Bit[], bitSeconds: number, guessHz: [number, number]): Tones {
  window.tune(...guessHz);
  const partSeconds = PART_BITS * bitSeconds;
  const part = (side: number) =>
    window.correlate(
      bits.map(({ time, isMark }) => ({ time: time + (side * partSeconds) / 2, isMark })),
      partSeconds,
    );
  const [whole, early, late] = [window.correlate(bits, bitSeconds), part(-1), part(1)];
  const measure = (isMark: boolean) => {
    const holds = (bit: number) => bits[bit]?.isMark === isMark;
    const own = [...bits.keys()].filter(holds);
    const pairs = own.filter((bit) => holds(bit + 1));
    const within = (bit: number) => step(early[bit] as Phasor, late[bit] as Phasor);
    const across = (bit: number) => step(whole[bit] as Phasor, whole[bit + 1] as Phasor);
    // An echo or a steep filter bends a bit's phase by an amount that depends on its neighbors.
    const byNeighbors = [0, 1, 2, 3]
      .map((kind) => own.filter((bit) => Number(holds(bit - 1)) + 2 * Number(holds(bit + 1)) === kind))
      .map((alike) => offsetOf(alike.map(within), partSeconds));
    const highest = Math.max(...byNeighbors.map(({ value, error }) => value - 2 * error));
    const lowest = Math.min(...byNeighbors.map(({ value, error }) => value + 2 * error));
    return {
      bendHz: Math.max(0, highest - lowest - OWN_BEND_HZ),
      betweenBits: offsetOf(pairs.map(across), bitSeconds),
      withinBits: offsetOf(own.map(within), partSeconds),
      withinRuns: offsetOf(pairs.filter((bit) => holds(bit - 1)).map(within), partSeconds),
    };
  };
  const [marks, spaces] = [measure(true), measure(false)];
  // From bit to bit is far more exact, but a sender that restarts its phase would seem locked to its clock.
  const isContinuous = [marks, spaces].every(
    ({ betweenBits, withinRuns, bendHz }) =>
      betweenBits.coherence > MIN_COHERENCE &&
      Math.abs(betweenBits.value - withinRuns.value) < 4 * withinRuns.error + SLACK_HZ + bendHz,
  );
  const choose = ({ betweenBits, withinBits, bendHz }: typeof marks, fromHz: number): Estimate => {
    if (isContinuous && betweenBits.error < Infinity) {
      return { value: fromHz + betweenBits.value, error: Math.hypot(betweenBits.error, bendHz / 8) };
    }
    return { value: fromHz + withinBits.value, error: Math.hypot(withinBits.error, bendHz, SLACK_HZ / 2) };
  };
  const [mark, space] = [choose(marks, guessHz[0]), choose(spaces, guessHz[1])];
  window.tune(mark.value, space.value);
  return { mark, space, isContinuous, isBent: marks.bendHz + spaces.bendHz > 0 };
}
