// `tocsin wea preview --cells`: each carrier's footprint.

import { TocsinError } from '../../errors.js';
import { type Carrier, Carriers } from '../../wea/preview/carriers.js';
import type { CountyOutline } from '../../wea/preview/counties.js';
import { type CarrierFootprint, type Footprint, footprintOf, type Outlines } from '../../wea/preview/footprint.js';
import { describeCarrier, describeCoverage, spellKm2, withCommas } from '../../wea/preview/footprint-text.js';
import type { Region } from '../../wea/preview/geojson.js';
import { wrapDeg } from '../../wea/preview/outline.js';
import type { Reach } from '../../wea/preview/reach.js';
import { Target } from '../../wea/preview/target.js';
import { enclosesNothing, spellDistance } from '../../wea/targeting.js';
import { drained, print } from '../print.js';
import { tell } from '../tell.js';
import { readCells } from './cell-input.js';
import { about, nameOf } from './files.js';

const MAX_CELLS_IN_TEXT = 10;
const CELLS_PER_WRITE = 256;

/** Also notes on each place which carriers reach it. */
export async function loadFootprint(
  files: readonly string[],
  { geometries, places }: Reach,
  targeted: readonly CountyOutline[],
  outlines: Outlines,
): Promise<Footprint> {
  if (!geometries.length && !targeted.length)
    throw new TocsinError('The alert has no shapes, and its codes name no county on land. Give it a polygon.');
  if (geometries.length && geometries.every(enclosesNothing))
    throw new TocsinError(
      'The area encloses nothing. Give its circle a radius, or its polygon three different corners.',
    );
  const carriers = new Carriers(new Target(geometries, targeted));
  for (const file of new Set(files)) {
    const warning = await about(file, () => readCells(file, (cell) => carriers.take(cell)));
    if (warning) tell(`${nameOf(file)}: warning: ${warning}.`);
  }
  for (const warning of carriers.warnings) tell(`warning: ${warning}.`);
  const positions = places.map(({ position }) => position);
  const footprint = footprintOf(carriers, positions, outlines);
  for (const [index, place] of places.entries())
    place.carriers = footprint.carriers.flatMap(({ carrier, reachesPlace }) =>
      reachesPlace[index] ? carrier.code : [],
    );
  return footprint;
}

const rounded = (km2: number): number => Number(km2.toPrecision(6));

function figuresOf({ carrier, reachKm2, overshootKm2, gapKm2 }: CarrierFootprint): object {
  return {
    carrier: carrier.code,
    name: carrier.name,
    cells: carrier.count,
    reachKm2: rounded(reachKm2),
    overshootKm2: rounded(overshootKm2),
    gapKm2: rounded(gapKm2),
  };
}

export const regionsOf = (footprint: Footprint | undefined): Region[] =>
  (footprint?.carriers ?? []).flatMap((each) => [
    { polygons: each.reach, properties: { kind: 'reach', ...figuresOf(each) } },
    { polygons: each.gaps, properties: { kind: 'gap', ...figuresOf(each) } },
  ]);

const lonOf = (unwrapped: number): number =>
  Math.abs(unwrapped) <= 180 ? unwrapped : Number(wrapDeg(unwrapped).toFixed(9));

/** There may be millions, and they hold no text from outside, so they are written without `print`. */
async function printCellsAsJson(carrier: Carrier): Promise<void> {
  for (let first = 0; first < carrier.count; first += CELLS_PER_WRITE) {
    let lines = '';
    for (let index = first; index < Math.min(first + CELLS_PER_WRITE, carrier.count); index++) {
      const { radio, area, cell, lat, lon, rangeM } = carrier.site(index);
      lines += `${JSON.stringify({ type: 'cell', carrier: carrier.code, radio, area, cell, position: [lat, lonOf(lon)], rangeM })}\n`;
    }
    process.stdout.write(lines);
    await drained();
  }
}

function printCells(carrier: Carrier): void {
  for (let index = 0; index < Math.min(carrier.count, MAX_CELLS_IN_TEXT); index++) {
    const { radio, area, cell, lat, lon, rangeM } = carrier.site(index);
    const name = [radio, 'cell', cell, area !== null && `of area ${area}`].filter((word) => word || word === 0);
    process.stdout.write(`  ${name.join(' ')} at ${lat},${lonOf(lon)}, range ${spellDistance(rangeM)}\n`);
  }
  const more = carrier.count - MAX_CELLS_IN_TEXT;
  if (more > 0) process.stdout.write(`  and ${withCommas(more)} more, which --json lists\n`);
}

export async function printFootprint(
  { areaKm2, listed, broadcasting, carriers }: Footprint,
  json?: boolean,
): Promise<void> {
  print(
    json,
    { type: 'footprint', areaKm2: rounded(areaKm2), listed, broadcasting },
    `The area is ${spellKm2(areaKm2)}. Cells that would broadcast: ${withCommas(broadcasting)} of ${withCommas(listed)}.`,
  );
  for (const each of carriers) {
    const text = `${describeCarrier(each)} over ${spellKm2(each.reachKm2)}; ${describeCoverage(each, areaKm2)}`;
    print(json, { type: 'carrier', ...figuresOf(each) }, text);
    if (json) await printCellsAsJson(each.carrier);
    else printCells(each.carrier);
  }
}
