// How loudly the speaker tells each thing that it is owed, and which goes first. No I/O and no clock.

import { URGENCIES } from '../../../devices/notices/notice.js';
import type { Change, Owed } from '../../decide/owed.js';

export type HazardOwed = Extract<Owed, { is: 'hazard' }>;

/** These changes only add to what has been heard, so they get the chime and one sentence. */
const AFTERWORDS: Change[] = ['confirmed', 'doubted', 'extended'];
/** How long a warning waits for the details of one as grave, and of a graver one, whose EOM may have been lost. */
const PATIENCE_MS = { equal: 20_000, graver: 150_000 };

export const isNews = (owed: Owed): owed is HazardOwed => owed.is === 'hazard' && !AFTERWORDS.includes(owed.change);

export const isWarning = (owed: Owed): owed is HazardOwed =>
  isNews(owed) && (owed.urgency === 'urgent' || owed.urgency === 'high');

/** A national emergency is above all, and what is no news is below all. */
export function gravityOf(owed: Owed): number {
  if (!isNews(owed)) return 0;
  const { code, threat, isObserved } = owed.word;
  const level = URGENCIES.length - URGENCIES.indexOf(owed.urgency) + Number(code === 'EAN');
  return 10 * level + 2 * threat + Number(isObserved ?? false);
}

export const gravestFirst = <Each extends Owed>(debts: readonly Each[]): Each[] =>
  debts.toSorted((a, b) => gravityOf(b) - gravityOf(a));

/** By its message too, since a hazard may have joined another. */
export const isSameHazard = ({ hazard, word }: HazardOwed, owed: Owed): owed is HazardOwed =>
  owed.is === 'hazard' && (owed.hazard.id === hazard.id || owed.hazard.messages.some(({ key }) => key === word.key));

/** Whether someone who has heard the first has heard all that matters of the second. */
export const covers = (heard: HazardOwed, owed: Owed): boolean =>
  isSameHazard(heard, owed) &&
  heard.word.name === owed.word.name &&
  gravityOf(owed) <= gravityOf(heard) &&
  owed.word.places.every((place) => heard.word.places.includes(place));

/** `waitedMs` is how long `next` has waited since the other said what and where, if it has got so far. */
export function cutsIn(next: Owed, sounding: Owed, waitedMs: number | undefined): boolean {
  if (gravityOf(next) > gravityOf(sounding)) return true;
  if (waitedMs === undefined) return false;
  // What is being read out is no longer the whole truth.
  if (sounding.is === 'hazard' && isSameHazard(sounding, next) && ['doubted', 'worse', 'changed'].includes(next.change))
    return true;
  return isWarning(next) && waitedMs > PATIENCE_MS[gravityOf(next) === gravityOf(sounding) ? 'equal' : 'graver'];
}
