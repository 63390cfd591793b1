// The text of a broadcast, to and from its pages, as the data coding scheme (DCS) directs.
//
//   00-0F  7-bit, language in the low nibble        40-5F  bits 3-2: 7-bit, 8-bit or UCS-2; no language
//   10     7-bit, after two letters and CR          60-7F  compressed; 9x user data header; Ex WAP: not text
//   11     UCS-2, after two packed letters          Fx     bit 2: 7-bit or 8-bit
//   20-24  cs, he, ar, ru, is                       other  read as 7-bit

import { TocsinError } from '../errors.js';
import { CR, gsmCodes, gsmText, packSeptets, unpackSeptets } from './alphabet.js';

export type Alphabet = 'gsm7' | 'gsm8' | 'ucs2';

export interface Page {
  /** PAGE_BYTES long, padded. */
  content: Uint8Array;
  usedBytes: number;
}

export const PAGE_BYTES = 82;
export const MAX_PAGES = 15;

const UNITS_PER_PAGE: Record<Alphabet, number> = { gsm7: 93, gsm8: 82, ucs2: 41 };
const GROUP_0_LANGUAGES = 'de en it fr es nl sv da pt fi no el tr hu pl'.split(' ');
const GROUP_2_LANGUAGES = 'cs he ar ru is'.split(' ');
const PREFIXED_GSM7 = 0x10;
const PREFIXED_UCS2 = 0x11;
const NO_LANGUAGE: Record<Alphabet, number> = { gsm7: 0x0f, gsm8: 0x44, ucs2: 0x48 };
/** CR, as one unit or as two bytes, and NUL all occur as padding. */
const UCS2_PADDING = [CR, 0x0d0d, 0];

export function alphabetOf(dcs: number): Alphabet {
  const group = dcs >> 4;
  if ([0x6, 0x7, 0x9, 0xe].includes(group)) {
    throw new TocsinError(`Data coding scheme 0x${dcs.toString(16)} is compressed or binary, which alerts never are.`);
  }
  if (dcs === PREFIXED_UCS2 || (dcs >= 0x21 && dcs <= 0x23)) return 'ucs2';
  if (group === 0x4 || group === 0x5) return (dcs & 0x0c) === 0x04 ? 'gsm8' : (dcs & 0x0c) === 0x08 ? 'ucs2' : 'gsm7';
  return group === 0xf && dcs & 0x04 ? 'gsm8' : 'gsm7';
}

function unitsOf(content: Uint8Array, alphabet: Alphabet): number[] {
  if (alphabet !== 'ucs2') return alphabet === 'gsm7' ? unpackSeptets(content) : [...content];
  return Array.from(
    { length: content.length >> 1 },
    (_, i) => ((content[2 * i] ?? 0) << 8) | (content[2 * i + 1] ?? 0),
  );
}

/** The language that a page of coding group 1 opens with, if it does. */
function languagePrefix(content: Uint8Array, alphabet: Alphabet): string | undefined {
  const start = gsmText(unpackSeptets(content.subarray(0, alphabet === 'ucs2' ? 2 : 3)));
  return (alphabet === 'ucs2' ? /^[a-z]{2}$/i : /^[a-z]{2}\r$/i).test(start)
    ? start.slice(0, 2).toLowerCase()
    : undefined;
}

/** A page that is undefined never arrived, and is marked with an ellipsis if text follows it. */
export function decodeText(
  dcs: number,
  pages: readonly (Uint8Array | undefined)[],
): { language: string | null; text: string } {
  const alphabet = alphabetOf(dcs);
  const first = pages.find(Boolean);
  const prefix = dcs >> 4 === 1 && first ? languagePrefix(first, alphabet) : undefined;
  const texts = pages.map((content) => {
    if (!content) return undefined;
    const units = unitsOf(content, alphabet);
    // Some networks put the prefix on every page and some on the first. Japan's fills its place with CR LF.
    if (prefix && languagePrefix(content, alphabet) === prefix) units.splice(0, alphabet === 'ucs2' ? 1 : 3);
    else if (dcs === PREFIXED_UCS2 && units[0] === 0x0d0a) units.shift();
    units.length =
      units.findLastIndex((unit) => (alphabet === 'ucs2' ? !UCS2_PADDING.includes(unit) : unit !== CR)) + 1;
    return alphabet === 'ucs2' ? String.fromCharCode(...units) : gsmText(units);
  });
  return {
    language: prefix ?? GROUP_0_LANGUAGES[dcs] ?? GROUP_2_LANGUAGES[dcs - 0x20] ?? null,
    text: texts.map((text, i) => text ?? (i > pages.indexOf(first) && texts[i + 1] ? '…' : '')).join(''),
  };
}

