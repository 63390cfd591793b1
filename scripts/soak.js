// `npm run soak -- [--kills 200] [--days 30] [--seed N]`: what a station must survive over the years.
// It needs multimon-ng, and makes no sound.

import { parseArgs } from 'node:util';
import { killRepeatedly } from './soak/kills.js';
import { runForDays } from './soak/month.js';

const numbers = { kills: 200, days: 30, seed: Date.now() % 1_000_000 };
const options = Object.fromEntries(Object.keys(numbers).map((name) => [name, { type: 'string' }]));
const { values } = parseArgs({ options });
const { kills, days, seed } = {
  ...numbers,
  ...Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)])),
};

console.log(`Seed ${seed}.`);
const faults = [...(kills ? await killRepeatedly(kills, seed) : []), ...(days ? await runForDays(days, seed) : [])];
for (const fault of faults) console.error(`FAILED: ${fault}`);
console.log(faults.length ? `${faults.length} faults.` : 'No faults.');
process.exitCode = faults.length ? 1 : 0;
