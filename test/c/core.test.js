// The core in C, built by real compilers, against the WebAssembly modules that it was made from.

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { generateTone, modulateBurst } from '../../dist/portable.js';
import { Air, toInt16 } from '../support/air.js';
import { CHANNELS, transmit } from '../support/channels.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { music } from '../support/program.js';
import { Random } from '../support/random.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const C = pathOf('../../dist/c');
const inC = (names) => names.map((name) => join(C, name));
const LIBRARY = readdirSync(C).filter((name) => /^tocsin.*\.c$/.test(name));
const STRICT = ['-Wall', '-Wextra', '-pedantic', '-Werror'];
const HEADER = 'ZCZC-WXR-DMO-039173-039051+0030-1591829-KCLE/NWS-';

const attempt = (cwd, [program, ...args], input) => spawnSync(program, args, { cwd, input, maxBuffer: 1 << 26 });
function run(cwd, command, input) {
  const { status, signal, stdout, stderr } = attempt(cwd, command, input);
  assert.is(status, 0, `${command.join(' ')}: ${signal ?? ''}${stderr}`);
  return stdout;
}

function openModule(name, rateHz) {
  const binary = readFileSync(pathOf(`../../dist/wasm/receiver.${name === 'full' ? 'scalar' : name}.wasm`));
  const core = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
  core.create(rateHz);
  return core;
}

/** As test/c/probe.c prints them. */
function eventsOfModule(name, samples, rateHz) {
  const core = openModule(name, rateHz);
  const { buffer } = core.memory;
  const events = [];
  const read = (count) => {
    for (let i = 0, at = core.eventsAddress(); i < count; i++, at += core.eventBytes.value) {
      const numbers = new Float64Array(buffer, at, 7);
      events.push([...numbers.subarray(0, 5), Buffer.from(buffer, at + 56, numbers[6]).toString('latin1')]);
    }
  };
  for (let at = 0; at < samples.length; at += core.blockSamples.value) {
    const block = samples.subarray(at, at + core.blockSamples.value);
    new samples.constructor(buffer, core.inputAddress(samples instanceof Float32Array)).set(block);
    read(core.push(block.length));
  }
  read(core.finish());
  return events;
}

const random = new Random(25);
const through = (channel, rateHz) => transmit(CHANNELS[channel], rateHz, random).samples;
const tones = new Air(11_025, random).tones([853, 960], 4).silence(1).tones([1050], 4);
const absurd = through('hiss', 16_000).map((x, i) =>
  i % 9001 ? x : random.oneOf([Number.NaN, Infinity, -1e30, 1e-40]),
);
const SIGNALS = [
  { rateHz: 8000, samples: toInt16(through('31 locations', 8000)), step: 50_000 },
  { rateHz: 8000, samples: toInt16(through('garage', 8000)), step: 1 },
  { rateHz: 8000, samples: through('whistle 10 dB up', 8000), step: 333 },
  { rateHz: 11_025, samples: toInt16(tones.add(music(40_000, tones)).render()), step: 4096 },
  { rateHz: 16_000, samples: absurd, step: 777 },
];

/** `probe` is the command that runs test/c/probe.c. */
function compareWithModules(folder, probe) {
  const types = new Set();
  for (const name of ['small', 'full']) {
    for (const { rateHz, samples, step } of SIGNALS) {
      const format = samples instanceof Float32Array ? 'f32' : 's16';
      const lines = String(run(folder, [...probe, name, rateHz, format, step], samples)).split('\n');
      const events = lines.filter(Boolean).map((line) => JSON.parse(line));
      assert.equal(events, eventsOfModule(name, samples, rateHz), `${name} at ${rateHz} Hz`);
      for (const [type] of events) types.add(`${name} ${type}`);
    }
  }
  assert.is(types.size, 2 * 7, `The signals must bring out every type of event, but gave only ${[...types]}.`);

  for (const sampleRateHz of [8000, 44_100, 192_000]) {
    const options = { sampleRateHz, levelDbfs: 0, build: 'scalar' };
    for (const [job, argument, expected] of [
      ['burst', HEADER, modulateBurst(HEADER, options)],
      ['eas', 0.5, generateTone('eas', { ...options, durationSeconds: 0.5 })],
      ['nwr', 0.75, generateTone('nwr', { ...options, durationSeconds: 0.75 })],
    ]) {
      const made = run(folder, [...probe, job, sampleRateHz, argument]);
      assert.ok(made.equals(Buffer.from(expected.buffer)), `${job} at ${sampleRateHz} Hz`);
    }
  }
}

