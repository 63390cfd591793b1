// Whether clients can delay a station. A real `tocsin run` hears and relays alerts in real time, by turns with its
// console left alone and under slow and flooding clients from another process. Everything is on loopback, and the
// number of connections is fixed. It needs Linux.

import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch } from '../test/support/cli.js';
import { NO_SPEECH, startConsole } from '../test/support/console.js';
import { headerNow } from '../test/support/live-station.js';
import { AIR_HZ, pcmOf, Scene } from '../test/support/station.js';
import { row } from './measure.js';

const RATE_HZ = 22_050;
const BLOCK_MS = 50;
const TRIALS = 4;

const pipe = join(scratch(), 'monitor.pcm');
execFileSync('mkfifo', [pipe]);
const monitor = `[[monitor]]\nname = "a"\nfile = "${pipe}"\nrate_hz = ${RATE_HZ}\nsilence_s = 0`;
const unit = await startConsole({
  output: 'tone = "none"',
  more: `${NO_SPEECH}[wea]\n${monitor}`,
  password: 'for the benchmark only',
});
const input = createWriteStream(pipe);
const threadSeconds = () => Number(readFileSync(`/proc/${unit.child.pid}/schedstat`, 'utf8').split(' ')[0]) / 1e9;
const airSeconds = () => statSync(join(unit.folder, 'air.wav')).size / 2 / AIR_HZ;

/** Writes each block when its last sample is due, and then silence until `isOver`. */
async function play(pcm, startMs, isOver) {
  const at = (block) => 2 * Math.floor((block * BLOCK_MS * RATE_HZ) / 1000);
  for (let block = 0; !isOver(); block++) {
    await sleep(startMs + (block + 1) * BLOCK_MS - Date.now());
    input.write(Buffer.concat([pcm.subarray(at(block), at(block + 1))], at(block + 1) - at(block)));
  }
}

/** The times are the station's own, from its journal. */
async function trial(count) {
  const scene = new Scene(RATE_HZ).alert(headerNow('TOR', { places: `039173-03900${count % 10}` }), {
    toneSeconds: 0,
    seconds: 1,
  });
  const pcm = pcmOf(scene.render());
  const [startMs, airBefore, cpuBefore] = [Date.now(), airSeconds(), threadSeconds()];
  const timeOf = (event) => Date.parse(unit.having(event)[count].time);
  const endOf = (burst) => startMs + (1000 * scene.bursts[burst][1]) / RATE_HZ;
  await play(pcm, startMs, () => unit.having('sent').length > count || Date.now() > startMs + 60_000);
  return [
    timeOf('received') - endOf(1),
    timeOf('airing') - endOf(3),
    timeOf('sent') - timeOf('airing') - 1000 * (airSeconds() - airBefore),
    (1e6 * (threadSeconds() - cpuBefore)) / (Date.now() - startMs),
  ];
}

const results = { quiet: [], loaded: [] };
const load = { seconds: 0, statuses: {} };
await trial(0);
for (let round = 0; round < TRIALS; round++) {
  results.quiet.push(await trial(2 * round + 1));
  const clients = fork(new URL('console-clients.js', import.meta.url));
  clients.send({ origin: unit.origin(), token: unit.tokens.full });
  await once(clients, 'message');
  results.loaded.push(await trial(2 * round + 2));
  clients.send('stop');
  const [{ seconds, statuses }] = await once(clients, 'message');
  load.seconds += seconds;
  for (const [status, count] of Object.entries(statuses)) load.statuses[status] = (load.statuses[status] ?? 0) + count;
  await sleep(2000);
}

const median = (values) =>
  values
    .sort((a, b) => a - b)
    .slice((values.length - 1) >> 1, (values.length >> 1) + 1)
    .reduce((sum, value, _, { length }) => sum + value / length, 0);
row(`Median (worst) of ${TRIALS} alerts`, 'unloaded', 'loaded', 'difference');
const measures = [
  'Second burst to header, ms',
  'First EOM to on air, ms',
  'Playout behind its audio, ms',
  "Station's thread, ms a second",
];
for (const [index, name] of measures.entries()) {
  const [quiet, loaded] = Object.values(results).map((trials) => trials.map((each) => each[index]));
  const cell = (values) => `${Math.round(median(values))} (${Math.round(Math.max(...values))})`;
  row(name, cell(quiet), cell(loaded), Math.round(median(loaded) - median(quiet)));
}
const total = Object.values(load.statuses).reduce((sum, count) => sum + count, 0);
console.log(`${Math.round(total / load.seconds)} requests a second. By status: ${JSON.stringify(load.statuses)}`);
console.log(
  `Alerts aired: ${unit.having('sent').length} of ${2 * TRIALS + 1}. Alarms: ${unit.having('alarm').length}.`,
);
input.on('error', () => {}).end();
await unit.stop('SIGTERM');
