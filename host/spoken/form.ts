// The spoken form: written text as the words that a reader would say, so that no voice has to guess.

import { baseLanguage } from '../cap/languages.js';
import { addressRules } from './addresses.js';
import { codeRules } from './codes.js';
import { type Dictionary, withDictionary } from './dictionary.js';
import { ENGLISH } from './english.js';
import { PUNCTUATION_RULES, wordRules } from './prose.js';
import { numberRules, unitRules } from './quantities.js';
import { roadRules } from './roads.js';
import type { Rule } from './rule.js';
import { SPANISH } from './spanish.js';
import { stateRules } from './states.js';
import { timeRules } from './times.js';

const VOCABULARIES = new Map([
  ['en', ENGLISH],
  ['es', SPANISH],
]);

/** The surer readings come first: once "20 NM" is a distance and "9 AM MT" a time, neither can be a state. */
const STAGES = [codeRules, addressRules, timeRules, unitRules, stateRules, roadRules, wordRules, numberRules];

const compiled = new Map<string, Rule[]>();

function rulesFor(language: string): Rule[] {
  const vocabulary = VOCABULARIES.get(language);
  if (!vocabulary) return PUNCTUATION_RULES;
  const rules = compiled.get(language) ?? [...STAGES.flatMap((stage) => stage(vocabulary)), ...PUNCTUATION_RULES];
  compiled.set(language, rules);
  return rules;
}

/** One spelling for what can be typed in several ways. */
function tidy(text: string): string {
  return text
    .replace(/[¼-¾⅐-⅞]/g, ' $&')
    .replace(/(?<=\d ?)º(?= ?[FC]\b)/g, '°')
    .replace(/[^º´]+/g, (part) => part.normalize('NFKC'))
    .replace(/[‘’´`′]/g, "'")
    .replace(/[“”„«»]/g, '"')
    .replace(/[‐‑‒–−]/g, '-')
    .replace(/<\/?(?:br|p|b|i|u|ul|li|div|span|strong|em) ?\/?>/gi, (tag) => (/br|p>|li|div/i.test(tag) ? ' - ' : ''))
    .replace(/[—•]/g, ' - ')
    .replaceAll('⁄', '/')
    .replace(/[\p{Cf}\p{Co}\p{Cs}\ufffd]/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** A language other than English and Spanish gets only the dictionary, and loses the marks of a bulletin. */
export function spokenForm(text: string, language: string, dictionary: Dictionary = {}): string {
  const rules = rulesFor(baseLanguage(language));
  const applyRules = (marked: string): string => rules.reduce((words, next) => next(words), marked);
  return withDictionary(tidy(text), language, dictionary, tidy, applyRules).replace(/\s+/g, ' ').trim();
}
