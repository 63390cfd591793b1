// The ground that an alert is for: its shapes, or else its counties. Unlike a Geofence, it answers for a disc as
// quickly as for a point, takes the outlines of a whole nation, and can be measured.

import type { Geometry, LatLon } from '../../core/geofence.js';
import { type Box, boxOf, type CountyOutline } from './counties.js';
import { EARTH_RADIUS_M, outlineOf, RAD_PER_DEG, wrapDeg } from './outline.js';
import { addSpan, firstFrom, type Spans } from './spans.js';

export const M_PER_DEG = EARTH_RADIUS_M * RAD_PER_DEG;

/** From south to north. `turn` is 1 if the ring runs that way too, and otherwise -1. */
interface Edge {
  fromLat: number;
  fromLon: number;
  toLat: number;
  toLon: number;
  turn: number;
}

/** Edges that fill by non-zero winding, also sorted into bands of latitude. */
interface Part {
  edges: Edge[];
  bands: Edge[][];
  box: Box;
  circle?: Extract<Geometry, { type: 'circle' }>;
}

const BANDS = 1024;
/** So few edges are quicker to try all together than band by band. */
const FEW_EDGES = 200;

export const squeezeAt = (lat: number): number => Math.max(Math.cos(lat * RAD_PER_DEG), 1e-3);

export function distanceM(lat: number, lon: number, toLat: number, toLon: number): number {
  const [north, east] = [Math.sin(((toLat - lat) * RAD_PER_DEG) / 2), Math.sin(((toLon - lon) * RAD_PER_DEG) / 2)];
  const haversine = north ** 2 + Math.cos(lat * RAD_PER_DEG) * Math.cos(toLat * RAD_PER_DEG) * east ** 2;
  return 2 * EARTH_RADIUS_M * Math.asin(Math.sqrt(Math.min(haversine, 1)));
}

const lonAt = ({ fromLat, fromLon, toLat, toLon }: Edge, lat: number): number =>
  fromLon + ((toLon - fromLon) * (lat - fromLat)) / (toLat - fromLat);

const bandOf = ({ south, north }: Box, lat: number): number =>
  Math.max(0, Math.min(BANDS - 1, Math.floor(((lat - south) / (north - south || 1)) * BANDS)));

function partOf(rings: readonly LatLon[][], circle?: Part['circle']): Part {
  // A border that two counties share is walked once each way, and so drops out.
  const byMiddle = new Map<number, Edge>();
  const all: Edge[] = [];
  for (const ring of rings) {
    for (let index = 1; index < ring.length; index++) {
      const [last, point] = [ring[index - 1], ring[index]] as [LatLon, LatLon];
      const turn = Math.sign(point[0] - last[0] || point[1] - last[1]);
      const [from, to] = turn > 0 ? [last, point] : [point, last];
      const key = (from[0] + to[0]) * 1000 + (from[1] + to[1]);
      const twin = byMiddle.get(key);
      if (twin?.fromLat === from[0] && twin.fromLon === from[1] && twin.toLat === to[0] && twin.toLon === to[1]) {
        twin.turn += turn;
        continue;
      }
      const edge = { fromLat: from[0], fromLon: from[1], toLat: to[0], toLon: to[1], turn };
      byMiddle.set(key, edge);
      all.push(edge);
    }
  }
  const [edges, box] = [all.filter(({ turn }) => turn), boxOf(rings.flat())];
  const bands = Array.from({ length: BANDS }, (): Edge[] => []);
  for (const edge of edges)
    for (let band = bandOf(box, edge.fromLat); band <= bandOf(box, edge.toLat); band++) bands[band]?.push(edge);
  return { edges, bands, box, circle };
}

function contains({ bands, box }: Part, lat: number, lon: number): boolean {
  let winding = 0;
  for (const edge of bands[bandOf(box, lat)] ?? [])
    if (edge.fromLat <= lat && lat < edge.toLat && lonAt(edge, lat) < lon) winding += edge.turn;
  return winding !== 0;
}

