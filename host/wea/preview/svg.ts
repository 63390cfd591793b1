// A preview as one self-contained SVG: a map, or with cells a map for each carrier, all to one scale.
// Places are told apart by shape, and gaps by hatching, as well as by color.

import type { LatLon } from '../../core/geofence.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import { boxOf, type CountyOutline } from './counties.js';
import {
  asText,
  at,
  besidePoint,
  CHARACTER_PX,
  claimSpot,
  drawLabel,
  extentOf,
  fitProjection,
  HALO,
  isIn,
  overlaps,
  type Pixel,
  type Projection,
  pathOf,
  type Rectangle,
  scaleBar,
  shorten,
} from './drawing.js';
import { type CarrierFootprint, type Footprint, MAX_ON_MAP } from './footprint.js';
import { describeCarrier, describeCoverage } from './footprint-text.js';
import { type CountyOnMap, namesOn, TOWNS_CREDIT } from './names.js';
import { outlineOf } from './outline.js';
import { banners, paragraph, textCards } from './panels.js';
import { describeOutcome } from './phones.js';
import type { PlaceReach, Reach } from './reach.js';
import { squeezeAt } from './target.js';

const [MARGIN_PX, TOP_PX, GUTTER_PX, HEADING_PX, LEGEND_ROW_PX] = [24, 76, 16, 48, 26];
const [WHOLE_MAP, PANEL]: [Pixel, Pixel] = [
  [912, 560],
  [448, 400],
];
const MAX_LABELS = 150;
const FONT_PX = 12;
const MAX_WARNINGS = 8;
/** More counties' borders would hide a footprint. */
const MAX_BORDERS = 400;
/** For each pixel of the map. More dots would hide the ground. */
const MAX_DOTS_PER_PX = 1 / 150;
/** How far past the area the map follows a carrier's reach: by the area's own size, or by this if that is less. */
const LEAST_SURROUND_DEG = 0.06;

const MARKS: Record<PlaceReach['status'], { shape: string; fill: string; legend: string }> = {
  inside: { shape: 'm-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0', fill: '#b3121f', legend: 'Inside the area' },
  needless: { shape: 'm0-7l6.5 11h-13z', fill: '#f0a202', legend: 'Alerted needlessly by county' },
  outside: { shape: 'm-4-4h8v8h-8z', fill: '#fff', legend: 'Not alerted' },
};
const WARNED = {
  area: 'fill="#d7263d" fill-opacity=".22" stroke="#b3121f" stroke-width="2"',
  county: 'fill="#fdeec3" stroke="#b8952e"',
  legend: 'Warning area',
};
type Styles = typeof WARNED;
/** Nobody is warned, so nothing is red. */
const UNWARNED = {
  area: 'fill="#5a6475" fill-opacity=".15" stroke="#3b4556" stroke-width="2" stroke-dasharray="7 5"',
  county: 'fill="#dfe4ec" stroke="#8b95a6"',
};
const STYLES: Record<Reach['result'], Styles> = {
  accepted: WARNED,
  // Not "canceled area": where the weather service ends part of a warning, its shape is the part that goes on.
  cancel: { ...UNWARNED, legend: 'Shape given in the Cancel' },
  ignored: { ...WARNED, legend: 'Area, if it were broadcast' },
  rejected: { ...WARNED, legend: 'Area, if it were broadcast' },
};
const FILLS = { covered: 'fill="#8fbbe0"', overshoot: 'fill="#d6e8f8" stroke="#5f97c6"', gap: 'fill="url(#gap)"' };
const EDGE_STYLE = 'fill="none" stroke="#222" stroke-width="1.8"';
const DOT_STYLE = 'stroke="#123c63" stroke-width="3.6" stroke-linecap="round"';
const TOWN_STYLE = 'stroke="#333" stroke-width="4.5" stroke-linecap="square"';
const GAP_PATTERN = `<pattern id="gap" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="5" height="5" fill="#fbd5c8"/><rect width="1.3" height="5" fill="#dd5b43"/></pattern>`;

const mark = (status: PlaceReach['status'], where: Pixel, title = ''): string =>
  `<path d="M${at(where)}${MARKS[status].shape}" fill="${MARKS[status].fill}" stroke="#222">${title}</path>`;

const boxed = ([left, top, right, bottom]: Rectangle): string =>
  `x="${left}" y="${top}" width="${right - left}" height="${bottom - top}"`;

/** What every carrier's map has in common. */
interface Scene extends Projection {
  shapes: Pixel[][];
  counties: CountyOnMap[];
  styles: Styles;
  places: (PlaceReach & { pixel: Pixel })[];
}

