// A unit's first-run page, on loopback. No station is started with what it writes.

import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadConfig } from '../../dist/config/load.js';
import { isPassword, readCredentials } from '../../dist/console/credentials.js';
import { offerSetup } from '../../dist/firmware/unit/offer-setup.js';
import { setupCode } from '../../dist/firmware/unit/setup-code.js';
import { inspect, openPage } from '../console/browsing.js';
import { launchChromium } from '../support/browser.js';
import { scratch } from '../support/cli.js';
import { send } from '../support/console.js';
import { stopAfterEach } from '../support/events.js';
import { needs } from '../support/needs.js';

const PASSWORD = 'qv7-Lzr0-k2Tw-98xh';
const LAB = { role: 'lab', id: 'LAB', locations: ['039173'], sources: [], feeds: [], isShared: false };
const keep = stopAfterEach(test);

async function startUnit() {
  const [etc, home] = [scratch(), scratch()];
  const [file, link] = [join(etc, 'tocsin.toml'), join(home, 'tocsin.toml')];
  symlinkSync(file, link);
  let ended;
  const { origin, port } = new URL(
    await new Promise((onLink) => (ended = offerSetup({ etc, link, host: '127.0.0.1', port: 0, onLink }))),
  );
  keep({
    stop() {
      writeFileSync(file, '', { flag: 'a' });
      return ended;
    },
  });
  return { etc, home, file, link, origin, port, ended, code: setupCode(etc) };
}

test('only the code admits, guessing is locked out, and settings made by hand end the page', async () => {
  const { etc, file, origin, ended, code } = await startUnit();
  const headers = { host: `${hostname()}.local` };
  const post = (path, body) => send(origin, 'POST', `/api/setup/${path}`, { body, headers });
  assert.is((await post('finish', { ...LAB, password: PASSWORD })).status, 401);
  assert.is((await send(origin, 'GET', '/api/devices', { headers })).status, 401);
  const login = await send(origin, 'GET', (await post('code', { code })).json.path, { headers });
  headers.cookie = login.headers['set-cookie'][0].split(';')[0];
  assert.match((await post('finish', LAB)).json.error, 'needs a password');
  for (const guess of ['', '-', code.slice(1), `${code}A`, 'AAAA-AAAA-AAAA'])
    assert.is((await post('code', { code: guess })).status, 401);
  assert.is((await post('code', { code })).status, 429);
  assert.not(existsSync(file));

  writeFileSync(file, '# mine');
  assert.is(await ended, false);
  assert.equal([readFileSync(file, 'utf8'), existsSync(join(etc, 'setup-code'))], ['# mine', false]);
});

needs(test, 'chromium')('the code, five screens, and the browser waits for the console', async () => {
  const [unit, browser] = await Promise.all([startUnit(), launchChromium()]);
  keep({ stop: () => browser.close() });
  const { page, complaints } = await openPage(browser);
  const press = (name) => page.getByRole('button', { name }).click();
  await page.goto(unit.origin);
  await page.getByLabel('One-time code').fill('wrong');
  await press('Begin');
  await page.getByText('That is not the code.').waitFor();
  await inspect(page, 'setup-code');
  await page.getByLabel('One-time code').fill(` ${unit.code.toLowerCase().replaceAll('-', ' ')}`);
  await press('Begin');
  await page.getByRole('radio', { name: 'A lab' }).check();
  await press('Next');
  await page.getByLabel('Find your place').fill('bowling green');
  await press('Wood County, OH');
  for (const question of ['Where do alerts come from?', 'How should it tell you?', 'Set a password']) {
    await press('Next');
    await page.getByRole('heading', { name: question }).waitFor();
  }
  for (const label of ['Password', 'The same again']) await page.getByLabel(label, { exact: true }).fill(PASSWORD);
  await press('Start the station');
  assert.is(await unit.ended, true);

  const config = await loadConfig(unit.link);
  assert.equal([config.console.listen, config.feed[0].path], [`0.0.0.0:${unit.port}`, join(unit.home, 'inbox')]);
  assert.ok(await isPassword(PASSWORD, readCredentials(join(unit.home, 'state')).password));
  assert.not(existsSync(join(unit.etc, 'setup-code')));
  const standIn = createServer(({ url }, response) =>
    response.end(url === '/' ? 'The console' : '{"hasPassword":true}'),
  );
  await once(standIn.listen(unit.port, '127.0.0.1').unref(), 'listening');
  await page.getByText('The console', { exact: true }).waitFor();
  assert.equal(complaints, []);
});

test.run();
