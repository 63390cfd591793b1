// The Settings tab and the controls in Chromium, when things go wrong: logins lapse, tabs clash and fingers tap twice.

import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { hashPassword, readCredentials, writeCredentials } from '../../dist/console/credentials.js';
import { launchChromium } from '../support/browser.js';
import { INBOX, NO_SPEECH, startConsole } from '../support/console.js';
import { until } from '../support/events.js';
import { capNow } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { Scene, wavOf } from '../support/station.js';
import { DESKTOP, inspect, PHONE } from './browsing.js';

const inBrowser = needs(test, 'chromium');
const PASSWORD = 'qv7-Lzr0-k2Tw-98xh';
const SECRET = 'Bearer s3cr3t';
const rule = (event, action) => `[[rule]]\nevents = ["${event}"]\naction = "${action}"\n\n`;
const complaints = [];
let browser;
let context;
let page;
let unit;

const press = (name, within = page) => within.getByRole('button', { name, exact: typeof name === 'string' }).click();
const item = (name, within = page) => within.getByRole('group', { name, exact: true });
const callSign = (within = page) => within.getByLabel('Call sign or name');
const file = () => readFileSync(unit.configFile, 'utf8');

async function openTab(path = '/#settings') {
  const tab = await context.newPage();
  tab.on('pageerror', ({ message }) => complaints.push(message)).on('dialog', (dialog) => dialog.accept());
  await tab.goto(unit.origin() + path);
  return tab;
}

