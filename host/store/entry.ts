// One line of the journal.

export const ENTRY_EVENTS = [
  // What was heard.
  'received',
  'recorded',
  'eom',
  'tone',
  'wea',
  // What was decided.
  'rejected',
  'ignored',
  'duplicate',
  'queued',
  'held',
  'forwarded',
  'cancelled',
  'updated',
  'expired',
  'aborted',
  'ended',
  // What went out.
  'airing',
  'sent',
  'interrupted',
  'closed',
  // The station itself.
  'start',
  'stop',
  'reload',
  'alarm',
  'cleared',
  'relay',
  'operator',
  'scheduled',
  'hook',
  'notice',
  // What a person has put on record.
  'explained',
  'signed',
] as const;

export type EntryEvent = (typeof ENTRY_EVENTS)[number];

export interface EntryDraft {
  event: EntryEvent;
  reason: string;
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
  /** Plain JSON, which depends on the event. */
  detail?: Record<string, unknown>;
}

export interface Entry extends EntryDraft {
  /** Rises with every entry, whatever the clock does. */
  id: number;
  /** ISO 8601 in UTC. */
  time: string;
  header: string | null;
}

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
  alertId?: number;
  hazardId?: number;
  /** Text in the header, the reason or the detail, in any case. */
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
