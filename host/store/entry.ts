// One line of the journal.

import type { CauseName, Details } from './details.js';

export const ENTRY_EVENTS = [
  ...(['received', 'recorded', 'eom', 'tone', 'wea', 'rejected', 'ignored', 'duplicate', 'queued', 'held'] as const),
  ...(['forwarded', 'cancelled', 'updated', 'expired', 'aborted', 'ended', 'merged', 'airing', 'sent'] as const),
  ...(['interrupted', 'closed', 'start', 'stop', 'reload', 'alarm', 'cleared', 'relay', 'operator'] as const),
  ...(['scheduled', 'hook', 'notice', 'sounded', 'explained', 'signed'] as const),
] as const satisfies (keyof Details)[];

export type EntryEvent = (typeof ENTRY_EVENTS)[number];

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
/** The keys of other kinds of detail are absent, so that a reader may ask any entry for one. */
type Exact<Detail> = Detail extends unknown
  ? Detail & { [Key in Exclude<KeysOf<Details[EntryEvent]>, keyof Detail>]?: undefined }
  : never;

/** What an entry is about. */
export interface EntrySubject {
  /** As heard, or for what went out, as sent. */
  header?: string | null;
  /** The header's event code, such as `TOR`. */
  code?: string;
  /** The monitor, feed, relay or alarm concerned. */
  source?: string;
  /** Shared by the entries about one accepted alert. */
  alertId?: number;
  /** Shared by the entries about one hazard. */
  hazardId?: number;
  audioId?: number;
}

/** An entry that has yet to be put into words. */
export type EntryFacts = EntrySubject &
  { [Event in EntryEvent]: { event: Event; detail?: Exact<Details[Event]> } }[EntryEvent];

/** `reason` is for people, and `cause` for programs. */
export type EntryDraft = EntryFacts & { reason: string; cause?: CauseName };

export type Entry = EntryDraft & {
  /** Rises with every entry, whatever the clock does. */
  id: number;
  /** ISO 8601 in UTC. */
  time: string;
  header: string | null;
};

/** Every condition that is given must hold. */
export interface EntryFilter {
  sinceMs?: number;
  /** Not included. */
  untilMs?: number;
  afterId?: number;
  beforeId?: number;
  events?: readonly string[];
  codes?: readonly string[];
  sources?: readonly string[];
  /** CAP identifiers, or for messages that have none, headers. */
  messages?: readonly string[];
  alertId?: number;
  hazardId?: number;
  /** Text in the source, the header, the reason or the detail, in any case. */
  search?: string;
  /** Only the latest so many. They still come oldest first. */
  last?: number;
}

/** Audio as a recorder holds it, which need not be joined to be stored. */
export interface AudioPieces {
  sampleRateHz: number;
  pieces: Int16Array[];
}

export interface StoredAudio {
  sampleRateHz: number;
  samples: Int16Array;
}
