// What is allowed in the settings, and would yet keep a station silent. None of it is refused: the tables can be behind.

import type { LatLon } from '../core/geofence.js';
import { ALL_CODES, eventInfo } from '../same/events.js';
import { locationsTouch, matchesCode } from '../same/match.js';
import { describePlace } from '../same/places.js';
import { slipIn } from '../same/position-slip.js';
import { MARINE_AREAS, STATES } from '../same/regions.js';
import { hasTwoZones, timeZoneOf, zoneAbbreviated } from '../same/time-zones.js';
import { isWeatherEvent } from '../same/weather-events.js';
import { boxOf } from '../wea/preview/counties.js';
import { commandWarnings } from './commands.js';
import { type Config, positionOf } from './schema.js';

/** A warning for the county next door can still cover a position this far outside it. */
const FAR_KM = 40;
const KM_PER_DEGREE = 111;
/** In the order of MARINE_AREAS. */
const MARINE_PREFIXES = 'PZ PK PH PS PM AN AM GM LS LM LH LC LE LO SL'.split(' ');
const TWO_ZONES = ' (some of these places keep another: set time_zone if yours does)';

/** The lists under one key, each with the name of its table. */
function listsOf<Key extends 'locations' | 'events'>(config: Config, key: Key): [owner: string, values: string[]][] {
  const sections = ['rule', 'notify', 'hook', 'relay', 'serial_output'] as const;
  const tables = sections.flatMap((section) =>
    config[section].map((table, index) => [`${section} ${index + 1}`, table] as const),
  );
  return [['the station', config.station] as const, ...tables].flatMap(([owner, table]) => {
    const values = (table as Partial<Record<Key, string[]>>)[key];
    return values ? [[owner, values]] : [];
  });
}

const isShort = ({ written }: Config, code: string): boolean => written?.shortCodes.includes(code.slice(1)) ?? false;

/** Each list of places by name, and the time zone. */
export function describeSettings(config: Config): string[] {
  const named = (code: string) => {
    const { kind, name } = describePlace(code);
    // Four in ten county codes are also someone's ZIP code, so only the reader can tell which was meant.
    return `${name} (${code}${kind === 'county' && isShort(config, code) ? ', not read as a ZIP code' : ''})`;
  };
  const { locations, time_zone } = config.station;
  const isDoubtful = locations.some((code) => hasTwoZones(code) || (timeZoneOf(code) ?? time_zone) !== time_zone);
  const doubt = isDoubtful && time_zone === locations.map(timeZoneOf).find(Boolean) ? TWO_ZONES : '';
  return [
    ...listsOf(config, 'locations').map(([owner, codes]) => `Places of ${owner}: ${codes.map(named).join('; ')}`),
    `Time zone: ${time_zone ?? "this computer's"}${doubt}`,
  ];
}

/** How api.weather.gov names a place's state or marine area, and the place itself if it is smaller. */
function weatherCodes(code: string): { area: string; zone?: string } | undefined {
  const region = Number(code.slice(1, 3));
  const state = STATES.get(region)?.[0];
  const area = state ?? MARINE_PREFIXES[[...MARINE_AREAS.keys()].indexOf(region)];
  if (!area) return undefined;
  return code.endsWith('000') ? { area } : { area, zone: `${area}${state ? 'C' : 'Z'}${code.slice(3)}` };
}

/** The filter of api.weather.gov that brings every alert for these places. */
export function weatherQuery(locations: readonly string[]): { area: string } | { zone: string } | undefined {
  const codes = locations.flatMap((code) => weatherCodes(code) ?? []);
  if (!codes.length || locations.some((code) => code.endsWith('00000'))) return undefined;
  const joined = (key: 'area' | 'zone') => [...new Set(codes.map((each) => each[key]))].join(',');
  // The API takes one kind of filter at a time.
  return codes.every(({ zone }) => zone) ? { zone: joined('zone') } : { area: joined('area') };
}

async function placeWarnings(config: Config): Promise<string[]> {
  const warnings: string[] = [];
  for (const [owner, codes] of listsOf(config, 'locations')) {
    for (const code of codes) {
      const { kind, name } = describePlace(code);
      // The marine areas' numbers also open the ZIP codes of Houston, Dallas, Seattle and much of California.
      if (kind !== 'unknown' && !(kind.startsWith('marine') && isShort(config, code))) continue;
      const [[county] = []] = (await import('../same/place-search.js')).countiesOfZipCode(code.slice(1));
      const outcome = kind === 'unknown' ? 'no alert will match it' : `it was read as ${name}`;
      const about = `the locations of ${owner}:`;
      if (county)
        warnings.push(
          `${about} ${code.slice(1)} is a ZIP code, not a county's code, so ${outcome}. Write "${describePlace(county).name}"`,
        );
      else if (kind === 'unknown')
        warnings.push(`${about} ${code} is no known county, so no alert may match it. Look it up with tocsin places`);
    }
  }
  return warnings;
}

