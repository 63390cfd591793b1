// What the benchmarks that are built on `tocsin score` share: its suites, run for several decoders side by side.

import { writeFileSync } from 'node:fs';
import { commandDecoder } from '../dist/cli/score/command.js';
import { shareChart } from '../dist/lab/score/chart.js';
import { runSuite } from '../dist/lab/score/run.js';
import { findThreshold, pointsOf } from '../dist/lab/score/threshold.js';
import { describeThreshold } from '../dist/lab/score/words.js';
import { hasMultimon, MULTIMON, row } from './measure.js';

export const multimon = hasMultimon && commandDecoder([...MULTIMON, '-'], 600, new AbortController().signal);

/** Prints a table, and resolves with each decoder's results, Tocsin's first. A decoder that is false is left out. */
export async function compare(suite, settings, decoders) {
  const named = Object.entries(decoders).filter(([, decoder]) => decoder);
  const runs = named.map(([, decoder]) => runSuite(suite, { settings, decoder }));
  const results = Object.fromEntries(['Tocsin', ...named.map(([name]) => name)].map((name) => [name, []]));
  console.log(`\n${suite}: right and wrong for ${Object.keys(results).join('; ')}`);
  for await (const first of runs[0]) {
    const all = [{ ...first, ...first.tocsin }, first];
    for (const run of runs.slice(1)) all.push((await run.next()).value);
    for (const [i, list] of Object.values(results).entries()) list.push(all[i]);
    row(first.case, ...all.map(({ sent, right, wrong }) => `${right}/${sent}, ${wrong}`));
  }
  return results;
}

/** Prints each decoder's 90% point. With --plot, it also draws the curves into the manual's `picture`. */
export function reportSweep(results, axis, picture) {
  const curves = Object.entries(results).map(([name, rows]) => [name, pointsOf(rows, rows[0].sweep, (each) => each)]);
  for (const [name, points] of curves) console.log(`${name}: ${describeThreshold(findThreshold(points))}`);
  if (!process.argv.includes('--plot')) return;
  const { source } = shareChart(axis, Object.fromEntries(curves), 720);
  writeFileSync(new URL(`../docs/${picture}`, import.meta.url), `${source}\n`);
}
