// What a hazard's messages say of it, and of one another. Nothing here depends on the order in which they arrived.

import { ROUGHLY_EQUAL_MINUTES } from '../../cap/duplicates.js';
import { eventInfo } from '../../same/events.js';
import { locationsCover, locationsTouch } from '../../same/match.js';
import { durationMinutes } from '../../same/time.js';
import { isWeatherEvent } from '../../same/weather-events.js';
import type { Gravity, Hazard, Message } from '../hazard.js';
import { MINUTE_MS } from '../time/week.js';
import { defaultPriority } from './priority.js';

export type Story = Pick<Hazard, 'vtec' | 'messages'>;

/** Older weather transmitters send no longer period than this, whatever the product says. */
export const LONGEST_RADIO_PERIOD = '0600';

/** Works a thing out once for each list of a hazard's messages. */
export function remembered<Value>(work: (story: Story) => Value): (story: Story) => Value {
  const values = new WeakMap<readonly Message[], Value>();
  return (story) => {
    if (!values.has(story.messages)) values.set(story.messages, work(story));
    return values.get(story.messages) as Value;
  };
}

const isStatement = (code: string): boolean => eventInfo(code).significance === 'statement';

const isFollowUp = ({ event, originator }: Message): boolean => originator === 'WXR' && isStatement(event);
const codedOf = ({ messages }: Story): Message[] => messages.filter(({ event, action }) => event && action !== 'end');

/** The gravest code that it has had, which rules, relays and signs match: TOR, though its follow-ups say SVS. */
export const ruleCodeOf = remembered((story): string => {
  const [code = ''] = codedOf(story)
    .map(({ event }) => event)
    .sort((a, b) => defaultPriority(a) - defaultPriority(b));
  return ((!code || isStatement(code)) && story.vtec?.code) || code;
});

/** Its code as it is now, or empty. With no VTEC an Update can change that, as from an order to shelter to one to leave. */
export const codeOf = remembered((story): string => {
  const own = story.vtec ? [] : codedOf(story).filter((message) => !isFollowUp(message));
  return own.sort((a, b) => a.sentMs - b.sentMs).at(-1)?.event ?? ruleCodeOf(story);
});

/** The weather service's own name where it gave one, since one code can stand for several of its warnings. */
export const nameOf = remembered((story): string => {
  const code = codeOf(story);
  const own = story.messages
    .filter(({ form, event, action }) => form === 'cap' && (event === code || !event) && action !== 'end')
    .sort((a, b) => b.sentMs - a.sentMs);
  const name = own.find((each) => isWeatherEvent(each.name))?.name;
  return name ?? (code ? eventInfo(code).name : ((own[0] ?? story.messages[0])?.name ?? ''));
});

/** What the hazard is where this message stands. With no VTEC, Updates may make it one thing here and another there. */
export function identityOf(message: Message, story: Story): { code: string; name: string } {
  const isOwn = !story.vtec && message.event && message.event !== codeOf(story) && !isFollowUp(message);
  const own = isOwn ? { messages: [message] } : story;
  return { code: codeOf(own), name: nameOf(own) };
}

/** Sorts the gravest last. */
export const byGravity = (a: Gravity, b: Gravity): number =>
  a.threat - b.threat || Number(a.isObserved ?? 0) - Number(b.isObserved ?? 0) || (a.severity ?? 0) - (b.severity ?? 0);

const countyOf = (place: string): string => `0${place.slice(1)}`;

function periodsAgree(heard: Message, cap: Message): boolean {
  const longerMinutes = durationMinutes(cap.duration) - durationMinutes(heard.duration);
  return (
    Math.abs(longerMinutes) <= ROUGHLY_EQUAL_MINUTES || (heard.duration === LONGEST_RADIO_PERIOD && longerMinutes > 0)
  );
}

/**
 * The CAP messages that a header is a copy of (47 CFR 11.55). A transmitter sends only the counties that it covers, and
 * the weather service may split one product into several messages, seconds apart.
 */
export function originalsOf(heard: Message, messages: readonly Message[]): Message[] {
  if (heard.form === 'cap') return [];
  const parts = messages.filter(
    (cap) =>
      cap.form === 'cap' &&
      cap.event === heard.event &&
      cap.originator === heard.originator &&
      locationsTouch(cap.locations, heard.locations),
  );
  const match = parts.find((cap) => cap.issued === heard.issued && periodsAgree(heard, cap));
  const product = parts.filter(
    ({ sentMs, issued }) => match && (issued === match.issued || Math.abs(sentMs - match.sentMs) < MINUTE_MS / 4),
  );
  const counties = product.flatMap((cap) => cap.locations.map(countyOf));
  return locationsCover(counties, heard.locations) ? product : [];
}

/**
 * The places that a message counts as told for, when it was told for `places`. A header may name a part of a county
 * where its CAP original names the whole, or the other way round, and each then covers the other.
 */
export function reachOf(key: string, places: readonly string[], story: Story): readonly string[] {
  const message = places.some((place) => place !== countyOf(place)) && story.messages.find((each) => each.key === key);
  if (!message) return places;
  const twins = story.messages.filter((each) => factsOf(each, story) === factsOf(message, story));
  const counties = places.map(countyOf);
  return [
    ...places,
    ...twins.flatMap(({ locations }) => locations.filter((each) => counties.includes(countyOf(each)))),
  ];
}

/** Whether a header is of an earlier message of a weather hazard, which the feed may never have brought. */
export function isFollowed(heard: Message, story: Story): boolean {
  return (
    heard.event === codeOf(story) &&
    !story.messages.some(({ form, issued }) => form === 'cap' && issued === heard.issued) &&
    story.messages.some(
      (cap) =>
        cap.follows === heard.issued &&
        cap.originator === heard.originator &&
        locationsTouch(cap.locations, heard.locations),
    )
  );
}

/** A header says little, so its CAP original's facts are used where there is one. */
export function factsOf(message: Message, { messages }: Story): Message {
  const originals = originalsOf(message, messages);
  return originals.find(({ action }) => action !== 'end') ?? originals[0] ?? message;
}

/** A header has no polygon, so it counts as covering the station unless its CAP originals do not. */
export function missesPosition(message: Message, { messages }: Story): boolean {
  const originals = originalsOf(message, messages);
  return (originals.length ? originals : [message]).every((each) => each.missesPosition);
}

/** Whether later messages have replaced it for all of these places. */
export function isOutdated(message: Message, places: readonly string[], story: Story): boolean {
  const { key, sentMs } = factsOf(message, story);
  const later = story.messages.filter(
    (each) =>
      each.action !== 'end' &&
      (each.withdraws?.includes(key) || (story.vtec && each.form === 'cap' && each.sentMs > sentMs)),
  );
  return locationsCover(
    later.flatMap(({ locations }) => locations),
    places,
  );
}
