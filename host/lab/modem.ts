// What a burst shows of the modem that sent it: bit rate, tones, levels and noise.
//
// The bit rate is measured in up to three ways, each more exact than the last and each assuming more of the sender.
// One is taken only if it agrees with the one before.
//
//   energy       the clock that puts the most energy into the bits: any sender
//   crossings    where the phases of mark and space meet at each change of tone: any sender with orderly phase
//   carriers     the drift of each tone's phase: a sender whose bits all start at one phase

import type { Bit, BurstWindow, Phasor } from '../core/lab.js';
import { commonSlope, mean, meanPhase, type Point, sum, type Weighted, wrap } from './numbers.js';
import { type Estimate, measureTones, step, type Tones } from './tones.js';

export interface Modem {
  baud: Estimate;
  tones: Tones;
  /** Whether mark and space are four and three cycles a bit, as far as can be told. */
  isLocked: boolean;
  markPower: number;
  spacePower: number;
  /** Of the whole signal, and of the noise in each hertz. */
  power: number;
  noisePerHz: number;
  /** The bits, at their measured times. */
  bits: Bit[];
}

/** In bits: a clock that strays further from a straight line is followed, and its mean rate given. */
const MAX_WANDER = 0.4;
/** The demodulator's clock is pulled about by whatever lies beyond a burst's ends. */
const EDGE_BITS = 12;
const MIN_COHERENCE = 0.6;
/** The standard error of the energy method, in bits over the whole burst: from noise, and from the bit pattern. */
const ENERGY_NOISE = 2;
const ENERGY_FLOOR = 0.05;

/** Bits evenly spaced around their mean time. */
function regular(bits: Bit[], bitSeconds: number, shiftSeconds = 0): Bit[] {
  const middle = mean(bits.map(({ time }) => time)) + shiftSeconds;
  return bits.map(({ isMark }, bit) => ({ isMark, time: middle + (bit - (bits.length - 1) / 2) * bitSeconds }));
}

function byEnergy(window: BurstWindow, bits: Bit[], guessSeconds: number): { bits: Bit[]; bitSeconds: number } {
  // Both are in bits: a shift of the whole burst, and how far its ends move apart.
  const trial = (shift: number, stretch: number) => {
    const bitSeconds = guessSeconds * (1 + stretch / bits.length);
    const placed = regular(bits, bitSeconds, shift * guessSeconds);
    // The outermost bits would pull the ends inwards, away from the silence.
    const energy = sum(window.correlate(placed.slice(2, -2), guessSeconds).map(({ power }) => power));
    return { shift, stretch, bitSeconds, bits: placed, energy };
  };
  let best = trial(0, 0);
  for (let stride = 0.128; stride > 0.003; stride /= 2) {
    for (const sign of [1, -1, 1, -1]) {
      for (const next of [
        trial(best.shift + sign * stride, best.stretch),
        trial(best.shift, best.stretch + 2 * sign * stride),
      ]) {
        if (next.energy > best.energy) best = next;
      }
    }
  }
  return best;
}

type Reading = Weighted & { bit: number; time: number };

/** The bit time, from groups of phases that turn `hz` cycles for each second that `time` is late. */
function fitPhases(groups: { readings: Reading[]; hz: number }[]): Estimate | undefined {
  const points: Point[][] = [];
  for (const { readings, hz } of groups) {
    const center = meanPhase(readings);
    if (center.coherence < MIN_COHERENCE) return undefined;
    const trueTime = ({ time, phase }: Reading) => time - wrap(phase - center.phase) / hz;
    points.push(readings.map((each) => ({ x: each.bit, y: trueTime(each), weight: each.weight * hz * hz })));
  }
  const { slope, error } = commonSlope(points);
  return slope > 0 ? { value: slope, error } : undefined;
}

function byCrossings(window: BurstWindow, bits: Bit[], bitSeconds: number, tones: Tones): Estimate | undefined {
  const phasors = window.correlate(bits, bitSeconds);
  const hz = tones.mark.value - tones.space.value;
  const [rising, falling]: [Reading[], Reading[]] = [[], []];
  for (const [bit, before] of bits.entries()) {
    const after = bits[bit + 1];
    if (!after || after.isMark === before.isMark) continue;
    const [mark, space] = after.isMark ? [bit + 1, bit] : [bit, bit + 1];
    const { phase, weight } = step(phasors[space] as Phasor, phasors[mark] as Phasor);
    const time = (before.time + after.time) / 2;
    (after.isMark ? rising : falling).push({ bit, time, phase: phase + hz * time, weight });
  }
  const fit = fitPhases([rising, falling].map((readings) => ({ readings, hz })));
  // Neighboring crossings share a bit, and so its noise.
  return fit && { value: fit.value, error: Math.SQRT2 * fit.error };
}

