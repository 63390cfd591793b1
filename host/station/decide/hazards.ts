// Turns messages from every source into hazards. No I/O and no clock.
//
// Two messages are of one hazard when they have one VTEC event, when one names the other, or when one is a header and
// the other its CAP original. Two VTEC events are never one hazard.

import { easKey } from '../../cap/duplicates.js';
import { eventInfo } from '../../same/events.js';
import { locationsTouch } from '../../same/match.js';
import type { Hazard, Message, StoredHazard } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS } from '../time/week.js';
import { listedUntil } from './course.js';
import type { Decisions } from './events.js';
import { type Statement, timesOf } from './messages.js';
import { withoutSpares } from './spares.js';
import { codeOf, isFollowed, originalsOf } from './standing.js';

/** The hazard that a message was filed under. `message` is the hazard's own copy, which may have been known already. */
export interface Finding {
  hazard: Hazard;
  message: Message;
  /** The hazards that it showed to be the same as this one. */
  mergedIds?: number[];
}

const MAX_HAZARDS = 20_000;
const MAX_MONITORS = 8;
/** An ended hazard is remembered this long, since a follow-up may come late and a feed lists messages again. */
const REMEMBER_MS = DAY_MS;
/** A lapsed hazard is remembered longer. It has not ended, and must not be told as new if its messages resume. */
const REMEMBER_LAPSED_MS = 30 * DAY_MS;

const issueOf = ({ originator, event, issued }: Pick<Message, 'originator' | 'event' | 'issued'>): string =>
  `${originator}-${event}-${issued}`;

/** The keys for when a CAP message was issued, and for when the one that it follows was. */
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
    ...(message.withdraws ?? message.outdates ?? []),
    ...namesOf(message),
    ...(message.form === 'cap' ? issuesOf(message, code).map((issue) => `cap ${issue}`) : [`air ${issueOf(message)}`]),
  ]);
  return [...new Set(hazard.vtec ? [hazard.vtec.event, ...terms] : terms)];
}

const lastMs = ({ messages }: Hazard): number => Math.max(...messages.map((message) => listedUntil(message)));
const isOnlyHeard = ({ messages }: Hazard): boolean => messages.every(({ form }) => form === 'header');

export class Hazards {
  /** The hazards that have changed since a reader last emptied this. */
  readonly changed = new Set<Hazard>();
  readonly #hazards = new Map<number, StoredHazard>();
  readonly #index = new Map<string, Set<StoredHazard>>();
  readonly #terms = new Map<Hazard, string[]>();
  readonly #followed = new Set<Hazard>();
  readonly #undated = new Set<StoredHazard>();

