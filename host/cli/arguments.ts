// Parsers for option values that several commands share. Pass one to commander, and a bad value is wrong usage.

import { createRequire } from 'node:module';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../core/load.js';
import { toLocationCodes } from '../same/place-names.js';

/** Rejects an option's value. Commander prints the option and the value, and then `remedy`. */
export function invalidArgument(remedy: string): never {
  const commander: typeof import('commander') = createRequire(import.meta.url)('commander');
  throw new commander.InvalidArgumentError(remedy);
}

/** A parser for a decimal number from `min` to `max`. */
export function numberBetween(min: number, max: number, unit: string): (value: string) => number {
  return (value) => {
    const number = /^[+-]?(\d+\.?\d*|\.\d+)$/.test(value.trim()) ? Number(value) : Number.NaN;
    return number >= min && number <= max ? number : invalidArgument(`Give a number from ${min} to ${max} ${unit}.`);
  };
}

/** A parser for a whole number from `min` to `max`. */
export function wholeBetween(min: number, max: number): (value: string) => number {
  return (value) => {
    const number = /^\d+$/.test(value.trim()) ? Number(value) : Number.NaN;
    return number >= min && number <= max ? number : invalidArgument(`Give a whole number from ${min} to ${max}.`);
  };
}

/** An audio sample rate in whole hertz: `22050`, or `22.05k` as sox and rtl_fm write it. */
export function parseSampleRate(value: string): number {
  const [, digits, kilo] = /^(\d+(?:\.\d+)?) ?(k?)(?:hz)?$/i.exec(value.trim()) ?? [];
  const rateHz = Number(`${digits}e${kilo ? 3 : 0}`);
  if (Number.isInteger(rateHz) && rateHz >= MIN_SAMPLE_RATE_HZ && rateHz <= MAX_SAMPLE_RATE_HZ) return rateHz;
  return invalidArgument(`Give a whole number from ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz, such as 22050.`);
}

function splitList(value: string, pattern: RegExp, remedy: string): string[] {
  const items = value.split(/[\s,-]+/).filter(Boolean);
  return items.length > 0 && items.every((item) => pattern.test(item)) ? items : invalidArgument(remedy);
}

/** Location codes, from a list or a repeated option. A five-digit FIPS code means the whole county, and so does its name. */
export function parseLocations(value: string, earlier: string[] = []): string[] {
  let remedy = 'Give six-digit location codes, such as 039173,039051, or a name, such as "Wood County, OH".';
  try {
    const codes = toLocationCodes(value);
    if (codes.length) return [...earlier, ...codes];
  } catch (error) {
    if (/\p{L}/u.test(value)) remedy = (error as Error).message;
  }
  return invalidArgument(remedy);
}

/** Event codes in capitals, from a list or a repeated option. */
export function parseEvents(value: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...splitList(value.toUpperCase(), /^[A-Z]{3}$/, 'Give three-letter event codes, such as TOR,SVR.'),
  ];
}

/** A moment in ISO 8601. The zone is required, since a header's times are UTC and a guess would be hours out. */
export function parseTime(value: string): Date {
  const [, day, clock, zone] =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)$/i.exec(value) ?? [];
  const time = new Date(`${day}T${clock}${zone}`);
  // Date would turn 30 February into a day in March.
  if (!Number.isNaN(time.getTime()) && new Date(`${day}`).toISOString().startsWith(`${day}`)) return time;
  return invalidArgument('Give a date and time with its zone, such as 2026-06-08T18:29Z or 2026-06-08T14:29-04:00.');
}
