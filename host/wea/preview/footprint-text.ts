// A carrier's footprint in words, for the report and the map.

import type { CarrierFootprint } from './footprint.js';

/** Intl would cost more to load than a small preview takes. */
export const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** Three figures are all that the ranges of cells can support. */
export const spellKm2 = (km2: number): string =>
  `${km2 >= 100 ? withCommas(Number(km2.toPrecision(3))) : km2 >= 0.001 || !km2 ? Number(km2.toPrecision(3)) : 'under 0.001'} km²`;

export function describeCarrier({ carrier: { name, code, count } }: CarrierFootprint): string {
  return `${name ? `${name} (${code})` : `Network ${code}`}: ${withCommas(count)} ${count === 1 ? 'cell' : 'cells'}`;
}

export function describeCoverage({ gapKm2, overshootKm2 }: CarrierFootprint, areaKm2: number): string {
  // Rounded down, so that 100% means no gap.
  const percent = gapKm2 ? Math.min(Math.max(Math.floor(1000 * (1 - gapKm2 / areaKm2)), 0), 999) / 10 : 100;
  return `${percent}% reached, gaps ${spellKm2(gapKm2)}, overshoot ${spellKm2(overshootKm2)}`;
}
