// The station's streams, in and out, through real `tocsin run` processes and Debian's Icecast.

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { watchForStalls } from '../../dist/devices/cap-audio/stalls.js';
import { bestCopy } from '../../dist/station/decide/best-copy.js';
import { ffmpeg, toPcm, wav } from '../support/audio-files.js';
import { resource } from '../support/cap.js';
import { until } from '../support/events.js';
import { icecast, listenTo, PASSWORD } from '../support/icecast.js';
import { capNow, headerNow } from '../support/live-station.js';
import { scenes } from '../support/scenes.js';
import { sine } from '../support/spectrum.js';
import { AIR_HZ, configOf, multimon, readAir, relayed, Scene, secondsOf, stage, wavOf } from '../support/station.js';
import { serve } from '../support/web-server.js';

const { scene, start: startStation, keep } = scenes(test);
const NEEDS = ['icecast2', 'ffmpeg', 'multimon-ng'];
const sides = (words) => [0, 1].map((side) => words.filter((_, i) => i % 2 === side));
const decoded = (bytes, channels) =>
  new Int16Array(new Uint8Array(ffmpeg(`-i - -ar ${AIR_HZ} -ac ${channels} -f s16le -`, bytes)).buffer);

/** `hear(text)` gives its monitor a header and an EOM, at once. */
function start({ output = '', more = '', isAlone = false, cap, files }) {
  const tables = `${more}\n[speech]\nenabled = false\n[[monitor]]\nname = "pipe"\nfile = "pipe"`;
  const toml = configOf({ cap, output: `tone = "none"\nlead_ms = 0\n${output}`, more: tables });
  const file = stage({ cap, files, toml: isAlone ? toml.replace('file = "air.wav"', '') : toml });
  const beside = (name) => join(dirname(file), name);
  execFileSync('mkfifo', [beside('pipe')]);
  return Object.assign(startStation(file), {
    air: () => readAir(beside('air.wav')),
    hear: (text) => writeFile(beside('pipe'), wavOf(new Scene().codes(text))),
  });
}

const mount = ({ url }, keys = `password = "${PASSWORD}"`) => `[output.icecast]\nurl = "${url}/live"\n${keys}\n`;

scene(
  'a listener hears the program in stereo, and an alert with its title; a lost server is found again',
  NEEDS,
  async () => {
    const server = keep(await icecast());
    const music = toPcm(...[500, 700].map((hz) => sine(hz, 8000, 90 * 8000, 0.5)));
    const station = start({
      output: `channels = 2\n${mount(server, 'password_file = "password.txt"')}`,
      more: '[programme]\nfile = "music.wav"',
      files: { 'music.wav': wav(music, { channels: 2, rateHz: 8000 }), 'password.txt': `\ufeff${PASSWORD}\r\n` },
    });
    assert.is((await server.source()).server_name, 'WXYZ/FM');
    const listener = keep(await listenTo(`${server.url}/live`));
    await until(() => listener.heard().titles.length && listener.heard().audio.length > 40_000);
    const text = headerNow('TOR', { places: '039173-035013' });
    await station.hear(text);
    await station.reach('sent');
    await until(() => listener.heard().titles.length === 3);
    const { audio, titles } = listener.heard();
    assert.equal(titles, ['WXYZ/FM', 'Tornado Warning for Wood County, OH and 1 more', 'WXYZ/FM']);
    for (const words of [decoded(audio, 2), station.air()]) {
      for (const [side, samples] of sides(words).entries()) {
        assert.equal(multimon(samples), [relayed(text), 'NNNN']);
        const notes = [500, 700].map((hz) => secondsOf(samples, hz) > 1);
        assert.equal(notes, [side === 0, side === 1]);
      }
    }
    await server.stop();
    await station.reach('alarm', { source: 'icecast' });
    await server.start();
    await station.reach('cleared', { source: 'icecast' });
    await until(async () => (await server.source()).title === 'WXYZ/FM');
  },
);

scene('a wrong password is an alarm that does not give it away', NEEDS, async () => {
  const server = keep(await icecast());
  const station = start({ output: mount(server, 'password = "open sesame"') });
  assert.match((await station.reach('alarm', { source: 'icecast' })).reason, 'refused the login');
  assert.not.match(JSON.stringify(station.entries), 'sesame');
  await station.stop();
});

scene('where the stream is the only output, an alert waits for the server', NEEDS, async () => {
  const server = keep(await icecast());
  await server.stop();
  const station = start({ isAlone: true, output: mount(server) });
  await station.reach('alarm', { source: 'output' });
  const text = headerNow('SVR', { places: '039173' });
  await station.hear(text);
  await station.reach('eom');
  assert.equal(station.having('airing'), []);
  await server.start();
  await server.source();
  const listener = keep(await listenTo(`${server.url}/live`));
  await station.reach('sent');
  await until(() => listener.heard().titles.length > 1 && listener.heard().titles.at(-1) === 'WXYZ/FM');
  assert.equal(multimon(decoded(listener.heard().audio, 1)), [relayed(text), 'NNNN']);
});

