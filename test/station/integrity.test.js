// A signed copy of the built program, run as a station.

import { generateKeyPairSync } from 'node:crypto';
import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describeHealth } from '../../dist/fleet/health.js';
import { Integrity } from '../../dist/station/integrity.js';
import { askStatus } from '../../dist/station/status-socket.js';
import { INSTALLED_HOME, signTree } from '../../dist/unit/manifest.js';
import { scratch } from '../support/cli.js';
import { startStation } from '../support/live-station.js';

test('a changed file reaches the journal, an alarm, the status and the fleet, and a reload clears it once mended', async () => {
  const [home, folder] = [scratch(), scratch()];
  for (const name of ['dist', 'package.json']) {
    cpSync(join(INSTALLED_HOME, name), join(home, name), {
      recursive: true,
      filter: (path) => !/\.(d\.ts|deb)$/.test(path),
    });
  }
  symlinkSync(join(INSTALLED_HOME, 'node_modules'), join(home, 'node_modules'));
  const { key, digest } = signTree(home, generateKeyPairSync('ed25519').privateKey);
  const victim = join(home, 'dist/station/station.js');
  const original = readFileSync(victim);
  appendFileSync(victim, '// edited\n');
  const configFile = join(folder, 't.toml');
  writeFileSync(configFile, `[station]\nid = "WXYZ"\nlocations = ["039173"]\n[verify]\nkey = "${key}"\n`);
  const station = startStation(configFile, {
    wrapper: ['sh', '-c', 'node=$1; shift 2; exec "$node" "$0" "$@"', join(home, 'dist/cli/main.js')],
  });
  const integrity = async () => (await askStatus(join(folder, 'state'))).integrity;
  try {
    assert.match((await station.reach('alarm', { source: 'integrity' })).reason, /station\.js \(changed\)\. Install/);
    assert.is((await integrity()).state, 'failed');
    writeFileSync(victim, original);
    station.child.kill('SIGHUP');
    await station.reach('cleared', { source: 'integrity' });
    const mended = await integrity();
    assert.equal([mended.state, mended.key, mended.digest, mended.pinned], ['verified', key, digest, true]);
    assert.equal(
      station.having('notice', 'integrity').map(({ detail }) => detail.state),
      ['failed', 'verified'],
    );
    const { platform } = describeHealth(await askStatus(join(folder, 'state')), { locations: [] }, {});
    assert.equal(platform, { state: 'verified', reason: mended.reason, key, digest });
    assert.is(await station.stop('SIGTERM'), 0);
  } finally {
    await station.stop();
  }
});

test('a check that never ends delays neither the start nor the stop, and raises nothing', async () => {
  const endless = (_, signal) =>
    new Promise((resolve) => signal.addEventListener('abort', () => resolve({ state: 'failed' })));
  const integrity = new Integrity(endless, { log: assert.unreachable, alarms: { set: assert.unreachable } });
  await integrity.configure({});
  assert.is(integrity.status().state, 'checking');
  await integrity.stop();
});

test.run();
