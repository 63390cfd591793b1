import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SameDecoder } from '../../../dist/core/decoder.js';
import { startAudioInput } from '../../../dist/devices/input/start.js';
import { openSerialBytes } from '../../../dist/devices/serial/bytes.js';
import { readSerialAlerts, startSerialInput } from '../../../dist/devices/serial/input.js';
import { openSerialLine } from '../../../dist/devices/serial/line.js';
import { openSerialOutput } from '../../../dist/devices/serial/output.js';
import { alertAudio, RWT, TOR } from '../../support/alerts.js';
import { toPcm } from '../../support/audio-files.js';
import { scratch } from '../../support/cli.js';
import { sleep, statuses, stopAfterEach, until } from '../../support/events.js';
import { needs } from '../../support/needs.js';
import { startPty } from '../../support/pty.js';

const keep = stopAfterEach(test);
const wired = needs(test, 'socat');
const raw = (text) => ('\xab'.repeat(16) + text).repeat(3);

function listen(input) {
  const heard = { ...statuses(), headers: [] };
  keep(startSerialInput(input, { ...heard, onEvent: ({ header }) => header && heard.headers.push(header) }));
  return heard;
}

wired('an input comes back after being unplugged, idle or in the middle of a flood', async () => {
  const cable = keep(await startPty());
  const heard = listen({ path: cable.path, protocol: 'raw' });
  for (const [round, header] of [TOR, RWT, TOR, RWT].entries()) {
    await heard.reach('up');
    await cable.send(raw(header));
    await until(() => heard.headers.length > round);
    if (round) cable.send(Buffer.alloc(1 << 22, 'x'));
    await sleep(20);
    await cable.stop();
    assert.match((await heard.reach('lost')).reason, /has closed/);
    await cable.start();
  }
  assert.equal(heard.headers, [TOR, RWT, TOR, RWT]);
});

wired('read once, it gives what was waiting and ends when the port closes', async () => {
  const cable = keep(await startPty());
  const events = [];
  const onOpen = () =>
    cable
      .send(`match:${TOR}\r\nTake cover`)
      .then(() => sleep(300))
      .then(cable.stop);
  await readSerialAlerts(
    { path: cable.path, protocol: 'sage-status' },
    { onEvent: (event) => events.push(event), onOpen },
  );
  assert.equal(
    events.map(({ header, text }) => [header, text]),
    [[TOR, 'Take cover']],
  );
});

wired('a port that cannot be opened says why', async () => {
  const cable = keep(await startPty());
  const other = await new Promise((resolve) => {
    const port = new SerialPort({ path: cable.path, baudRate: 9600 }, () => resolve(port));
  });
  const file = join(scratch(), 'file');
  writeFileSync(file, '');
  for (const [path, reason] of [
    [cable.path, /another program/],
    [`${file}2`, /no such port/],
    [file, /not a serial port/],
  ]) {
    assert.match((await listen({ path, protocol: 'raw' }).reach('lost')).reason, reason);
  }
  other.close();
});

wired('an output notices its loss while idle, and holds an alert until the port returns', async () => {
  const cable = keep(await startPty());
  const status = statuses();
  const output = keep(openSerialOutput({ path: cable.path, protocol: 'raw', ...status }));
  assert.ok(await output.sendAlert({ header: TOR, text: '' }));
  await until(() => cable.heard === raw(TOR));
  await cable.stop();
  await status.reach('lost');
  const sent = Promise.all([output.sendAlert({ header: RWT, text: '' }), output.sendEom()]);
  await cable.start();
  assert.equal(await sent, [true, true]);
  await until(() => cable.heard === raw(TOR) + raw(RWT) + raw('NNNN'));
  const absent = keep(openSerialOutput({ path: `${cable.path}2`, protocol: 'cgen', holdMs: 50, onStatus() {} }));
  assert.not(await absent.sendAlert({ header: TOR, text: '' }));
});

wired('one port listens, speaks and keys two relays at once, at one rate', async () => {
  const cable = keep(await startPty());
  const { path } = cable;
  const refused = statuses();
  const onPty = keep(openSerialLine({ path, line: 'rts', ...refused }));
  await onPty.set(true);
  assert.match((await refused.reach('lost')).reason, /cannot set RTS/);
  await onPty.stop();
  // A pty has no control lines, so from here the library's one call that sets them is recorded instead.
  const { set } = SerialPort.prototype;
  keep({ stop: () => (SerialPort.prototype.set = set) });
  const settings = [];
  SerialPort.prototype.set = (wanted, done) => {
    settings.push(wanted);
    done();
  };
  const [rts, dtr] = ['rts', 'dtr'].map((line) => keep(openSerialLine({ path, line, onStatus() {} })));
  const heard = listen({ path, protocol: 'raw' });
  const output = keep(openSerialOutput({ path, protocol: 'raw', onStatus() {} }));
  await Promise.all([rts.set(true), dtr.set(false), output.sendEom(), heard.reach('up')]);
  assert.equal(
    [settings[0], settings.at(-1)],
    [
      { rts: false, dtr: false },
      { rts: true, dtr: false },
    ],
  );
  await dtr.set(true);
  await rts.stop();
  assert.equal(settings.at(-1), { rts: false, dtr: true });
  assert.match((await listen({ path, protocol: 'lines' }).reach('lost')).reason, /also used at 1200 baud/);
  await cable.send(raw(TOR));
  await until(() => heard.headers.length && cable.heard === raw('NNNN'));
});

