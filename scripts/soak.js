// `npm run soak`: what a station must survive over the years. It needs multimon-ng and sox, and makes no sound.
// With no options it runs every part. Naming some runs only those:
//
//   --days 10000      simulated days of decisions       --kills 200    real stations killed at random moments
//   --hours 100       simulated hours with audio        --month 30     days of one monitor, watching the memory
//   --phones 2000     scenarios with a phone            --faults 1     known faults, put back in turn
//   --pairs 500       scenarios with a second unit      --seed N
//   --speakers 500    scenarios with a speaker

import { parseArgs } from 'node:util';
import { inPairs } from '../test/station/simulation/pair.js';
import { loadProduct } from '../test/station/simulation/run.js';
import { simulate } from '../test/station/simulation/simulate.js';
import { withSpeaker } from '../test/station/simulation/speaker.js';
import { putFaultsBack } from './soak/faults.js';
import { killRepeatedly } from './soak/kills.js';
import { runForDays } from './soak/month.js';

async function runSimulation(options, span, wrap = (product) => product) {
  const { totals, report } = await simulate({ ...options, product: wrap(await loadProduct()) });
  const { deliveries, upsets, airings, notices } = totals;
  if (!report)
    console.log(`${span}: ${deliveries} deliveries, ${upsets} upsets, ${airings} airings, ${notices} notices.`);
  return report ? [report] : [];
}

/** Scenarios for a station that `wrap` adds a part to, and an hour with audio for each fifty. */
const withPart = (flag, part, wrap, options) => async (count, seed) => {
  const hours = Math.ceil(count / 50);
  const reports = [
    ...(await runSimulation({ ...options, seed, count }, `${count} scenarios with ${part}`, wrap)),
    ...(await runSimulation({ seed, count: hours, withAudio: true }, `${hours} such hours with audio`, wrap)),
  ];
  return reports.map((report) => report.replace(/--(days|hours|phones) \d+/, `--${flag} 1`));
};

// The month comes first, while the process's memory is its own.
const PARTS = {
  month: [30, runForDays],
  days: [10_000, (days, seed) => runSimulation({ seed, count: Math.ceil(days / 2) }, `${days} days of decisions`)],
  phones: [2000, (count, seed) => runSimulation({ seed, count, withPhone: true }, `${count} scenarios with a phone`)],
  hours: [100, (count, seed) => runSimulation({ seed, count, withAudio: true }, `${count} hours with audio`)],
  pairs: [500, withPart('pairs', 'a second unit', inPairs)],
  speakers: [500, withPart('speakers', 'a speaker', withSpeaker, { withPhone: true })],
  faults: [1, (_, seed) => putFaultsBack(seed)],
  kills: [200, killRepeatedly],
};

const options = Object.fromEntries([...Object.keys(PARTS), 'seed'].map((name) => [name, { type: 'string' }]));
const { seed = Date.now() % 1_000_000, ...named } = parseArgs({ options }).values;
console.log(`Seed ${seed}.`);
const faults = [];
for (const [name, [usual, run]] of Object.entries(PARTS)) {
  const size = Object.keys(named).length ? Number(named[name] ?? 0) : usual;
  if (size) faults.push(...(await run(size, Number(seed))));
}
for (const fault of faults) console.error(`FAILED: ${fault}`);
console.log(faults.length ? `${faults.length} faults.` : 'No faults.');
process.exitCode = faults.length ? 1 : 0;
