// What is allowed in the settings, and would yet keep a station silent. None of it is refused: the tables can be behind.

import { ALL_CODES, eventInfo } from '../same/events.js';
import { locationsTouch, matchesCode } from '../same/match.js';
import { describePlace } from '../same/places.js';
import { STATES } from '../same/regions.js';
import { timeZoneOf } from '../same/time-zones.js';
import { isWeatherEvent } from '../same/weather-events.js';
import { boxOf } from '../wea/preview/counties.js';
import { commandWarnings } from './commands.js';
import { type Config, positionOf } from './schema.js';

/** A warning for the county next door can still cover a position this far outside it. */
const FAR_KM = 40;
const KM_PER_DEGREE = 111;

/** The lists under one key, each with the name of its table. */
function listsOf<Key extends 'locations' | 'events'>(config: Config, key: Key): [owner: string, values: string[]][] {
  const sections = ['rule', 'notify', 'hook', 'relay', 'serial_output'] as const;
  const tables = sections.flatMap((section) =>
    config[section].map((table, index) => [`${section} ${index + 1}`, table] as const),
  );
  return [['station', config.station] as const, ...tables].flatMap(([owner, table]) => {
    const values = (table as Partial<Record<Key, string[]>>)[key];
    return values ? [[owner, values]] : [];
  });
}

/** Each list of places by name, and the time zone. */
export function describeSettings(config: Config): string[] {
  const named = (code: string) => `${describePlace(code).name} (${code})`;
  return [
    ...listsOf(config, 'locations').map(
      ([owner, codes]) => `Places of ${owner === 'station' ? 'the station' : owner}: ${codes.map(named).join('; ')}`,
    ),
    `Time zone: ${config.station.time_zone ?? "this computer's"}`,
  ];
}

/** The filter of api.weather.gov that brings every alert for these places. */
export function weatherQuery(locations: readonly string[]): { area: string } | { zone: string } | undefined {
  const inStates = locations.flatMap((code) => {
    const [state] = STATES.get(Number(code.slice(1, 3))) ?? [];
    return state ? [{ state, county: code.slice(3) }] : [];
  });
  const joined = (items: string[]) => [...new Set(items)].join(',');
  if (inStates.length < locations.length) return undefined;
  // The API takes one kind of filter at a time.
  if (inStates.some(({ county }) => county === '000')) return { area: joined(inStates.map(({ state }) => state)) };
  return { zone: joined(inStates.map(({ state, county }) => `${state}C${county}`)) };
}

async function placeWarnings(config: Config): Promise<string[]> {
  const warnings: string[] = [];
  for (const [owner, codes] of listsOf(config, 'locations')) {
    for (const code of codes.filter((each) => describePlace(each).kind === 'unknown')) {
      const [county] = (await import('../same/place-search.js')).countyOfZipCode(code.slice(1)) ?? [];
      const fault = county
        ? `${code.slice(1)} is a ZIP code, not a county's code, so no alert will match it. Write "${describePlace(county).name}"`
        : `${code} is no known county, so no alert may match it. Look it up with tocsin places`;
      warnings.push(`the locations of ${owner === 'station' ? 'the station' : owner}: ${fault}`);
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
    // With no known county to measure from, only a lost minus sign can be told.
    const isLostSign = boxes.length ? distanceKm(lat, -lon) <= FAR_KM : lat > 24 && lat < 50 && lon > 66 && lon < 125;
    if (boxes.length ? distanceKm(lat, lon) <= FAR_KM : !isLostSign) return [];
    const where = boxes.length
      ? `${Math.round(distanceKm(lat, lon))} km from the station's counties`
      : 'far from the United States';
    const remedy = isLostSign
      ? `A longitude west is negative: write ${-lon}`
      : 'Give the latitude first, then the longitude';
    return [`the position [${lat}, ${lon}] is ${where}, so their warnings will not cover it. ${remedy}`];
  });
}

function queryWarnings({ feed, station }: Config): string[] {
  const right = weatherQuery(station.locations.filter((code) => describePlace(code).kind !== 'unknown'));
  const [[key, value] = []] = Object.entries(right ?? {});
  const remedy = value ? `Use query = { ${key} = "${value}" }` : 'Use a county, such as OHC173';
  return feed.flatMap(({ name, query: { zone, area } = {} }) => {
    const asked = (zone ?? area ?? '').toUpperCase().split(/[\s,]+/);
    const states = [...STATES.values()].map(([state]) => state);
    const forecastZone = asked.find((each) => each[2] === 'Z' && states.includes(each.slice(0, 2)));
    const lacking = station.locations.find((code) => {
      const own = Object.values(weatherQuery([code]) ?? {})[0];
      return own && describePlace(code).kind === 'county' && !asked.includes(own) && !asked.includes(own.slice(0, 2));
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

function zoneWarnings({ station: { time_zone = '', locations } }: Config): string[] {
  if (!/^[a-z]{2,5}$/i.test(time_zone) || /^(UTC|GMT)$/i.test(time_zone)) return [];
  const right = locations.map(timeZoneOf).find(Boolean) ?? 'America/Chicago';
  return [
    `the time zone "${time_zone}" is an abbreviation, which may not follow daylight saving time. Write "${right}"`,
  ];
}

export async function settingsWarnings(config: Config): Promise<string[]> {
  return [
    ...(await placeWarnings(config)),
    ...eventWarnings(config),
    ...(await positionWarnings(config)),
    ...queryWarnings(config),
    ...zoneWarnings(config),
    ...commandWarnings(config),
  ];
}
