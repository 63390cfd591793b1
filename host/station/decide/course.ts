// A hazard's true period in one place: when it begins, and whether, when and how it ends. Nothing here depends on the
// order in which its messages arrived.
//
// A county can lie in several of the weather service's zones, each with its own end. A message lists its zones and its
// counties, but not which belongs to which, so that is inferred from all of the hazard's messages.

import { locationsCover, locationsTouch, sharedPlaces } from '../../same/match.js';
import { EARLY_ALLOWANCE_MS } from '../../same/time.js';
import type { HazardEnd } from '../../store/details.js';
import type { Message } from '../hazard.js';
import { certainMs, type Moment } from '../time/clock.js';
import { DAY_MS, MINUTE_MS } from '../time/week.js';
import { byGravity, factsOf, LONGEST_RADIO_PERIOD, originalsOf, remembered, type Story } from './standing.js';

/** A message, and those of its zones for which it is still the latest. */
interface Segment {
  message: Message;
  zones: readonly string[];
  /** Its counties that no later message has spoken of. */
  counties: readonly string[];
  /** Infinity is "until further notice". */
  endMs: number;
  /** The weather service has said that it will let it expire. */
  isExpiring?: boolean;
}

interface Ending {
  end: HazardEnd;
  atMs: number;
  /** The last message that stood here. */
  message: Message;
}

interface Course {
  segments: Segment[];
  /** The last time that a message took a segment away. */
  ending?: Ending;
  /** When the hazard's present period was first announced, and whether an earlier period had ended. */
  sinceMs: number;
  hasReturned: boolean;
  /** When a message last cancelled all of it here, or said that it would expire. */
  closedMs: number;
  /** Until this time the hazard may go on in a zone whose county is not known. */
  doubtMs: number;
}

export interface InForce {
  is: 'in force';
  place: string;
  /** The gravest of the messages that stand. */
  message: Message;
  /** The beginning, which may be still to come. */
  beginMs: number;
  endMs: number;
  /** When it leaves the list, unless a message renews it. */
  listedMs: number;
}

/** `isKnown` is false if its messages have only run out, since the hazard itself may go on. */
export interface Over extends Ending {
  is: 'over';
  place: string;
  beginMs: number;
  isKnown: boolean;
}

export type Standing = InForce | Over;

/** How long after a message's expiry its hazard leaves the list: one with no end, and one whose end is further off. */
const OPEN_LAPSE_MS = 6 * 60 * MINUTE_MS;
const DATED_LAPSE_MS = 3 * DAY_MS;
/** These hazards are so brief that a message's expiry is the hazard's end. */
const BRIEF_EVENTS = ['TOR', 'SVR', 'FFW', 'SMW', 'EWW', 'SQW', 'DSW', 'TOA', 'SVA'];

const endOf = ({ endMs, expiresMs }: Message): number => (endMs === undefined ? expiresMs : (endMs ?? Infinity));

function isEndKnown({ endMs, event, form, duration }: Message): boolean {
  if (endMs !== undefined) return endMs !== null;
  return BRIEF_EVENTS.includes(event) && !(form === 'header' && duration === LONGEST_RADIO_PERIOD);
}

/** When a hazard leaves the list, if no message follows this one. */
export function listedUntil(message: Message, endMs = endOf(message)): number {
  return Math.min(endMs, message.expiresMs + (endMs < Infinity ? DATED_LAPSE_MS : OPEN_LAPSE_MS));
}

/** The order of messages that were sent together. An end comes after a new hazard, and before a continuation. */
const rankOf = ({ action }: Message): number => (action === 'new' ? 0 : action === 'end' ? 1 : 2);
const inOrder = (a: Message, b: Message): number =>
  a.sentMs - b.sentMs || rankOf(a) - rankOf(b) || a.expiresMs - b.expiresMs;
const latest = (segments: readonly Segment[]): number => Math.max(...segments.map(({ endMs }) => endMs));

/** The zones that surely reach a place, and those that surely do not. */
function zonesAround(place: string, messages: readonly Message[]): { inside: Set<string>; outside: Set<string> } {
  const [inside, outside] = [new Set<string>(), new Set<string>()];
  for (const { zones = [], locations } of messages) {
    const isHere = locationsTouch(locations, [place]);
    for (const zone of zones) {
      // `OHC173` is a county, and says which.
      const isOtherCounty = zone[2] === 'C' && !place.endsWith('000') && zone.slice(3) !== place.slice(3);
      if (!isHere || isOtherCounty) outside.add(zone);
      else if (locations.length === 1 || zones.length === 1) inside.add(zone);
    }
  }
  return { inside, outside };
}

