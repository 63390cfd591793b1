import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { connectSystemd } from '../../dist/devices/systemd.js';
import { scratch } from '../support/cli.js';
import { sleep, stopAfterEach, until } from '../support/events.js';
import { needs } from '../support/needs.js';

const keep = stopAfterEach(test);

needs(
  test,
  'socat',
  'systemd-notify',
)('the socket hears readiness, the watchdog while healthy, and the stop', async () => {
  const socket = join(scratch(), 'notify');
  const listener = spawn('socat', ['-u', `UNIX-RECV:${socket}`, '-']);
  keep({ stop: () => listener.kill() });
  let heard = '';
  listener.stdout.on('data', (text) => (heard += text));
  await until(() => existsSync(socket));
  Object.assign(process.env, { NOTIFY_SOCKET: socket, WATCHDOG_USEC: '150000', WATCHDOG_PID: process.pid });
  let healthy = false;
  const systemd = connectSystemd({ isHealthy: () => healthy });
  // Not awaited: systemd-notify waits for a receipt, which socat does not give.
  systemd.ready();
  await until(() => heard);
  systemd.status('On air\nSTOPPING=1');
  await until(() => heard.includes('STATUS'));
  await sleep(150);
  assert.is(heard.replaceAll('BARRIER=1', ''), 'READY=1STATUS=On air STOPPING=1');
  healthy = true;
  await until(() => heard.split('WATCHDOG=1').length > 2);
  heard = '';
  systemd.stopping();
  await until(() => heard.includes('STOPPING=1'));
});

test('a failure is reported once, and outside systemd nothing is tried', async () => {
  const errors = [];
  for (const socket of ['', join(scratch(), 'absent')]) {
    process.env.NOTIFY_SOCKET = socket;
    const systemd = connectSystemd({ onError: (reason) => errors.push(reason) });
    await systemd.ready();
    await systemd.stopping();
    assert.is(errors.length, socket ? 1 : 0);
  }
});

test.run();
