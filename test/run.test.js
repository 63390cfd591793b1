import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from './support/cli.js';

function runOn(body, env = {}) {
  const root = scratch();
  const source = `(async () => {
    const { test } = await import(${JSON.stringify(import.meta.resolve('uvu'))});
    const { needs } = await import(${JSON.stringify(import.meta.resolve('./support/needs.js'))});
    ${body};
    test.run();
  })();`;
  writeFileSync(join(root, 'one.test.js'), source);
  return spawnSync(process.execPath, [fileURLToPath(new URL('run.js', import.meta.url))], {
    env: { ...process.env, CI: '', TOCSIN_TEST_ROOT: root, ...env },
    encoding: 'utf8',
  });
}

test('a promise that never settles fails the run, in a test or before any', () => {
  assert.is(runOn(`test('fine', () => {})`).status, 0);
  assert.is(runOn(`test('stuck', () => new Promise(() => {}))`).status, 1);
  assert.is(runOn('await new Promise(() => {})').status, 1);
});

test('a missing tool skips visibly, but fails in CI', () => {
  const body = `needs(test, 'no-such-tool')('outside', () => {})`;
  const local = runOn(body);
  assert.is(local.status, 0);
  assert.match(local.stdout, 'SKIPPED outside: needs no-such-tool');
  assert.is(runOn(body, { CI: 'true' }).status, 1);
});

test.run();
