import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { toHex } from '../../../dist/wea/pdu.js';
import { MAIN, scratch, tocsin } from '../../support/cli.js';
import { stopAfterEach, until } from '../../support/events.js';
import { startMockGnss, startMockModem } from '../../support/modem.js';
import { needs } from '../../support/needs.js';
import { AREA, INSIDE, OUTSIDE, pduOf } from '../../wea/support.js';

const keep = stopAfterEach(test);

function receive(...args) {
  const child = spawn(process.execPath, [MAIN, 'wea', 'receive', '--json', ...args]);
  const run = { child, stdout: '', stderr: '', ended: once(child, 'close').then(([status]) => status) };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (run[name] += text));
  keep({ stop: () => child.kill('SIGKILL') });
  return Object.assign(run, {
    decisions: () =>
      run.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line).decision),
  });
}

needs(test, 'socat')('a modem and a GNSS receiver decide alerts until a signal, through an unplugging', async () => {
  const modem = keep(await startMockModem());
  const gnss = keep(await startMockGnss(OUTSIDE));
  const run = receive('--modem', modem.path, '--modem-command', 'AT+QGPS=1', '--nmea', gnss.path, '-');
  await until(() => run.stderr.includes('listening'));
  await modem.broadcast(pduOf({ geometries: AREA }));
  await until(() => run.decisions().length);
  await modem.stop();
  await modem.start();
  await until(() => run.stderr.split('listening').length > 2);
  await modem.broadcast(pduOf({ serial: 0x4020 }));
  await until(() => run.decisions().length > 1);
  run.child.kill('SIGINT');
  assert.equal([await run.ended, run.decisions(), modem.state['+QGPS']], [0, ['held', 'presented'], '1']);
});

needs(test, 'socat')('when the input ends, an alert still waits for the first fix', async () => {
  for (const [place, decision] of [
    [INSIDE, 'presented'],
    [OUTSIDE, 'held'],
  ]) {
    const run = receive('--nmea', keep(await startMockGnss(place)).path);
    run.child.stdin.end(toHex(pduOf({ geometries: AREA })));
    assert.equal([await run.ended, run.decisions()], [0, [decision]]);
  }
});

test('a missing modem is an error, and a missing position loses no alert', () => {
  const absent = join(scratch(), 'tty');
  const modem = tocsin(['wea', 'receive', '--modem', absent]);
  assert.is(modem.status, 1);
  assert.match(modem.stderr, /no such port/);
  const blind = tocsin(['wea', 'receive', '--nmea', absent], { input: toHex(pduOf({ geometries: AREA, waitS: 1 })) });
  assert.match(blind.stdout, /presented/);
  for (const usage of [
    '--gpsd 127.0.0.1:99999',
    `--nmea ${absent} --at 1,2`,
    '--modem-baud 9600',
    `--modem ${absent} --modem-baud x`,
  ]) {
    assert.is(tocsin(['wea', 'receive', ...usage.split(' ')]).status, 2, usage);
  }
});

test.run();