function eventWarnings(config: Config): string[] {
  const isKnown = (event: string) =>
    event.length > 3
      ? isWeatherEvent(event) || ALL_CODES.some((code) => eventInfo(code).name.toLowerCase() === event.toLowerCase())
      : ALL_CODES.some((code) => matchesCode([event], code));
  return listsOf(config, 'events').flatMap(([owner, events]) =>
    events
      .filter((event) => !isKnown(event))
      .map((event) => `the events of ${owner}: "${event}" is no known event. Check its spelling`),
  );
}

async function positionWarnings(config: Config): Promise<string[]> {
  const positions = [config.station.position, config.wea?.position].flatMap((each) => (each ? [each] : []));
  if (!positionOf(config)) return [];
  const { loadCountyOutlines } = await import('../devices/county-outlines.js');
  const { locations } = config.station;
  const boxes = loadCountyOutlines()
    .filter(({ code }) => locationsTouch([code], locations))
    .flatMap(({ rings }) => rings.map(boxOf));
  const distanceKm = (lat: number, lon: number): number =>
    KM_PER_DEGREE *
    Math.min(
      ...boxes.map(({ south, north, west, east }) =>
        Math.hypot(
          Math.max(south - lat, lat - north, 0),
          Math.max(west - lon, lon - east, 0) * Math.cos((lat * Math.PI) / 180),
        ),
      ),
    );
  return positions.flatMap(([lat, lon]) => {
    // With no known county to measure from, only the usual slips can be told.
    const slip = slipIn([lat, lon]);
    if (boxes.length ? distanceKm(lat, lon) <= FAR_KM : !slip) return [];
    const where = boxes.length
      ? `${Math.round(distanceKm(lat, lon))} km from the station's counties`
      : 'far from the United States';
    return [
      `the position [${lat}, ${lon}] is ${where}, so their warnings will not cover it. ${positionRemedy([lat, lon])}`,
    ];
  });
}

function positionRemedy([lat, lon]: LatLon): string {
  const slip = slipIn([lat, lon]);
  if (slip === 'sign') return `A longitude west is negative: write ${-lon}`;
  return slip ? 'Give the latitude first, then the longitude' : 'Check it, and the locations';
}

/** These may lie anywhere in the country. */
const watchedPlaceWarnings = ({ wea }: Config): string[] =>
  (wea?.place ?? [])
    .filter(({ position }) => slipIn(position))
    .map(({ name, position }) => `the position of ${name} is far from the United States. ${positionRemedy(position)}`);

function queryWarnings({ feed, station, notify }: Config): string[] {
  const told = notify.flatMap(({ locations = [] }) => locations).filter((code) => !code.endsWith('00000'));
  const places = [...station.locations, ...told].filter((code) => describePlace(code).kind !== 'unknown');
  const [[key, value] = []] = Object.entries(weatherQuery(places) ?? {});
  const remedy = value ? `Use query = { ${key} = "${value}" }` : 'Use a county, such as OHC173';
  const states = [...STATES.values()].map(([state]) => state);
  return feed.flatMap(({ name, query: { zone, area } = {} }) => {
    const asked = (zone ?? area ?? '').toUpperCase().split(/[\s,]+/);
    const forecastZone = asked.find((each) => each[2] === 'Z' && states.includes(each.slice(0, 2)));
    const lacking = places.find((code) => {
      const own = weatherCodes(code);
      return own && !asked.includes(own.area) && !(own.zone && asked.includes(own.zone));
    });
    if (forecastZone && (lacking || !asked.some((each) => each[2] === 'C')))
      return [
        `the feed ${name} asks for the forecast zone ${forecastZone}, which brings no tornado or other county warning. ${remedy}`,
      ];
    return (zone ?? area) && lacking
      ? [`the query of the feed ${name} leaves out ${describePlace(lacking).name}. ${remedy}`]
      : [];
  });
}

function zoneWarnings({ station: { locations }, written: { timeZone = '' } = { shortCodes: [] } }: Config): string[] {
  const meant = zoneAbbreviated(timeZone);
  if (!meant && (!/^[a-z]{2,5}$/i.test(timeZone) || /^(UTC|GMT)$/i.test(timeZone))) return [];
  const right = meant ?? locations.map(timeZoneOf).find(Boolean) ?? 'America/Chicago';
  const risk = meant ? `and was read as ${meant}` : 'which may not follow daylight saving time';
  return [`the time zone "${timeZone}" is an abbreviation, ${risk}. Write "${right}"`];
}

/** Each is a fault and then, as its last sentence, the remedy. */
export async function settingsWarnings(config: Config): Promise<string[]> {
  return [
    ...(config.warning ? [config.warning] : []),
    ...(await placeWarnings(config)),
    ...eventWarnings(config),
    ...(await positionWarnings(config)),
    ...watchedPlaceWarnings(config),
    ...queryWarnings(config),
    ...zoneWarnings(config),
    ...commandWarnings(config),
  ];
}