function follow(place: string, story: Story): Course {
  const own = story.messages.filter((message) => factsOf(message, story) === message).sort(inOrder);
  const { inside, outside } = zonesAround(place, own);
  const course: Course = { segments: [], sinceMs: Infinity, hasReturned: false, closedMs: -Infinity, doubtMs: 0 };
  /** The counties whose zones are known from messages that leave this place out. */
  const placed = new Set(own.flatMap(({ locations }) => (locationsTouch(locations, [place]) ? [] : locations)));
  let closedBeforeMs = -Infinity;

  /** What a later message leaves of a segment. */
  function outlast(segment: Segment, later: Message): Segment[] {
    const { zones: named = [], locations, sentMs, action } = later;
    if (sentMs === segment.message.sentMs && action !== 'end') return [segment];
    const zones = segment.zones.filter((zone) => !named.includes(zone));
    if (!named.length || !zones.length) return [];
    if (zones.length === segment.zones.length) return [segment];
    const counties = segment.counties.filter((county) => !locations.includes(county));
    if (zones.some((zone) => inside.has(zone))) return [{ ...segment, zones, counties }];
    // The zones that are left are taken to be the other counties'. If there are too many for that, it is not certain.
    const others = counties.filter((county) => !placed.has(county));
    if (zones.length > others.length) course.doubtMs = Math.max(course.doubtMs, segment.endMs);
    return [];
  }

  /** With no VTEC, a message ends those that it names. */
  function withdraw({ action, locations, withdraws, outdates, ending, isAllClear, sentMs }: Message): void {
    // An Update that names no county does not say that this one is safe.
    if (action === 'update' && !locations.length && !isAllClear) return;
    const isNamed = ({ message }: Segment) => (withdraws ?? outdates ?? []).includes(message.key);
    const last = course.segments.findLast(isNamed);
    if (!last) return;
    course.segments = course.segments.filter((segment) => !isNamed(segment));
    course.ending = { end: ending ?? (isAllClear ? 'cancelled' : 'updated'), atMs: sentMs, message: last.message };
  }

  function isBreakBefore({ sentMs }: Message): boolean {
    const { segments, ending, doubtMs } = course;
    const hasRunOut = segments.every(({ message, endMs }) => (isEndKnown(message) || !story.vtec) && endMs < sentMs);
    return hasRunOut && doubtMs < sentMs && (ending ? sentMs - ending.atMs >= MINUTE_MS : segments.length > 0);
  }

  for (const message of own) {
    const { action, locations, zones = [], sentMs, ending: end } = message;
    const isHere = locationsCover(locations, [place]) || (action === 'end' && !locations.length);
    if (!isHere || message.isAllClear || (action === 'end' && !story.vtec)) {
      withdraw(message);
      continue;
    }
    if (action !== 'end' && isBreakBefore(message))
      Object.assign(course, { segments: [], ending: undefined, sinceMs: sentMs, hasReturned: true, doubtMs: 0 });
    const left = course.segments.flatMap((segment) => outlast(segment, message));
    const last = course.segments.findLast((segment) => !left.includes(segment));
    const ours = zones.filter((zone) => !outside.has(zone));
    course.segments = left;
    if (action !== 'end') {
      course.sinceMs = Math.min(course.sinceMs, sentMs);
      left.push({ message, zones: ours, counties: locations, endMs: endOf(message) });
      // One product may cancel it in one zone of a county, and continue it in another.
      if (course.closedMs === sentMs) course.closedMs = closedBeforeMs;
      continue;
    }
    const atMs = end === 'allowed-to-expire' ? (message.endMs ?? sentMs) : sentMs;
    // An end that comes after the hazard had run out shows that an extension was missed, but does not revive it.
    if (last && atMs > sentMs && last.endMs >= sentMs)
      left.push({ message: last.message, zones: ours, counties: locations, endMs: atMs, isExpiring: true });
    else if (last) course.ending = { end: end ?? 'cancelled', atMs, message: last.message };
    if (course.closedMs < sentMs) closedBeforeMs = course.closedMs;
    if (left.every((segment) => segment.isExpiring || segment.endMs < sentMs)) course.closedMs = sentMs;
  }
  // A message may have been sent in the same second as the one that it names.
  for (const message of own) withdraw(message);
  return course;
}

