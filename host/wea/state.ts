// What a receiver remembers. It is plain JSON, and every later release must be able to open it.

import { checkGeometries, type Geometry } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import { classifyWea, type WeaClass, type WeaProfile } from './classes.js';
import { checkIds, type PageSet, readPageSet } from './codec.js';
import { checkSettings, isRecord, type WeaSettings } from './settings.js';

const STATE_VERSION = 1;

export type Status =
  /** `area` is the alert's own, or the shared one of a WHAM. `doubt` is why the last fix settled nothing. */
  | { is: 'locating'; untilMs: number; waitMs: number; area: Geometry[]; doubt: string | null }
  | { is: 'held' }
  /** `quiet`: do-not-disturb has been on since, so its end releases the alert. */
  | { is: 'deferred'; quiet: boolean }
  | { is: 'presented'; atMs: number; acknowledged: boolean; signals: number; signalDueMs: number | null }
  /** Was deferred and ceased to be current: in the history, but never presented. */
  | { is: 'stale' }
  /** Kept without its text, so that repeats are still known. */
  | { is: 'deleted'; atMs: number };

/** One broadcast of an alert. Carriers number their own. */
export interface Copy {
  carrier: string;
  serial: number;
  /** Stands for the text, which may have been deleted. */
  textHash: string;
  /** Whether the text has at most 90 characters. */
  short: boolean;
}

export interface Entry {
  id: number;
  messageId: number;
  serial: number;
  language: string | null;
  text: string;
  geometries: Geometry[];
  waitS: number | null;
  copies: Copy[];
  /** The places of interest in its area. */
  places: string[];
  receivedAtMs: number;
  lastHeardMs: number;
  /** Of an alert that is not rebroadcast. It is the sender's time, which setting the clock does not move. */
  expiresMs?: number;
  status: Status;
}

export interface WeaState {
  version: typeof STATE_VERSION;
  /** Only what was changed through the receiver, so that the owner's configuration still rules the rest. */
  changes: Partial<WeaSettings>;
  nextId: number;
  /** Oldest first. */
  entries: Entry[];
  pageSets: PageSet[];
  doNotDisturb: boolean;
  /** The user's last action; before any, the first input. */
  idleSinceMs: number | null;
  /** Until then the user counts as awake, even in do-not-disturb. */
  awakeUntilMs: number | null;
}

export function classOf(entry: Entry, profile: WeaProfile): WeaClass {
  // Only alerts become entries.
  return classifyWea(entry.messageId, profile) as WeaClass;
}

export function emptyState(): WeaState {
  return {
    version: STATE_VERSION,
    changes: {},
    nextId: 1,
    entries: [],
    pageSets: [],
    doNotDisturb: false,
    idleSinceMs: null,
    awakeUntilMs: null,
  };
}

/** Moves every stored time, after the clock has been set. */
export function shiftTimes(state: WeaState, byMs: number): void {
  const shift = <Time extends number | null>(timeMs: Time): Time =>
    timeMs === null ? timeMs : ((timeMs + byMs) as Time);
  state.idleSinceMs = shift(state.idleSinceMs);
  state.awakeUntilMs = shift(state.awakeUntilMs);
  for (const set of state.pageSets) set.lastHeardMs += byMs;
  for (const entry of state.entries) {
    const { status } = entry;
    entry.receivedAtMs += byMs;
    entry.lastHeardMs += byMs;
    if ('untilMs' in status) status.untilMs += byMs;
    if ('atMs' in status) status.atMs += byMs;
    if ('signalDueMs' in status) status.signalDueMs = shift(status.signalDueMs);
  }
}

const STATUS_NUMBERS: Record<Status['is'], string[]> = {
  locating: ['untilMs', 'waitMs'],
  held: [],
  deferred: [],
  presented: ['atMs', 'signals'],
  stale: [],
  deleted: ['atMs'],
};

function isSound(entry: Entry): boolean {
  const { status } = entry;
  checkIds(entry);
  checkGeometries(entry.geometries);
  if (status.is === 'locating') checkGeometries(status.area);
  const numbers = STATUS_NUMBERS[status.is].map((key) => (status as Record<string, unknown>)[key]);
  return (
    [entry.id, entry.receivedAtMs, entry.lastHeardMs, entry.expiresMs ?? 0, ...numbers].every(Number.isFinite) &&
    [entry.text, ...entry.places, ...entry.copies.map((copy) => copy.carrier)].every(
      (text) => typeof text === 'string',
    ) &&
    classifyWea(entry.messageId) !== undefined
  );
}

/** A checked copy of what `save` returned. */
export function restoreState(saved: unknown): WeaState {
  if (isRecord(saved) && typeof saved.version === 'number' && saved.version > STATE_VERSION) {
    throw new TocsinError(
      `The saved WEA state is version ${saved.version}, from a later Tocsin: upgrade, or start without it.`,
    );
  }
  let cause: unknown;
  try {
    const state = structuredClone(saved) as WeaState;
    checkSettings(state.changes);
    for (const set of state.pageSets) readPageSet(set);
    if (state.version === STATE_VERSION && Number.isInteger(state.nextId) && state.entries.every(isSound)) return state;
  } catch (error) {
    cause = error;
  }
  throw new TocsinError("This is not a WEA receiver's saved state, or it is damaged: start without it.", { cause });
}
