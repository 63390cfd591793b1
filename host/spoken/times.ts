// Times of day, their zones, and dates.

import { anyCase, anyOf, pattern, type Rule, rule, stopIfLast } from './rule.js';
import type { Clock, Vocabulary } from './vocabulary.js';

/** These mean something else as well, so they are zones only after a time. */
const UNSURE_ZONES = ['ET', 'CT', 'MT', 'PT', 'SST', 'AST', 'ADT', 'HAST', 'Z'];
const HALF = String.raw`([AaPp])(?:\. ?[Mm]»(\.?)|[Mm]»)`;

const shortNames = (names: readonly string[], lengths: number[]): Map<string, number> =>
  new Map(names.flatMap((name, index) => lengths.map((length) => [name.slice(0, length).toLowerCase(), index])));

function clockRules({ clock, label, count, zones, words }: Vocabulary): Rule[] {
  const zone = anyOf([...zones.keys(), 'ChST']);
  const sureZone = anyOf([...zones.keys()].filter((name) => !UNSURE_ZONES.includes(name)));
  const time = (hour: string, minute: string, half?: Clock['half']): string =>
    clock({ hour: Number(hour), minute: Number(minute), half });
  const halfOf = (letter = '') => (letter.toLowerCase() === 'a' ? 'am' : 'pm');
  return [
    // The same moment in a second zone: 10 AM CDT /9 AM MDT/.
    rule(pattern`(?<=\p{L}) ?/((?:\d|[Nn]oon|NOON|[Mm]idnight|MIDNIGHT)[^/]{0,20} ${zone})/`, `, ${words.or} $1,`),
    rule(pattern`«(UTC|GMT)([-+])(\d\d?)(?::?(\d\d))?»`, ([name = '', sign, hours, minutes]) => {
      const offset = [Number(hours), Number(minutes)]
        .filter((each, index) => each || !index)
        .map((each) => count(each));
      return `${name} ${sign === '-' ? words.minus : words.plus} ${offset.join(' ')}`;
    }),
    // No clock shows these: they are places on the radio dial.
    rule(pattern`«(1[3-7]\d0|[5-9][6-9]0|1[0-2][6-9]0) ?AM»`, ([kHz]) => `${label(Number(kHz))} A.M.`),
    // The first time of a range, which borrows its half of the day from the second.
    rule(
      pattern`(?<![\d.,/])«(1[0-2]|[1-9]):?([0-5]\d)?( ?- ?| (?:to|and|TO|AND) )(?=\d{1,2}:?(?:\d\d)? ?${HALF})`,
      ([hour = '', minute = '', link]) =>
        `${Number(minute) ? time(hour, minute) : count(Number(hour), 'hora')} ${link?.includes('-') ? words.to : link?.trim()} `,
    ),
    rule(pattern`(?<=\d ?[AaPp]\.?[Mm]\.?) ?- ?(?=\d{1,2}:?(?:\d\d)? ?[AaPp]\.?[Mm])`, ` ${words.to} `),
    rule(
      pattern`(?<=:\d\d|\d ?[AaPp]\.? ?[Mm]|[Nn]oon|NOON|[Mm]idnight|MIDNIGHT)\.? (${zone})»`,
      ([name = '']) => ` ${zones.get(name.toUpperCase())}`,
    ),
    rule(
      pattern`(?<!\d[.,])«(\d{1,2})(?:[:.]?([0-5]\d)(?::[0-5]\d)?)? ?${HALF}`,
      ([hour = '', minute = '', half, dot = ''], { after }) => {
        if (Number(hour) > 23) return undefined;
        return (
          time(`${Number(hour) % 12 || 12}`, minute, Number(hour) > 12 ? 'pm' : halfOf(half)) + stopIfLast(dot, after)
        );
      },
    ),
    rule(
      pattern`«([01]\d|2[0-4]):?([0-5]\d)(?::[0-5]\d)?Z»`,
      ([hour = '', minute = '']) => `${time(hour, minute)} UTC`,
    ),
    rule(pattern`«([01]\d|2[0-4])([0-5]\d)(?= (?:${sureZone}|AST|hours|hrs|HRS)»)`, ([hour = '', minute = '']) =>
      time(hour, minute).replace("o'clock", 'hundred'),
    ),
    rule(pattern`(?<=\d:\d\d) ?- ?(?=\d\d?:\d\d)`, ` ${words.to} `),
    rule(pattern`«([01]?\d|2[0-4]):([0-5]\d)(?::[0-5]\d(?:\.\d+)?)?»`, ([hour = '', minute = '']) =>
      time(hour, minute),
    ),
    rule(pattern`«(${sureZone}|ChST)»`, ([name = '']) => zones.get(name.toUpperCase())),
  ];
}

