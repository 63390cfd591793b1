// The time zone of a place. A county that a zone's border crosses has the zone of most of its ZIP codes.

import { ZONES } from './generated/zones.js';

const zoneOf = (stateAndCounty: string): string | undefined =>
  new RegExp(`^${stateAndCounty}(.+)`, 'm').exec(ZONES)?.[1];

/** For six digits. Undefined for the whole nation, and at sea. */
export const timeZoneOf = (code: string): string | undefined =>
  zoneOf(code.slice(1)) ?? zoneOf(`${code.slice(1, 3)}000`);
