// Measures the echo on a message's header bursts: a room between loudspeaker and microphone, or a second copy.

import { BurstWindow, MARGIN_SECONDS, type Response, type Sending, type Track } from '../core/lab.js';
import { BIT_SECONDS } from './burst.js';
import { typical } from './damage.js';
import { PREAMBLE } from './framing.js';
import { decibels, mean, quantile, round, sum } from './numbers.js';
import type { BurstReport, EchoReport } from './report.js';

/** Short of the next burst. */
const MAX_DELAY_MS = 950;
/** The direct sound lasts this long on each side, once a radio's filters have been at it. */
const DIRECT_MS = 1.5;
/** The burst may have been timed by its echo, so the direct sound is the first path this near to the strongest. */
const FIRST_PATH_SHARE = 0.3;
/** Less than this does no harm, and a loudspeaker or a steep filter rings as much. */
const MIN_LEVEL_DB = -15;
/** The direct sound has to stand this far over the floor, or the burst was not sent as it was supposed to be. */
const MIN_DIRECT_DB = 20;
/** In standard deviations of the floor's own sum. */
const MIN_EVIDENCE = 6;
/** An echo longer than this spoils the SINAD. If that is far better than it would allow, the sender's phase misled. */
const SHORT_MS = 8;
const SINAD_SLACK_DB = 12;
/** No echo of MIN_LEVEL_DB that overlaps them leaves bursts as clean as this. */
const CLEAN_SINAD_DB = 32;
/** Over a second, tones this near keep their phase together. */
const ALIKE_HZ = 0.15;
/** Tones any further off than this would drift out of phase within the burst, and not fit. */
const FIT_ERROR_HZ = 1;
const FLOOR_MS = 250;
const PREAMBLE_BYTES = 16;
const MAX_BURSTS = 3;
/** A single copy shows far under MIN_LEVEL_DB. It is worth reporting while it could pass for sound in a pause. */
const MIN_COPY_DB = -38;
/** It has to stand this far over the delays around it, and over its mirror image before the direct sound. */
const COPY_CONTRAST = 60;
const MIRROR_CONTRAST = 8;
const MIN_COPY_MS = 20;
const AROUND_MS = 40;

type Modem = Pick<Sending, 'baud' | 'markHz' | 'spaceHz'>;

/** Energy in each millisecond on either side of the direct sound, against that sound's. */
interface Fit {
  modem: Modem;
  directPower: number;
  before: number[];
  after: number[];
}

function aroundDirect({ power, stepSeconds }: Response, modem: Modem): Fit {
  const perMs = 0.001 / stepSeconds;
  const at = (step: number) => power[(step + power.length) % power.length] as number;
  const reach = Math.round(MAX_DELAY_MS * perMs);
  let strongest = 0;
  for (let step = -reach; step < reach; step++) strongest = Math.max(strongest, at(step));
  let direct = -reach;
  while (direct < reach && (at(direct) < FIRST_PATH_SHARE * strongest || at(direct) < at(direct + 1))) direct++;
  const [before, after] = [new Array<number>(MAX_DELAY_MS).fill(0), new Array<number>(MAX_DELAY_MS).fill(0)];
  let directPower = 1e-30 + at(direct);
  for (let step = 1; step < reach - perMs; step++) {
    const ms = Math.round(step / perMs);
    if (step < DIRECT_MS * perMs) directPower += at(direct - step) + at(direct + step);
    else {
      before[ms] = (before[ms] as number) + at(direct - step);
      after[ms] = (after[ms] as number) + at(direct + step);
    }
  }
  const relative = (side: number[]) => side.map((each) => each / directPower);
  return { modem, directPower, before: relative(before), after: relative(after) };
}

/** Further back, the burst would have begun before the window, and less noise comes in. */
const floorOf = (before: number[]): number => mean(before.slice(0, FLOOR_MS));

const lockedAt = (baud: number): Modem => ({ baud, markHz: 4 * baud, spaceHz: 3 * baud });

/** An echo upsets the measured rate and tones, so the likely ones are tried, and the sharpest response is kept. */
function fitBurst(track: Track, burst: BurstReport, text: string, modems: Modem[], nextOffset: number): Fit {
  // Any part of the next burst in the window would pass for a late echo.
  const endOffset = Math.min(burst.endOffset + MAX_DELAY_MS / 1000, nextOffset - MARGIN_SECONDS);
  const window = new BurstWindow(track, { ...burst, endOffset: Math.max(burst.endOffset, endOffset) });
  const preambleBytes = Math.min(PREAMBLE_BYTES, burst.preambleBytes);
  const bytes = [...Array<number>(preambleBytes).fill(PREAMBLE), ...[...text].map((each) => each.charCodeAt(0))];
  const marks = bytes.flatMap((byte) => Array.from({ length: 8 }, (_, bit) => Boolean((byte >> bit) & 1)));
  const skippedBits = 8 * (burst.leadingBytes.length + burst.preambleBytes - preambleBytes);
  const time = burst.offset + skippedBits / burst.baud - window.offset;
  const { baud, markHz, spaceHz } = burst;
  const isAlike = (a: Modem, b: Modem) => Math.abs(a.markHz - b.markHz) + Math.abs(a.spaceHz - b.spaceHz) < ALIKE_HZ;
  return [lockedAt(baud), ...modems, { baud, markHz, spaceHz }]
    .filter((modem, i, all) => !all.slice(0, i).some((other) => isAlike(modem, other)))
    .map((modem) => aroundDirect(window.response({ ...modem, marks, time }), modem))
    .reduce((best, fit) => (fit.directPower > 1.05 * best.directPower ? fit : best));
}