needs(
  test,
  'cc',
  'nm',
)('as C99 it gives the same events and samples, with no unaligned access or allocation', () => {
  const folder = scratch();
  const checks = ['-fsanitize=alignment', '-fsanitize-undefined-trap-on-error'];
  run(folder, ['cc', '-std=c99', ...STRICT, ...checks, '-c', ...inC(LIBRARY)]);
  const objects = readdirSync(folder);
  const symbols = String(run(folder, ['nm', ...objects]));
  assert.not.match(symbols, /alloc|\bfree\b| [BbDd] /);
  assert.not.match(symbols, / [A-TV-Z] (?!tocsin_)/);
  run(folder, ['cc', '-std=c99', ...STRICT, `-I${C}`, pathOf('probe.c'), ...objects, '-lm', '-o', 'probe']);
  compareWithModules(folder, ['./probe']);

  for (const args of [
    ['small', 7999, 's16', 1],
    ['full', 192_001, 's16', 1],
    ['burst', 7999, 'NNNN'],
    ['burst', 8000, 'é'],
    ['burst', 8000, 'N'.repeat(1009)],
    ['eas', 8000, 121],
    ['nwr', 8000, 'nan'],
  ]) {
    const { status, stdout } = attempt(folder, ['./probe', ...args], '');
    assert.equal([status, stdout.length], [2, 0], args.join(' '));
  }

  run(folder, ['cc', '-std=c99', ...STRICT, join(C, 'decode.c'), ...objects, '-lm', '-o', 'decode']);
  for (const [rateHz, ...args] of [[22_050], [48_000, '48000'], [16_000, '--small', '16000']]) {
    // It ends on the last bit of a lone end of message, and then half a sample.
    const air = new Air(rateHz, random).send([HEADER, HEADER]).send(['NNNN'], { gapSeconds: 0 });
    const input = Buffer.concat([Buffer.from(toInt16(air.render()).buffer), Buffer.alloc(1)]);
    assert.is(String(run(folder, ['./decode', ...args], input)), `${HEADER}\nNNNN\n`);
  }
  for (const args of [['fast'], ['100'], ['8000', '8000'], ['-8000'], ['4294975296']]) {
    const { status, stderr } = attempt(folder, ['./decode', ...args], '');
    assert.equal([status, String(stderr).slice(0, 6)], [2, 'Usage:'], args.join(' '));
  }
});

needs(
  test,
  'arm-linux-gnueabi-gcc',
  'qemu-arm',
)("it gives the same on an emulated ARMv6, the Pi Zero W's processor", () => {
  const folder = scratch();
  const target = ['-mcpu=arm1176jzf-s', '-mfpu=vfp', '-mfloat-abi=softfp', '-static'];
  run(folder, ['arm-linux-gnueabi-gcc', ...target, '-O1', `-I${C}`, pathOf('probe.c'), ...inC(LIBRARY), '-lm']);
  compareWithModules(folder, ['qemu-arm', '-cpu', 'arm1176', 'a.out']);
});

needs(
  test,
  'c++',
  'unzip',
)('the Arduino library compiles as C++, and its sketch hears its own alert', () => {
  const folder = scratch();
  run(folder, ['unzip', '-q', pathOf('../../dist/tocsin-arduino.zip')]);
  const read = (path) => readFileSync(join(folder, 'Tocsin', path), 'utf8');
  const { name, version } = JSON.parse(read('library.json'));
  assert.match(read('library.properties'), `name=${name}\nversion=${version}\n`);
  assert.match(read('LICENSE-AssemblyScript.txt'), 'Apache License');
  writeFileSync(
    join(folder, 'sketch.cpp'),
    `#include <iostream>
     struct {
       void begin(long) {}
       template <class T> void print(T value) { std::cout << value; }
       template <class T> void println(T value) { std::cout << value << '\\n'; }
     } Serial;
     unsigned long micros() { return 0; }
     void delay(long) {}
     #include "Tocsin/examples/SelfTest/SelfTest.ino"
     int main() { setup(); loop(); }`,
  );
  const sources = readdirSync(join(folder, 'Tocsin/src')).filter((file) => file.endsWith('.c'));
  const paths = sources.map((file) => `Tocsin/src/${file}`);
  run(folder, ['c++', '-x', 'c++', '-std=c++11', ...STRICT, '-ITocsin/src', 'sketch.cpp', ...paths]);
  assert.match(String(run(folder, ['./a.out'])), /^ZCZC-EAS-DMO-000000\+0015-0010000-TOCSIN {2}-\nNNNN\nPercent/);
});

test('both receivers fit the memory that the header gives them, at any rate', () => {
  const header = readFileSync(join(C, 'tocsin.h'), 'utf8');
  for (const name of ['small', 'full']) {
    const bytes = Number(RegExp(`\\[(\\d+)\\]; } tocsin_${name}_memory`).exec(header)[1]);
    for (const rateHz of [8000, 8001, 191_999, ...Array.from({ length: 20 }, () => 8000 + random.below(184_000))]) {
      assert.ok(openModule(name, rateHz).memory.buffer.byteLength < bytes, `${name} at ${rateHz} Hz`);
    }
  }
});

test.run();
