// Duplicates within and between the CAP and EAS domains (ECIG 3.11, 47 CFR 11.55), and what an Update or a Cancel
// does to a queue (3.8). The caller keeps the list of alerts and acts on the answers.

import type { HeaderFields } from '../same/header.js';
import { durationMinutes } from '../same/time.js';
import type { CapId } from './alert.js';
import { parseCapTime } from './time.js';

type Header = Omit<HeaderFields, 'station'>;

export interface Arrival {
  header: Header;
  /** Present when it came by CAP, absent when it was heard as audio. */
  id?: CapId;
  /** It came by CAP and its attached audio could not be had, so a copy heard on air is the better one. */
  audioFailed?: boolean;
}

export interface KnownAlert extends Arrival {
  state: 'queued' | 'airing' | 'aired';
}

export type DuplicateDecision<Known> =
  | { action: 'queue' }
  /** `drop` the arrival, or `replace` the queued `duplicate` with it. */
  | { action: 'drop' | 'replace'; duplicate: Known; reason: string; clause: string };

export interface Withdrawal<Known> {
  alert: Known;
  /** `may-halt`: it may be cut short, with an EOM, if the Update airs at once. `finish`: it must play to its EOM. */
  action: 'remove' | 'may-halt' | 'finish';
  reason: string;
  clause: string;
}

/** One step of TTTT: two encoders that round the same expiry differently are this far apart. */
export const ROUGHLY_EQUAL_MINUTES = 30;

/** Equal for duplicates in the CAP domain (ECIG 3.11, definition 1). A time is the same in whatever zone it is written. */
export function capKey({ sender, identifier, sent }: CapId): string {
  return JSON.stringify([sender, identifier, parseCapTime(sent)?.ms ?? sent]);
}

/** Equal for duplicates in the EAS domain: the header without its station ID, locations in order (definition 2). */
export function easKey({ originator, event, locations, duration, issued }: Header): string {
  return `${originator}-${event}-${locations.join('-')}+${duration}-${issued}`;
}

/** 47 CFR 11.55 asks less of a CAP copy and an audio copy than the guide: their periods need be only roughly equal. */
function roughlyEqual(a: Header, b: Header): boolean {
  const key = (header: Header): string => easKey({ ...header, duration: '' });
  const apartMinutes = Math.abs(durationMinutes(a.duration) - durationMinutes(b.duration));
  return a.issued === b.issued && apartMinutes <= ROUGHLY_EQUAL_MINUTES && key(a) === key(b);
}

function kinship(a: Arrival, b: Arrival): { reason: string; clause: string } | undefined {
  if (a.id && b.id && a.id.identifier === b.id.identifier && capKey(a.id) === capKey(b.id)) {
    return { reason: 'the same CAP message', clause: 'ECIG 3.11' };
  }
  if (!roughlyEqual(a.header, b.header)) return undefined;
  if (a.header.duration === b.header.duration) return { reason: 'the same header', clause: 'ECIG 3.11' };
  return !a.id === !b.id ? undefined : { reason: 'the same alert with another period', clause: '47 CFR 11.55' };
}

const quality = ({ id, audioFailed }: Arrival): number => (!id ? 1 : audioFailed ? 0 : 2);

/** What to do with an arrival so that an alert airs once, and from its best copy. Apply its references first. */
export function judgeDuplicate<Known extends KnownAlert>(
  arrival: Arrival,
  known: readonly Known[],
): DuplicateDecision<Known> {
  const copies = known.filter((alert) => kinship(arrival, alert));
  const duplicate = copies.find(({ state }) => state !== 'queued') ?? copies[0];
  const kin = duplicate && kinship(arrival, duplicate);
  if (!duplicate || !kin) return { action: 'queue' };
  const { reason, clause } = kin;
  if (duplicate.state === 'queued' && quality(arrival) > quality(duplicate)) {
    const better = arrival.id ? 'a CAP copy with its content' : "the copy with the sender's own audio";
    return { action: 'replace', duplicate, reason: `${reason} is queued, and ${better} is preferred`, clause };
  }
  const state = duplicate.state === 'aired' ? 'has aired' : `is ${duplicate.state}`;
  return { action: 'drop', duplicate, reason: `${reason} ${state}`, clause };
}

/** Whether `id` is among the references. Feeds are not in order, so a Cancel can arrive before its alert. */
export function isSuperseded(id: CapId, references: readonly CapId[]): boolean {
  const key = capKey(id);
  return references.some((reference) => reference.identifier === id.identifier && capKey(reference) === key);
}

/** What a translated Update or Cancel does to each alert that it names and that has not finished airing. */
export function applyReferences<Known extends KnownAlert>(
  { msgType, supersedes }: { msgType?: string; supersedes: readonly CapId[] },
  known: readonly Known[],
): Withdrawal<Known>[] {
  const named = new Set(supersedes.map(capKey));
  const cancel = msgType === 'Cancel';
  const [reason, clause] = cancel ? ['it was cancelled', 'ECIG 3.8.3'] : ['it was updated', 'ECIG 3.8.2'];
  return known
    .filter(({ id, state }) => id && state !== 'aired' && named.has(capKey(id)))
    .map((alert) => {
      const action = alert.state === 'queued' ? 'remove' : cancel ? 'finish' : 'may-halt';
      return { alert, action, reason, clause };
    });
}
