// The quick way into `tocsin decode` must not be told from the full one, but by its speed.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alertAudio, TOR } from '../../support/alerts.js';
import { toPcm, wav } from '../../support/audio-files.js';
import { MAIN, scratch, tocsin } from '../../support/cli.js';

const cwd = scratch();
const pcm = toPcm(alertAudio(TOR));
writeFileSync(join(cwd, 'tor.wav'), wav(pcm));
writeFileSync(join(cwd, 'bad.wav'), 'not audio');

/** An option that changes nothing here, and that only the full command knows. */
const FULL = ['--child-timeout', '15'];

test('both ways give the same output, messages and status', () => {
  const cases = [
    ['--json', '--bursts', 'tor.wav', 'missing.wav', 'bad.wav', '-'],
    ['-r', '22050', '--format', 'multimon', '--build', 'scalar'],
    ['--json', '--format', 'text'],
    ['--rate', '7999'],
    ['-', '-'],
  ];
  for (const args of cases) {
    const [quick, full] = [args, [...FULL, ...args]].map((all) => tocsin(['decode', ...all], { cwd, input: pcm }));
    assert.equal(quick, full, args.join(' '));
  }
});

test('a plain decode loads no package, and the full command does', () => {
  const report = join(cwd, 'report.cjs');
  writeFileSync(report, `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`);
  const loadsPackages = (args) =>
    spawnSync(process.execPath, ['-r', report, MAIN, 'decode', ...args, 'tor.wav'], { cwd }).stderr.includes(
      'commander',
    );
  assert.equal([loadsPackages([]), loadsPackages(FULL)], [false, true]);
});

test('a reader that has gone is no failure', async () => {
  const child = spawn(process.execPath, [MAIN, 'decode'], { stdio: ['pipe', 'pipe', 'inherit'] });
  child.stdout.destroy();
  child.stdin.on('error', () => {}).end(pcm);
  assert.equal(await once(child, 'exit'), [0, null]);
});

(existsSync('/dev/full') ? test : test.skip)('a full disk is reported', () => {
  const full = openSync('/dev/full', 'w');
  const { status, stderr } = tocsin(['decode', 'tor.wav'], { cwd, stdio: ['ignore', full, 'pipe'] });
  closeSync(full);
  assert.is(status, 1);
  assert.match(stderr, /^tocsin: cannot write the results: ENOSPC/);
});

test.run();
