// What is allowed in the settings, and would yet keep a station silent. None of it is refused: the tables can be behind.

import { basename } from 'node:path';
import type { LatLon } from '../core/geofence.js';
import { loadCountyOutlines } from '../devices/county-outlines.js';
import { wavNameFault } from '../devices/write-wav.js';
import { ALL_CODES, eventInfo } from '../same/events.js';
import { locationsTouch, matchesCode } from '../same/match.js';
import { weatherCodes } from '../same/place-codes.js';
import { codeDoubt, namesakeOf } from '../same/place-doubts.js';
import { describePlace } from '../same/places.js';
import { slipIn } from '../same/position-slip.js';
import { STATES } from '../same/regions.js';
import { hasTwoZones, timeZoneOf, zoneAbbreviated } from '../same/time-zones.js';
import { isWeatherEvent } from '../same/weather-events.js';
import { boxOf } from '../wea/preview/counties.js';
import { commandWarnings } from './commands.js';
import { deadRules } from './dead-rules.js';
import type { FeedConfig } from './feed.js';
import { type Config, positionOf } from './schema.js';
import { namedPlaces, tablesOf } from './watched-places.js';

/** A warning for the county next door can still cover a position this far outside it. */
const FAR_KM = 40;
const KM_PER_DEGREE = 111;
const TWO_ZONES = ' (some of these places keep another: set time_zone if yours does)';

interface Warning {
  /** The same for as long as the fault is. */
  key: string;
  /** The fault and then, as its last sentence, the remedy. */
  text: string;
}

/** The lists under one key, each with the name of its table. */
const listsOf = (config: Config, key: 'locations' | 'events'): [owner: string, values: string[]][] =>
  tablesOf(config).flatMap(([owner, { [key]: values }]) => (values ? [[owner, values]] : []));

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

function sourceWarnings({ monitor, feed, wea }: Config): Warning[] {
  if (monitor.length || feed.length || wea?.modem.length || wea?.file) return [];
  return [{ key: 'source', text: 'the station has no source, so it will hear no alert. Add a monitor or a feed' }];
}

async function codeWarnings(config: Config): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const [owner, codes] of listsOf(config, 'locations')) {
    for (const code of codes) {
      const doubt = await codeDoubt(code, isShort(config, code));
      if (doubt) warnings.push({ key: `place ${code}`, text: `the locations of ${owner}: ${doubt}` });
    }
  }
  return warnings;
}

async function namesakeWarnings(config: Config): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const given of new Set(config.written?.names)) {
    const namesake = await namesakeOf(given);
    if (!namesake) continue;
    const { code, townCode, text } = namesake;
    // Where the town's county is watched as well, nothing is missed.
    const lists = listsOf(config, 'locations').filter(([, codes]) => codes.includes(code));
    const [owner] = lists.find(([, codes]) => !locationsTouch(codes, [townCode])) ?? [];
    if (owner) warnings.push({ key: `namesake ${code}`, text: `the locations of ${owner}: ${text}` });
  }
  return warnings;
}

function eventWarnings(config: Config): Warning[] {
  const isKnown = (event: string) =>
    event.length > 3
      ? isWeatherEvent(event) || ALL_CODES.some((code) => eventInfo(code).name.toLowerCase() === event.toLowerCase())
      : ALL_CODES.some((code) => matchesCode([event], code));
  return listsOf(config, 'events').flatMap(([owner, events]) =>
    events
      .filter((event) => !isKnown(event))
      .map((event) => ({
        key: `event ${event}`,
        text: `the events of ${owner}: "${event}" is no known event. Check its spelling`,
      })),
  );
}

function positionWarnings(config: Config): Warning[] {
  const positions = [config.station.position, config.wea?.position].flatMap((each) => (each ? [each] : []));
  if (!positionOf(config)) return [];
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
    const text = `the position [${lat}, ${lon}] is ${where}, so their warnings will not cover it. ${positionRemedy([lat, lon])}`;
    return [{ key: `position ${lat} ${lon}`, text }];
  });
}

function positionRemedy([lat, lon]: LatLon): string {
  const slip = slipIn([lat, lon]);
  if (slip === 'sign') return `A longitude west is negative: write ${-lon}`;
  return slip ? 'Give the latitude first, then the longitude' : 'Check it, and the locations';
}

/** These may lie anywhere in the country. */
const watchedPlaceWarnings = ({ wea }: Config): Warning[] =>
  (wea?.place ?? [])
    .filter(({ position }) => slipIn(position))
    .map(({ name, position }) => ({
      key: `position ${name}`,
      text: `the position of ${name} is far from the United States. ${positionRemedy(position)}`,
    }));

