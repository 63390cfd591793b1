// The text of AIW Industries' demonstration sketch for the Si4707 weather radio chip. It prints no header, so one is
// put together again. Numbers have lost their leading zeros, and the duration is in minutes.
//
//   Originator: WXR          Duration: 90            EOM detected.
//   Event: TOR               Day: 9                  WAT is on.
//   Locations: 2             Time: 829
//   Location Codes: 39173 6037                       Callsign: KCLE/NWS

import { END_OF_MESSAGE, parseHeader } from '../../same/header.js';
import { OnceAMessage } from './bursts.js';
import { LineSplitter } from './lines.js';
import type { SerialEvent, SerialParser } from './serial.js';

/** In the order printed. A report that has lost a line is dropped, so that it cannot borrow one from another. */
const FIELDS = [
  /Originator: *(\w{3}) *$/,
  /Event: *(\w{3}) *$/,
  /Locations: *(\d{1,2}) *$/,
  /Location Codes:((?: +\d{1,6}){1,31}) *$/,
  /Duration: *(\d{1,4}) *$/,
  /Day: *(\d{1,3}) *$/,
  /Time: *(\d{1,4}) *$/,
  /Callsign: ?([ -,.-~]{1,8})-? *$/,
];

function headerFrom(values: string[]): string | undefined {
  const [originator, event, count, codes = '', minutes, day = '', time = '', station] = values;
  const locations = codes
    .trim()
    .split(/ +/)
    .map((code) => code.padStart(6, '0'));
  if (locations.length !== Number(count)) return undefined;
  const duration = String(100 * Math.floor(Number(minutes) / 60) + (Number(minutes) % 60)).padStart(4, '0');
  const issued = day.padStart(3, '0') + time.padStart(4, '0');
  return parseHeader(`ZCZC-${originator}-${event}-${locations.join('-')}+${duration}-${issued}-${station}-`)?.text;
}

export class Si4707Parser implements SerialParser {
  readonly #lines = new LineSplitter();
  readonly #once = new OnceAMessage();
  #values: string[] = [];

  push(bytes: Uint8Array, nowMs: number): SerialEvent[] {
    return this.#lines.push(bytes).flatMap((line) => this.#take(line.slice(-300), nowMs));
  }

  flush(): SerialEvent[] {
    return [];
  }

  #take(line: string, nowMs: number): SerialEvent[] {
    if (line.includes('WAT is on.')) return [{ type: 'tone', tone: 'nwr' }];
    if (line.includes('EOM detected.')) return this.#once.admit(END_OF_MESSAGE, nowMs) ? [{ type: 'eom' }] : [];
    const field = FIELDS.findIndex((pattern) => pattern.test(line));
    if (field < 0) return [];
    if (field !== this.#values.length) this.#values = [];
    if (field === this.#values.length) this.#values.push(FIELDS[field]?.exec(line)?.[1] ?? '');
    if (this.#values.length < FIELDS.length) return [];
    const header = headerFrom(this.#values.splice(0));
    return header && this.#once.admit(header, nowMs) ? [{ type: 'header', header, validation: 'matched' }] : [];
  }
}