/** A link to the server. While `isDead` it takes all and passes nothing. `sources` holds what each has sent. */
async function linkTo({ url }) {
  const link = { isDead: false, sources: [], open: new Set() };
  const proxy = createServer((near) => {
    const far = connect(new URL(url).port, '127.0.0.1');
    let chunks;
    near.on('data', (bytes) => {
      if (link.isDead) return;
      chunks?.push(bytes);
      if (!chunks && /^PUT .*^Expect: 100-continue/ms.test(bytes)) {
        chunks = [];
        link.sources.push(chunks);
        link.open.add(near);
      }
      far.write(bytes);
    });
    far.on('data', (bytes) => link.isDead || near.write(bytes));
    far.on('error', () => {}).on('close', () => link.isDead || near.end());
    near.on('error', () => {}).on('close', () => link.open.delete(near) + far.destroy());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  return Object.assign(link, {
    url: `http://127.0.0.1:${proxy.address().port}`,
    heard: () => multimon(decoded(Buffer.concat(link.sources.flat()), 1)),
    stop: () => proxy.close(),
  });
}

scene('an alert is not sent until it has reached the server, and airs again after a silent loss', NEEDS, async () => {
  const server = keep(await icecast());
  const link = keep(await linkTo(server));
  const station = start({ isAlone: true, output: mount(link) });
  await until(async () => (await server.source()).title);
  const text = headerNow('TOR', { places: '039173' });
  await station.hear(text);
  await until(async () => /Tornado/.test((await server.source()).title));
  link.isDead = true;
  await station.reach('alarm', { source: 'output' });
  assert.equal(station.having('sent'), []);
  link.isDead = false;
  await station.reach('sent');
  assert.equal(link.heard().slice(-2), [relayed(text), 'NNNN']);
});

scene('connect = "alerts" takes the mount only for an alert, and checks the login meanwhile', NEEDS, async () => {
  const server = keep(await icecast());
  const link = keep(await linkTo(server));
  const keys = (password) => `connect = "alerts"\npassword = "${password}"`;
  const wrong = start({ output: mount(link, keys('wrong')) });
  assert.match((await wrong.reach('alarm', { source: 'icecast' })).reason, 'refused the login');
  await wrong.stop();
  const station = start({ isAlone: true, output: mount(link, keys(PASSWORD)) });
  await station.reach('start');
  assert.equal(link.sources, []);
  const text = headerNow('TOR', { places: '039173' });
  await station.hear(text);
  await station.reach('sent');
  await until(() => !link.open.size);
  assert.equal([link.sources.length, link.heard()], [1, [relayed(text), 'NNNN']]);
  assert.equal(station.having('alarm', 'output'), []);
});

scene("a program stream's titles are passed on", NEEDS, async () => {
  const server = keep(await icecast());
  const upstream = keep(
    await serve(({ headers }, response) => {
      const audio = wavOf(new Scene().note(300, 30));
      const tag = Buffer.alloc(49).fill(3, 0, 1);
      tag.write("StreamTitle='Doña - It's On';StreamUrl='';", 1, 'latin1');
      assert.is(headers['icy-metadata'], '1');
      response.writeHead(200, { 'icy-metaint': 16_000 });
      for (let at = 0; at + 16_000 < audio.length; at += 16_000)
        response.write(Buffer.concat([audio.subarray(at, at + 16_000), tag]));
    }),
  );
  start({ output: mount(server), more: `[programme]\nurl = "${upstream.url}"` });
  await until(async () => (await server.source()).title?.endsWith("Doña - It's On"));
});

scene('an alert airs while a monitor, the program, Icecast and a CAP stream all stall', NEEDS, async () => {
  const server = keep(await icecast());
  const stalling = keep(await serve((_, response) => void response.write(wavOf(new Scene().note(300, 1)))));
  const audio = resource({ mimeType: 'audio/x-ipaws-streaming-audio', uri: `${stalling.url}/cap` });
  const settings = 'download_audio = true\nprivate_audio_hosts = ["127.0.0.1"]\nstream_timeout_s = 120';
  const station = start({
    output: mount(server),
    more: `[programme]\nurl = "${stalling.url}/programme"\n[[monitor]]\nname = "far"\nurl = "${stalling.url}/far"`,
    cap: { alerts: [capNow({ event: 'TOR', more: audio })], settings },
  });
  await until(async () => (await server.source()).title && stalling.requests.includes('/cap'));
  server.signal('SIGSTOP');
  const text = headerNow('SVR');
  await station.hear(text);
  await station.reach('sent');
  assert.equal(multimon(station.air()), [relayed(text), 'NNNN']);
  assert.equal(station.having('interrupted'), []);
  for (const source of ['icecast', 'programme', 'monitor:far']) await station.reach('alarm', { source });
  server.signal('SIGCONT');
  await station.reach('cleared', { source: 'icecast' });
});

scene('a whole recording waits for CAP audio only while its server is sending', [], async () => {
  const fetching = { header: { event: 'TOR' }, content: { is: 'preparing' } };
  const heard = (quality) => ({ header: { event: 'TOR' }, content: { is: 'ready', quality } });
  const airs = (copy) => bestCopy({ copies: [copy, fetching], receivedMs: 0 }, 1000) === copy;
  let send;
  const source = { read: () => new Promise((resolve) => (send = resolve)) };
  const watched = await watchForStalls(source, (isStalled) => (fetching.content.isStalled = isStalled));
  const reading = watched.read();
  assert.not.ok(airs(heard('whole')));
  await until(() => fetching.content.isStalled);
  assert.equal([airs(heard('whole')), airs(heard('partial'))], [true, false]);
  send(1);
  await reading;
  assert.not.ok(airs(heard('whole')));
});

test.run();