function dateRules({ date, months, weekdays, dateCues, language, words }: Vocabulary): Rule[] {
  const monthNumbers = shortNames(months, [3, 20]).set('sept', 8);
  const dayNumbers = shortNames(weekdays, [3, 4, 5]);
  const month = anyOf(monthNumbers.keys());
  const valid = (first: number, second: number, year?: number): string | undefined =>
    first >= 1 && first <= 12 && second >= 1 && second <= 31 ? date(first, second, year) : undefined;

  function numeric([first, second, written]: string[]): string | undefined {
    const [a, b] = [Number(first), Number(second)];
    const year = written?.length === 4 ? Number(written) : undefined;
    // A year of two digits is said as it is: a flood's record may be from either century.
    const shortYear = written?.length === 2 ? `, ${written}` : '';
    // Spanish in the United States is written both ways round, and a wrong guess would name another day.
    if (language === 'es' && a !== b && a <= 12 && b <= 12) return [a, b, written].filter(Boolean).join(', ');
    return (valid(a, b, year) ?? valid(b, a, year))?.concat(shortYear);
  }

  const english = [
    // Sat, Sun and Wed are words, so a day is known by the time or the date beside it.
    rule(anyCase(pattern`«(${anyOf(dayNumbers.keys())})»(\.?)`), ([name = '', dot = ''], { before, after }) => {
      const isDated =
        /(\d ?[ap]\.?m\.?|[ECMP][SD]T|until|through|thru) $/i.test(before) ||
        new RegExp(`^,? (\\d|${month}\\b|night|morning|afternoon|evening)`, 'i').test(after);
      if (!isDated || /^[a-z]/.test(name)) return undefined;
      return (
        weekdays[dayNumbers.get(name.toLowerCase()) ?? 0] + (/^ \w+\.? \d/.test(after) ? '' : stopIfLast(dot, after))
      );
    }),
    rule(
      anyCase(
        pattern`«(${month})\.? (\d\d?)(?:st|nd|rd|th)?(?:-(\d\d?))?(?:,? ((?:19|20)\d\d))?»(?![.:/]\d| ?[ap]\.?m»)`,
      ),
      ([name = '', day, lastDay, year]) => {
        if (/^ma[ry]/.test(name)) return undefined;
        const number = (monthNumbers.get(name.toLowerCase()) ?? 0) + 1;
        if (!lastDay) return valid(number, Number(day), Number(year));
        const [from, until] = [valid(number, Number(day)), valid(number, Number(lastDay), Number(year))];
        return from && until && `${from} ${words.to} ${until}`;
      },
    ),
  ];
  return [
    rule(pattern`«((?:19|20)\d\d)-(\d\d)-(\d\d)(?:T|»)`, ([year, number, day]) =>
      valid(Number(number), Number(day), Number(year))?.concat(' '),
    ),
    rule(pattern`«(\d\d?)/(\d\d?)/(\d{4}|\d\d)»`, numeric),
    rule(pattern`«(\d\d?)-(\d\d?)-(\d{4})»`, numeric),
    rule(
      anyCase(
        pattern`(?<=«${anyOf([...dateCues, ...weekdays, ...dayNumbers.keys()])},? )(\d\d?)/(\d\d?)»(?! (?:to|of|de|a \d|and \d|mi|in|ft|foot|nm|hour|pulg))`,
      ),
      numeric,
    ),
    ...(language === 'en' ? english : [rule(anyCase(pattern`«0?1(?:ro|º)?(?= de ${month}»)`), 'primero')]),
  ];
}

export const timeRules = (vocabulary: Vocabulary): Rule[] => [...dateRules(vocabulary), ...clockRules(vocabulary)];
