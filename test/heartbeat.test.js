// The heartbeat of a real station, and the judgment behind it.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../dist/config/load.js';
import { impediment } from '../dist/heartbeat/impediment.js';
import { scratch } from './support/cli.js';
import { sleep, stopAfterEach, until } from './support/events.js';
import { startStation } from './support/live-station.js';
import { serve } from './support/web-server.js';

const keep = stopAfterEach(test);
const STATION = '[station]\nid = "KXYZ"\nlocations = ["039173"]\n';

test('one source must work, each way of delivering, and one destination of notices', () => {
  const notify = ['a', 'b'].map((name) => `[[notify]]\nname = "${name}"\nservice = "command"\ncommand = ["${name}"]\n`);
  const config = parseConfig(STATION + notify.join(''), 'tocsin.toml');
  const judge = ({ monitors = { radio: 'up' }, feeds = {}, output = 'none', alarms = [] }) =>
    impediment(
      {
        monitors: Object.entries(monitors).map(([name, state]) => ({ name, state })),
        feeds: Object.entries(feeds).map(([kind, state]) => ({ name: kind, kind, state })),
        output: { state: output },
        alarms: alarms.map((name) => ({ name })),
      },
      config,
    );
  for (const well of [
    { monitors: { a: 'lost', b: 'up' }, alarms: ['monitor:a'] },
    { monitors: { radio: 'silent' }, feeds: { nws: 'up' } },
    { monitors: {}, feeds: { folder: 'up' } },
    { output: 'up', alarms: ['notify:a', 'journal', 'console', 'heartbeat', 'level:radio'] },
  ])
    assert.is(judge(well), undefined, JSON.stringify(well));
  for (const [ill, words] of [
    ...['starting', 'silent', 'lost', 'ended'].map((state) => [{ monitors: { radio: state } }, 'no monitor']),
    [{ monitors: {} }, 'no monitor'],
    [{ monitors: { radio: 'lost' }, feeds: { folder: 'up' } }, 'no monitor'],
    [{ monitors: { 'radio@162.550': 'up' }, alarms: ['monitor:radio'] }, 'no monitor'],
    [{ monitors: {}, feeds: { ipaws: 'up' }, alarms: ['rejected:ipaws'] }, 'no monitor'],
    [{ output: 'lost' }, 'the output'],
    [{ output: 'up', alarms: ['relay:on_air'] }, 'a relay'],
    [{ alarms: ['notify:a', 'notify:b'] }, 'no notice'],
  ])
    assert.match(judge(ill) ?? 'well', words, JSON.stringify(ill));
});

test('the calls stop with the feed and return with it, and a refusal is an alarm that keeps the key', async () => {
  const answers = { feed: '{"type":"FeatureCollection","features":[]}', beat: 200 };
  const server = keep(await serve(({ url }) => (url.startsWith('/ping') ? answers.beat : answers.feed)));
  const beats = () => server.requests.filter((url) => url === '/ping/SECRET?status=up').length;
  const configFile = join(scratch(), 'tocsin.toml');
  writeFileSync(
    configFile,
    `${STATION}[[feed]]\nname = "weather"\nkind = "nws"\nurls = ["${server.url}"]\npoll_s = 0.2
[heartbeat]\nurl = "${server.url}/ping/SECRET?status=up"\nevery_s = 0.1`,
  );
  const station = keep(startStation(configFile));
  await until(() => beats() >= 3);

  const { feed } = answers;
  answers.feed = 503;
  assert.match((await station.reach('notice', { source: 'heartbeat' })).reason, 'stopped, because no monitor or feed');
  const before = beats();
  await sleep(500);
  assert.is(beats(), before);
  answers.feed = feed;
  assert.match((await station.reach('notice', { source: 'heartbeat', count: 2 })).reason, 'started again');
  await until(() => beats() > before);

  answers.beat = 404;
  assert.match((await station.reach('alarm', { source: 'heartbeat' })).reason, /127\.0\.0\.1.*404/);
  answers.beat = 200;
  await station.reach('cleared', { source: 'heartbeat' });
  assert.not.match(JSON.stringify(station.entries), 'SECRET');
});

test.run();
