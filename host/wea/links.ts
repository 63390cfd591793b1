// Finds the web addresses and telephone numbers in an alert's text (RQMT-0320, RQMT-0840).

import { LinkifyIt } from 'linkify-it';

export interface WeaLink {
  type: 'url' | 'phone';
  /** `text` is the alert's text from `start` up to `end`. */
  start: number;
  end: number;
  text: string;
  /** Always `http:`, `https:` or `tel:`. */
  href: string;
}

const PHONE = new RegExp(
  String.raw`(?<![\p{L}\d/#$+]|[\p{L}\d]-|\d[.,:])(?:${[
    // North American, with or without the country code.
    String.raw`(?:\+?1[-. ]?)?(?:\([2-9]\d\d\) ?|[2-9]\d\d[-. ]?)\d{3}[-. ]?\d{4}`,
    // Toll-free, spelt out: 1-800-CALL-FBI.
    String.raw`(?:1[-. ])?8(?:00|33|44|55|66|77|88)-(?:-?[A-Z\d]){7,10}`,
    String.raw`\+[2-9](?:[-. ]?\d){7,14}`,
    String.raw`(?<short>[2-9]-1-1|[2-9]11|9-?8-?8|[2-9]\d\d-\d{4})`,
  ].join('|')})(?![\p{L}\d]|[-.,:/]\d)`,
  'gu',
);
/** A short number could as well be a house, a road or a number plate, unless the words before it say to ring it. */
const CALL_WORDS =
  /\b(call(ing)?|dial|text|phone|tel|contact|hotline|llam\p{L}+|marque|tel[eé]fono)\b[^.!?\d]{0,24}$/iu;
const KEYPAD = '22233344455566677778889999';
/** Most two-letter endings are also words, and alerts often run sentences together: "now.It is". */
const LIKELY_ADDRESS = /^www\.|\/|\.(us|[a-z]{3,})$/i;

let linkify: LinkifyIt | undefined;

function findUrls(text: string): WeaLink[] {
  linkify ??= new LinkifyIt({ fuzzyLink: true }).tlds(['mil', 'int', 'app'], true);
  return (linkify.match(text) ?? []).flatMap(({ schema, raw, index, lastIndex }) => {
    const address = schema ? raw : `https://${raw}`;
    if (!(schema ? /^https?:$/i.test(schema) : LIKELY_ADDRESS.test(raw)) || !URL.canParse(address)) return [];
    return { type: 'url', start: index, end: lastIndex, text: raw, href: new URL(address).href };
  });
}

function dialled(number: string): string {
  const digits = number.replace(/[A-Z]/g, (letter) => KEYPAD.charAt(letter.charCodeAt(0) - 65)).replace(/\D/g, '');
  if (number.startsWith('+')) return `+${digits}`;
  // Letters past the tenth digit only finish a word.
  return digits.length >= 10 ? `+1${digits.replace(/^1/, '').slice(0, 10)}` : digits;
}

export function findLinks(text: string): WeaLink[] {
  const links = findUrls(text);
  for (const { 0: number, index: start, groups } of text.matchAll(PHONE)) {
    const end = start + number.length;
    const doubtful = groups?.short && number !== '911' && !/^\d-\d-\d$/.test(number);
    if (doubtful && !CALL_WORDS.test(text.slice(Math.max(start - 40, 0), start))) continue;
    if (links.some((link) => link.start < end && start < link.end)) continue;
    links.push({ type: 'phone', start, end, text: number, href: `tel:${dialled(number)}` });
  }
  return links.sort((a, b) => a.start - b.start);
}
