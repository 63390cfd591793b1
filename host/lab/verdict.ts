// The pieces from which a check is made. Throughout, undefined means that the recording cannot settle it.

import type { Check } from './report.js';

type Limit = Pick<Check, 'clause' | 'limit' | 'limitFrom'>;

export const rule = (clause: string, limit: string): Limit => ({ clause, limit, limitFrom: 'rule' });
/** A limit whose tolerance, or whose whole, is not in the rule. */
export const ours = (clause: string | null, limit: string): Limit => ({ clause, limit, limitFrom: 'tocsin' });

export function check(id: string, name: string, limit: Limit, measured: string, isWithin: boolean | undefined): Check {
  if (isWithin === undefined) return { id, name, ...limit, measured, result: 'unknown' };
  return { id, name, ...limit, measured, result: isWithin ? 'pass' : 'fail' };
}

/** One failure fails all, and only a pass for each passes. */
export function verdict(results: (boolean | undefined)[]): boolean | undefined {
  if (results.includes(false)) return false;
  return results.length && !results.includes(undefined) ? true : undefined;
}
