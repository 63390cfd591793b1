// The ground that a carrier's broadcast would reach, beside the ground that the alert is for (DHS 2.2, Recommended
// Service 1). A cell is taken to reach a disc of its range.

import type { LatLon } from '../../core/geofence.js';
import type { Carrier, Carriers } from './carriers.js';
import { addSpan, firstFrom, holds, lengthOf, type Polygon, type Spans, subtract, trace } from './spans.js';
import { M_PER_DEG, squeezeAt, type Target } from './target.js';

export interface CarrierFootprint {
  carrier: Carrier;
  reachKm2: number;
  /** Reached, and outside the area. */
  overshootKm2: number;
  /** In the area, and not reached. */
  gapKm2: number;
  /** For each of the places that were asked about, whether it is reached. */
  reachesPlace: boolean[];
  /** Empty unless outlines were asked for. Longitudes are unwrapped. */
  reach: Polygon[];
  gaps: Polygon[];
}

export interface Footprint {
  areaKm2: number;
  /** How many cells were read. */
  listed: number;
  broadcasting: number;
  carriers: CarrierFootprint[];
}

/** A map needs only the reach, and only of the carriers that it has room for. */
export type Outlines = 'none' | 'map' | 'all';
export const MAX_ON_MAP = 6;

/** Rows across the area, and as many again across a carrier's cells. */
const [MOST_ROWS, LEAST_ROWS] = [1024, 128];
/** Where very many cells overlap, their outline is smooth and fewer rows do. All the carriers share these. */
const MOST_SPANS = 30_000_000;
const LEAST_SHARE = 0.01;
/** An outline is true to this part of the area's size. */
const OUTLINE_STEPS = 800;

interface Rows {
  lats: number[];
  /** The km² that a degree of longitude stands for in each row. */
  weights: number[];
}

/** Each set of latitudes gets `count` rows, so a small area is measured as closely as the large cell over it. */
function rowsOver(latitudes: readonly Spans[], count: number): Rows {
  const borders = new Set<number>();
  for (const spans of latitudes) {
    const stepDeg = lengthOf(spans) / count;
    for (let index = 0; index < spans.length; index += 2) {
      const [south = 0, north = 0] = [spans[index], spans[index + 1]];
      const steps = Math.max(Math.round((north - south) / stepDeg) || 0, 4);
      for (let step = 0; step <= steps; step++) borders.add(south + ((north - south) * step) / steps);
    }
  }
  const sorted = Float64Array.from(borders).sort();
  const rows: Rows = { lats: [], weights: [] };
  for (let index = 1; index < sorted.length; index++) {
    const [south = 0, north = 0] = [sorted[index - 1], sorted[index]];
    rows.lats.push((south + north) / 2);
    rows.weights.push((north - south) * squeezeAt((south + north) / 2) * (M_PER_DEG / 1000) ** 2);
  }
  return rows;
}

function rowsFor(carrier: Carrier, { latitudes: area }: Target, mostSpans: number): Rows {
  const cells: Spans = [];
  let heightsDeg = 0;
  let inAreaDeg = 0;
  const areaDeg = lengthOf(area);
  carrier.eachDisc((lat, _, rangeM) => {
    const rangeDeg = rangeM / M_PER_DEG;
    if (rangeDeg) addSpan(cells, lat - rangeDeg, lat + rangeDeg);
    heightsDeg += 2 * rangeDeg;
    inAreaDeg += Math.min(2 * rangeDeg, areaDeg);
  });
  const spansPerRow = heightsDeg / lengthOf(cells) + inAreaDeg / areaDeg || 1;
  return rowsOver([area, cells], Math.max(LEAST_ROWS, Math.min(MOST_ROWS, mostSpans / spansPerRow)));
}

/** The union of the carrier's discs along each of these rising latitudes. */
function reachAt(carrier: Carrier, lats: readonly number[]): Spans[] {
  const rows = lats.map((): Spans => []);
  const stretches = lats.map((lat) => 1 / squeezeAt(lat));
  carrier.eachDisc((lat, lon, rangeM) => {
    const rangeDeg = rangeM / M_PER_DEG;
    const stretch = 1 / squeezeAt(lat);
    for (let row = firstFrom(lats, lat - rangeDeg); row < lats.length; row++) {
      const northDeg = (lats[row] as number) - lat;
      if (northDeg >= rangeDeg) break;
      // The haversine formula for small angles, which is good to a meter or two at 100 km.
      const halfDeg = Math.sqrt((rangeDeg ** 2 - northDeg ** 2) * stretch * (stretches[row] as number));
      if (halfDeg > 0) addSpan(rows[row] as Spans, lon - halfDeg, lon + halfDeg);
    }
  });
  return rows;
}

const km2Of = ({ weights }: Rows, lengthAt: (row: number) => number): number =>
  weights.reduce((sum, weight, row) => sum + weight * lengthAt(row), 0);

export function footprintOf(carriers: Carriers, places: readonly LatLon[], outlines: Outlines): Footprint {
  const { target, listed, broadcasting } = carriers;
  const areaRows = rowsOver([target.latitudes], MOST_ROWS);
  const whole = target.rowsAt(areaRows.lats);
  const areaKm2 = km2Of(areaRows, (row) => lengthOf(whole[row] ?? []));
  const placeLats = [...new Set(places.map(([lat]) => lat))].sort((a, b) => a - b);
  const stepDeg = Math.max(lengthOf(target.latitudes) / OUTLINE_STEPS, 1e-6);

  const measure = (carrier: Carrier, rank: number): CarrierFootprint => {
    const rows = rowsFor(carrier, target, MOST_SPANS * Math.max(carrier.count / (broadcasting || 1), LEAST_SHARE));
    const [area, reach] = [target.rowsAt(rows.lats), reachAt(carrier, rows.lats)];
    const gapAt = (row: number): Spans => subtract(area[row] ?? [], reach[row] ?? []);
    const [ownAreaKm2 = 0, reachKm2 = 0, gapKm2 = 0, overshootKm2 = 0] = [
      (row: number) => area[row] ?? [],
      (row: number) => reach[row] ?? [],
      gapAt,
      (row: number) => subtract(reach[row] ?? [], area[row] ?? []),
    ].map((spansAt) => km2Of(rows, (row) => lengthOf(spansAt(row))));
    const atPlaces = places.length ? reachAt(carrier, placeLats) : [];
    const isDrawn = outlines === 'all' || (outlines === 'map' && rank < MAX_ON_MAP);
    return {
      carrier,
      reachKm2,
      overshootKm2,
      // Each carrier has rows of its own, and all must agree on the size of the area.
      gapKm2: gapKm2 && (gapKm2 / ownAreaKm2) * areaKm2,
      reachesPlace: places.map(([lat, lon]) => holds(atPlaces[firstFrom(placeLats, lat)] ?? [], target.unwrap(lon))),
      reach: isDrawn ? trace(rows.lats, (row) => reach[row] ?? [], stepDeg) : [],
      gaps: outlines === 'all' ? trace(rows.lats, gapAt, stepDeg) : [],
    };
  };
  return { areaKm2, listed, broadcasting, carriers: carriers.all.map(measure) };
}
