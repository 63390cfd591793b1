// Where a map's counties and towns get their names, for the preview's map and the console's.

import type { LatLon } from '../../core/geofence.js';
import { allTowns } from '../../same/towns.js';
import {
  besidePoint,
  claimSpot,
  extentOf,
  isIn,
  type Label,
  overlaps,
  type Pixel,
  type Rectangle,
  type Spot,
} from './drawing.js';

export interface CountyOnMap {
  name: string;
  /** The alert names it. */
  targeted: boolean;
  rings: Pixel[][];
}

export interface TownOnMap {
  name: string;
  /** Null for a town off the map, whose name points the way to it. */
  at: Pixel | null;
  label: Label;
}

interface Sheet {
  frame: Rectangle;
  project(points: readonly LatLon[]): Pixel[];
  /** The rings of the alert's area. */
  area: readonly Pixel[][];
  counties: readonly CountyOnMap[];
  fontPx: number;
  /** What no name may cover. The names are added to it. */
  taken: Rectangle[];
}

export const TOWNS_CREDIT = 'Towns: GeoNames, CC BY 4.0';
const CHARACTER_EM = 0.58;
/** The most towns to name, and how many of them are first sought inside the area. */
const [MAX_TOWNS, TOWNS_INSIDE] = [12, 5];
const LEAST_TOWNS = 3;
/** Clockwise from the east. */
const ARROWS = '→↘↓↙←↖↑↗';
/** Of the map's width. Without it, a city's suburbs would take every place. */
const TOWN_SPACING = 0.1;
/** On a map with more, there is room to name only those of the alert. */
const MAX_COUNTY_NAMES = 80;

/** The level stretches that lie inside the rings at one height. */
function stretchesAt(rings: readonly Pixel[][], y: number): [left: number, right: number][] {
  const crossings: number[] = [];
  for (const ring of rings) {
    for (const [index, [x1, y1]] of ring.entries()) {
      const [x0, y0] = ring.at(index - 1) as Pixel;
      if (y0 > y !== y1 > y) crossings.push(x0 + ((y - y0) * (x1 - x0)) / (y1 - y0));
    }
  }
  crossings.sort((a, b) => a - b);
  return crossings.flatMap((x, index) => (index % 2 ? [] : [[x, crossings[index + 1] ?? x]]));
}

/** In the widest stretch of the county that is on the map. The middle of its box may lie in its neighbor, or off the map. */
function nameCounty({ name, rings, targeted }: CountyOnMap, { frame, fontPx, taken }: Sheet): Label | undefined {
  const [, top, , bottom] = extentOf(rings.flat());
  const [from, to] = [Math.max(top, frame[1]), Math.min(bottom, frame[3])];
  const widthPx = name.length * CHARACTER_EM * fontPx;
  if (to - from < (targeted ? 0.5 : 2) * fontPx) return undefined;
  const spots = [0.5, 0.35, 0.65, 0.2, 0.8].flatMap((share) => {
    const y = from + share * (to - from);
    return stretchesAt(rings, y).flatMap(([west, east]) => {
      const [left, right] = [Math.max(west, frame[0]), Math.min(east, frame[2])];
      // The alert's own counties are named even where the name spills over.
      if (right - left < (targeted ? 0.3 : 1) * widthPx) return [];
      const spot: Spot = [(left + right - widthPx) / 2, y, 'middle'];
      return { spot, merit: (right - left) * (1 - Math.abs(share - 0.5)) };
    });
  });
  const best = spots.sort((a, b) => b.merit - a.merit).map(({ spot }) => spot);
  return claimSpot([widthPx, fontPx], best, frame, taken);
}

