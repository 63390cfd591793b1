// Which hazards a [[notify]] table is told of, and when. No I/O and no clock.

import type { NotifyConfig } from '../../config/notify.js';
import { eventInfo } from '../../same/events.js';
import { locationsCover, matchesCode, sharedPlaces } from '../../same/match.js';
import { EARLY_ALLOWANCE_MS } from '../../same/time.js';
import { certainMs, type Finding } from '../decide/hazards.js';
import { newsIn } from '../decide/news.js';
import { codeOf, isOutdated, latestByPlace, missesPosition, nameOf, standingPlaces } from '../decide/standing.js';
import type { Hazard, Message } from '../hazard.js';
import type { Moment } from '../time/clock.js';

export interface Target extends NotifyConfig {
  key: string;
  locations: string[];
}

/** The weather service has renamed its heat warning and watch, and people still know the old names. */
const presentName = (name: string): string => name.toLowerCase().replace('excessive heat', 'extreme heat');

/** With no list, every hazard is wanted, and no test. */
function isChosen({ events }: Target, hazard: Hazard, message: Message): boolean {
  const code = codeOf(hazard);
  if (!events) return eventInfo(code).significance !== 'test';
  const names = [nameOf(hazard), eventInfo(code).name, message.name].map(presentName);
  return events.some((event) =>
    event.length > 3
      ? names.includes(presentName(event))
      : [code, message.event].some((each) => (each || event === '*') && matchesCode([event], each)),
  );
}

export const toldTo = ({ key }: Target, { messages }: Hazard): Message[] =>
  messages.filter(({ notified }) => notified?.includes(key));

const areaOf = ({ locations }: Target, hazard: Hazard): string[] => (codeOf(hazard) === 'EAN' ? ['000000'] : locations);

/** The places to name, if this message calls for a notice. */
export function chooseNotice(
  target: Target,
  { hazard, message }: Finding,
  moment: Moment,
): { places: string[]; isWorse: boolean } | undefined {
  const isEarly = !moment.clockInDoubt && message.sentMs - EARLY_ALLOWANCE_MS > moment.nowMs;
  // A header has no year, so a doubted clock cannot date it.
  const isOver = message.untilMs < certainMs(moment) && !(moment.clockInDoubt && message.form === 'header');
  if (isEarly || isOver || !isChosen(target, hazard, message)) return undefined;
  if (target.in_polygon && missesPosition(message, hazard)) return undefined;
  const places = sharedPlaces(standingPlaces(message, hazard), areaOf(target, hazard));
  const told = toldTo(target, hazard);
  if (!places.length || !newsIn(message, hazard, told, { places }, isOutdated(message, places, hazard)))
    return undefined;
  const isWorse = locationsCover(
    told.flatMap(({ locations }) => locations),
    places,
  );
  return isWorse && !target.worsening ? undefined : { places, isWorse };
}

/** When a hazard ends in the target's places: -Infinity once a message has ended it. */
export function endFor(target: Target, hazard: Hazard): number {
  return Math.max(...[...latestByPlace(hazard, areaOf(target, hazard)).values()].map(({ untilMs }) => untilMs));
}

export const placesTold = (target: Target, hazard: Hazard): string[] =>
  sharedPlaces(
    toldTo(target, hazard).flatMap(({ locations }) => locations),
    areaOf(target, hazard),
  );
