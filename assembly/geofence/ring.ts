// A polygon's vertices, and the exact non-zero winding test on them, one edge at a time.
//
// Edges are straight in latitude and longitude. Past the antimeridian a longitude is carried as two numbers, itself
// and a multiple of 360, because their sum would be rounded.

import { addProduct, takeSign } from './exact';

/** What `crossing` returns for a point on the edge. */
export const ON_EDGE = 2;
export const VERTEX_BYTES: usize = 24;

/** Bounds the rounding error of the orientation, for each degree of latitude in it: 2^-39. */
const ORIENTATION_ERROR: f64 = 1.8189894035458565e-12;
/** Covers products that underflow. */
const ORIENTATION_FLOOR: f64 = 1e-300;

@unmanaged
export class Vertex {
  /** Degrees north. */
  lat: f64 = 0;
  /** Degrees east, from -180 to 180. */
  lon: f64 = 0;
  /** Whole turns added to `lon` to keep the ring in one piece, in degrees. */
  turnDeg: f64 = 0;

  @inline get x(): f64 {
    return this.lon + this.turnDeg;
  }

  /** The host repeats the first vertex after the last. */
  @inline get next(): Vertex {
    return changetype<Vertex>(changetype<usize>(this) + VERTEX_BYTES);
  }
}

/** The sign of the point's longitude less the vertex's. */
function sideOfVertex(vertex: Vertex, lon: f64, turnDeg: f64): i32 {
  addProduct(lon, 1);
  addProduct(vertex.lon, -1);
  addProduct(turnDeg - vertex.turnDeg, 1);
  return takeSign();
}

/** Adds (lon + turnDeg) × (north − south). */
function addTerm(lon: f64, turnDeg: f64, north: f64, south: f64): void {
  addProduct(lon, north);
  addProduct(lon, -south);
  addProduct(turnDeg, north);
  addProduct(turnDeg, -south);
}

/** 1 if the point is left of the line from a to b, -1 if right, 0 if on it. */
function orientation(a: Vertex, b: Vertex, lat: f64, lon: f64, turnDeg: f64): i32 {
  const toPoint = lat - a.lat;
  const toEnd = b.lat - a.lat;
  const estimate = (b.x - a.x) * toPoint - (lon + turnDeg - a.x) * toEnd;
  if (abs(estimate) > ORIENTATION_ERROR * (abs(toPoint) + abs(toEnd)) + ORIENTATION_FLOOR) return estimate > 0 ? 1 : -1;
  addTerm(a.lon, a.turnDeg, b.lat, lat);
  addTerm(b.lon, b.turnDeg, lat, a.lat);
  addTerm(lon, turnDeg, a.lat, b.lat);
  return takeSign();
}

/** What the edge that starts at `a` adds to the point's winding number (-1, 0 or 1), or ON_EDGE. */
export function crossing(a: Vertex, lat: f64, lon: f64, turnDeg: f64): i32 {
  const b = a.next;
  if (lat < min(a.lat, b.lat) || lat > max(a.lat, b.lat)) return 0;
  if (a.lat === b.lat) return sideOfVertex(a, lon, turnDeg) * sideOfVertex(b, lon, turnDeg) <= 0 ? ON_EDGE : 0;
  const side = orientation(a, b, lat, lon, turnDeg);
  if (side === 0) return ON_EDGE;
  // An edge owns its southern end only, so a ray through a vertex counts once.
  if (lat === max(a.lat, b.lat)) return 0;
  return side === (a.lat < b.lat ? 1 : -1) ? side : 0;
}
