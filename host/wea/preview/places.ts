// Reads a list of places from CSV or GeoJSON, however a spreadsheet or a map saved it.

import { parse } from 'csv-parse/sync';
import { quote } from '../../cap/limits.js';
import { isLatLon, type LatLon } from '../../core/geofence.js';
import { TocsinError } from '../../errors.js';
import { slipIn } from '../../same/position-slip.js';
import { isRecord } from '../settings.js';

export interface ListedPlace {
  name: string;
  position: LatLon;
  /** PSSCCC, if the list gives it. */
  county?: string;
}

type Warn = (words: string) => void;

// Column names, the likeliest first, in small letters with nothing between the words.
const LATITUDE = ['lat', 'latitude', 'latitud', 'intptlat', 'y'];
const LONGITUDE = ['lon', 'longitude', 'lng', 'long', 'longitud', 'intptlong', 'intptlon', 'x'];
const NAME = ['name', 'place', 'placename', 'nombre', 'title', 'label', 'site', 'city', 'address', 'id'];
const COUNTY = ['same', 'samecode', 'countyfips', 'fips', 'fipscode', 'countycode', 'county', 'geocode'];
/** Titles and notes may stand above the header. */
const MAX_HEADER_ROW = 30;

/** What a spreadsheet writes in the first cell of a row of sums. */
const SUMMARY =
  /^(?:(?:grand |sub-?)?totals?|sum|average|mean|count|total general|suma|promedio)\b[\s\d:()]*(?:places|sites|rows)?\)?$/i;
const MAX_NAMED = 5;

const columnKey = (heading: string): string => heading.toLowerCase().replace(/\([^()]*\)|deg(rees)?\s*$|[^a-z]/g, '');

const someOf = (names: string[]): string =>
  names.slice(0, MAX_NAMED).join(', ') + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '');

function findColumn(headings: readonly string[], names: readonly string[]): number {
  const keys = headings.map(columnKey);
  return names.map((name) => keys.indexOf(name)).find((index) => index >= 0) ?? -1;
}

