// What the benchmarks share: CPU time, whole-process runs, and tables.

import { spawnSync } from 'node:child_process';

/** The CPU seconds that `work` takes in this process. */
export function cpuSeconds(work) {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** Runs a program to its end. Undefined if it is missing or fails; otherwise its output and its CPU seconds. */
export function runTimed(command, options = {}) {
  const script = 'TIMEFORMAT="%3U %3S"; time "$@"';
  // Node parses any extra certificates at every start, which is no part of what is being measured.
  const settings = {
    env: { ...process.env, LC_ALL: 'C', NODE_EXTRA_CA_CERTS: undefined },
    encoding: 'latin1',
    maxBuffer: 1 << 28,
    ...options,
  };
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], settings);
  if (status !== 0) return undefined;
  const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { stdout, seconds: user + system };
}

/**
 * The least result of each of the named `measures`, taken in turns so that all meet the same load. Skips those unset.
 */
export function leastOf(rounds, measures) {
  const least = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(measures)) {
      if (measure) least[name] = Math.min(least[name] ?? Number.POSITIVE_INFINITY, measure());
    }
  }
  return least;
}

/** A table row: a name, then cells aligned right. */
export function row(name, ...cells) {
  console.log(name.padEnd(34) + cells.map((cell) => String(cell).padStart(14)).join(''));
}

/** The value of --NAME=VALUE on the command line. */
export const flag = (name) => process.argv.find((arg) => arg.startsWith(`--${name}=`))?.split('=')[1];

export const MULTIMON = ['multimon-ng', '-q', '-a', 'EAS', '-t', 'raw'];
export const hasMultimon = !spawnSync('multimon-ng', ['-h']).error;
