// An accepted alert, as plain data. The journal stores it as JSON: a change to it needs a migration.

import type { CapId } from '../cap/alert.js';
import type { AcceptedTranslation } from '../cap/translate.js';
import type { SameHeader } from '../same/header.js';

/** `audio` is SAME on a monitor; `data` is a header with no audio, as a decoder board gives. */
export type Via = 'audio' | 'data' | 'cap' | 'operator';

/** From worst to best. `whole` is a recording that ran to its EOM; `own` is a CAP alert's content, or an operator's. */
export const QUALITIES = ['codes', 'spoken', 'partial', 'whole', 'own'] as const;
export type Quality = (typeof QUALITIES)[number];

export type Content =
  /** Still arriving on a monitor. */
  | { is: 'recording' }
  /** To be fetched or spoken. With no translation, the copy's text is spoken. */
  | { is: 'preparing'; translation?: AcceptedTranslation }
  /** A CAP stream, which plays as it arrives. */
  | { is: 'streaming' }
  | { is: 'ready'; quality: Quality; tone: boolean; audioId?: number; afterEomAudioId?: number };

/** One arrival of an alert. Header, text and audio always air from the same copy (ECIG 3.11). */
export interface Copy {
  header: SameHeader;
  source: string;
  via: Via;
  capId?: CapId;
  text: string;
  content: Content;
}

export type Ending = 'sent' | 'aborted' | 'cancelled' | 'updated' | 'expired';

export interface Alert {
  id: number;
  /** The first is the one that was accepted. */
  copies: [Copy, ...Copy[]];
  /** `closing`: the whole message has played, and only its EOM is left. */
  state: 'held' | 'queued' | 'airing' | 'closing' | Ending;
  /** 0 is EAN's alone, and 5 is the last. */
  priority: number;
  receivedMs: number;
  notBeforeMs: number;
  expiresMs: number;
  /** A required alert that is held goes out by itself at this time. */
  releaseMs?: number;
  /** An operator held or forwarded it, which no rule overrides. */
  byOperator?: true;
  /** How often it has begun to air. */
  attempts: number;
  /** Its header may have gone out, and no EOM has followed yet. */
  owesEom?: true;
  /** What becomes of it if it is cut short, since a Cancel or an Update came while it was on air. */
  withdrawn?: 'cancelled' | 'updated';
}

export const eventOf = (alert: Alert): string => alert.copies[0].header.event;
export const isWaiting = ({ state }: Alert): boolean => state === 'held' || state === 'queued';
export const isOnAir = ({ state }: Alert): boolean => state === 'airing' || state === 'closing';
/** These go out at once, while they are still arriving (47 CFR 11.51(m), (n)). */
export const isImmediate = (event: string): boolean => event === 'EAN' || event === 'NPT';
