// The library's search for places, with its arguments checked.

import type { FoundPlace } from '../same/place-search.js';
import type { MarineZones } from '../same/places.js';
import { checkedAsync, fields, optional, text } from './check.js';
import { marineZones } from './same-rules.js';

/** The counties for a name, a town or a ZIP code, the likeliest first. The first call loads the tables, which are large. */
export const searchPlaces = checkedAsync(
  async function searchPlaces(query: string, options?: { marineZones?: MarineZones }): Promise<FoundPlace[]> {
    return (await import('../same/place-search.js')).searchPlaces(query, options?.marineZones ?? undefined);
  },
  { query: text, options: optional(fields({ marineZones })) },
);
