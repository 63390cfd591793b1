// The alerts of api.weather.gov, in GeoJSON or JSON-LD, to the model; and the records of OpenFEMA's archive.

import type { CapArea, CapDraft, CapId, CapInfo, CapPoint, CapValue } from './alert.js';
import { addRing, emptyArea } from './geometry.js';
import { MAX_ALERTS, MAX_DEPTH, quote, Refusal, TOO_DEEP, TOO_MANY_ALERTS } from './limits.js';

type Json = Record<string, unknown>;

const record = (value: unknown): Json => (value && typeof value === 'object' ? (value as Json) : {});
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : value == null ? [] : [value]);
const texts = (value: unknown): string[] => list(value).flatMap((each) => text(each) ?? []);

function text(value: unknown): string | undefined {
  if (typeof value === 'string') return value.trim() || undefined;
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

function namedValues(table: unknown): CapValue[] {
  return Object.entries(record(table)).flatMap(([name, values]) => texts(values).map((value) => ({ name, value })));
}

/** GeoJSON and WKT put the longitude first. */
function pointOf(position: unknown): CapPoint {
  const [longitude, latitude] = list(position).map((value) => (typeof value === 'number' ? value : Number.NaN));
  return [latitude ?? Number.NaN, longitude ?? Number.NaN];
}

/** CAP has no holes, so only the outer ring of each polygon is kept. */
function addGeometry(area: CapArea, geometry: unknown): void {
  if (typeof geometry === 'string') {
    for (const [, ring = ''] of geometry.matchAll(/\(\s*\(([^()]+)\)/g)) {
      const positions = ring.split(',').map((pair) => pair.trim().split(/\s+/).map(Number));
      addRing(area, positions.map(pointOf));
    }
    return;
  }
  const { type, coordinates, geometries } = record(geometry);
  const polygons = type === 'Polygon' ? [coordinates] : type === 'MultiPolygon' ? list(coordinates) : [];
  for (const rings of polygons) addRing(area, list(list(rings)[0]).map(pointOf));
  for (const part of list(geometries)) addGeometry(area, part);
}

function readReference(value: unknown): CapId[] {
  const [sender, identifier, sent] = ['sender', 'identifier', 'sent'].map((name) => text(record(value)[name]));
  return sender && identifier && sent ? [{ sender, identifier, sent }] : [];
}

function readInfo(fields: Json, geometry: unknown): CapInfo {
  const area = emptyArea(text(fields.areaDesc));
  area.geocodes = namedValues(fields.geocode);
  addGeometry(area, geometry);
  const plain = [
    ...['event', 'urgency', 'severity', 'certainty', 'audience', 'effective', 'onset', 'expires'],
    ...['senderName', 'headline', 'description', 'instruction', 'web', 'contact'],
  ];
  return {
    ...Object.fromEntries(plain.map((name) => [name, text(fields[name])])),
    language: text(fields.language) ?? 'en-US',
    categories: texts(fields.category),
    responseTypes: texts(fields.response),
    eventCodes: namedValues(fields.eventCode),
    parameters: namedValues(fields.parameters),
    resources: [],
    areas: [area],
  };
}

export function draftFromJson(feature: unknown): CapDraft {
  const { properties, geometry } = record(feature);
  const fields = record(properties ?? feature);
  return {
    version: '1.2',
    identifier: text(fields.id),
    sender: text(fields.sender),
    sent: text(fields.sent),
    status: text(fields.status),
    msgType: text(fields.messageType),
    // The service carries public alerts only, and its older answers leave the scope out.
    scope: text(fields.scope) ?? 'Public',
    codes: texts(fields.code),
    note: text(fields.note),
    references: list(fields.references).flatMap(readReference),
    infos: [readInfo(fields, geometry)],
  };
}

function checkDepth(json: string): void {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') inString = !inString;
    // No string holds a line break, so one that is cut off does not spoil the lines after it.
    else if (inString && character === '\n') [inString, depth] = [false, 0];
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_DEPTH) throw new Refusal(TOO_DEEP);
  }
}

/**
 * The alert in a record of OpenFEMA's archive of IPAWS, which keeps it as XML. It is empty if the download left that
 * field out, and undefined for anything but such a record.
 */
export function archivedXml(feature: unknown): string | undefined {
  const fields = record(feature);
  const isArchived = ['originalMessage', 'cogId', 'msgType'].some((name) => name in fields);
  return isArchived && !('messageType' in fields) ? (text(fields.originalMessage) ?? '') : undefined;
}

function parseOrFault(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    return new Refusal(`the JSON is not well formed: ${quote((error as Error).message, 100)}`);
  }
}

/** One document, or a list from one object a line. There a damaged line costs only itself, and stands as a Refusal. */
function parseJson(json: string): unknown {
  const whole = parseOrFault(json);
  if (!(whole instanceof Refusal)) return whole;
  const lines = json.split(/[\r\n]\s*/, MAX_ALERTS + 1);
  if (lines.length < 2 || !lines.every((line) => line.startsWith('{')) || !lines[0]?.trimEnd().endsWith('}'))
    throw whole;
  return lines.map(parseOrFault);
}

/** The alerts in a collection, or the one alert that the document is, and the address of the next page. */
export function parseFeatures(json: string): { features: unknown[]; next?: string } {
  checkDepth(json);
  const top = record(parseJson(json));
  const collection = Array.isArray(top) ? top : (top.features ?? top['@graph'] ?? top.IpawsArchivedAlerts);
  if (!Array.isArray(collection) && !top.properties && !top.sent && !top.originalMessage) {
    const problem = text(top.detail) ?? text(top.title);
    throw new Refusal(
      `the JSON is not an api.weather.gov alert or list, nor OpenFEMA's archive${problem ? `; it says ${quote(problem)}` : ''}`,
    );
  }
  const features = Array.isArray(collection) ? collection : [top];
  if (features.length > MAX_ALERTS) throw new Refusal(TOO_MANY_ALERTS);
  return { features, next: text(record(top.pagination).next) };
}