const coursesOf = remembered(() => new Map<string, Course>());
const locationsOf = remembered((story) => {
  const own = story.messages.filter((message) => message.action !== 'end' && factsOf(message, story) === message);
  return [...new Set(own.flatMap(({ locations }) => locations))];
});

function courseAt(place: string, story: Story): Course {
  const course = coursesOf(story).get(place) ?? follow(place, story);
  coursesOf(story).set(place, course);
  return course;
}

/** When it came back to a place where it had ended, or -Infinity. */
export function returnedAt(place: string, story: Story): number {
  const { hasReturned, sinceMs } = courseAt(place, story);
  return hasReturned ? sinceMs : -Infinity;
}

/** Whether a later message has cancelled it in all of a place, or said that it will expire. */
const isClosedAt = (place: string, { sentMs }: Message, story: Story): boolean =>
  Boolean(story.vtec) && courseAt(place, story).closedMs >= sentMs;

/** Undefined if it has never been in force there. */
export function standingAt(place: string, story: Story, moment: Moment): Standing | undefined {
  const { segments, ending, sinceMs, doubtMs } = courseAt(place, story);
  const nowMs = certainMs(moment);
  const issued = segments.filter(({ message }) => moment.clockInDoubt || message.sentMs - EARLY_ALLOWANCE_MS <= nowMs);
  const listed = issued.filter(({ message, endMs }) => listedUntil(message, endMs) >= nowMs);
  const beginOf = ({ beginMs = sinceMs, sentMs }: Message) => (beginMs > sentMs ? beginMs : sinceMs);
  const [gravest] = listed.toSorted(
    (a, b) => byGravity(b.message, a.message) || b.endMs - a.endMs || inOrder(b.message, a.message),
  );
  if (gravest) {
    const beginMs = Math.min(...listed.map(({ message }) => beginOf(message)));
    const listedMs = Math.max(...listed.map(({ message, endMs }) => listedUntil(message, endMs)));
    return { is: 'in force', place, message: gravest.message, beginMs, endMs: latest(listed), listedMs };
  }
  const last = issued.find(({ endMs }) => endMs === latest(issued));
  const over = (how: Ending, isKnown: boolean): Over => {
    const end = doubtMs > how.atMs ? 'lapsed' : how.end;
    return { is: 'over', place, beginMs: sinceMs, ...how, end, isKnown: isKnown && end !== 'lapsed' };
  };
  if (!last || (ending && ending.atMs >= last.endMs)) return ending && over(ending, true);
  const { message, endMs, isExpiring } = last;
  if (endMs >= nowMs) return over({ end: 'lapsed', atMs: listedUntil(message, endMs), message }, false);
  return over(
    { end: isExpiring ? 'allowed-to-expire' : 'ran-out', atMs: endMs, message },
    isExpiring || isEndKnown(message),
  );
}

/** How it stands in each place within `area` where it has been in force. */
export function standingsIn(area: readonly string[], story: Story, moment: Moment): Standing[] {
  const all = sharedPlaces(locationsOf(story), area).flatMap((place) => standingAt(place, story, moment) ?? []);
  // A part of a county is not named beside the whole.
  return all.filter(
    (part) =>
      !all.some((whole) => whole !== part && whole.is === part.is && locationsCover([whole.place], [part.place])),
  );
}

export const isInForce = (standing: Standing): standing is InForce => standing.is === 'in force';

/** Those of a message's locations where no later one has taken the hazard off the air. Time is not considered. */
export function standingPlaces(message: Message, story: Story, known = new Map<Message, string[]>()): string[] {
  const found = known.get(message);
  if (found || message.action === 'end') return found ?? [];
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
      ((message.form === 'header' && successors.length > 0) || !isClosedAt(place, message, story)),
  );
  known.set(message, places);
  return places;
}

/** How the hazard was taken off the air in these places. */
export function howClosed({ messages }: Story, places: readonly string[]): HazardEnd {
  const ends = messages.filter(({ ending, locations }) => ending && locationsTouch(places, locations));
  const ending = ends.sort((a, b) => a.sentMs - b.sentMs).at(-1)?.ending;
  return ending ?? (messages.some(({ action }) => action === 'update') ? 'updated' : 'unwatched');
}
