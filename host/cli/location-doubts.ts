// Warns when `--location` names a county that may have been meant as a town, or gives a ZIP code.

import type { Command } from 'commander';
import { locationsTouch } from '../same/match.js';
import { codeDoubt, namesakeOf } from '../same/place-doubts.js';
import { splitLocations, toLocationCode } from '../same/place-names.js';
import { describePlace } from '../same/places.js';
import { tell } from './tell.js';

async function doubtOf(given: string, codes: string[]): Promise<string | undefined> {
  const code = toLocationCode(given);
  // Each command has its own words for a code that is unknown.
  if (/^\d{5}$/.test(given)) return describePlace(code).kind === 'unknown' ? undefined : codeDoubt(code, true);
  const namesake = await namesakeOf(given);
  return namesake && !locationsTouch(codes, [namesake.townCode]) ? namesake.text : undefined;
}

/** The option's value is six-digit codes, which no longer show how each was written. */
export function warnOfDoubtfulLocations(command: Command): void {
  const places = new Set<string>();
  command.on('option:location', (list: string) => {
    for (const place of splitLocations(list)) places.add(place);
  });
  command.hook('preAction', async () => {
    for (const place of places) {
      const doubt = await doubtOf(place, command.opts().location);
      if (doubt) tell(`warning: ${doubt}.`);
    }
  });
}
