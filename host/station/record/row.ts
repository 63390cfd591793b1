// A hazard's entries in the journal, summed up as a row of the Log. No I/O and no clock.

import { countryOf, eventInfo, type Significance } from '../../same/events.js';
import { parseHeader } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import { headerTimes } from '../../same/time.js';
import type { CauseName, HazardEnd } from '../../store/details.js';
import type { Entry } from '../../store/entry.js';
import { END_WORDS } from '../causes.js';
import type { HazardStatus } from '../decide/summary.js';
import { type AlertCourse, coursesIn, type Fate, isOpen, verdictOn } from './fates.js';
import { endStep, homeFirst, isHazardEnd, lostSteps, type Step, stepsOf } from './steps.js';
import type { Story } from './stories.js';

export interface HazardRecord {
  /** That of its first entry. */
  id: number;
  /** Null for a message that was rejected, or is about no hazard. */
  hazardId: number | null;
  time: string;
  name: string;
  code: string | null;
  significance: Significance;
  /** By name, the station's own first. */
  places: string[];
  locations: string[];
  /** How many of them the station watches. */
  watchedCount: number;
  until: string | null;
  /** Why it is no longer in force here, if it once was. */
  ending: string | null;
  sources: string[];
  /** Whether a notice of it was delivered. */
  notified: boolean;
  /** Whether the home speaker told of it. */
  sounded: boolean;
  outcome: Fate;
  reason: string;
  /** The oldest first. */
  steps: Step[];
  text: string | null;
  audioId: number | null;
}

/** What only the running station can say. */
export interface Present {
  inForce: readonly HazardStatus[];
  /** Whether it has lost an alert that the journal leaves waiting or on air. */
  hasLost(course: AlertCourse): boolean;
}

const LOST = "the station's record of it was damaged";
/** The rules give these only to a message for a place that was watched at the time. */
const FOR_HOME: readonly (CauseName | undefined)[] = ['no-rule', 'rule', 'no-output'];

/** Heat and fire have no EAS code, and a follow-up has a statement's, but the weather service's names end in the same words. */
export function significanceOf(code: string | null, name: string): Significance {
  const coded = code && eventInfo(code).significance;
  if (coded && coded !== 'statement') return coded;
  const word = /(warning|watch|emergency)$/i.exec(name)?.[1]?.toLowerCase();
  return (word as Significance | undefined) ?? 'statement';
}

/** A hazard comes with one of these: an alert that the station originates is never received. */
export const ARRIVALS: readonly string[] = ['received', 'queued'];
export const arrivalOf = (story: Story): Entry => story.find(({ event }) => ARRIVALS.includes(event)) ?? story[0];