/** The delay up to which there is more after the direct sound than before it, and how much more. */
function excessOf(before: number[], after: number[]): { lengthMs: number; energy: number; evidence: number } {
  const floor = floorOf(before);
  let best = { lengthMs: 0, energy: 0, evidence: 0, merit: 0 };
  let energy = 0;
  for (const [ms, power] of after.entries()) {
    energy += power - (ms < FLOOR_MS ? (before[ms] as number) : floor);
    // Each further millisecond has to earn its place, or the floor's ups and downs would set the length.
    const merit = energy - ms * (0.3 * floor + 1e-5);
    if (merit > best.merit) best = { lengthMs: ms, energy, evidence: energy / (floor * Math.sqrt(ms)), merit };
  }
  return best;
}

/** The strongest single late path. */
function findCopy(before: number[], after: number[]): { ms: number; energy: number } | undefined {
  const near = (side: number[], ms: number, reach: number) => side.slice(Math.max(0, ms - reach), ms + reach + 1);
  const [copy] = after
    .map((power, ms) => ({ ms, power, energy: sum(near(after, ms, 1)) }))
    .filter(({ ms, energy }) => ms >= MIN_COPY_MS && energy > 10 ** (MIN_COPY_DB / 10))
    .filter(({ ms, power }) => power > COPY_CONTRAST * quantile(near(after, ms, AROUND_MS), 0.5))
    .filter(({ ms, energy }) => energy > MIRROR_CONTRAST * sum(near(before, ms, 1)))
    .sort((a, b) => b.power - a.power);
  return copy;
}

/**
 * Null if there is no echo to speak of, or the sender's phase is too disorderly to tell. Where there is one, the
 * bursts take the rate and tones that fitted, since those measured bit by bit were bent by it.
 */
export function measureEcho(
  track: Track,
  bursts: BurstReport[],
  header: string | undefined,
  plots: boolean,
): EchoReport | null {
  const sinadDb = typical(bursts, 'sinadDb');
  const headers = bursts.filter(({ kind, framing }) => kind === 'header' && framing === 'same').slice(0, MAX_BURSTS);
  const usual = [typical(bursts, 'baud'), 1 / BIT_SECONDS].map(lockedAt);
  const nextOffset = (burst: BurstReport) => bursts[bursts.indexOf(burst) + 1]?.offset ?? Infinity;
  const fits = headers
    .map((burst) => ({ burst, ...fitBurst(track, burst, header ?? burst.text, usual, nextOffset(burst)) }))
    .filter(({ before }) => decibels(floorOf(before)) < -MIN_DIRECT_DB);
  if (!fits.length) return null;
  const meanOf = (side: 'before' | 'after') =>
    Array.from({ length: MAX_DELAY_MS }, (_, ms) => mean(fits.map((fit) => fit[side][ms] as number)));
  const [before, after] = [meanOf('before'), meanOf('after')];
  const { lengthMs, energy, evidence } = excessOf(before, after);
  const profile = plots && { profile: { levelsDb: after.map(decibels), floorDb: decibels(floorOf(before)) } };
  const isTooClean =
    sinadDb > CLEAN_SINAD_DB || (lengthMs > SHORT_MS && sinadDb > Math.max(0, -decibels(energy)) + SINAD_SLACK_DB);
  if (decibels(energy) < MIN_LEVEL_DB || evidence < MIN_EVIDENCE || isTooClean) {
    const copy = findCopy(before, after);
    return copy ? { levelDb: decibels(copy.energy), strongestMs: copy.ms, lengthMs: copy.ms, ...profile } : null;
  }
  for (const { burst, modem } of fits) {
    const tonesLocked = modem.markHz === 4 * modem.baud;
    const [baud, markHz, spaceHz] = [round(modem.baud, 3), round(modem.markHz, 1), round(modem.spaceHz, 1)];
    Object.assign(burst, { baud, markHz, spaceHz, tonesLocked, markErrorHz: FIT_ERROR_HZ, spaceErrorHz: FIT_ERROR_HZ });
  }
  const late = after.slice(0, lengthMs + 1).map((power, ms) => power - (before[ms] as number));
  return {
    levelDb: decibels(energy),
    strongestMs: late.indexOf(Math.max(...late)),
    lengthMs,
    ...profile,
  };
}
