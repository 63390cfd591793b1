// The WASI command, in engines that know nothing of Tocsin.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { KERNELS } from '../../dist/bench/kernels.js';
import { wav } from '../support/audio-files.js';
import { until } from '../support/events.js';
import { which } from '../support/needs.js';
import { WASI_ENGINES } from '../support/runtimes.js';
import { header, pcmOf, Scene } from '../support/station.js';

const HEADER = header('DMO');
const pathOf = (name) => fileURLToPath(import.meta.resolve(`tocsin/wasm/${name}.wasm`));
/** It ends on the last bit of a lone end of message. */
const alert = (rateHz) => pcmOf(new Scene(rateHz).opening(HEADER, 0).send(['NNNN'], { gapSeconds: 0 }).render());

for (const [engine, commandFor] of Object.entries(WASI_ENGINES)) {
  const [program, ...flags] = commandFor(pathOf('decode.wasi'));
  // Debian has no wasmer, so CI may lack it too.
  if (!which(program)) {
    console.log(`SKIPPED the command in ${engine}: needs ${program}`);
    continue;
  }
  const run = (args, input = '') => spawnSync(program, [...flags, ...args], { input, encoding: 'utf8' });

  test(`${engine} decodes standard input, with either build`, () => {
    assert.is(run([], alert(22_050)).stdout, `${HEADER}\nNNNN\n`);
    const scalar = [...commandFor(pathOf('decode.wasi.scalar')).slice(1), '48000'];
    const { status, stdout, stderr } = spawnSync(program, scalar, { input: alert(48_000), encoding: 'utf8' });
    assert.equal([status, stdout, stderr], [0, `${HEADER}\nNNNN\n`, '']);
  });

  test(`${engine} prints a header while the input is open, however it is cut`, async () => {
    const child = spawn(program, [...flags, '8000'], { stdio: ['pipe', 'pipe', 'inherit'] });
    const closed = once(child, 'close');
    let printed = '';
    child.stdout.on('data', (text) => (printed += text));
    const audio = alert(8000);
    try {
      for (let at = 0; at < audio.length; at += 333) {
        await new Promise((sent) => child.stdin.write(audio.subarray(at, at + 333), sent));
      }
      await until(() => printed.startsWith(`${HEADER}\n`));
    } finally {
      child.stdin.end();
    }
    assert.equal([(await closed)[0], printed], [0, `${HEADER}\nNNNN\n`]);
  });

  test(`${engine} runs every receiver kernel of tocsin bench`, () => {
    const { status, stdout, stderr } = run(['--bench', '0']);
    assert.is(status, 0, stderr);
    const names = KERNELS.map(({ name }) => name).filter((name) => name.startsWith('receiver'));
    assert.equal(stdout.match(/^.*(?=: \d+ times real time$)/gm), names);
  });

  if (program !== 'node') continue;
  test('the command refuses wrong usage, and says when it is given a sound file', () => {
    for (const args of [['7999'], ['192001'], ['8k'], [''], ['4294975296'], ['8000', '1'], ['--bench', '-1']]) {
      const { status, stdout, stderr } = run(args);
      assert.equal([status, stdout, stderr.slice(0, 6)], [2, '', 'Usage:'], args.join(' '));
    }
    assert.match(run([], wav(alert(8000), { rateHz: 8000 })).stderr, 'read as raw audio');
  });
}

test.run();
