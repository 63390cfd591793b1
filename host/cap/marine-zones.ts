// The names of marine zones, from the weather service's own message, so that a station needs no table of them.

import { fromWeatherCode } from '../same/place-codes.js';
import { describePlace, type MarineZones, tidyZoneName } from '../same/places.js';
import type { CapInfo } from './alert.js';

/** The longest in the weather service's table has about 150. */
const MAX_NAME_LENGTH = 200;

/** An area's description names its UGC codes in order, with semicolons between. Unless the two agree, it gives none. */
export function marineZonesIn({ areas }: CapInfo, maxTotalLength = Infinity): MarineZones {
  const found = new Map(
    areas.flatMap(({ description = '', geocodes }) => {
      const zones = geocodes.filter(({ name }) => name.toUpperCase() === 'UGC');
      const names = description.split(';').map(tidyZoneName);
      if (zones.length !== names.length) return [];
      return zones.flatMap(({ value }, index): [string, string][] => {
        const [code = '', name = ''] = [fromWeatherCode(value), names[index]];
        const isUsable = describePlace(code).kind === 'marine-zone' && name && name.length <= MAX_NAME_LENGTH;
        return isUsable ? [[code.slice(1), name]] : [];
      });
    }),
  );
  return [...found.values()].join('').length > maxTotalLength ? new Map() : found;
}
