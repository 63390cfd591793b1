// An alert's area over the counties around it, as paths for the page to draw. No tiles are fetched.

import type { Geometry, LatLon } from '../core/geofence.js';
import { loadCountyOutlines } from '../devices/county-outlines.js';
import { locationsTouch } from '../same/match.js';
import { boxOf, type CountyOutline } from '../wea/preview/counties.js';
import type { Pixel, Rectangle } from '../wea/preview/drawing.js';
import { namesOn, TOWNS_CREDIT, type TownOnMap } from '../wea/preview/names.js';
import { EARTH_RADIUS_M, outlineOf, RAD_PER_DEG, wrapDeg } from '../wea/preview/outline.js';

export interface AreaMap {
  width: number;
  height: number;
  /** SVG path data, one for each shape. */
  area: string[];
  counties: { name: string; path: string; label: Pixel | null }[];
  towns: TownOnMap[];
  credit: string;
  /** The unit's own position, if it is fixed and on the map. */
  here: Pixel | null;
  scale: { miles: number; pixels: number };
}

const [WIDTH, HEIGHT] = [480, 340];
const MIN_SPAN_DEG = 0.05;
/** The area takes this share of the map, which leaves room for its surroundings. */
const FILL = 0.6;
const FONT_PX = 15;
/** The scale bar and the credit. */
const FOOT: Rectangle[] = [
  [0, HEIGHT - 42, 16 + WIDTH / 4, HEIGHT],
  [WIDTH - 170, HEIGHT - 16, WIDTH, HEIGHT],
];
const MILE_M = 1609.344;

let outlines: CountyOutline[] | undefined;

const pathOf = (ring: Pixel[]): string => `M${ring.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}Z`;

/** Whether some ring reaches the map, or the margin that a screen of another shape shows around it. */
function isInSight(rings: Pixel[][]): boolean {
  return rings.some((ring) => {
    const { south: left, north: right, west: top, east: bottom } = boxOf(ring);
    return right > -WIDTH && left < 2 * WIDTH && bottom > -HEIGHT && top < 2 * HEIGHT;
  });
}

/** With no shapes, the counties in `locations` are the area. Undefined with neither. */
export function areaMap(geometries: Geometry[], locations: string[], position: LatLon | null): AreaMap | undefined {
  const places = locations.filter((code) => !code.endsWith('00000'));
  if (!geometries.length && !places.length) return undefined;
  outlines ??= loadCountyOutlines();
  const rings = geometries.length
    ? geometries.map(outlineOf)
    : outlines.filter(({ code }) => locationsTouch([code], places)).flatMap((county) => county.rings);
  const nearLon = rings[0]?.[0]?.[1];
  if (nearLon === undefined) return undefined;
  // A ring turns as a whole, so that none is torn at the 180th meridian.
  const turned = (ring: readonly LatLon[]): LatLon[] => {
    const offDeg = (ring[0]?.[1] ?? 0) - nearLon;
    return ring.map(([lat, lon]) => [lat, lon + wrapDeg(offDeg) - offDeg]);
  };
  const { south, north, west, east } = boxOf(rings.flatMap(turned));
  const [midLat, midLon] = [(south + north) / 2, (west + east) / 2];
  const squeeze = Math.max(0.05, Math.cos(midLat * RAD_PER_DEG));
  const pxPerDeg =
    FILL *
    Math.min(HEIGHT / Math.max(north - south, MIN_SPAN_DEG), WIDTH / Math.max((east - west) * squeeze, MIN_SPAN_DEG));
  const project = (ring: readonly LatLon[]): Pixel[] =>
    turned(ring).map(([lat, lon]) => [
      WIDTH / 2 + (lon - midLon) * squeeze * pxPerDeg,
      HEIGHT / 2 - (lat - midLat) * pxPerDeg,
    ]);

  const here = project(position ? [position] : []).find(([x, y]) => x > 0 && x < WIDTH && y > 0 && y < HEIGHT);
  const counties = outlines.flatMap((county) => {
    const drawn = county.rings.map(project);
    return isInSight(drawn) ? { name: county.name, rings: drawn, targeted: locationsTouch([county.code], places) } : [];
  });
  const area = rings.map(project);
  const taken = [...FOOT, ...(here ? [[here[0] - 80, here[1] - 32, here[0] + 80, here[1] + 10] as Rectangle] : [])];
  const names = namesOn({ frame: [0, 0, WIDTH, HEIGHT], project, area, counties, fontPx: FONT_PX, taken });
  const pxPerMile = (pxPerDeg * MILE_M) / (EARTH_RADIUS_M * RAD_PER_DEG);
  const miles = [1000, 500, 200, 100, 50, 20, 10, 5, 2, 1].find((each) => each * pxPerMile < WIDTH / 4) ?? 0.5;
  return {
    width: WIDTH,
    height: HEIGHT,
    area: area.map(pathOf),
    counties: counties.map((county) => ({
      name: county.name,
      path: county.rings.map(pathOf).join(''),
      label: names.counties.get(county)?.at ?? null,
    })),
    towns: names.towns,
    credit: TOWNS_CREDIT,
    here: here ?? null,
    scale: { miles, pixels: miles * pxPerMile },
  };
}
