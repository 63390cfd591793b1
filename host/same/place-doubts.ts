// Places that are read one way and may have been meant another. The gazetteer is loaded only when it is needed.

import { mayBeTown, toLocationCode } from './place-names.js';
import { describePlace } from './places.js';
import { isAssociatedState } from './regions.js';

export interface Namesake {
  /** What the name was read as. */
  code: string;
  /** The county of the town that has the same name. */
  townCode: string;
  /** The doubt and then, as its last sentence, the remedy. */
  text: string;
}

/** "Houston, TX" has always meant Houston County, and so it still does. */
export async function namesakeOf(given: string): Promise<Namesake | undefined> {
  const town = mayBeTown(given) && (await import('./place-search.js')).townNamed(given);
  if (!town) return undefined;
  const code = toLocationCode(given);
  const [read, meant] = [code, town.code].map((each) => describePlace(each).name);
  const text = `"${given}" was read as ${read}, but the town of ${town.name} is in ${meant}. Write "${meant}" for the town, or "${code[0] === '0' ? read : code}" to keep it`;
  return { code, townCode: town.code, text };
}

/** For a code that is no known place, or is likelier a ZIP code. `isShort` says that it was written with five digits. */
export async function codeDoubt(code: string, isShort: boolean): Promise<string | undefined> {
  const { kind, name } = describePlace(code);
  // These regions' numbers also open the ZIP codes of Houston, Seattle, New Orleans and much of California.
  const isRemote = kind.startsWith('marine') || isAssociatedState(code);
  if (isRemote ? !isShort : kind !== 'unknown') return undefined;
  const [[county] = []] = (await import('./place-search.js')).countiesOfZipCode(code.slice(1));
  const outcome = kind === 'unknown' ? 'no alert will match it' : `it was read as ${name}`;
  if (county)
    return `${code.slice(1)} is a ZIP code, not a county's code, so ${outcome}. Write "${describePlace(county).name}"`;
  return kind === 'unknown'
    ? `${code} is no known county, so no alert may match it. Look it up with tocsin places`
    : undefined;
}
