// Whether a broadcast repeats, or updates, an alert that the receiver already has.

import type { Geometry } from '../core/geofence.js';
import { classifyWea } from './classes.js';
import { hashText } from './hash.js';
import { isLaterVersion, isVersionOf } from './serial.js';
import type { Copy, Entry } from './state.js';

/** Carriers broadcast an alert over the same period. The same words after a longer silence are a new alert. */
const MERGE_WINDOW_MS = 60 * 60_000;
/** Gateways may round a coordinate or a radius either way, by one step. */
const SAME_POINT_DEG = 1e-4;
const SAME_RADIUS_M = 16;

export function copyOf(carrier: string, serial: number, text: string): Copy {
  const words = text.replace(/\s+/g, ' ').trim();
  return { carrier, serial, textHash: hashText(words).toString(16), short: words.length <= 90 };
}

/** RQMT-0590: each language has its own duplicates. UCS-2 often names none, and then it may be any. */
const sameLanguage = (a: Entry, b: Entry): boolean => a.language === b.language || !a.language || !b.language;

function sameArea(a: readonly Geometry[], b: readonly Geometry[]): boolean {
  // A GSM copy has no area to compare.
  if (!a.length || !b.length) return true;
  const numbers = (shape: Geometry): number[] =>
    shape.type === 'circle'
      ? [...shape.center.map((deg) => deg / SAME_POINT_DEG), shape.radiusM / SAME_RADIUS_M]
      : shape.points.flat().map((deg) => deg / SAME_POINT_DEG);
  const [first, second] = [a.flatMap(numbers), b.flatMap(numbers)];
  return first.length === second.length && first.every((value, i) => Math.abs(value - (second[i] ?? 0)) <= 1);
}

/** Whether the entry was broadcast with this serial number, by this carrier if one is given. */
export function hasSerial(entry: Entry, serial: number, carrier?: string): boolean {
  return entry.copies.some((copy) => copy.serial === serial && (carrier === undefined || copy.carrier === carrier));
}

export function findOriginal(
  entries: readonly Entry[],
  heard: Entry,
  copy: Copy,
  mergeCarriers: boolean,
): Entry | undefined {
  const alike = entries.filter((entry) => entry.messageId === heard.messageId && sameLanguage(entry, heard));
  // RQMT-0610: identifier and serial number only.
  const repeated = alike.find((entry) => hasSerial(entry, copy.serial, mergeCarriers ? copy.carrier : undefined));
  if (repeated || !mergeCarriers) return repeated;
  return alike.find(
    (entry) =>
      // RQMT-0630: when one carrier sends the same words under two numbers, they are two alerts.
      entry.copies.every((other) => other.carrier !== copy.carrier) &&
      Math.abs(heard.receivedAtMs - entry.lastHeardMs) <= MERGE_WINDOW_MS &&
      sameArea(entry.geometries, heard.geometries) &&
      // Carriers that share a serial number may still send one the short text and one the long.
      entry.copies.some(
        (other) => other.textHash === copy.textHash || (other.serial === copy.serial && other.short !== copy.short),
      ),
  );
}

function related(a: Entry, b: Entry, test: (serial: number, other: number) => boolean): boolean {
  return (
    sameLanguage(a, b) &&
    a.copies.some((mine) =>
      b.copies.some((theirs) => mine.carrier === theirs.carrier && test(mine.serial, theirs.serial)),
    )
  );
}

/** Loose, because it can only get an alert presented: an update may raise or lower the threat, and so its identifier. */
export function mayUpdate(heard: Entry, earlier: Entry): boolean {
  const imminent = [heard, earlier].every((entry) => classifyWea(entry.messageId)?.severity);
  return (imminent || heard.messageId === earlier.messageId) && related(heard, earlier, isVersionOf);
}

/** Strict, because it keeps the earlier alert from being presented. */
export function supersedes(later: Entry, earlier: Entry): boolean {
  return later.id > earlier.id && later.messageId === earlier.messageId && related(later, earlier, isLaterVersion);
}
