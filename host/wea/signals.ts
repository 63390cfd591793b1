// How an alert gets attention: which sound and vibration, and their timelines.

import type { WeaClass } from './classes.js';
import type { WeaSettings, WeaSignal } from './settings.js';

export interface WeaPulse {
  /** From the start of the signal. */
  atMs: number;
  durationMs: number;
}

export interface Signals {
  sound: WeaSignal;
  vibration: WeaSignal;
}

const PATTERNS: Record<WeaSignal, { pulsesMs: number[]; gapMs: number }> = {
  // RQMT-0110(a), RQMT-0130(a)
  wea: { pulsesMs: [2000, 1000, 1000, 2000, 1000, 1000], gapMs: 500 },
  notify: { pulsesMs: [200, 200], gapMs: 100 },
  none: { pulsesMs: [], gapMs: 0 },
};

/** When a motor, strobe or tone is on. */
export function weaTimeline(signal: WeaSignal): WeaPulse[] {
  const { pulsesMs, gapMs } = PATTERNS[signal];
  let nextMs = 0;
  return pulsesMs.map((durationMs) => {
    const atMs = nextMs;
    nextMs += durationMs + gapMs;
    return { atMs, durationMs };
  });
}

/** The length of the longer of the two, with the gap that must follow it. */
export function occupiesMs({ sound, vibration }: Signals): number {
  const total = ({ pulsesMs, gapMs }: (typeof PATTERNS)[WeaSignal]): number =>
    pulsesMs.reduce((sum, ms) => sum + ms + gapMs, 0);
  return Math.max(total(PATTERNS[sound]), total(PATTERNS[vibration]));
}

/** The proposal's table 9. */
export function isLessSevere({ category, severity, urgency }: WeaClass): boolean {
  return category === 'amber' || category === 'publicSafety' || (severity === 'severe' && urgency === 'expected');
}

export function signalsFor(kind: WeaClass, settings: WeaSettings, busy: boolean): Signals {
  // Proposal 3.1: less severe alerts always signal as if busy. Proposed 10.520(f): National Alerts never do.
  const gentle = settings.profile === 'proposed' ? isLessSevere(kind) || (busy && kind.category !== 'national') : busy;
  return {
    // RQMT-1200, RQMT-1250: a muted device stays so.
    sound: settings.sound ? (gentle ? settings.busySound : 'wea') : 'none',
    vibration: settings.vibration ? (gentle ? settings.busyVibration : 'wea') : 'none',
  };
}

/** One signal that serves for several alerts. */
export function strongest(all: readonly Signals[]): Signals {
  const pick = (key: keyof Signals): WeaSignal =>
    (['wea', 'notify'] as const).find((signal) => all.some((each) => each[key] === signal)) ?? 'none';
  return { sound: pick('sound'), vibration: pick('vibration') };
}
