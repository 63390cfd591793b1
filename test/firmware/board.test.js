// The decoder board, in qemu.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { askStatus } from '../../dist/station/status-socket.js';
import { addHiss, anyHeader } from '../support/air.js';
import { EMULATE, runBoard } from '../support/board.js';
import { scratch } from '../support/cli.js';
import { until } from '../support/events.js';
import { headerNow, startStation } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { music } from '../support/program.js';
import { configOf, header, multimon, pcmOf, readAir, relayed, Scene, stage } from '../support/station.js';

const RATE_HZ = 8000;
const onBoard = (...more) => needs(test, 'make', 'arm-none-eabi-gcc', 'qemu-system-arm', ...more);

function hear(samples, rateHz = RATE_HZ) {
  const run = runBoard(pcmOf(samples), rateHz);
  assert.is(run.lostSamples, 0);
  return run;
}

const spoil = (text, at) => `${text.slice(0, at)}${text[at] === '1' ? '3' : '1'}${text.slice(at + 1)}`;
/** No two of its bursts are equal. */
const sendDamaged = (scene, text) => scene.send([14, 16, 18].map((at) => spoil(text, at)));
const endOfBurst = (scene, index) => scene.bursts[index][1] / scene.rateHz;
const isWithin = (seconds, from, most) =>
  assert.ok(seconds > from - 0.05 && seconds < from + most, `${seconds} s, ${from} s`);

onBoard()('a header of 31 counties is out within a second of its burst, and the pin follows the alert', () => {
  for (const rateHz of [RATE_HZ, 16_000]) {
    const scene = new Scene(rateHz);
    const text = anyHeader(scene.random, 31);
    const { lines, sent, pin } = hear(addHiss(scene.alert(text).render(), rateHz, 16, scene.random), rateHz);
    assert.equal(lines, [text, 'NNNN']);
    assert.is(pin.length, 2);
    for (const times of [sent, pin]) {
      isWithin(times[0], endOfBurst(scene, 1), 1);
      isWithin(times[1], endOfBurst(scene, 3), 1);
    }
  }
});

onBoard()('a weak header is marked as recovered, has no ZCZC, and leaves the pin low', () => {
  const scene = new Scene(RATE_HZ);
  const text = anyHeader(scene.random, 31);
  const { lines, sent, pin } = hear(addHiss(scene.codes(text).render(), RATE_HZ, 9, scene.random));
  assert.equal(lines, [text.replace('ZCZC', 'RECOVERED'), 'NNNN']);
  assert.equal(pin, []);
  isWithin(sent[0], endOfBurst(scene, 2), 1);
});

onBoard()('music keeps it under 10% busy, and gives no line', () => {
  const scene = new Scene(RATE_HZ);
  const { lines, busyPercent } = hear(music(20 * RATE_HZ, scene));
  assert.equal(lines, []);
  assert.ok(busyPercent > 0 && busyPercent < 10, `${busyPercent}%`);
});

onBoard()('with no NNNN the pin falls after 160 s, but for a national message only after ten silent minutes', () => {
  const scene = new Scene(RATE_HZ).opening(header('TOR')).note(400, 155);
  scene.opening(header('EAN', { org: 'PEP' })).note(400, 10);
  const soundEnd = scene.render().length / RATE_HZ;
  const { lines, pin } = hear(scene.silence(610).render());
  assert.is(lines.length, 2);
  assert.is(pin.length, 4);
  isWithin(pin[1], pin[0] + 159.5, 1);
  isWithin(pin[3], soundEnd + 600, 1);
});

onBoard('socat', 'multimon-ng')('a station relays its matched header, and only logs its recovered one', async () => {
  const port = join(scratch(), 'board');
  const board = spawn(EMULATE, ['--pty', port], { stdio: ['pipe', 'ignore', 'ignore'] });
  const closed = once(board, 'close');
  await until(() => existsSync(port));
  const more = `[[monitor]]\nname = "board"\nserial = "${port}"\nprotocol = "lines"`;
  const configFile = stage({ toml: configOf({ more }) });
  const beside = (name) => join(dirname(configFile), name);
  const station = startStation(configFile);
  try {
    await station.reach('notice');
    await until(async () => (await askStatus(beside('state'))).monitors[0].state === 'up');
    const [weak, strong] = [headerNow('SVR'), headerNow('RWT')];
    board.stdin.write(pcmOf(sendDamaged(new Scene(RATE_HZ), weak).eom().codes(strong).render()));
    await station.reach('sent');
    assert.equal(
      station.having('received').map((entry) => [entry.header, entry.detail.validation]),
      [
        [weak, 'recovered'],
        [strong, 'matched'],
      ],
    );
    assert.is(await station.stop('SIGTERM'), 0);
    assert.equal(multimon(readAir(beside('air.wav'))), [relayed(strong), 'NNNN']);
  } finally {
    await station.stop();
    board.stdin.end();
    await closed;
  }
});

test.run();
