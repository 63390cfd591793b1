// The receiver alone, in each build: its speed on white noise, and what other signals cost beside that.

import { readFileSync } from 'node:fs';
import { toInt16 } from '../test/support/air.js';
import { CHANNELS, transmit } from '../test/support/channels.js';
import { Random } from '../test/support/random.js';
import { cpuSeconds, leastOf, row } from './measure.js';
import { RATE_HZ } from './recordings.js';

const BUILDS = { SIMD: 'receiver', scalar: 'receiver.scalar', small: 'receiver.small' };
const random = new Random(1);

/** A minute of a wave, given as a function of the time in seconds, with hiss 50 dB under it. */
const minuteOf = (wave) =>
  toInt16(Float32Array.from({ length: 60 * RATE_HZ }, (_, n) => wave(n / RATE_HZ) + 0.002 * random.normal()));

const tones = (...hz) => minuteOf((seconds) => hz.reduce((sum, f) => sum + Math.sin(2 * Math.PI * f * seconds), 0));

function modem(baud, markHz, spaceHz, bitAt = () => random.next() < 0.5) {
  let [cycles, sent, hz] = [0, -1, 0];
  return minuteOf((seconds) => {
    if (seconds * baud >= sent + 1) hz = bitAt(++sent) ? markHz : spaceHz;
    cycles += hz / RATE_HZ;
    return Math.sin(2 * Math.PI * cycles);
  });
}

function messages(channel) {
  const parts = Array.from({ length: 6 }, () => toInt16(transmit(channel, RATE_HZ, random).samples));
  return Int16Array.from(parts.flatMap((samples) => Array.from(samples)));
}

const NOISE = minuteOf(() => random.normal());
const SIGNALS = {
  '1000 Hz': tones(1000),
  '1823 Hz, between mark and space': tones(1823),
  'attention signal': tones(853, 960),
  'three whistles': tones(1300, 1700, 2300),
  hum: tones(60, 120, 180),
  buzz: minuteOf((seconds) => 2 * ((120 * seconds) % 1) - 1),
  'Bell 202': modem(1200, 1200, 2200),
  'Bell 103': modem(300, 2225, 2025),
  'V.21': modem(300, 1650, 1850),
  RTTY: modem(45.45, 2125, 2295),
  'paging at 512 baud': modem(512, 2100, 1500, (bit) => (bit % 2000 < 576 ? bit % 2 : random.next() < 0.5)),
  'weak alerts, end to end': messages({ ebN0Db: 8 }),
  'alerts in a room, end to end': messages(CHANNELS['living room']),
};

/** Returns a function that gives the CPU seconds that a second of `samples` takes. */
function timer(module, samples) {
  const core = new WebAssembly.Instance(module).exports;
  core.create(RATE_HZ);
  const memory = new Int16Array(core.memory.buffer);
  const step = core.blockSamples.value;
  const decode = () => {
    for (let at = 0; at < samples.length; at += step) {
      const block = samples.subarray(at, at + step);
      memory.set(block, core.inputAddress(0) / 2);
      core.push(block.length);
    }
  };
  return () => cpuSeconds(decode) / (samples.length / RATE_HZ);
}

const modules = Object.values(BUILDS).map(
  (name) => new WebAssembly.Module(readFileSync(new URL(`../dist/wasm/${name}.wasm`, import.meta.url))),
);

row('22,050 Hz', ...Object.keys(BUILDS));
const speeds = modules.map((module) => 1 / leastOf(50, { noise: timer(module, NOISE) }).noise);
row('white noise, times real time', ...speeds.map((speed) => speed.toFixed(0)));
console.log('\ncost over white noise');
for (const [name, samples] of Object.entries(SIGNALS)) {
  const costs = modules.map((module) => leastOf(15, { it: timer(module, samples), noise: timer(module, NOISE) }));
  row(name, ...costs.map(({ it, noise }) => (it / noise).toFixed(2)));
}
