// A moment as a listener would name it, in parts that any language can use.

import { zoneLabel } from '../same/time-zones.js';

/** An IANA name, or minutes ahead of UTC. */
export type Zone = string | number;

export interface LocalTime {
  year: number;
  /** From 1. */
  month: number;
  day: number;
  /** Such as `5:34 PM CDT`. */
  clock: string;
}

/** Making a format costs as much as translating several alerts. */
const formats = new Map<string, Intl.DateTimeFormat>();

function clockOf(hour: number, minute: number, label = ''): string {
  return `${hour % 12 || 12}:${String(minute).padStart(2, '0')} ${hour < 12 ? 'AM' : 'PM'} ${label}`.trimEnd();
}

function inNamedZone(ms: number, timeZone: string): LocalTime {
  let format = formats.get(timeZone);
  if (!format) {
    const numeric = Object.fromEntries(['year', 'month', 'day', 'hour', 'minute'].map((part) => [part, 'numeric']));
    format = new Intl.DateTimeFormat('en-US', { ...numeric, timeZone, hourCycle: 'h23', timeZoneName: 'short' });
    formats.set(timeZone, format);
  }
  const parts = Object.fromEntries(format.formatToParts(ms).map(({ type, value }) => [type, value]));
  const clock = clockOf(Number(parts.hour), Number(parts.minute), zoneLabel(timeZone) ?? parts.timeZoneName);
  return { year: Number(parts.year), month: Number(parts.month), day: Number(parts.day), clock };
}

/** An offset has no name that a listener knows, so only UTC is labeled, as nobody would take it for local time. */
export function localTime(ms: number, zone: Zone): LocalTime {
  if (typeof zone === 'string') return inNamedZone(ms, zone);
  const time = new Date(ms + zone * 60_000);
  const clock = clockOf(time.getUTCHours(), time.getUTCMinutes(), zone ? '' : 'UTC');
  return { year: time.getUTCFullYear(), month: time.getUTCMonth() + 1, day: time.getUTCDate(), clock };
}

/** Reads an offset such as `-06:00`; anything else is taken for a name. */
export function parseZone(text: string): Zone {
  const [, sign, hours, minutes] = /^([+-])([01]\d):?([0-5]\d)$/.exec(text) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : text;
}
