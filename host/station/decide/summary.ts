// A hazard in a few plain facts and words, for the status, the journal and notices. No I/O and no clock.

import type { Urgency } from '../../devices/notices/notice.js';
import { eventInfo } from '../../same/events.js';
import { MAX_LOCATIONS } from '../../same/header.js';
import { sharedPlaces } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import type { HazardFacts, Headerless } from '../../store/details.js';
import { type Gravity, type Hazard, type Message, SEVERITIES } from '../hazard.js';
import { isInForce, listedUntil, type Standing } from './course.js';
import { defaultPriority, rankOf } from './priority.js';
import { byGravity, codeOf, identityOf, nameOf, type Story } from './standing.js';

export interface HazardStatus extends Required<HazardFacts> {
  id: number;
  /** Null where EAS has none, as for heat. */
  code: string | null;
  /** Of `places`. */
  placeNames: string[];
  /** CAP's, such as `Severe`. A header has none. */
  severity: string | null;
  /** As its notices have. */
  urgency: Urgency;
  text: string;
}

const MAX_NAMED_PLACES = 3;
const MAX_STATUS_TEXT = 2000;

const iso = (timeMs: number): string => new Date(timeMs).toISOString();

export const isTest = (story: Story): boolean => eventInfo(codeOf(story)).significance === 'test';

/** A national emergency is for everyone, whatever places it names. */
export function areaFor(story: Story, area: readonly string[]): readonly string[] {
  return eventInfo(codeOf(story)).national && !isTest(story) ? ['000000'] : area;
}

export function urgencyOf({ code, name, threat, severity }: { code: string; name: string } & Gravity): Urgency {
  const { significance } = eventInfo(code);
  if (significance === 'test') return 'low';
  // What has no EAS code is known only by its name.
  const isWarning =
    /warning|emergency/i.test(name) ||
    (code ? defaultPriority(code) <= 2 || significance === 'unknown' : severity === SEVERITIES.length);
  if (isWarning) return threat === 2 || (code && defaultPriority(code) <= 1) ? 'urgent' : 'high';
  return /watch/i.test(name) || significance === 'watch' ? 'normal' : 'low';
}

export function placeNamesOf(places: readonly string[], { messages }: Story): string[] {
  const marineZones = new Map(messages.flatMap(({ zoneNames = {} }) => Object.entries(zoneNames)));
  return places.map((code) => describePlace(code, { marineZones }).name);
}

/** Such as `Wood County, OH and Lucas County, OH`. */
export function placesInWords(places: readonly string[], story: Story): string {
  const names = placeNamesOf(places.slice(0, MAX_NAMED_PLACES), story);
  const last = places.length > names.length ? `${places.length - names.length} more` : names.pop();
  return names.length ? `${names.join('; ')} and ${last}` : (last ?? '');
}

/** The sender's own name for the event comes first, if the hazard goes by another. */
export function textOf(message: Message, story: Story): string {
  const { form, name, text } = message;
  const isOwnName =
    form === 'cap' && name && !`${identityOf(message, story).name} ${text}`.toLowerCase().includes(name.toLowerCase());
  return [isOwnName && `${name}.`, text].filter(Boolean).join('\n\n');
}

export function describeHeaderless(message: Message, hazard: Hazard, area: readonly string[]): Headerless {
  const here = sharedPlaces(message.locations, area);
  const places = here.length ? here : message.locations.slice(0, MAX_LOCATIONS);
  const name = nameOf(hazard);
  const title = places.length ? `${name} for ${placesInWords(places, hazard)}` : name;
  const text = `${title}. ${here.length ? textOf(message, hazard) : ''}`.trim();
  return { name, places, until: iso(message.endMs ?? Math.min(message.expiresMs, listedUntil(message))), text };
}

/** The gravest of the messages that stand, and what the hazard is there. `standings` must not be empty. */
function gravestOf(standings: readonly Standing[], hazard: Hazard) {
  const all = standings.map(({ message }) => ({ message, ...identityOf(message, hazard) }));
  return all.reduce((a, b) => ((rankOf(b.code) - rankOf(a.code) || byGravity(b.message, a.message)) > 0 ? b : a));
}

export function factsIn(standings: readonly Standing[], hazard: Hazard): Required<HazardFacts> {
  const endMs = Math.max(...standings.map((each) => (isInForce(each) ? each.endMs : each.atMs)));
  return {
    name: gravestOf(standings, hazard).name,
    vtec: hazard.vtec?.event ?? null,
    places: standings.map(({ place }) => place),
    since: iso(Math.min(...standings.map(({ beginMs }) => beginMs))),
    until: iso(endMs < Infinity ? endMs : Math.max(...standings.map((each) => (isInForce(each) ? each.listedMs : 0)))),
    ends: endMs < Infinity && !standings.some((each) => !isInForce(each) && each.end === 'lapsed') ? iso(endMs) : null,
    confirmed: !standings.every(({ message }) => message.isUnconfirmed),
    aired: Object.values(hazard.told.air).some((result) => result === 'whole' || result === 'part'),
  };
}

export function describeHazard(standings: readonly [Standing, ...Standing[]], hazard: Hazard): HazardStatus {
  const facts = factsIn(standings, hazard);
  const { code, message } = gravestOf(standings, hazard);
  return {
    id: hazard.id,
    code: code || null,
    ...facts,
    placeNames: placeNamesOf(facts.places, hazard),
    severity: SEVERITIES[(message.severity ?? 0) - 1] ?? null,
    urgency: urgencyOf({ ...message, code, name: facts.name }),
    text: (textOf(message, hazard) || `${facts.name} for ${placesInWords(facts.places, hazard)}.`).slice(
      0,
      MAX_STATUS_TEXT,
    ),
  };
}