/** The corners of the carriers' reach, but not so far out that the area would be lost in it. */
function surroundOf(area: readonly LatLon[][], carriers: readonly CarrierFootprint[]): LatLon[][] {
  const reached = carriers.flatMap(({ reach }) => reach.flatMap(([outer = []]) => outer));
  const [own, far] = [boxOf(area.flat()), boxOf(reached)];
  const squeeze = squeezeAt(own.south);
  const roomDeg = Math.max(own.north - own.south, (own.east - own.west) * squeeze, LEAST_SURROUND_DEG);
  // Across the antimeridian the two boxes cannot be compared.
  if (!reached.length || own.east - own.west > 180) return [];
  return [
    [
      [Math.max(far.south, own.south - roomDeg), Math.max(far.west, own.west - roomDeg / squeeze)],
      [Math.min(far.north, own.north + roomDeg), Math.min(far.east, own.east + roomDeg / squeeze)],
    ],
  ];
}

function sceneOf(
  reach: Reach,
  outlines: readonly CountyOutline[],
  carriers: CarrierFootprint[],
  frame: Rectangle,
): Scene {
  const shapes = reach.geometries.map(outlineOf);
  const counties = outlines.map(({ code, name, rings }) => ({
    name,
    rings: rings.map((points) => outlineOf({ type: 'polygon', points })),
    targeted: locationsTouch(reach.counties, [code]),
  }));
  // With no places to compare by county, the warning area gets the whole map.
  // Counties that it misses altogether are shown too, since the gap is then the thing to see.
  const [own, drawn] = [
    boxOf(counties.flatMap(({ targeted, rings }) => (targeted ? rings.flat() : []))),
    boxOf(shapes.flat()),
  ];
  const isApart = own.south > drawn.north || own.north < drawn.south || own.west > drawn.east || own.east < drawn.west;
  const isByCounty = isApart || (reach.places.length > 0 && !carriers.length);
  const area = [...shapes, ...counties.flatMap(({ targeted, rings }) => (isByCounty && targeted ? rings : []))];
  const projection = fitProjection([...area, ...surroundOf(area, carriers)], frame);
  const { project } = projection;
  const isInView = (ring: readonly LatLon[]): boolean => {
    const { south, north, west, east } = boxOf(ring);
    return overlaps(
      extentOf(
        project([
          [south, west],
          [north, east],
        ]),
      ),
      frame,
    );
  };
  return {
    ...projection,
    styles: STYLES[reach.result],
    shapes: shapes.map(project),
    counties: counties
      .map((county) => ({ ...county, rings: county.rings.filter(isInView).map(project) }))
      .filter(({ rings }) => rings.length)
      .sort((a, b) => Number(a.targeted) - Number(b.targeted)),
    places: reach.places.flatMap((place) =>
      project([place.position]).flatMap((pixel) => (isIn(frame, pixel) ? { ...place, pixel } : [])),
    ),
  };
}

/** Names, places and the scale bar, which lie over everything else. */
function lettering(scene: Scene): string[] {
  const { frame, counties, places } = scene;
  const taken = places.map(({ pixel: [x, y] }): Rectangle => [x - 6, y - 6, x + 6, y + 6]);
  taken.push([frame[0], frame[3] - 36, frame[0] + 180, frame[3]]);
  const placeNames = (places.length > MAX_LABELS ? [] : places).map(({ name, pixel }) => {
    const text = shorten(name, 28);
    const widthPx = text.length * CHARACTER_PX;
    return drawLabel(text, claimSpot([widthPx, FONT_PX], besidePoint(pixel, widthPx, FONT_PX), frame, taken), HALO);
  });
  const area = scene.shapes.length ? scene.shapes : counties.flatMap(({ targeted, rings }) => (targeted ? rings : []));
  const names = namesOn({ ...scene, area, fontPx: FONT_PX + 1, taken });
  const countyNames = [...names.counties].map(([{ name, targeted }, label]) =>
    drawLabel(
      name,
      label,
      `font-style="italic" ${targeted ? 'font-weight="bold" ' : ''}fill="#555" stroke-opacity=".6" ${HALO}`,
    ),
  );
  const towns = names.towns.map(
    (town) =>
      `${town.at ? `<path d="M${at(town.at)}h.01" ${TOWN_STYLE}/>` : ''}${drawLabel(town.name, town.label, `fill="#333" stroke-opacity=".7" ${HALO}`)}`,
  );
  const marks = places.map(({ status, pixel, name }) => mark(status, pixel, `<title>${asText(name)}</title>`));
  return [...countyNames, ...towns, ...marks, ...placeNames, scaleBar(scene)];
}

const framed = ({ frame }: Scene, layers: readonly string[]): string => `<rect ${boxed(frame)} fill="#e9e9e7"/>
<g clip-path="url(#map)">
${layers.filter(Boolean).join('\n')}
</g>
<rect ${boxed(frame)} fill="none" stroke="#888"/>`;

