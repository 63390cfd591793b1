// Whether a message has anything to tell the station's listeners that they have not been told. No I/O and no clock.

import { easKey } from '../../cap/duplicates.js';
import { locationsCover } from '../../same/match.js';
import type { Action, Hazard, Message } from '../hazard.js';
import { factsOf } from './standing.js';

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
): string | undefined {
  const facts = factsOf(message, hazard);
  // An EAN is for everyone, whatever places it names.
  const isToldBy = (test: (each: Message) => boolean) =>
    message.event === 'EAN'
      ? told.some(test)
      : locationsCover(
          told.filter(test).flatMap(({ locations }) => locations),
          places,
        );
  if (!told.length) return 'it is new';
  if (!isToldBy(() => true)) return "the hazard has reached more of the station's places";
  if (isOutdated) return undefined;
  const isAsBad = (each: Message): boolean => {
    const { threat, severity = Infinity } = factsOf(each, hazard);
    return threat >= facts.threat && severity >= (facts.severity ?? 0);
  };
  const isRepeat = isToldBy((each) => isSameIssue(each, message, hazard));
  // With no VTEC, a header airs once whatever the text behind it says (ECIG 3.11).
  if (!isToldBy(isAsBad) && (hazard.vtec || !isRepeat)) return 'the hazard has grown worse';
  if (isRepeat || !repeats.includes(facts.action)) return undefined;
  return facts.action === 'update' ? 'it is an Update (ECIG 3.8.2)' : `its rule asks for ${facts.action}s`;
}
