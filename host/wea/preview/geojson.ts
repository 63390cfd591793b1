// A preview as GeoJSON (RFC 7946): longitude first, rings closed and anticlockwise, and cut at the antimeridian.

import { type Geometry, type LatLon, unwrapRing } from '../../core/geofence.js';
import type { CountyOutline } from './counties.js';
import type { Reach } from './reach.js';
import type { Polygon } from './spans.js';

type Position = [lon: number, lat: number];

export interface Region {
  polygons: Polygon[];
  properties: object;
}

export const EARTH_RADIUS_M = 6_371_000;
export const RAD_PER_DEG = Math.PI / 180;
const CIRCLE_SIDES = 96;

export const wrapDeg = (lon: number): number => lon - 360 * Math.round(lon / 360);

/** A closed ring in one piece, so its longitudes may pass 180. */
export function outlineOf(shape: Geometry): LatLon[] {
  if (shape.type === 'polygon') {
    const { points } = shape;
    const [firstLat, firstLon = 0] = points[0] ?? [];
    // Nearly every county's ring is such a one already, and copying them all would double the memory.
    const isClosed = points.length > 3 && points.at(-1)?.[0] === firstLat && points.at(-1)?.[1] === firstLon;
    if (isClosed && points.every((point) => Math.abs(point[1] - firstLon) < 90)) return points as LatLon[];
    const ring = unwrapRing(points).map(([lat, lon, turnDeg]): LatLon => [lat, lon + turnDeg]);
    return String(ring.at(-2)) === String(ring[0]) && ring.length > 4 ? ring.slice(0, -1) : ring;
  }
  const [centerLat, centerLon] = shape.center;
  const lat = centerLat * RAD_PER_DEG;
  const reach = Math.min(shape.radiusM / EARTH_RADIUS_M, Math.PI);
  // Along each of some parallels, how far east and west the circle goes. This holds round a pole too.
  const east = Array.from({ length: CIRCLE_SIDES / 2 + 1 }, (_, i): LatLon => {
    const parallel = lat - reach * Math.cos((2 * Math.PI * i) / CIRCLE_SIDES);
    const y = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, parallel));
    const haversine = (Math.sin(reach / 2) ** 2 - Math.sin((y - lat) / 2) ** 2) / (Math.cos(y) * Math.cos(lat));
    return [y / RAD_PER_DEG, (2 * Math.asin(Math.sqrt(Math.max(0, Math.min(1, haversine))))) / RAD_PER_DEG];
  });
  const west = east.toReversed().map(([y, x]): LatLon => [y, -x]);
  return [...east, ...west, ...east.slice(0, 1)].map(([y, x]) => [y, centerLon + x]);
}

/** The part of a closed ring on one side of a meridian: east of it if `side` is 1, west if -1. */
function clip(ring: readonly Position[], meridian: number, side: number): Position[] {
  const kept = ring.slice(1).flatMap(([x, y], i): Position[] => {
    const [fromX, fromY] = ring[i] ?? [x, y];
    const crosses = (x - meridian) * (fromX - meridian) < 0;
    const cut: Position[] = crosses ? [[meridian, fromY + ((y - fromY) * (meridian - fromX)) / (x - fromX)]] : [];
    return (x - meridian) * side >= 0 ? [...cut, [x, y]] : cut;
  });
  return kept.some(([x]) => x !== meridian) ? [...kept.slice(-1), ...kept] : [];
}

const round = (degrees: number): number => Number(degrees.toFixed(7));

/** A ring's part within one turn of the Earth. Outer rings run anticlockwise, and holes the other way. */
function ringIn(turn: number, points: readonly LatLon[], isHole: boolean): Position[] {
  const ring = points.map(([lat, lon]): Position => [lon, lat]);
  const area = ring.reduce((sum, [x, y], i) => sum + x * (ring[i + 1]?.[1] ?? y) - y * (ring[i + 1]?.[0] ?? x), 0);
  if (area < 0 !== isHole) ring.reverse();
  return clip(clip(ring, turn - 180, 1), turn + 180, -1)
    .map(([x, y]): Position => [round(x - turn), round(y)])
    .filter(([x, y], i, part) => x !== part[i - 1]?.[0] || y !== part[i - 1]?.[1]);
}

const coordinatesOf = (polygons: readonly Polygon[]): Position[][][] =>
  polygons
    .flatMap((rings) => [-360, 0, 360].map((turn) => rings.map((ring, index) => ringIn(turn, ring, index > 0))))
    .flatMap((rings) => ((rings[0]?.length ?? 0) >= 4 ? [rings.filter((ring) => ring.length >= 4)] : []));

function geometryOf(shape: Geometry): object {
  const ring = outlineOf(shape);
  const parts = coordinatesOf([[ring]]);
  if (parts.length === 1) return { type: 'Polygon', coordinates: parts[0] };
  if (parts.length) return { type: 'MultiPolygon', coordinates: parts };
  return { type: 'Point', coordinates: [round(wrapDeg(ring[0]?.[1] ?? 0)), round(ring[0]?.[0] ?? 0)] };
}

/** The `targeted` counties stand for the area when the alert has no shapes. */
export function toGeoJson(
  { title, geometries, counties, places }: Reach,
  targeted: readonly CountyOutline[],
  regions: readonly Region[] = [],
): object {
  const feature = (geometry: object, properties: object): object => ({ type: 'Feature', geometry, properties });
  const areas = geometries.map((shape) =>
    feature(geometryOf(shape), {
      kind: shape.type,
      name: title,
      counties,
      ...(shape.type === 'circle' && { center: shape.center.toReversed(), radiusM: shape.radiusM }),
    }),
  );
  const standIns = (geometries.length ? [] : targeted).flatMap(({ code, name, rings }) =>
    rings.map((points) => feature(geometryOf({ type: 'polygon', points }), { kind: 'county', name, counties: [code] })),
  );
  const points = places.map(({ position, ...properties }) =>
    feature({ type: 'Point', coordinates: position.toReversed() }, { kind: 'place', ...properties }),
  );
  const footprints = regions.flatMap(({ polygons, properties }) =>
    polygons.length ? feature({ type: 'MultiPolygon', coordinates: coordinatesOf(polygons) }, properties) : [],
  );
  return { type: 'FeatureCollection', features: [...areas, ...standIns, ...footprints, ...points] };
}
