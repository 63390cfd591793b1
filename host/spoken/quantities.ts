// Units, fractions and ranges; and then every number that is left.

import { anyCase, anyOf, pattern, type Rule, rule, stopIfLast } from './rule.js';
import { digitByDigit, unitNames, type Vocabulary } from './vocabulary.js';

const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3}){1,20}(?!\d)|\d+)(?:\.\d+)?`;
const DENOMINATORS = [2, 3, 4, 5, 8, 10, 16];
/** Other spellings of the units. */
const ALIASES: Record<string, string> = { kph: 'km/h', kmh: 'km/h', nmi: 'nm', deg: '°', f: '°f', kn: 'kt', '"': 'in' };
const MAX_COUNTED_DIGITS = 12;

/** Spanish is also written with the comma and the point the other way round: 5.000 and 1,5. */
const SWAPPED_MARKS = [
  rule(pattern`(?<!\d[.,])«([1-9]\d{0,2}(?:(?:\.\d{3}){2,}|\.\d00))»(?!\.\d| ?M[Hh][Zz])`, ([number]) =>
    number?.replaceAll('.', ','),
  ),
  rule(pattern`(?<!\d[.,])«(\d+),(\d\d?)»(?![.,]\d)`, '$1.$2'),
];

export function unitRules({ units, words, language }: Vocabulary): Rule[] {
  const keyOf = (written: string): string => {
    const short = written.toLowerCase().replace('° ', '°');
    return ALIASES[short] ?? (units.has(short) ? short : short.slice(0, -1));
  };
  const plurals = [...units.keys()].filter((key) => /^(kt|yd|lb|gal|hr|min|sec|yr)$/.test(key)).map((key) => `${key}s`);
  const unit = anyOf([...units.keys(), ...Object.keys(ALIASES), ...plurals, '° f', '° c'].filter((key) => key !== '$'));
  const name = (key: string, amount: string): string => unitNames(units, key)[amount === '1' ? 0 : 1];
  return [
    ...(language === 'es' ? SWAPPED_MARKS : []),
    rule(pattern`\$ ?(${NUMBER})( (?:million|billion|millones))?`, ([amount = '', scale = '']) => {
      const [, dollars = amount, cents = '00'] = (scale ? null : /^(.+)\.(\d\d)$/.exec(amount)) ?? [];
      return `${dollars}${scale} ${name('$', dollars + scale)}${cents === '00' ? '' : ` ${Number(cents)}`}`;
    }),
    rule(
      pattern`«([2-7])' ?(1[01]|\d)(?:"|''|»)`,
      ([feet = '', inches = '']) => `${feet} ${name('ft', feet)} ${inches} ${name('in', inches)}`,
    ),
    rule(
      anyCase(pattern`«(${NUMBER})([ -]?)(${unit})(?:/(hr?|hour|s|sec))?»(\.?)`),
      ([amount = '', gap, written = '', per, dot = ''], { before, after }) => {
        const key = keyOf(written);
        // Each of these is more often a word, a flat's letter or a closing quote.
        if (written === '"' && (gap || before.split('"').length % 2 === 0)) return undefined;
        if (/^in$/i.test(written) && gap === ' ' && !dot && !per && !/^( of\b|[,;)]| per\b|$)/i.test(after))
          return undefined;
        if (/^[Mf]$/.test(written) || (written === 'F' && (amount.length < 2 || /^ [A-Z]\b/.test(after))))
          return undefined;
        const rate = per ? ` ${words.per} ${unitNames(units, /^h/i.test(per) ? 'hr' : 'sec')[0]}` : '';
        return `${amount} ${name(key, gap === '-' ? '1' : amount)}${rate}${/\p{L}/u.test(written) ? stopIfLast(dot, after) : dot}`;
      },
    ),
    rule(anyCase(pattern`«(mph|kts)»`), ([written = '']) => name(keyOf(written), '')),
  ];
}