/** Several feeds may share the places out between them. */
function queryWarnings(config: Config): Warning[] {
  const feeds = config.feed.filter(({ kind }) => kind === 'nws');
  const filtersOf = ({ query: { zone, area } = {} }: FeedConfig) => (zone ?? area)?.toUpperCase().split(/[\s,]+/) ?? [];
  const hasNoFilter = ({ query = {} }: FeedConfig) => !['zone', 'area', 'point', 'region'].some((key) => key in query);
  if (feeds.some((feed) => feed.followsPlaces || hasNoFilter(feed))) return [];
  const asked = feeds.flatMap(filtersOf);
  const lacking = namedPlaces(config).find((code) => {
    const own = describePlace(code).kind !== 'unknown' && weatherCodes(code);
    return own && !asked.includes(own.area) && !(own.zone && asked.includes(own.zone));
  });
  const states = [...STATES.values()].map(([state]) => state);
  const isForecastZone = (each: string) => each[2] === 'Z' && states.includes(each.slice(0, 2));
  const forecastZone = asked.find(isForecastZone);
  const feed = feeds.find((each) => filtersOf(each).some((filter) => filter === (forecastZone ?? asked[0])));
  if (!feed || (!lacking && !asked.every(isForecastZone))) return [];
  const fault = forecastZone
    ? `the feed ${feed.name} asks for the forecast zone ${forecastZone}, which brings no tornado or other county warning`
    : `the query of the feed ${feed.name} leaves out ${describePlace(lacking ?? '').name}`;
  return [{ key: `query ${feed.name}`, text: `${fault}. Use query = "places"` }];
}

const ruleWarnings = (config: Config, isSilencing: boolean): Warning[] =>
  deadRules(config)
    .filter((rule) => rule.isSilencing === isSilencing)
    .map(({ index, reason }) => ({ key: `rule ${index + 1}`, text: `rule ${index + 1} can never match: ${reason}` }));

/** rtl_sdr takes such a serial for an index. */
const dongleWarnings = ({ monitor }: Config): string[] =>
  monitor
    .filter(({ rtl_sdr }) => /^(0\d|\d{3})\d*$/.test(String(rtl_sdr)))
    .map(
      ({ name }) =>
        `the monitor ${name} may open the wrong dongle, since rtl_sdr reads a serial of digits as a number when two are plugged in. Give the dongle a serial with a letter: rtl_eeprom -s NWR1`,
    );

/** Earlier releases took such a name, so it is not refused. */
const fileWarnings = ({ output, wea }: Config): string[] =>
  [output?.file, wea?.speaker?.file].flatMap((file = '') => {
    const fault = wavNameFault(file);
    return fault ? `${basename(file)} will not hold what its name says. ${fault}` : [];
  });

function zoneWarnings({ station: { locations }, written: { timeZone = '' } = { shortCodes: [] } }: Config): string[] {
  const meant = zoneAbbreviated(timeZone);
  // ChST is Guam's only time, so it leaves no doubt.
  if (meant === 'Pacific/Guam') return [];
  if (!meant && (!/^[a-z]{2,5}$/i.test(timeZone) || /^(UTC|GMT)$/i.test(timeZone))) return [];
  const right = meant ?? locations.map(timeZoneOf).find(Boolean) ?? 'America/Chicago';
  const risk = meant ? `and was read as ${meant}` : 'which may not follow daylight saving time';
  return [`the time zone "${timeZone}" is an abbreviation, ${risk}. Write "${right}"`];
}

/** The faults that can lose an alert, for which a running station keeps an alarm raised. No two have one key. */
export async function silencingWarnings(config: Config): Promise<Warning[]> {
  const all = [
    ...sourceWarnings(config),
    ...(await codeWarnings(config)),
    ...(await namesakeWarnings(config)),
    ...eventWarnings(config),
    ...positionWarnings(config),
    ...watchedPlaceWarnings(config),
    ...queryWarnings(config),
    ...ruleWarnings(config, true),
    ...commandWarnings(config).map((text) => ({ key: text, text })),
  ];
  return all.filter(({ key }, index) => all.findIndex((each) => each.key === key) === index);
}

/** Each is a fault and then, as its last sentence, the remedy. */
export async function settingsWarnings(config: Config): Promise<string[]> {
  return [
    ...(config.warning ? [config.warning] : []),
    ...(await silencingWarnings(config)).map(({ text }) => text),
    ...ruleWarnings(config, false).map(({ text }) => text),
    ...zoneWarnings(config),
    ...dongleWarnings(config),
    ...fileWarnings(config),
  ];
}
