// A shape as a ring of points on the globe.

import { type Geometry, type LatLon, unwrapRing } from '../../core/geofence.js';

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
