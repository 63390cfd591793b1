// A station that runs rtl_sdr itself.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { openSdrInput } from '../../dist/devices/sdr/open.js';
import { askStatus } from '../../dist/station/status-socket.js';
import { scratch } from '../support/cli.js';
import { sleep, until } from '../support/events.js';
import { startStation } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { configOf, stage } from '../support/station.js';
import { standInDongle } from './dongle.js';

const monitor = (keys) => ({ more: `[[monitor]]\nname = "nwr"\n${keys}` });

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('it is tuned, started again when it ends, named in an alarm with the true cause, and never outlives the station', async () => {
  const dongle = standInDongle();
  const configFile = stage(monitor('rtl_sdr = 0\nfrequency_mhz = 162.55\ngain_db = 40\nppm = -3'));
  const station = startStation(configFile, { env: dongle.env });
  async function reach(isWanted) {
    for (let tries = 0; tries < 1200; tries++, await sleep(50)) {
      const status = await askStatus(configFile.replace('tocsin.toml', 'state')).catch(() => undefined);
      if (status?.monitors[0] && isWanted(status.monitors[0])) return status;
    }
    assert.unreachable(`${isWanted}`);
  }
  await reach(({ radio }) => radio?.cnrDb > 15);
  assert.is(dongle.runs()[0].args, '-d 0 -f 162512500 -s 1024000 -g 40 -p -3 -');

  writeFileSync(dongle.faultFile, 'usb_claim_interface error -6\nFailed to open rtlsdr device #0.');
  process.kill(dongle.runs()[0].pid, 'SIGKILL');
  assert.match((await station.reach('alarm', { source: 'monitor:nwr' })).reason, 'rtl_sdr ended (signal SIGKILL');
  await reach(({ reason }) => /The dongle is in use/.test(reason));
  rmSync(dongle.faultFile);
  await station.reach('cleared', { source: 'monitor:nwr' });

  await station.stop('SIGKILL');
  await until(() => !isRunning(dongle.runs()[1].pid));
});

test('a dongle is a number or a serial, never an option, and cannot stand beside another input', () => {
  const parse = (keys) => parseConfig(configOf(monitor(keys)), '/station/tocsin.toml');
  assert.equal(
    ['rtl_sdr = 0', 'rtl_sdr = "NWR01"'].map((keys) => parse(keys).monitor[0].rtl_sdr),
    ['0', 'NWR01'],
  );
  for (const value of ['-1', '0.5', '"-n 1"', 'true', '""'])
    assert.throws(() => parse(`rtl_sdr = ${value}`), /the number of a dongle/);
  assert.throws(() => parse('rtl_sdr = 0\nudp = 7355'), /cannot stand beside/);
  assert.throws(() => parse('rtl_sdr = 0\nrate_hz = 500000'), /cannot run at/);
});

async function firstFault() {
  const { blocks } = await openSdrInput({ kind: 'rtl_sdr', dongle: 'absent' }, new AbortController().signal);
  return blocks.next().catch(({ message }) => message);
}

needs(test, 'rtl_sdr')('the real program takes its arguments, and its lack of a dongle is explained', async () => {
  assert.match(await firstFault(), /^No dongle/);
});

test('with no rtl_sdr, the alarm names the package', async () => {
  const { PATH } = process.env;
  process.env.PATH = scratch();
  const fault = await firstFault().finally(() => (process.env.PATH = PATH));
  assert.match(fault, 'Install the rtl-sdr package');
});

test.run();
