// The exported modules, driven as docs/wasm.md says and with none of the host.

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import wabt from 'wabt';
import { Air, toInt16 } from '../support/air.js';
import { scratch } from '../support/cli.js';
import { digitize, messageAudio, transmit } from '../support/iq.js';
import { needs, which } from '../support/needs.js';
import { Random } from '../support/random.js';
import { RUNTIMES, runtimeEnvironment } from '../support/runtimes.js';

const HEADER = 'ZCZC-WXR-DMO-039173-039051+0030-1591829-KCLE/NWS-';
const page = readFileSync(new URL('../../docs/wasm.md', import.meta.url), 'utf8');
const pathOf = (name) => fileURLToPath(import.meta.resolve(`tocsin/wasm/${name}.wasm`));
const compile = (name) => new WebAssembly.Module(readFileSync(pathOf(name)));
const open = (name) => new WebAssembly.Instance(compile(name)).exports;

/** The events in blocks of f32 samples, as [type, text]. */
function hear(blocks, rateHz) {
  const core = open('receiver');
  core.create(rateHz);
  const { buffer } = core.memory;
  const read = (count) =>
    Array.from({ length: count }, (_, i) => {
      const at = core.eventsAddress() + i * core.eventBytes.value;
      const numbers = new Float64Array(buffer, at, 7);
      return [numbers[0], Buffer.from(buffer, at + 56, numbers[6]).toString()];
    });
  const events = blocks.flatMap((block) => {
    new Float32Array(buffer, core.inputAddress(1)).set(block);
    return read(core.push(block.length));
  });
  return [...events, ...read(core.finish())].filter(([type]) => type !== 3 && type !== 4);
}

const folder = scratch();
writeFileSync(join(folder, 'decode.mjs'), /```js\n(.*?)```/s.exec(page)[1]);
// It ends on the last bit of a lone end of message, which only `finish` can bring out.
const air = new Air(22_050, new Random(1)).silence(0.5).send([HEADER, HEADER, HEADER]);
writeFileSync(join(folder, 'alert.raw'), toInt16(air.send(['NNNN'], { gapSeconds: 0 }).render()));

for (const [runtime, [program, ...flags]] of Object.entries(RUNTIMES)) {
  needs(test, program)(`the page's program decodes in ${runtime}, with every build`, () => {
    for (const name of ['receiver', 'receiver.scalar', 'receiver.small']) {
      const args = [...flags, 'decode.mjs', pathOf(name), 'alert.raw', '22050'];
      const { stdout, stderr } = spawnSync(which(program), args, {
        cwd: folder,
        env: runtimeEnvironment(),
        encoding: 'utf8',
      });
      assert.is(stdout, `${HEADER}\nNNNN\n`, stderr);
    }
  });
}

const FILES = readdirSync(join(pathOf('receiver'), '..')).map((file) => file.replace(/\.wasm$/, ''));

test('every public module is on the page with its size, and only the command imports anything', () => {
  const rows = [...page.matchAll(/^\| `([\w.]+)` +\|[^|]+\| (?:(\d+) kB)? +\| (\d+) kB/gm)];
  const sizes = rows.flatMap(([, name, simd, scalar]) =>
    Object.entries(simd ? { [name]: simd, [`${name}.scalar`]: scalar } : { [name]: scalar }),
  );
  assert.equal(sizes.map(([name]) => name).sort(), FILES.filter((name) => !/^(bench|generator)\b/.test(name)).sort());
  for (const [name, stated] of sizes) {
    const sources = new Set(WebAssembly.Module.imports(compile(name)).map(({ module }) => module));
    assert.equal([...sources], name.includes('wasi') ? ['wasi_snapshot_preview1'] : [], name);
    const actual = readFileSync(pathOf(name)).length / 1000;
    assert.ok(
      Math.abs(actual - stated) < 1 + 0.25 * stated,
      `docs/wasm.md should give ${name} ${actual.toFixed(0)} kB`,
    );
  }
});

