import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { INPUT_PROTOCOLS } from '../../../dist/devices/serial/serial.js';
import { toInt16 } from '../../support/air.js';
import { RWT, startDecode, TOR, until } from '../../support/alerts.js';
import { scratch, tocsin } from '../../support/cli.js';
import { near } from '../../support/hear.js';
import { digitize, messageAudio, transmit } from '../../support/iq.js';
import { needs } from '../../support/needs.js';
import { startPty } from '../../support/pty.js';
import { Random } from '../../support/random.js';
import { startRtlTcp } from '../../support/rtl-tcp.js';

const random = new Random(6);
const cwd = scratch();
const tor = messageAudio(TOR, random);
const pcm = Buffer.from(toInt16(tor, 0.5).buffer);
const stations = [
  { offsetHz: -75_000 + 4875, audio: tor },
  { offsetHz: 4875, audio: messageAudio(RWT, random), db: 10 },
  { offsetHz: 75_000 + 4875, audio: tor },
];
const band = digitize(transmit({ rateHz: 250_000, stations, cnrDb: 15 }, random), 'u8');
const NWR = ['--iq', 'u8', '--rate', '250k', '--center', '162.475e6', '--channels', 'nwr'];

const parse = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const headersOf = (events) =>
  events
    .filter(({ header }) => header)
    .map(({ frequency, header }) => `${frequency} ${header}`)
    .sort();
const ALL = [`162400000 ${TOR}`, `162475000 ${RWT}`, `162550000 ${TOR}`];

test('piped IQ gives each station with its frequency and level, even two that send one header', () => {
  const { status, stdout, stderr } = tocsin(['decode', ...NWR, '--json'], { input: band });
  const events = parse(stdout);
  assert.equal([status, headersOf(events), events.length], [0, ALL, 6]);
  const { offset, cnrDb, errorHz, channel } = events.find(({ header }) => header === RWT);
  near(offset, 0.5, 0.02);
  near(cnrDb, 25, 1.5);
  near(errorHz, 4875, 130);
  assert.is(channel, 3);
  assert.match(
    stderr,
    /162\.400 MHz: .* dBFS, CNR 1\d\.\d dB, \+4\d+ Hz off \(30 ppm\)\n.*162\.425 MHz: .* no carrier/,
  );
});

test('filters, --save, COMMAND and --levels work on IQ', () => {
  writeFileSync(join(cwd, 'band.cu8'), band);
  const args = [
    '-r',
    '250000',
    '--center',
    '162.475',
    '--channels',
    '162.475M,162550k',
    '--event',
    'TOR',
    '--save',
    'out',
  ];
  const child = ['sh', '-c', 'echo "child $TOCSIN_FREQUENCY $SAMEDEC_RATE" >&2'];
  const { stdout, stderr } = tocsin(['decode', 'band.cu8', ...args, '--levels', '--json', '--', ...child], { cwd });
  const events = parse(stdout);
  assert.equal(
    events.filter(({ type }) => type !== 'level').map(({ type, frequency }) => [type, frequency]),
    [
      ['header', 162_550_000],
      ['eom', 162_550_000],
    ],
  );
  assert.is(events.filter(({ type }) => type === 'level').length, 6);
  assert.match(stderr, 'child 162550000 15625');
  assert.equal(tocsin(['decode', ...readdirSync(join(cwd, 'out'))], { cwd: join(cwd, 'out') }).lines, [TOR, 'NNNN']);
});

test('rtl_tcp is tuned, and read until it closes', async () => {
  const server = await startRtlTcp((socket) => socket.end(band));
  const run = startDecode(['--rtl-tcp', server.address, '--rate', '250k', '--gain', '29.7', '--ppm', '3', '--json']);
  assert.is(await run.ended, 0);
  await server.close();
  assert.equal(server.clients, [{ rateHz: 250_000, ppm: 3, centerHz: 162_475_000, manualGain: 1, gainTenths: 297 }]);
  assert.equal(headersOf(parse(run.stdout)), ALL);
});

