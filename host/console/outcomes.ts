// Plain words for what the station did, and for where. The pages and the terminal share them.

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

/** The journal calls all that does not air `ignored`, though for a weekly test, logging is all that is asked. */
export function outcomeOfIgnored({ reason }: Entry): Outcome {
  if (reason.includes("outside the station's area")) return 'elsewhere';
  return /^no rule matches|^rule \d+ says log|BLOCKCHANNEL|SAME event|not for EAS|status is Test|as a test/.test(reason)
    ? 'logged'
    : 'ignored';
}

export function placesInBrief(places: readonly string[]): string {
  return places.length > 2 ? `${places[0]} and ${places.length - 1} more places` : places.join(' and ');
}
