import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readGpsdReport } from '../../dist/devices/gnss/gpsd.js';
import { NmeaReader } from '../../dist/devices/gnss/nmea.js';
import { startPosition } from '../../dist/devices/gnss/position.js';
import { statuses, stopAfterEach } from '../support/events.js';
import { sentence, startMockGnss } from '../support/modem.js';
import { needs } from '../support/needs.js';
import { startPty } from '../support/pty.js';
import { freePort } from '../support/web-server.js';

const keep = stopAfterEach(test);
const gga = (place = '3530.00,N,09715.00,W', rest = '1,08,2.0') =>
  sentence(`GNGGA,120000,${place},${rest},300,M,0,M,,`);
const rmc = (valid = 'A', mode = 'A') => sentence(`GPRMC,120000,${valid},3530.00,N,09715.00,W,0,0,080626,,,${mode}`);
const HERE = [35.5, -97.25];

function last(...lines) {
  const reader = new NmeaReader();
  return lines.map((line) => reader.read(line)).at(-1);
}

function follow(source, options) {
  const seen = { ...statuses(), fixes: [] };
  keep(startPosition(source, { onFix: (fix) => seen.fixes.push(fix), onStatus: seen.onStatus, ...options }));
  return seen;
}

test('a fix has its place and the best word on its error', () => {
  const gst = sentence('GPGST,120000,1,1,1,0,3.0,4.0,9');
  assert.equal(last(`\xff$GP${gga()}`), { position: HERE, accuracyM: 38 });
  assert.equal(last(gga('0030.00,S,17945.00,E', '2,08,2.0')), { position: [-0.5, 179.75], accuracyM: 9.5 });
  assert.is(last(gst, gga()).accuracyM, 10);
  assert.is(last(gst, ...Array(9).fill(gga())).accuracyM, 38);
  assert.equal(last(rmc()), { position: HERE, accuracyM: 200 });
  assert.is(last(sentence('GPGSA,A,3,1,2,3,4,,,,,,,,,2.5,3.0,2.1'), rmc()).accuracyM, 57);
  assert.is(last(gga(), rmc()), undefined);
});

test('what was not measured, or is damaged, is no fix', () => {
  const places = [',,,', '3560.00,N,09715.00,W', '9130.00,N,09715.00,W', '3530.00,,09715.00,W', '3530.00,E,09715.00,N'];
  const qualities = ['0', '6', '7', '8', ''].map((quality) => gga(undefined, `${quality},08,1`));
  for (const line of [
    ...places.map((place) => gga(place)),
    ...qualities,
    rmc('V'),
    rmc('A', 'E'),
    gga().slice(0, -5),
  ]) {
    assert.is(last(line), undefined, line);
  }
  const unharmed = (at, character) => {
    const fix = last(gga().slice(0, at) + character + gga().slice(at + 1));
    if (fix) assert.equal(fix.position, HERE);
  };
  fc.assert(fc.property(fc.nat(gga().length), fc.string({ maxLength: 1, unit: 'binary-ascii' }), unharmed), {
    seed: 1,
    numRuns: 2000,
  });
  const tpv = (fields) => JSON.stringify({ class: 'TPV', mode: 3, lat: 1, lon: 2, ...fields });
  const bad = [
    'null',
    '{',
    tpv({ mode: 1 }),
    tpv({ lat: '1' }),
    tpv({ lon: 181 }),
    tpv({ class: 'SKY' }),
    tpv({ status: 8 }),
  ];
  for (const line of bad) assert.is(readGpsdReport(line), undefined, line);
  assert.equal(
    [{ eph: 7 }, { epx: 3, epy: 4 }, {}].map((fields) => readGpsdReport(tpv(fields)).accuracyM),
    [7, 5, 200],
  );
});

needs(test, 'socat')('a receiver is lost while it has no fix or is unplugged', async () => {
  const cable = keep(await startPty());
  const seen = follow({ kind: 'nmea', path: cable.path }, { stallMs: 600 });
  assert.match((await seen.reach('lost')).reason, /No position/);
  await cable.send('x'.repeat(100_000) + gga());
  await seen.reach('up');
  await cable.stop();
  await seen.reach('lost');
  await cable.start();
  while (!(await seen.reach('lost')).reason.includes('No position'));
  await cable.send(gga());
  await seen.reach('up');
  assert.equal(seen.fixes, Array(2).fill({ position: HERE, accuracyM: 38 }));
});

needs(
  test,
  'socat',
  'gpsd',
)('the real gpsd gives the same fix as its receiver does, and is waited for', async () => {
  const place = [35.123456, -97.654321];
  const port = await freePort();
  const viaGpsd = follow({ kind: 'gpsd', port });
  assert.match((await viaGpsd.reach('lost')).reason, /ECONNREFUSED/);
  const direct = follow({ kind: 'nmea', path: keep(await startMockGnss(place)).path });
  const gpsd = spawn('gpsd', ['-N', '-n', '-b', '-S', `${port}`, keep(await startMockGnss(place)).path], {
    stdio: 'ignore',
  });
  const ended = once(gpsd, 'exit');
  const running = keep({ stop: () => gpsd.kill() && ended });
  await Promise.all([viaGpsd.reach('up'), direct.reach('up')]);
  const [theirs, ours] = [viaGpsd, direct].map(({ fixes: [fix] }) =>
    [...fix.position, fix.accuracyM].map((value) => value.toFixed(5)),
  );
  assert.equal(ours, theirs);
  assert.equal(ours, ['35.12346', '-97.65432', '17.10000']);
  await running.stop();
  assert.match((await viaGpsd.reach('lost')).reason, /closed the connection/);
});

test.run();
