// A hazard and the messages that tell of it, as plain data. The journal stores it as JSON: a change needs a migration.

import type { HeaderFields } from '../same/header.js';

/** `update` is a CAP Update with no VTEC. The last four follow the VTEC action; `end` is also a CAP Cancel. */
export type Action = 'new' | 'update' | 'continuation' | 'extension' | 'correction' | 'end';

/** One header or CAP message, however many sources bring it. `locations` are all of its own, with no limit of 31. */
export interface Message extends Omit<HeaderFields, 'station'> {
  /** A CAP message's sender, identifier and time, or a header less its station. */
  key: string;
  form: 'cap' | 'header';
  action: Action;
  /** Such as `Extreme Heat Warning`. */
  name: string;
  sentMs: number;
  /** When the hazard ends, as far as this message says. */
  untilMs: number;
  /** From 0 to 2, by the weather service's damage tag. */
  threat: number;
  /** From 1 for Minor to 4 for Extreme. */
  severity?: number;
  /** The keys of the messages that it cancels or replaces (ECIG 3.8). */
  withdraws?: string[];
  /** The JJJHHMM of the earliest message that it names, by which it finds a warning that was only heard on air. */
  follows?: string;
  /** For an `end`, in words. */
  ending?: 'cancelled' | 'upgraded' | 'expired';
  /** Only its header is left of a CAP message, so it may have had a VTEC event of its own. */
  isBare?: true;
  /** It has a polygon, and the station's position lies outside that. */
  missesPosition?: true;
  /** The keys of the [[notify]] tables that it went to. */
  notified?: string[];
  /** The monitors that heard a header. */
  heardBy?: string[];
  /** One monitor alone has it, from bursts that disagree. */
  isUnconfirmed?: true;
  /** It has been in the queue, so it is among the last to be forgotten. */
  isAccepted?: true;
  /** `part`: a national message that broke off or was only spoken. An operator's abort counts as `whole`. */
  aired?: 'whole' | 'part';
  /** An operator stopped it, and it has not gone out since. */
  isAborted?: true;
}

export interface Hazard {
  id: number;
  /** The weather service's name for it, such as `KCLE.TO.W.0007`, and the SAME code that goes with that. */
  vtec?: { event: string; code?: string };
  messages: Message[];
  /** In the places that the station watches. `inactive`: it has never been in force there. */
  state: 'inactive' | 'unconfirmed' | 'active' | 'ended';
  /** Those of the watched places where it is in force, or last was, and until when. */
  places: string[];
  untilMs: number;
  /** What has followed its notices: `audio KEY` and `end KEY`. */
  followUps?: string[];
  /** Absent until the clock can be believed. */
  forgetMs?: number;
}

export const isInForce = ({ state }: Hazard): boolean => state === 'active' || state === 'unconfirmed';
