// A message's times in words. A header has no year and a recording may be old, so no year is given.

import { counted } from '../lab/format.js';
import type { SameHeader } from '../same/header.js';
import { durationMinutes, isValidIssueTime } from '../same/time.js';

const DATE = new Intl.DateTimeFormat('en-US', { timeZone: 'UTC', month: 'long', day: 'numeric' });
const [COMMON_YEAR, LEAP_YEAR] = [2001, 2004];

function dateOf(day: number): string {
  const [common, leap] = [COMMON_YEAR, LEAP_YEAR].map((year) => DATE.format(Date.UTC(year, 0, day)));
  return common === leap || day === 366 ? `${leap}` : `${common} (${leap} in a leap year)`;
}

export function validity({ issued, duration }: SameHeader): string {
  const total = durationMinutes(duration);
  const [hours, minutes] = [counted(Math.floor(total / 60), 'hour'), counted(total % 60, 'minute')];
  const length = total < 60 ? minutes : total % 60 ? `${hours} ${minutes}` : hours;
  if (!isValidIssueTime(issued)) return `For ${length}, from a time that cannot be read`;
  return `For ${length} from ${issued.slice(3, 5)}:${issued.slice(5)} UTC on ${dateOf(Number(issued.slice(0, 3)))}`;
}

/** As 0:07 or 1:02:07. */
export function clock(seconds: number): string {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const pad = (part: number) => String(part).padStart(2, '0');
  return `${hours ? `${hours}:${pad(minutes)}` : minutes}:${pad(whole % 60)}`;
}
