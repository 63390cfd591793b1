// What a map is drawn with: a projection, paths, labels that keep clear of one another, and a scale bar.

import type { LatLon } from '../../core/geofence.js';
import { boxOf } from './counties.js';
import { EARTH_RADIUS_M, RAD_PER_DEG, wrapDeg } from './outline.js';

export type Pixel = [x: number, y: number];
export type Rectangle = [left: number, top: number, right: number, bottom: number];

const ANCHORS = { start: 0, middle: 0.5, end: 1 };
/** Where a label would start, and which part of it stays put in a wider font. */
export type Spot = [x: number, y: number, anchor: keyof typeof ANCHORS];

export interface Label {
  at: Pixel;
  anchor: keyof typeof ANCHORS;
}

export interface Projection {
  frame: Rectangle;
  project(ring: readonly LatLon[]): Pixel[];
  pxPerM: number;
}

/** About the width of a character of a label. */
export const CHARACTER_PX = 6.6;
const LEAST_STEP_PX = 0.6;
export const HALO = 'stroke="#fff" stroke-width="3" paint-order="stroke"';

export const shorten = (text: string, most: number): string =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join('')}…` : text;
export const asText = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
export const at = ([x, y]: Pixel): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
export const overlaps = (a: Rectangle, b: Rectangle): boolean =>
  a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
export const isIn = (frame: Rectangle, [x, y]: Pixel): boolean => overlaps([x, y, x, y], frame);

/** Plate carrée, true to scale at the middle latitude, in which a polygon's edges are straight. */
export function fitProjection(rings: readonly LatLon[][], frame: Rectangle): Projection {
  const nearLon = rings[0]?.[0]?.[1] ?? 0;
  // A ring moves as a whole to the turn of the Earth nearest the map, so that none is torn across it.
  const turned = (ring: readonly LatLon[], toward: number): readonly LatLon[] => {
    const from = (ring[0]?.[1] ?? 0) - toward;
    return Math.abs(from) < 180 ? ring : ring.map(([lat, lon]) => [lat, lon + wrapDeg(from) - from]);
  };
  const { south, north, west, east } = boxOf(
    rings.length
      ? rings.flatMap((ring) => turned(ring, nearLon))
      : [
          [24, -125],
          [50, -66],
        ],
  );
  const [midLat, midLon] = [(south + north) / 2, (west + east) / 2];
  const squeeze = Math.max(Math.cos(midLat * RAD_PER_DEG), 0.05);
  const pxPerDeg =
    0.86 / Math.max(((east - west) * squeeze) / (frame[2] - frame[0]), (north - south) / (frame[3] - frame[1]), 1e-6);
  return {
    frame,
    project: (ring) =>
      turned(ring, midLon).map(([lat, lon]) => [
        (frame[0] + frame[2]) / 2 + (lon - midLon) * squeeze * pxPerDeg,
        (frame[1] + frame[3]) / 2 - (lat - midLat) * pxPerDeg,
      ]),
    pxPerM: pxPerDeg / (EARTH_RADIUS_M * RAD_PER_DEG),
  };
}

/** A point that could not be told from the one before it is left out. */
function ringPath(ring: readonly Pixel[]): string {
  let last: Pixel = [Infinity, Infinity];
  const kept = ring.filter((pixel) => {
    const isApart = Math.abs(pixel[0] - last[0]) + Math.abs(pixel[1] - last[1]) >= LEAST_STEP_PX;
    if (isApart) last = pixel;
    return isApart;
  });
  return `M${kept.map(at).join('L')}Z`;
}

export const pathOf = (rings: readonly Pixel[][]): string => rings.map(ringPath).join('');

export function extentOf(pixels: readonly Pixel[]): Rectangle {
  const { south, north, west, east } = boxOf(pixels);
  return [south, west, north, east];
}

/** To the right of a point's mark, to its left, above it and below it. */
export const besidePoint = ([x, y]: Pixel, widthPx: number, fontPx: number): Spot[] => [
  [x + 8, y + fontPx / 3, 'start'],
  [x - 8 - widthPx, y + fontPx / 3, 'end'],
  [x - widthPx / 2, y - 10, 'middle'],
  [x - widthPx / 2, y + 7 + fontPx, 'middle'],
];

/** Takes the first of `spots` where a label of this size hides nothing, and adds it to what is `taken`. */
export function claimSpot(
  [widthPx, fontPx]: Pixel,
  spots: readonly Spot[],
  frame: Rectangle,
  taken: Rectangle[],
): Label | undefined {
  for (const [x, y, anchor] of spots) {
    const box: Rectangle = [x, y - 0.9 * fontPx, x + widthPx, y + fontPx / 4];
    if (!isIn(frame, [box[0], box[1]]) || !isIn(frame, [box[2], box[3]]) || taken.some((other) => overlaps(box, other)))
      continue;
    taken.push(box);
    return { at: [x + widthPx * ANCHORS[anchor], y], anchor };
  }
  return undefined;
}

export const drawLabel = (text: string, label: Label | undefined, style: string): string =>
  label
    ? `<text transform="translate(${at(label.at)})" text-anchor="${label.anchor}" ${style}>${asText(text)}</text>`
    : '';

export function scaleBar({ frame, pxPerM }: Projection): string {
  const mostPx = Math.min(160, (frame[2] - frame[0]) / 4);
  const power = 10 ** Math.floor(Math.log10(mostPx / pxPerM));
  const meters = power * ([5, 2].find((step) => step * power * pxPerM <= mostPx) ?? 1);
  const [x, y] = [frame[0] + 16, frame[3] - 14];
  return `<path d="M${x} ${y - 5}v5h${(meters * pxPerM).toFixed(1)}v-5" fill="none" stroke="#222" stroke-width="1.5"/>
<text x="${x + 5}" y="${y - 7}" ${HALO}>${meters >= 1000 ? `${meters / 1000} km` : `${meters} m`}</text>`;
}
