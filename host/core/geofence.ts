// A warning area, and whether places lie in it. The work is done in assembly/geofence.

import { TocsinError } from '../errors.js';
import { binaries } from './generated/geofence.js';
import { type CoreOptions, instantiate } from './load.js';

/** Degrees north and east, latitude first as in CAP. GeoJSON has them the other way round. */
export type LatLon = readonly [lat: number, lon: number];

export type Geometry =
  { type: 'polygon'; points: readonly LatLon[] } | { type: 'circle'; center: LatLon; radiusM: number };

interface Exports {
  BATCH_POINTS: WebAssembly.Global;
  POINTS: WebAssembly.Global;
  ANSWERS: WebAssembly.Global;
  allocateVertices(count: number): number;
  addPolygon(vertices: number, count: number): void;
  addCircle(lat: number, lon: number, radiusM: number): void;
  contains(lat: number, lon: number): number;
  containsBatch(count: number): number;
  distanceToBoundaryM(lat: number, lon: number): number;
}

const MAX_COORDINATES = 100_000;

export function isLatLon(point: unknown): point is LatLon {
  if (!Array.isArray(point)) return false;
  const [lat, lon] = point;
  return typeof lat === 'number' && typeof lon === 'number' && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
}

const shown = (value: unknown): string =>
  Array.isArray(value)
    ? value
        .slice(0, 3)
        .map((each) => (typeof each === 'number' ? each : typeof each))
        .join()
    : typeof value;

function noPlace(what: string, point: unknown): TocsinError {
  return new TocsinError(
    `${what} (${shown(point)}) is not a position: give two numbers, latitude from -90 to 90 and then longitude from -180 to 180.`,
  );
}

/** The closed ring as [lat, lon, turnDeg], where adding turnDeg to lon makes every edge go the short way round. */
export function unwrapRing(points: readonly LatLon[]): [number, number, number][] {
  let turnDeg = 0;
  let [west, east] = [Infinity, -Infinity];
  const ring = [...points, ...points.slice(0, 1)].map(([lat, lon], i): [number, number, number] => {
    const stepDeg = lon - (points[i - 1]?.[1] ?? lon);
    if (Math.abs(stepDeg) > 180) turnDeg -= 360 * Math.sign(stepDeg);
    west = Math.min(west, lon + turnDeg);
    east = Math.max(east, lon + turnDeg);
    return [lat, lon, turnDeg];
  });
  if (turnDeg !== 0 || east - west > 360) {
    throw new TocsinError('A polygon goes right round the Earth, so it has no one inside: split it, or use a circle.');
  }
  if (ring.some((vertex) => vertex[2] < 0)) for (const vertex of ring) vertex[2] += 360;
  return ring;
}

/** Throws unless a Geofence can be made of these shapes. */
export function checkGeometries(geometries: readonly Geometry[]): void {
  if (!Array.isArray(geometries)) throw new TocsinError('A warning area is an array of polygons and circles.');
  let coordinates = 0;
  for (const [index, shape] of (geometries as readonly Geometry[]).entries()) {
    const name = `shape ${index + 1}`;
    if (shape?.type !== 'circle' && !(shape?.type === 'polygon' && Array.isArray(shape.points))) {
      throw new TocsinError(`Give ${name} as {type: "polygon", points} or {type: "circle", center, radiusM}.`);
    }
    const points = shape.type === 'circle' ? [shape.center] : shape.points;
    coordinates += points.length;
    if (coordinates > MAX_COORDINATES) {
      throw new TocsinError(`The area has over ${MAX_COORDINATES} coordinates: simplify it.`);
    }
    for (const point of points) if (!isLatLon(point)) throw noPlace(`A point of ${name}`, point);
    if (shape.type === 'polygon') {
      if (points.length < 3) throw new TocsinError(`A polygon needs 3 points or more; ${name} has ${points.length}.`);
      unwrapRing(points);
    } else if (!(Number.isFinite(shape.radiusM) && shape.radiusM >= 0)) {
      throw new TocsinError(`The radius of ${name} is ${shape.radiusM}: give radiusM in meters, 0 or more.`);
    }
  }
}

/** The union of some polygons and circles. Edges and vertices are inside, and rings fill by non-zero winding. */
export class Geofence {
  readonly #core: Exports;
  readonly #contains: Exports['contains'];
  readonly #points: Float64Array;
  readonly #answers: Uint8Array;

  constructor(geometries: readonly Geometry[], options: CoreOptions = {}) {
    checkGeometries(geometries);
    const core = instantiate<Exports>(binaries, options.build);
    for (const shape of geometries) {
      if (shape.type === 'circle') {
        core.addCircle(shape.center[0], shape.center[1], shape.radiusM);
        continue;
      }
      const ring = unwrapRing(shape.points);
      const address = core.allocateVertices(ring.length);
      const vertices = new Float64Array(core.memory.buffer, address, ring.length * 3);
      for (const [index, vertex] of ring.entries()) vertices.set(vertex, index * 3);
      core.addPolygon(address, ring.length);
    }
    this.#core = core;
    this.#contains = core.contains;
    this.#points = new Float64Array(core.memory.buffer, core.POINTS.value, core.BATCH_POINTS.value * 2);
    this.#answers = new Uint8Array(core.memory.buffer, core.ANSWERS.value, core.BATCH_POINTS.value);
  }

  contains(lat: number, lon: number): boolean {
    const answer = typeof lat === 'number' && typeof lon === 'number' ? this.#contains(lat, lon) : -1;
    if (answer < 0) throw noPlace('The point', [lat, lon]);
    return answer === 1;
  }

  /** 1 for each point inside and 0 for each outside. A Float64Array holds lat, lon, lat, lon and so on. */
  containsEach(points: Float64Array | readonly LatLon[]): Uint8Array {
    const flat = points instanceof Float64Array;
    if (flat ? points.length % 2 : !Array.isArray(points)) {
      throw new TocsinError('Give the points as [lat, lon] pairs, or as a Float64Array with two numbers for each.');
    }
    const answers = new Uint8Array(flat ? points.length / 2 : points.length);
    for (let first = 0; first < answers.length; first += this.#answers.length) {
      const count = Math.min(this.#answers.length, answers.length - first);
      if (flat) this.#points.set(points.subarray(first * 2, (first + count) * 2));
      else this.#copyPairs(points, first, count);
      const done = this.#core.containsBatch(count);
      if (done < count) {
        const point = flat ? [...this.#points.subarray(done * 2, done * 2 + 2)] : points[first + done];
        throw noPlace(`Point ${first + done + 1}`, point);
      }
      answers.set(this.#answers.subarray(0, count), first);
    }
    return answers;
  }

  /** Meters to the nearest edge or rim of any shape, from inside or outside. Infinity if there is no shape. */
  distanceToBoundaryM(lat: number, lon: number): number {
    if (!isLatLon([lat, lon])) throw noPlace('The point', [lat, lon]);
    return this.#core.distanceToBoundaryM(lat, lon);
  }

  #copyPairs(points: readonly LatLon[], first: number, count: number): void {
    const target = this.#points;
    for (let i = 0; i < count; i++) {
      const lat = points[first + i]?.[0];
      const lon = points[first + i]?.[1];
      // Left to itself, null would become 0, which is a place.
      target[i * 2] = typeof lat === 'number' ? lat : Number.NaN;
      target[i * 2 + 1] = typeof lon === 'number' ? lon : Number.NaN;
    }
  }
}
