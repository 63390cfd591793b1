// Turns messages from every source into hazards. No I/O and no clock: each change is reported, and the caller stores it.
//
// Two messages are of one hazard when they have one VTEC event, when one names the other, or when one is a header and
// the other its CAP original. Two VTEC events are never one hazard.

import { easKey } from '../../cap/duplicates.js';
import { eventInfo } from '../../same/events.js';
import { locationsTouch } from '../../same/match.js';
import { EARLY_ALLOWANCE_MS } from '../../same/time.js';
import { type Hazard, isInForce, type Message } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS } from '../time/week.js';
import type { Statement } from './messages.js';
import { codeOf, isFollowed, latestByPlace, originalsOf } from './standing.js';

export interface HazardListener {
  newId(): number;
  changed(hazard: Hazard): void;
  /** It is no longer in force in the watched places. */
  ended(hazard: Hazard, reason: string): void;
  /** `into` is given when it proved to be the same as that one. */
  forgotten(hazard: Hazard, into?: Hazard): void;
}

/** What a statement came to. `message` is the hazard's own, which may have been known already. */
export interface Finding {
  hazard: Hazard;
  message: Message;
  /** It showed that what had passed for several hazards is one. */
  isMerged?: boolean;
}

const MAX_MESSAGES = 64;
const MAX_HAZARDS = 20_000;
const MAX_MONITORS = 8;
/** A follow-up may come after the message before it has expired, and a feed lists a message again after a restart. */
const REMEMBER_MS = DAY_MS;

const issueOf = ({ originator, event, issued }: Pick<Message, 'originator' | 'event' | 'issued'>): string =>
  `${originator}-${event}-${issued}`;

/** The issues of a CAP message and of the one that it follows. */
const issuesOf = (message: Message, code: string): string[] => [
  issueOf(message),
  ...(message.follows ? [issueOf({ ...message, event: code, issued: message.follows })] : []),
];

/**
 * Its own key, and that of its header: two CAP messages with one header are one alert (ECIG 3.11). Heat and smoke have
 * no code, so their names must agree too.
 */
function namesOf(message: Message): string[] {
  if (message.action === 'end') return [];
  return message.isBare ? [message.key] : [message.key, easKey(message) + (message.event ? '' : message.name)];
}

/** All that a hazard can be looked up by. */
function termsOf(hazard: Hazard): string[] {
  const code = codeOf(hazard);
  const terms = hazard.messages.flatMap((message) => [
    ...(message.withdraws ?? []),
    ...namesOf(message),
    ...(message.form === 'cap' ? issuesOf(message, code).map((issue) => `cap ${issue}`) : [`air ${issueOf(message)}`]),
  ]);
  return [...new Set(hazard.vtec ? [hazard.vtec.event, ...terms] : terms)];
}

const lastMs = ({ messages }: Hazard): number => Math.max(...messages.map(({ untilMs }) => untilMs));
const isOnlyHeard = ({ messages }: Hazard): boolean => messages.every(({ form }) => form === 'header');

export class Hazards {
  readonly #hazards = new Map<number, Hazard>();
  readonly #index = new Map<string, Set<Hazard>>();
  readonly #terms = new Map<Hazard, string[]>();
  #area: readonly string[];
  /** No hazard ends before this. */
  #dueMs = -Infinity;

  constructor(
    saved: readonly Hazard[],
    area: readonly string[],
    private readonly listener: HazardListener,
  ) {
    this.#area = area;
    for (const hazard of saved) this.#file(hazard);
  }

  get(id: number | undefined): Hazard | undefined {
    return this.#hazards.get(id ?? 0);
  }

  /** The hazard that holds this message. */
  find(key: string): Finding | undefined {
    for (const hazard of this.#lookUp(key)) {
      const message = hazard.messages.find((each) => each.key === key);
      if (message) return { hazard, message };
    }
    return undefined;
  }

