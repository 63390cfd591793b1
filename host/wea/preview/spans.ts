// Regions as spans of longitude along rows of latitude. Each span is exact, so uniting a million circles needs
// neither a bitmap nor a polygon library, and only the spacing of the rows limits the accuracy.

import type { LatLon } from '../../core/geofence.js';

/** Start, end, start, end and so on, rising. */
export type Spans = number[];
/** An outer ring and then its holes, each closed. */
export type Polygon = LatLon[][];

/** The index of the first value that is not below `value`. */
export function firstFrom(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as number) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function addSpan(spans: Spans, start: number, end: number): void {
  const from = firstFrom(spans, start);
  let to = from;
  while (to < spans.length && (spans[to] as number) <= end) to++;
  // An odd index lies within a span, whose own end then serves.
  if (from & 1 && to & 1) {
    if (to > from) spans.splice(from, to - from);
  } else if (from & 1) spans.splice(from, to - from, end);
  else if (to & 1) spans.splice(from, to - from, start);
  else spans.splice(from, to - from, start, end);
}

export const holds = (spans: Spans, value: number): boolean => (firstFrom(spans, value) & 1) === 1;

export function lengthOf(spans: Spans): number {
  return spans.reduce((sum, value, index) => (index & 1 ? sum + value : sum - value), 0);
}

/** What is in `spans` and not in `taken`. */
export function subtract(spans: Spans, taken: Spans): Spans {
  const left: Spans = [];
  for (let [i, j] = [0, 0]; i < spans.length; ) {
    const [own, other] = [spans[i] as number, taken[j] ?? Infinity];
    if (own <= other) i++;
    if (other <= own) j++;
    if ((i & ~j & 1) !== (left.length & 1)) left.push(Math.min(own, other));
  }
  return left;
}

interface Row {
  lat: number;
  spans: Spans;
}

const MAX_VERTICES = 30_000;

/** Every so many rows, without the spans and breaks that a grid of `stepDeg` would miss. */
function thinned(lats: readonly number[], spansAt: (row: number) => Spans, stepDeg: number): Row[] {
  const rows: Row[] = [];
  let vertices = 0;
  for (const [row, lat] of lats.entries()) {
    // A row before a long step stays, since it may be the empty one between two pieces.
    if ((lats[row + 1] ?? Infinity) - (rows.at(-1)?.lat ?? -Infinity) < stepDeg) continue;
    const spans: Spans = [];
    for (const lon of spansAt(row)) {
      if (Math.round(lon / stepDeg) === Math.round((spans.at(-1) ?? Number.NaN) / stepDeg)) spans.pop();
      else spans.push(lon);
    }
    rows.push({ lat, spans });
    vertices += spans.length;
    if (vertices > MAX_VERTICES) return thinned(lats, spansAt, stepDeg * 1.5);
  }
  return rows;
}

interface Vertex {
  position: LatLon;
  south?: Vertex;
  north?: Vertex;
  polygon?: Polygon;
}

/** The region's outline, true to `stepDeg`, or coarser if it would have too many vertices to draw. */
export function trace(lats: readonly number[], spansAt: (row: number) => Spans, stepDeg: number): Polygon[] {
  const kept = thinned(lats, spansAt, stepDeg);
  const vertices = kept.map(({ lat, spans }) => spans.map((lon): Vertex => ({ position: [lat, lon] })));
  // Between two rows, the outline runs wherever just one of them is filled: from each end to the next, in pairs.
  for (let row = 0; row <= vertices.length; row++) {
    const ends = [
      ...(vertices[row - 1] ?? []).map((vertex) => ({ vertex, side: 'north' as const })),
      ...(vertices[row] ?? []).map((vertex) => ({ vertex, side: 'south' as const })),
    ].sort((a, b) => a.vertex.position[1] - b.vertex.position[1]);
    for (const [index, { vertex, side }] of ends.entries()) vertex[side] = ends[index ^ 1]?.vertex;
  }
  const polygons: Polygon[] = [];
  for (const row of vertices) {
    for (const [index, first] of row.entries()) {
      if (first.polygon) continue;
      // A ring that is first met where a span ends is a hole, in whatever that span's start belongs to.
      const polygon = (index & 1 ? row[index - 1]?.polygon : undefined) ?? [];
      const ring: LatLon[] = [];
      let side: 'north' | 'south' = 'north';
      for (let vertex: Vertex | undefined = first; vertex && !vertex.polygon; ) {
        vertex.polygon = polygon;
        ring.push(vertex.position);
        const next: Vertex | undefined = vertex[side];
        if (next?.position[0] === vertex.position[0]) side = side === 'north' ? 'south' : 'north';
        vertex = next;
      }
      if (ring.length < 3) continue;
      if (polygon.push([...ring, first.position]) === 1) polygons.push(polygon);
    }
  }
  return polygons;
}
