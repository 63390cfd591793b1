// The places that the settings watch: how they were written, and what a weather feed must ask for to follow them.

import type { LatLon } from '../core/geofence.js';
import { loadCountyOutlines } from '../devices/county-outlines.js';
import { eventInfo } from '../same/events.js';
import { weatherQuery } from '../same/place-codes.js';
import { describePlace } from '../same/places.js';
import { findCounties } from '../wea/preview/counties.js';
import type { Config, Written } from './schema.js';

interface Filters {
  locations?: string[];
  events?: string[];
}

/** Every table of the settings, with its name for a person, such as `rule 2`. */
export const tablesOf = (settings: object): [owner: string, table: Filters][] =>
  Object.entries(settings).flatMap(([section, value]): [string, Filters][] => {
    if (Array.isArray(value)) return value.map((table, index) => [`${section} ${index + 1}`, table]);
    return value && typeof value === 'object' ? [[`the ${section}`, value]] : [];
  });

/** `data` is the file's TOML, which has passed the schema. */
export function writtenIn(data: unknown): Written {
  const sections = data as { station: { time_zone?: string } };
  const given = tablesOf(sections).flatMap(([, { locations = [] }]) => locations);
  return {
    timeZone: sections.station.time_zone,
    shortCodes: given.filter((each) => /^\d{5}$/.test(each)),
    names: given.filter((each) => /\p{L}/u.test(each)),
  };
}

/** Every place that the station, a rule or an audience names. The weather service carries no national alert. */
export function namedPlaces(config: Config): string[] {
  const isOnlyNational = ({ events }: Filters) => events?.every((code) => eventInfo(code).national);
  return [...new Set(tablesOf(config).flatMap(([, table]) => (isOnlyNational(table) ? [] : (table.locations ?? []))))];
}

/** The counties of the positions for which WEA is shown. */
function weaCounties({ wea }: Config): string[] {
  const positions = wea?.from_cap
    ? [wea, ...wea.place].flatMap(({ position }): LatLon[] => (position ? [position] : []))
    : [];
  return positions.length ? findCounties(positions, loadCountyOutlines()).flatMap((code) => code ?? []) : [];
}

/** Gives each feed that has `query = "places"` its filter. A reload then restarts the feed if that has changed. */
export function followPlaces(config: Config): Config {
  if (!config.feed.some(({ followsPlaces }) => followsPlaces)) return config;
  // Five digits that fall in a marine area are likely a ZIP code. The service may refuse a zone that does not exist.
  const isDoubtful = (code: string) =>
    describePlace(code).kind === 'marine-zone' && config.written?.shortCodes.includes(code.slice(1));
  const places = namedPlaces(config).map((code) => (isDoubtful(code) ? `${code.slice(0, 3)}000` : code));
  const query = weatherQuery([...places, ...weaCounties(config)]);
  return { ...config, feed: config.feed.map((feed) => (feed.followsPlaces ? { ...feed, query } : feed)) };
}
