// Sums up a sweep: the point at which 90% decode, or the range over which they do.
//
// No curve is assumed, since decoders differ in shape and some never reach 100%. The shares are only made to rise
// (isotonic regression) and joined by lines, on the arcsine scale, where a binomial share has the same spread at any
// value. The interval comes from doing the same to many sweeps drawn with that spread.

import { SignalGenerator } from '../../core/generator.js';
import { MIN_SAMPLE_RATE_HZ } from '../../core/load.js';
import { quantile, round } from '../numbers.js';
import type { CaseResult, Counts, Summary, Sweep, Threshold, Tolerance } from './results.js';
import { easiestValue } from './suites.js';

export const TARGET = 0.9;
const DRAWS = 1000;

export interface Point {
  value: number;
  sent: number;
  right: number;
}

const arcsine = (value: number): number => Math.asin(Math.sqrt(value));
const share = ({ sent, right }: Point): number => right / sent;
/** With Anscombe's correction, so that a few trials with no miss do not pass for certainty. */
const waryShare = ({ sent, right }: Point): number => (right + 3 / 8) / (sent + 3 / 4);

/** Pools neighbors that are out of order. */
function rising(values: number[]): number[] {
  const fitted = [...values];
  for (let end = 1; end < values.length; end++) {
    let [start, total] = [end, fitted[end] as number];
    while (start > 0 && (fitted[start - 1] as number) > total / (end - start + 1)) total += fitted[--start] as number;
    fitted.fill(total / (end - start + 1), start, end + 1);
  }
  return fitted;
}

/** Infinite if the crossing lies off either end. */
function crossing(points: Point[], angles: number[]): number {
  const fitted = rising(angles);
  const above = fitted.findIndex((angle) => angle >= arcsine(TARGET));
  if (above <= 0) return above ? Infinity : -Infinity;
  const [low, high] = [fitted[above - 1] as number, fitted[above] as number];
  const [from, to] = [(points[above - 1] as Point).value, (points[above] as Point).value];
  return from + ((to - from) * (arcsine(TARGET) - low)) / (high - low);
}

/** `points` are in rising order. Where even the first succeeds, that is the threshold, and `lowDb` is null. */
export function findThreshold(points: Point[]): Threshold {
  const estimate = crossing(
    points,
    points.map((point) => arcsine(share(point))),
  );
  const random = new SignalGenerator(MIN_SAMPLE_RATE_HZ);
  const bound = (shareOf: (point: Point) => number, level: number) => {
    const draw = (point: Point) => arcsine(shareOf(point)) + random.normal() / Math.sqrt(4 * point.sent + 2);
    return quantile(
      Array.from({ length: DRAWS }, () => crossing(points, points.map(draw))),
      level,
    );
  };
  const finite = (db: number) => (Number.isFinite(db) ? round(db, 1) : null);
  const first = points[0]?.value ?? Infinity;
  return {
    thresholdDb: finite(Math.max(first, estimate)),
    lowDb: finite(Math.min(estimate, bound(share, 0.025))),
    highDb: finite(Math.max(first, estimate, bound(waryShare, 0.975))),
  };
}

function findTolerance(points: Point[], easiest: number): Tolerance {
  const edge = (outwards: Point[]) => {
    const failed = outwards.findIndex(({ sent, right }) => right < TARGET * sent);
    return outwards[(failed < 0 ? outwards.length : failed) - 1]?.value ?? null;
  };
  return {
    from: edge(points.filter(({ value }) => value <= easiest).reverse()),
    to: edge(points.filter(({ value }) => value >= easiest)),
  };
}

export const pointsOf = (results: CaseResult[], sweep: Sweep, side: (result: CaseResult) => Counts): Point[] =>
  results
    .filter((result) => result.sweep === sweep)
    .map((result) => ({ value: result.value ?? 0, sent: result.sent, right: side(result).right }))
    .sort((a, b) => a.value - b.value);

/** One for each sweep among the results. */
export function summarize(results: CaseResult[]): Summary[] {
  return [...new Set(results.flatMap(({ sweep }) => sweep ?? []))].map((sweep): Summary => {
    const [own, tocsin] = [pointsOf(results, sweep, (each) => each), pointsOf(results, sweep, (each) => each.tocsin)];
    if (sweep === 'ebn0' || sweep === 'cnr') {
      return { suite: 'sensitivity', sweep, ...findThreshold(own), tocsin: findThreshold(tocsin) };
    }
    const easiest = easiestValue(sweep);
    return { suite: 'tolerance', sweep, ...findTolerance(own, easiest), tocsin: findTolerance(tocsin, easiest) };
  });
}
