// What an entry of the journal holds beside its words: its cause, and the detail of its kind. Programs rely on both.

import type { CapId } from '../cap/alert.js';
import type { CapSignature } from '../cap/signature.js';
import type { Geometry } from '../core/geofence.js';

/** How a hazard ceased in some place. It `lapsed` when its messages stopped, and may not be over. */
export type HazardEnd = 'cancelled' | 'upgraded' | 'allowed-to-expire' | 'ran-out' | 'updated' | 'unwatched' | 'lapsed';

/** Why an entry was made. station/causes.ts has the words for each. */
export type CauseName =
  | HazardEnd
  // A message was received.
  | 'matched'
  | 'recovered'
  | 'board'
  | 'third-burst'
  | 'cap'
  | 'signer'
  | 'county-added'
  | 'merged'
  // It went no further.
  | 'ecig'
  | 'signature'
  | 'not-for-eas'
  | 'blocked'
  | 'trial'
  | 'no-alert'
  | 'own-header'
  | 'ends-hazard'
  | 'early'
  | 'out-of-date'
  | 'surely-over'
  | 'hazard-over'
  | 'elsewhere'
  | 'no-rule'
  | 'no-output'
  | 'unconfirmed'
  | 'clock-in-doubt'
  | 'echo'
  | 'repeat'
  | 'copy'
  | 'other-alert'
  // It was accepted, and what became of it.
  | 'rule'
  | 'required'
  | 'originated'
  | 'news'
  | 'reserve'
  | 'cap-preferred'
  | 'operator'
  | 'operator-on-air'
  | 'monthly-test'
  | 'awaits-clock'
  | 'replaced'
  | 'corrected'
  | 'withdrawn-on-air'
  | 'waited-too-long'
  | 'not-repeated'
  | 'airs-again'
  | 'pre-empted'
  | 'stopped'
  | 'went-down'
  | 'output'
  | 'source'
  | 'relayed'
  | 'cut-short'
  // An alarm or a notice.
  | 'unaired'
  | 'doubted'
  | 'alarm-over'
  | 'alarm-unwatched'
  | 'delivered';

/** `audio` is SAME on a monitor; `data` is a header with no audio, as a decoder board gives. */
export type Via = 'audio' | 'data' | 'cap' | 'operator';

/** A hazard, in some of the places that the station watches. */
export interface HazardFacts {
  name: string;
  /** Such as `KCLE.TO.W.0007`. */
  vtec: string | null;
  places: string[];
  /** When it began, or is to begin. */
  since: string;
  /** When it ceased, or will leave the list unless a message renews it. */
  until: string;
  /** Its own end, which is null while it stands until further notice. */
  ends?: string | null;
  /** False while one monitor alone has it, from bursts that disagree. */
  confirmed: boolean;
  aired: boolean;
}

/** A message that has no header to tell of it. Its words are kept only if it is for a watched place. */
export interface Headerless {
  name: string;
  places: string[];
  until: string;
  text: string;
}

/** How well a monitor heard a header. */
export interface Reception {
  snrDb?: number;
  confidence?: number;
  frequencyHz?: number;
  boardStatus?: string;
  boardText?: string;
}

/** The settings by which a week is judged ever after. */
export interface InService {
  /** Its call sign. */
  station: string;
  timeZone: string;
  locations: string[];
  /** Each monitor and feed, and whether tests are expected of it. */
  sources: [name: string, expectsTests: boolean][];
  hasOutput: boolean;
  /** It need send no weekly test. The monthly one is still due. */
  onlyLogsTests?: true;
}

/** What ties a CAP message to the others of its hazard, beyond its header. */
export interface Ties {
  /** Such as `new`, `continuation` or `end`. */
  action: string;
  vtec?: { event: string; code?: string };
  /** The JJJHHMM of the earliest message that it names. */
  follows?: string;
  /** With no VTEC, the keys of the messages that it names. */
  related?: string[];
  /** When the hazard is to end. Null is "until further notice". */
  ends?: string | null;
  /** All of its counties, if its header has no room for some. */
  locations?: string[];
}

interface Received extends Reception {
  via: Via;
  validation?: 'matched' | 'recovered' | 'corrected';
  text?: string;
  capId?: CapId;
  msgType?: string;
  test?: boolean;
  signature?: CapSignature;
  origin?: string;
  rejected?: boolean;
  geometries?: Geometry[];
  hazard?: Headerless;
  /** The name of a CAP message's hazard, which for a follow-up is the warning's. */
  hazardName?: string;
  ties?: Ties;
}

interface AboutAlert {
  /** The warning's code, when one of its follow-ups airs for it. */
  hazardCode?: string;
}

interface Aired extends AboutAlert {
  via: Via;
  text: string;
  startedAt?: string;
}

interface Remark {
  version: number;
  period: string;
  name: string;
  subject?: string;
  cause?: string;
}

/** The outcome of a check of the installed files. */
interface Verified {
  state: string;
  key?: string | null;
  digest?: string | null;
}

export interface Details {
  // What was heard.
  received: Received;
  recorded: { seconds: number };
  eom: never;
  tone: never;
  wea: { messageId: number; serial: number; decision: string; category?: string; text?: string };
  // What was decided.
  rejected: never;
  ignored: AboutAlert;
  duplicate: AboutAlert;
  queued: AboutAlert;
  held: AboutAlert;
  forwarded: AboutAlert;
  cancelled: AboutAlert;
  updated: AboutAlert;
  expired: AboutAlert;
  aborted: AboutAlert;
  ended: HazardFacts;
  /** The hazard that proved to be the same as the entry's own. */
  merged: { formerId: number };
  // What went out.
  airing: Aired;
  sent: Aired;
  interrupted: AboutAlert;
  closed: AboutAlert;
  // The station itself.
  /** The run before this one was still going at `ranUntilMs`, which it marks every ten minutes. */
  start: Partial<InService> & { replay?: boolean; ranUntilMs?: number };
  stop: never;
  reload: Partial<InService>;
  /** `lateS` is how long the fault had lasted when it was raised, as a silence must. */
  alarm: { lateS: number };
  cleared: never;
  relay: { role: string; active: boolean };
  operator: never;
  scheduled: never;
  hook: never;
  notice: AboutAlert | HazardFacts | Verified;
  /** The home speaker began to tell of a hazard. */
  sounded: { urgency: string };
  // What a person has put on record.
  explained: Remark;
  /** `week` is the week as it stood, which the record shows ever after. */
  signed: Remark & { week?: object };
}
