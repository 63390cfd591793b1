// Radios, serial ports, modems and GNSS, through real `tocsin run` processes. The scenes run side by side.

import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { appendFileSync, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { askStatus } from '../../dist/station/status-socket.js';
import { sleep, until } from '../support/events.js';
import { AUDIO_HZ, digitize, NWR_HZ, transmit } from '../support/iq.js';
import { headerNow } from '../support/live-station.js';
import { startMockGnss, startMockModem } from '../support/modem.js';
import { startPty } from '../support/pty.js';
import { Random } from '../support/random.js';
import { startRtlTcp } from '../support/rtl-tcp.js';
import { scenes } from '../support/scenes.js';
import { configOf, multimon, pcmOf, readAir, relayed, Scene, secondsOf, stage } from '../support/station.js';
import { freePort } from '../support/web-server.js';
import { AREA, INSIDE, OUTSIDE, pduOf } from '../wea/support.js';

const { scene, start: startStation, keep } = scenes(test);

const tableOf = (heading, keys) =>
  [heading, ...Object.entries(keys).map(([key, value]) => `${key} = ${JSON.stringify(value)}`), ''].join('\n');
const monitor = (name, keys) => tableOf('[[monitor]]', { name, ...keys });
const raw = (text) => ('\xab'.repeat(16) + text).repeat(3);
const cable = async () => keep(await startPty());

/** Only what is in `rules` airs, so that a scene need not wait for all that it hears. */
function start(tables, { rules = '', env } = {}) {
  const file = stage({ toml: configOf({ output: 'tone = "none"\nlead_ms = 0', rules, more: tables.join('') }) });
  const station = startStation(file, { env });
  const beside = (name) => join(dirname(file), name);
  return Object.assign(station, {
    file,
    air: () => readAir(beside('air.wav')),
    async monitorsUp() {
      await station.reach('notice');
      for (let tries = 0; tries < 300; tries++, await sleep(50)) {
        const { monitors } = await askStatus(beside('state'));
        if (monitors.every(({ state }) => state === 'up')) return monitors;
      }
      throw new Error(JSON.stringify(station.having('alarm')));
    },
  });
}

const relay = (...events) => tableOf('[[rule]]', { events, action: 'relay' });

scene(
  'a replugged board is relayed with speech, and every sign gets it',
  ['socat', 'espeak-ng', 'multimon-ng'],
  async () => {
    const [board, sign, news, status, tests] = await Promise.all(Array.from({ length: 5 }, cable));
    const output = ({ path }, protocol, more) => tableOf('[[serial_output]]', { serial: path, protocol, ...more });
    const station = start(
      [
        monitor('sage', { serial: board.path }),
        output(board, 'raw', { name: 'sage' }),
        output(sign, 'cgen', { name: 'sign' }),
        output(news, 'sage-news', { name: 'news' }),
        output(status, 'sage-status', { name: 'status' }),
        output(tests, 'cgen', { name: 'tests', events: ['RWT'] }),
        // The real voice, saying less.
        tableOf('[speech]', { command: ['sh', '-c', 'head -c 30 | espeak-ng --stdout'] }),
      ],
      { rules: relay('TOR') },
    );
    await station.monitorsUp();
    await Promise.all([board.stop(), sign.stop()]);
    for (const source of ['monitor:sage', 'serial:sign']) await station.reach('alarm', { source });
    await board.start();
    for (const source of ['monitor:sage', 'serial:sage']) await station.reach('cleared', { source });

    const header = headerNow('TOR');
    await board.send(`noise\0\xff${raw(header)}${raw('NNNN')}`);
    const { text } = (await station.reach('airing')).detail;
    await until(() => board.heard === raw(relayed(header)));
    // The sign was away when the alert began.
    await sign.start();
    await until(() => sign.heard === `\x021${text}\x03`);
    // An encoder repeats what it is sent.
    await board.send(board.heard);
    await station.reach('duplicate');
    await station.reach('sent');
    assert.is(await station.stop('SIGTERM'), 0);

    assert.equal(multimon(station.air()), [relayed(header), 'NNNN']);
    assert.match((await station.reach('recorded')).reason, /^[1-9]\.\d s of audio, spoken/);
    assert.is(station.having('airing').length, 1);
    assert.is(board.heard, raw(relayed(header)) + raw('NNNN'));
    assert.is(status.heard, `local:${relayed(header)}\r\n${text}\r\n`);
    assert.ok(news.heard.endsWith(`\r\n${text}\r\n${relayed(header)}\r\n<ENDECEND>\r\n`));
    assert.is(tests.heard, '');
  },
);

scene(
  "each text protocol is heard, and a Sage's report of this station's own alert is not relayed",
  ['socat'],
  async () => {
    const protocols = ['lines', 'sage-status', 'sage-news', 'si4707'];
    const [lines, status, news, si4707] = await Promise.all(protocols.map(cable));
    const station = start(
      [lines, status, news, si4707].map(({ path }, i) =>
        monitor(protocols[i], { serial: path, protocol: protocols[i] }),
      ),
      { rules: '[[rule]]\naction = "hold"\n[speech]\nenabled = false\n' },
    );
    await station.monitorsUp();
    await lines.send(`${'x'.repeat(100_000)}\nEAS: ${headerNow('SVR')}\nNNNN\n`);
    await news.send(`<ENDECSTART>\r\nAlert Received\r\nHigh water.\r\n${headerNow('FLW')}\r\n<ENDECEND>`);
    const [, day, time] = /-(\d{3})(\d{4})-/.exec(headerNow('HUW'));
    const fields = { Originator: 'WXR', Event: 'HUW', Locations: 1, 'Location Codes': '39173 ', Duration: 60 };
    for (const [label, value] of Object.entries({ ...fields, Day: +day, Time: +time, Callsign: 'KCLE/NWS' }))
      await si4707.send(`${label}: ${value}\r\n`);
    const reports = [
      `match:${headerNow('TOR')}`,
      `local:${relayed(headerNow('CEM'))}`,
      `local:${headerNow('EVI')}`,
      `nomatch:${headerNow('FFW')}`,
      `dup:${headerNow('BZW')}`,
    ];
    await status.send(`${[...reports, reports[0].replace('match', 'dup')].join('\r\nWords.\r\n')}\r\n`);
    await station.reach('held', { count: 7 });
    assert.is((await station.reach('duplicate')).code, 'TOR');
    const codes = (event) => station.having(event).map(({ code }) => code);
    assert.is(codes('held').sort().join(' '), 'BZW EVI FFW FLW HUW SVR TOR');
    assert.equal(codes('ignored'), ['CEM']);
    assert.is((await station.reach('received', { source: 'sage-news' })).detail.boardText, 'High water.');
    await station.reach('eom', { source: 'lines' });
  },
);

scene('monitors share one rtl_tcp connection, which is made again', ['multimon-ng'], async () => {
  const header = headerNow('TOR');
  const audio = new Scene(AUDIO_HZ).alert(header, { toneSeconds: 0, seconds: 0.6 }).render();
  const rateHz = 250_000;
  const stations = [{ offsetHz: 62_500, audio }];
  const iq = digitize(transmit({ rateHz, stations, cnrDb: 25 }, new Random(1)), 'u8');
  const server = await startRtlTcp((socket) => {
    if (server.clients.length === 1) return socket.end(iq.subarray(0, rateHz));
    socket.write(iq);
    const timer = setInterval(() => socket.write(iq.subarray(0, rateHz / 2)), 500);
    socket.on('close', () => clearInterval(timer));
  });
  keep({ stop: server.close });
  const station = start(
    [
      monitor('nwr', { rtl_tcp: server.address, frequency_mhz: 'nwr', rate_hz: rateHz, center_mhz: 162.4875 }),
      monitor('dead', { rtl_tcp: server.address, frequency_mhz: 162.4, gain_db: 40, silence_s: 3 }),
    ],
    { rules: `${relay('TOR')}sources = ["nwr"]\n` },
  );
  await station.reach('cleared', { source: 'monitor:nwr' });
  assert.match((await station.reach('alarm', { source: 'monitor:dead', count: 2 })).reason, /no carrier for 3 s/);
  await station.reach('sent');
  assert.equal(
    station.having('received').map(({ source, detail }) => [source, detail.frequencyHz]),
    [['nwr', 162_550_000]],
  );
  const { monitors } = await askStatus(join(dirname(station.file), 'state'));
  assert.equal(
    monitors.map(({ name, radio }) => [name, radio.cnrDb > 15]),
    [...NWR_HZ.map((hz) => [`nwr@${(hz / 1e6).toFixed(3)}`, hz === 162_550_000]), ['dead', false]],
  );
  assert.is(station.having('alarm', 'monitor:nwr').length, 1);
  assert.equal(
    server.clients.map(({ centerHz, gainTenths }) => [centerHz, gainTenths]),
    Array(2).fill([162_487_500, 400]),
  );
  await station.stop('SIGTERM');
  assert.equal(multimon(station.air()), [relayed(header), 'NNNN']);
  assert.ok(secondsOf(station.air(), 400) > 0.45);
});

scene('UDP audio is relayed from a port that was taken at the start', ['multimon-ng'], async () => {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const { port } = socket.address();
  const station = start([monitor('gqrx', { udp: port, rate_hz: 11_025 })], { rules: relay('TOR') });
  await station.reach('alarm', { source: 'monitor:gqrx' }).finally(() => socket.close());
  const sender = createSocket('udp4').unref();
  const send = (bytes) => new Promise((sent) => sender.send(bytes, port, '127.0.0.1', sent));
  await until(() => send(Buffer.alloc(200)) && station.having('cleared').length);
  const header = headerNow('TOR');
  const pcm = pcmOf(new Scene().alert(header, { toneSeconds: 0, seconds: 0.6 }).render());
  for (let at = 0; at < pcm.length; at += 8000) await Promise.all([send(pcm.subarray(at, at + 8000)), sleep(30)]);
  await station.reach('sent');
  await station.stop('SIGTERM');
  assert.equal(multimon(station.air()), [relayed(header), 'NNNN']);
  assert.ok(secondsOf(station.air(), 400) > 0.45);
});

scene('PCM and IQ come over serial ports, and IQ through a pipe that a reload adds', ['socat'], async () => {
  const [pcm, iq] = await Promise.all([cable(), cable()]);
  const radio = { iq: 'u8', rate_hz: 32_000, center_mhz: 162.545, frequency_mhz: 162.55 };
  const station = start([
    monitor('pcm', { serial: pcm.path, protocol: 'pcm', rate_hz: 11_025 }),
    monitor('iq', { serial: iq.path, ...radio }),
  ]);
  const header = headerNow('SVR');
  const stations = [{ offsetHz: 5000, audio: new Scene(AUDIO_HZ).opening(header, 0).render() }];
  const samples = digitize(transmit({ rateHz: 32_000, stations, cnrDb: 25 }, new Random(2)), 'u8');
  // What is sent before a port is open is lost.
  const probe = setInterval(() => [pcm, iq].map((port) => port.send(Buffer.alloc(4000, 128))), 100);
  await station.monitorsUp().finally(() => clearInterval(probe));
  await Promise.all([pcm.send(pcmOf(new Scene().opening(header, 0).render())), iq.send(samples)]);

  const pipe = join(dirname(station.file), 'pipe');
  execFileSync('mkfifo', [pipe]);
  appendFileSync(station.file, monitor('pipe', { file: pipe, ...radio }));
  station.child.kill('SIGHUP');
  await station.reach('reload');
  createWriteStream(pipe).end(samples);
  for (const source of ['pcm', 'iq', 'pipe']) assert.is((await station.reach('received', { source })).header, header);
  assert.equal([station.having('alarm', 'monitor:pcm'), station.having('alarm', 'monitor:iq')], [[], []]);
  await iq.stop();
  await station.reach('alarm', { source: 'monitor:iq' });
});

scene('DTR keys a relay, which opens when a reload removes it', ['socat'], async () => {
  const [port, board] = await Promise.all([cable(), cable()]);
  const keyed = tableOf('[[relay]]', { role: 'pending', serial: port.path, signal: 'dtr' });
  const tables = [monitor('board', { serial: board.path }), keyed];
  // A pty has no control lines, so the library's one call that sets them is recorded instead.
  const record = join(dirname(port.path), 'lines');
  const preload = new URL('../support/serial-lines.js', import.meta.url);
  const env = { ...process.env, NODE_OPTIONS: `--import=${preload}`, SERIAL_LINES: record };
  const station = start(tables, { rules: '[[rule]]\naction = "hold"\n', env });
  const levels = () => readFileSync(record, 'utf8').match(/(?<="dtr":)\w+/g);
  await station.monitorsUp();
  await board.send(raw(headerNow('RWT')));
  await station.reach('relay', { source: 'pending@tty:dtr' });
  await until(() => levels().at(-1) === 'true');
  assert.is(levels()[0], 'false');
  writeFileSync(station.file, readFileSync(station.file, 'utf8').replace(keyed, ''));
  station.child.kill('SIGHUP');
  await station.reach('reload');
  assert.is(levels().at(-1), 'false');
});

scene('an encoder that a reload removes in the middle of an alert still gets its EOM', ['socat'], async () => {
  const board = await cable();
  const encoder = tableOf('[[serial_output]]', { serial: board.path, protocol: 'raw' });
  const station = start([monitor('board', { serial: board.path }), encoder], { rules: relay('RWT') });
  await station.monitorsUp();
  const header = headerNow('RWT');
  await board.send(raw(header));
  await until(() => board.heard);
  writeFileSync(station.file, readFileSync(station.file, 'utf8').replace(encoder, ''));
  station.child.kill('SIGHUP');
  await station.reach('reload');
  await until(() => board.heard === raw(relayed(header)) + raw('NNNN'));
  assert.equal(station.having('alarm'), []);
});

scene('two modems, with a position from NMEA and then from the real gpsd', ['socat', 'gpsd'], async () => {
  const [one, two] = [keep(await startMockModem()), keep(await startMockModem())];
  const [away, home] = [keep(await startMockGnss(OUTSIDE)), keep(await startMockGnss(INSIDE))];
  const nmea = tableOf('[wea.gnss]', { serial: away.path });
  const station = start([
    tableOf('[[wea.modem]]', { name: 'one', serial: one.path, commands: ['AT+QGPS=1'] }),
    tableOf('[[wea.modem]]', { name: 'two', serial: two.path }),
    nmea,
  ]);
  for (const source of ['modem:one', 'modem:two', 'position']) await station.reach('notice', { source });
  assert.ok(one.commands.includes('AT+QGPS=1'));
  const decide = async (modem, message) => {
    const count = station.having('wea').length + 1;
    await modem.broadcast(pduOf(message));
    return (await station.reach('wea', { count })).detail.decision;
  };
  assert.is(await decide(one, { geometries: AREA }), 'held');

  const port = await freePort();
  writeFileSync(station.file, readFileSync(station.file, 'utf8').replace(nmea, `[wea.gnss]\ngpsd = ${port}\n`));
  station.child.kill('SIGHUP');
  await two.stop();
  for (const source of ['position', 'modem:two']) await station.reach('alarm', { source });
  const gpsd = spawn('gpsd', ['-N', '-n', '-b', '-S', port, home.path], { stdio: 'ignore' });
  const ended = once(gpsd, 'exit');
  keep({ stop: () => gpsd.kill() && ended });
  await two.start();
  for (const source of ['position', 'modem:two']) await station.reach('cleared', { source });

  const flood = { text: 'Flood.', geometries: AREA };
  assert.is(await decide(one, { ...flood, serial: 0x4020 }), 'presented');
  assert.is(await decide(two, { ...flood, serial: 0x4030 }), 'duplicate');
  // Each carrier numbers alerts its own way.
  assert.is(await decide(two, { text: 'Fire.', serial: 0x4020 }), 'presented');
  assert.is(one.commands.filter((command) => command === 'AT+CMGF=0').length, 1);
});

test.run();
