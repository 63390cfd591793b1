// Plain words for what the station did, and for where. The pages, the exports and the terminal share them.

import type { Step } from './steps.js';

/** Each goes on with the step's places. */
const STEP_WORDS: Record<Step['is'], string> = {
  held: 'Held for',
  waiting: 'Waiting to air for',
  'on-air': 'On air for',
  aired: 'Aired for',
  'cut-short': 'Cut short while on air for',
  'stopped-on-air': 'Stopped by an operator while on air for',
  stopped: 'Stopped by an operator before it aired for',
  expired: 'Expired before it aired for',
  withdrawn: 'Withdrawn before it aired for',
  replaced: 'Replaced by a later message before it aired for',
  duplicate: 'Dropped as a repeat before it aired for',
  dropped: 'Not aired again for',
  lost: 'Lost from the queue, and not known to have aired for',
  cancelled: 'Cancelled in',
  upgraded: 'Upgraded in',
  'allowed-to-expire': 'Allowed to expire in',
  'ran-out': 'Expired in',
  updated: 'No longer in force in',
  unwatched: 'No longer watched in',
  lapsed: 'Messages stopped, though it may not be over, in',
};

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function placesInBrief(places: readonly string[]): string {
  return places.length > 2 ? `${places[0]} and ${places.length - 1} more places` : places.join(' and ');
}

/** Past `most` of the watched places, the rest are counted with the others. With no limit, all are named. */
export function stepInWords({ is, places, otherPlaces }: Pick<Step, 'is' | 'places' | 'otherPlaces'>, most?: number) {
  const all = [...places, ...otherPlaces];
  const names = most && all.length > 2 ? places.slice(0, most) : [...all];
  const more = all.length - names.length;
  const last = more ? `${more} more ${more === 1 ? 'place' : 'places'}` : names.pop();
  return `${STEP_WORDS[is]} ${names.length ? `${names.join('; ')} and ` : ''}${last ?? 'its area'}`;
}

/** Such as `Monitor lp1` for the alarm `monitor:lp1`. */
export function alarmTitle(name: string): string {
  const words = name
    .replace(/^rejected:/, 'messages from ')
    .replace(/^level:/, 'level of ')
    .replace(/^wea/, 'WEA')
    .replace(/^([a-zA-Z]+)[:-]/, '$1 ');
  return sentence(words);
}
