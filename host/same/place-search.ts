// Finds counties by a name, a town, a ZIP code or a location code. Its tables are large, so load it only to search.

import { ZIP_CODES } from './generated/zip-codes.js';
import { codesNamed, countyTable, isSameName, plainName, readings } from './place-names.js';
import { describePlace, type MarineZones } from './places.js';
import { isAssociatedState } from './regions.js';
import { timeZoneOf } from './time-zones.js';
import { allTowns } from './towns.js';

export interface FoundPlace {
  code: string;
  /** Such as `Wood County, OH`. Settings take it in place of the code, unless it came from a marine table. */
  name: string;
  timeZone: string | null;
  /** The town or ZIP code that led to it, if one did. */
  via: string | null;
  /** Nothing has the very name that was asked for, and this is only like it. */
  near?: true;
}

interface Named {
  /** SSCCC */
  county: string;
  name: string;
  plain: string;
}

interface TownEntry extends Named {
  population: number;
  isPostal: boolean;
}

type Match = [code: string, via?: string, near?: true];
type Fit = (plain: string, asked: string) => boolean;

const COUNTRY = /(?<=\w),? +(?:U\.?S\.?A?\.?|United States)$/i;
const TOWN_KIND = /^(city|town|village|township) of | (city|town|village|township|twp)$/;
const MAX_QUERY_LENGTH = 100;
const MIN_PREFIX_LENGTH = 3;
const MIN_MISSPELLED_LENGTH = 5;
const MAX_NEAR = 25;
const CITY_POPULATION = 25_000;

let towns: TownEntry[] | undefined;

/** The gazetteer's towns, the largest first, and then the towns of postal addresses, by their number of ZIP codes. */
function townTable(): TownEntry[] {
  towns ??= [
    ...allTowns().map(({ county, name, population }) => ({ county, name, population, isPostal: false })),
    ...ZIP_CODES.split('\n')
      .map((line) => ({ line, count: line.split(',').length }))
      .sort((a, b) => b.count - a.count)
      .map(({ line }) => ({
        county: line.slice(0, 5),
        name: line.slice(5, line.indexOf(':')),
        population: 0,
        isPostal: true,
      })),
  ].map((town) => Object.assign(town, { plain: plainName(town.name) }));
  return towns;
}

/** The county where most of its people are likely to live, and then the others that it reaches. */
export function countiesOfZipCode(zipCode: string): Match[] {
  const [, county, town, others = ''] =
    new RegExp(`^(\\d{5})(.*):(?:.*,)?${zipCode}([+\\d]*)`, 'm').exec(ZIP_CODES) ?? [];
  if (!county) return [];
  const rest = others.match(/\d{5}/g)?.map((other): Match => [`0${other}`, `part of ZIP code ${zipCode}`]) ?? [];
  return [[`0${county}`, `ZIP code ${zipCode}, ${town}`], ...rest];
}

function byDigits(digits: string, isAlone: boolean): Match[] {
  const zip = digits.length === 6 ? [] : countiesOfZipCode(digits.slice(0, 5));
  const code = digits.padStart(6, '0');
  if (digits.length > 6 || !isAlone) return zip;
  if (!zip.length) return [[code]];
  // Any three digits name a marine zone, so that reading of a ZIP code would only be noise. So would Palau's.
  const isCounty = describePlace(code).kind === 'county' && !isAssociatedState(code);
  return isCounty ? [...zip, [code, `county code ${digits}, not the ZIP code`]] : zip;
}

function fitting<Item extends Named>(items: Item[], ways: ReturnType<typeof readings>, fits: Fit): Item[] {
  return items.filter(({ county, plain }) =>
    ways.some(({ name, state = '' }) => name && county.startsWith(state) && fits(plain, name)),
  );
}

const townsNamed = (query: string) => fitting(townTable(), readings(plainName(query)), isSameName);

/** The likeliest town of just this name, which may end with a state. */
export function townNamed(query: string): { code: string; name: string } | undefined {
  const [town] = townsNamed(query);
  return town && { code: `0${town.county}`, name: town.name };
}