/** `home` is the places that the station watches. */
export function summarize(story: Story, home: readonly string[], present?: Present): HazardRecord {
  const first = arrivalOf(story);
  const hazardId = story.findLast(({ event }) => event === 'merged')?.hazardId ?? first.hazardId ?? null;
  const arrivals = story.filter(({ event }) => ARRIVALS.includes(event));
  // A Cancel speaks only for its own places, and its expiry is not its hazard's.
  const isOnlyCancel =
    hazardId !== null && arrivals.length > 0 && arrivals.every(({ detail }) => detail?.msgType === 'Cancel');
  const inForce = isOnlyCancel ? undefined : present?.inForce.find(({ id }) => id === hazardId);
  const ends = story.filter(isHazardEnd);
  const ended = ends.at(-1);
  const known = inForce ?? ended?.detail;
  const codes = story.flatMap(({ code, detail }) => detail?.hazardCode ?? code ?? []);
  // A warning's follow-ups are statements.
  const code = inForce?.code ?? codes.find((each) => eventInfo(each).significance !== 'statement') ?? codes[0] ?? null;
  const parts = story.flatMap(({ detail }) => detail?.hazard ?? []);
  const headerless = parts.findLast(({ places }) => locationsTouch(places, home)) ?? parts.at(-1);
  const given = story.findLast(({ detail }) => detail?.hazardName)?.detail?.hazardName;
  const unnamed = first.detail?.test ? 'CAP test message' : 'CAP message with no EAS header';
  const name = known?.name ?? given ?? (code ? eventInfo(code).name : (headerless?.name ?? unnamed));
  // A header has no year, so it is dated by its first arrival.
  const seen = new Set<string | null>();
  const headers = arrivals.flatMap(({ header, time }) => {
    const fields = !seen.has(header) && seen.add(header) && parseHeader(header ?? '');
    return fields ? { fields, time } : [];
  });
  const all = new Set([
    ...(inForce?.places ?? []),
    ...ends.flatMap(({ detail }) => detail?.places ?? []),
    ...parts.flatMap(({ places }) => places),
    ...headers.flatMap(({ fields }) => fields.locations),
    ...arrivals.flatMap(({ detail }) => detail?.ties?.locations ?? []),
  ]);
  const locations = homeFirst([...all], home).flat();
  const last = headers.findLast(({ fields }) => locationsTouch(fields.locations, home)) ?? headers.at(-1);
  const expiry = last && headerTimes(last.fields, new Date(last.time))?.expiresAt.toISOString();
  const latest = (wanted: (entry: Entry) => unknown) =>
    story.findLast((entry) => entry.event === 'sent' && wanted(entry)) ?? story.find(wanted);

  const courses = coursesIn(story);
  const lost = courses.filter((course) => isOpen(course) && present?.hasLost(course));
  const settled = courses.map((course) =>
    lost.includes(course)
      ? { ...course, fate: 'not aired' as const, entry: { ...course.entry, reason: LOST } }
      : course,
  );
  const { fate, entry } = verdictOn(story, settled) ?? { fate: 'logged', entry: first };
  // No rule is asked where a message is for if it has no header, is blocked, or ends a hazard.
  const isElsewhere =
    (fate === 'logged' || fate === 'ignored') &&
    !known &&
    locations.length > 0 &&
    !locationsTouch(locations, home) &&
    !story.some(({ cause }) => FOR_HOME.includes(cause));
  // A header's period is rounded up, and a message may expire long before its hazard does.
  const stated = arrivals.findLast(({ detail }) => detail?.ties?.ends !== undefined)?.detail;
  const hasNoEnd = known ? known.ends === null : stated?.ties?.ends === null || stated?.msgType === 'Cancel';
  const steps = [
    ...ends.map(endStep),
    ...courses.flatMap((course) => (lost.includes(course) ? lostSteps(course, home, LOST) : stepsOf(course, home))),
  ];
  return {
    id: first.id,
    hazardId,
    time: first.time,
    name,
    code,
    significance: significanceOf(code, name),
    places: locations.map((place) => describePlace(place, { country: last && countryOf(last.fields) }).name),
    locations,
    watchedCount: locations.filter((place) => locationsTouch([place], home)).length,
    until:
      hasNoEnd || isOnlyCancel
        ? null
        : (known?.ends ?? known?.until ?? stated?.ties?.ends ?? expiry ?? headerless?.until ?? null),
    ending: ended && !inForce ? END_WORDS[ended.cause as HazardEnd] : null,
    sources: [...new Set(arrivals.flatMap(({ source }) => source ?? []))],
    notified: story.some(({ cause }) => cause === 'delivered'),
    sounded: story.some(({ event }) => event === 'sounded'),
    outcome: isElsewhere ? 'elsewhere' : isOnlyCancel ? 'cancelled' : fate,
    reason: entry.reason,
    steps: steps.sort((a, b) => a.time.localeCompare(b.time)),
    text: latest(({ detail }) => detail?.text)?.detail?.text ?? headerless?.text ?? null,
    audioId: latest(({ audioId }) => audioId)?.audioId ?? null,
  };
}
