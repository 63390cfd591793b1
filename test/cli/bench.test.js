// `tocsin bench`: that every kernel does its job in both builds, and what the command prints. No speed is judged.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { KERNELS } from '../../dist/bench/kernels.js';
import { measureKernel } from '../../dist/bench/measure.js';
import { markdownReport } from '../../dist/bench/table.js';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';

test('every kernel repeats its step, and counts the same work in both builds', () => {
  for (const { name, prepare } of KERNELS) {
    const [simd, scalar] = ['simd', 'scalar'].map(prepare()).map((step) => step() + step() + step());
    assert.ok(simd > 0, name);
    assert.is(simd, scalar, name);
  }
});

test('a speed is the work over the time of the best round', async () => {
  // The first round of each build is slow, as it is before the engine has optimized.
  const costsMs = { simd: [400, 50], scalar: [400, 200] };
  let nowMs = 0;
  performance.now = () => nowMs;
  const prepare = () => (build) => () => {
    nowMs += costsMs[build].shift();
    return 10;
  };
  const result = await measureKernel({ name: 'k', prepare }, 0).finally(() => delete performance.now);
  assert.equal([result.simd, result.scalar], [200, 50]);
});

test('the table lines up, and says what the figures come to', () => {
  const unit = 'times real time';
  const report = markdownReport('A Pi', [
    { kernel: 'a', input: 'Speech', unit, simd: 12_000, scalar: 4000, multimonNg: 1500 },
    { kernel: 'b', input: 'Alerts', unit, simd: null, scalar: 25, monitors: 6 },
    { kernel: 'c', input: 'Points', unit: 'million points a second', simd: 50, scalar: 25 },
  ]);
  assert.equal(report.split('\n').slice(0, 7), [
    'A Pi',
    '',
    '| Kernel | Input  |    SIMD | Scalar | SIMD gain |',
    '| ------ | ------ | ------: | -----: | --------: |',
    '| a      | Speech | 12,000x | 4,000x |       3.0 |',
    '| b      | Alerts |    none |    25x |      none |',
    '| c      | Points |  50 M/s | 25 M/s |       2.0 |',
  ]);
  assert.match(report, 'Tocsin is 8.0 times as fast');
  assert.match(report, 'could decode 6 monitors');
});

needs(test, 'multimon-ng')('--json gives an object a kernel, with multimon-ng and the monitors', () => {
  const { status, lines, stderr } = tocsin(['bench', '--json', '--seconds', '0', 'alerts', '22k', 'music']);
  assert.is(status, 0);
  const [speech, music, alerts, ...rest] = lines.map((line) => JSON.parse(line));
  assert.equal([speech.kernel, alerts.kernel, rest], ['receiver-22k', 'receiver-alerts', []]);
  assert.ok(speech.simd > 0 && speech.scalar > 0 && speech.multimonNg > 0, stderr);
  assert.ok(music.multimonNg > 0 && !alerts.multimonNg);
  assert.is(alerts.monitors, Math.floor(alerts.simd / 4));
  assert.is(alerts.runtime, `Node ${process.versions.node}`);
});

test('a missing or broken multimon-ng costs only the comparison, and an unknown kernel is wrong usage', () => {
  const folder = scratch();
  const run = () => tocsin(['bench', '--seconds', '0', '22k'], { env: { PATH: folder } });
  const missing = run();
  assert.match(missing.stderr, 'install multimon-ng');
  writeFileSync(join(folder, 'multimon-ng'), '#!/bin/sh\nexit 3\n', { mode: 0o755 });
  const broken = run();
  assert.match(broken.stderr, 'status 3');
  for (const { status, stdout } of [missing, broken]) assert.ok(status === 0 && /^\| receiver-22k /m.test(stdout));
  const unknown = tocsin(['bench', 'fft']);
  assert.is(unknown.status, 2);
  assert.match(unknown.stderr, 'Choose from receiver-22k');
});

test.run();
