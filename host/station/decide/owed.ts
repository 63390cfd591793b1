// What an audience is owed of hazards: the difference between what is true now and what it was last told. No I/O and
// no clock. An outage, quiet hours or a restart only put off this comparison.

import { URGENCIES, type Urgency } from '../../devices/notices/notice.js';
import { eventInfo } from '../../same/events.js';
import { locationsCover, matchesCode, placesOverlap } from '../../same/match.js';
import type { Audience } from '../audience.js';
import type { Hazard, LastWord, Message } from '../hazard.js';
import type { Alarm } from '../services.js';
import { certainMs, type Moment } from '../time/clock.js';
import { DAY_MS, MINUTE_MS } from '../time/week.js';
import {
  type InForce,
  isInForce,
  type Over,
  returnedAt,
  type Standing,
  standingPlaces,
  standingsIn,
} from './course.js';
import { rankOf } from './priority.js';
import { identityOf, missesPosition, reachOf } from './standing.js';
import { areaFor, isTest, urgencyOf } from './summary.js';

/** How a hazard differs from an audience's last word on it. It has `changed` if it is another event, and no graver. */
export type Change = 'new' | 'returned' | 'worse' | 'sooner' | 'changed' | 'confirmed' | 'doubted' | 'extended';

/** A hazard in one place. */
export interface Sighting<How extends Standing = Standing> {
  hazard: Hazard;
  code: string;
  name: string;
  standing: How;
}

export type Owed = {
  /** It stays the same until something else is owed, so that retries can be counted. */
  id: string;
  urgency: Urgency;
  /** It is not to be told before this. */
  dueMs?: number;
  /** From then on, quiet hours do not hold it back. */
  pressingMs?: number;
} & (
  | { is: 'hazard'; change: Change; hazard: Hazard; standing: InForce; word: LastWord; before?: LastWord }
  | { is: 'audio'; hazard: Hazard; message: Message; places: string[] }
  /** `ended` are the hazards that the all-clear covers, and `others` those that are still in force for the audience. */
  | {
      is: 'all-clear';
      name: string;
      places: string[];
      last: Sighting<Over>;
      ended: Sighting<Over>[];
      others: Sighting[];
    }
  /** With no `alarm`, it is no longer raised. It `wasCleared` if the station saw its cause go. */
  | { is: 'alarm'; name: string; alarm?: Alarm; wasCleared?: boolean }
  | { is: 'report'; week: string; endMs: number }
);

/** What the station knows of its sources, beyond their messages. */
export interface Evidence {
  /** Whether a monitor or feed would by now have brought whatever was sent until then. */
  hasHeard(source: string | undefined, untilMs: number): boolean;
  /** The feeds have not yet finished their first poll in this run. */
  isStarting: boolean;
  /** When a message last came in this run, in steady time. */
  arrivalOf(message: Message): number | undefined;
}

/** The rest of a product, or the warning that replaces one, comes within this time of a cancellation. */
const SETTLE_MS = 5000;
/** A feed may list a message this long after it was sent. */
const FEED_DELAY_MS = 45_000;
/** For this long after a hazard has lapsed, it may still be going on, so no other of its name gets an all-clear. */
const LAPSE_DOUBT_MS = 3 * DAY_MS;
/** The extension of a warning breaks quiet hours this long before the end that was given. */
const EXTENSION_LEAD_MS = 10 * MINUTE_MS;

/** The weather service has renamed its heat warning and watch, and people still know the old names. */
const presentName = (name: string): string => name.toLowerCase().replace('excessive heat', 'extreme heat');

/** With no list, every hazard is wanted, and no test. */
function isChosen({ events }: Audience, { hazard, code, name, standing: { message } }: Sighting): boolean {
  if (!events) return !isTest(hazard);
  const names = [name, eventInfo(code).name, message.name].map(presentName);
  return events.some((event) =>
    event.length > 3
      ? names.includes(presentName(event))
      : [code, message.event].some((each) => (each || event === '*') && matchesCode([event], each)),
  );
}

export const wordsTo = ({ key, tableKey = key }: Audience, { told }: Hazard): LastWord[] =>
  told.audiences[key] ?? told.audiences[tableKey] ?? [];

/** What it has been told of a hazard in a place, and has had no all-clear for. */
const openWords = (audience: Audience, hazard: Hazard, place: string): LastWord[] =>
  wordsTo(audience, hazard).filter(
    ({ key, places, isOver }) => !isOver && locationsCover(reachOf(key, places, hazard), [place]),
  );

const endOf = ({ endMs }: LastWord): number => endMs ?? Infinity;