test('UDP audio is heard until Ctrl-C', async () => {
  const sender = createSocket('udp4');
  const spare = createSocket('udp4');
  await once(spare.bind(0, '127.0.0.1'), 'listening');
  const { port } = spare.address();
  spare.close();
  const run = startDecode(['--udp', String(port)]);
  await until(() => run.stderr.includes(`Listening on UDP port ${port} on 127.0.0.1`));
  for (let at = 0, i = 0; at < pcm.length; at += 1448) {
    sender.send(pcm.subarray(at, at + 1448), port, '127.0.0.1');
    if (++i % 5 === 0) await setTimeout(10);
  }
  await until(() => run.stdout.includes('NNNN'));
  sender.close();
  run.child.kill('SIGINT');
  assert.equal([await run.ended, run.stdout], [130, `${TOR}\nNNNN\n`]);
});

/** Sends `bytes` down a cable, and pulls it out once `last` has been printed. */
async function overSerial(args, bytes, last) {
  const cable = await startPty();
  const run = startDecode(['--serial', cable.path, ...args]);
  await until(() => run.stderr.includes('Listening'));
  await cable.send(bytes);
  await until(() => run.stdout.includes(last)).finally(cable.stop);
  assert.is(await run.ended, 0);
  return run.stdout;
}

const thrice = (text) => `${'\xab'.repeat(16)}${text}`.repeat(3);

needs(test, 'socat')('a decoder board is read until its port closes', async () => {
  const bytes = `noise${thrice(RWT)}${thrice('NNNN')}${thrice(TOR)}${thrice('NNNN')}`;
  const [header, eom, ...rest] = parse(
    await overSerial(['--protocol', 'raw', '--json', '--event', 'TOR'], bytes, 'eom'),
  );
  assert.equal(
    [header.header, header.validation, typeof header.offset, eom.type, rest],
    [TOR, 'matched', 'number', 'eom', []],
  );
  const child = ['--', 'sh', '-c', 'echo "$SAMEDEC_EVT $(wc -c) bytes"'];
  const shown = await overSerial(['--protocol', 'lines', '--format', 'explain', ...child], `${TOR}\r\n`, 'bytes');
  assert.match(shown, /Tornado Warning.*From the board at 0:0\d\.\nTOR 0 bytes/is);
});

needs(test, 'socat')('PCM and IQ are read from a serial port, joined at any byte', async () => {
  assert.is(await overSerial(['--protocol', 'pcm', '--rate', '48000'], pcm.subarray(1), 'NNNN'), `${TOR}\nNNNN\n`);
  const iq = transmit({ rateHz: 32_000, stations: [{ offsetHz: 500, audio: tor }], cnrDb: 20 }, random);
  for (const [format, skipped] of [
    ['u8', 0],
    ['u8', 1],
    ['s16', 1],
    ['s16', 3],
  ]) {
    const bytes = digitize(iq, format, 0.15).subarray(skipped);
    assert.is(await overSerial(['--iq', format, '--rate', '32000'], bytes, 'NNNN'), `${TOR}\nNNNN\n`);
  }
});

test('options that cannot work are wrong usage, and a device that cannot be opened is a failure', () => {
  const cases = [
    ['--iq u8 x', 2, /needs --rate/],
    ['--iq u8 -r 1.024M --channels nwr x', 2, /needs --center/],
    ['--iq u8 -r 1.024M --center 100M --channels nwr x', 2, /162.400 MHz is outside the band/],
    ['--channels 162.4,x', 2, /Give nwr, or frequencies/],
    ['-r 1.024M x', 2, /from 8000 to 192000/],
    ['--gain 10 x', 2, /needs --rtl-tcp/],
    ['--udp 7355 x', 2, /not both/],
    ['--serial x --save out', 2, /no audio to --save/],
    ['--serial x --protocol morse', 2, INPUT_PROTOCOLS.join(', ')],
    ['--serial x', 1, /no such port/],
  ];
  for (const [args, status, pattern] of cases) {
    const result = tocsin(['decode', ...args.split(' ')], { cwd });
    assert.is(result.status, status, args);
    assert.match(result.stderr, pattern);
  }
});

test.run();
