// `tocsin wea preview`: whom an alert would reach.

import type { Command } from 'commander';
import type { CapAlert } from '../../cap/alert.js';
import { quote } from '../../cap/limits.js';
import { loadCountyOutlines } from '../../devices/county-outlines.js';
import { TocsinError } from '../../errors.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import type { WeaProfile } from '../../wea/classes.js';
import { countPoints } from '../../wea/gateway.js';
import { toGeoJson } from '../../wea/preview/geojson.js';
import { describeOutcome, describeText } from '../../wea/preview/phones.js';
import { type ListedPlace, readPlaces } from '../../wea/preview/places.js';
import { type PlaceReach, type Reach, reachOf } from '../../wea/preview/reach.js';
import { toSvg } from '../../wea/preview/svg.js';
import { spellDistance } from '../../wea/targeting.js';
import { isSameFile, writeText } from '../output-file.js';
import { counted, print } from '../print.js';
import { fail, tell } from '../tell.js';
import { readAlerts } from './cap-input.js';
import { about, nameOf, readText } from './files.js';
import { loadFootprint, printFootprint, regionsOf } from './footprint.js';
import { describeShapes } from './shapes.js';

interface Flags {
  places?: string;
  cells?: string[];
  svg?: string;
  geojson?: string;
  identifier?: string;
  json?: true;
  profile?: WeaProfile;
  longText?: true;
  generateText?: true;
}

const MAX_NAMED = 3;

function chooseAlert(alerts: CapAlert[], identifier: string | undefined): CapAlert {
  const [alert, other] = alerts.filter((each) => identifier === undefined || each.identifier === identifier);
  if (alert && (!other || identifier !== undefined)) return alert;
  const names = alerts.slice(0, MAX_NAMED).map((each) => quote(each.identifier, 200));
  const more = alerts.length > MAX_NAMED ? ' and others' : '';
  throw new TocsinError(`Choose an alert with --identifier. It holds ${names.join(', ')}${more}.`);
}

async function loadPlaces(file: string): Promise<ListedPlace[]> {
  const places = readPlaces(await readText(file), (words) => tell(`${nameOf(file)}: warning: ${words}`));
  if (!places.length) tell(`${nameOf(file)}: warning: it lists no place.`);
  return places;
}

function describeArea({ geometries, counties }: Reach): string {
  const shapes = geometries.length
    ? `${describeShapes(geometries)}, ${counted(countPoints(geometries), 'point')}`
    : 'no shapes';
  const names = counties.slice(0, MAX_NAMED).map((code) => describePlace(code).name);
  const more = counties.length > MAX_NAMED ? `; and ${counties.length - MAX_NAMED} more` : '';
  return names.length ? `${shapes}, for ${names.join('; ')}${more}` : shapes;
}

function describeReach({ name, status, distanceM, county, carriers }: PlaceReach): string {
  const notes = [
    county && describePlace(county).name,
    distanceM !== null && `${spellDistance(distanceM)} from the edge`,
    carriers && `reached by ${carriers.join(', ') || 'no carrier'}`,
  ];
  return `${status.padEnd(8)} ${name} (${notes.filter(Boolean).join('; ') || 'in no county'})`;
}

const refusalsOf = ({ reasons }: Reach): string[] => reasons.map((reason) => `this would not be broadcast: ${reason}`);

function printOutcome(reach: Reach): void {
  const lines = [
    ...describeOutcome(reach),
    ...reach.texts.flatMap((each) => [
      `${describeText(each)}${each.heading ? `, under "${each.heading}"` : ', which would not be shown'}:`,
      ...each.text.split(/\s*\n\s*/).map((line) => `  ${line}`),
    ]),
  ];
  for (const line of lines) print(false, {}, line);
}

function printReach(reach: Reach, json: boolean | undefined): void {
  const { places, ...area } = reach;
  const warnings = [...refusalsOf(reach), ...reach.warnings];
  print(json, { type: 'area', ...area, warnings }, `${reach.title}: ${describeArea(reach)}`);
  if (!json) printOutcome(reach);
  for (const place of places) print(json, { type: 'place', ...place }, describeReach(place));
  if (!places.length) return;
  const [inside, needless, outside] = ['inside', 'needless', 'outside'].map(
    (status) => places.filter((place) => place.status === status).length,
  );
  const text = `Of ${counted(places.length, 'place')}: ${inside} inside, ${needless} outside but alerted needlessly by county-level targeting, ${outside} not alerted.`;
  print(json, { type: 'summary', inside, needless, outside }, text);
}

function checkPaths(inputs: string[], outputs: string[], command: Command): void {
  for (const paths of [inputs, outputs]) {
    if (paths.filter((path) => path === '-').length > 1)
      command.error('error: Only one input and one output can be -.');
  }
  for (const [index, output] of outputs.entries()) {
    if (!output || [...inputs, ...outputs.slice(0, index)].some((other) => isSameFile(other, output))) {
      command.error(`error: Writing ${quote(output, 200)} would replace another file of this run. Choose a new name.`);
    }
  }
}

export async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const { places: placesFile, cells = [], svg, geojson, profile, longText, generateText } = flags;
  const given = (...paths: (string | undefined)[]): string[] => paths.filter((path) => path !== undefined);
  checkPaths(given(file, placesFile, ...cells), given(svg, geojson), command);
  const alerts = await readAlerts(file);
  if (!alerts.length) throw new TocsinError(`${nameOf(file)}: There is no alert to preview.`);
  const alert = await about(file, () => chooseAlert(alerts, flags.identifier));
  // A Cancel reaches no phone, so to say whom it alerts would mislead.
  const isCancel = alert.msgType.toLowerCase() === 'cancel';
  if (isCancel && (placesFile !== undefined || cells.length))
    tell('warning: a Cancel alerts nobody, so places and cells are left out.');
  const places = placesFile === undefined || isCancel ? [] : await about(placesFile, () => loadPlaces(placesFile));
  const outlines = loadCountyOutlines();
  const reach = await about(file, () => reachOf(alert, places, outlines, { profile, longText, generateText }));
  const isReportInWords = !flags.json && svg !== '-' && geojson !== '-';
  for (const warning of [...(isReportInWords ? [] : refusalsOf(reach)), ...reach.warnings])
    tell(`warning: ${warning}.`);
  if (reach.hasFaultyShape) fail(`${nameOf(file)}: A shape cannot be read. Correct it, or take it out.`);
  const targeted = outlines.filter(({ code }) => locationsTouch(reach.counties, [code]));
  const hasArea = reach.geometries.length + reach.counties.length > 0;
  const footprint =
    cells.length && hasArea && !isCancel
      ? await loadFootprint(cells, reach, targeted, geojson ? 'all' : svg ? 'map' : 'none')
      : undefined;

  if (svg) writeText(svg, toSvg(reach, describeArea(reach), outlines, footprint));
  if (geojson) writeText(geojson, `${JSON.stringify(toGeoJson(reach, targeted, regionsOf(footprint)))}\n`);
  if (svg === '-' || geojson === '-') return;
  printReach(reach, flags.json);
  if (footprint) await printFootprint(footprint, flags.json);
}
