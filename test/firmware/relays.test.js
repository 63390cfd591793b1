import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from '../support/cli.js';
import { mockGpio } from '../support/gpio.js';

const SCRIPT = fileURLToPath(new URL('../../dist/firmware/unit/relays.js', import.meta.url));
const relay = (line, activeLow) => `[[relay]]\nrole = "on_air"\nline = ${line}\nactive_low = ${activeLow}\n`;

function service(version) {
  const [gpio, cwd] = [mockGpio(version), scratch()];
  const env = { ...gpio.env, RUNTIME_DIRECTORY: cwd };
  return {
    levels: gpio.levels,
    save: (text) => writeFileSync(join(cwd, 'tocsin.toml'), `[station]\nid = "A"\nlocations = ["039173"]\n${text}`),
    run: (step) => spawnSync(process.execPath, [SCRIPT, step], { cwd, env }).status,
  };
}

test('the lines in use are made safe though the settings have been spoilt, which also stops a reload', () => {
  const { save, run, levels } = service(1);
  save(relay(26, true) + relay(5, false));
  assert.is(run('note'), 0);
  save('oops');
  assert.is(run('note'), 1);
  assert.is(run('safe'), 0);
  assert.equal([levels(26), levels(5)], ['1', '0']);
});

test('newer settings decide a polarity, a new switch is not driven, and a failure does not stop the rest', () => {
  const { save, run, levels } = service(2);
  save(relay(99, true) + relay(26, true) + relay(5, true) + relay(4, true));
  run('note');
  save(`${relay(26, false)}${relay(6, true)}[[switch]]\nrole = "abort"\nline = 4`);
  assert.is(run('safe'), 1);
  assert.equal([levels(26), levels(6), levels(5), levels(4)], ['0', '1', '1', '']);
});

test.run();
