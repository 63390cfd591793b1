// A preview as GeoJSON (RFC 7946): longitude first, rings closed and counterclockwise, and cut at the antimeridian.

import type { Geometry, LatLon } from '../../core/geofence.js';
import type { CountyOutline } from './counties.js';
import { outlineOf, wrapDeg } from './outline.js';
import type { Reach } from './reach.js';
import type { Polygon } from './spans.js';

type Position = [lon: number, lat: number];

export interface Region {
  polygons: Polygon[];
  properties: object;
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

/** A ring's part within one turn of the Earth. Outer rings run counterclockwise, and holes the other way. */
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
  { title, result, geometries, counties, places }: Reach,
  targeted: readonly CountyOutline[],
  regions: readonly Region[] = [],
): object {
  const feature = (geometry: object, properties: object): object => ({ type: 'Feature', geometry, properties });
  const areas = geometries.map((shape) =>
    feature(geometryOf(shape), {
      kind: shape.type,
      name: title,
      result,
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
