// Whether a message has anything to tell the station's listeners that they have not been told. No I/O and no clock.

import { easKey } from '../../cap/duplicates.js';
import { locationsCover } from '../../same/match.js';
import type { News } from '../causes.js';
import type { Action, Hazard, Message } from '../hazard.js';
import { returnedAt } from './course.js';
import { factsOf, reachOf } from './standing.js';

/** Whether two are the same message, or parts or copies of one product. */
export function isSameIssue(a: Message, b: Message, hazard: Hazard): boolean {
  const [one, other] = [factsOf(a, hazard), factsOf(b, hazard)];
  if (one === other || easKey(one) === easKey(other)) return true;
  return (
    Boolean(hazard.vtec) && one.event === other.event && one.issued === other.issued && one.action === other.action
  );
}

/**
 * Why a message should air in these places, if it should. `told` are those that have aired or are to. One that
 * `isOutdated` airs only where nothing else has.
 */
export function newsIn(
  message: Message,
  hazard: Hazard,
  told: readonly Message[],
  { places, repeats = [] }: { places: readonly string[]; repeats?: readonly Action[] },
  isOutdated = false,
): News | undefined {
  const facts = factsOf(message, hazard);
  const covers = (each: Message, place: string) =>
    // An EAN is for everyone, whatever places it names.
    message.event === 'EAN' || locationsCover(reachOf(each.key, each.locations, hazard), [place]);
  const isStale = (each: Message, place: string) =>
    factsOf(each, hazard).sentMs < returnedAt(place, hazard) && returnedAt(place, hazard) <= facts.sentMs;
  const isToldBy = (test: (each: Message) => boolean) =>
    places.every((place) => told.some((each) => covers(each, place) && !isStale(each, place) && test(each)));
  if (!told.length) return 'new';
  if (!places.every((place) => told.some((each) => covers(each, place)))) return 'spread';
  if (!isToldBy(() => true)) return 'returned';
  if (isOutdated) return undefined;
  const isAsBad = (each: Message): boolean => {
    const { threat, severity = Infinity } = factsOf(each, hazard);
    return threat >= facts.threat && severity >= (facts.severity ?? 0);
  };
  const isRepeat = isToldBy((each) => isSameIssue(each, message, hazard));
  // With no VTEC, a header airs once whatever the text behind it says (ECIG 3.11).
  if (!isToldBy(isAsBad) && (hazard.vtec || !isRepeat)) return 'worse';
  return isRepeat || !repeats.includes(facts.action) ? undefined : facts.action;
}
