// Ways to reach someone: web and e-mail addresses, and telephone numbers.

import { anyCase, anyOf, pattern, type Rule, rule } from './rule.js';
import { digitByDigit, spell, type Vocabulary } from './vocabulary.js';

/** Few, since a sentence with no space after its full stop looks like an address too. */
const DOMAINS = 'gov com org net edu mil info us ly io co pr app'.split(' ');
const LABEL = String.raw`[\p{L}\d\p{Co}_-]{1,63}`;
const HOST = String.raw`(?:${LABEL}\.){1,8}`;
const PATH = String.raw`(?:[/?#](?:[^\s<>"]*[^\s<>".,;:!?)'*])?)?`;
/** Nobody could note down a longer one by ear. */
const MAX_PATH_LENGTH = 40;

export function addressRules(vocabulary: Vocabulary): Rule[] {
  const { marks, words, dialCues } = vocabulary;
  const digits = (...groups: string[]): string =>
    groups
      .filter(Boolean)
      .map((group) => (/^[2-9]00$/.test(group) ? vocabulary.count(Number(group)) : digitByDigit(group, vocabulary)))
      .join(', ');

  function sayPart(part: string): string {
    if (/^\d+$/.test(part)) return digitByDigit(part, vocabulary);
    const isWord = /[aeiouy\p{Co}]/iu.test(part) && part.length > 2;
    return marks.get(part) ?? (isWord || /^(\p{Co}|go|my)$/u.test(part) ? part.toLowerCase() : spell(part));
  }

  function sayAddress(host: string, path = ''): string {
    const page = path.replace(/[?#].*|\/$/g, '');
    const heard = host.replace(/^www\./i, '') + (page.length > MAX_PATH_LENGTH ? '' : page);
    return (heard.match(/[\p{L}\d]+|\p{Co}|[./@_-]/gu) ?? [])
      .flatMap((part) => {
        // A short link's key.
        if (/\d\p{L}+\d|\p{L}\d+\p{L}|^\d\p{L}/u.test(part)) return [...part];
        return part.match(/\d+|\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|./gu) ?? [];
      })
      .map(sayPart)
      .join(' ');
  }

  return [
    rule(pattern`«((?:${LABEL}[.+]){0,4}${LABEL}@${HOST}\p{L}{2,})»`, ([address = '']) => sayAddress(address)),
    rule(anyCase(pattern`«(?:https?://|(?=www\.))(${HOST}${LABEL})(?::\d+)?(${PATH})`), ([host = '', path]) =>
      sayAddress(host, path),
    ),
    rule(
      pattern`«(${HOST}${anyOf([...DOMAINS, ...DOMAINS.map((each) => each.toUpperCase())])})»(${PATH})`,
      ([host = '', path]) => sayAddress(host, path),
    ),
    rule(
      anyCase(
        pattern`(?:\+?«(1)[-. ]?)?(?:\((\d{3})\) ?-?|«(\d{3})[-. /])(\d{3})[-. ](\d{4})(?:,? ?(?:x|ext\.?) ?(\d{1,5}))?»`,
      ),
      ([country = '', bracketed, area, exchange = '', line = '', extension]) =>
        ` ${digits(country, bracketed || area || '', exchange, line)}${extension ? `, ${words.extension} ${digits(extension)}` : ''}`,
    ),
    rule(pattern`«(1?)([2-9]\d\d)([2-9]\d\d)(\d{4})»`, (groups) => digits(...groups)),
    rule(pattern`«(?:(1)-)?(8\d\d)-(?:(\d{3})-)?(?=[A-Z]{3})`, (groups) => `${digits(...groups)}, `),
    // Round numbers are a range.
    rule(pattern`«([2-9]\d\d)-(\d{4})»(?! ?[AP]M)`, ([exchange = '', line = '']) =>
      /0$/.test(exchange) && /[05]0$/.test(line) ? undefined : digits(exchange, line),
    ),
    rule(pattern`«(\d)-(\d)-(\d)»`, (groups) => digits(groups.join(''))),
    rule(pattern`(?<!\d[.,:]|\$)«911»(?![.,:]\d| ?(?:[AP]M|[ap]\.?m|feet|ft|acres|pies)»)`, () => digits('911')),
    rule(anyCase(pattern`(?<=«${anyOf(dialCues)} )([*#]?)(\d{2,3})»(?![-.,:/]\d)`), ([key, number = '']) => {
      if (key) return `${key === '*' ? words.star : words.pound} ${digits(number)}`;
      return /^(\d11|988)$/.test(number) ? digits(number) : undefined;
    }),
  ];
}