function chooseCoding(alphabet: Alphabet, language: string | null): { dcs: number; prefix: number[] } {
  if (language === null) return { dcs: NO_LANGUAGE[alphabet], prefix: [] };
  if (!/^[a-z]{2}$/.test(language)) {
    throw new TocsinError(`"${language}" is not a language code: use two small letters, such as en or es.`);
  }
  if (alphabet === 'gsm8') throw new TocsinError('8-bit text cannot name a language: leave it out, or use gsm7.');
  const letters = [language.charCodeAt(0), language.charCodeAt(1)];
  if (alphabet === 'ucs2') return { dcs: PREFIXED_UCS2, prefix: unitsOf(packSeptets(letters), 'ucs2') };
  const dcs = GROUP_0_LANGUAGES.indexOf(language);
  return dcs >= 0 ? { dcs, prefix: [] } : { dcs: PREFIXED_GSM7, prefix: [...letters, CR] };
}

function fillPage(units: readonly number[], alphabet: Alphabet): Page {
  const padded = Array.from({ length: UNITS_PER_PAGE[alphabet] }, (_, i) => units[i] ?? CR);
  if (alphabet === 'gsm7') return { content: packSeptets(padded), usedBytes: Math.ceil((units.length * 7) / 8) };
  if (alphabet === 'gsm8') return { content: Uint8Array.from(padded), usedBytes: units.length };
  return { content: Uint8Array.from(padded.flatMap((unit) => [unit >> 8, unit & 0xff])), usedBytes: units.length * 2 };
}

/** Unless told otherwise, uses 7 bits if the alphabet has every character, and UCS-2 if not. */
export function encodeText(text: string, language: string | null, wanted?: Alphabet): { dcs: number; pages: Page[] } {
  const stranger = [...text].find((character) => !gsmCodes(character));
  const alphabet = wanted ?? (stranger ? 'ucs2' : 'gsm7');
  if (!Object.hasOwn(UNITS_PER_PAGE, alphabet)) throw new TocsinError('The alphabet must be gsm7, gsm8 or ucs2.');
  if (stranger && alphabet !== 'ucs2') throw new TocsinError(`The GSM alphabet has no "${stranger}": use ucs2.`);
  const { dcs, prefix } = chooseCoding(alphabet, language);
  // Android takes the prefix off every page, so every page has it.
  let page = [...prefix];
  const pages = [page];
  // A CR that ended a page would be taken for padding, so it stays with the character after it.
  for (const piece of text.match(/\r{0,30}[^\r]|\r/gu) ?? []) {
    const units =
      alphabet === 'ucs2'
        ? piece.split('').map((unit) => unit.charCodeAt(0))
        : [...piece].flatMap((character) => gsmCodes(character) ?? []);
    if (page.length + units.length > UNITS_PER_PAGE[alphabet]) {
      page = [...prefix];
      pages.push(page);
    }
    page.push(...units);
  }
  if (pages.length > MAX_PAGES) {
    const most = MAX_PAGES * (UNITS_PER_PAGE[alphabet] - prefix.length);
    const why = stranger ? ` with "${stranger}", which the GSM alphabet lacks` : '';
    throw new TocsinError(
      `The text needs ${pages.length} pages and ${MAX_PAGES} is the limit: cut it to ${most} characters${why}.`,
    );
  }
  return { dcs, pages: pages.map((units) => fillPage(units, alphabet)) };
}
