// Speed and memory of decoding, beside release 0.1.0 and multimon-ng: each kernel, then the whole command.

import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { toInt16 } from '../test/support/air.js';
import { CHANNELS, transmit } from '../test/support/channels.js';
import { MAIN, scratch } from '../test/support/cli.js';
import { Random } from '../test/support/random.js';
import { cpuSeconds, hasMultimon, leastOf, MULTIMON, row, runTimed } from './measure.js';
import { releaseDist } from './release.js';
import { RATE_HZ, tenMinutesOfSpeech } from './speech.js';

const random = new Random(1);
const speech = tenMinutesOfSpeech(random);
const floats = Float32Array.from(speech, (sample) => sample / 32_768);
const messages = (channel) => Array.from({ length: 20 }, () => toInt16(transmit(channel, RATE_HZ, random).samples));
const release = releaseDist();

async function kernelsOf(dist) {
  const load = (path) => import(pathToFileURL(join(dist, path)));
  const { binaries } = await load('core/generated/receiver.js');
  const { instantiate } = await load('core/load.js');
  const { SameDecoder } = await load('core/decoder.js');
  return {
    decimate([samples], build) {
      const core = instantiate(binaries, build);
      core.create(RATE_HZ);
      const memory = new samples.constructor(core.memory.buffer);
      for (let at = 0; at < samples.length; at += core.blockSamples.value) {
        const block = samples.subarray(at, at + core.blockSamples.value);
        memory.set(block, core.inputAddress(samples instanceof Float32Array) / samples.BYTES_PER_ELEMENT);
        core.decimateOnly(block.length);
      }
    },
    decode(blocks, build) {
      const decoder = new SameDecoder({ sampleRateHz: RATE_HZ, build });
      for (const samples of blocks) decoder.push(samples);
    },
  };
}

const ours = await kernelsOf(fileURLToPath(new URL('../dist', import.meta.url)));
const theirs = release && (await kernelsOf(release));
const ratio = (a, b) => (a && b ? (a / b).toFixed(2) : '-');

row('times real time, 22,050 Hz', 'SIMD', 'scalar', 'SIMD/0.1.0', 'scalar/0.1.0');
for (const [name, kernel, blocks] of [
  ['decimator, 16-bit', 'decimate', [speech]],
  ['decimator, float', 'decimate', [floats]],
  ['receiver, speech', 'decode', [speech]],
  ['receiver, speech as floats', 'decode', [floats]],
  ['receiver, weak alerts end to end', 'decode', messages({ ebN0Db: 8 })],
  ['receiver, alerts in a room', 'decode', messages(CHANNELS['living room'])],
]) {
  const seconds = blocks.reduce((sum, samples) => sum + samples.length, 0) / RATE_HZ;
  const timer = (kernels, build) => kernels && (() => cpuSeconds(() => kernels[kernel](blocks, build)));
  const best = leastOf(9, {
    simd: timer(ours, 'simd'),
    scalar: timer(ours, 'scalar'),
    oldSimd: timer(theirs, 'simd'),
    oldScalar: timer(theirs, 'scalar'),
  });
  const speeds = [best.simd, best.scalar].map((cpu) => (seconds / cpu).toFixed(0));
  row(name, ...speeds, ratio(best.oldSimd, best.simd), ratio(best.oldScalar, best.scalar));
}

const folder = scratch();
const [moment, hour] = ['moment.raw', 'hour.raw'].map((name) => join(folder, name));
writeFileSync(moment, speech.subarray(0, RATE_HZ));
for (let i = 0; i < 6; i++) appendFileSync(hour, speech);
const tocsin = [process.execPath, MAIN, 'decode'];
const released = release && [process.execPath, join(release, 'cli/main.js'), 'decode'];
const timer = (command, ...more) => command && (() => runTimed([...command, ...more]).seconds);

const starts = leastOf(30, {
  node: timer([process.execPath, '-e', '0']),
  tocsin: timer(tocsin, moment),
  release: timer(released, moment),
});
console.log();
row('start-up, over `node -e 0`', 'CPU ms', 'it/0.1.0');
row(
  'tocsin',
  (1000 * (starts.tocsin - starts.node)).toFixed(0),
  ratio(starts.tocsin - starts.node, starts.release - starts.node),
);
if (release) row('release 0.1.0', (1000 * (starts.release - starts.node)).toFixed(0), '1.00');

const hours = leastOf(7, {
  tocsin: timer(tocsin, hour),
  'tocsin --build scalar': timer(tocsin, '--build', 'scalar', hour),
  'release 0.1.0': timer(released, hour),
  'multimon-ng': timer(hasMultimon && MULTIMON, hour),
});
console.log();
row('one hour of speech, whole process', 'CPU seconds', '0.1.0/it', 'multimon-ng/it');
for (const [name, seconds] of Object.entries(hours)) {
  row(name, seconds.toFixed(2), ratio(hours['release 0.1.0'], seconds), ratio(hours['multimon-ng'], seconds));
}
if (!hasMultimon) console.log('Install multimon-ng to compare with it.');

console.log();
row('peak memory, from a pipe', 'MB');
const report = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
for (const count of [0, 1, 10]) {
  const feed = ['bash', '-c', `for ((i = 0; i < ${count}; i++)); do cat "$0"; done | "$@"`, hour];
  const { stdout } = runTimed([
    ...feed,
    process.execPath,
    '--import',
    report,
    ...(count ? tocsin.slice(1) : ['-e', '0']),
  ]);
  row(count ? `tocsin, ${count} h` : 'Node doing nothing', (Number(stdout) / 1024).toFixed(0));
}
