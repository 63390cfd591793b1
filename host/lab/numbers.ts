// The statistics and rounding that the measurements share.

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** The value that this share of the others lie below. NaN if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? Number.NaN;
}

/** Adding 0 turns -0 into 0, as JSON does. */
export const round = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

/** A power ratio in decibels, to a tenth. JSON has no infinity, so silence is -150. */
export const decibels = (ratio: number): number =>
  round(10 * Math.log10(ratio > 1e-15 ? Math.min(ratio, 1e15) : 1e-15), 1);

/** A phase in cycles, brought within half a cycle of 0. */
export const wrap = (cycles: number): number => cycles - Math.round(cycles);

export interface Weighted {
  /** In cycles. */
  phase: number;
  weight: number;
}

/** The mean direction, and how closely the phases keep to it: 1 when all agree, near 0 when they are random. */
export function meanPhase(items: readonly Weighted[]): { phase: number; coherence: number } {
  const re = sum(items.map(({ phase, weight }) => weight * Math.cos(2 * Math.PI * phase)));
  const im = sum(items.map(({ phase, weight }) => weight * Math.sin(2 * Math.PI * phase)));
  const coherence = Math.hypot(re, im) / sum(items.map(({ weight }) => weight));
  return { phase: Math.atan2(im, re) / (2 * Math.PI), coherence: coherence || 0 };
}

export interface Point {
  x: number;
  y: number;
  weight: number;
}

/** The least-squares slope that several groups of points share, each at its own height, and its standard error. */
export function commonSlope(groups: readonly (readonly Point[])[]): { slope: number; error: number } {
  const points = groups.flatMap((group) => {
    const weights = sum(group.map(({ weight }) => weight)) || 1;
    const meanX = sum(group.map(({ x, weight }) => x * weight)) / weights;
    const meanY = sum(group.map(({ y, weight }) => y * weight)) / weights;
    return group.map(({ x, y, weight }) => ({ x: x - meanX, y: y - meanY, weight }));
  });
  const spread = sum(points.map(({ x, weight }) => weight * x * x));
  const slope = sum(points.map(({ x, y, weight }) => weight * x * y)) / spread;
  const misfit = sum(points.map(({ x, y, weight }) => (weight * x * (y - slope * x)) ** 2));
  return { slope, error: Math.sqrt(misfit) / spread };
}
