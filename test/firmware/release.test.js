// The downloads of a release, other than the packages.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT, project } from '../../dist/firmware/files.js';
import { writeChecksums, writePortableFiles } from '../../dist/firmware/release/downloads.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { run } from './images.js';

const { version } = project;

needs(
  test,
  'unzip',
  'sha256sum',
)('the downloads match their sums, and hold their licenses and this version', () => {
  const cwd = scratch();
  writePortableFiles(cwd);
  writeChecksums(cwd);
  const [c, wasm] = [`tocsin-c-${version}`, `tocsin-wasm-${version}`];
  assert.equal(
    run('sha256sum', ['--check', '--strict', 'SHA256SUMS'], { cwd })
      .match(/.*(?=: OK)/g)
      .filter(Boolean),
    ['tocsin-arduino.zip', `${c}.zip`, `${wasm}.zip`, 'tocsin.html'],
  );
  for (const name of [c, wasm]) run('unzip', ['-q', `${name}.zip`], { cwd });
  const built = (folder) => readdirSync(join(PROJECT, 'dist', folder)).filter((name) => name !== '.stamp');
  assert.equal(readdirSync(join(cwd, c)), built('c'));
  for (const name of [...built('wasm'), 'browser.js', 'LICENSE.txt', 'NOTICE-AssemblyScript.txt'])
    assert.ok(readdirSync(join(cwd, wasm)).includes(name), name);
  for (const path of ['tocsin.html', `${c}/tocsin.h`, `${wasm}/browser.js`])
    assert.ok(readFileSync(join(cwd, path), 'utf8').includes(version), path);
});

test("npm will not publish the package, since its name there is someone else's", () =>
  assert.is(project.private, true));

test.run();
