// Circles and distances, by the haversine formula on the sphere that Android uses.

import { Vertex } from './ring';

const EARTH_RADIUS_M: f64 = 6371000;
const RAD_PER_DEG: f64 = Math.PI / 180;
const M_PER_DEG: f64 = EARTH_RADIUS_M * RAD_PER_DEG;
/** No double lies exactly on a circle. This much slack keeps a point computed to be on the rim inside it. */
const RIM_M: f64 = 1e-7;
/** Over so short a piece of an edge, the distance to a point has a single dip. */
const PIECE_DEG: f64 = 5;
const GOLDEN: f64 = 0.6180339887498949;
const SEARCH_TOLERANCE_M: f64 = 1e-4;

export function distanceM(lat1: f64, lon1: f64, lat2: f64, lon2: f64): f64 {
  const north = Math.sin((lat2 - lat1) * (RAD_PER_DEG / 2));
  const east = Math.sin((lon2 - lon1) * (RAD_PER_DEG / 2));
  const haversine = north * north + Math.cos(lat1 * RAD_PER_DEG) * Math.cos(lat2 * RAD_PER_DEG) * east * east;
  return 2 * EARTH_RADIUS_M * Math.asin(Math.sqrt(min(haversine, 1)));
}

@unmanaged
export class Circle {
  next: Circle | null = null;
  /** The center, in degrees. */
  lat: f64 = 0;
  lon: f64 = 0;
  radiusM: f64 = 0;
  /** Half the bounding box, in degrees, which spares most points the trigonometry. */
  halfHeightDeg: f64 = 0;
  halfWidthDeg: f64 = 0;

  build(lat: f64, lon: f64, radiusM: f64): void {
    this.lat = lat;
    this.lon = lon;
    this.radiusM = radiusM;
    this.halfHeightDeg = (radiusM + 1) / M_PER_DEG;
    const farthestLat = abs(lat) + this.halfHeightDeg;
    this.halfWidthDeg = farthestLat < 90 ? this.halfHeightDeg / Math.cos(farthestLat * RAD_PER_DEG) : 180;
  }

  @inline contains(lat: f64, lon: f64): bool {
    if (abs(lat - this.lat) > this.halfHeightDeg) return false;
    const apartDeg = abs(lon - this.lon);
    if (apartDeg > this.halfWidthDeg && 360 - apartDeg > this.halfWidthDeg) return false;
    return distanceM(this.lat, this.lon, lat, lon) <= this.radiusM + RIM_M;
  }
}

/** From the point to the place a fraction `along` the edge that starts at `a`. */
function distanceAlongM(a: Vertex, along: f64, lat: f64, lon: f64): f64 {
  return distanceM(a.lat + along * (a.next.lat - a.lat), a.x + along * (a.next.x - a.x), lat, lon);
}

/** The lesser of `bestM` and the distance to the edge that starts at `a`, by golden-section search. */
export function nearerEdgeM(a: Vertex, lat: f64, lon: f64, bestM: f64): f64 {
  const lengthDeg = Math.hypot(a.next.lat - a.lat, a.next.x - a.x);
  const pieces = Math.ceil(lengthDeg / PIECE_DEG);
  for (let piece: f64 = 0; piece < pieces; piece++) {
    let from = piece / pieces;
    let to = (piece + 1) / pieces;
    let inner = from + GOLDEN * (to - from);
    let innerM = distanceAlongM(a, inner, lat, lon);
    bestM = min(bestM, innerM);
    let spanM = (lengthDeg * M_PER_DEG) / pieces;
    // What is left of the piece lies within spanM of `inner`, so most edges are ruled out at once.
    for (; spanM > SEARCH_TOLERANCE_M && innerM - spanM < bestM; spanM *= GOLDEN) {
      const probe = to - GOLDEN * (to - from);
      const probeM = distanceAlongM(a, probe, lat, lon);
      if (probeM < innerM) {
        to = inner;
        inner = probe;
        innerM = probeM;
        bestM = min(bestM, probeM);
      } else {
        from = to;
        to = probe;
      }
    }
  }
  return bestM;
}
