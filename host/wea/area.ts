// Warning Area Coordinates, laid out as Android reads them: a run of elements, each starting on a byte.
//
//   tag (4 bits) | length in bytes, this header included (10) | unused (2) | value
//
//   1  wait time   seconds (8)
//   2  polygon     n × [latitude (22) | longitude (22)], padded to a byte
//   3  circle      latitude (22) | longitude (22) | radius in 1/64 km (20)

import { checkGeometries, type Geometry, type LatLon } from '../core/geofence.js';
import { TocsinError } from '../errors.js';

export interface WarningArea {
  geometries: Geometry[];
  /** Seconds to wait for a position: 0 for no geofencing, 255 or null for the device's own time. */
  waitS: number | null;
}

const [WAIT, POLYGON, CIRCLE] = [1, 2, 3];
const HEADER_BYTES = 2;
const STEPS = 2 ** 22;
const RADIUS_STEP_M = 1000 / 64;
const MAX_RADIUS_STEPS = 2 ** 20 - 1;
/** What the core network carries. */
const MAX_AREA_BYTES = 1024;

function readBits(bytes: Uint8Array, from: number, count: number): number {
  let value = 0;
  for (let bit = from; bit < from + count; bit++) value = value * 2 + (((bytes[bit >> 3] ?? 0) >> (7 - (bit & 7))) & 1);
  return value;
}

function readPoint(bytes: Uint8Array, from: number): LatLon {
  return [(readBits(bytes, from, 22) * 180) / STEPS - 90, (readBits(bytes, from + 22, 22) * 360) / STEPS - 180];
}

/** Throws if any part is malformed: a half-read area could leave out the very place where the device is. */
export function decodeArea(bytes: Uint8Array): WarningArea {
  const area: WarningArea = { geometries: [], waitS: null };
  for (let at = 0; at < bytes.length; ) {
    const tag = readBits(bytes, at * 8, 4);
    const length = readBits(bytes, at * 8 + 4, 10);
    if (length < HEADER_BYTES || at + length > bytes.length) {
      throw new TocsinError(`The element at byte ${at} claims ${length} bytes, with ${bytes.length - at} left.`);
    }
    const value = bytes.subarray(at + HEADER_BYTES, at + length);
    const count = Math.floor((value.length * 8) / 44);
    if (tag === WAIT && value.length === 1) {
      area.waitS = readBits(value, 0, 8);
    } else if (tag === CIRCLE && value.length === 8) {
      const radiusM = readBits(value, 44, 20) * RADIUS_STEP_M;
      area.geometries.push({ type: 'circle', center: readPoint(value, 0), radiusM });
    } else if (tag === POLYGON && value.length === Math.ceil(count * 5.5)) {
      const points = Array.from({ length: count }, (_, i) => readPoint(value, i * 44));
      area.geometries.push({ type: 'polygon', points });
    } else {
      throw new TocsinError(`The element at byte ${at}, of tag ${tag} and ${length} bytes, is no shape or wait time.`);
    }
    at += length;
  }
  checkGeometries(area.geometries);
  return area;
}

type Field = [value: number, bits: number];

function pointFields([lat, lon]: LatLon): Field[] {
  // +90 and +180 do not fit: the pole moves one step south, and +180 is -180.
  return [
    [Math.min(Math.floor(((lat + 90) / 180) * STEPS), STEPS - 1), 22],
    [Math.floor(((lon + 180) / 360) * STEPS) % STEPS, 22],
  ];
}

function element(tag: number, fields: Field[]): number[] {
  const length = HEADER_BYTES + Math.ceil(fields.reduce((sum, [, bits]) => sum + bits, 0) / 8);
  const header: Field[] = [
    [tag, 4],
    [length, 10],
    [0, 2],
  ];
  const bits = [...header, ...fields].map(([value, width]) => value.toString(2).padStart(width, '0')).join('');
  return (bits.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
}

export function encodeArea({ geometries, waitS }: WarningArea): Uint8Array {
  checkGeometries(geometries);
  if (waitS !== null && !(Number.isInteger(waitS) && waitS >= 0 && waitS <= 255)) {
    throw new TocsinError(`A wait time of ${waitS} cannot be sent: use whole seconds from 0 to 255.`);
  }
  const bytes = geometries.flatMap((shape) => {
    if (shape.type === 'polygon') return element(POLYGON, shape.points.flatMap(pointFields));
    // Rounding up keeps those at the rim.
    const steps = Math.ceil(shape.radiusM / RADIUS_STEP_M);
    if (steps > MAX_RADIUS_STEPS)
      throw new TocsinError('A circle is too large to send: keep its radius under 16,383 km.');
    return element(CIRCLE, [...pointFields(shape.center), [steps, 20]]);
  });
  if (waitS !== null) bytes.push(...element(WAIT, [[waitS, 8]]));
  if (bytes.length > MAX_AREA_BYTES) {
    throw new TocsinError(
      `The warning area needs ${bytes.length} bytes and ${MAX_AREA_BYTES} is the limit: use fewer points.`,
    );
  }
  return Uint8Array.from(bytes);
}
