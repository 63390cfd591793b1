// Speed and memory of decoding: each kernel with SIMD and without, then the whole command beside multimon-ng.

import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { binaries } from '../dist/core/generated/receiver.js';
import { instantiate } from '../dist/core/load.js';
import { SameDecoder } from '../dist/index.js';
import { toInt16 } from '../test/support/air.js';
import { transmit } from '../test/support/channels.js';
import { MAIN, scratch } from '../test/support/cli.js';
import { Random } from '../test/support/random.js';
import { cpuSeconds, hasMultimon, MULTIMON, row, runTimed } from './measure.js';
import { RATE_HZ, tenMinutesOfSpeech } from './speech.js';

const ROUNDS = 5;
const random = new Random(1);
const speech = tenMinutesOfSpeech(random);
const floats = Float32Array.from(speech, (sample) => sample / 32_768);
const alerts = Array.from({ length: 20 }, () => toInt16(transmit({ ebN0Db: 8 }, RATE_HZ, random).samples));

function decimate([samples], build) {
  const core = instantiate(binaries, build);
  core.create(RATE_HZ);
  const memory = new samples.constructor(core.memory.buffer);
  for (let at = 0; at < samples.length; at += core.blockSamples.value) {
    const block = samples.subarray(at, at + core.blockSamples.value);
    memory.set(block, core.inputAddress(samples instanceof Float32Array) / samples.BYTES_PER_ELEMENT);
    core.decimateOnly(block.length);
  }
}

function decode(blocks, build) {
  const decoder = new SameDecoder({ sampleRateHz: RATE_HZ, build });
  for (const samples of blocks) decoder.push(samples);
}

row('times real time, 22,050 Hz', 'SIMD', 'scalar', 'SIMD/scalar');
for (const [name, run, blocks] of [
  ['decimator, 16-bit', decimate, [speech]],
  ['decimator, float', decimate, [floats]],
  ['receiver, speech', decode, [speech]],
  ['receiver, weak alerts end to end', decode, alerts],
]) {
  const seconds = blocks.reduce((sum, samples) => sum + samples.length, 0) / RATE_HZ;
  const [simd, scalar] = ['simd', 'scalar'].map(
    (build) => seconds / Math.min(...Array.from({ length: ROUNDS }, () => cpuSeconds(() => run(blocks, build)))),
  );
  row(name, simd.toFixed(0), scalar.toFixed(0), (simd / scalar).toFixed(1));
}

const hour = join(scratch(), 'hour.raw');
for (let i = 0; i < 6; i++) appendFileSync(hour, speech);
const tocsin = [process.execPath, MAIN, 'decode'];
const commands = { tocsin: [...tocsin, hour], 'tocsin --build scalar': [...tocsin, '--build', 'scalar', hour] };
if (hasMultimon) commands['multimon-ng'] = [...MULTIMON, hour];
const best = {};
for (let round = 0; round < 3; round++) {
  for (const [name, command] of Object.entries(commands)) {
    best[name] = Math.min(best[name] ?? Number.POSITIVE_INFINITY, runTimed(command).seconds);
  }
}
console.log();
row('one hour of speech, whole process', 'CPU seconds', 'multimon-ng/it');
for (const [name, seconds] of Object.entries(best)) {
  row(name, seconds.toFixed(2), hasMultimon ? (best['multimon-ng'] / seconds).toFixed(1) : '-');
}
if (!hasMultimon) console.log('Install multimon-ng to compare with it.');

console.log();
row('peak memory, from a pipe', 'MB');
const report = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
for (const hours of [0, 1, 10]) {
  const feed = ['bash', '-c', `for ((i = 0; i < ${hours}; i++)); do cat "$0"; done | "$@"`, hour];
  const { stdout } = runTimed([
    ...feed,
    process.execPath,
    '--import',
    report,
    ...(hours ? tocsin.slice(1) : ['-e', '0']),
  ]);
  row(hours ? `tocsin, ${hours} h` : 'Node doing nothing', (Number(stdout) / 1024).toFixed(0));
}
