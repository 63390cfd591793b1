// What the rules need to know of a language.

export type Table = ReadonlyMap<string, string>;

export interface Clock {
  hour: number;
  minute: number;
  /** Absent on the 24-hour clock, or where the text does not say. */
  half?: 'am' | 'pm';
}

export interface Vocabulary {
  language: 'en' | 'es';
  /** A whole number. `noun` is the word that follows, with which it may have to agree. */
  count(value: number, noun?: string): string;
  ordinal(value: number): string;
  /** The number of a road, a house or a year. */
  label(value: number): string;
  /** `unit` is what it measures, in the singular and the plural, and is part of the answer. */
  fraction(whole: number, numerator: number, denominator: number, unit?: readonly [string, string]): string;
  clock(time: Clock): string;
  /** Months count from 1. */
  date(month: number, day: number, year?: number): string;
  /** The written names from January, and from Sunday. */
  months: readonly string[];
  weekdays: readonly string[];
  /** Words that can come before a date, and before a number to dial. */
  dateCues: readonly string[];
  dialCues: readonly string[];
  /** Short words that are no abbreviations, though they be in capitals. */
  shortWords: readonly string[];
  zones: Table;
  /** By each abbreviation, in lower case: `singular/plural`. */
  units: Table;
  compass: Table;
  /** By what stands before a road's number. */
  routes: Table;
  /** By the abbreviation in lower case. */
  abbreviations: Table;
  acronyms: Table;
  /** By the state's number in a location code, where the name is not the English one. */
  states: Readonly<Record<number, string>>;
  /** For marks inside an address. */
  marks: Table;
  words: Record<'and' | 'or' | 'to' | 'per' | 'at' | 'point' | 'plus' | 'minus' | 'number' | 'extension', string> &
    Record<'over' | 'under' | 'about' | 'allHours' | 'star' | 'pound', string>;
}

export function unitNames(units: Table, abbreviation: string): [singular: string, plural: string] {
  const [singular = '', plural = singular] = units.get(abbreviation)?.split('/') ?? [];
  return [singular, plural];
}

export const digitByDigit = (digits: string, { count }: Vocabulary): string =>
  [...digits].map((digit) => count(Number(digit))).join(' ');

/** Letters one by one. A voice takes an A before a space for the article. */
export const spell = (text: string): string =>
  [...text.toUpperCase().replace(/[^\p{L}\d]/gu, '')].join(' ').replace(/A (?=\p{L})/gu, 'A-');