/** Far from its counties, a shape may be too small to see. */
function ringAround(shape: readonly Pixel[]): string {
  const [left, top, right, bottom] = extentOf(shape);
  const isSmall = Math.max(right - left, bottom - top) < 12;
  return isSmall
    ? `<circle cx="${((left + right) / 2).toFixed(1)}" cy="${((top + bottom) / 2).toFixed(1)}" r="18" fill="none" stroke="#222"/>`
    : '';
}

function plainMap(scene: Scene): string {
  return framed(scene, [
    ...scene.counties.map(
      ({ rings, targeted }) =>
        `<path d="${pathOf(rings)}" fill-rule="evenodd" ${targeted ? scene.styles.county : 'fill="#fafaf7" stroke="#c9c9c4"'}/>`,
    ),
    ...scene.shapes.map((ring) => `<path d="${pathOf([ring])}" ${scene.styles.area}/>`),
    ...scene.shapes.map(ringAround),
    ...lettering(scene),
  ]);
}

function sharedLayers(scene: Scene): string {
  const { shapes, counties } = scene;
  // Counties are one path, since a seam would show between two.
  const parts = shapes.length
    ? shapes.map((ring) => [ring])
    : [counties.flatMap((each) => (each.targeted ? each.rings : []))];
  const area = parts.map((rings) => `<path d="${pathOf(rings)}"/>`);
  return `<defs>${GAP_PATTERN}
<path id="land" d="${pathOf(counties.flatMap(({ rings }) => rings))}"/>
<g id="area">${area.join('')}</g>
<clipPath id="in-area">${area.join('')}</clipPath>
<g id="lettering">${lettering(scene).join('')}</g>
</defs>`;
}

const hasDots = ({ frame: [left, top, right, bottom] }: Scene, { carrier }: CarrierFootprint): boolean =>
  carrier.count <= (right - left) * (bottom - top) * MAX_DOTS_PER_PX;

function carrierMap(scene: Scene, footprint: CarrierFootprint, areaKm2: number, index: number): string {
  const [left, top] = scene.frame;
  const dots = new Set<string>();
  if (hasDots(scene, footprint))
    footprint.carrier.eachDisc((lat, lon) => dots.add(`M${scene.project([[lat, lon]]).map(at)}h.01`));
  const isCrowded = scene.counties.length > MAX_BORDERS;
  // The outline of the area is drawn wide and then filled, which leaves no line where two of its parts meet.
  const map = framed(scene, [
    '<use href="#land" fill="#fafaf7"/>',
    `<g ${FILLS.overshoot}><path id="reach-${index}" d="${pathOf(footprint.reach.flat().map(scene.project))}" fill-rule="evenodd"/></g>`,
    `<use href="#area" stroke="#222" stroke-width="${isCrowded ? 1 : 3.6}"/>`,
    `<use href="#area" ${FILLS.gap}/>`,
    `<g clip-path="url(#in-area)"><use href="#reach-${index}" ${FILLS.covered}/></g>`,
    isCrowded ? '' : '<use href="#land" fill="none" stroke="#555" stroke-opacity=".2"/>',
    dots.size ? `<path d="${[...dots].join('')}" ${DOT_STYLE}/>` : '',
    '<use href="#lettering"/>',
  ]);
  return `<text x="${left}" y="${top - 27}" font-size="16" font-weight="bold">${asText(describeCarrier(footprint))}</text>
<text x="${left}" y="${top - 9}" fill="#555">${describeCoverage(footprint, areaKm2)}</text>
${map}`;
}

type LegendItem = [symbol: (where: Pixel) => string, text: string];

const swatch = (style: string, text: string): LegendItem => [
  ([x, y]) => `<rect x="${x - 11}" y="${y - 7}" width="22" height="14" ${style}/>`,
  text,
];

function legendOf({ geometries, counties, places }: Reach, scene: Scene, carriers: CarrierFootprint[]): LegendItem[][] {
  const ground = carriers.length
    ? [
        swatch(EDGE_STYLE, geometries.length ? scene.styles.legend : 'Counties named'),
        swatch(FILLS.covered, 'Reached'),
        swatch(FILLS.gap, 'Gap: not reached'),
        swatch(FILLS.overshoot, 'Overshoot: reached outside'),
      ]
    : [
        ...(geometries.length ? [swatch(scene.styles.area, scene.styles.legend)] : []),
        ...(counties.length ? [swatch(scene.styles.county, 'Counties named in the alert')] : []),
      ];
  if (carriers.some((each) => each.carrier.count && hasDots(scene, each)))
    ground.push([(where) => `<path d="M${at(where)}h.01" ${DOT_STYLE}/>`, 'Broadcasting cell']);
  const marks = (Object.keys(MARKS) as PlaceReach['status'][]).map((status): LegendItem => {
    const count = places.filter((place) => place.status === status).length;
    return [(where) => mark(status, where), `${MARKS[status].legend}: ${count}`];
  });
  return places.length ? [ground, marks] : [ground];
}

