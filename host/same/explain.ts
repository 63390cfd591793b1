// A header in plain language: the originator, event, locations and valid period that 47 CFR 11.51 asks for.

import { TocsinError } from '../errors.js';
import { countryOf, eventInfo, originatorName, type Significance } from './events.js';
import type { SameHeader } from './header.js';
import { describePlace, type MarineZones, type Place } from './places.js';
import { durationMinutes, type HeaderTimes, headerTimes, isValidIssueTime } from './time.js';
import { zoneLabel } from './time-zones.js';

export interface ExplainOptions {
  /** Settles the year, which a header lacks. Without it the times have no year, and stay in UTC. */
  now?: Date;
  /** An IANA name such as `America/Chicago`, or an offset such as `-06:00`. The default is UTC. */
  timeZone?: string;
  marineZones?: MarineZones;
}

/** Plain data, ready for JSON. */
export interface Explanation {
  header: string;
  originator: string;
  originatorName: string;
  event: string;
  eventName: string;
  significance: Significance;
  national: boolean;
  locations: Place[];
  /** ISO 8601 in UTC, or null when the header gives no real time or the year is unknown. */
  issuedAt: string | null;
  expiresAt: string | null;
  durationMinutes: number;
  /** Without padding. */
  station: string;
  /** The whole alert as a paragraph. */
  text: string;
}

/** How each originator opens a sentence. */
const SUBJECTS: Record<string, string> = {
  EAS: 'An EAS Participant has',
  CIV: 'Civil authorities have',
  WXR: 'The National Weather Service has',
  PEP: 'The United States Government has',
};

/** Making a format costs about a millisecond, and a log has thousands of headers in one zone. */
let lastFormat: { timeZone: string; format: Intl.DateTimeFormat } | undefined;

function formatFor(timeZone: string): Intl.DateTimeFormat {
  if (lastFormat?.timeZone === timeZone) return lastFormat.format;
  try {
    const format = new Intl.DateTimeFormat('en-US', {
      timeZone,
      year: 'numeric',
      month: 'long',
      day: 'numeric',
      hour: 'numeric',
      minute: '2-digit',
      timeZoneName: 'short',
    });
    lastFormat = { timeZone, format };
    return format;
  } catch {
    throw new TocsinError(
      `The time zone ${JSON.stringify(timeZone)} is unknown: use a name such as America/Chicago, or an offset such as -06:00.`,
    );
  }
}

/** Built from parts, since the punctuation and spaces between them differ from one engine to the next. */
export function localTime(time: Date, timeZone: string): { clock: string; date: string } {
  // Node 20's Intl takes no offsets.
  const offset = /^([+-])([01]\d):?([0-5]\d)$/.exec(timeZone);
  const shiftMinutes = offset ? Number(`${offset[1]}1`) * (Number(offset[2]) * 60 + Number(offset[3])) : 0;
  const parts = formatFor(offset ? 'UTC' : timeZone).formatToParts(time.getTime() + shiftMinutes * 60_000);
  const part = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  const zone = shiftMinutes ? `UTC${timeZone}` : (zoneLabel(timeZone) ?? part.timeZoneName);
  return {
    clock: `${part.hour}:${part.minute} ${part.dayPeriod} ${zone}`,
    date: `${part.month} ${part.day}, ${part.year}`,
  };
}

/** Throws a TocsinError unless `explainHeader` can use the zone. */
export function checkTimeZone(timeZone: string): void {
  localTime(new Date(0), timeZone);
}

function period({ issuedAt, expiresAt }: HeaderTimes, timeZone: string): string {
  const [from, until] = [localTime(issuedAt, timeZone), localTime(expiresAt, timeZone)];
  const firstDate = from.date === until.date ? '' : ` on ${from.date}`;
  return `from ${from.clock}${firstDate} until ${until.clock} on ${until.date}`;
}

function spellDuration(minutes: number): string {
  const count = (number: number, unit: string): string => `${number} ${unit}${number === 1 ? '' : 's'}`;
  if (minutes < 60) return count(minutes, 'minute');
  return count(Math.floor(minutes / 60), 'hour') + (minutes % 60 ? ` ${count(minutes % 60, 'minute')}` : '');
}

function subject(header: SameHeader): string {
  const country = countryOf(header);
  if (country === 'Mexico') return 'SASMEX has';
  if (country && header.originator !== 'CIV') return 'Environment Canada has';
  return SUBJECTS[header.originator] ?? `An unrecognized originator (${header.originator}) has`;
}

function periodWithoutYear({ issued, duration }: SameHeader): string {
  const start = isValidIssueTime(issued)
    ? `${issued.slice(3, 5)}:${issued.slice(5)} UTC on day ${Number(issued.slice(0, 3))} of an unknown year`
    : 'an unknown time';
  return `for ${spellDuration(durationMinutes(duration))} from ${start}`;
}

function paragraph(header: SameHeader, places: Place[], when: string | undefined): string {
  // 47 CFR 11.51 fixes these words.
  if (header.event === 'NPT' && when && places.some(({ code, kind }) => code === '000000' && kind === 'nation')) {
    return (
      'This is a nationwide test of the Emergency Alert System, issued by the Federal Emergency Management Agency, ' +
      `covering the United States ${when}. This is only a test. No action is required by the public.`
    );
  }
  const { name } = eventInfo(header.event);
  const names = [...new Set(places.map((place) => place.name))];
  const last = names.pop();
  const where = names.length > 1 ? `${names.join('; ')}; and ${last}` : [...names, last].join(' and ');
  const validity = when ?? periodWithoutYear(header);
  const station = header.station.trim();
  const sentBy = station ? ` Sent by ${station}.` : '';
  return `${subject(header)} issued ${/^[AEIOU]/.test(name) ? 'an' : 'a'} ${name} for ${where}, ${validity}.${sentBy}`;
}

export function explainHeader(
  header: SameHeader,
  { now, timeZone = 'UTC', marineZones }: ExplainOptions = {},
): Explanation {
  const { name, significance, national } = eventInfo(header.event);
  const locations = header.locations.map((code) => describePlace(code, { marineZones, country: countryOf(header) }));
  const times = now && headerTimes(header, now);
  return {
    header: header.text,
    originator: header.originator,
    originatorName: originatorName(header),
    event: header.event,
    eventName: name,
    significance,
    national,
    locations,
    issuedAt: times?.issuedAt.toISOString() ?? null,
    expiresAt: times?.expiresAt.toISOString() ?? null,
    durationMinutes: durationMinutes(header.duration),
    station: header.station.trim(),
    text: paragraph(header, locations, times && period(times, timeZone)),
  };
}