function byCarriers(window: BurstWindow, bits: Bit[], bitSeconds: number, tones: Tones): Estimate | undefined {
  const phasors = window.correlate(bits, bitSeconds);
  const group = (isMark: boolean, cycles: number, { value: toneHz }: Estimate) => ({
    hz: cycles / bitSeconds,
    readings: bits.flatMap(({ time, isMark: own }, bit) => {
      const { phase, power } = phasors[bit] as Phasor;
      return own === isMark ? [{ bit, time, phase: phase + toneHz * time, weight: Math.sqrt(power) }] : [];
    }),
  });
  return fitPhases([group(true, 4, tones.mark), group(false, 3, tones.space)]);
}

function measureLevels(window: BurstWindow, bits: Bit[], bitSeconds: number) {
  const noisePerHz = window.noisePerHz(bits, bitSeconds);
  const heard = window.correlate(bits, bitSeconds).map(({ power }) => power - noisePerHz / bitSeconds);
  const powerOf = (isMark: boolean) => mean(heard.filter((_, bit) => bits[bit]?.isMark === isMark));
  return { noisePerHz, power: mean(heard), markPower: powerOf(true), spacePower: powerOf(false) };
}

/** `tracked` are the burst's bits at the times that the demodulator gave them. */
export function measureModem(window: BurstWindow, tracked: Bit[]): Modem {
  const inner = tracked.slice(EDGE_BITS, -EDGE_BITS);
  let bitSeconds = commonSlope([inner.map(({ time }, bit) => ({ x: bit, y: time, weight: 1 }))]).slope;
  const strays = regular(inner, bitSeconds).map(({ time }, bit) => Math.abs(time - (inner[bit] as Bit).time));
  const wander = Math.max(...strays) / bitSeconds;
  const isSteady = wander < MAX_WANDER;
  let bits = tracked;
  let tones = measureTones(window, bits, bitSeconds, [4 / bitSeconds, 3 / bitSeconds]);
  if (isSteady) ({ bits, bitSeconds } = byEnergy(window, bits, bitSeconds));
  tones = measureTones(window, bits, bitSeconds, [tones.mark.value, tones.space.value]);

  const rough = measureLevels(window, bits, bitSeconds);
  const ebN0 = Math.max(0.5, (rough.power * bitSeconds) / rough.noisePerHz || 0);
  const errorBits = ENERGY_NOISE / Math.sqrt(bits.length * ebN0) + (isSteady ? ENERGY_FLOOR : wander);
  let period: Estimate = { value: bitSeconds, error: (errorBits * bitSeconds) / bits.length };
  const adopt = (finer: Estimate | undefined, errors: number): boolean => {
    if (!finer || Math.abs(finer.value - period.value) > errors * Math.hypot(period.error, finer.error)) return false;
    period = finer;
    if (isSteady) bits = regular(bits, period.value);
    return true;
  };
  // Twice, because phases near half a cycle from a wrong line may have been read the wrong way round.
  if (adopt(byCrossings(window, bits, period.value, tones), 5)) {
    period = byCrossings(window, bits, period.value, tones) ?? period;
    if (isSteady) bits = regular(bits, period.value);
  }
  // Tones that are only nearly locked would pass for locked, so the error stays that of the crossings.
  const baudError = period.error / period.value ** 2;
  const startsInPhase = adopt(byCarriers(window, bits, period.value, tones), tones.isBent ? 12 : 3.5);
  const baud = { value: 1 / period.value, error: baudError };

  const fits = (tone: Estimate, cycles: number) => Math.abs(tone.value - cycles * baud.value) < 4 * tone.error + 1;
  // A phase that runs on, and yet is the same at the start of every bit, makes whole cycles in a bit.
  // Through an echo, the phase inside a bit says nothing, and a locked sender is by far the likelier.
  const isLocked = startsInPhase
    ? tones.isContinuous || tones.isBent
    : tones.isContinuous && fits(tones.mark, 4) && fits(tones.space, 3);
  if (isLocked && startsInPhase) {
    const locked = (tone: Estimate, cycles: number) => ({ value: cycles * baud.value, error: tone.error });
    tones = { ...tones, mark: locked(tones.mark, 4), space: locked(tones.space, 3) };
    window.tune(tones.mark.value, tones.space.value);
  }
  return { baud, tones, isLocked, bits, ...measureLevels(window, bits, period.value) };
}
