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

const withinM = (fences: Geofence[], position: LatLon): number =>
  fences.filter((fence) => fence.contains(...position)).length % 2 ? 0 : Infinity;
const offshoreM = (fences: Geofence[], position: LatLon): number =>
  Math.min(...fences.map((fence) => fence.distanceToBoundaryM(...position)));

/** Each position's county code, or undefined out at sea and abroad. */
export function findCounties(positions: readonly LatLon[], outlines: readonly CountyOutline[]): (string | undefined)[] {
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
      const fences = near.length ? rings.map((points) => new Geofence([{ type: 'polygon', points }])) : [];
      for (const each of near) {
        const offM = measure(fences, each.position);
        if (offM < each.offM) Object.assign(each, { code, offM });
      }
    }
  }
  return lookups.map(({ code }) => code);
}