/** `told` holds more than one word only where two hazards have proved to be one. */
function changeFrom(told: LastWord[], now: LastWord, audience: Audience, nowMs: number): Change | undefined {
  const isWorse = (old: LastWord) =>
    now.threat > old.threat || (now.isObserved && !old.isObserved) || (now.severity ?? 0) > (old.severity ?? Infinity);
  const alike = told.filter(
    ({ key, code, name }) => key === now.key || (now.code ? code === now.code : name === now.name),
  );
  // The same message cannot say anything new, though a later release may read more in it.
  const isSameMessage = told.some(({ key }) => key === now.key);
  if (!alike.length) {
    if (!told.every((old) => rankOf(now.code) > rankOf(old.code) || isWorse(old))) return 'changed';
    return audience.worsening ? 'worse' : undefined;
  }
  if (audience.worsening && !isSameMessage && alike.every(isWorse)) return 'worse';
  const isSooner = ({ beginMs = 0 }: LastWord) => beginMs > Math.max(nowMs, now.beginMs ?? 0);
  if (audience.worsening && !isSameMessage && alike.every(isSooner)) return 'sooner';
  if (alike.every(({ isUnconfirmed }) => isUnconfirmed !== now.isUnconfirmed) && audience.confirmation)
    return now.isUnconfirmed ? 'doubted' : 'confirmed';
  // A header's time has no seconds.
  const isLonger = !isSameMessage && alike.every((old) => endOf(now) > endOf(old) + MINUTE_MS);
  return isLonger && audience.extension ? 'extended' : undefined;
}

/** With its clock in doubt, the station tells only of messages that came in this run, for as long as each lasts. */
function isDatable(message: Message, { clockInDoubt, steadyMs }: Moment, { arrivalOf }: Evidence): boolean {
  const lifeMs = (message.endMs ?? message.expiresMs) - message.sentMs;
  return !clockInDoubt || steadyMs - (arrivalOf(message) ?? -Infinity) <= lifeMs;
}

/**
 * Two transmitters can send one warning with different counties, and only CAP shows that it is one. So a header is not
 * told where another of the same event and minute has been told, or is more certain.
 */
function yieldsToTwin(audience: Audience, { hazard, standing }: Sighting, kin: readonly Sighting[]): boolean {
  const { form, event, issued, threat, isUnconfirmed } = standing.message;
  return kin.some((other) => {
    const twin = other.standing.message;
    const isTwin =
      other.hazard !== hazard && [form, twin.form].includes('header') && twin.event === event && twin.issued === issued;
    if (!isTwin || threat > twin.threat || !isInForce(other.standing)) return false;
    if (!locationsCover([other.standing.place], [standing.place])) return false;
    if (isUnconfirmed && !twin.isUnconfirmed && twin.form === 'header') return true;
    return openWords(audience, other.hazard, standing.place).some((word) => isUnconfirmed || !word.isUnconfirmed);
  });
}

function newsOf(
  audience: Audience,
  sighting: Sighting<InForce>,
  kin: readonly Sighting[],
  nowMs: number,
): Owed | undefined {
  const { hazard, code, name, standing } = sighting;
  const { place, message, endMs, beginMs } = standing;
  const { key, sentMs, threat, isObserved, severity, isUnconfirmed } = message;
  const open = openWords(audience, hazard, place);
  const told = open.filter((word) => word.sentMs >= returnedAt(place, hazard));
  const word: LastWord = {
    ...{ key, sentMs, code, name, threat, isObserved, severity, isUnconfirmed },
    ...{ places: [place], beginMs: beginMs > sentMs ? beginMs : undefined, endMs: endMs < Infinity ? endMs : null },
    hasAudio: told.find(({ hasAudio }) => hasAudio)?.hasAudio,
  };
  // A clock that has gone back does not revive what has had its all-clear.
  const isPast = (old: LastWord) => old.isOver && endOf(old) >= endMs && old.sentMs >= returnedAt(place, hazard);
  if (wordsTo(audience, hazard).some((old) => isPast(old) && old.places.includes(place))) return undefined;
  if (audience.in_polygon && missesPosition(message, hazard)) return undefined;
  if (!told.length && (!isChosen(audience, sighting) || yieldsToTwin(audience, sighting, kin))) return undefined;
  const isBack =
    returnedAt(place, hazard) > -Infinity && wordsTo(audience, hazard).some(({ places }) => places.includes(place));
  const change = told.length ? changeFrom(told, word, audience, nowMs) : isBack ? 'returned' : 'new';
  const urgency = urgencyOf(word);
  const isWarning = urgency === 'urgent' || urgency === 'high';
  const pressingMs = !isWarning
    ? undefined
    : change === 'extended'
      ? Math.max(...told.map(endOf)) - EXTENSION_LEAD_MS
      : -Infinity;
  if (change) {
    const id = `${hazard.id} ${change} ${key} ${endMs} ${word.beginMs}`;
    // Once the end that it was given has passed, the audience takes the hazard to be over.
    const isQuiet = change === 'extended' && told.some((each) => endOf(each) >= nowMs);
    const facts = { id, urgency: isQuiet ? 'low' : urgency, pressingMs } as const;
    return { is: 'hazard', ...facts, change, hazard, standing, word, before: told.at(-1) };
  }
  const isCurrent = (each: Message) =>
    each.expiresMs >= returnedAt(place, hazard) &&
    standingPlaces(each, hazard).some((own) => placesOverlap(own, place));
  const heard = audience.audio && !word.hasAudio && hazard.messages.find((each) => each.audioId && isCurrent(each));
  if (!heard) return undefined;
  return { is: 'audio', id: `${hazard.id} audio`, urgency: 'low', pressingMs, hazard, message: heard, places: [place] };
}

