// How the weather service writes places: OHC173 is a county, LEZ142 a marine zone, and OH or LE all of an area.

import { isCurrentCounty } from './counties.js';
import { MARINE_AREAS, MARINE_PREFIXES, STATES } from './regions.js';

/** api.weather.gov has no such area, and refuses a query that names one. */
const OUTLYING_ISLANDS = 74;
/** A longer list would make an address that a server may refuse. */
const MAX_ZONES = 200;

const lettersOf = (region: number): string | undefined => STATES.get(region)?.[0] ?? MARINE_PREFIXES.get(region);

/** The location code for one such as OHC173 or LEZ142. A forecast zone on land, such as OHZ006, has none. */
export function fromWeatherCode(text: string): string | undefined {
  const [, letters, kind, number] = /^([A-Z]{2}) ?([CZ]) ?(\d{3})$/.exec(text.toUpperCase()) ?? [];
  const region = [...(kind === 'Z' ? MARINE_AREAS : STATES).keys()].find((each) => lettersOf(each) === letters);
  return region ? `0${String(region).padStart(2, '0')}${number}` : undefined;
}

/** A place's state or marine area, and the place itself if it is a marine zone or a county that is in use. */
export function weatherCodes(code: string): { area: string; zone?: string } | undefined {
  const region = Number(code.slice(1, 3));
  const area = lettersOf(region);
  if (!area || region === OUTLYING_ISLANDS) return undefined;
  const isAtSea = MARINE_AREAS.has(region);
  const isZone = isAtSea ? !code.endsWith('000') : isCurrentCounty(code.slice(1));
  return isZone ? { area, zone: `${area}${isAtSea ? 'Z' : 'C'}${code.slice(3)}` } : { area };
}

/** The filter of api.weather.gov that brings every alert for these places. The whole country needs none. */
export function weatherQuery(locations: readonly string[]): { area: string } | { zone: string } | undefined {
  const codes = locations.flatMap((code) => weatherCodes(code) ?? []);
  if (!codes.length || locations.some((code) => code.endsWith('00000'))) return undefined;
  const joined = (key: 'area' | 'zone') => [...new Set(codes.map((each) => each[key]))].join(',');
  // The API takes one kind of filter at a time.
  return codes.length <= MAX_ZONES && codes.every(({ zone }) => zone)
    ? { zone: joined('zone') }
    : { area: joined('area') };
}