async function signIn(password = PASSWORD) {
  await press('Show the settings');
  await page.getByRole('dialog').getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

async function save(tab = page) {
  await press('Save and apply', tab);
  await tab.getByText('saved and in effect').waitFor();
}

/** Both taps are sent at once, so that no load on the machine can stretch the time between them. */
async function doubleTap(control) {
  await control.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await control.boundingBox();
  const session = await context.newCDPSession(page);
  const tap = { x: x + width / 2, y: y + height / 2, button: 'left', clickCount: 1, timestamp: Date.now() / 1000 };
  for (const type of ['mousePressed', 'mouseReleased', 'mousePressed', 'mouseReleased'])
    await session.send('Input.dispatchMouseEvent', { ...tap, type });
  await page.evaluate(() => new Promise(requestAnimationFrame));
}

inBrowser('edits outlive a reload and a new password, which takes the secrets off the page', async () => {
  [browser, unit] = await Promise.all([
    launchChromium(),
    startConsole({
      password: PASSWORD,
      cap: INBOX,
      rules: rule('TOR', 'hold') + rule('SVR', 'log') + rule('FFW', 'log') + rule('EVI', 'log'),
      more: `${NO_SPEECH}[[hook]]\nurl = "http://127.0.0.1:9/"\non = ["signed"]\nheaders = { Authorization = "${SECRET}" }`,
    }),
  ]);
  context = await browser.newContext({ viewport: DESKTOP });
  page = await openTab();
  await signIn();
  await callSign().fill('KEPT');
  await page.getByText('Valid, and not saved yet.').waitFor();
  await page.reload();
  assert.is(await callSign().inputValue(), 'KEPT');
  const everything = () =>
    page.evaluate(() =>
      JSON.stringify([sessionStorage, [...document.querySelectorAll('input')].map(({ value }) => value)]),
    );
  assert.match(await everything(), SECRET);
  const state = join(unit.folder, 'state');
  await writeCredentials(state, { ...readCredentials(state), password: await hashPassword(PASSWORD) });
  await page.getByText('Your unsaved changes will be there').waitFor();
  assert.not.match(await everything(), SECRET);
  await signIn();
  await save();
  assert.match(file(), new RegExp(`id = "KEPT".*${SECRET}`, 's'));
});

inBrowser('what is typed during a save stays', async () => {
  await callSign().fill('FIRST');
  await page.route('**/api/settings', async (route) => {
    if (route.request().method() === 'PUT') await callSign().fill('SECOND');
    await route.continue();
  });
  await Promise.all([page.waitForResponse((each) => each.request().method() === 'PUT'), press('Save and apply')]);
  await page.unroute('**/api/settings');
  await page.getByText('Valid, and not saved yet.').waitFor();
  assert.equal([await callSign().inputValue(), /id = "(\w+)"/.exec(file())[1]], ['SECOND', 'FIRST']);
});

inBrowser("two tabs' edits are merged, and a clash is put to the user", async () => {
  const other = await openTab();
  await callSign(other).fill('OTHER');
  await item('Rule 2', other).getByLabel('Action').selectOption('hold');
  await item('Rule 3').getByLabel('Action').selectOption('hold');
  await save(other);
  await other.close();
  await page.getByText('id = "OTHER"').waitFor();
  await page.reload();
  await page.getByText('id = "SECOND"').waitFor();
  await inspect(page, 'settings-clash');
  await press('Keep mine');
  await save();
  assert.match(file(), new RegExp(`"SECOND".*"SVR"]\\naction = "hold".*"FFW"]\\naction = "hold".*${SECRET}`, 's'));
});

inBrowser('a missing field is marked in its place, with the focus on it', async () => {
  await press('Add Pushover');
  await press('Save and apply');
  await page.waitForFunction(() => document.activeElement.ariaInvalid === 'true');
  assert.is(await item('Notices by Pushover').getByText('Fill this in.').count(), 2);
  assert.is(await page.locator('#toasts').textContent(), '');
  await inspect(page, 'settings-missing');
  await press('Remove Notices by Pushover');
});

inBrowser('rules move, take sources and are flagged, and a double tap removes one', async () => {
  await item('Rule 4').getByLabel('Events').fill('');
  await press('Move Rule 4 up');
  await item('Rule 4').getByText('can never match: rule 3 comes first').waitFor();
  await item('Rule 3').getByLabel('inbox').check();
  await doubleTap(page.getByRole('button', { name: 'Remove Rule 2' }));
  await save();
  assert.equal(file().match(/(?<=\[\[rule]]\n).*/g), ['events = ["TOR"]', 'action = "log"', 'events = ["FFW"]']);
  assert.match(file(), 'sources = ["inbox"]');
});

inBrowser('a file that the station has not taken up is pointed out, and can be applied', async () => {
  appendFileSync(unit.configFile, '\n[[hook]]\ncommand = ["true"]\non = ["signed"]\n');
  await page.getByText('The file differs').waitFor();
  await save();
  await page.getByText('The file differs').waitFor({ state: 'detached' });
  await press('Show the other settings');
  await inspect(page, 'settings-all');
  const { json } = await unit.change('POST', '/api/settings/check', {
    text: file().replace(/\[\[(feed|rule)]].*?(?=\n\[)/gs, ''),
  });
  assert.match(json.warnings[0], 'it will hear no alert');
});

inBrowser('on a phone the queue comes first, and a question follows its alert', async () => {
  await page.setViewportSize(PHONE);
  await page.getByRole('navigation').getByRole('link', { name: 'Station' }).click();
  unit.drop(capNow());
  const { alertId } = await unit.reach('held');
  await press(/^Abort/);
  const top = async (name) => (await page.getByRole('region', { name, exact: true }).boundingBox()).y;
  assert.ok((await top('Queue')) < (await top('Feeds')));
  await page.getByText('It will not be aired.').waitFor();
  await unit.change('POST', `/api/alerts/${alertId}/forward`);
  await page.getByText('It is on air now.').waitFor();
  await unit.change('POST', `/api/alerts/${alertId}/abort`);
  await page.getByText('It is no longer waiting').waitFor();
  assert.equal(await page.getByRole('dialog').getByRole('button').allTextContents(), ['Close']);
  await press('Close');
});

inBrowser('a display link leaves the login alone, and signing out empties every tab', async () => {
  const other = await openTab(`/login?key=${unit.tokens.display}`);
  const scope = () => other.evaluate(async () => (await (await fetch('/api/session')).json()).scope);
  assert.is(await scope(), 'full');
  await other.goto(`${unit.origin()}/#settings`);
  await callSign(other).fill('UNSAVED');
  await other.getByText('Valid, and not saved yet.').waitFor();
  await Promise.all([other.waitForEvent('load'), press('Sign out')]);
  await other.getByText('they need a login').waitFor();
  assert.equal([await scope(), await other.evaluate(() => sessionStorage.length), complaints], ['display', 0, []]);
});

test("a revoked token's stream ends, and Send names a county once and refuses tones", async () => {
  const station = await startConsole({ monitors: { lp1: new Scene(8000).note(400, 600) }, more: NO_SPEECH });
  try {
    const headers = { authorization: `Bearer ${station.tokens.read}` };
    const [response] = await once(get(`${station.origin()}/api/listen?monitor=lp1`, { headers }), 'response');
    assert.is(response.statusCode, 200);
    response.on('error', () => {}).resume();
    const state = join(station.folder, 'state');
    const { tokens } = readCredentials(state);
    await writeCredentials(state, { version: 1, tokens: tokens.filter(({ scope }) => scope !== 'read') });
    await until(() => response.destroyed);

    const preview = async (more) =>
      (await station.change('POST', '/api/alerts/preview', { event: 'DMO', ...more })).json;
    assert.match((await preview({ locations: ['039173', 'Wood County, OH', '139173'] })).header, '-DMO-039173+');
    assert.match((await preview({ locations: ['Nowhere County, OH'] })).error, /^(?!locations)[A-Z"].*\.$/);
    const audio = wavOf(new Scene(8000).note(1050, 6)).toString('base64');
    assert.match((await preview({ audio })).error, 'holds an attention tone');
  } finally {
    await station.stop();
  }
});

test.after(() => Promise.all([browser?.close(), unit?.stop()]));
test.run();