  all(): Hazard[] {
    return [...this.#hazards.values()];
  }

  /** In the watched places, the oldest first. */
  inForce(): Hazard[] {
    return this.all().filter(isInForce);
  }

  /** Sets the places whose hazards are in force for this station. */
  watch(area: readonly string[], moment: Moment): void {
    this.#area = area;
    for (const hazard of this.#hazards.values()) this.#review(hazard, moment);
  }

  take(statement: Statement, moment: Moment): Finding {
    const [hazard = this.#begin(), ...others] = this.#identify(statement).sort((a, b) => a.id - b.id);
    for (const other of others) this.#merge(other, hazard);
    if (statement.vtec) hazard.vtec = statement.vtec;
    const message = this.#add(hazard, statement.message);
    // Only now can it be told which of the headers that were heard are copies.
    const heard = message.form === 'cap' ? this.#heardCopies(hazard, message) : [];
    const [oldest = hazard, ...rest] = [hazard, ...heard].sort((a, b) => a.id - b.id);
    for (const other of rest) this.#merge(other, oldest);
    delete oldest.forgetMs;
    this.update(oldest, moment);
    return { hazard: oldest, message, isMerged: others.length + rest.length > 0 };
  }

  /** Call it after changing one of a hazard's messages. */
  update(hazard: Hazard, moment: Moment): void {
    this.#file(hazard);
    this.#review(hazard, moment);
    this.listener.changed(hazard);
  }

  /** Ends the hazards whose time is up. */
  passTime(moment: Moment): void {
    const nowMs = certainMs(moment);
    if (nowMs <= this.#dueMs) return;
    this.#dueMs = Infinity;
    for (const hazard of this.inForce()) {
      if (nowMs > hazard.untilMs) this.#review(hazard, moment);
      else this.#dueMs = Math.min(this.#dueMs, hazard.untilMs);
    }
  }

  /** `isNeeded` keeps those that have an alert in the queue. */
  forgetOld({ nowMs, clockInDoubt }: Moment, isNeeded: (hazard: Hazard) => boolean): void {
    let excess = this.#hazards.size - MAX_HAZARDS;
    for (const hazard of this.#hazards.values()) {
      if (isInForce(hazard) || isNeeded(hazard)) continue;
      if (!clockInDoubt && hazard.forgetMs === undefined) {
        hazard.forgetMs = Math.max(nowMs, lastMs(hazard)) + REMEMBER_MS;
        this.listener.changed(hazard);
      }
      if (excess-- > 0 || (!clockInDoubt && nowMs > (hazard.forgetMs ?? Infinity))) this.#forget(hazard);
    }
  }

  #lookUp(...terms: string[]): Hazard[] {
    return [...new Set(terms.flatMap((term) => [...(this.#index.get(term) ?? [])]))];
  }

  #identify({ message, vtec, related = [] }: Statement): Hazard[] {
    if (message.form === 'header') {
      const [known] = this.#lookUp(message.key, ...related).filter(({ messages }) =>
        messages.some(({ key }) => key === message.key || related.includes(key)),
      );
      const sent = known ? [] : this.#lookUp(`cap ${issueOf(message)}`);
      const copied = sent.filter(({ messages }) => originalsOf(message, messages).length);
      // Of two warnings in one minute, one that has not been heard yet is the likelier.
      const unheard = copied.find(({ messages }) => !messages.some((each) => each.form === 'header'));
      const hazard = known ?? unheard ?? copied[0] ?? sent.find((each) => isFollowed(message, each));
      return hazard ? [hazard] : [];
    }
    const own = namesOf(message);
    const found = this.#lookUp(...(vtec ? [vtec.event] : []), ...own, ...related);
    // The numbers begin again each year.
    const isLastYears = (hazard: Hazard) => message.action === 'new' && message.sentMs > lastMs(hazard);
    const numbered = found.filter((each) => each.vtec && (!vtec || each.vtec.event === vtec.event));
    const current = numbered.filter((each) => !isLastYears(each)).sort((a, b) => b.id - a.id);
    return [...current.slice(0, 1), ...found.filter((each) => !each.vtec)];
  }

  #heardCopies(hazard: Hazard, message: Message): Hazard[] {
    // An earlier part of the same product may have been sent in the minute before.
    const parts = hazard.messages.filter(({ form, event }) => form === 'cap' && event === message.event);
    const issues = [...parts.map(issueOf), ...issuesOf(message, codeOf(hazard))];
    return this.#lookUp(...issues.map((issue) => `air ${issue}`)).filter(
      (other) =>
        other !== hazard &&
        isOnlyHeard(other) &&
        other.messages.some((heard) => originalsOf(heard, hazard.messages).length || isFollowed(heard, hazard)),
    );
  }

  #begin(): Hazard {
    return { id: this.listener.newId(), messages: [], state: 'inactive', places: [], untilMs: 0 };
  }

  #add({ messages }: Hazard, message: Message): Message {
    const known = messages.find(
      ({ key, withdraws }) =>
        key === message.key && (message.action !== 'end' || `${withdraws}` === `${message.withdraws}`),
    );
    if (!known) {
      const spare = messages.findIndex(({ isAccepted }) => !isAccepted);
      if (messages.push(message) > MAX_MESSAGES) messages.splice(Math.max(0, spare), 1);
      return message;
    }
    // The first may have come from a journal that kept only its header.
    if (message.form === 'cap') return Object.assign(known, message, { isBare: message.isBare });
    known.heardBy = [...new Set([...(known.heardBy ?? []), ...(message.heardBy ?? [])])].slice(0, MAX_MONITORS);
    if (!message.isUnconfirmed || known.heardBy.length > 1) delete known.isUnconfirmed;
    return known;
  }

  #merge(other: Hazard, into: Hazard): void {
    into.messages.push(...other.messages);
    into.vtec ??= other.vtec;
    if (other.followUps) into.followUps = [...(into.followUps ?? []), ...other.followUps];
    if (isInForce(other) && !isInForce(into)) Object.assign(into, { state: other.state, places: other.places });
    this.#forget(other, into);
  }

  #file(hazard: Hazard): void {
    this.#unfile(hazard);
    const terms = termsOf(hazard);
    for (const term of terms) this.#index.set(term, (this.#index.get(term) ?? new Set()).add(hazard));
    this.#terms.set(hazard, terms);
    this.#hazards.set(hazard.id, hazard);
  }