/** A spreadsheet drops leading zeros, and may group the digits. Anything but a code, such as the county's name, is no use and is passed over. */
function countyCode(value: unknown): string | undefined {
  return /^(?:'|=")?(\d{4,6})(?:[.,]0+|")?$/
    .exec(
      String(value)
        .trim()
        .replace(/^(\d{1,3})[,.\s](?=\d{3}$)/, '$1'),
    )?.[1]
    ?.padStart(6, '0');
}

/** Decimal degrees, with a point or a comma, and a sign or one of the two `hemispheres`. */
function degrees(text: string, hemispheres: 'NS' | 'EW'): number {
  const plain = text
    .toUpperCase()
    .replace(/^'|[°º]/g, '')
    .normalize('NFKC')
    .replace(/[−–]/, '-')
    .replace(',', '.')
    .trim();
  const [, before, number, after] =
    /^([NSEW]?) *([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?) *([NSEW]?)$/.exec(plain) ?? [];
  const letter = `${before}${after}`;
  if (!letter) return Number(number);
  const side = [...hemispheres].indexOf(letter);
  return side < 0 || Number(number) < 0 ? Number.NaN : Number(number) * (side ? -1 : 1);
}

function readRows(text: string, delimiter: string): { record: string[]; info: { lines: number } }[] {
  const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true, skip_empty_lines: true };
  // The typings do not follow the `info` option.
  return parse(text, options) as unknown as ReturnType<typeof readRows>;
}

const isHeader = (cells: string[]): boolean => findColumn(cells, LATITUDE) >= 0 && findColumn(cells, LONGITUDE) >= 0;

function readCsv(input: string, warn: Warn): ListedPlace[] {
  // Spaces around a quoted cell would make its quotes part of the text.
  const text = input
    .replace(/\r\n?/g, '\n')
    .replace(/([,;|]) +"/g, '$1"')
    .replace(/" +(?=[,;|\n])/g, '"');
  const top = text.split('\n', MAX_HEADER_ROW);
  const delimiter = [',', ';', '\t', '|'].find((each) => top.some((line) => isHeader(line.split(each))));
  if (!delimiter) throw new TocsinError('No row names the columns: start the list with name,lat,lon.');
  let rows: ReturnType<typeof readRows>;
  try {
    rows = readRows(text, delimiter);
  } catch (error) {
    throw new TocsinError(`It is not valid CSV, so check its quotation marks: ${quote((error as Error).message, 120)}`);
  }
  const first = rows.findIndex((row) => isHeader(row.record));
  const headings = rows[first]?.record ?? [];
  const [lat = -1, lon = -1, name = -1] = [LATITUDE, LONGITUDE, NAME].map((names) => findColumn(headings, names));
  const counties = COUNTY.map((heading) => findColumn(headings, [heading]));
  const skipped: string[] = [];
  const places = rows.slice(first + 1).flatMap(({ record, info }) => {
    const cell = (index: number): string => record[index]?.trim() ?? '';
    if (record.every((_, index) => !cell(index)) || isHeader(record)) return [];
    const isSummary = [cell(name), record.find((each) => each.trim()) ?? ''].some((each) => SUMMARY.test(each.trim()));
    // A row with a number in either column, or past the last, is a place that was mistyped.
    const hasNumber =
      /\d/.test(cell(lat) + cell(lon)) || record.slice(headings.length).some((each) => /\d\.\d/.test(each));
    if (isSummary || !hasNumber) {
      skipped.push(`line ${info.lines}${cell(name) && ` (${quote(cell(name), 30)})`}`);
      return [];
    }
    if (record.some((_, index) => index >= headings.length && cell(index))) {
      throw new TocsinError(
        `Line ${info.lines} has more cells than the header: put quotes round a cell that holds ${quote(delimiter)}.`,
      );
    }
    const position = [degrees(cell(lat), 'NS'), degrees(cell(lon), 'EW')];
    if (!isLatLon(position)) {
      throw new TocsinError(
        `Line ${info.lines} has latitude ${quote(cell(lat))} and longitude ${quote(cell(lon))}: give decimal degrees, such as 29.95 and -100.2.`,
      );
    }
    const county = counties.map((index) => countyCode(cell(index))).find(Boolean);
    return { name: cell(name) || `line ${info.lines}`, position, county };
  });
  if (skipped.length) warn(`left out, as a total or for want of a position: ${someOf(skipped)}.`);
  return places;
}

function readGeoJson(text: string, warn: Warn): ListedPlace[] {
  let document: Record<string, unknown>;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new TocsinError(`It is not valid JSON: ${quote((error as Error).message, 120)}`);
  }
  const features: unknown[] = Array.isArray(document)
    ? document
    : Array.isArray(document.features)
      ? document.features
      : [document];
  const skipped: string[] = [];
  const places = features.flatMap((feature, index) => {
    const { geometry = feature, properties } = isRecord(feature) ? feature : {};
    if (geometry === null) {
      skipped.push(`feature ${index + 1}`);
      return [];
    }
    const { type, coordinates } = isRecord(geometry) ? geometry : {};
    const points = type === 'Point' ? [coordinates] : type === 'MultiPoint' && coordinates;
    if (!Array.isArray(points))
      throw new TocsinError(`Feature ${index + 1} is not a GeoJSON Point: give each place as one.`);
    const fields = Object.entries(isRecord(properties) ? properties : {}).filter(([, value]) =>
      ['string', 'number'].includes(typeof value),
    );
    const headings = fields.map(([key]) => key);
    const field = (names: string[]): unknown => fields[findColumn(headings, names)]?.[1];
    const county = COUNTY.map((heading) => countyCode(field([heading]))).find(Boolean);
    return points.map((point) => {
      const position = Array.isArray(point) ? [point[1], point[0]] : point;
      if (isLatLon(position)) return { name: String(field(NAME) ?? '') || `feature ${index + 1}`, position, county };
      throw new TocsinError(
        `Feature ${index + 1} is not on Earth: GeoJSON takes [longitude, latitude], as numbers of degrees.`,
      );
    });
  });
  if (skipped.length) warn(`left out for want of a position: ${someOf(skipped)}.`);
  return places;
}

/** `warn` is told of rows that were left out, and of positions that look mistyped. Those are kept as they stand. */
export function readPlaces(text: string, warn: Warn = () => {}): ListedPlace[] {
  const start = text.trimStart();
  const places = /^(\{|\[\s*[{\]])/.test(start) ? readGeoJson(start, warn) : readCsv(text.replace(/^\ufeff/, ''), warn);
  const slips = places.map(({ position }) => slipIn(position));
  for (const [slip, remedy] of [
    ['sign', 'A minus sign may be lost: a longitude west is negative'],
    ['order', 'Latitude and longitude may have changed places'],
  ]) {
    const names = places.filter((_, index) => slips[index] === slip).map(({ name }) => quote(name, 30));
    if (names.length) warn(`far from the United States: ${someOf(names)}. ${remedy}.`);
  }
  return places;
}
