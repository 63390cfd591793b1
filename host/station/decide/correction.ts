// Whether a third burst puts right a header that its first two bursts agreed on. No I/O and no clock.

import { easKey } from '../../cap/duplicates.js';
import { eventInfo, ORIGINATOR_CODES } from '../../same/events.js';
import type { SameHeader } from '../../same/header.js';
import { describePlace } from '../../same/places.js';
import { isValidDuration, isValidIssueTime } from '../../same/time.js';
import type { Objection } from '../causes.js';

/** How many of its fields hold what no sender would put there. */
function oddities({ originator, event, locations, duration, issued }: SameHeader): number {
  const isOdd = [
    !ORIGINATOR_CODES.includes(originator),
    eventInfo(event).significance === 'unknown',
    !isValidDuration(duration),
    !isValidIssueTime(issued),
    ...locations.map((code) => describePlace(code).kind === 'unknown'),
  ];
  return isOdd.filter(Boolean).length;
}

/** Why the header stands as it was matched, or undefined if the third burst is to replace it. */
export function whyMatchStands(matched: SameHeader, third: SameHeader): Objection | undefined {
  if (easKey(matched) === easKey(third)) return 'only-sender';
  return oddities(third) > oddities(matched) ? 'odd-code' : undefined;
}
