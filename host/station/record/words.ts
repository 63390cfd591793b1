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

/** With a capital, unless it opens with an address or a file's name. */
export const sentence = (text: string): string =>
  /^\w+(:\/|[./]\w)/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);

/** Names the first `most`, and counts the rest. Two are always named. */
export function placesInBrief(places: readonly string[], most = 1): string {
  const names = places.slice(0, places.length > 2 ? Math.max(1, most) : 2);
  const more = places.length - names.length;
  const last = more ? `${more} more ${more === 1 ? 'place' : 'places'}` : names.pop();
  return `${names.length ? `${names.join('; ')} and ` : ''}${last ?? 'its area'}`;
}

/** Past `most` of the watched places, the rest are counted with the others. With no limit, all are named. */
export function stepInWords({ is, places, otherPlaces }: Pick<Step, 'is' | 'places' | 'otherPlaces'>, most?: number) {
  return `${STEP_WORDS[is]} ${placesInBrief([...places, ...otherPlaces], most ? Math.min(most, places.length) : Infinity)}`;
}
