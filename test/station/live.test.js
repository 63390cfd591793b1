// Real `tocsin run` processes in real time. The scenes run side by side, since each mostly waits.

import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { toPcm } from '../support/audio-files.js';
import { wrap } from '../support/cap.js';
import { tocsin } from '../support/cli.js';
import { sleep, until } from '../support/events.js';
import { mockGpio } from '../support/gpio.js';
import { capNow, headerNow } from '../support/live-station.js';
import { startPulse } from '../support/pulse.js';
import { scenes } from '../support/scenes.js';
import { AIR_HZ, configOf, multimon, readAir, relayed, Scene, secondsOf, stage } from '../support/station.js';
import { serve } from '../support/web-server.js';
import { pduOf } from '../wea/support.js';

const NO_SPEECH = '[speech]\nenabled = false';
const beside = (configFile, name) => join(dirname(configFile), name);
const { scene, keep, start } = scenes(test);

scene(
  'from capture to playout through PulseAudio, across the loss of the devices',
  ['pulseaudio', 'arecord', 'aplay', 'multimon-ng'],
  async () => {
    const pulse = await startPulse(['radios', 'air'], { rateHz: AIR_HZ });
    const monitor = (name, channel) => `[[monitor]]\nname = "${name}"\ndevice = "radios_in"\nchannel = ${channel}`;
    const toml = configOf({ output: 'tone = "none"', more: `${monitor('left', 1)}\n${monitor('right', 2)}` });
    const station = start(stage({ toml: toml.replace('file = "air.wav"', 'device = "air_out"') }), { env: pulse.env });
    const alarms = (event) =>
      Promise.all(['monitor:left', 'monitor:right', 'output'].map((source) => station.reach(event, { source })));
    try {
      await station.reach('notice');
      await sleep(1500);
      const header = headerNow('TOR');
      const right = new Scene(AIR_HZ)
        .alert(header, { toneSeconds: 0, seconds: 1 })
        .render()
        .map((sample) => sample / 2);
      const playing = pulse.play('radios', toPcm(new Float32Array(right.length), right), 2);
      assert.is((await station.reach('received')).source, 'right');
      await station.reach('airing');
      await sleep(2000);
      await pulse.stop();
      await Promise.all([playing, alarms('alarm'), station.reach('interrupted')]);
      assert.not.ok((await station.reach('relay', { source: 'on_air', count: 2 })).detail.active);

      await pulse.start();
      const air = await pulse.record('air');
      await alarms('cleared');
      await station.reach('sent');
      await air.stop();
      assert.equal(multimon(air.samples()), ['NNNN', relayed(header), 'NNNN']);
      assert.ok(Math.abs(secondsOf(air.samples(), 400) - 1) < 0.2);
      assert.is(await station.stop('SIGTERM'), 0);
    } finally {
      await pulse.stop();
    }
  },
);

scene(
  'a kill opens the relay, and the next run sends the EOM and then the alert',
  ['multimon-ng', 'flock'],
  async () => {
    const gpio = mockGpio(2);
    const more = `${NO_SPEECH}\n[[relay]]\nrole = "on_air"\nline = 26\nactive_low = true`;
    const configFile = stage({ cap: { alerts: [capNow()] }, more });
    const first = start(configFile, { env: gpio.env });
    const { header } = await first.reach('airing');
    await until(() => readAir(beside(configFile, 'air.wav')).length > 4 * AIR_HZ);
    await until(() => gpio.levels(26).endsWith('0'));
    await first.stop('SIGKILL');
    await until(() => gpio.levels(26).endsWith('01'));

    const cut = readAir(beside(configFile, 'air.wav'));
    assert.equal(multimon(cut), [header]);

    const second = start(configFile, { env: gpio.env });
    await second.reach('sent');
    assert.is(await second.stop('SIGINT'), 0);
    assert.equal(multimon(readAir(beside(configFile, 'air.wav')).subarray(cut.length)), ['NNNN', header, 'NNNN']);
    assert.ok(gpio.levels(26).endsWith('0101'));
  },
);

scene(
  'feeds that stall or send rubbish raise alarms, a backup delivers, and a webhook is retried',
  ['multimon-ng'],
  async () => {
    const posts = [];
    const xml = wrap(capNow());
    const server = await serve(async (request, _, { pathname }) => {
      if (pathname.startsWith('/stalls')) return undefined;
      if (pathname.startsWith('/rubbish')) return '\u0000<html>';
      if (pathname.startsWith('/backup')) return xml;
      if (pathname !== '/hook') return 503;
      posts.push(JSON.parse(Buffer.concat(await request.toArray())));
      return posts.length < 2 ? 500 : 204;
    });
    const feed = (name, ...paths) =>
      `[[feed]]\nname = "${name}"\nkind = "ipaws"\nmethod = "recent"\nsignature = "optional"
urls = ${JSON.stringify(paths.map((path) => server.url + path))}`;
    const hook = `[[hook]]\nurl = "${server.url}/hook"\non = ["queued"]`;
    const more = [NO_SPEECH, feed('a', '/stalls'), feed('b', '/rubbish'), feed('c', '/fails', '/backup'), hook].join(
      '\n',
    );
    const configFile = stage({ more });
    const station = start(configFile);
    try {
      const { header, source } = await station.reach('sent');
      await Promise.all(['feed:a', 'feed:b'].map((name) => station.reach('alarm', { source: name })));
      assert.equal([source, station.having('alarm', 'feed:c')], ['c', []]);
      assert.equal(multimon(readAir(beside(configFile, 'air.wav'))), [header, 'NNNN']);
      assert.equal(
        posts.map((post) => [post.event, post.header]),
        [0, 1].map(() => ['queued', header]),
      );
    } finally {
      await station.stop();
      await server.stop();
    }
  },
);

