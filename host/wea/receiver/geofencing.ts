// Whether an alert is for where the device is: the wait for a position, and the later tests of a held alert.

import type { Geometry } from '../../core/geofence.js';
import { hasSerial, mayUpdate } from '../duplicates.js';
import type { Entry } from '../state.js';
import { areaHolds, type Fix, judgeFix, placesWithin, whyUnusable } from '../targeting.js';
import { WHAM_SHARED_AREA, type Wham } from '../wham.js';
import { admit } from './deferral.js';
import { decideOn, having, type Turn, wasAdmitted, whyRefused } from './turn.js';

/** The wait time that leaves the choice to the device. */
const DEVICE_WAIT = 255;

const positionOf = ({ settings: { position, positionAccuracyM }, fix }: Turn): Fix | undefined =>
  position ? { position, accuracyM: positionAccuracyM } : fix;

const holdsPlaces = ({ places }: Entry): string | false =>
  places.length > 0 && `the warning area holds a place of interest: ${places.join(', ')}`;

/** Settles an alert if what is known of the position now allows. */
function locate(turn: Turn, entry: Entry): void {
  const { status } = entry;
  if (status.is !== 'locating') return;
  if (turn.settings.location === 'off') {
    admit(turn, entry, 'location is off (RQMT-0735)');
    return;
  }
  const fix = positionOf(turn);
  if (!fix) return;
  const { action, reason } = judgeFix(status.area, fix);
  if (action === 'hold') {
    entry.status = { is: 'held' };
    decideOn(turn, entry, 'held', reason);
  } else if (action === 'present' || turn.settings.position) {
    // A fixed position will get no better for waiting.
    admit(turn, entry, reason);
  } else {
    status.doubt = reason;
  }
}

export function locateAll(turn: Turn): void {
  for (const entry of having(turn.state, 'locating')) locate(turn, entry);
}

/** Alerts tested `together` wait as long as the most patient of them. */
export function geofence(turn: Turn, entry: Entry, area: Geometry[], together: readonly Entry[]): void {
  const { places, followUpdates, waitS } = turn.settings;
  const unusable = whyUnusable(area);
  entry.places = unusable ? [] : placesWithin(area, places);
  const updates =
    followUpdates && turn.state.entries.some((earlier) => wasAdmitted(earlier) && mayUpdate(entry, earlier));
  const bypass = [
    unusable,
    entry.waitS === 0 && 'a wait time of 0 turns geofencing off',
    holdsPlaces(entry),
    updates && 'it updates an alert that reached this device',
  ].find(Boolean);
  if (bypass) {
    admit(turn, entry, bypass);
    return;
  }
  const waitMs =
    1000 * Math.max(...together.map((each) => (each.waitS === null || each.waitS >= DEVICE_WAIT ? waitS : each.waitS)));
  const locating = { is: 'locating', untilMs: turn.nowMs + waitMs, waitMs, area, doubt: null } as const;
  entry.status = locating;
  locate(turn, entry);
  if (entry.status === locating) turn.events.push({ type: 'locate', untilMs: locating.untilMs });
}

export function endWaitIfOver(turn: Turn, entry: Entry): void {
  const { status } = entry;
  if (status.is !== 'locating') return;
  // A clock that went back must not stretch the wait.
  status.untilMs = Math.min(status.untilMs, turn.nowMs + status.waitMs);
  const timeUp = `no usable position within ${status.waitMs / 1000} s (RQMT-0740)`;
  if (turn.nowMs >= status.untilMs) admit(turn, entry, status.doubt ? `${timeUp}: ${status.doubt}` : timeUp);
}

/** RQMT-0790. Returns whether any held alert was listed. */
export function retestListed(turn: Turn, { type, ids }: Wham, carrier: string): boolean {
  const from = turn.settings.mergeCarriers ? carrier : undefined;
  const listed = turn.state.entries.filter((entry) =>
    ids.some(({ messageId, serial }) => entry.messageId === messageId && hasSerial(entry, serial, from)),
  );
  for (const entry of listed) entry.lastHeardMs = turn.nowMs;
  const held = listed.filter((entry) => entry.status.is === 'held');
  const shared = type === WHAM_SHARED_AREA ? listed.flatMap((entry) => entry.geometries) : undefined;
  for (const entry of held) {
    // Annex B.3: the settings may have changed since. The alert stays held in case they change back.
    const refusal = whyRefused(turn, entry);
    if (refusal) decideOn(turn, entry, 'discarded', refusal);
    else geofence(turn, entry, shared ?? entry.geometries, held);
  }
  return held.length > 0;
}

/**
 * No WHAM will come for an alert that was not broadcast, so it is tested until it expires. Only a position inside
 * counts: to present on doubt would bring out every held alert in the first tunnel.
 */
export function retestUnexpired(turn: Turn): void {
  const { state, settings, nowMs } = turn;
  const position = settings.location === 'on' && positionOf(turn)?.position;
  for (const entry of having(state, 'held')) {
    if (nowMs >= (entry.expiresMs ?? -Infinity) || whyRefused(turn, entry)) continue;
    const isInside = position && areaHolds(entry.geometries, position);
    entry.places = placesWithin(entry.geometries, settings.places);
    const reason = isInside ? 'it was held, and the device is now inside the warning area' : holdsPlaces(entry);
    if (reason) admit(turn, entry, reason);
  }
}
