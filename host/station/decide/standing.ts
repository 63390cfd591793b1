// What a hazard's messages add up to. Nothing here depends on the order in which they arrived.

import { ROUGHLY_EQUAL_MINUTES } from '../../cap/duplicates.js';
import { eventInfo } from '../../same/events.js';
import { locationsCover, locationsTouch, sharedPlaces } from '../../same/match.js';
import { durationMinutes } from '../../same/time.js';
import { isWeatherEvent } from '../../same/weather-events.js';
import type { Hazard, Message } from '../hazard.js';
import { MINUTE_MS } from '../time/week.js';
import { defaultPriority } from './priority.js';

type Story = Pick<Hazard, 'vtec' | 'messages'>;

/** Older weather transmitters send no longer period than this, whatever the product says. */
const LONGEST_RADIO_PERIOD = '0600';

/** The hazard's own event code: TOR for a tornado warning, though its follow-ups say SVS. Empty if it has none. */
export function codeOf({ vtec, messages }: Story): string {
  const codes = messages.filter(({ event, action }) => event && action !== 'end').map(({ event }) => event);
  const [first = ''] = codes.sort((a, b) => defaultPriority(a) - defaultPriority(b));
  const isFollowUp = eventInfo(first).significance === 'statement' || !messages.some(({ action }) => action !== 'end');
  return (isFollowUp && vtec?.code) || first;
}

/** The weather service's own name where it gave one, since one code can stand for several of its warnings. */
export function nameOf(story: Story): string {
  const code = codeOf(story);
  const own = story.messages.filter(({ form, event, action }) => form === 'cap' && event === code && action !== 'end');
  const name = own.find((each) => isWeatherEvent(each.name))?.name;
  return name ?? (code ? eventInfo(code).name : ((own[0] ?? story.messages[0])?.name ?? ''));
}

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
  const locations = product.flatMap((cap) => cap.locations);
  return locationsCover(locations, heard.locations) ? product : [];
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

/** A header says little, so its CAP original speaks for it where there is one. */
export function factsOf(message: Message, { messages }: Story): Message {
  const originals = originalsOf(message, messages);
  return originals.find(({ action }) => action !== 'end') ?? originals[0] ?? message;
}

/** A header has no polygon, so it passes by its counties unless its CAP originals are known to miss. */
export function missesPosition(message: Message, { messages }: Story): boolean {
  const originals = originalsOf(message, messages);
  return (originals.length ? originals : [message]).every((each) => each.missesPosition);
}

function isEndedAt(place: string, message: Message, { vtec, messages }: Story): boolean {
  if (!vtec) return false;
  // A county can lie in two zones, of which one product cancels one and continues the other.
  const isContinued = (end: Message) =>
    messages.some(
      ({ sentMs, action, locations }) =>
        sentMs === end.sentMs && action !== 'end' && action !== 'new' && locationsTouch(locations, [place]),
    );
  return messages.some(
    (end) =>
      end.action === 'end' &&
      end.sentMs >= message.sentMs &&
      (!end.locations.length || locationsCover(end.locations, [place])) &&
      !isContinued(end),
  );
}

/** Those of a message's locations where no later one has ended the hazard. Time is not considered. */
export function standingPlaces(message: Message, story: Story, known = new Map<Message, string[]>()): string[] {
  const remembered = known.get(message);
  if (remembered || message.action === 'end') return remembered ?? [];
  // Two Updates may name each other.
  known.set(message, [...message.locations]);
  const withdrawals = story.messages.filter(({ withdraws }) => withdraws?.includes(message.key));
  const successors = withdrawals.length ? withdrawals : originalsOf(message, story.messages);
  const kept = successors.flatMap((each) => standingPlaces(each, story, known));
  const places = message.locations.filter(
    (place) =>
      !withdrawals.some(({ action }) => action === 'end') &&
      (!successors.length || (kept.length > 0 && locationsTouch([place], kept))) &&
      // A header's time has no seconds, so its original decides.
      ((message.form === 'header' && successors.length > 0) || !isEndedAt(place, message, story)),
  );
  known.set(message, places);
  return places;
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

/** Each place within `area` where the hazard stands, with the latest message about it. */
export function latestByPlace(story: Story, area: readonly string[]): Map<string, Message> {
  const known = new Map<Message, string[]>();
  const latest = new Map<string, Message>();
  const own = story.messages.filter((message) => factsOf(message, story) === message);
  for (const message of own.sort((a, b) => a.sentMs - b.sentMs || a.untilMs - b.untilMs)) {
    if (story.messages.some(({ withdraws }) => withdraws?.includes(message.key))) continue;
    for (const place of sharedPlaces(standingPlaces(message, story, known), area)) latest.set(place, message);
  }
  return latest;
}
