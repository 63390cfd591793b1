// Finds counties by a name, a town, a ZIP code or a location code. Its table is large, so load it only to search.

import { TOWNS } from './generated/towns.js';
import { codesNamed, countyTable, isSameName, plainName, readings } from './place-names.js';
import { describePlace } from './places.js';
import { timeZoneOf } from './time-zones.js';

export interface FoundPlace {
  code: string;
  /** Such as `Wood County, OH`. Settings take it in place of the code. */
  name: string;
  timeZone: string | null;
  /** The town or ZIP code that led to it, if one did. */
  via: string | null;
}

interface Town {
  county: string;
  name: string;
  plain: string;
  /** Each is five digits, and then `+SSCCC` for any other county that it reaches. */
  zipCodes: string[];
}

const COUNTRY = /(?<=\w),? +(?:U\.?S\.?A?\.?|United States)$/i;
const MAX_QUERY_LENGTH = 100;
const MIN_PREFIX_LENGTH = 3;
const MAX_BY_PREFIX = 25;

let towns: Town[] | undefined;

function allTowns(): Town[] {
  towns ??= TOWNS.split('\n').map((line) => {
    const [name = '', zips = ''] = line.slice(5).split(':');
    return { county: line.slice(0, 5), name, plain: plainName(name), zipCodes: zips.split(',') };
  });
  return towns;
}

type Match = [code: string, via?: string];

/** The county of its centre, and then the others that it reaches. */
export function countiesOfZipCode(zipCode: string): Match[] {
  const [, county, town, others = ''] = new RegExp(`^(\\d{5})(.*):(?:.*,)?${zipCode}([+\\d]*)`, 'm').exec(TOWNS) ?? [];
  if (!county) return [];
  const rest = others.match(/\d{5}/g)?.map((other): Match => [`0${other}`, `part of ZIP code ${zipCode}`]) ?? [];
  return [[`0${county}`, `ZIP code ${zipCode}, ${town}`], ...rest];
}

function byDigits(digits: string): Match[] {
  const zip = digits.length === 6 ? [] : countiesOfZipCode(digits.slice(0, 5));
  const code = digits.padStart(6, '0');
  // Any three digits name a marine zone, so that reading of a ZIP code would only be noise.
  return digits.length > 6 || (zip.length && describePlace(code).kind !== 'county') ? zip : [...zip, [code]];
}

function byName(query: string): Match[] {
  const ways = readings(plainName(query)).filter(({ name }) => name);
  const fitting = <Item extends { county: string; plain: string }>(items: Item[], fits: typeof isSameName) =>
    items.filter(({ county, plain }) =>
      ways.some(({ name, state = '' }) => county.startsWith(state) && fits(plain, name)),
    );
  // The more ZIP codes, the likelier.
  const townsThat = (fits: typeof isSameName) =>
    fitting(allTowns(), fits)
      .sort((a, b) => b.zipCodes.length - a.zipCodes.length)
      .map(({ county, name }): Match => [`0${county}`, name]);
  const named = codesNamed(query);
  // Washington is a state, and thirty counties.
  const namesakes = named[0]?.endsWith('000') ? codesNamed(`${query} county`) : [];
  const exact = [...[...named, ...namesakes].map((code): Match => [code]), ...townsThat(isSameName)];
  if (exact.length) return exact;
  const begins = (plain: string, name: string) => name.length >= MIN_PREFIX_LENGTH && plain.startsWith(name);
  const counties = fitting(
    countyTable().map(({ code, whole }) => ({ county: code, plain: whole })),
    begins,
  );
  return [...counties.map(({ county }): Match => [`0${county}`]), ...townsThat(begins)].slice(0, MAX_BY_PREFIX);
}

/** The likeliest first. If nothing has the very name, it gives those whose names begin so. */
export function searchPlaces(query: string): FoundPlace[] {
  const text = query.slice(0, MAX_QUERY_LENGTH).trim().replace(COUNTRY, '');
  // An address's last line will do.
  const digits = /^\d{6}$/.exec(text)?.[0] ?? /(?:^|[\s,])(\d{5}(?:-?\d{4})?)$/.exec(text)?.[1];
  const found = new Map<string, FoundPlace>();
  for (const [code, via = null] of digits ? byDigits(digits) : byName(text)) {
    const { kind, name } = describePlace(code);
    if (kind !== 'unknown' && !found.has(code))
      found.set(code, { code, name, timeZone: timeZoneOf(code) ?? null, via });
  }
  return [...found.values()];
}
