// The SAME header of 47 CFR 11.31(c): liberal about what is read, strict about what is sent.
//
//   ZCZC-ORG-EEE-PSSCCC-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-
//        |   |   |             |    |       station
//        |   |   |             |    issued: UTC day of the year, hour and minute
//        |   |   |             duration: hours and minutes
//        |   |   1 to 31 locations: part, state and county
//        |   event
//        originator

import { TocsinError } from '../errors.js';
import { ORIGINATOR_CODES } from './events.js';
import { isValidDuration, isValidIssueTime } from './time.js';

/** Each field as it is sent. */
export interface HeaderFields {
  /** ORG, such as `WXR`. */
  originator: string;
  /** EEE, such as `TOR`. */
  event: string;
  /** PSSCCC codes, such as `039173`. */
  locations: readonly string[];
  /** TTTT, such as `0130` for an hour and a half. */
  duration: string;
  /** JJJHHMM. Some senders give six digits, and the time is then unknown. */
  issued: string;
  /** LLLLLLLL, with any padding. */
  station: string;
}

export interface SameHeader extends HeaderFields {
  /** The header as sent, without whatever stood around it. */
  text: string;
}

export const END_OF_MESSAGE = 'NNNN';
export const MAX_LOCATIONS = 31;
const STATION_LENGTH = 8;

// A station ID ends at its dash, or without one after eight characters or at the next header. The first choice
// below keeps a call sign such as `WXYZ-FM ` whole, whose sender should have written a slash. The second takes
// an ID of up to 16 characters, if its dash follows.
const HEADER =
  /ZCZC-([A-Za-z\d]{3})-([A-Za-z\d]{3})((?:-[A-Za-z\d]{6})+)\+(\d{4})-(\d{6,7})-(?=[ -~])((?=.{8}-)[A-Z\d]{3,5}-[A-Z]{2,3} *(?=-)|[ -,.-~]{8}[A-Za-z\d /]{1,8}(?<!ZCZC)(?=-)|(?:(?!ZCZC-\w{3}-)[ -,.-~]){0,8})-?/g;

/** Weather radio's transmitter controls, which name a transmitter in place of a location. */
const TRANSMITTER_CONTROL = /^TX[BFOP]$/;

/** Every header in `text`, in order, whatever stands around them. */
export function findHeaders(text: string): SameHeader[] {
  const headers: SameHeader[] = [];
  for (const match of text.matchAll(HEADER)) {
    const [whole, originator = '', event = '', list = '', duration = '', issued = '', station = ''] = match;
    if (/[A-Za-z]/.test(list) && !TRANSMITTER_CONTROL.test(event)) continue;
    headers.push({ text: whole, originator, event, locations: list.slice(1).split('-'), duration, issued, station });
  }
  return headers;
}

/** The first header in `text`, or undefined. Unknown codes and odd times pass; a header cut off before its station does not. */
export function parseHeader(text: string): SameHeader | undefined {
  return findHeaders(text)[0];
}

function refuse(field: string, value: unknown, remedy: string): never {
  throw new TocsinError(`The ${field} ${JSON.stringify(value)} cannot be sent: ${remedy}.`);
}

/** A station ID as it is sent: eight characters, and none of them a separator (47 CFR 11.31(b)). */
export function formatStation(station: string): string {
  if (typeof station !== 'string' || !/^[ -~]{1,8}$/.test(station) || !station.trim()) {
    refuse('station ID', station, 'use at most 8 characters, all ASCII, such as WXYZ/FM');
  }
  return station.replaceAll('-', '/').replaceAll('+', ' ').padEnd(STATION_LENGTH);
}

/** The header to send. Throws a TocsinError that names the first field to break 47 CFR 11.31. */
export function formatHeader(fields: HeaderFields): string {
  const { originator, event, locations, duration, issued, station } = fields;
  if (!ORIGINATOR_CODES.includes(originator)) {
    refuse('originator', originator, `use one of ${ORIGINATOR_CODES.join(', ')}`);
  }
  if (!/^[A-Z]{3}$/.test(event)) refuse('event', event, 'use three capital letters, such as RWT');
  if (!Array.isArray(locations)) refuse('location list', locations, 'give an array of codes, such as ["039173"]');
  if (locations.length < 1 || locations.length > MAX_LOCATIONS) {
    throw new TocsinError(`A header holds 1 to ${MAX_LOCATIONS} locations, and this one has ${locations.length}.`);
  }
  for (const location of locations) {
    if (!/^\d{6}$/.test(location)) refuse('location', location, 'use six digits, PSSCCC, such as 039173');
  }
  if (!isValidDuration(duration)) {
    refuse('duration', duration, 'use 0015, 0030, 0045, or half hours from 0100 to 9930');
  }
  if (!isValidIssueTime(issued)) {
    refuse('issue time', issued, 'use JJJHHMM in UTC, with a day from 001 to 366 and a time from 0000 to 2359');
  }
  return relayHeader(fields, station);
}

/** A received header as `station` relays it: nothing else changes, however odd (47 CFR 11.51(m)). */
export function relayHeader(header: HeaderFields, station: string): string {
  const { originator, event, locations, duration, issued } = header;
  return `ZCZC-${originator}-${event}-${locations.join('-')}+${duration}-${issued}-${formatStation(station)}-`;
}
