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

interface Lookup {
  position: LatLon;
  code?: string;
  /** How far off the nearest county so far it lies. */
  offM: number;
}

/** Numbers the squares of one degree. */
const squareOf = (lat: number, lon: number): number => Math.floor(lat) * 1000 + Math.floor(lon);

function unplacedNear(squares: ReadonlyMap<number, Lookup[]>, rings: readonly LatLon[][]): Lookup[] {
  const box = boxOf(rings.flat());
  const [south, north, west, east] = [
    box.south - SHORE_DEG,
    box.north + SHORE_DEG,
    box.west - SHORE_DEG,
    box.east + SHORE_DEG,
  ];
  const near: Lookup[] = [];
  for (let row = Math.floor(south); row <= north; row++) {
    for (let column = Math.floor(west); column <= east; column++) {
      for (const each of squares.get(squareOf(row, column)) ?? []) {
        const [lat, lon] = each.position;
        if (each.offM > 0 && lat >= south && lat <= north && lon >= west && lon <= east) near.push(each);
      }
    }
  }
  return near;
}

/** How far a position lies off a county, from how far it lay off the rings before this one. It starts at Infinity. */
type Measure = (soFarM: number, ring: Geofence, position: LatLon) => number;

const withinM: Measure = (soFarM, ring, position) => (ring.contains(...position) === (soFarM === 0) ? Infinity : 0);
const offshoreM: Measure = (soFarM, ring, position) => Math.min(soFarM, ring.distanceToBoundaryM(...position));

/** Each position's county code, or undefined out at sea and abroad. */
export function findCounties(positions: readonly LatLon[], outlines: readonly CountyOutline[]): (string | undefined)[] {
  if (!positions.length) return [];
  const lookups = positions.map((position): Lookup => ({ position, code: undefined, offM: SHORE_M }));
  const squares = new Map<number, Lookup[]>();
  for (const each of lookups) {
    const square = squares.get(squareOf(...each.position)) ?? [];
    squares.set(squareOf(...each.position), square);
    square.push(each);
  }
  // Distances cost more than containment, so they wait until it is known who is left over.
  for (const measure of [withinM, offshoreM]) {
    for (const { code, rings } of outlines) {
      const near = unplacedNear(squares, rings);
      const found = near.map((each) => ({ each, offM: Infinity }));
      // One ring at a time, since a Pi has addresses for few more fences than the Aleutians have islands.
      for (const points of near.length ? rings : []) {
        const ring = new Geofence([{ type: 'polygon', points }]);
        for (const item of found) item.offM = measure(item.offM, ring, item.each.position);
      }
      for (const { each, offM } of found) if (offM < each.offM) Object.assign(each, { code, offM });
    }
  }
  return lookups.map(({ code }) => code);
}
