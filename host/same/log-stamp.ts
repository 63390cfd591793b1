// The time that a terminal, a logger or a serial monitor puts on each line, as in
//
//   2026-06-08T14:29:01.250Z    [6/8/26 2:29:01 PM]    14:29:01.250 ->    [  12.345678]    1780943341.25
//   Jun  8 14:29:01 pi modem[412]:                     06-08 14:29:01.250  1234  1250 D RILJ    :

const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}';
const DATE = String.raw`(?:\d{1,4}([-/.])\d\d?\1\d{1,4}|\d\d-\d\d|(?:[A-Z][a-z]{2},? )?(?:${MONTH} {1,2}\d\d?(?:,? \d{4})?|\d\d?[ -]${MONTH}[ -]\d{4}))`;
const ZONE = String.raw`(?:Z| ?[+-]\d\d:?\d\d(?![\d-])| (?:UTC|GMT|[A-Z]{1,2}[SD]T)(?: \d{4}(?= ))?| 20\d\d(?=[\]:]| \S{9}))`;
const CLOCK = String.raw`(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9}|[,:]\d{3}(?!\w))?)?(?:\s?[AP]M\b)?${ZONE}?`;
const MOMENT = `(?:${DATE}(?:T|_|,? {1,2}))?${CLOCK}`;
/** Seconds since 1970 or since the start. Without brackets or a point, only the first can be told from data. */
const SECONDS = String.raw`\[ *\+?\d+(?:\.\d+)?\]|\d+\.\d{3,9}|1[5-9]\d{8}(?:\d{3})?(?=[\s,;|]+(?:\+|\S{14}))`;
/** Who logged it, how gravely, and which way it went. */
const LABEL = String.raw`\[[\w .:/-]{1,40}\]:?|\d+ +\d+ [VDIWEF] [\w./-]{1,40} *:|[\w.-]{1,64} [\w./-]{1,40}(?:\[\d+\])?:|(?:INFO|DEBUG|TRACE|[RT]X|[Rr]x|RECV):?|[-=]?>{1,3}|<{1,3}-?|[-|]`;

const OPENING = new RegExp(
  String.raw`^\s*(?:${SECONDS}|[[("]?${MOMENT}(?:[\])"]|(?=:?\s|[,;|>]|$)))(?:[:,;|>]|\s)*(?:(?:${LABEL})\s+){0,4}`,
);
const CLOSING = new RegExp(String.raw`[\s,;|]{1,20}[[("]?${MOMENT}[\])"]?\s{0,20}$`);
const MAX_STAMP_LENGTH = 80;

export const withoutOpeningStamp = (line: string): string => line.replace(OPENING, '');

/** The line without a stamp at either end. */
export function withoutStamp(line: string): string {
  const text = withoutOpeningStamp(line);
  return text.slice(0, -MAX_STAMP_LENGTH) + text.slice(-MAX_STAMP_LENGTH).replace(CLOSING, '');
}
