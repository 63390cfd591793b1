// `tocsin setup`, from an empty folder. No test leaves a feed on, since that would ask the real server.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { settingsWarnings } from '../../dist/config/warnings.js';
import { configText } from '../../dist/console/setup/answers.js';
import { install } from '../../dist/console/setup/install.js';
import { lockState } from '../../dist/store/lock.js';
import { launchChromium } from '../support/browser.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { send } from '../support/console.js';
import { until } from '../support/events.js';
import { needs } from '../support/needs.js';
import { serve } from '../support/web-server.js';
import { inspect, openPage, tabTo } from './browsing.js';
import { standInDongle } from './dongle.js';

const PASSWORD = 'qv7-Lzr0-k2Tw-98xh';
const LAB = { role: 'lab', id: 'LAB', locations: ['039173'], sources: [], feeds: [], isShared: false };
const running = [];
test.after.each(() => Promise.all(running.splice(0).map((stop) => stop())));

async function startSetup(env) {
  const cwd = scratch();
  const child = spawn(process.execPath, [MAIN, 'setup', '--port', '0'], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  running.push(() => child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  await until(() => output.includes('\n'));
  const link = output.trim();
  return { child, link, origin: new URL(link).origin, file: join(cwd, 'tocsin.toml') };
}

needs(test, 'chromium')(
  'a listener with a dongle gets a test notice on the fourth screen, and a station on the fifth',
  async () => {
    const dongle = standInDongle();
    const notices = [];
    const [browser, setup, ntfy] = await Promise.all([
      launchChromium(),
      startSetup(dongle.env),
      serve(async (request) => (notices.push(request.url + (await textOf(request))) === 1 ? 403 : '{}')),
    ]);
    running.push(() => browser.close(), ntfy.stop);
    const { page, complaints, origins } = await openPage(browser);
    const button = (name) => page.getByRole('button', { name });
    const enter = async (name) => (await tabTo(button(name))).press('Enter');
    const type = async (label, text) => (await tabTo(page.getByLabel(label, { exact: true }))).type(text);
    await page.goto(setup.link);
    await page.getByRole('radio', { name: 'A listener', checked: true }).waitFor();
    await inspect(page, 'setup-1');
    await enter('Next');

    await page.getByText('Where are you?').waitFor();
    await enter('Next');
    await page.getByText('Choose a county from the search.').waitFor();
    await type('Find your place', 'bowling green');
    await button('Wood County, OH').waitFor();
    await inspect(page, 'setup-2');
    await enter('Wood County, OH');
    await enter('Next');

    await page.locator('option:checked', { hasText: 'The strongest: 162.550 MHz' }).waitFor({ state: 'attached' });
    assert.is(await page.getByRole('meter').count(), 7);
    await inspect(page, 'setup-3');
    await (await tabTo(page.getByRole('checkbox', { name: 'National Weather Service' }))).press('Space');
    await page.getByRole('checkbox', { name: 'National Weather Service', checked: false }).waitFor();
    await enter('Next');

    await page.getByLabel('Topic address').fill(`${ntfy.url}/ours`);
    assert.is(await page.getByLabel('Topic address').inputValue(), `${ntfy.url}/ours`);
    await enter('Send a test notice');
    await page.getByText(/not delivered.*403/).waitFor();
    await enter('Send a test notice');
    await page.getByText('The service took it.').waitFor();
    assert.match(notices[1], /ours.*This is a test from HOME/s);
    await inspect(page, 'setup-4');
    await enter('Next');

    await type('Password', PASSWORD);
    await type('The same again', `${PASSWORD.slice(0, -1)}\n`);
    await page.getByText('The two passwords differ.').waitFor();
    await page.getByText('See what will be written').click();
    await inspect(page, 'setup-5');
    assert.not.match(await page.locator('pre').textContent(), '[[feed]]');
    await page.getByLabel('The same again').fill(PASSWORD);
    await enter('Start the station');
    await button('Sign out').waitFor();
    await page
      .getByRole('region', { name: 'Monitors' })
      .getByText(/\d+ dB C\/N/)
      .waitFor();

    const toml = readFileSync(setup.file, 'utf8');
    for (const words of [
      'locations = ["Wood County, OH"]  #',
      'time_zone = "America/New_York"',
      'rtl_sdr = 0\nfrequency_mhz = 162.55',
    ])
      assert.match(toml, words);
    assert.not.match(toml, /\[output\]|Lzr0/);
    assert.is(statSync(setup.file).mode & 0o777, 0o600);
    assert.equal([complaints, [...origins]], [[], [setup.origin]]);
    setup.child.kill('SIGINT');
    assert.equal(await once(setup.child, 'close'), [0, null]);
  },
);

needs(test, 'chromium')("a station's answers outlive Back and a reload, and one input gives two monitors", async () => {
  const tools = scratch();
  const arecord = '#!/bin/sh\n[ "$1" = --list-pcms ] && printf "plughw:CARD=USB\\n    USB Audio\\n"\n';
  writeFileSync(join(tools, 'arecord'), arecord, { mode: 0o755 });
  const [browser, setup] = await Promise.all([launchChromium(), startSetup({ ...process.env, PATH: tools })]);
  running.push(() => browser.close());
  const { page, complaints } = await openPage(browser);
  const next = async (question) => {
    await page.getByRole('button', { name: 'Next' }).press('Enter');
    await page.getByText(question).waitFor();
  };
  await page.goto(setup.link);
  await page.getByRole('radio', { name: 'A station' }).check();
  await page.getByLabel('Call sign').fill('WXYZ/FM');
  await next('Where are you?');
  await page.getByLabel('Find your place').fill('Wood County, OH');
  await page.getByRole('button', { name: 'Wood County, OH' }).press('Enter');
  await next('Where do alerts come from?');
  await page.getByRole('checkbox', { name: 'IPAWS' }).uncheck();
  await next('Choose at least one source');
  // The first click after an error counts.
  await page.getByRole('checkbox', { name: 'Sound input plughw' }).check();
  await page.getByLabel('Two receivers are wired to it').check();
  await page.getByText('Right', { exact: true }).waitFor();
  await inspect(page, 'setup-two');
  await next('How should it tell you?');
  await page.getByLabel('Send notices by').selectOption('ntfy');
  const topic = await page.getByLabel('Topic address').inputValue();
  await page.getByLabel('Send notices by').selectOption('discord');
  await next('Fill this in.');
  await inspect(page, 'setup-missing');
  await page.getByLabel('Send notices by').selectOption('ntfy');
  await page.goBack();
  await page.getByText('Where do alerts come from?').waitFor();
  await page.reload();
  await next('How should it tell you?');
  assert.is(await page.getByLabel('Topic address').inputValue(), topic);
  await next('See what will be written');
  const { monitor, notify } = parseConfig(await page.locator('pre').textContent(), setup.file);
  assert.equal(
    monitor.map(({ device, channel }) => `${device} ${channel}`),
    ['plughw:CARD=USB 1', 'plughw:CARD=USB 2'],
  );
  assert.equal([notify[0].url, complaints], [topic, []]);
});

test('only the holder of the link may ask, wrong answers write nothing, and no file is replaced', async () => {
  const { child, link, origin, file } = await startSetup();
  const login = await send(link, 'GET', '');
  const headers = { cookie: login.headers['set-cookie'][0].split(';')[0] };
  const finish = (more, given = headers) =>
    send(origin, 'POST', '/api/setup/finish', { body: { ...LAB, ...more }, headers: given });
  assert.is((await send(link, 'GET', '')).headers['set-cookie'], undefined);
  for (const path of ['/api/devices', '/api/places?search=wood'])
    assert.is((await send(origin, 'GET', path)).status, 401);
  assert.is((await finish({}, {})).status, 401);
  assert.is((await finish({}, { ...headers, origin: 'http://example.org' })).status, 403);
  assert.is((await finish({}, { ...headers, host: 'example.org' })).status, 403);
  for (const [more, words] of [
    [{ password: 'short' }, /has 5 characters/],
    [{ isShared: true }, /needs a password/],
    [{ sources: [{ device: 'tee:default,"|true",raw' }] }, /sources must be/],
    [{ output: 'file' }, /output must be/],
    [{ notify: { service: 'ntfy', url: 'topic' } }, /notify.url must be a topic/],
    [{ notify: { 'x = 1\n[hook]\ny': '' } }, /notify must be/],
  ]) {
    assert.match((await finish(more)).json.error, words);
    assert.not.ok(existsSync(file));
  }
  writeFileSync(file, '# mine');
  assert.match((await finish({})).json.error, /is there already/);
  const again = tocsin(['setup', '--config', file]);
  assert.equal([again.status, /already there/.test(again.stderr), readFileSync(file, 'utf8')], [1, true, '# mine']);
  rmSync(file);

  // A station that cannot start leaves the page as it was.
  const inTheWay = file.replace('tocsin.toml', 'state');
  writeFileSync(inTheWay, '');
  assert.match((await finish({})).json.error, /Cannot use .*state/);
  assert.not.ok(existsSync(file));
  rmSync(inTheWay);

  // Nor does it touch the password of a station that is running there, and a failed start puts the old one back.
  const access = '{"version":1,"tokens":[]}';
  mkdirSync(inTheWay);
  writeFileSync(join(inTheWay, 'access.json'), access);
  const release = lockState(inTheWay);
  const { ctimeMs } = statSync(join(inTheWay, 'access.json'));
  assert.match((await finish({ password: PASSWORD })).json.error, 'Another station is running');
  assert.is(statSync(join(inTheWay, 'access.json')).ctimeMs, ctimeMs);
  release();
  const toml = configText(LAB, 0);
  const station = { file, toml, config: parseConfig(toml, file), password: PASSWORD };
  assert.is(await install(station, () => Promise.reject('no start')).catch(String), 'no start');
  assert.equal(
    [readFileSync(join(inTheWay, 'access.json'), 'utf8'), readdirSync(join(file, '..'))],
    [access, ['state']],
  );
  rmSync(inTheWay, { recursive: true });

  const { path } = (await finish({})).json;
  assert.ok((await send(origin, 'GET', path)).headers['set-cookie']);
  assert.equal(
    (await send(origin, 'GET', '/api/status')).json.feeds.map(({ name }) => name),
    ['inbox'],
  );
  assert.is((await finish({})).status, 404);
  child.kill('SIGTERM');
  assert.equal(await once(child, 'close'), [0, null]);
});

test("a station's answers make a config with no warnings, whose feed asks for its counties", async () => {
  const sources = [{ device: 'plughw:1' }, { device: 'plughw:2' }, { url: 'http://radio.example.org/"a"' }];
  const answers = {
    ...LAB,
    role: 'station',
    id: 'KXYZ/FM',
    locations: ['029510', '029189'],
    sources,
    feeds: ['nws', 'ipaws'],
    output: 'plughw:0',
  };
  const config = parseConfig(configText(answers, 8520), '/station/tocsin.toml');
  assert.equal([config.station.locations, config.station.time_zone], [answers.locations, 'America/Chicago']);
  assert.equal(
    config.monitor.map(({ name }) => name),
    ['receiver-1', 'receiver-2', 'stream'],
  );
  assert.equal(
    [config.feed[0].query, config.output.device, config.rule[0].action],
    [{ zone: 'MOC510,MOC189' }, 'plughw:0', 'relay'],
  );
  assert.equal(await settingsWarnings(config), []);
});

test.run();
