// What the user may see of past alerts, and when the receiver forgets them.

import { isUnacknowledged } from '../attention.js';
import type { WeaProfile } from '../classes.js';
import type { WeaAlert } from '../events.js';
import { findLinks } from '../links.js';
import { classOf, type Entry, type WeaState } from '../state.js';
import { decideOn, having, type Turn } from './turn.js';

/** RQMT-0080, RQMT-0270, RQMT-0800. It is also how long a repeat counts as a duplicate. */
export const KEEP_MS = 24 * 60 * 60_000;
const MAX_ENTRIES = 1000;

/** When an entry's 24 hours began. */
export const keptFromMs = ({ status, receivedAtMs }: Entry): number =>
  status.is === 'presented' || status.is === 'deleted' ? status.atMs : receivedAtMs;

export function alertOf(entry: Entry, profile: WeaProfile): WeaAlert {
  const { id, messageId, serial, language, text, receivedAtMs, status } = entry;
  return {
    id,
    messageId,
    serial,
    language,
    text,
    links: findLinks(text),
    ...classOf(entry, profile),
    geometries: structuredClone(entry.geometries),
    places: [...entry.places],
    receivedAtMs,
    presentedAtMs: status.is === 'presented' ? status.atMs : null,
    acknowledged: status.is === 'presented' && status.acknowledged,
  };
}

/** The latest first. Held alerts are never here (RQMT-0780). */
export const historyOf = (state: WeaState): Entry[] =>
  having(state, 'presented', 'stale').sort((a, b) => keptFromMs(b) - keptFromMs(a) || b.id - a.id);

export function deleteAlert(state: WeaState, id: number): void {
  const entry = historyOf(state).find((each) => each.id === id);
  if (entry) Object.assign(entry, { text: '', places: [], status: { is: 'deleted', atMs: keptFromMs(entry) } });
}

export function forgetOld({ state, nowMs }: Turn): void {
  state.entries = state.entries.filter(
    (entry) => entry.status.is === 'locating' || nowMs - keptFromMs(entry) <= KEEP_MS,
  );
}

/** The oldest alert goes first, but one that the user has yet to see goes only if all are so. */
export function forgetExcess(turn: Turn): void {
  const { entries } = turn.state;
  if (entries.length <= MAX_ENTRIES) return;
  const isUndecided = ({ status }: Entry): boolean => status.is === 'locating' || status.is === 'deferred';
  const settled = entries.slice(0, -1).findIndex((each) => !isUndecided(each) && !isUnacknowledged(each));
  const [entry] = entries.splice(Math.max(settled, 0), 1);
  if (entry && isUndecided(entry)) decideOn(turn, entry, 'discarded', `over ${MAX_ENTRIES} later alerts are waiting`);
}
