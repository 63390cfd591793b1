// An alert that is for this device: it is presented now, or deferred by do-not-disturb (proposal 3.1).

import { supersedes } from '../duplicates.js';
import { choiceFor } from '../options.js';
import { inQuietHours } from '../quiet.js';
import { isLessSevere } from '../signals.js';
import { classOf, type Entry } from '../state.js';
import { alertOf, KEEP_MS } from './history.js';
import { decideOn, having, type Turn, wasAdmitted, whyRefused } from './turn.js';

const MINUTE_MS = 60_000;
/** Proposal 3.1: an alert that has not been broadcast for an hour is taken to have ended. */
const STALE_MS = 60 * MINUTE_MS;
/** How long someone counts as awake after touching the device. */
const AWAKE_MS = 5 * MINUTE_MS;

export function touch({ state, nowMs }: Turn): void {
  state.idleSinceMs = nowMs;
  state.awakeUntilMs = nowMs + AWAKE_MS;
}

export function setDoNotDisturb({ state }: Turn, on: boolean): void {
  if (on && !state.doNotDisturb) state.awakeUntilMs = null;
  state.doNotDisturb = on;
}

const isQuiet = ({ state, settings: { quietHours }, nowMs }: Turn): boolean =>
  state.doNotDisturb || (quietHours !== null && inQuietHours(quietHours, nowMs));

export function wouldDefer(turn: Turn, entry: Entry): boolean {
  const { state, settings, nowMs, busy } = turn;
  const { profile, options, deferLessSevere, idleS } = settings;
  const kind = classOf(entry, profile);
  const mayWait =
    profile === 'proposed' ? choiceFor(kind, options).choice === 'dnd' : deferLessSevere && isLessSevere(kind);
  if (!mayWait || busy || nowMs < (state.awakeUntilMs ?? -Infinity)) return false;
  return isQuiet(turn) || (idleS !== null && nowMs - (state.idleSinceMs ?? nowMs) > idleS * 1000);
}

/** An update that is held back for this place replaces nothing here. */
export const isSuperseded = ({ state }: Turn, entry: Entry): boolean =>
  state.entries.some((later) => wasAdmitted(later) && supersedes(later, entry));

function present({ events, settings, nowMs }: Turn, entry: Entry, reason: string): void {
  entry.status = { is: 'presented', atMs: nowMs, acknowledged: false, signals: 0, signalDueMs: nowMs };
  const { messageId, serial } = entry;
  const [alert, carrier] = [alertOf(entry, settings.profile), entry.copies[0]?.carrier];
  events.push({
    type: 'decision',
    messageId,
    serial,
    decision: 'presented',
    alert,
    reason,
    ...(carrier && { carrier }),
  });
}

export function admit(turn: Turn, entry: Entry, reason: string): void {
  if (!wouldDefer(turn, entry)) {
    present(turn, entry, reason);
    return;
  }
  const quiet = isQuiet(turn);
  entry.status = { is: 'deferred', quiet };
  decideOn(turn, entry, 'deferred', `${quiet ? 'do-not-disturb is on' : 'the device is idle'}; ${reason}`);
}

export function markStale(turn: Turn, entry: Entry, why: string): void {
  entry.status = { is: 'stale' };
  decideOn(turn, entry, 'discarded', `stale: ${why}`);
}

/** The last moment at which a deferred alert may still be presented. */
const currentUntilMs = ({ expiresMs, lastHeardMs, receivedAtMs }: Entry): number =>
  Math.min(expiresMs ?? lastHeardMs + STALE_MS, receivedAtMs + KEEP_MS);

export function endIfStale(turn: Turn, entry: Entry): void {
  if (entry.status.is !== 'deferred' || turn.nowMs <= currentUntilMs(entry)) return;
  const how = entry.expiresMs === undefined ? 'ceased to be broadcast' : 'expired';
  markStale(turn, entry, `it ${how} while it was deferred`);
}

/** Proposed 10.500(i): deferred alerts that are still active come out at the first touch or when the hours end. */
export function release(turn: Turn): void {
  const { state } = turn;
  for (const entry of having(state, 'deferred')) {
    const quiet = isQuiet(turn);
    const ended = entry.status.is === 'deferred' && entry.status.quiet && !quiet;
    const refusal = whyRefused(turn, entry);
    entry.status = { is: 'deferred', quiet };
    if (refusal) {
      state.entries.splice(state.entries.indexOf(entry), 1);
      decideOn(turn, entry, 'discarded', refusal);
    } else if (isSuperseded(turn, entry)) {
      markStale(turn, entry, 'a later version came while it was deferred');
    } else if (ended || !wouldDefer(turn, entry)) {
      present(turn, entry, `it was deferred, and ${ended ? 'do-not-disturb has ended' : 'the device is in use'}`);
    }
  }
}

/** When a deferred alert must next be looked at. Quiet hours begin and end on the minute. */
export function deferralWakeMs(entry: Entry, hasQuietHours: boolean, nowMs = entry.lastHeardMs): number {
  return Math.min(
    currentUntilMs(entry) + 1,
    hasQuietHours ? (Math.floor(nowMs / MINUTE_MS) + 1) * MINUTE_MS : Infinity,
  );
}
