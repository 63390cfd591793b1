// The small receiver, and the memory of both sizes.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Air, addHiss, anyHeader, toInt16 } from '../support/air.js';
import { CHANNELS, transmit } from '../support/channels.js';
import { needs, shared } from '../support/needs.js';
import { music, voice } from '../support/program.js';
import { Random } from '../support/random.js';

const RATE_HZ = 8000;
const TYPES = ['matched', 'recovered', 'eom', 'header burst', 'eom burst', 'eas', 'nwr'];
const compile = (name) =>
  new WebAssembly.Module(readFileSync(new URL(`../../dist/wasm/${name}.wasm`, import.meta.url)));
const SMALL = compile('receiver.small');

/** The events in `samples`, and the size of the memory afterward. */
function hear(samples, rateHz, { module = SMALL, block } = {}) {
  const core = new WebAssembly.Instance(module).exports;
  core.create(rateHz);
  const { buffer } = core.memory;
  const events = [];
  const read = (count, heardAt) => {
    for (let i = 0; i < count; i++) {
      const at = core.eventsAddress() + i * core.eventBytes.value;
      const [type, start, end, confidence, , , length] = new Float64Array(buffer, at, 7);
      events.push({
        type: TYPES[type],
        heardAt,
        start,
        end,
        confidence,
        text: Buffer.from(buffer, at + 56, length).toString(),
      });
    }
  };
  const step = block ?? core.blockSamples.value;
  for (let at = 0; at < samples.length; at += step) {
    const part = samples.subarray(at, at + step);
    new samples.constructor(buffer, core.inputAddress(samples instanceof Float32Array), part.length).set(part);
    read(core.push(part.length), (at + part.length) / rateHz);
  }
  read(core.finish(), Number.POSITIVE_INFINITY);
  return { events, bytes: core.memory.buffer.byteLength };
}

const headersOf = ({ events }) => events.filter(({ type }) => /matched|recovered/.test(type)).map(({ text }) => text);

test('31 counties fit in 256 kB, or in 3 MB for the full receiver, at any rate', () => {
  const full = compile('receiver');
  for (const rateHz of [8000, 16_000, 24_000, 192_000]) {
    const header = anyHeader(new Random(rateHz), 31);
    const samples = toInt16(new Air(rateHz, new Random(1)).silence(0.3).send([header, header]).render());
    for (const [module, limit] of [
      [SMALL, 256 * 1024],
      [full, 3e6],
    ]) {
      const heard = hear(samples, rateHz, { module });
      assert.equal(headersOf(heard), [header]);
      assert.ok(heard.bytes <= limit, `${heard.bytes} bytes at ${rateHz} Hz`);
    }
  }
});

test('any header at any rate, as integers or floats, in blocks of any size', () => {
  const cases = [
    fc.integer({ min: 8000, max: 16_000 }),
    fc.integer({ min: 1, max: 31 }),
    fc.integer({ min: 1, max: 512 }),
  ];
  const property = fc.property(...cases, fc.nat(), (rateHz, locations, block, seed) => {
    const { header, samples } = transmit({ ebN0Db: 11, locations }, rateHz, new Random(seed));
    const ints = toInt16(samples);
    const heard = hear(ints, rateHz);
    assert.equal(headersOf(heard), [header]);
    const untimed = ({ events }) => events.map(({ heardAt, ...event }) => event);
    assert.equal(untimed(hear(ints, rateHz, { block })), untimed(heard));
    assert.equal(headersOf(hear(samples, rateHz)), [header]);
  });
  fc.assert(property, { seed: 41, numRuns: 6 });
});

test('it combines bursts too weak to match', () => {
  const random = new Random(42);
  let recovered = 0;
  for (let i = 0; i < 20; i++) {
    const { header, samples } = transmit({ ebN0Db: 8 }, RATE_HZ, random);
    for (const { type, text } of hear(toInt16(samples), RATE_HZ).events) {
      if (type === 'recovered' || type === 'matched') assert.is(text, header);
      if (type === 'recovered') recovered++;
    }
  }
  assert.ok(recovered >= 17, `${recovered} of 20`);
});

test('a long header survives what changes from one segment to the next', () => {
  const names = ['clock 2% slow', 'flutter', 'tones 60 Hz high', 'slow fading', 'dropouts', 'lost samples', 'whistle'];
  for (const name of names) {
    const { header, samples } = transmit({ ...CHANNELS[name], locations: 16 }, RATE_HZ, new Random(43));
    assert.equal(headersOf(hear(toInt16(samples), RATE_HZ)), [header], name);
  }
});

test('a header whose bursts all lost samples is recovered within 0.3 s of the third', () => {
  const header = anyHeader(new Random(45), 5);
  const air = new Air(RATE_HZ, new Random(45)).silence(0.5).send([header, header, header]).silence(2);
  const samples = toInt16(addHiss(air.render(), RATE_HZ, 20, air.random));
  for (const [i, [from]] of [...air.bursts.entries()].reverse()) {
    const at = Math.round(from + (0.5 + 0.2 * i) * RATE_HZ);
    samples.copyWithin(at, at + 100);
  }
  const [{ text, heardAt }] = hear(samples, RATE_HZ).events.filter(({ type }) => type === 'recovered');
  assert.is(text, header);
  assert.ok(heardAt < air.bursts[2][1] / RATE_HZ + 0.3, `${heardAt} s`);
});

test('it hears both attention signals, and nothing in speech or music', () => {
  const setting = { rateHz: RATE_HZ, random: new Random(44) };
  const tone = (...hz) =>
    Float32Array.from({ length: 8 * RATE_HZ }, (_, n) =>
      hz.reduce((sum, f) => sum + Math.sin((2 * Math.PI * f * n) / RATE_HZ), 0),
    );
  const air = new Air(RATE_HZ, setting.random).add(voice(30 * RATE_HZ, setting)).add(tone(853, 960));
  const samples = air
    .add(music(30 * RATE_HZ, setting))
    .add(tone(1050))
    .render();
  const { events } = hear(toInt16(addHiss(samples, RATE_HZ, 20, setting.random)), RATE_HZ);
  assert.equal(
    events.map(({ type, start, end }) => [type, Math.round(start), Math.round(end)]),
    [
      ['eas', 30, 38],
      ['nwr', 68, 76],
    ],
  );
});

needs(
  test,
  'shared',
  'ffmpeg',
)("it reads other people's recordings at 8 kHz", () => {
  const rows = readFileSync(shared('data/recordings/expected.tsv'), 'utf8').trim().split('\n').slice(1);
  for (const [file, expected] of rows.map((row) => row.split('\t'))) {
    const format = file.endsWith('.raw') ? ['-f', 's16le', '-ar', '22050'] : [];
    const args = [...format, '-i', shared('data/recordings', file), '-ac', '1', '-ar', '8000', '-f', 's16le', '-'];
    const { stdout } = spawnSync('ffmpeg', args, { maxBuffer: 1 << 28 });
    assert.ok(stdout.length > 0, file);
    const heard = hear(new Int16Array(new Uint8Array(stdout).buffer), RATE_HZ);
    const hasEom = heard.events.some(({ type }) => type === 'eom');
    assert.equal([...new Set(headersOf(heard))], expected.startsWith('ZCZC') ? [expected] : [], file);
    if (!expected.startsWith('ZCZC')) assert.is(hasEom, expected === 'NNNN', file);
  }
});

test.run();
