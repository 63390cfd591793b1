// Finds a shape that lies away from the alert's counties, as one does that has a lost minus sign or a mistyped digit.

import type { Geometry } from '../../core/geofence.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import { spellDistance } from '../targeting.js';
import { type CountyOutline, findCounties } from './counties.js';
import { outlineOf } from './outline.js';
import { distanceM, Target } from './target.js';

/** The outlines are simplified, so a shape just outside them may be inside the county. */
const NEAR_M = 5000;
/** A warning's corner may well lie in the next county or out at sea, but not this far. */
const FAR_CORNER_M = 60_000;

/** A warning for each such shape. There is none if some county has no outline, as a marine zone has not. */
export function strayShapes(
  shapes: readonly Geometry[],
  codes: readonly string[],
  outlines: readonly CountyOutline[],
): string[] {
  const isKnown = (code: string) => outlines.some((outline) => locationsTouch([code], [outline.code]));
  if (!shapes.length || !codes.length || codes.includes('000000') || !codes.every(isKnown)) return [];
  const own = outlines.filter(({ code }) => locationsTouch(codes, [code]));
  const counties = new Target([], own);
  const borders = own.flatMap(({ rings }) => rings.flat());
  const isWithin = (target: Target, rangeM: number) => (point: readonly [number, number]) =>
    target.touches(point[0], target.unwrap(point[1]), rangeM);

  return shapes.flatMap((shape, index) => {
    const name = shapes.length > 1 ? `shape ${index + 1}` : `the ${shape.type}`;
    const corners = shape.type === 'polygon' ? shape.points : [shape.center];
    const isNear =
      outlineOf(shape).some(isWithin(counties, NEAR_M)) || borders.some(isWithin(new Target([shape], []), NEAR_M));
    const stray = isNear ? corners.find((corner) => !isWithin(counties, FAR_CORNER_M)(corner)) : corners[0];
    if (!stray || (isNear && shape.type === 'circle')) return [];
    const awayM = borders.reduce((least, point) => Math.min(least, distanceM(...stray, ...point)), Infinity);
    const [county] = findCounties([stray], outlines);
    const where = `about ${spellDistance(Number(awayM.toPrecision(2)))} from the alert's counties, in ${county ? describePlace(county).name : 'no US county'}`;
    return isNear
      ? `${name} has a corner at ${stray.join(',')}, ${where}: check its figures, or add that county`
      : `${name} lies ${where}, so phones in those counties would not show the alert: check its coordinates and the SAME geocodes`;
  });
}