function legendRow(items: readonly LegendItem[], y: number): string {
  let x = MARGIN_PX;
  const drawn = items.map(([symbol, text]) => {
    const item = `${symbol([x + 11, y])}<text x="${x + 30}" y="${y + 5}">${text}</text>`;
    x += 60 + Math.round(text.length * CHARACTER_PX * 1.15);
    return item;
  });
  return drawn.join('\n');
}

function noticesOf(reach: Reach): Parameters<typeof banners>[0] {
  const tone = reach.reasons.length ? 'bad' : 'plain';
  const more = reach.warnings.length - MAX_WARNINGS;
  const warnings = [
    ...reach.warnings.slice(0, MAX_WARNINGS),
    ...(more > 0 ? [`there are ${more} more in the report`] : []),
  ];
  return [
    ...describeOutcome(reach).map((text): ['bad' | 'plain', string] => [tone, text]),
    ...warnings.map((text): ['caution', string] => ['caution', `Warning: ${text}.`]),
  ];
}

export function toSvg(
  reach: Reach,
  subtitle: string,
  outlines: readonly CountyOutline[],
  footprint?: Footprint,
): string {
  const carriers = footprint?.carriers.slice(0, MAX_ON_MAP) ?? [];
  const columns = carriers.length === 4 ? 2 : Math.min(carriers.length, 3) || 1;
  const [mapWidth, mapHeight] = carriers.length > 1 ? PANEL : WHOLE_MAP;
  const innerWidth = columns * (mapWidth + GUTTER_PX) - GUTTER_PX;
  const notices = banners(noticesOf(reach), MARGIN_PX, TOP_PX, innerWidth);
  const top = notices.bottom + (carriers.length ? HEADING_PX : 0);
  const scene = sceneOf(reach, outlines, carriers, [MARGIN_PX, top, MARGIN_PX + mapWidth, top + mapHeight]);
  const offsetOf = (index: number): Pixel => [
    (index % columns) * (mapWidth + GUTTER_PX),
    Math.floor(index / columns) * (mapHeight + HEADING_PX + GUTTER_PX),
  ];
  const panels = carriers.map(
    (each, index) =>
      `<g transform="translate(${at(offsetOf(index))})">${carrierMap(scene, each, footprint?.areaKm2 ?? 0, index)}</g>`,
  );

  const legend = legendOf(reach, scene, carriers);
  const legendY = scene.frame[3] + offsetOf(Math.max(carriers.length - 1, 0))[1] + 25;
  const notesY = legendY + legend.length * LEGEND_ROW_PX + 4;
  const [offMap, undrawn] = [reach.places.length - scene.places.length, (footprint?.carriers.length ?? 0) - MAX_ON_MAP];
  const notes = [
    offMap && `Places off the map: ${offMap}.`,
    undrawn > 0 && `Smaller carriers, in the report only: ${undrawn}.`,
    carriers.length && 'Reach is an estimate: a disc round each cell.',
    `County outlines: US Census Bureau, simplified. ${TOWNS_CREDIT}.`,
  ];
  const map = `<clipPath id="map"><rect ${boxed(scene.frame)}/></clipPath>
${carriers.length ? [sharedLayers(scene), ...panels].join('\n') : plainMap(scene)}
<g font-size="14">
${legend.map((items, row) => legendRow(items, legendY + row * LEGEND_ROW_PX)).join('\n')}
</g>
<text x="${MARGIN_PX}" y="${notesY}" fill="#555">${notes.filter(Boolean).join(' ')}</text>`;
  // A Cancel often has no area of its own.
  const hasMap = reach.geometries.length > 0 || scene.counties.some(({ targeted }) => targeted);
  const mapBottom = hasMap ? notesY + 10 : notices.bottom;
  const names = reach.counties.map((code) => describePlace(code).name).join('; ');
  const counties = names ? paragraph(`Counties: ${names}.`, MARGIN_PX, mapBottom, innerWidth) : undefined;
  const cards = textCards(reach.texts, MARGIN_PX, (counties?.bottom ?? mapBottom) + 12, innerWidth);
  const [width, height] = [2 * MARGIN_PX + innerWidth, cards.bottom + 12];
  const title = asText(shorten(reach.title, 64));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" style="max-width: 100%; height: auto" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a" stroke-linejoin="round">
<title>${title}</title>
<rect width="${width}" height="${height}" fill="#fff"/>
<text x="${MARGIN_PX}" y="36" font-size="22" font-weight="bold">${title}</text>
<text x="${MARGIN_PX}" y="60" font-size="14" fill="#555">${asText(shorten(subtitle, 125))}</text>
${[notices.svg, hasMap && map, counties?.svg, cards.svg].filter(Boolean).join('\n')}
</svg>
`;
}