/** One all-clear speaks for every hazard of its name in a place, so it waits for the last of them. */
function allClearOf(
  audience: Audience,
  sighting: Sighting<Over>,
  all: Sighting[],
  moment: Moment,
  evidence: Evidence,
): Owed | undefined {
  const { hazard, standing } = sighting;
  const word = openWords(audience, hazard, standing.place).at(-1);
  if (!word || !standing.isKnown || standing.message.isUnconfirmed || isTest(hazard)) return undefined;
  // After a day it is no news, unless the audience still believes in the hazard.
  if (moment.nowMs > Math.max(standing.atMs + DAY_MS, endOf(word))) return undefined;
  const { name } = word;
  const ended = all.filter(
    (each) => [name, sighting.name].includes(each.name) && placesOverlap(each.standing.place, standing.place),
  );
  if (!ended.every((each): each is Sighting<Over> => !isInForce(each.standing))) return undefined;
  const mayGoOn = ({ standing: { end, atMs } }: Sighting<Over>) =>
    end === 'lapsed' && moment.nowMs < atMs + LAPSE_DOUBT_MS;
  if (ended.some(mayGoOn)) return undefined;
  const last = ended.reduce((a, b) => (b.standing.atMs > a.standing.atMs ? b : a), sighting);
  const { end, atMs, isKnown, message } = last.standing;
  // A watch that was upgraded gets no all-clear, since a warning has taken its place.
  if (!isKnown || end === 'upgraded') return undefined;
  // It may have been extended at the last moment, or followed by another while its source was down.
  if (!evidence.hasHeard(message.source, atMs + (end === 'ran-out' && message.form === 'cap' ? FEED_DELAY_MS : 0)))
    return undefined;
  const rank = (each: Sighting) => URGENCIES.indexOf(urgencyOf({ ...each.standing.message, ...each }));
  const others = all
    .filter((each) => isInForce(each.standing) && !isTest(each.hazard))
    .sort((a, b) => rank(a) - rank(b));
  const facts = { id: `${name} ${end} ${atMs}`, urgency: 'low', dueMs: atMs + SETTLE_MS } as const;
  return { is: 'all-clear', ...facts, name, places: [standing.place], last, ended, others };
}

/** What is the same for several places is told once, and names them all. */
function combined(debts: readonly Owed[]): Owed[] {
  const byId = new Map<string, Owed>();
  for (const owed of debts) {
    const same = byId.get(owed.id) ?? owed;
    byId.set(owed.id, same);
    if (same === owed) continue;
    const [places, more] = [same, owed].map((each) =>
      each.is === 'hazard' ? each.word.places : 'places' in each ? each.places : [],
    );
    places?.push(...(more ?? []).filter((place) => !places.includes(place)));
    if (same.is === 'all-clear' && owed.is === 'all-clear') same.ended.push(...owed.ended);
  }
  return [...byId.values()];
}

export function hazardsOwed(audience: Audience, hazards: Iterable<Hazard>, moment: Moment, evidence: Evidence): Owed[] {
  const all = [...hazards]
    .sort((a, b) => a.id - b.id)
    .flatMap((hazard) => {
      const standings = standingsIn(areaFor(hazard, audience.locations), hazard, moment);
      return standings.map((standing) => ({ hazard, ...identityOf(standing.message, hazard), standing }));
    });
  const heard = all.filter(({ standing }) => standing.message.form === 'header');
  const debts = all.flatMap(({ standing, ...rest }): Owed | never[] => {
    if (!isInForce(standing))
      return (
        (audience.all_clear &&
          !moment.clockInDoubt &&
          allClearOf(audience, { ...rest, standing }, all, moment, evidence)) ||
        []
      );
    const kin = standing.message.form === 'header' ? all : heard;
    const owed =
      isDatable(standing.message, moment, evidence) && newsOf(audience, { ...rest, standing }, kin, certainMs(moment));
    // A hazard from the last run may have been cancelled since, so it waits for the feeds' first poll.
    const isStale = evidence.isStarting && evidence.arrivalOf(standing.message) === undefined;
    return owed ? { ...owed, dueMs: isStale ? Infinity : undefined } : [];
  });
  return combined(debts);
}
