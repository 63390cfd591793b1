// Headers for test signals. They carry the practice code, DMO, unless the user asks for another.

import type { SignalGenerator } from '../../core/generator.js';
import { formatHeader, type HeaderFields } from '../../same/header.js';
import { STATES } from '../../same/regions.js';

export const PRACTICE_EVENT = 'DMO';
export const PRACTICE_HEADER = `ZCZC-EAS-${PRACTICE_EVENT}-039173+0015-0010000-TOCSIN  -`;

/** What a device may need of a header before it will report it. `locations` come before the random ones. */
export type FixedFields = Partial<Pick<HeaderFields, 'event' | 'locations' | 'issued'>>;

const STATE_CODES = [...STATES.keys()];

/** One of so many that no two in a run are alike, and that no decoder can guess. */
export function randomHeader(generator: SignalGenerator, locationCount: number, fixed: FixedFields = {}): string {
  const digits = (value: number | undefined, width: number) => String(value).padStart(width, '0');
  const place = () =>
    `0${digits(STATE_CODES[generator.below(STATE_CODES.length)], 2)}${digits(1 + generator.below(199), 3)}`;
  const issued = digits(1 + generator.below(365), 3) + digits(generator.below(24), 2) + digits(generator.below(60), 2);
  const letters = Array.from({ length: 4 }, () => String.fromCharCode(65 + generator.below(26)));
  const given = fixed.locations ?? [];
  return formatHeader({
    originator: 'EAS',
    event: fixed.event ?? PRACTICE_EVENT,
    locations: [...given, ...Array.from({ length: locationCount - given.length }, place)],
    duration: ['0015', '0030', '0045', '0100'][generator.below(4)] as string,
    issued: fixed.issued ?? issued,
    station: `TEST${letters.join('')}`,
  });
}

/** A header with another last county, or other text with another last character. `by` is from 1 to 9. */
export function altered(text: string, by: number): string {
  const characters = [...text];
  const county = text.indexOf('+') - 1;
  const place = county >= 0 ? county : text.length - 1;
  const old = text.charCodeAt(place);
  characters[place] = /\d/.test(text.charAt(place)) ? String((old - 48 + by) % 10) : String.fromCharCode(old ^ by);
  return characters.join('');
}
