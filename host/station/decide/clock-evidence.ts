// What an alert's time says of the station's clock. No I/O and no clock.

import type { Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';
import { type Arrival, isSurelyOver, periodStatus } from './rules.js';

const HOUR_MS = 60 * MINUTE_MS;

interface Provenance {
  /** Whether the station has had this alert before. */
  isKnown: boolean;
  isFromFolder: boolean;
  isUnconfirmed?: boolean;
}

/**
 * An alert that was issued within minutes of what the clock says `agrees` with it, and one that is far off does not.
 * `moment` is the one that follows from that.
 */
export function weighClock(
  arrival: Arrival,
  { isKnown, isFromFolder, isUnconfirmed }: Provenance,
  moment: Moment,
): { agrees?: boolean; moment: Moment } {
  const { nowMs, clockInDoubt, isUnset, isOnlyVouched = false } = moment;
  const statusAt = (agoMs: number) => periodStatus(arrival, nowMs - agoMs);
  const period = statusAt(0);
  // A clock that has gone back agrees with the old alerts that the station has kept.
  const mayBeOld = (clockInDoubt && isKnown) || (isFromFolder && isSurelyOver(arrival, moment));
  if (period === 'current' && statusAt(HOUR_MS / 2) === 'early' && !isUnconfirmed && !mayBeOld)
    return { agrees: true, moment: isUnset ? moment : { ...moment, clockInDoubt: false, earliestMs: nowMs } };
  // A folder or a feed may well hold old alerts, but a monitor does not.
  const isLongExpired = !arrival.cap && period === 'expired' && statusAt(HOUR_MS) === 'expired';
  if (clockInDoubt || (period !== 'early' && !isLongExpired)) return { moment };
  return { agrees: false, moment: { ...moment, clockInDoubt: isOnlyVouched } };
}
