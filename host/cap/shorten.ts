// The white-space rule (ECIG 3.6.1) and cutting text to a length (3.6.4).
//
// Lengths are in UTF-16 units. That is never fewer than the characters, so the limit holds however a display counts.

export const MAX_TEXT_LENGTH = 1800;
export const ELLIPSIS = '***';
/** Long enough for a web address. */
const MAX_WORD_LENGTH = 100;

// The guide's six characters, and every other control and line separator: none may reach a terminal or a crawl.
const WHITE_SPACE = /[\p{Cc}\u2028\u2029][ \p{Cc}\u2028\u2029]*| [ \p{Cc}\u2028\u2029]+/gu;
const HALF_CHARACTER = /\p{Cs}/gu;

let graphemes: Intl.Segmenter | undefined;

export function collapse(text = ''): string {
  return text.replace(WHITE_SPACE, ' ').replace(HALF_CHARACTER, '\ufffd').trim();
}

/** At most `length` long, ellipsis included. A letter keeps its accents, and an emoji all its parts. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const kept = length - ELLIPSIS.length;
  if (kept < 0) return '';
  // Segmenting is slow, and there is always a boundary between two ASCII characters.
  if (/^[ -~]{2}/.test(text.slice(kept - 1, kept + 1))) return text.slice(0, kept).trimEnd() + ELLIPSIS;
  graphemes ??= new Intl.Segmenter('en');
  const end = graphemes.segment(text.slice(0, length)).containing(kept)?.index ?? 0;
  return text.slice(0, end).trimEnd() + ELLIPSIS;
}

/** For speech, where half a word is noise and half a number is another number. */
export function shortenAtWord(text: string, length: number): string {
  const short = shorten(text, length);
  if (short === text || !short) return short;
  const end = short.length - ELLIPSIS.length;
  const lastSpace = text.lastIndexOf(' ', end);
  // Some languages have no spaces.
  return lastSpace < 0 || end - lastSpace > MAX_WORD_LENGTH ? short : text.slice(0, lastSpace) + ELLIPSIS;
}
