// A hazard and the messages that tell of it, as plain data. The journal stores it as JSON: a change needs a migration.

import type { HeaderFields } from '../same/header.js';
import type { HazardEnd } from '../store/details.js';

/** `update` is a CAP Update with no VTEC. The last four follow the VTEC action; `end` is also a CAP Cancel. */
export type Action = 'new' | 'update' | 'continuation' | 'extension' | 'correction' | 'end';

export const SEVERITIES = ['Minor', 'Moderate', 'Severe', 'Extreme'];

export interface Gravity {
  /** From 0 to 2, by the weather service's damage tag. */
  threat: number;
  /** A tornado has been seen. */
  isObserved?: true;
  /** From 1 for Minor to 4 for Extreme. */
  severity?: number;
}

/** One header or CAP message, however many sources bring it. `locations` are all of its own, with no limit of 31. */
export interface Message extends Omit<HeaderFields, 'station'>, Gravity {
  /** A CAP message's sender, identifier and time, or a header less its station. */
  key: string;
  form: 'cap' | 'header';
  action: Action;
  /** Such as `Extreme Heat Warning`. */
  name: string;
  sentMs: number;
  /** The message's own expiry. The next message is due by then, but the hazard may last longer. */
  expiresMs: number;
  /** The hazard's times, where the message gives them. An end of null is "until further notice". */
  beginMs?: number;
  endMs?: number | null;
  /** The weather service's zones, such as `OHZ006`. A county may lie in several. */
  zones?: string[];
  /** The keys of the messages that it cancels or replaces (ECIG 3.8). */
  withdraws?: string[];
  /** As `withdraws`, for an Update that cannot air, and so leaves those messages in the queue. */
  outdates?: string[];
  /** The JJJHHMM of the earliest message that it names, by which it finds a warning that was only heard on air. */
  follows?: string;
  /** How the hazard ended, if the action is `end`. */
  ending?: Extract<HazardEnd, 'cancelled' | 'upgraded' | 'allowed-to-expire'>;
  /** An Update that calls the danger over. It airs as any other, but the hazard ends. */
  isAllClear?: true;
  /** It was a CAP message, of which only the header was kept. Its VTEC event, if it had one, is unknown. */
  isBare?: true;
  /** A header has no year, and this one was given its year by a clock that was in doubt. */
  isUndated?: true;
  /** It has a polygon, and the station's position lies outside that. */
  missesPosition?: true;
  /** The monitors that heard a header. */
  heardBy?: string[];
  /** One monitor alone has it, from bursts that disagree. */
  isUnconfirmed?: true;
  /** The monitor or feed that brought it. */
  source?: string;
  /** A header's station ID, or the name with which a CAP message is signed. */
  sender?: string;
  /** The sender's words, in paragraphs. They are kept while the message stands in a place that is followed. */
  text?: string;
  /** The sender's names for its marine zones, by SSCCC. */
  zoneNames?: Record<string, string>;
  /** The first recording that a monitor made of it. */
  audioId?: number;
}

/**
 * What became of a message that was accepted for the air. `part` is a national message that broke off or was only
 * spoken, and `logged` one that a station with no output would have aired.
 */
export type AirResult = 'accepted' | 'whole' | 'part' | 'aborted' | 'logged';

/** What an audience was last told of a hazard in some places. */
export interface LastWord extends Gravity {
  /** The key of the message that the notice was made from. */
  key: string;
  sentMs: number;
  code: string;
  name: string;
  places: string[];
  /** The hazard's beginning, if that was still to come when it was told. */
  beginMs?: number;
  endMs: number | null;
  isUnconfirmed?: true;
  hasAudio?: true;
  /** It has had the all-clear. */
  isOver?: true;
}

export interface StoredHazard {
  id: number;
  /** The weather service's name for it, such as `KCLE.TO.W.0007`, and the SAME code that goes with that. */
  vtec?: { event: string; code?: string };
  /** The list is replaced at each change, so that what is worked out from one can be kept with it. */
  messages: readonly Message[];
  /** Those of the watched places where it is in force. */
  places: string[];
  /** What aired, by the key of each message, and what each audience was told, by the key of the audience. */
  told: { air: Record<string, AirResult>; audiences: Record<string, LastWord[]> };
  /** Absent until the clock can be believed. */
  forgetMs?: number;
}

/** Only decide/ changes one. */
export type Hazard = Readonly<StoredHazard>;
