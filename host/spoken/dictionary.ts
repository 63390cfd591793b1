// The user's own names. An entry wins over every rule, and what it says reaches the voice as it is.

import { baseLanguage, isLanguageTag } from '../cap/languages.js';
import { quote } from '../cap/limits.js';
import { TocsinError } from '../errors.js';
import { anyOf, rule } from './rule.js';

/** What to say for each written word or phrase: in every language, or by language, such as `{ en: 'Bear' }`. */
export type Dictionary = Readonly<Record<string, string | Readonly<Record<string, string>>>>;

const FIRST_MARK = 0xf0000;
const LETTER = String.raw`[\p{L}\p{N}]`;
const MAX_ENTRIES = 5000;
const MAX_ENTRY_LENGTH = 200;

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
const isWords = (value: unknown): boolean => typeof value === 'string' && value.length <= MAX_ENTRY_LENGTH;

/** What is wrong with a dictionary. Each `fault` follows the name of the entry, or of the whole. */
export function dictionaryFaults(dictionary: unknown): { written?: string; fault: string }[] {
  if (!isTable(dictionary)) return [{ fault: 'must be a table of names, such as { Bexar = "Bear" }.' }];
  const entries = Object.entries(dictionary);
  if (entries.length > MAX_ENTRIES) return [{ fault: `has over ${MAX_ENTRIES} entries. Remove some.` }];
  return entries.flatMap(([written, said]) => {
    if (!written.trim() || !isWords(written))
      return [{ written, fault: `is no name. Give a word or a phrase of up to ${MAX_ENTRY_LENGTH} characters.` }];
    const stranger = isTable(said)
      ? Object.keys(said).find((tag) => !isLanguageTag(tag) || /^\p{Lu}\p{Ll}/u.test(tag))
      : undefined;
    if (stranger !== undefined)
      return [
        { written, fault: `has ${quote(stranger)}, which is no language such as en. Put a name with a dot in quotes.` },
      ];
    if ((isTable(said) ? Object.values(said) : [said]).every(isWords)) return [];
    return [
      {
        written,
        fault: `must be up to ${MAX_ENTRY_LENGTH} characters in quotes, or a table such as { en = "Bear", es = "Béjar" }.`,
      },
    ];
  });
}

export function checkDictionary(dictionary: unknown, where = ''): asserts dictionary is Dictionary {
  const [first] = dictionaryFaults(dictionary);
  if (!first) return;
  const entry = first.written === undefined ? '' : `'s ${quote(first.written)}`;
  throw new TocsinError(`${where}The dictionary${entry} ${first.fault}`);
}

function saidIn(language: string, said: Dictionary[string]): string | undefined {
  if (typeof said === 'string') return said;
  const byTag = new Map(Object.entries(said).map(([tag, words]) => [tag.toLowerCase(), words]));
  return byTag.get(language.toLowerCase()) ?? byTag.get(baseLanguage(language));
}

/**
 * Runs `rules` with each entry in the text held out of their reach. A name is found as written or in capitals, so that
 * one for Reading spares "reading"; an entry in lower case is found capitalized too. `tidy` is what the text has had.
 */
export function withDictionary(
  text: string,
  language: string,
  dictionary: Dictionary,
  tidy: (text: string) => string,
  rules: (text: string) => string,
): string {
  const sayings: string[] = [];
  const marks = new Map<string, string>();
  for (const [key, entry] of Object.entries(dictionary)) {
    const [written, said] = [tidy(key), saidIn(language, entry)];
    if (said === undefined || !written) continue;
    const mark = String.fromCodePoint(FIRST_MARK + sayings.push(said) - 1);
    const capitalized = written === written.toLowerCase() ? [/^\S/g, /(?<!\S)\S/g] : [];
    const others = [/.+/g, ...capitalized].map((part) => written.replace(part, (each) => each.toUpperCase()));
    if (text.includes(written)) marks.set(written, mark);
    for (const form of others) if (!marks.has(form) && text.includes(form)) marks.set(form, mark);
  }
  if (!marks.size) return rules(text);
  const found = new RegExp(`(?<!${LETTER})(${anyOf(marks.keys())})(?!${LETTER})`, 'u');
  const marked = rule(found, ([written = '']) => marks.get(written))(text);
  return rules(marked).replace(/\p{Co}/gu, (mark) => sayings[(mark.codePointAt(0) ?? 0) - FIRST_MARK] ?? '');
}