export function numberRules(vocabulary: Vocabulary): Rule[] {
  const { units, words, count, ordinal, label, fraction, language, date } = vocabulary;
  const measures = new Map(
    [...units.keys()].flatMap((key) =>
      unitNames(units, key).map((each) => [each.toLowerCase(), unitNames(units, key)]),
    ),
  );
  const measure = anyOf(measures.keys());
  const beforeMeasure = anyCase(pattern`^ (?:${measure}|acres|people|personas|customers|homes)»`);

  function whole(digits: string, after: string): string {
    const value = Number(digits.replaceAll(',', ''));
    const isAmount = digits.includes(',') || beforeMeasure.test(after) || /000$/.test(digits);
    // A postal code, a short code to text, a case number.
    if (/^0\d/.test(digits) || (digits.length > 4 && !isAmount) || value >= 10 ** MAX_COUNTED_DIGITS) {
      return digitByDigit(digits.replaceAll(',', ''), vocabulary);
    }
    const isYear = value >= 1850 && value <= 2099;
    const isHouse = /^ (north|south|east|west|[\p{Lu}\p{Co}])/u.test(after);
    return !isAmount && (isYear || isHouse) ? label(value) : count(value, /^ (\p{L}+)/u.exec(after)?.[1]);
  }

  return [
    rule(pattern`«24/7»`, words.allHours),
    rule(
      anyCase(pattern`(?<![./])«(?:(\d{1,3})[ -])?(\d\d?)/(\d\d?)(?:th|ths)?»(?!/)(?: (?:of an? |de )?(${measure})»)?`),
      ([wholes, above, below, unit = '']) => {
        const [numerator, denominator] = [Number(above), Number(below)];
        if (numerator && numerator < denominator && DENOMINATORS.includes(denominator) && !/^0/.test(`${above}`)) {
          return fraction(Number(wholes), numerator, denominator, measures.get(unit.toLowerCase())).trim();
        }
        const isDate =
          language === 'en' &&
          !unit &&
          !wholes &&
          numerator >= 1 &&
          numerator <= 12 &&
          denominator >= 1 &&
          denominator <= 31;
        return isDate ? date(numerator, denominator) : undefined;
      },
    ),
    rule(pattern`(?<!\d-|\p{L}-?)«(${NUMBER})(?:-| - )(?=\.?\d+(?:[.,]\d+)*(?![\d-]))`, ([from = '']) =>
      /^\d{5}$/.test(from) ? undefined : `${from} ${words.to} `,
    ),
    rule(pattern`(?<=^|[ (])-(?=\.?\d)`, `${words.minus} `),
    rule(pattern`(?<=\d)\+|\+(?=\d)`, ` ${words.plus} `),
    rule(
      pattern`([#<>~]) ?(?=\d)`,
      ([mark = '']) => ` ${{ '#': words.number, '<': words.under, '>': words.over }[mark] ?? words.about} `,
    ),
    rule(anyCase(pattern`«(\d{1,4})(?:st|nd|rd|th|º|ro|do|to)»`), ([digits]) => ordinal(Number(digits))),
    rule(pattern`«([2-9]0|100)'?[sS]»`, ([tens]) =>
      language === 'en' ? `${count(Number(tens)).replace(/y$/, 'ie')}s` : tens,
    ),
    // A license plate, or the name of an evacuation zone.
    rule(pattern`«(?=[A-Z]*\d)(?=\d*[A-Z])([A-Z\d]{5,9})»`, ([code = '']) => [...code].join(' ')),
    rule(pattern`(?<=\p{L})-?(?=\d)|(?<=\d)-?(?=\p{L})`, ' '),
    rule(pattern`(?<=^|[ (])\.(\d+)`, '0.$1'),
    rule(pattern`(${NUMBER})((?:\.\d+)*)`, ([number = '', more = ''], { after }) => {
      const [digits = '', ...decimals] = (number + more).split('.');
      // A river's stage is given to a tenth, even when that is none.
      if (!decimals.length || (/^0$/.test(decimals.join('.')) && beforeMeasure.test(after)))
        return whole(digits, after);
      return [whole(digits, ''), ...decimals.map((each) => digitByDigit(each, vocabulary))].join(` ${words.point} `);
    }),
  ];
}
