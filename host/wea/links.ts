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

// Word processors put other dashes and spaces in a number.
const DASH = String.raw`[-\u2010-\u2015\u2212]`;
const GAP = String.raw`(?: ?${DASH} ?|\. ?|[ \u00a0\u202f])`;
/** Written in groups, so it is a telephone number whatever stands beside it, short of more digits. */
const GROUPED = [
  // North American, with or without the country code.
  String.raw`(?:\+?1${GAP}?)?(?:\([2-9]\d\d\)${GAP}?\d{3}${GAP}?|[2-9]\d\d(?:${GAP}|/)\d{3}${GAP})\d{4}`,
  // Toll-free, spelled out: 1-800-CALL-FBI.
  String.raw`(?:1${GAP})?8(?:00|33|44|55|66|77|88)${DASH}(?:${DASH}?[A-Z\d]){7,10}(?!\p{L})`,
  String.raw`\+[2-9](?:${GAP}?\d){7,14}`,
];
/** These could as well be a case, a road or a number plate, so what stands beside them decides. */
const BARE = String.raw`(?<bare>(?:\+?1${GAP}?)?[2-9]\d\d${GAP}?\d{3}${GAP}?\d{4})`;
const SHORT = String.raw`(?<short>[2-9]${DASH}1${DASH}1|[2-9]11|9${DASH}?8${DASH}?8|[2-9]\d\d${DASH}\d{4})`;
const PHONE = new RegExp(String.raw`(?<!\d)(?:${[...GROUPED, BARE, SHORT].join('|')})(?!\d)`, 'gu');
/** Part of a longer number: a decimal, a time, a date or a serial. */
const [DIGITS_BEFORE, DIGITS_AFTER] = [/\d[-.,:/]$/, /^[-.,:/]\d/];
const [CODE_BEFORE, CODE_AFTER] = [/(?:[\p{L}/#$+]|\p{L}-)$/u, /^\p{L}/u];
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

function dialed(number: string): string {
  const digits = number.replace(/[A-Z]/g, (letter) => KEYPAD.charAt(letter.charCodeAt(0) - 65)).replace(/\D/g, '');
  if (number.startsWith('+')) return `+${digits}`;
  // Letters past the tenth digit only finish a word.
  return digits.length >= 10 ? `+1${digits.replace(/^1/, '').slice(0, 10)}` : digits;
}

/** `before` and `after` are the text on each side, up to any other number that was found. */
function isPhone({ 0: number, groups }: RegExpExecArray, before: string, after: string): boolean {
  // Only a dash or a point joins groups of digits into one longer number.
  if (!groups?.bare && !groups?.short) return !/\d[-.]$|\$$/.test(before) && !/^[-.]\d/.test(after);
  if (DIGITS_BEFORE.test(before) || DIGITS_AFTER.test(after) || CODE_AFTER.test(after)) return false;
  const isCalled = CALL_WORDS.test(before);
  // A dash after a whole word is a label's, and after capitals a code's.
  if (groups.bare && /\p{Ll}-$/u.test(before)) return true;
  if (CODE_BEFORE.test(before)) return isCalled && !/[\p{L}$+]$|\b\p{Lu}{1,2}-$/u.test(before);
  return isCalled || !groups.short || number === '911' || /^\d\D\d\D\d$/.test(number);
}

export function findLinks(text: string): WeaLink[] {
  const links = findUrls(text);
  const matches = [...text.matchAll(PHONE)];
  for (const [index, match] of matches.entries()) {
    const { 0: number, index: start } = match;
    const end = start + number.length;
    // In a list of numbers, each is the other's neighbor and no part of it.
    const last = links.at(-1);
    const follows = last?.type === 'phone' && last.end === start - 1 && text[last.end] !== ' ';
    const next = matches[index + 1];
    // A thousands comma or a dash before three digits makes no list.
    const leads = next?.index === end + 1 && (text[end] === '/' || next[0].length >= 10);
    const before = follows ? 'call ' : text.slice(Math.max(start - 40, 0), start);
    if (!isPhone(match, before, leads ? '' : text.slice(end, end + 2))) continue;
    if (links.some((link) => link.start < end && start < link.end)) continue;
    links.push({ type: 'phone', start, end, text: number, href: `tel:${dialed(number)}` });
  }
  return links.sort((a, b) => a.start - b.start);
}
