// Raw audio does not give its rate, but an alert decodes only at the right one.

import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../core/load.js';

/** The likeliest first. */
export const RAW_RATES_HZ = [22_050, 24_000, 48_000, 44_100, 16_000, 11_025, 8000, 32_000];

/** The rates to try for a file. One in its name, such as 48000 or 48k, comes first. */
export function rawRatesFor(name: string): number[] {
  const named = [...name.matchAll(/(\d+(?:\.\d+(?=k))?)(k(?:hz)?(?![a-z]))?/gi)]
    .map(([, digits, kilo]) => Math.round(Number(digits) * (kilo ? 1000 : 1)))
    .filter((rateHz) => rateHz >= MIN_SAMPLE_RATE_HZ && rateHz <= MAX_SAMPLE_RATE_HZ)
    .filter((rateHz) => rateHz % 1000 === 0 || rateHz % 11_025 === 0);
  return [...new Set([...named, ...RAW_RATES_HZ])];
}
