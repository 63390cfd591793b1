// A preview as GeoJSON (RFC 7946): longitude first, rings closed and anticlockwise, and cut at the antimeridian.

import { type Geometry, type LatLon, unwrapRing } from '../../core/geofence.js';
import type { CountyOutline } from './counties.js';
import type { Reach } from './reach.js';

type Position = [lon: number, lat: number];

export const EARTH_RADIUS_M = 6_371_000;
export const RAD_PER_DEG = Math.PI / 180;
const CIRCLE_SIDES = 96;

export const wrapDeg = (lon: number): number => lon - 360 * Math.round(lon / 360);

/** A closed ring in one piece, so its longitudes may pass 180. */
export function outlineOf(shape: Geometry): LatLon[] {
  if (shape.type === 'polygon') {
    const ring = unwrapRing(shape.points).map(([lat, lon, turnDeg]): LatLon => [lat, lon + turnDeg]);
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

function geometryOf(shape: Geometry): object {
  const ring = outlineOf(shape).map(([lat, lon]): Position => [lon, lat]);
  const area = ring.reduce((sum, [x, y], i) => sum + x * (ring[i + 1]?.[1] ?? y) - y * (ring[i + 1]?.[0] ?? x), 0);
  if (area < 0) ring.reverse();
  const round = (degrees: number): number => Number(degrees.toFixed(7));
  const parts = [-360, 0, 360]
    .map((turn) => clip(clip(ring, turn - 180, 1), turn + 180, -1).map(([x, y]) => [round(x - turn), round(y)]))
    .map((part) => part.filter((position, i) => String(position) !== String(part[i - 1])))
    .filter((part) => part.length >= 4);
  if (parts.length === 1) return { type: 'Polygon', coordinates: parts };
  if (parts.length) return { type: 'MultiPolygon', coordinates: parts.map((part) => [part]) };
  return { type: 'Point', coordinates: [round(wrapDeg(ring[0]?.[0] ?? 0)), round(ring[0]?.[1] ?? 0)] };
}

/** The `targeted` counties stand for the area when the alert has no shapes. */
export function toGeoJson({ title, geometries, counties, places }: Reach, targeted: readonly CountyOutline[]): object {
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
  return { type: 'FeatureCollection', features: [...areas, ...standIns, ...points] };
}
