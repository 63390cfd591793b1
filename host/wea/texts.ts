// The short and the long text of an alert, within their limits (47 CFR 10.430).

import { type CapInfo, firstParameter } from '../cap/alert.js';
import { quote } from '../cap/limits.js';
import { TocsinError } from '../errors.js';

export interface Texts {
  short: string;
  long: string;
}

export const SHORT_CHARACTERS = 90;
export const LONG_CHARACTERS = 360;

export const hasText = (info: CapInfo): boolean =>
  ['CMAMtext', 'CMAMlongtext'].some((name) => firstParameter(info, name));

export const TEXT_PARAMETERS = { short: 'CMAMtext', long: 'CMAMlongtext' } as const;

export function writtenText(
  info: CapInfo,
  form: keyof Texts,
  longText: boolean,
  warnings: Set<string>,
): string | undefined {
  const [name, limit] = [TEXT_PARAMETERS[form], form === 'short' ? SHORT_CHARACTERS : LONG_CHARACTERS];
  // One unseen no-break space would turn the whole text into UCS-2, at over twice the pages.
  const text = firstParameter(info, name)
    ?.normalize()
    .replace(/[\t\u00a0\u202f]/g, ' ');
  const length = [...(text ?? '')].length;
  if (/[{}\\^~[\]|]/.test(text ?? '')) warnings.add(`${name} has one of { } \\ ^ ~ [ ] |, which IPAWS refuses`);
  if (length > limit && !longText) {
    throw new TocsinError(
      `${name} in ${quote(info.language)} has ${length} characters and the limit is ${limit}: shorten it, or allow long text`,
    );
  }
  return text;
}

/** The sender's own words always come before those that were `made` from the alert's fields. */
export function textsOf(
  info: CapInfo | undefined,
  made: Texts | undefined,
  longText: boolean,
  warnings: Set<string>,
): Texts {
  const short = info && writtenText(info, 'short', longText, warnings);
  const long = info && writtenText(info, 'long', longText, warnings);
  if (short) return { short, long: long ?? short };
  if (!made) {
    throw new TocsinError(
      `there is no CMAMtext in ${quote(info?.language ?? '')}: add one, of up to ${SHORT_CHARACTERS} characters, or have it generated`,
    );
  }
  return { short: long && long.length <= SHORT_CHARACTERS ? long : made.short, long: long ?? made.long };
}