function byName(query: string): Match[] {
  const counties = (name: string) => codesNamed(name).map((code): Match => [code]);
  const inTown = ({ county, name, isPostal }: TownEntry): Match => [
    `0${county}`,
    isPostal ? `addresses in ${name}` : name,
  ];
  const [named, towns] = [counties(query), townsNamed(query)];
  // Washington is a state first, and then a city, thirty counties and some villages.
  if (/^0..000$/.test(named[0]?.[0] ?? '')) {
    const cities = towns.filter(({ population }) => population >= CITY_POPULATION);
    return [...named, ...cities.map(inTown), ...counties(`${query} county`), ...towns.map(inTown)];
  }
  if (!towns.length) return named;
  const boroughs = /^new york (ny|new york)$/.test(plainName(query)) ? counties('New York City') : [];
  // West Palm Beach is not the west of Palm Beach County, and Aurora, CO is not South Dakota's Aurora County.
  const start = plainName(query).endsWith(' co') ? '008' : '0';
  return [...towns.map(inTown), ...boroughs, ...named.filter(([code]) => code.startsWith(start))];
}

/** Whether a letter was added, dropped, changed, or swapped with the next. */
function isMisspelling(a: string, b: string): boolean {
  if (b.length < MIN_MISSPELLED_LENGTH || Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const agree = (skipA: number, skipB: number) => a.slice(at + skipA) === b.slice(at + skipB);
  return agree(1, 1) || agree(1, 0) || agree(0, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2));
}

function byLikeness(query: string): Match[] {
  const ways = readings(plainName(query));
  const counties = countyTable().flatMap(({ code, whole, short }) =>
    [whole, short].map((plain) => ({ county: code, plain, name: '' })),
  );
  const all: Named[] = [...townTable(), ...counties];
  const begins: Fit = (plain, asked) => asked.length >= MIN_PREFIX_LENGTH && plain.startsWith(asked);
  const undoubled = (name: string) => name.replace(/(.)\1/g, '$1');
  const inOtherStates = ways.filter(({ state }) => state).map(({ name }) => ({ name }));
  return [
    ...fitting(all, ways, (plain, asked) => plain.replace(TOWN_KIND, '') === asked.replace(TOWN_KIND, '')),
    ...fitting(all, ways, begins),
    ...fitting(all, ways, (plain, asked) => isMisspelling(plain, asked) || undoubled(plain) === undoubled(asked)),
    ...fitting(all, inOtherStates, isSameName),
  ].map(({ county, name }) => [`0${county}`, name ? `near match: ${name}` : 'near match', true]);
}

function byMarineName(query: string, marineZones: MarineZones = new Map()): Match[] {
  const words = ` ${plainName(query)} `;
  return [...marineZones].filter(([, name]) => ` ${plainName(name)} `.includes(words)).map(([code]) => [`0${code}`]);
}

/** The likeliest first: a town comes before the county of its name. If nothing has the very name, it gives near matches. */
export function searchPlaces(query: string, marineZones?: MarineZones): FoundPlace[] {
  const text = query.slice(0, MAX_QUERY_LENGTH).normalize('NFKC').trim().replace(COUNTRY, '');
  // An address's last line will do.
  const digits = /^\d{6}$/.exec(text)?.[0] ?? /(?:^|[\s,])(\d{5}(?:-?\d{4})?)$/.exec(text)?.[1];
  const exact = digits ? byDigits(digits, digits === text) : [...byName(text), ...byMarineName(text, marineZones)];
  const isNear = !digits && !exact.length;
  const found = new Map<string, FoundPlace>();
  for (const [code, via = null, near] of isNear ? byLikeness(text) : exact) {
    const { kind, name } = describePlace(code, { marineZones });
    if (kind !== 'unknown' && !found.has(code))
      found.set(code, { code, name, timeZone: timeZoneOf(code) ?? null, via, ...(near && { near }) });
  }
  return [...found.values()].slice(0, isNear ? MAX_NEAR : undefined);
}
