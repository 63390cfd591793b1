// An alert's area over the counties around it, as paths for the page to draw. No tiles are fetched.

import type { Geometry, LatLon } from '../core/geofence.js';
import { loadCountyOutlines } from '../devices/county-outlines.js';
import { locationsTouch } from '../same/match.js';
import { boxOf, type CountyOutline } from '../wea/preview/counties.js';
import { EARTH_RADIUS_M, outlineOf, RAD_PER_DEG, wrapDeg } from '../wea/preview/geojson.js';

type Pixel = [x: number, y: number];

export interface AreaMap {
  width: number;
  height: number;
  /** SVG path data, one for each shape. */
  area: string[];
  counties: { name: string; path: string; label: Pixel | null }[];
  /** The unit's own position, if it is fixed and on the map. */
  here: Pixel | null;
  scale: { miles: number; pixels: number };
}

const [WIDTH, HEIGHT] = [480, 340];
const MIN_SPAN_DEG = 0.05;
/** The area takes this share of the map, which leaves room for its surroundings. */
const FILL = 0.6;
/** About the width of a county's name. */
const LABEL_PX = 64;
/** About the middle of the scale bar. */
const SCALE_AT: Pixel = [70, HEIGHT - 20];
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

/** The middle of the widest level stretch inside a county. The middle of its box may lie in its neighbour. */
function labelPlace(rings: Pixel[][], avoid: Pixel[]): Pixel | null {
  const { west: top, east: bottom } = boxOf(rings.flat());
  const [from, to] = [Math.max(top, 0), Math.min(bottom, HEIGHT)];
  if (to - from < LABEL_PX / 2) return null;
  const stretches = [0.5, 0.35, 0.65, 0.2, 0.8].flatMap((share) => {
    const y = from + share * (to - from);
    const crossings = rings
      .flatMap((ring) =>
        ring.flatMap(([x1, y1], index) => {
          const [x0, y0] = ring.at(index - 1) ?? [x1, y1];
          return y0 > y === y1 > y ? [] : x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
        }),
      )
      .sort((a, b) => a - b);
    return crossings.flatMap((x, index) => {
      const [left, right] = [Math.max(x, 0), Math.min(crossings[index + 1] ?? x, WIDTH)];
      // Of equal stretches, the one nearest the middle wins.
      return index % 2
        ? []
        : { at: [(left + right) / 2, y] as Pixel, room: (right - left) * (1 - Math.abs(share - 0.5)) };
    });
  });
  const isClear = ([x, y]: Pixel) =>
    avoid.every(([atX, atY]) => Math.abs(x - atX) > 1.5 * LABEL_PX || Math.abs(y - atY) > LABEL_PX / 2);
  return (
    stretches.filter(({ at, room }) => room > LABEL_PX && isClear(at)).sort((a, b) => b.room - a.room)[0]?.at ?? null
  );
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
    return isInSight(drawn)
      ? {
          name: county.name,
          path: drawn.map(pathOf).join(''),
          label: labelPlace(drawn, here ? [SCALE_AT, here] : [SCALE_AT]),
        }
      : [];
  });
  const pxPerMile = (pxPerDeg * MILE_M) / (EARTH_RADIUS_M * RAD_PER_DEG);
  const miles = [1000, 500, 200, 100, 50, 20, 10, 5, 2, 1].find((each) => each * pxPerMile < WIDTH / 4) ?? 0.5;
  return {
    width: WIDTH,
    height: HEIGHT,
    area: rings.map((ring) => pathOf(project(ring))),
    counties,
    here: here ?? null,
    scale: { miles, pixels: miles * pxPerMile },
  };
}