function touches(part: Part, lat: number, lon: number, rangeM: number): boolean {
  const { bands, box, circle } = part;
  const rangeDeg = rangeM / M_PER_DEG;
  if (lat + rangeDeg < box.south || lat - rangeDeg > box.north) return false;
  if (circle) return distanceM(lat, lon, circle.center[0], circle.center[1]) <= circle.radiusM + rangeM;
  const squeeze = squeezeAt(lat);
  // A flat map of the neighborhood finds an edge's nearest point, and the sphere has the last word.
  const nearDeg = 1.1 * rangeDeg;
  const acrossDeg = nearDeg / squeeze;
  if (lon + acrossDeg < box.west || lon - acrossDeg > box.east) return false;
  if (contains(part, lat, lon)) return true;
  const [first, last] = [bandOf(box, lat - rangeDeg), bandOf(box, lat + rangeDeg)];
  const candidates = part.edges.length <= FEW_EDGES ? [part.edges] : bands.slice(first, last + 1);
  for (const edges of candidates) {
    for (const { fromLat, fromLon, toLat, toLon } of edges) {
      if (fromLat > lat + nearDeg || toLat < lat - nearDeg) continue;
      if (Math.min(fromLon, toLon) > lon + acrossDeg || Math.max(fromLon, toLon) < lon - acrossDeg) continue;
      const [x, y] = [(fromLon - lon) * squeeze, fromLat - lat];
      const [dx, dy] = [(toLon - fromLon) * squeeze, toLat - fromLat];
      const along = Math.max(0, Math.min(1, -(x * dx + y * dy) / (dx * dx + dy * dy)));
      const [east, north] = [x + along * dx, y + along * dy];
      if (east * east + north * north > nearDeg * nearDeg) continue;
      if (distanceM(lat, lon, lat + north, lon + east / squeeze) <= rangeM) return true;
    }
  }
  return false;
}

export class Target {
  /** Longitudes here are within half a turn of the area, so they may pass 180. */
  readonly box: Box;
  /** The latitudes at which there is any of it. */
  readonly latitudes: Spans = [];
  readonly #parts: Part[];
  readonly #nearLon: number;

  constructor(shapes: readonly Geometry[], counties: readonly CountyOutline[]) {
    const borders = (shapes.length ? [] : counties).flatMap(({ rings }) => rings);
    const rings = [...shapes, ...borders.map((points): Geometry => ({ type: 'polygon', points }))].map(outlineOf);
    const { west, east } = boxOf(rings[0] ?? []);
    this.#nearLon = (west + east) / 2;
    const turned = rings.map((ring) => {
      const [, firstLon = 0] = ring[0] ?? [];
      const turnDeg = this.unwrap(firstLon) - firstLon;
      return turnDeg ? ring.map(([lat, lon]): LatLon => [lat, lon + turnDeg]) : ring;
    });
    this.#parts = shapes.length
      ? shapes.map((shape, index) =>
          partOf(turned.slice(index, index + 1), shape.type === 'circle' ? shape : undefined),
        )
      : [partOf(turned)];
    this.box = boxOf(turned.flat());
    for (const { south, north } of turned.map(boxOf)) addSpan(this.latitudes, south, north);
  }

  unwrap(lon: number): number {
    const offDeg = lon - this.#nearLon;
    return Math.abs(offDeg) <= 180 ? lon : lon + Math.round(wrapDeg(offDeg) - offDeg);
  }

  /** Whether a position, unwrapped, is within about this distance of the area's box. */
  isNear(lat: number, lon: number, withinM: number): boolean {
    const { south, north, west, east } = this.box;
    const withinDeg = (1.1 * withinM) / M_PER_DEG;
    if (lat < south - withinDeg || lat > north + withinDeg) return false;
    return Math.max(west - lon, lon - east) * squeezeAt(lat) <= withinDeg;
  }

  /** Whether the disc round a position, unwrapped, has any point in the area. */
  touches(lat: number, lon: number, rangeM: number): boolean {
    return this.#parts.some((part) => touches(part, lat, lon, rangeM));
  }

  /** The area along each of these rising latitudes. */
  rowsAt(lats: readonly number[]): Spans[] {
    const rows = lats.map((): Spans => []);
    for (const { edges } of this.#parts) {
      const crossings: { lon: number; turn: number }[][] = [];
      for (const edge of edges) {
        for (let row = firstFrom(lats, edge.fromLat); (lats[row] ?? Infinity) < edge.toLat; row++) {
          crossings[row] ??= [];
          crossings[row]?.push({ lon: lonAt(edge, lats[row] as number), turn: edge.turn });
        }
      }
      for (const [row, spans] of rows.entries()) {
        let [winding, start] = [0, 0];
        for (const { lon, turn } of crossings[row]?.sort((a, b) => a.lon - b.lon) ?? []) {
          if (!winding) start = lon;
          winding += turn;
          if (!winding && lon > start) addSpan(spans, start, lon);
        }
      }
    }
    return rows;
  }
}