test('no module needs a feature that the page does not name for it', async () => {
  const { readWasm } = await wabt();
  const [, withSignExtension] = /conversion, and(.*?)also\s+sign\s+extension/s.exec(page);
  for (const name of FILES.filter((file) => page.includes(`| \`${file.replace('.scalar', '')}\``))) {
    const features = {
      bulk_memory: true,
      sat_float_to_int: true,
      simd: !/scalar|small/.test(name),
      sign_extension: withSignExtension.includes(`\`${name}\``),
      mutable_globals: false,
      multi_value: false,
      reference_types: false,
    };
    assert.not.throws(() => readWasm(readFileSync(pathOf(name)), features).validate(features), name);
  }
});

test('the receiver traps on a bad rate, a second set-up, or a block that would overrun', () => {
  const traps = (call) => assert.throws(call, (error) => error instanceof WebAssembly.RuntimeError);
  const core = open('receiver');
  traps(() => core.push(1));
  for (const rateHz of [7999, 192_001, Number.NaN]) traps(() => core.create(rateHz));
  core.create(8000);
  traps(() => core.create(8000));
  for (const count of [core.blockSamples.value + 1, -1]) traps(() => core.push(count));
  assert.is(core.push(core.blockSamples.value), 0);
});

test("the signal module's bursts and tone are heard through its resampler", () => {
  const core = open('signal');
  const take = (address, count) => new Float32Array(core.memory.buffer, address, count).slice();
  const bytes = Buffer.from('\xab'.repeat(16) + HEADER, 'latin1');
  new Uint8Array(core.memory.buffer).set(bytes, core.burstStart());
  const burst = [...bytes].map((_, i) =>
    take(core.blockStart(), core.modulateBits(8 * i, 8 * i + 8, 8 * bytes.length, 8000 * 0.00192, 0.5)),
  );
  const tone = Array.from({ length: 16 }, (_, i) => {
    core.renderTone(4000 * i, 4000, 64_000, 40, 853 / 8000, 960 / 8000, 0.25);
    return take(core.blockStart(), 4000);
  });
  const pause = [new Float32Array(4000), new Float32Array(4000)];
  const zeros = new Float32Array(core.configureResampler(8000, 11_025, 4000));
  const blocks = [pause, burst, pause, burst, pause, burst, pause, tone, zeros].flat().map((block) => {
    new Float32Array(core.memory.buffer, core.resamplerInput()).set(block);
    return take(core.resamplerOutput(), core.resample(block.length));
  });
  assert.equal(hear(blocks, 11_025), [
    [0, HEADER],
    [5, ''],
  ]);
});

test('the radio module gives audio that decodes', () => {
  const random = new Random(2);
  const stations = [{ offsetHz: 12_000, audio: messageAudio(HEADER, random, { ending: false }) }];
  const iq = digitize(transmit({ rateHz: 64_000, stations, cnrDb: 25 }, random), 's16');
  const core = open('radio');
  core.create(64_000, 2, 0, 1);
  core.tune(0, 12_000, 6000);
  const frame = new Uint8Array(core.memory.buffer, core.frameAddress(), core.frameBytes());
  const blocks = [];
  for (let at = 0, kept = 0; at < iq.length; kept = frame.length / 4) {
    frame.set(iq.subarray(at, at + frame.length - kept), kept);
    at += frame.length - kept;
    core.run();
    blocks.push(new Float32Array(core.memory.buffer, core.audioAddress(0), core.audioSamples()).slice());
  }
  assert.equal(hear(blocks, core.audioRateHz()), [[0, HEADER]]);
});

test('the geofence module takes a circle, and a polygon across the antimeridian', () => {
  const core = open('geofence');
  core.addCircle(41, -83, 1000);
  const address = core.allocateVertices(4);
  new Float64Array(core.memory.buffer, address).set([50, 179, 0, 50, -179, 360, 54, -179, 360, 50, 179, 0]);
  core.addPolygon(address, 4);
  const answers = [core.contains(41.005, -83), core.contains(51, -179.5), core.contains(51, 0), core.contains(91, 0)];
  assert.equal(answers, [1, 1, 0, -1]);
});

test('the lab module finds a tone', () => {
  const core = open('lab');
  const address = core.createSpectrum(1024);
  const frame = new Float32Array(core.memory.buffer, address, 1024);
  for (let i = 0; i < frame.length; i++) frame[i] = Math.sin((2 * Math.PI * 100 * i) / 1024);
  core.addFrame(1);
  const bins = new Float32Array(core.memory.buffer, core.spectrumAddress(), 512);
  assert.is(bins.indexOf(Math.max(...bins)), 100);
});

test.run();
