// A flood of accepted alerts, with one tornado warning at its end: the CPU time for each alert, at several sizes.

import { readCap } from '../dist/cap/read.js';
import { message, outbreak } from '../test/support/weather.js';
import { row } from './measure.js';

async function flood(count) {
  const statements = Array.from({ length: count }, (_, n) => ({
    id: `s${n}`,
    event: 'SPS',
    until: 900 + (n % 300),
    places: ['039173', `04${String(n).padStart(4, '0')}`],
  }));
  const entries = [...statements, { id: 'last' }].map((each) => readCap(message(each))[0]);
  const marks = {};
  let start;
  let feed;
  const sinceMs = () => Object.values(process.cpuUsage(start)).reduce((sum, us) => sum + us / 1000, 0);
  const run = await outbreak([], {
    devices: {
      startFeed(_, options) {
        feed = options;
        return { stop: async () => {} };
      },
    },
    direct({ at, station }) {
      station.on('entry', ({ event }) => (marks[event] = event === 'airing' ? (marks.airing ?? sinceMs()) : sinceMs()));
      at(1, () => {
        start = process.cpuUsage();
        for (const entry of entries) feed.onEntry(entry, 'the benchmark');
      });
    },
  });
  if (run.codes('queued').length !== count + 1 || run.codes('airing')[0] !== 'TOR')
    throw new Error('The flood went wrong.');
  return { warningMs: marks.airing, queuedUs: (1000 * marks.queued) / count, wholeUs: (1000 * marks.stop) / count };
}

await flood(500);
row('Alerts', 'warning, ms', 'queued, µs', 'all told, µs');
for (const count of [1250, 2500, 5000, 10_000]) {
  const { warningMs, queuedUs, wholeUs } = await flood(count);
  row(`${count}`, ...[warningMs, queuedUs, wholeUs].map(Math.round));
}
