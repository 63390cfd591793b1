// A preview as one self-contained SVG map. Places are told apart by shape as well as by colour.

import type { LatLon } from '../../core/geofence.js';
import { locationsTouch } from '../../same/match.js';
import { boxOf, type CountyOutline } from './counties.js';
import { EARTH_RADIUS_M, outlineOf, RAD_PER_DEG, wrapDeg } from './geojson.js';
import type { PlaceReach, Reach } from './reach.js';

type Pixel = [x: number, y: number];
type Rectangle = [left: number, top: number, right: number, bottom: number];

const WIDTH = 960;
const HEIGHT = 720;
const MAP: Rectangle = [24, 76, 936, 636];
const MAX_LABELS = 150;
const MAX_COUNTY_NAMES = 80;
/** About the width of a character of a label. */
const CHARACTER_PX = 6.2;

const MARKS: Record<PlaceReach['status'], { shape: string; fill: string; legend: string }> = {
  inside: { shape: 'm-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0', fill: '#b3121f', legend: 'Inside the area' },
  needless: { shape: 'm0-7l6.5 11h-13z', fill: '#f0a202', legend: 'Alerted needlessly by county' },
  outside: { shape: 'm-4-4h8v8h-8z', fill: '#fff', legend: 'Not alerted' },
};
const AREA_STYLE = 'fill="#d7263d" fill-opacity=".22" stroke="#b3121f" stroke-width="2"';
const TARGETED_STYLE = 'fill="#fdeec3" stroke="#b8952e"';

const shorten = (text: string, most: number): string =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join('')}…` : text;
const asText = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const at = ([x, y]: Pixel): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
const overlaps = (a: Rectangle, b: Rectangle): boolean => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const onMap = ([x, y]: Pixel): boolean => overlaps([x, y, x, y], MAP);
const mark = (status: PlaceReach['status'], where: Pixel, title = ''): string =>
  `<path d="M${at(where)}${MARKS[status].shape}" fill="${MARKS[status].fill}" stroke="#222">${title}</path>`;

/** Plate carrée, true to scale at the middle latitude, in which a polygon's edges are straight. */
function fitProjection(rings: readonly LatLon[][]): { project(ring: readonly LatLon[]): Pixel[]; pxPerM: number } {
  const nearLon = rings[0]?.[0]?.[1] ?? 0;
  // A ring moves as a whole to the turn of the Earth nearest the map, so that none is torn across it.
  const turned = (ring: readonly LatLon[], towards: number): LatLon[] => {
    const from = (ring[0]?.[1] ?? 0) - towards;
    return ring.map(([lat, lon]) => [lat, lon + wrapDeg(from) - from]);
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
    0.86 / Math.max(((east - west) * squeeze) / (MAP[2] - MAP[0]), (north - south) / (MAP[3] - MAP[1]), 1e-6);
  return {
    project: (ring) =>
      turned(ring, midLon).map(([lat, lon]) => [
        (MAP[0] + MAP[2]) / 2 + (lon - midLon) * squeeze * pxPerDeg,
        (MAP[1] + MAP[3]) / 2 - (lat - midLat) * pxPerDeg,
      ]),
    pxPerM: pxPerDeg / (EARTH_RADIUS_M * RAD_PER_DEG),
  };
}

const pathOf = (rings: readonly Pixel[][]): string => rings.map((ring) => `M${ring.map(at).join('L')}Z`).join('');

function extentOf(pixels: readonly Pixel[]): Rectangle {
  const { south, north, west, east } = boxOf(pixels);
  return [south, west, north, east];
}

/** Draws a label at the first of `spots` where it hides nothing, and adds it to what is `taken`. */
function label(text: string, spots: (widthPx: number) => Pixel[], style: string, taken: Rectangle[]): string {
  const widthPx = text.length * CHARACTER_PX;
  for (const [x, y] of spots(widthPx)) {
    const box: Rectangle = [x, y - 11, x + widthPx, y + 3];
    if (!onMap([box[0], box[1]]) || !onMap([box[2], box[3]]) || taken.some((other) => overlaps(box, other))) continue;
    taken.push(box);
    return `<text transform="translate(${at([x + widthPx / 2, y])})" text-anchor="middle" ${style}>${asText(text)}</text>`;
  }
  return '';
}

function scaleBar(pxPerM: number): string {
  const power = 10 ** Math.floor(Math.log10(160 / pxPerM));
  const metres = power * ([5, 2].find((step) => step * power * pxPerM <= 160) ?? 1);
  const [x, y] = [MAP[0] + 16, MAP[3] - 14];
  return `<path d="M${x} ${y - 5}v5h${(metres * pxPerM).toFixed(1)}v-5" fill="none" stroke="#222" stroke-width="1.5"/>
