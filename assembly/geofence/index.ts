// The geofence: one warning area, the union of its polygons and circles. See docs/geofence.md.
// Shapes are added first; after that nothing is allocated.

import { allocate } from './allocate';
import { Polygon, UNANSWERED } from './polygon';
import { VERTEX_BYTES } from './ring';
import { Circle, distanceM, nearerEdgeM } from './sphere';

/** The most points that `containsBatch` takes at once: few enough to stay in the first-level cache. */
export const BATCH_POINTS = 512;
/** Latitude and longitude of each point, as f64. */
export const POINTS = memory.data(BATCH_POINTS * 16, 16);
/** One byte a point: 1 inside, 0 outside. */
export const ANSWERS = memory.data(BATCH_POINTS, 16);

let polygons: Polygon | null = null;
let circles: Circle | null = null;

/** Room for `count` vertices of three f64 each (see Vertex), for the host to fill and pass to `addPolygon`. */
export function allocateVertices(count: i32): usize {
  return allocate(<usize>count * VERTEX_BYTES);
}

/** The last of the `count` vertices repeats the first. */
export function addPolygon(vertices: usize, count: i32): void {
  const polygon = changetype<Polygon>(allocate(offsetof<Polygon>()));
  polygon.build(vertices, count - 1);
  polygon.next = polygons;
  polygons = polygon;
}

export function addCircle(lat: f64, lon: f64, radiusM: f64): void {
  const circle = changetype<Circle>(allocate(offsetof<Circle>()));
  circle.build(lat, lon, radiusM);
  circle.next = circles;
  circles = circle;
}

/** 1 inside, 0 outside, -1 if that is no place on Earth. */
export function contains(lat: f64, lon: f64): i32 {
  if (!(abs(lat) <= 90 && abs(lon) <= 180)) return -1;
  let polygon = polygons;
  while (polygon) {
    const inside = polygon.contains(lat, lon);
    polygon = polygon.next;
    // The last shape's answer needs no branch, which scattered points would mispredict.
    if (!polygon && !circles) return <i32>inside;
    if (inside) return 1;
  }
  let circle = circles;
  while (circle) {
    if (circle.contains(lat, lon)) return 1;
    circle = circle.next;
  }
  return 0;
}

/** Answers for the first `count` of POINTS. Returns `count`, or else the index of a point that is no place. */
export function containsBatch(count: i32): i32 {
  const only = polygons;
  if (ASC_FEATURE_SIMD && only && !only.next && !circles) only.recall(POINTS, ANSWERS, count);
  else memory.fill(ANSWERS, UNANSWERED, count);
  for (let i = 0; i < count; i++) {
    if (load<u8>(i, ANSWERS) <= 1) continue;
    const answer = contains(load<f64>(<usize>i * 16, POINTS), load<f64>(<usize>i * 16 + 8, POINTS));
    if (answer < 0) return i;
    store<u8>(i, answer, ANSWERS);
  }
  return count;
}

export function distanceToBoundaryM(lat: f64, lon: f64): f64 {
  let bestM: f64 = Infinity;
  let circle = circles;
  while (circle) {
    bestM = min(bestM, abs(distanceM(circle.lat, circle.lon, lat, lon) - circle.radiusM));
    circle = circle.next;
  }
  let polygon = polygons;
  while (polygon) {
    // The nearest vertex comes first, because it rules out nearly every edge.
    for (let i = 0; i < polygon.edgeCount; i++) {
      bestM = min(bestM, distanceM(polygon.vertex(i).lat, polygon.vertex(i).lon, lat, lon));
    }
    for (let i = 0; i < polygon.edgeCount; i++) bestM = nearerEdgeM(polygon.vertex(i), lat, lon, bestM);
    polygon = polygon.next;
  }
  return bestM;
}
