// What is left: abbreviations, words in capitals, and the punctuation of a bulletin.

import { anyCase, anyOf, pattern, type Rule, rule, stopIfLast } from './rule.js';
import { spell, type Vocabulary } from './vocabulary.js';

/** They have vowels, and are spelled out all the same. */
const INITIALS = 'EAS EMA EMS EOC OEM USA USGS USDA USCG FBI EPA SUV WEA AQI'.split(' ');
const VOWEL = /[AEIOUYÁÉÍÓÚ]/;

export function wordRules({ abbreviations, acronyms, shortWords, words }: Vocabulary): Rule[] {
  return [
    rule(anyCase(pattern`«(${anyOf(abbreviations.keys())})(?:(?<=/)|»(\.?))`), ([short = '', dot = ''], { after }) => {
      const long = abbreviations.get(short.toLowerCase()) ?? short;
      const leadsOn = /^(av|avda|apt|núm|tel|hwy|rte|carr|bo|urb|sra?|e\.g|i\.e|vs|approx|aprox)$/i.test(short);
      return `${long}${leadsOn ? '' : stopIfLast(dot, after)} `;
    }),
    rule(pattern`(?<=\p{Lu}{2},? )(?<!ZON[AE] |PLAN |AREA )A(?= \p{Lu}{2})`, 'a'),
    rule(pattern`«U\.S\.(?:(A)\.)?`, ([a]) => (a ? 'U S A' : 'U S')),
    rule(pattern`«(?<!')(\p{Lu}{2,}(?:'\p{Lu}+)?)»`, ([word = ''], { before, after }) => {
      const known = acronyms.get(word);
      if (known) return known;
      const isShouted = /\p{Lu}{2}\W{1,4}$/u.test(before) || /^\W{1,4}\p{Lu}{2}/u.test(after);
      if (word === 'US' && (!isShouted || /\bTHE $/.test(before))) return spell(word);
      if (INITIALS.includes(word) || !VOWEL.test(word)) return spell(word);
      // A voice spells out what it does not know in capitals, and knows the short ones better than any list.
      return word.length > 3 || shortWords.includes(word.toLowerCase()) || (isShouted && word.length > 2)
        ? word.toLowerCase()
        : undefined;
    }),
    rule(pattern`&`, ` ${words.and} `),
    rule(pattern`@`, ` ${words.at} `),
    rule(anyCase(pattern`(?<=«${words.and})/(?=${words.or}»)`), ' '),
  ];
}

/** In any language. Lone asterisks and dashes are a bulletin's bullets, and three dots its only other mark. */
export const PUNCTUATION_RULES: Rule[] = [
  rule(pattern`(?<=«(?:for|includes?|of|in|near|para))\.{3,}(?!$)`, ' '),
  rule(pattern`(?<!\.)\.{3,}(?= \* | - |$)`, '.'),
  rule(pattern`\.{3,}`, ', '),
  rule(pattern`(?<=\p{Ll})\.(?=\p{Lu})`, '. '),
  rule(pattern`(?<=\p{L})- (?=\p{Ll})`, '-'),
  rule(pattern`(?<=^| )-+(?= |$)|--+|[()[\]{}/|]`, ', '),
  rule(pattern`[*_#~^<>=\\"\p{Extended_Pictographic}\p{Variation_Selector}]`, ' '),
  rule(pattern`(?<= )\.(?=\p{L})`, ''),
  rule(pattern`\s+`, ' '),
  // Of several marks in a row, the strongest stays.
  rule(pattern` ?([.,;:!?](?: ?[.,;:!?])*)`, ([marks = ''], { before }) => {
    const strongest = [...'?!.;:,'].find((mark) => marks.includes(mark));
    return /[AP]\.M$/.test(before) && /^\.[,;]$/.test(marks) ? marks : strongest;
  }),
  rule(pattern`^[ .,;:!?]+|(?<![ ,])[ ,]+$`, ''),
  // A voice knows the end of a sentence by the capital that follows.
  rule(pattern`(?<=^|[^M][.!?] )(\p{Ll})`, ([letter]) => letter?.toUpperCase()),
];
