// Where and for how long a CAP alert would be broadcast as WEA. No I/O.

import { type CapAlert, type CapId, type CapInfo, valuesNamed } from '../../cap/alert.js';
import { capKey } from '../../cap/duplicates.js';
import { parseCapTime } from '../../cap/time.js';
import { vtecsOf } from '../../cap/vtec.js';
import type { Geometry, LatLon } from '../../core/geofence.js';
import { locationsCover, locationsTouch } from '../../same/match.js';
import { isForWea, shapesOf } from '../../wea/gateway.js';
import { type CountyOutline, findCounties } from '../../wea/preview/counties.js';
import { areaHolds, whyUnusable } from '../../wea/targeting.js';
import { DAY_MS } from '../time/week.js';

export interface Reach {
  locations: string[];
  /** With none, the alert is for all of its counties. */
  shapes: Geometry[];
  expiresMs: number;
}

/** With `locations`, only those counties are withdrawn. */
export type Withdrawal = CapId & { locations?: string[] };

const NATION = '000000';
const MAX_REFERENCES = 20;

export const locationsOf = ({ areas }: CapInfo): string[] =>
  areas.flatMap(({ geocodes }) => valuesNamed(geocodes, 'SAME')).filter((code) => /^\d{6}$/.test(code));

/** Undefined for a message that has nothing for phones. */
export function reachOf({ infos, sentMs, fromCmac }: CapAlert): Reach | undefined {
  const blocks = infos.filter(isForWea);
  if (!blocks.length) return undefined;
  const shapes = blocks.flatMap(shapesOf);
  const expiresMs = Math.max(...blocks.map(({ expires = '' }) => parseCapTime(expires)?.ms ?? Infinity));
  const locations = [...new Set(blocks.flatMap(locationsOf))];
  // CMAC with no area, as a monthly test has, is for all of a carrier's network.
  if (fromCmac && !locations.length && !shapes.length) locations.push(NATION);
  return {
    locations,
    shapes: whyUnusable(shapes) ? [] : shapes,
    // The receiver forgets an alert after a day, and would then show it again.
    expiresMs: Math.min(expiresMs, sentMs + DAY_MS),
  };
}

/** Makes a test of whether an alert covers any of some positions. */
export function covering(positions: readonly LatLon[], outlines: readonly CountyOutline[]): (reach: Reach) => boolean {
  let counties: string[] | undefined;
  return ({ shapes, locations }) => {
    if (shapes.length || !positions.length) return positions.some((position) => areaHolds(shapes, position));
    counties ??= findCounties(positions, outlines).filter((code) => code !== undefined);
    return counties.length > 0 && locationsTouch(locations, counties);
  };
}

/** The weather service cancels a warning county by county. */
export function withdrawalsIn({ msgType, references, infos }: CapAlert): Withdrawal[] {
  const locations = msgType === 'Cancel' ? infos.filter((info) => vtecsOf(info).length).flatMap(locationsOf) : [];
  return references.slice(0, MAX_REFERENCES).map((id) => (locations.length ? { ...id, locations } : id));
}

/** A reference in CMAC has no time. */
const names = (reference: CapId, id: CapId): boolean =>
  reference.identifier === id.identifier && capKey({ ...reference, sent: reference.sent || id.sent }) === capKey(id);

/** Whether an alert has been withdrawn from all of `locations`. */
export function isWithdrawn(id: CapId, locations: readonly string[], all: readonly Withdrawal[]): boolean {
  const own = all.filter((reference) => names(reference, id));
  const counties = own.flatMap((each) => each.locations ?? [NATION]);
  return own.length > 0 && locationsCover(counties, locations);
}
