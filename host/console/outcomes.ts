// Plain words for what the station did, and for where. The pages and the terminal share them.

import type { CauseName } from '../store/details.js';
import type { Entry } from '../store/entry.js';

export type Outcome =
  | 'on air'
  | 'held'
  | 'waiting'
  | 'aired'
  | 'aborted'
  | 'not aired'
  | 'cancelled'
  | 'replaced'
  | 'rejected'
  | 'logged'
  | 'elsewhere'
  | 'ignored'
  | 'duplicate';

const ONLY_LOGGED: readonly CauseName[] = ['no-rule', 'rule', 'no-output', 'blocked', 'not-for-eas', 'trial'];

/** The journal calls all that does not air `ignored`, though for a weekly test, logging is all that is asked. */
export function outcomeOfIgnored({ cause }: Entry): Outcome {
  if (cause === 'elsewhere') return cause;
  return cause && ONLY_LOGGED.includes(cause) ? 'logged' : 'ignored';
}

export function placesInBrief(places: readonly string[]): string {
  return places.length > 2 ? `${places[0]} and ${places.length - 1} more places` : places.join(' and ');
}
