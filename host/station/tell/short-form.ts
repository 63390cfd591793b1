// A notice in 160 bytes, for a mesh or packet radio. It is made to fit by saying less, and never by cutting it off: a
// list of places says how many it leaves out, and the times always stay. No I/O and no clock.

import { cut, MAX_SHORT_BYTES } from '../../devices/notices/service.js';

export interface ShortParts {
  /** Such as `Unconfirmed: Tornado Warning`. */
  name: string;
  placeNames: readonly string[];
  /** What must follow the places, in one or more wordings, the fullest first. */
  endings: readonly string[];
  /** Said only if there is room. */
  extra?: string;
}

const COUNTY = /^(.+) County, ([A-Z]{2})$/;
/** No more than this can fit. */
const MAX_PLACES = 24;

/** Such as `Wood, Lucas Counties, OH; Monroe County, MI`. */
function listed(names: readonly string[]): string {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const state = COUNTY.exec(name)?.[2] ?? name;
    groups.set(state, [...(groups.get(state) ?? []), name]);
  }
  const inWords = ([state, all]: [string, string[]]) => {
    const counties = all.map((name) => name.replace(COUNTY, '$1'));
    return all.length > 1 && COUNTY.test(all[0] ?? '')
      ? `${counties.slice(0, -1).join(', ')} and ${counties.at(-1)} Counties, ${state}`
      : all[0];
  };
  return [...groups].map(inWords).join('; ');
}

function* placeWordings(names: readonly string[]): Generator<string> {
  for (let count = Math.min(names.length, MAX_PLACES); count > 0; count--)
    yield `${listed(names.slice(0, count))}${count < names.length ? ` and ${names.length - count} more` : ''}`;
}

export function shortForm({ name, placeNames, endings, extra }: ShortParts, lead = ''): string {
  const fits = (text: string) => Buffer.byteLength(text) <= MAX_SHORT_BYTES;
  for (const places of placeWordings(placeNames)) {
    const whole = endings.map((ending) => `${lead}${name} for ${places}${ending}`).find(fits);
    if (whole) return extra && fits(`${whole} ${extra}`) ? `${whole} ${extra}` : whole;
  }
  // Only a sender's own name for an event or a zone can be so long.
  const others = placeNames.length > 1 ? ` and ${placeNames.length - 1} more` : '';
  const rest = `${others}${endings.at(-1)}`;
  const roomBytes = MAX_SHORT_BYTES - Buffer.byteLength(`${lead} for ${rest}`);
  const place = cut(
    placeNames[0] ?? 'this area',
    Math.max(roomBytes >> 1, roomBytes - Buffer.byteLength(name)),
    Buffer.byteLength,
  );
  return `${lead}${cut(name, roomBytes - Buffer.byteLength(place), Buffer.byteLength)} for ${place}${rest}`;
}
