// The wording that the terminal and the page share.

import { type CaseResult, type Counts, type Summary, SWEEPS, type Threshold, type Tolerance } from './results.js';

/** How many were right; or where nothing was sent, how long the decoder listened. */
export const describeRight = ({ sent, seconds }: CaseResult, { right }: Counts): string =>
  sent ? `${right}/${sent}` : `${(seconds / 60).toFixed(0)} min`;

export function describeThreshold({ thresholdDb, lowDb, highDb }: Threshold): string {
  if (thresholdDb === null) return '90% is not reached';
  const [low, high] = [lowDb?.toFixed(1), highDb?.toFixed(1)];
  const point = `90% at ${thresholdDb.toFixed(1)} dB`;
  if (!low && highDb === thresholdDb) return `${point} or less`;
  if (low && high) return `${point} (95% interval: ${low} to ${high})`;
  if (low) return `${point} (95% interval: ${low} or more)`;
  return `${point} (${high ? `95% interval: ${high} or less` : 'too few trials for an interval'})`;
}

function describeTolerance({ from, to }: Tolerance, unit: string): string {
  if (from === null || to === null) return '90% is not reached';
  const signed = (value: number) => `${value > 0 ? '+' : ''}${value}`;
  return `90% from ${signed(from)} to ${signed(to)}${unit === '%' ? '' : ' '}${unit}`;
}

export function describeSummary(summary: Summary): { title: string; own: string; tocsin: string } {
  const { title, unit } = SWEEPS[summary.sweep];
  if (summary.suite === 'sensitivity') {
    return { title, own: describeThreshold(summary), tocsin: describeThreshold(summary.tocsin) };
  }
  return { title, own: describeTolerance(summary, unit), tocsin: describeTolerance(summary.tocsin, unit) };
}