  constructor(
    saved: readonly Hazard[],
    private area: readonly string[],
    private readonly newId: () => number,
    private readonly out: Decisions,
  ) {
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

  /** Those that are national, or name a place that is followed. */
  get followed(): ReadonlySet<Hazard> {
    return this.#followed;
  }

  /** Sets the places that the station, its rules and its audiences follow. */
  follow(area: readonly string[]): void {
    this.area = area;
    for (const hazard of this.#hazards.values()) this.#file(hazard);
  }

  take(statement: Statement): Finding {
    const [hazard = this.#begin(), ...others] = this.#identify(statement).sort((a, b) => a.id - b.id);
    for (const other of others) this.#merge(other, hazard);
    if (statement.vtec) hazard.vtec = statement.vtec;
    const message = this.#add(hazard, statement.message);
    // The headers that were heard earlier can now be matched against this CAP message.
    const heard = message.form === 'cap' ? this.#heardCopies(hazard, message) : [];
    const [oldest = hazard, ...rest] = [hazard, ...heard].sort((a, b) => a.id - b.id);
    for (const other of rest) this.#merge(other, oldest);
    delete oldest.forgetMs;
    oldest.messages = withoutSpares(oldest, message, this.area);
    this.#file(oldest);
    this.save(oldest);
    return { hazard: oldest, message, mergedIds: [...others, ...rest].map(({ id }) => id) };
  }

  /** Call it after changing a hazard, or what one of its messages says that has no bearing on its period. */
  save(hazard: Hazard): void {
    this.changed.add(hazard);
    this.out.add({ type: 'hazard', id: hazard.id, hazard });
  }

  /** The clock can be believed, so each header that was heard while it could not gets its right year. */
  date(nowMs: number): void {
    for (const hazard of this.#undated) {
      for (const message of hazard.messages.filter(({ isUndated }) => isUndated))
        Object.assign(message, timesOf(message, nowMs, message.sentMs), { isUndated: undefined });
      hazard.messages = [...hazard.messages];
      this.save(hazard);
    }
    this.#undated.clear();
  }

  /** `isNeeded` keeps those that have an alert in the queue. */
  forgetOld({ nowMs, clockInDoubt }: Moment, isNeeded: (hazard: Hazard) => boolean): void {
    let excess = this.#hazards.size - MAX_HAZARDS;
    for (const hazard of this.#hazards.values()) {
      if (hazard.places.length || isNeeded(hazard)) continue;
      if (!clockInDoubt && hazard.forgetMs === undefined) {
        const ends = this.#followed.has(hazard) ? hazard.messages.map(({ endMs = 0 }) => endMs ?? Infinity) : [];
        const quietMs = Math.max(nowMs, lastMs(hazard));
        hazard.forgetMs = Math.min(Math.max(quietMs, ...ends), quietMs + REMEMBER_LAPSED_MS) + REMEMBER_MS;
        this.save(hazard);
      }
      const isSpare = !(this.#followed.has(hazard) && lastMs(hazard) >= nowMs) && excess-- > 0;
      if (isSpare || (!clockInDoubt && nowMs > (hazard.forgetMs ?? Infinity))) this.#forget(hazard);
    }
  }

  #lookUp(...terms: string[]): StoredHazard[] {
    return [...new Set(terms.flatMap((term) => [...(this.#index.get(term) ?? [])]))];
  }

  #identify({ message, vtec, related = [] }: Statement): StoredHazard[] {
    if (message.form === 'header') {
      const [known] = this.#lookUp(message.key, ...related).filter(({ messages }) =>
        messages.some(({ key }) => key === message.key || related.includes(key)),
      );
      const sent = known ? [] : this.#lookUp(`cap ${issueOf(message)}`);
      const copied = sent.filter(({ messages }) => originalsOf(message, messages).length);
      // Of two warnings in one minute, the header is more likely to be of one that has not been heard yet.
      const unheard = copied.find(({ messages }) => !messages.some((each) => each.form === 'header'));
      const hazard = known ?? unheard ?? copied[0] ?? sent.find((each) => isFollowed(message, each));
      return hazard ? [hazard] : [];
    }
    const own = namesOf(message);
    const found = this.#lookUp(...(vtec ? [vtec.event] : []), ...own, ...related);
    // VTEC's event numbers begin again each year.
    const isLastYears = (hazard: Hazard) => message.action === 'new' && message.sentMs > lastMs(hazard);
    const numbered = found.filter((each) => each.vtec && (!vtec || each.vtec.event === vtec.event));
    const current = numbered.filter((each) => !isLastYears(each)).sort((a, b) => b.id - a.id);
    return [...current.slice(0, 1), ...found.filter((each) => !each.vtec)];
  }

  #heardCopies(hazard: Hazard, message: Message): StoredHazard[] {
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

  #begin(): StoredHazard {
    return { id: this.newId(), messages: [], places: [], told: { air: {}, audiences: {} } };
  }

  #add(hazard: StoredHazard, message: Message): Message {
    const known = hazard.messages.find(
      ({ key, withdraws }) =>
        key === message.key && (message.action !== 'end' || `${withdraws}` === `${message.withdraws}`),
    );
    hazard.messages = known ? [...hazard.messages] : [...hazard.messages, message];
    if (!known) return message;
    // The first may have come from a journal that kept only its header, or from a feed that lets it air.
    if (message.form === 'cap') return Object.assign(known, message, { isBare: message.isBare });
    known.heardBy = [...new Set([...(known.heardBy ?? []), ...(message.heardBy ?? [])])].slice(0, MAX_MONITORS);
    if (!message.isUnconfirmed || known.heardBy.length > 1) delete known.isUnconfirmed;
    return known;
  }

  #merge(other: Hazard, into: StoredHazard): void {
    into.messages = [...into.messages, ...other.messages];
    into.vtec ??= other.vtec;
    into.places = [...new Set([...into.places, ...other.places])];
    const { air, audiences } = into.told;
    Object.assign(air, other.told.air);
    for (const [key, words] of Object.entries(other.told.audiences))
      audiences[key] = [...(audiences[key] ?? []), ...words];
    this.#forget(other);
  }

  #file(hazard: Hazard): void {
    this.#unfile(hazard);
    const terms = termsOf(hazard);
    for (const term of terms) this.#index.set(term, (this.#index.get(term) ?? new Set()).add(hazard));
    this.#terms.set(hazard, terms);
    this.#hazards.set(hazard.id, hazard);
    const isFollowedHere = ({ event, locations }: Message) =>
      eventInfo(event).national || locationsTouch(locations, this.area);
    if (hazard.places.length || hazard.messages.some(isFollowedHere)) this.#followed.add(hazard);
    if (hazard.messages.some(({ isUndated }) => isUndated)) this.#undated.add(hazard);
    this.changed.add(hazard);
  }

  #unfile(hazard: Hazard): void {
    for (const term of this.#terms.get(hazard) ?? []) {
      const hazards = this.#index.get(term);
      if (hazards?.delete(hazard) && !hazards.size) this.#index.delete(term);
    }
    this.#terms.delete(hazard);
    for (const set of [this.#followed, this.#undated, this.changed]) set.delete(hazard);
  }

  #forget(hazard: Hazard): void {
    this.#unfile(hazard);
    this.#hazards.delete(hazard.id);
    this.out.add({ type: 'hazard', id: hazard.id });
  }
}
