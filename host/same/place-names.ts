// From the name of a county or a state, as people write it, to its location code.

import { TocsinError } from '../errors.js';
import { allCounties } from './counties.js';
import { describePlace, PARTS } from './places.js';
import { STATES } from './regions.js';

const KIND = / (county|parish|borough|census area|city and borough|municipality|municipio|district|island|city)$/;
const MAX_CHOICES = 12;
const MAX_NAME_LENGTH = 100;

/** With no case, accents or punctuation, and one spelling of Saint, Fort and Mount. */
export const plainName = (name: string): string =>
  name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[\p{M}.'’]/gu, '')
    .replace(/[^a-z\d]+/g, ' ')
    .replace(/\b(saint|fort|mount)(e?)\b/g, (_, word, feminine) => `${word[0]}t${feminine}`)
    .trim();

/** De Kalb and DeKalb are one name. */
export const isSameName = (a: string, b: string): boolean => a.replaceAll(' ', '') === b.replaceAll(' ', '');

/** Each way to read a plain name: by itself, and as a name and a state. `state` is SS. */
export function readings(name: string): { name: string; state?: string }[] {
  const withStates = [...STATES].flatMap(([number, names]) =>
    names.map(plainName).flatMap((state) => {
      const rest = name === state ? '' : name.endsWith(` ${state}`) ? name.slice(0, -state.length - 1) : undefined;
      return rest === undefined ? [] : [{ name: rest, state: String(number).padStart(2, '0') }];
    }),
  );
  return [...withStates, { name }];
}

let table: { code: string; whole: string; short: string }[] | undefined;

export function countyTable(): NonNullable<typeof table> {
  table ??= allCounties().map(([code, name]) => ({
    code,
    whole: plainName(name),
    short: plainName(name).replace(KIND, ''),
  }));
  return table;
}

function named(text: string): string[] {
  const ways = readings(text.replace(/^all of (the )?/, '').replace(/ co( |$)(?=.)/, ' county$1'));
  const state = ways.find((way) => way.state && !way.name);
  if (state) return [`0${state.state}000`];
  const having = (key: 'whole' | 'short') =>
    countyTable().filter((county) =>
      ways.some(({ name, state = '' }) => county.code.startsWith(state) && isSameName(county[key], name)),
    );
  const whole = having('whole');
  return (whole.length ? whole : having('short')).map(({ code }) => `0${code}`);
}

/** The codes that a name may mean, such as `Wood County, OH`, `wood ohio`, `Ohio` or `Northwest Wood County, OH`. */
export function codesNamed(name: string): string[] {
  const text = plainName(name.slice(0, MAX_NAME_LENGTH));
  const codes = named(text);
  const part = PARTS.findIndex((word) => word && text.startsWith(`${word.toLowerCase()} `));
  return codes.length || part < 0
    ? codes
    : named(text.slice(text.indexOf(' ') + 1)).map((code) => part + code.slice(1));
}

/** A code or a name, as six digits. Five digits are a whole county. Throws a TocsinError that lists any choices. */
export function toLocationCode(given: string): string {
  const text = given.trim();
  if (/^\d{5,6}$/.test(text)) return text.padStart(6, '0');
  const [code, ...others] = codesNamed(text);
  if (code && !others.length) return code;
  const quoted = JSON.stringify(text.slice(0, MAX_NAME_LENGTH));
  if (!code) {
    throw new TocsinError(
      `${quoted} is neither six digits nor a county. Write one as "Wood County, OH"; \`tocsin places\` finds it from a town or ZIP code.`,
    );
  }
  const choices = [code, ...others].map((each) => `"${describePlace(each).name}"`);
  const more =
    choices.length > MAX_CHOICES ? `, or one of ${choices.length - MAX_CHOICES} more that \`tocsin places\` lists` : '';
  throw new TocsinError(
    `${quoted} could be several places. Choose ${choices.slice(0, MAX_CHOICES).join(' or ')}${more}.`,
  );
}

/** A list of codes and names, with commas or semicolons between them. A name may have a comma of its own. */
export function toLocationCodes(list: string): string[] {
  const pieces = list.split(/[,;]/).filter((piece) => piece.trim());
  const codes: string[] = [];
  for (let piece = pieces.shift(); piece !== undefined; piece = pieces.shift()) {
    const isState = /^0\d\d000$/.test(codesNamed(pieces[0] ?? '')[0] ?? '');
    if (/^[\d\s-]+$/.test(piece))
      codes.push(
        ...piece
          .split(/[\s-]+/)
          .filter(Boolean)
          .map(toLocationCode),
      );
    else if (isState && (codesNamed(`${piece},${pieces[0]}`).length || !codesNamed(piece)[0]?.endsWith('000')))
      codes.push(toLocationCode(`${piece},${pieces.shift()}`));
    else codes.push(toLocationCode(piece));
  }
  return codes;
}
