// Forty warnings that must be spoken reach a real `tocsin run` at once, in real time: the memory of the station with
// its console, player and voices, what they write to the disk, and how long each alert waits for the air. It plays into
// a virtual cable, and needs Linux, PulseAudio and flite.
// --alerts=N sets how many are followed onto the air, and --checkout=FOLDER measures another built checkout.

import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { capNow, startStation } from '../test/support/live-station.js';
import { startPulse } from '../test/support/pulse.js';
import { configOf, stage } from '../test/support/station.js';
import { flag, row } from './measure.js';

const WARNINGS = 40;
const FOLLOWED = Number(flag('alerts') ?? 3);
const SAMPLE_MS = 20;
const SETTLE_MS = 10_000;
const EVENTS = ['SVR', 'FFW', 'FLW', 'HWW'];
const SENTENCES = [
  'At 229 PM EDT, a severe thunderstorm was located near Bowling Green, moving east at 40 mph.',
  'Wind gusts of 70 mph and hail the size of quarters have been reported by trained spotters.',
  'Expect considerable damage to trees, roofs, mobile homes and outbuildings.',
  'Between 2 and 3 inches of rain have fallen, and small creeks and underpasses will flood.',
];
/** Long messages, which nearly fill their two minutes, are mixed with short ones, which leave little time to prepare. */
const SENTENCE_COUNTS = [14, 14, 1, 14, 6];

/** A process may end between two reads. */
function fromProc(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

const family = (pid) => [pid, ...(fromProc(pid, `task/${pid}/children`).match(/\d+/g) ?? []).flatMap(family)];
const field = (pid, file, name) => Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(fromProc(pid, file))?.[1] ?? 0);

/** A child that has been forked and has not yet started its program shares its parent's pages. */
function anonymousMb(pid) {
  const command = fromProc(pid, 'cmdline');
  const others = family(pid).filter((each) => each !== pid && fromProc(each, 'cmdline') !== command);
  return [pid, ...others].reduce((sum, each) => sum + field(each, 'status', 'RssAnon'), 0) / 1024;
}

/** With the children that have ended, and without files that were deleted before they reached the disk. */
const writtenMb = (pid) => (field(pid, 'io', 'write_bytes') - field(pid, 'io', 'cancelled_write_bytes')) / 2 ** 20;

const pulse = await startPulse(['air']);
const scene = { cap: { settings: 'poll_s = 0.1' }, more: '[console]\nlisten = "127.0.0.1:0"\n' };
const configFile = stage({ ...scene, toml: configOf(scene).replace(/file = "air.wav"\n.*/, 'device = "air_out"') });
const folder = dirname(configFile);
const checkout = flag('checkout');
const main = checkout && join(checkout, JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8')).bin.tocsin);
const station = startStation(configFile, { main, env: pulse.env });
const { pid } = station.child;
await station.reach('start');

mkdirSync(join(folder, 'next'));
for (let n = 0; n < WARNINGS; n++) {
  const length = SENTENCE_COUNTS[n % SENTENCE_COUNTS.length];
  const description = Array.from({ length }, (_, at) => SENTENCES[at % SENTENCES.length]).join(' ');
  const places = ['039173', `039${String(2 * n + 1).padStart(3, '0')}`];
  const xml = capNow({ identifier: `W-${n}`, event: EVENTS[n % EVENTS.length], places, description });
  writeFileSync(join(folder, 'next', `${100 + n}.xml`), xml);
}
await sleep(SETTLE_MS);

const [idleMb, diskBeforeMb, arrivalMs] = [anonymousMb(pid), writtenMb(pid), Date.now()];
for (const name of readdirSync(join(folder, 'next')))
  renameSync(join(folder, 'next', name), join(folder, 'inbox', name));
let [peakMb, minuteMb] = [0, undefined];
while (minuteMb === undefined || station.having('airing').length < FOLLOWED) {
  if (station.child.exitCode !== null || Date.now() > arrivalMs + 180_000 * FOLLOWED) throw new Error('Too few aired.');
  peakMb = Math.max(peakMb, anonymousMb(pid));
  if (Date.now() >= arrivalMs + 60_000) minuteMb ??= writtenMb(pid) - diskBeforeMb;
  await sleep(SAMPLE_MS);
}
if (station.having('queued').length !== WARNINGS) throw new Error('Not every warning was queued.');

row('Anonymous memory, idle, MB', idleMb.toFixed(0));
row('Anonymous memory, peak, MB', peakMb.toFixed(0));
row('Written in the first minute, MB', minuteMb.toFixed(0));
const timesOf = (event) => station.having(event).map(({ time }) => Date.parse(time));
const freeMs = [arrivalMs, ...timesOf('sent')];
row('Alert', 'starts at, s', 'air idle, s');
for (const [index, { code, alertId }] of station.having('airing').entries()) {
  const startMs = timesOf('airing')[index];
  row(`${alertId} ${code}`, ...[arrivalMs, freeMs[index]].map((fromMs) => ((startMs - fromMs) / 1000).toFixed(2)));
}
await station.stop();
await pulse.stop();
