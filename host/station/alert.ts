// An accepted alert, as plain data. The journal stores it as JSON: a change to it needs a migration.

import type { CapId } from '../cap/alert.js';
import type { AcceptedTranslation } from '../cap/translate.js';
import type { SameHeader } from '../same/header.js';
import { matchesCode } from '../same/match.js';
import type { Via } from '../store/details.js';
import type { Action } from './hazard.js';
import type { LanguageText } from './on-air.js';

/** From worst to best. `whole` is a recording that ran to its EOM; `own` is a CAP alert's content, or an operator's. */
export const QUALITIES = ['codes', 'spoken', 'partial', 'whole', 'own'] as const;
export type Quality = (typeof QUALITIES)[number];

/** Above this signal-to-noise ratio, one copy sounds as clean as another. */
export const CLEAN_DB = 25;

export type Content =
  /** Still arriving on a monitor. */
  | { is: 'recording' }
  /** To be fetched or spoken. With no translation, the copy's text is spoken. It `isStalled` while a server is silent. */
  | { is: 'preparing'; translation?: AcceptedTranslation; isStalled?: boolean }
  /** A CAP stream, which plays as it arrives. */
  | { is: 'streaming' }
  | { is: 'ready'; quality: Quality; tone: boolean; audioId?: number; afterEomAudioId?: number; readyMs?: number };

/** One arrival of an alert. Header, text and audio always air from the same copy (ECIG 3.11). */
export interface StoredCopy {
  header: SameHeader;
  source: string;
  via: Via;
  capId?: CapId;
  text: string;
  /** In each language that airs, `text` first. Absent when that is English alone. */
  texts?: LanguageText[];
  /** The signal-to-noise ratio of the header, for a copy that was heard on air. */
  snrDb?: number;
  content: Content;
}

export type Ending = 'sent' | 'aborted' | 'cancelled' | 'updated' | 'expired' | 'duplicate';

export interface StoredAlert {
  id: number;
  /** The hazard that it tells of. */
  hazard: { id: number; code: string };
  /** The station's own places that it was accepted for. */
  places: string[];
  /** The kinds of follow-up that its rule asks to air, even when they bring no news. */
  repeats?: Action[];
  /** The first is the one that was accepted. */
  copies: readonly [Copy, ...Copy[]];
  /** `closing`: the whole message has played, and only its EOM is left. */
  state: 'held' | 'queued' | 'airing' | 'closing' | Ending;
  /** 0 is EAN's alone, and 5 is the last. */
  priority: number;
  /** The `id` of the alert whose place it took. */
  turn?: number;
  receivedMs: number;
  notBeforeMs: number;
  expiresMs: number;
  /** A required alert that is held goes out by itself at this time. */
  releaseMs?: number;
  /** It is a monthly test whose hour is running out, so it must go next. */
  isOverdue?: true;
  /** A national message has ended with less than the whole having aired. */
  isFragment?: true;
  /** An operator held or forwarded it, which no rule overrides. */
  byOperator?: true;
  /** How often it has begun to air. */
  attempts: number;
  /** When it last did. */
  startedMs?: number;
  /** Its header may have gone out, and no EOM has followed yet. */
  owesEom?: true;
  /** What becomes of it if it is cut short, since a Cancel or an Update came while it was on air. */
  withdrawn?: 'cancelled' | 'updated';
}

/** Only decide/ changes these. */
export type Copy = Readonly<StoredCopy>;
export type Alert = Readonly<StoredAlert>;

export const eventOf = (alert: Alert): string => alert.copies[0].header.event;
export const isWaiting = ({ state }: Alert): boolean => state === 'held' || state === 'queued';
export const isOnAir = ({ state }: Alert): boolean => state === 'airing' || state === 'closing';
/** These go out at once, while they are still arriving (47 CFR 11.51(m), (n)). */
export const isImmediate = (event: string): boolean => event === 'EAN' || event === 'NPT';

/** What a journal entry says of the alert that it is about. */
export function about({ id, hazard, copies }: Alert, { header }: Copy = copies[0]) {
  const detail = hazard.code === header.event ? undefined : { hazardCode: hazard.code };
  return { alertId: id, hazardId: hazard.id, ...(detail && { detail }) };
}

/** A follow-up that airs for a warning answers to the warning's code too. */
export const matchesEither = (patterns: readonly string[] | undefined, code: string, hazardCode = code): boolean =>
  matchesCode(patterns, code) || matchesCode(patterns, hazardCode);

/** Whether its audio is on the way, and so worth waiting for. */
export const isPreparing = ({ content }: Copy): boolean => content.is === 'preparing' && !content.isStalled;
