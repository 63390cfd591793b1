// What `tocsin generate` writes, measured by arithmetic of the test's own and by other people's programs.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SignalGenerator } from '../../dist/core/generator.js';
import { makeActivation } from '../../dist/lab/generate/activation.js';
import { CHANNELS, TRANSMITTERS } from '../../dist/lab/generate/channels.js';
import { broadcast } from '../../dist/lab/generate/radio.js';
import { scratch, tocsin } from '../support/cli.js';
import { near } from '../support/hear.js';
import { needs } from '../support/needs.js';

const PRACTICE = 'ZCZC-EAS-DMO-039173+0015-0010000-TOCSIN  -';
const cwd = scratch();
const run = (words, ...more) => tocsin(['generate', ...words.split(' '), ...more], { cwd });
const read = (name, Words = Uint8Array) => new Words(new Uint8Array(readFileSync(join(cwd, name))).buffer);
const meanSquare = (values) => values.reduce((sum, value) => sum + value * value, 0) / values.length;
const decibels = (ratio) => 10 * Math.log10(ratio);

test('it sends a practice code, warns against radiating, and repeats from a seed', () => {
  const { status, lines, stderr } = run('--channel Living_Room -o a.wav');
  assert.equal([status, lines], [0, [PRACTICE]]);
  assert.match(stderr, 'never be radiated');
  run('--channel living-room --seed 1 -o b.wav');
  assert.match(run('--channel living-room --seed 2 -o c.wav', PRACTICE.replace('DMO', 'TOR')).stderr, 'live code');
  assert.ok(Buffer.from(read('a.wav')).equals(read('b.wav')));
  assert.not(Buffer.from(read('a.wav').subarray(0, 9000)).equals(read('c.wav').subarray(0, 9000)));
});

test('the noise has the Eb/N0 that was asked for, is normal, and leaves the level as stated', () => {
  const { levelDbfs } = JSON.parse(run('--ebn0 12 --rate 48000 --json -o noisy.raw').stdout);
  const samples = read('noisy.raw', Int16Array);
  const before = samples.subarray(0, 96_000);
  const noise = meanSquare(before);
  const signal = meanSquare(samples.subarray(96_100, 138_000)) - noise;
  near(decibels((signal * 0.00192) / (noise / 24_000)), 12, 0.5);
  near(decibels((2 * signal) / 32_767 ** 2), levelDbfs, 0.5);
  near(before.filter((sample) => sample * sample > 4 * noise).length / before.length, 0.0455, 0.003);
});

needs(test, 'multimon-ng')('another decoder reads the bursts that were asked for', () => {
  const heard = (words, ...more) => {
    run(`${words} --ebn0 40 -o m.raw`, ...more);
    const output = execFileSync('multimon-ng', ['-q', '-v', '1', '-a', 'EAS', '-t', 'raw', 'm.raw'], { cwd });
    return String(output).match(/(?<=\(part\): ).*|NNNN/g);
  };
  const other = PRACTICE.replace('039173', '039176');
  assert.equal(heard('--bursts 4 --drop 2 --differ 3 --eoms 1'), [PRACTICE, other, PRACTICE, 'NNNN']);
  assert.equal(heard('--eom-only'), ['NNNN', 'NNNN', 'NNNN']);
  assert.equal(heard('--bursts 1 --eoms 0', 'ZCZC-any \\x74ext-'), ['ZCZC-any text-']);
});

test('IQ has its deviation, offset and noise, and its metadata is enough to decode it', () => {
  for (const [mode, rateHz, deviationHz, bandHz] of [
    ['narrow', 48_000, 4000, 16_000],
    ['broadcast', 240_000, 60_000, 200_000],
  ]) {
    const flags = `--fm ${mode} --tone none --eoms 1 --offset 3000`;
    run(`${flags} --iq f32 -o clean.cf32`);
    const iq = read('clean.cf32', Float32Array);
    const hzAt = (n) => {
      const [a, b, c, d] = iq.subarray(2 * n);
      return (Math.atan2(a * d - b * c, a * c + b * d) * rateHz) / (2 * Math.PI);
    };
    near(hzAt(100), 3000, 5);
    const swings = Array.from({ length: rateHz / 10 }, (_, n) => hzAt(Math.round(2.01 * rateHz) + n) - 3000);
    near(Math.max(...swings) / deviationHz, 1, 0.05);

    run(`${flags} --iq s16 --cnr 8 -o noisy.sigmf`);
    // Before the first burst the carrier is steady, and turning it back leaves a constant in the noise.
    const lead = read('noisy.sigmf-data', Int16Array).subarray(0, 2 * rateHz);
    let [re, im] = [0, 0];
    for (let n = 0; n < rateHz; n++) {
      const angle = (2 * Math.PI * 3000 * n) / rateHz;
      re += (lead[2 * n] * Math.cos(angle) + lead[2 * n + 1] * Math.sin(angle)) / rateHz;
      im += (lead[2 * n + 1] * Math.cos(angle) - lead[2 * n] * Math.sin(angle)) / rateHz;
    }
    const carrier = re * re + im * im;
    near(decibels((carrier / (2 * meanSquare(lead) - carrier)) * (rateHz / bandHz)), 8, 0.2);
    assert.equal(tocsin(['decode', 'noisy.sigmf-meta'], { cwd }).lines, [PRACTICE, 'NNNN'], mode);
  }
  assert.is(JSON.parse(readFileSync(join(cwd, 'clean.sigmf-meta'))).global['core:dataset'], 'clean.cf32');
});

test('every channel and transmitter changes the signal, and alike in both builds', () => {
  const generators = ['simd', 'scalar'].map((build) => new SignalGenerator(8000, { build }));
  const iq = { format: 's8', sampleRateHz: 16_000, mode: 'narrow', offsetHz: 0 };
  const make = ({ sender, damage, radio }, generator) => {
    const activation = { headers: ['ZCZC-EAS-DMO-'], eoms: 1, sender, damages: damage && [damage] };
    const { audio } = makeActivation(generator.restart(1), activation);
    assert.ok(audio.samples.every(Number.isFinite));
    return Buffer.concat(
      radio ? [...broadcast(generator, audio, iq, radio)] : [Buffer.from(audio.samples.slice().buffer)],
    );
  };
  const plain = make({}, generators[0]);
  for (const [name, channel] of Object.entries({ ...CHANNELS, ...TRANSMITTERS })) {
    const [simd, scalar] = generators.map((generator) => make(channel, generator));
    assert.ok(simd.equals(scalar), name);
    assert.is(simd.equals(plain), name === 'hiss' || name === '31-locations', name);
  }
});

test('wrong usage says why, and writes nothing', () => {
  const before = readdirSync(cwd);
  for (const [words, message] of [
    ['--channel cave -o x.wav', /Choose from hiss/],
    ['--cnr 3 -o x.wav', /add --iq/],
    ['--channel mistuned -o x.wav', /add --iq/],
    ['--iq u8 --fm broadcast --rate 48000 -o x.cu8', /not supported/],
    ['--iq u8 -o x.wav', /sigmf-data/],
    ['--drop 4 -o x.wav', /no header burst 4/],
    ['--eom-only --eoms 0 -o x.wav', /nothing to send/],
    ['é -o x.wav', /\\xNN/],
  ]) {
    const { status, stderr } = run(words);
    assert.is(status, 2, words);
    assert.match(stderr, message);
  }
  assert.equal(readdirSync(cwd), before);
});

test.run();
