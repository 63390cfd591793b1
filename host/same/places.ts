// Names for PSSCCC location codes (47 CFR 11.31(c) and (f)).

import { TocsinError } from '../errors.js';
import { countyName } from './counties.js';
import { MARINE_AREAS, STATES } from './regions.js';

/** Names of marine zones, by SSCCC. */
export type MarineZones = ReadonlyMap<string, string>;

export interface PlaceOptions {
  /** From `parseMarineZones`. Without it a zone is named by its number and its marine area. */
  marineZones?: MarineZones;
  /** From `countryOf`. No US name applies to another country's code. */
  country?: 'Canada' | 'Mexico';
}

export interface Place {
  code: string;
  /** `unknown`: no table has the code. */
  kind: 'nation' | 'state' | 'county' | 'marine-area' | 'marine-zone' | 'canadian' | 'unknown';
  /** Such as `Wood County, OH`, `Northwest Wood County, OH` or `all of Ohio`. */
  name: string;
}

export const PARTS = [
  '',
  'Northwest',
  'North',
  'Northeast',
  'West',
  'Central',
  'East',
  'Southwest',
  'South',
  'Southeast',
];

/** Names any location code. */
export function describePlace(code: string, { marineZones, country }: PlaceOptions = {}): Place {
  if (country === 'Canada') return { code, kind: 'canadian', name: `Canadian location ${code}` };
  if (country)
    return { code, kind: 'unknown', name: code === '000000' ? 'its whole area in Mexico' : `Mexican location ${code}` };
  const unknown: Place = { code, kind: 'unknown', name: `location ${code}` };
  if (!/^\d{6}$/.test(code)) return unknown;
  const part = PARTS[Number(code[0])];
  const region = Number(code.slice(1, 3));
  const whole = code.endsWith('000');
  const place = (kind: Place['kind'], name: string, all = ''): Place => ({
    code,
    kind,
    name: part ? `${part} ${name}` : all + name,
  });

  if (region === 0) return whole ? place('nation', 'United States', 'the ') : unknown;
  const waters = MARINE_AREAS.get(region);
  if (waters) {
    if (whole) return place('marine-area', waters, waters.startsWith('Lake') ? 'all of ' : 'all of the ');
    return place('marine-zone', marineZones?.get(code.slice(1)) ?? `${waters}, zone ${code.slice(3)}`);
  }
  const [abbreviation, state] = STATES.get(region) ?? [];
  if (!state) return unknown;
  if (whole) return place('state', state, /Islands$|^District|^Federated/.test(state) ? 'all of the ' : 'all of ');
  const county = countyName(code.slice(1));
  return county ? place('county', `${county}, ${abbreviation}`) : { ...unknown, name: `${unknown.name} in ${state}` };
}

/** The name goes on to terminals and speech, where a control character could act as a command. */
export const tidyZoneName = (name: string): string => name.replace(/[\p{Cc}\p{Cf}\s]+/gu, ' ').trim();

/**
 * Reads the National Weather Service's marine table, whose rows are
 *
 *   prefix|SSCCC|name|latitude|longitude
 *
 * It may have been through a spreadsheet: tabs, commas or semicolons, quotes and a title row are all accepted.
 */
export function parseMarineZones(text: string): MarineZones {
  const zones = new Map<string, string>();
  text
    .normalize('NFKC')
    .split(/\r\n?|\n/)
    .forEach((line, index) => {
      const start = /^\s*"?[A-Za-z]{2} *(?:" *)?([|\t,;])\s*(?:" *)?0?(\d\d[,. ]?\d{3})(?:[.,]0+)? *(?:" *)?\1/.exec(
        line,
      );
      if (!start) {
        if (!/^\W*[A-Za-z]{2}\W+\d{4}/.test(line)) return;
        throw new TocsinError(`Line ${index + 1} of the marine table is damaged: it should read like GM|77650|name.`);
      }
      const [before, separator = '|', code = ''] = start;
      const rest = line.slice(before.length).trim();
      const name = /^"((?:[^"]|"")*)"/.exec(rest)?.[1]?.replaceAll('""', '"') ?? rest.split(separator)[0] ?? '';
      const plain = tidyZoneName(name);
      if (/\p{L}/u.test(plain)) zones.set(code.replace(/\D/, ''), plain);
    });
  if (zones.size > 0) return zones;
  throw new TocsinError(
    'The marine table has no zones: give the National Weather Service file whose rows read like GM|77650|name.',
  );
}