/** For a map of open country: the nearest towns beyond it, within a degree, each named at the edge that faces it. */
function signposts(
  { frame, project, fontPx, taken }: Sheet,
  towns: { name: string; at: Pixel }[],
  count: number,
): TownOnMap[] {
  if (count <= 0) return [];
  const [left, top, right, bottom] = frame;
  const [midX, midY] = [(left + right) / 2, (top + bottom) / 2];
  const [, north, , south] = extentOf(
    project([
      [0, 0],
      [1, 0],
    ]),
  );
  const awayPx = ([x, y]: Pixel): number => Math.hypot(x - midX, y - midY);
  const nearest = towns
    .filter(({ at }) => !isIn(frame, at) && awayPx(at) < south - north)
    .sort((a, b) => awayPx(a.at) - awayPx(b.at));
  return nearest.slice(0, count).flatMap(({ name: town, at }) => {
    const [dx, dy] = [at[0] - midX, at[1] - midY];
    const name = `To ${town} ${ARROWS.at(Math.round((4 * Math.atan2(dy, dx)) / Math.PI))}`;
    const widthPx = name.length * CHARACTER_EM * fontPx;
    const share = Math.min((midX - left - widthPx / 2 - 6) / Math.abs(dx), (midY - top - 1.4 * fontPx) / Math.abs(dy));
    const spots = [0, -1.3, 1.3, -2.6].map(
      (lines): Spot => [midX + share * dx - widthPx / 2, midY + share * dy + lines * fontPx, 'middle'],
    );
    const label = claimSpot([widthPx, fontPx], spots, frame, taken);
    return label ? { name, at: null, label } : [];
  });
}

function nameTowns(sheet: Sheet): TownOnMap[] {
  const { frame, project, area, fontPx, taken } = sheet;
  const towns = allTowns().map(({ name, lat, lon }) => ({ name, at: project([[lat, lon]])[0] as Pixel }));
  const inView = towns.filter(({ at }) => isIn(frame, at));
  const boxes = area.map(extentOf);
  const isInside = (at: Pixel): boolean =>
    area.some(
      (ring, index) =>
        isIn(boxes[index] as Rectangle, at) &&
        stretchesAt([ring], at[1]).some(([left, right]) => left < at[0] && at[0] < right),
    );
  const spacingPx = TOWN_SPACING * (frame[2] - frame[0]);
  const named: (TownOnMap & { at: Pixel })[] = [];
  for (const most of [TOWNS_INSIDE, MAX_TOWNS]) {
    for (const { name, at } of inView) {
      if (named.length >= most) break;
      const [x, y] = at;
      const isCrowded = named.some((other) => Math.hypot(other.at[0] - x, other.at[1] - y) < spacingPx);
      if (isCrowded || taken.some((box) => isIn(box, at)) || (most === TOWNS_INSIDE && !isInside(at))) continue;
      const widthPx = name.length * CHARACTER_EM * fontPx;
      const label = claimSpot([widthPx, fontPx], besidePoint(at, widthPx, fontPx), frame, taken);
      if (!label) continue;
      taken.push([x - 4, y - 4, x + 4, y + 4]);
      named.push({ name, at, label });
    }
  }
  return [...named, ...signposts(sheet, towns, LEAST_TOWNS - named.length)];
}

/** Room goes first to the counties, and first of all to the alert's own. Towns come largest first. */
export function namesOn(sheet: Sheet): { counties: Map<CountyOnMap, Label>; towns: TownOnMap[] } {
  const inView = sheet.counties.filter(({ rings }) => rings.some((ring) => overlaps(extentOf(ring), sheet.frame)));
  const own = inView.filter(({ targeted }) => targeted);
  const counties = new Map<CountyOnMap, Label>();
  const name = (some: readonly CountyOnMap[]): void => {
    for (const county of some) {
      const label = nameCounty(county, sheet);
      if (label) counties.set(county, label);
    }
  };
  if (own.length <= MAX_COUNTY_NAMES) name(own);
  if (inView.length <= MAX_COUNTY_NAMES) name(inView.filter(({ targeted }) => !targeted));
  return { counties, towns: nameTowns(sheet) };
}
