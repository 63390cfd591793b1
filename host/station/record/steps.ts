// A hazard's course as a reader wants it: what aired or did not, and how the hazard ended, each with its time and places.

import { countryOf } from '../../same/events.js';
import { parseHeader } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import type { HazardEnd } from '../../store/details.js';
import type { Entry } from '../../store/entry.js';
import { END_WORDS } from '../causes.js';
import { type AlertCourse, type Attempt, type Fate, startOf } from './fates.js';

export type AiringStep = 'on-air' | 'aired' | 'cut-short' | 'stopped-on-air';
export type WaitingStep = 'held' | 'waiting';
export type UnairedStep = 'stopped' | 'expired' | 'withdrawn' | 'replaced' | 'duplicate' | 'dropped' | 'lost';

export interface Step {
  /** For an airing, when it began. */
  time: string;
  is: AiringStep | WaitingStep | UnairedStep | HazardEnd;
  /** Null for an end of the hazard itself. */
  alertId: number | null;
  /** By name: those that the station watches, or all if it watches none of them. */
  places: string[];
  otherPlaces: string[];
  /** The codes of both. */
  locations: string[];
  reason: string;
}

const OFF_AIR: Partial<Record<Fate, Step['is']>> = {
  held: 'held',
  waiting: 'waiting',
  aborted: 'stopped',
  'not aired': 'expired',
  cancelled: 'withdrawn',
  replaced: 'replaced',
  duplicate: 'duplicate',
};

/** The places that the station watches come first. */
export function homeFirst(locations: readonly string[], home: readonly string[]): [string[], string[]] {
  const own = locations.filter((place) => locationsTouch([place], home));
  return own.length ? [own, locations.filter((place) => !own.includes(place))] : [[...locations], []];
}

function alertStep(is: Step['is'], time: string, entry: Entry, reason: string, home: readonly string[]): Step {
  const header = parseHeader(entry.header ?? '');
  const [own, others] = homeFirst(header?.locations ?? [], home);
  const nameOf = (place: string) => describePlace(place, { country: header && countryOf(header) }).name;
  const where = { places: own.map(nameOf), otherPlaces: others.map(nameOf), locations: [...own, ...others] };
  return { time, is, alertId: entry.alertId ?? null, ...where, reason };
}

function resultOf({ end }: Attempt): AiringStep {
  if (!end) return 'on-air';
  return end.event === 'sent' ? 'aired' : end.cause === 'operator-on-air' ? 'stopped-on-air' : 'cut-short';
}

/** Each of its airings, and then where it stands if that was not the last of it. */
export function stepsOf({ fate, entry, attempts }: AlertCourse, home: readonly string[]): Step[] {
  const airings = attempts.map((attempt) =>
    alertStep(resultOf(attempt), startOf(attempt), attempt.begin, (attempt.end ?? attempt.begin).reason, home),
  );
  const is = entry.cause === 'not-repeated' ? 'dropped' : OFF_AIR[fate];
  if (!is || entry.cause === 'operator-on-air') return airings;
  return [...airings, alertStep(is, entry.time, entry, entry.reason, home)];
}

/** For an alert that the journal leaves open, though the station no longer has it. */
export function lostSteps(course: AlertCourse, home: readonly string[], reason: string): Step[] {
  const steps = stepsOf(course, home);
  return steps.map((step) => (step === steps.at(-1) ? { ...step, is: 'lost', reason } : step));
}

/** Whether the entry says that its hazard has ceased in some places. */
export const isHazardEnd = ({ cause = 'relayed', detail }: Entry): boolean =>
  cause in END_WORDS && Array.isArray(detail?.places);

export function endStep({ time, cause, detail, reason }: Entry): Step {
  const locations = detail?.places ?? [];
  const until = detail?.until ?? time;
  const places = locations.map((place) => describePlace(place).name);
  // The station may have learned of the end late.
  const is = cause as HazardEnd;
  return { time: until < time ? until : time, is, alertId: null, places, otherPlaces: [], locations, reason };
}
