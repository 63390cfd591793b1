// 1,000 units, each with the real reporter, its own journal and its own TLS login, on one Mosquitto on loopback.
// Midway the broker is killed and forgets everything, and a tenth of the units restart while it is away. One report
// watches throughout and another starts at the end: both must match what the units wrote in their journals.

import { existsSync } from 'node:fs';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { Ledger } from '../dist/fleet/ledger.js';
import { tally } from '../dist/fleet/tally.js';
import { watchFleet } from '../dist/fleet/watch.js';
import { formatIssueTime } from '../dist/same/time.js';
import { until } from '../test/support/alerts.js';
import { SimulatedUnit, snapshot } from '../test/support/fleet.js';
import { mosquitto } from '../test/support/mosquitto.js';
import { which } from '../test/support/needs.js';
import { Random } from '../test/support/random.js';
import { cpuSeconds, row } from './measure.js';

const UNITS = 1000;
const ALERTS = 12;
const COUNTIES = 4;
const MISS_SHARE = 0.05;
const WAIT_MS = 240_000;

if (!which('mosquitto_passwd')) {
  console.log('Skipped: install mosquitto.');
  process.exit();
}

// A thousand journals would otherwise wait in turn for one disk.
if (existsSync('/dev/shm')) process.env.TMPDIR = '/dev/shm';
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const county = (index) => `03900${2 * (index % COUNTIES) + 1}`;
const names = Array.from({ length: UNITS }, (_, index) => `unit-${index}`);
const broker = await mosquitto(names);
const ledger = new Ledger('tocsin');
const stopping = new AbortController();
const counts = { deliveries: 0 };
const take = ledger.take.bind(ledger);
ledger.take = (delivery, nowMs) => {
  if (delivery.topic.includes('/receipt/')) counts.deliveries++;
  return take(delivery, nowMs);
};
const watching = watchFleet(broker.access('report'), ledger, { signal: stopping.signal, onCurrent() {}, onLost() {} });

const units = [];
for (const [index, unit] of names.entries()) {
  const keys = { ...broker.access(unit), unit, home_assistant: false };
  units.push(await new SimulatedUnit(keys, { location: county(index) }).start());
  await turn();
}
await until(() => [...ledger.units.values()].filter(({ status }) => status === 'online').length === UNITS, WAIT_MS);

console.error(`${UNITS} units are connected`);

const random = new Random(1);
const truth = { heard: [], missed: [] };

async function broadcast(index, midway) {
  const issued = formatIssueTime(new Date(Date.now() - index * 60_000));
  const places = `${county(index)}-${county(index + 1)}`;
  const header = `ZCZC-WXR-${index % 2 ? 'TOR' : 'SVR'}-${places}+0${1 + (index >> 2)}00-${issued}-KCLE/NWS-`;
  for (const [at, unit] of units.entries()) {
    if (at === UNITS / 2) await midway?.();
    if (!places.includes(unit.location)) continue;
    const hears = random.next() >= MISS_SHARE;
    truth[hears ? 'heard' : 'missed'].push(`${header} ${unit.keys.unit}`);
    if (hears) unit.hear(header);
    if (at % 20 < 2) await turn();
  }
}

let backMs;
for (let index = 0; index < ALERTS; index++) {
  await broadcast(index, index === ALERTS / 2 ? broker.kill : undefined);
  if (index !== ALERTS / 2 + 2) continue;
  for (const unit of units.slice(0, UNITS / 10)) await unit.stop().then(() => unit.start());
  await broker.start();
  backMs = performance.now();
  console.error('the broker is back');
}
const receipts = () => [...ledger.units.values()].reduce((sum, unit) => sum + unit.receipts.size, 0);
const isBack = (unit) => unit.entries.findLast(({ event }) => event === 'notice')?.reason.includes('is back');
await until(() => receipts() >= truth.heard.length && units.slice(UNITS / 10).every(isBack), WAIT_MS).catch(() => {});
const recoveryS = (performance.now() - backMs) / 1000;
await sleep(1000);

const lateMs = performance.now();
const late = await snapshot(broker);
const lateS = (performance.now() - lateMs) / 1000;
let live;
const tallyS = cpuSeconds(() => {
  live = tally(ledger, { nowMs: Date.now() });
});

/** How many of `wanted` are absent from `found`, and how many more than it should hold. */
function compare(found, wanted) {
  const distinct = new Set(found);
  const lost = wanted.filter((each) => !distinct.has(each)).length;
  return [lost, found.length - (wanted.length - lost)];
}

console.log(`${UNITS} units, ${ALERTS} alerts, ${truth.heard.length} receipts, ${truth.missed.length} misses`);
row('', 'receipts', 'lost', 'counted twice', 'wrong misses', 'units down');
for (const [name, { alerts, summary }] of Object.entries({ 'live report': live, 'report started at the end': late })) {
  const pairs = (key) => alerts.flatMap((alert) => alert[key].map(({ unit }) => `${alert.header} ${unit}`));
  const [absent, extra] = compare(pairs('missed'), truth.missed);
  const faults = [...compare(pairs('heard'), truth.heard), absent + extra, summary.down];
  row(name, pairs('heard').length, ...faults);
  if (faults.some(Boolean)) process.exitCode = 1;
}
row('deliveries to the live report', counts.deliveries);
row('broker back to caught up, s', recoveryS.toFixed(1));
row('late report, s', lateS.toFixed(1));
row('one tally, CPU s', tallyS.toFixed(2));

stopping.abort();
await watching;
await broker.kill();
for (const unit of units) await unit.stop();
