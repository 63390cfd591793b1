// A real `tocsin run` with six 48 kHz monitors in real time: its CPU and memory beside six multimon-ng decoders that
// hear the same program, and the time from an EAN's second burst to the relay. It needs Linux.

import { execFileSync, spawn } from 'node:child_process';
import { createWriteStream, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { resample } from '../dist/core/resampler.js';
import { mockGpio } from '../test/support/gpio.js';
import { headerNow, startStation } from '../test/support/live-station.js';
import { which } from '../test/support/needs.js';
import { music, voice } from '../test/support/program.js';
import { Random } from '../test/support/random.js';
import { pcmOf, Scene, stage } from '../test/support/station.js';

const RATE_HZ = 48_000;
/** What arecord hands over at a time. */
const BLOCK_MS = 50;
const [WARM_UP_SECONDS, MEASURED_SECONDS, TRIALS] = [10, 30, 3];
const RELAY_LINE = 26;
const names = ['a', 'b', 'c', 'd', 'e', 'f'];

/** Of every thread. */
const cpuSeconds = (pid) =>
  readdirSync(`/proc/${pid}/task`).reduce(
    (sum, task) => sum + Number(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8').split(' ')[0]) / 1e9,
    0,
  );
const peakMb = (pid) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
const total = (pids, measure) => pids.reduce((sum, pid) => sum + measure(pid), 0);

const monitors = names.map((name) => `[[monitor]]\nname = "${name}"\nfile = "${name}.pcm"\nrate_hz = ${RATE_HZ}`);
const configFile = stage({ more: [...monitors, `[[relay]]\nrole = "on_air"\nline = ${RELAY_LINE}`].join('\n') });
const pipes = names.map((name) => join(dirname(configFile), `${name}.pcm`));
execFileSync('mkfifo', pipes);

const random = new Random(1);
const sounds = [voice, music].map((make) => make(10 * RATE_HZ, { rateHz: RATE_HZ, random }));
const gpio = mockGpio(2);
const station = startStation(configFile, { env: gpio.env });
await station.reach('start');
const peers = which('multimon-ng')
  ? names.map(() =>
      spawn('multimon-ng', ['-q', '-a', 'EAS', '-t', 'raw', '-'], { stdio: ['pipe', 'ignore', 'ignore'] }),
    )
  : [];
const lanes = [
  ...pipes.map((pipe, index) => ({ to: createWriteStream(pipe), rateHz: RATE_HZ, pcm: pcmOf(sounds[index % 2]) })),
  ...peers.map(({ stdin }, index) => ({
    to: stdin,
    rateHz: 22_050,
    pcm: pcmOf(resample(sounds[index % 2], RATE_HZ, 22_050)),
  })),
];

/** Writes each block when its last sample is due. `first` takes the place of the first monitor's program. */
async function play(seconds, first, startMs = performance.now()) {
  for (let block = 0; block < (1000 * seconds) / BLOCK_MS; block++) {
    await sleep(startMs + (block + 1) * BLOCK_MS - performance.now());
    for (const [index, { to, rateHz, pcm }] of lanes.entries()) {
      const bytes = (!index && first) || pcm;
      const at = (count) => 2 * Math.floor((count * BLOCK_MS * rateHz) / 1000);
      const from = at(block) % bytes.length;
      to.write(bytes.subarray(from, from + at(block + 1) - at(block)));
    }
  }
}

await play(WARM_UP_SECONDS);
const groups = [[station.child.pid], peers.map(({ pid }) => pid)];
const before = groups.map((pids) => total(pids, cpuSeconds));
await play(MEASURED_SECONDS);
const [own, peer] = groups.map((pids, index) => (100 * (total(pids, cpuSeconds) - before[index])) / MEASURED_SECONDS);
console.log(
  `Six monitors at 48 kHz: ${own.toFixed(2)}% of one core, ${peakMb(station.child.pid).toFixed(0)} MB at peak`,
);
if (peers.length)
  console.log(
    `Six multimon-ng at 22.05 kHz: ${peer.toFixed(2)}%, which is ${(peer / own).toFixed(2)} times the station's`,
  );

const delaysMs = [];
for (let trial = 0; trial < TRIALS; trial++) {
  const scene = new Scene(RATE_HZ, trial)
    .silence(trial * 0.017)
    .codes(headerNow('EAN', { org: 'PEP', places: `00000${trial}` }));
  const pcm = pcmOf(scene.silence(6).note(400, 0.1).render());
  const changes = gpio.levels(RELAY_LINE).length;
  const startMs = performance.now();
  const playing = play(Math.floor(pcm.length / 2 / RATE_HZ), pcm, startMs);
  while (gpio.levels(RELAY_LINE).length === changes && performance.now() - startMs < 10_000) await sleep(2);
  delaysMs.push(performance.now() - startMs - (1000 * scene.bursts[1][1]) / RATE_HZ);
  await playing;
}
console.log(`From an EAN's second burst to a stand-in gpioset: ${delaysMs.map(Math.round).join(', ')} ms`);
console.log(`Peak memory after ${station.having('sent').length} EANs: ${peakMb(station.child.pid).toFixed(0)} MB`);

for (const { to } of lanes) to.on('error', () => {}).end();
await station.stop('SIGTERM');
