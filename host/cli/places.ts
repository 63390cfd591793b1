// `tocsin places`: the counties for a name, a town or a ZIP code.

import type { Command } from 'commander';
import { searchPlaces } from '../same/place-search.js';
import { loadMarineTable } from './marine-table.js';
import { print } from './print.js';
import { tell } from './tell.js';

export function define(command: Command): void {
  command
    .description('Find a county by its name, a town in it or a ZIP code. Settings take its name or its code.')
    .argument('<QUERY...>', 'such as Wood County, OH; Bowling Green; 43402; or LEZ142')
    .option('--marine-table <FILE>', "the weather service's table of marine zones, to find and name them")
    .option('--json', 'print one JSON object a line')
    .action(async (words: string[], { json, marineTable }: { json?: true; marineTable?: string }) => {
      const marineZones = marineTable === undefined ? undefined : await loadMarineTable(marineTable);
      const places = searchPlaces(words.join(' '), marineZones);
      const width = Math.max(...places.map(({ name }) => name.length));
      for (const place of places) {
        const { code, name, timeZone, via } = place;
        print(json, place, `${code}  ${name.padEnd(width)}  ${timeZone ?? ''}${via ? `  (${via})` : ''}`.trimEnd());
      }
      if (!places.length) tell('no place was found. Check the spelling, or try a ZIP code or a larger town nearby.');
      else if (places[0]?.near)
        tell('no place has exactly that name. These are near matches: check the spelling and the state.');
      else if (places.some(({ via }) => via))
        tell('a town or ZIP code can reach into another county. Check which one you are in.');
    });
}
