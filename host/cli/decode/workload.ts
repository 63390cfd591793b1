// Sizes up the operands: a few small files are done before a worker could start, and more are worth sharing out.

import { type Stats, statSync } from 'node:fs';

const WORTH_SHARING_BYTES = 8e6;

export const isAddress = (operand: string): boolean => /^https?:\/\//i.test(operand);

/** Whatever is wrong with the path is reported when it is opened. */
export function statOf(path: string): Stats | undefined {
  try {
    return path === '-' ? undefined : statSync(path);
  } catch {
    return undefined;
  }
}

export function isWorthSharing(paths: string[]): boolean {
  const all = paths.map(statOf);
  const bytes = all.reduce((total, stats) => total + (stats?.size ?? 0), 0);
  return all.some((stats) => stats?.isDirectory()) || (paths.length > 1 && bytes > WORTH_SHARING_BYTES);
}