scene('an alert on a feed’s last page airs, and one on two pages airs once', ['multimon-ng'], async () => {
  const [sent, expires] = [0, 3_600_000].map((ms) =>
    new Date(Date.now() + ms).toISOString().replace(/\.\d+Z/, '-00:00'),
  );
  const feature = (id, code, place) => ({
    properties: {
      ...{
        id,
        sent,
        expires,
        sender: 'nws',
        status: 'Actual',
        messageType: 'Alert',
        scope: 'Public',
        code: 'IPAWSv1.0',
      },
      ...{ category: 'Met', event: code, urgency: 'Immediate', severity: 'Extreme', certainty: 'Observed' },
      ...{
        areaDesc: place,
        geocode: { SAME: [place] },
        eventCode: { SAME: [code] },
        parameters: { 'EAS-ORG': ['WXR'] },
      },
    },
  });
  const elsewhere = feature('A', 'SVR', '039051');
  const pages = [
    [elsewhere],
    [feature('B', 'TOR', '039173')],
    [feature('B', 'TOR', '039173'), feature('C', 'FFW', '039173')],
  ];
  const server = keep(
    await serve((_request, _response, { origin, searchParams }) => {
      const page = Number(searchParams.get('cursor'));
      return JSON.stringify({
        features: pages[page] ?? [],
        pagination: { next: `${origin}/alerts?cursor=${page + 1}` },
      });
    }),
  );
  const configFile = stage({ more: `${NO_SPEECH}\n[[feed]]\nname = "nws"\nkind = "nws"\nurls = ["${server.url}"]` });
  const station = start(configFile);
  await station.reach('sent', { count: 2 });
  const aired = multimon(readAir(beside(configFile, 'air.wav'))).map((line) => line.slice(0, 12));
  assert.equal(aired.sort(), ['NNNN', 'NNNN', 'ZCZC-WXR-FFW', 'ZCZC-WXR-TOR']);
  assert.equal([station.having('received').length, station.having('ignored')[0].code], [3, 'SVR']);
});

scene('a bad reload keeps the old settings; the log can be read, and a second station is refused', [], async () => {
  const configFile = stage({ cap: { alerts: [] }, rules: '[[rule]]\naction = "hold"', more: NO_SPEECH });
  const toml = readFileSync(configFile, 'utf8');
  const station = start(configFile);
  await station.reach('notice');
  const second = start(configFile);
  assert.match(await second.reach('start').catch(({ message }) => message), 'Another station is running');
  assert.is(await second.stop(), 1);

  writeFileSync(configFile, toml.replace('"hold"', '"keep"'));
  station.child.kill('SIGHUP');
  assert.match((await station.reach('alarm', { source: 'config' })).reason, /line \d+: rule.action cannot be "keep"/);
  writeFileSync(beside(configFile, 'inbox/1.xml'), capNow());
  await station.reach('held');
  writeFileSync(configFile, toml.replace('"hold"', '"log"').replace('"inbox"\nkind', '"other"\nkind'));
  station.child.kill('SIGHUP');
  await station.reach('cleared', { source: 'config' });
  await station.reach('ignored', { source: 'other' });
  assert.is(tocsin(['log', '--config', configFile, '--event', 'held,reload']).lines.length, 2);

  rmSync(beside(configFile, 'inbox'), { recursive: true });
  await station.reach('alarm', { source: 'feed:other' });
  mkdirSync(beside(configFile, 'inbox'));
  await station.reach('cleared', { source: 'feed:other' });
  rmSync(beside(configFile, 'inbox'), { recursive: true });
  await station.reach('alarm', { source: 'feed:other', count: 2 });
  assert.is(await station.stop('SIGTERM'), 0);
  const cleared = station.having('cleared').map(({ reason }) => reason);
  assert.equal(cleared.slice(-2), ['the alarm is over', 'it is no longer watched']);
});

scene('WEA PDUs are followed in a pipe that loses its writer', ['mkfifo'], async () => {
  const configFile = stage({ more: '[wea]\nfile = "modem"' });
  spawnSync('mkfifo', [beside(configFile, 'modem')]);
  const station = start(configFile);
  await station.reach('notice');
  for (const count of [1, 2]) {
    writeFileSync(beside(configFile, 'modem'), Buffer.from(pduOf({ serial: 16 * count })).toString('hex'));
    assert.is((await station.reach('wea', { count })).detail.decision, 'presented');
    await sleep(300);
  }
  assert.is(await station.stop('SIGTERM'), 0);
});

test.run();