<text x="${x + 5}" y="${y - 7}">${metres >= 1000 ? `${metres / 1000} km` : `${metres} m`}</text>`;
}

function legend({ geometries, counties, places }: Reach, offMap: number): string {
  const swatch = (x: number, style: string, text: string): string =>
    `<rect x="${x}" y="654" width="22" height="14" ${style}/><text x="${x + 30}" y="666">${text}</text>`;
  const marks = (places.length ? (Object.keys(MARKS) as PlaceReach['status'][]) : []).map((status, i) => {
    const x = 24 + 260 * i;
    const count = places.filter((place) => place.status === status).length;
    return `${mark(status, [x + 11, 690])}<text x="${x + 30}" y="695">${MARKS[status].legend}: ${count}</text>`;
  });
  return [
    geometries.length ? swatch(24, AREA_STYLE, 'Warning area') : '',
    counties.length ? swatch(geometries.length ? 284 : 24, TARGETED_STYLE, 'Counties named in the alert') : '',
    ...marks,
    offMap ? `<text x="${MAP[2]}" y="695" text-anchor="end" fill="#555">${offMap} off the map</text>` : '',
    `<text x="${MAP[2]}" y="652" text-anchor="end" font-size="11" fill="#555">County outlines: US Census Bureau, simplified</text>`,
  ].join('\n');
}

export function toSvg(reach: Reach, subtitle: string, outlines: readonly CountyOutline[]): string {
  const shapes = reach.geometries.map(outlineOf);
  const counties = outlines.map(({ code, name, rings }) => ({
    name,
    rings: rings.map((points) => outlineOf({ type: 'polygon', points })),
    targeted: locationsTouch(reach.counties, [code]),
  }));
  // With no places to compare, the warning area gets the whole map.
  const framed = shapes.length && !reach.places.length ? [] : counties.filter(({ targeted }) => targeted);
  const { project, pxPerM } = fitProjection([...shapes, ...framed.flatMap(({ rings }) => rings)]);
  const drawn = counties
    .map((county) => ({ ...county, rings: county.rings.map(project).filter((ring) => overlaps(extentOf(ring), MAP)) }))
    .filter(({ rings }) => rings.length)
    .sort((a, b) => Number(a.targeted) - Number(b.targeted));
  const places = reach.places.flatMap((place) =>
    project([place.position])
      .filter(onMap)
      .map((pixel) => ({ ...place, pixel })),
  );

  const taken = places.map(({ pixel: [x, y] }): Rectangle => [x - 6, y - 6, x + 6, y + 6]);
  taken.push([MAP[0], MAP[3] - 36, MAP[0] + 180, MAP[3]]);
  const placeNames = (places.length > MAX_LABELS ? [] : places).map(({ name, pixel: [x, y] }) => {
    const spots = (widthPx: number): Pixel[] => [
      [x + 9, y + 4],
      [x - 9 - widthPx, y + 4],
      [x - widthPx / 2, y - 10],
      [x - widthPx / 2, y + 19],
    ];
    return label(shorten(name, 28), spots, 'stroke="#fff" stroke-width="3" paint-order="stroke"', taken);
  });
  const countyNames = (drawn.length > MAX_COUNTY_NAMES ? [] : drawn).map(({ name, rings }) => {
    const [left, top, right, bottom] = extentOf(rings.flat());
    const spots = (widthPx: number): Pixel[] =>
      [0, -18, 18].map((dy) => [(left + right - widthPx) / 2, (top + bottom) / 2 + dy]);
    return label(name, spots, 'font-style="italic" fill="#6b6b6b"', taken);
  });

  const frame = `x="${MAP[0]}" y="${MAP[1]}" width="${MAP[2] - MAP[0]}" height="${MAP[3] - MAP[1]}"`;
  const title = asText(shorten(reach.title, 64));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a" stroke-linejoin="round">
<title>${title}</title>
<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
<text x="24" y="36" font-size="22" font-weight="bold">${title}</text>
<text x="24" y="60" font-size="14" fill="#555">${asText(shorten(subtitle, 125))}</text>
<clipPath id="map"><rect ${frame}/></clipPath>
<rect ${frame} fill="#e6ebef"/>
<g clip-path="url(#map)">
${[
  ...drawn.map(
    ({ rings, targeted }) =>
      `<path d="${pathOf(rings)}" fill-rule="evenodd" ${targeted ? TARGETED_STYLE : 'fill="#fafaf7" stroke="#c9c9c4"'}/>`,
  ),
  ...shapes.map((ring) => `<path d="${pathOf([project(ring)])}" ${AREA_STYLE}/>`),
  ...countyNames,
  ...places.map(({ status, pixel, name }) => mark(status, pixel, `<title>${asText(name)}</title>`)),
  ...placeNames,
  scaleBar(pxPerM),
]
  .filter(Boolean)
  .join('\n')}
</g>
<rect ${frame} fill="none" stroke="#888"/>
<g font-size="14">
${legend(reach, reach.places.length - places.length)}
</g>
</svg>
`;
}
