// A header has no year. Live audio is from now, but a recording is from any year, unless its name says which.

import type { SameHeader } from '../../same/header.js';
import { headerTimes } from '../../same/time.js';
import type { Source } from './listen.js';

/** Room for a time zone, and for a recording that ran past midnight. */
const NEAR_MS = 2 * 86_400_000;
const DATE = /(?<!\d)(199\d|20\d\d)([-_./\\]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])/g;

/** A moment near to when the header was sent. A date counts only if the header's day of the year bears it out. */
export function whenSent(header: SameHeader, { input, stream }: Source, now: Date): Date | undefined {
  const named = [...input.name.matchAll(DATE)].map(
    ([, year, , month, day]) => new Date(`${year}-${month}-${day}T12:00Z`),
  );
  const mayBeLive = stream?.progress() === undefined;
  return [...named.reverse(), ...(mayBeLive ? [now] : [])].find((date) => {
    const issuedAt = headerTimes(header, date)?.issuedAt;
    return issuedAt && Math.abs(issuedAt.getTime() - date.getTime()) < NEAR_MS;
  });
}