/** Stands for an adapter: opening raises both lines, closing drops them, and `set` works only while `canSet`. */
function mockAdapter(canSet) {
  const { open, set } = SerialPort.prototype;
  keep({ stop: () => Object.assign(SerialPort.prototype, { open, set }) });
  const adapter = { canSet, openings: 0, rts: false };
  SerialPort.prototype.open = function (done) {
    this.once('open', () => Object.assign(adapter, { rts: true, openings: adapter.openings + 1 }));
    this.once('close', () => (adapter.rts = false));
    open.call(this, done);
  };
  SerialPort.prototype.set = ({ rts }, done) => {
    if (adapter.canSet) adapter.rts = rts;
    done(adapter.canSet ? null : new Error('Error: Operation not supported, cannot set'));
  };
  return adapter;
}

for (const when of ['alone', 'with a monitor', 'after a monitor', 'in the middle of an alert']) {
  wired(`an adapter that cannot set RTS is closed until another is plugged in: ${when}`, async () => {
    const cable = keep(await startPty());
    const { path } = cable;
    const adapter = mockAdapter(when.includes('alert'));
    const monitor = when === 'alone' ? undefined : listen({ path, protocol: 'raw' });
    if (when === 'after a monitor') await monitor.reach('up');
    const status = statuses();
    const relay = keep(openSerialLine({ path, line: 'rts', ...status }));
    await relay.set(true);
    adapter.canSet = false;
    await relay.set(false);
    for (const each of monitor ? [status, monitor] : [status])
      assert.match((await each.reach('lost')).reason, /cannot set RTS \(Operation not supported\).*kept closed/);
    await until(() => !adapter.rts);
    // What each retry does.
    const retry = openSerialBytes({ path, baudRate: 1200 }, new AbortController().signal);
    assert.match(await retry.catch(String), 'cannot set RTS');
    assert.equal(adapter, { canSet: false, openings: 1, rts: false });

    await cable.stop();
    adapter.canSet = true;
    await cable.start();
    await status.reach('up');
    await relay.set(true);
    assert.ok(adapter.rts);
  });
}

wired('raw bytes pass unchanged, and end with the port', async () => {
  const cable = keep(await startPty());
  const source = await openSerialBytes({ path: cable.path, baudRate: 921_600 }, new AbortController().signal);
  const sent = Buffer.from(Array.from({ length: 100_000 }, (_, i) => i % 256));
  cable.send(sent);
  const got = Buffer.alloc(sent.length);
  for (let at = 0; at < got.length; ) at += await source.read(got.subarray(at, at + 1000));
  assert.equal(got, sent);
  await cable.stop();
  assert.is(await source.read(got), 0);
});

wired('16-bit audio is decoded though it starts out of step and loses a byte', async () => {
  const cable = keep(await startPty());
  const decoder = new SameDecoder({ sampleRateHz: 8000 });
  const headers = [];
  const onAudio = ({ channels }) => headers.push(...decoder.push(channels[0]).flatMap(({ header }) => header ?? []));
  const status = statuses();
  keep(
    startAudioInput(
      { kind: 'serial', path: cable.path, baudRate: 230_400, sampleRateHz: 8000 },
      { onAudio, ...status },
    ),
  );
  await until(() => cable.send(Buffer.alloc(600)).then(() => status.all.length));
  const pcm = (header, gain, bits) =>
    toPcm(
      alertAudio(header, { sampleRateHz: 8000 }).map(
        (x) => (Math.round(x * gain * 2 ** (bits - 1)) * 2 ** (16 - bits)) / 32767,
      ),
    );
  const sent = [
    [TOR, 0.5, 16],
    [RWT, 0.01, 16],
    [TOR, 1, 8],
    [RWT, 1, 16],
  ];
  for (const alert of sent) await cable.send(pcm(...alert).subarray(1));
  await until(() => headers.length === 4);
  assert.equal(headers, [TOR, RWT, TOR, RWT]);
});

test.run();
