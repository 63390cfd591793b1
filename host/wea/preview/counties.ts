// Which county a position is in, from simplified outlines.

import { Geofence, type LatLon } from '../../core/geofence.js';

export interface CountyOutline {
  /** PSSCCC */
  code: string;
  name: string;
  /** Outer rings and holes alike: a point is in the county if it is in an odd number of them. */
  rings: LatLon[][];
}

export interface Box {
  south: number;
  north: number;
  west: number;
  east: number;
}

/** Simplifying a coast leaves some shores and small islands off it. */
const SHORE_M = 3000;
const SHORE_DEG = 0.1;

export function boxOf(points: readonly LatLon[]): Box {
  const box = { south: Infinity, north: -Infinity, west: Infinity, east: -Infinity };
  for (const [lat, lon] of points) {
    box.south = Math.min(box.south, lat);
    box.north = Math.max(box.north, lat);
    box.west = Math.min(box.west, lon);
    box.east = Math.max(box.east, lon);
  }
  return box;
}

/** Each position's county code, or undefined out at sea and abroad. */
export function findCounties(positions: readonly LatLon[], outlines: readonly CountyOutline[]): (string | undefined)[] {
  const found = positions.map((position) => ({ position, code: undefined as string | undefined, offM: SHORE_M }));
  const byDegree = new Map<number, typeof found>();
  for (const each of found) {
    const band = byDegree.get(Math.floor(each.position[0])) ?? [];
    byDegree.set(Math.floor(each.position[0]), band);
    band.push(each);
  }
  // Distances cost more than containment, so they wait until it is known who is left over.
  for (const pass of ['within', 'near']) {
    for (const { code, rings } of outlines) {
      const { south, north, west, east } = boxOf(rings.flat());
      const candidates = [...byDegree]
        .flatMap(([degree, band]) => (degree + 1 > south - SHORE_DEG && degree < north + SHORE_DEG ? [band] : []))
        .flatMap((band) =>
          band.filter(({ position: [, lon], offM }) => offM > 0 && lon > west - SHORE_DEG && lon < east + SHORE_DEG),
        );
      if (!candidates.length) continue;
      const fences = rings.map((points) => new Geofence([{ type: 'polygon', points }]));
      for (const each of candidates) {
        const inside = (): boolean => fences.filter((fence) => fence.contains(...each.position)).length % 2 === 1;
        const offM =
          pass === 'near'
            ? Math.min(...fences.map((fence) => fence.distanceToBoundaryM(...each.position)))
            : inside()
              ? 0
              : Infinity;
        if (offM < each.offM) Object.assign(each, { code, offM });
      }
    }
  }
  return found.map(({ code }) => code);
}