  #unfile(hazard: Hazard): void {
    for (const term of this.#terms.get(hazard) ?? []) {
      const hazards = this.#index.get(term);
      if (hazards?.delete(hazard) && !hazards.size) this.#index.delete(term);
    }
    this.#terms.delete(hazard);
  }

  #forget(hazard: Hazard, into?: Hazard): void {
    this.#unfile(hazard);
    this.#hazards.delete(hazard.id);
    this.listener.forgotten(hazard, into);
  }

  #review(hazard: Hazard, moment: Moment): void {
    const { national, significance } = eventInfo(codeOf(hazard));
    // A test is kept, so as to air once, but endangers no one.
    const area = significance === 'test' ? [] : national ? ['000000'] : this.#area;
    const standing = [...latestByPlace(hazard, area)];
    const current = standing.filter(
      ([, { sentMs, untilMs }]) =>
        untilMs >= certainMs(moment) && (moment.clockInDoubt || sentMs - EARLY_ALLOWANCE_MS <= moment.nowMs),
    );
    const before = `${[hazard.state, hazard.untilMs, hazard.places]}`;
    if (current.length) {
      hazard.state = current.every(([, { isUnconfirmed }]) => isUnconfirmed) ? 'unconfirmed' : 'active';
      hazard.places = current.map(([place]) => place);
      hazard.untilMs = Math.max(...current.map(([, { untilMs }]) => untilMs));
      this.#dueMs = Math.min(this.#dueMs, hazard.untilMs);
    } else if (isInForce(hazard)) {
      hazard.state = 'ended';
      this.listener.ended(hazard, standing.length ? 'it has expired' : whyEnded(hazard, hazard.places));
    }
    if (before !== `${[hazard.state, hazard.untilMs, hazard.places]}`) this.listener.changed(hazard);
  }
}

/** A time that has surely come. */
export const certainMs = ({ nowMs, clockInDoubt, earliestMs }: Moment): number => (clockInDoubt ? earliestMs : nowMs);

/** For a hazard that no longer stands in these places. */
export function whyEnded({ messages }: Hazard, places: readonly string[]): string {
  const ends = messages.filter(({ ending, locations }) => ending && locationsTouch(places, locations));
  const ending = ends.sort((a, b) => a.sentMs - b.sentMs).at(-1)?.ending;
  if (ending) return ending === 'expired' ? 'it was allowed to expire' : `it was ${ending}`;
  const isUpdated = messages.some(({ action }) => action === 'update');
  return isUpdated ? 'it was updated, and no longer covers this area' : 'this area is no longer watched';
}
