// From the name of a county or a state, as people write it, to its location code.

import { TocsinError } from '../errors.js';
import { allCounties } from './counties.js';
import { fromWeatherCode } from './place-codes.js';
import { describePlace, PARTS } from './places.js';
import { MARINE_AREAS, STATES } from './regions.js';

const KIND = / (county|parish|borough|census area|city and borough|municipality|municipio|district|island|atoll|city)$/;
const WHOLE = /^all of (the )?/;
const NEW_YORK_CITY = ['036005', '036047', '036061', '036081', '036085'];
/** Plain names in common use that no table has. */
const ALIASES: [RegExp, string[]][] = [
  [/^(the )?(united states|usa?)$/, ['000000']],
  [/^washington (dc|d c|district of columbia)$/, ['011001']],
  [/^(nyc|new york city)( ny| new york)?$/, NEW_YORK_CITY],
  [/^dade( county)? (fl|florida)$/, ['012086']],
  [/^virgin islands$/, ['078000']],
  [/^micronesia$/, ['064000']],
];
const MAX_CHOICES = 12;
const MAX_NAME_LENGTH = 100;

/** With no case, accents or punctuation, and one spelling of Saint, Fort and Mount. */
export const plainName = (name: string): string =>
  name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[\p{M}.'’ʻ]/gu, '')
    .replaceAll('&', ' and ')
    .replace(/[^a-z\d]+/g, ' ')
    .replace(/\b(saint|fort|mount)(e?)\b/g, (_, word, feminine) => `${word[0]}t${feminine}`)
    .trim();

/** De Kalb and DeKalb are one name. */
export const isSameName = (a: string, b: string): boolean => a.replaceAll(' ', '') === b.replaceAll(' ', '');

/** Each way to read a plain name: by itself, and as a name and a state. `state` is SS. */
export function readings(name: string): { name: string; state?: string }[] {
  const withStates = [...STATES].flatMap(([number, names]) =>
    names.map(plainName).flatMap((state) => {
      const rest = name === state ? '' : name.endsWith(` ${state}`) ? name.slice(0, -state.length - 1) : undefined;
      return rest === undefined ? [] : [{ name: rest, state: String(number).padStart(2, '0') }];
    }),
  );
  return [...withStates, { name }];
}

let table: { code: string; whole: string; short: string }[] | undefined;

export function countyTable(): NonNullable<typeof table> {
  table ??= allCounties().map(([code, name]) => ({
    code,
    whole: plainName(name),
    short: plainName(name).replace(KIND, ''),
  }));
  return table;
}

/** OHC173 and LEZ142, and a marine zone as `describePlace` names it. */
function weatherCode(text: string): string[] {
  const [, waters, zone] = /^(.+) zone (\d{3})$/.exec(text) ?? [];
  const area = [...MARINE_AREAS].find(([, name]) => plainName(name) === waters);
  const code = area ? `0${area[0]}${zone}` : fromWeatherCode(text);
  return code ? [code] : [];
}

function wholeRegion(text: string): string[] {
  const name = text.replace(WHOLE, '');
  const region = readings(name).find((way) => way.state && !way.name)?.state;
  return region ? [`0${region}000`] : [];
}

function counties(text: string): string[] {
  const ways = readings(text).map(({ name, state = '' }) => ({
    name: name.replace(/^(city|county|parish|borough|municipio) (?:of|de) (.+)/, '$2 $1').replace(/ co$/, ' county'),
    state,
  }));
  const having = (fits: (county: ReturnType<typeof countyTable>[number], name: string, state: string) => boolean) =>
    countyTable()
      .filter((county) => ways.some(({ name, state }) => county.code.startsWith(state) && fits(county, name, state)))
      .map(({ code }) => `0${code}`);
  return firstFound(
    () => having(({ whole }, name) => isSameName(whole, name)),
    () => having(({ short }, name) => isSameName(short, name)),
    // People call a parish or a borough a county.
    () => having(({ short }, name, state) => state !== '' && isSameName(`${short} county`, name)),
  );
}

function firstFound(...searches: (() => string[])[]): string[] {
  return searches.reduce<string[]>((found, search) => (found.length ? found : search()), []);
}

const named = (text: string): string[] =>
  firstFound(
    () => ALIASES.find(([form]) => form.test(text))?.[1] ?? [],
    () => weatherCode(text),
    () => wholeRegion(text),
    () => counties(text),
  );

/** The codes that a name may mean, such as `Wood County, OH`, `wood ohio`, `Ohio` or `Northwest Wood County, OH`. */
export function codesNamed(name: string): string[] {
  const text = plainName(name.slice(0, MAX_NAME_LENGTH));
  // With a comma, Lake, Michigan is a county.
  const waters =
    !name.includes(',') && [...MARINE_AREAS].find(([, each]) => text.replace(WHOLE, '') === plainName(each));
  const all = waters ? [`0${waters[0]}000`] : named(text);
  // After a comma, CO is Colorado sooner than County.
  const inColorado = /,\s*co\W*$/i.test(name) ? all.filter((code) => code.startsWith('008')) : [];
  const codes = inColorado.length ? inColorado : all;
  const part = PARTS.findIndex((word) => word && text.startsWith(`${word.toLowerCase()} `));
  return codes.length || part < 0
    ? codes
    : named(text.slice(text.indexOf(' ') + 1)).map((code) => part + code.slice(1));
}

/** Whether a name that was taken for a county, or a part of a state, could be meant as a town: it lacks "County". */
export function mayBeTown(name: string): boolean {
  const text = plainName(name);
  const isPlain = !/\d|\b(co .+|county|parish|borough|census area|municipality|municipio)\b/.test(text);
  return isPlain && !codesNamed(name).some((code) => /^0..000$/.test(code));
}

/** A code or a name, as six digits. Five digits are a whole county. Throws a TocsinError that lists any choices. */
export function toLocationCode(given: string): string {
  const text = given.trim();
  if (/^\d{5,6}$/.test(text)) return text.padStart(6, '0');
  const [code, ...others] = codesNamed(text);
  if (code && !others.length) return code;
  const quoted = JSON.stringify(text.slice(0, MAX_NAME_LENGTH));
  if (!code && /^[a-z]{2}z\d{3}$/i.test(text)) {
    throw new TocsinError(
      `${quoted} is not a marine zone, and alerts on land go by county. Write one as "Wood County, OH".`,
    );
  }
  if (!code) {
    throw new TocsinError(
      `${quoted} is neither six digits nor a county. Write one as "Wood County, OH"; \`tocsin places\` finds it from a town or ZIP code.`,
    );
  }
  const choices = [code, ...others].map((each) => `"${describePlace(each).name}"`);
  const more =
    choices.length > MAX_CHOICES ? `, or one of ${choices.length - MAX_CHOICES} more that \`tocsin places\` lists` : '';
  throw new TocsinError(
    `${quoted} could be several places. Choose ${choices.slice(0, MAX_CHOICES).join(' or ')}${more}.`,
  );
}

/** A list of codes and names, with commas or semicolons between them. A name may have a comma of its own. */
export const splitLocations = (list: string): string[] => list.split(';').flatMap(splitAtCommas);

export const toLocationCodes = (list: string): string[] => splitLocations(list).map(toLocationCode);

function splitAtCommas(list: string): string[] {
  const pieces = list.split(',').filter((piece) => piece.trim());
  const places: string[] = [];
  for (let piece = pieces.shift(); piece !== undefined; piece = pieces.shift()) {
    const [next = ''] = pieces;
    const isItsState =
      wholeRegion(plainName(next)).length > 0 &&
      (codesNamed(`${piece},${next}`).length > 0 || !codesNamed(piece)[0]?.endsWith('000'));
    if (/^[\d\s-]+$/.test(piece)) places.push(...piece.split(/[\s-]+/).filter(Boolean));
    else places.push((isItsState || /^\s*zone \d/i.test(next) ? `${piece},${pieces.shift()}` : piece).trim());
  }
  return places;
}
