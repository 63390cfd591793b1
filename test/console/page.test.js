// The console in Chromium, as a newcomer meets it: through `npm start`.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from '../support/browser.js';
import { parameter, resource } from '../support/cap.js';
import { scratch } from '../support/cli.js';
import { INBOX, NO_SPEECH, startConsole } from '../support/console.js';
import { until } from '../support/events.js';
import { capNow } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { header, Scene, wavOf } from '../support/station.js';
import { serve } from '../support/web-server.js';
import { inspect, openPage, PHONE, tabTo } from './browsing.js';
import { KEEP_ALL, writeJune } from './history.js';

const inBrowser = needs(test, 'chromium');
const PASSWORD = 'qv7-Lzr0-k2Tw-98xh';
const demo = { output: '' };
let complaints;
let origins;
let browser;
let ntfy;
let page;
let unit;

const press = (name, within = page) => within.getByRole('button', { name, exact: typeof name === 'string' }).click();
const go = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
const card = (name) => page.getByRole('region', { name, exact: true });
const dialog = () => page.getByRole('dialog');
const enter = async (name, within = page) =>
  (await tabTo(within.getByRole('button', { name, exact: typeof name === 'string' }))).press('Enter');
const titled = (pattern) => page.waitForFunction((wanted) => wanted.test(document.title), pattern);
const printed = (pattern) => until(() => pattern.test(demo.output));

inBrowser('npm start serves with no terminal and its port taken, and its link signs in', async () => {
  // If another program has the port already, so much the better.
  const squatter = createServer()
    .listen(8520, '127.0.0.1')
    .on('error', () => {})
    .unref();
  demo.child = spawn(process.execPath, [fileURLToPath(new URL('../../scripts/demo.js', import.meta.url))], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  demo.child.stdout.on('data', (text) => (demo.output += text));
  const folder = scratch();
  writeJune(join(folder, 'state'));
  [browser, unit] = await Promise.all([
    launchChromium(),
    startConsole({
      folder,
      password: PASSWORD,
      station: 'languages = ["en-US", "es"]',
      cap: INBOX,
      rules: '[[rule]]\naction = "hold"',
      more: `${NO_SPEECH}${KEEP_ALL}[wea]`,
    }),
    printed(/key=\S+\n/),
  ]);
  squatter.close();
  ({ page, complaints, origins } = await openPage(browser));
  demo.link = /http\S+key=\S+/.exec(demo.output)[0];
  assert.not.match(demo.link, ':8520/');
  await page.goto(demo.link);
  await press('Inject an EAS alert');
  await press('Inject a WEA alert');
  await page.getByText('1 unacknowledged.').waitFor();
  await card('Monitors')
    .getByText(/-\d+ dBFS/)
    .waitFor();
});

inBrowser('an alert about to air shows on another tab and in the title, and is held from there', async () => {
  await go('Lab');
  await titled(/^Practice.Demo Warning airs in 0:\d\d/);
  await enter(/^Hold/, card('Next to air'));
  await titled(/is held/);
  assert.is(await page.evaluate(() => document.activeElement.ariaLabel), 'Next to air');
});

inBrowser('a monitor is heard live when asked, and no longer', async () => {
  await go('Station');
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    window.heard = { seconds: 0, peak: 0 };
    AudioBufferSourceNode.prototype.start = function (when) {
      heard.seconds += this.buffer.duration;
      heard.peak = Math.max(heard.peak, ...this.buffer.getChannelData(0).subarray(0, 1000));
      start.call(this, when);
    };
  });
  await enter('Listen to weather-radio');
  await page.waitForFunction(() => heard.seconds > 0.5 && heard.peak > 0.02 && heard.peak < 0.6);
  await Promise.all([page.waitForEvent('requestfailed'), page.keyboard.press('Enter')]);
  await page.getByRole('button', { name: 'Listen to weather-radio' }).waitFor();
});

inBrowser('a mistake in the settings is shown by its line, and a good edit is applied', async () => {
  await go('Settings');
  await press('Text');
  const editor = page.getByLabel('Settings, in TOML');
  const text = await editor.inputValue();
  await editor.fill(text.replace('delay_s = 20', 'delay_s = 2000'));
  await press(/^Line \d+/);
  assert.is(
    await editor.evaluate(({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd)),
    'delay_s = 2000',
  );
  assert.is(await page.locator('.editor .wrong span').getAttribute('data-text'), 'delay_s = 2000');
  await inspect(page, 'settings-text');
  await editor.fill(text.replace('delay_s = 20', 'delay_s = 30'));
  await press('Save and apply');
  await printed(/reloaded by the console/);
});

inBrowser('the forms change the file and keep its comments, try a notice, and leave locked keys locked', async () => {
  ntfy = await serve(() => '{}');
  await press('Forms');
  assert.not.ok(await page.getByLabel('Output file').isEditable());
  await page.getByLabel('Delay, seconds').fill('soon');
  await page.getByText('This cannot be "soon": it must be a number from 1 to 900.').waitFor();
  await page.getByLabel('Action').selectOption('hold');
  await (await tabTo(page.getByLabel('Events', { exact: true }))).type('DMO, TOE, TRO');
  await page.getByText('"TRO" is no known event').waitFor();
  await page.getByLabel('Add another place').fill('toledo oh');
  await press(/^Lucas County, OH/);
  await page.getByLabel('Latitude and longitude').fill('41.37 -83.65');
  await press('Add ntfy');
  // The test notice is refused if half of the quiet hours is left behind.
  for (const time of ['22:00', '']) await page.getByLabel('Quiet from').fill(time);
  await page.getByLabel('Topic address').fill(`${ntfy.url}/ours`);
  await press('Send a test notice');
  await page.getByText('The service took it.').waitFor();
  assert.is(ntfy.requests.length, 1);
  await inspect(page, 'settings-forms');
  await enter('Remove Notices by ntfy');
  await page.waitForFunction(() => document.activeElement.ariaLabel === 'Notices');
  await enter('Save and apply');
  await page.getByText('saved and in effect').waitFor();
  const { text } = await page.evaluate(() => fetch('/api/settings').then((response) => response.json()));
  assert.match(text, 'locations = ["039173", "Lucas County, OH"]\nposition = [41.37, -83.65]');
  assert.match(text, 'events = ["DMO", "TOE", "TRO"]\naction = "hold"  # try "relay" or "hold"\n\n');
  await press('Add a sound input');
  await page.getByLabel('Sound input').fill('tee:default,out,raw');
  await card('Monitors').getByText('which the page may not set').waitFor();
  await press('Discard');
  await press('Discard', dialog());
  await page.getByText('No changes.').waitFor();
});

inBrowser('the injected alert is heard, forwarded, shown on air and aborted', async () => {
  await go('Station');
  await press('Play the message', card('Queue'));
  await page.waitForFunction(() => document.activeElement.duration > 3);
  await inspect(page, 'station');
  await enter(/^Forward/);
  await enter('Forward', dialog());
  await card('On air').getByText('of 2:00 allowed').waitFor();
  await titled(/^ON AIR/);
  await press(/^Abort/, card('On air'));
  await press('Abort', dialog());
  await printed(/(aborted|interrupted) .* by the console/);
  await page.waitForFunction(() => document.activeElement.ariaLabel === 'On air');
});

inBrowser('a recording gets its lab report', async () => {
  await go('Lab');
  const buffer = wavOf(new Scene().codes(header('RWT')));
  await page.getByLabel('Recording to analyze').setInputFiles({ name: 'test.wav', mimeType: 'audio/wav', buffer });
  await page.frameLocator('iframe').getByText(header('RWT')).first().waitFor();
  await inspect(page, 'lab');
});

inBrowser('a hazard in the log opens to its decisions, its audio and a map', async () => {
  await go('Log');
  await (await tabTo(page.locator('summary', { hasText: 'Wood County' }).first())).press('Enter');
  await page.getByText('Rule 1 says delay').waitFor();
  await page.getByRole('img', { name: 'Map of the alert area' }).getByText('Wood').waitFor();
  await press('Play the message');
  await page.waitForFunction(() => document.querySelector('audio').duration > 3);
  await page.getByLabel('Show').selectOption('Every entry');
  await page.getByText('Rule 1 says relay').waitFor();
  await page.getByLabel('Search').fill('of audio');
  await page.getByText('Rule 1 says relay').waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'Play audio' }).first().waitFor();
  await inspect(page, 'entries');
});

inBrowser('a test is sent only once its preview is confirmed', async () => {
  await go('Send');
  await inspect(page, 'send');
  await enter('Preview a weekly test');
  await dialog()
    .getByText(/^ZCZC-EAS-RWT-039173/)
    .waitFor();
  await page.keyboard.press('Enter');
  await dialog().waitFor({ state: 'detached' });
  await press('Preview a weekly test');
  await dialog().waitFor();
  assert.not.match(demo.output, 'EAS-RWT');
  await press('Send on air');
  await printed(/EAS-RWT.* originated by the console/);
});

inBrowser('the demonstration ends cleanly, and the page says that it is out of date', async () => {
  demo.child.kill('SIGINT');
  assert.equal(await once(demo.child, 'close'), [0, null]);
  await page.getByText('What is shown here is out of date').waitFor();
});

inBrowser("an alert's markup stays text, and a control asks for the password and then acts", async () => {
  const markup = '<img src=x onerror=alert(1)><b>bold</b>';
  unit.drop(capNow({ description: markup.replaceAll('<', '&lt;') }));
  await page.goto(unit.origin());
  await card('Queue').getByText(markup).waitFor();
  await card('Hazards in force').getByText('Wood County, OH').waitFor();
  await press(/^Abort/);
  await press('Abort', dialog());
  await (await tabTo(page.getByLabel('Password'))).type(`${PASSWORD}\n`);
  assert.is((await unit.reach('aborted')).reason, 'by the console at 127.0.0.1');
  await go('Log');
  await page.getByLabel('Search').waitFor();
  await page.locator('summary').first().click();
  await page.getByText(markup).waitFor();
  assert.is(await page.locator('main img, main b').count(), 0);
});

inBrowser('the log has a row a hazard in local time, by date and by search, and exports what it shows', async () => {
  await page.getByLabel('From', { exact: true }).fill('2025-06-10');
  await page.getByLabel('To', { exact: true }).fill('2025-06-23');
  const rows = page.locator('summary');
  await page.waitForFunction(() => document.querySelectorAll('summary').length === 7);
  const texts = await rows.allTextContents();
  assert.is(
    texts[0],
    'Jun 23, 2025, 5:02 PMTornado WarningWood County, OH and 2 more places · until 6:32 PM · from nwr5:02 PM Aired for Wood County, OH and 2 more placesaired',
  );
  assert.equal(await rows.locator('.badge').allTextContents(), [
    'aired',
    'elsewhere',
    'logged',
    'aired',
    'aired',
    'logged',
    'logged',
  ]);
  const colors = await page
    .locator('.hazards > li')
    .evaluateAll((all) => all.map((row) => getComputedStyle(row).borderLeftColor));
  assert.is(new Set(colors).size, 4);
  await rows.first().click();
  await page.getByText('Relayed from nwr').waitFor();
  await page.getByText('Lucas', { exact: true }).waitFor();
  await inspect(page, 'log');
  await page.getByLabel('Search').fill('wlpa');
  await page.waitForFunction(() => document.querySelectorAll('summary').length === 3);
  assert.match(page.url(), '#log?search=wlpa&since=2025-06-10&until=2025-06-23');
  await page.reload();
  await page.waitForFunction(() => document.querySelectorAll('summary').length === 3);
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export CSV').click()]);
  const lines = readFileSync(await download.path(), 'utf8')
    .trim()
    .split('\r\n');
  assert.is(lines.length, 4);
  assert.match(lines[1], /^"Jun 10, 2025, 10:12:00 AM",.*Required Weekly Test,RWT,"Wood County, OH",.*,lp1,logged/);
});

inBrowser(
  'by keyboard, a miss gets its cause and the week is signed off, and the record prints with no controls',
  async () => {
    await go('Record');
    await page.getByLabel('Month', { exact: true }).fill('2025-06');
    const week = card('Week of Jun 15 to Jun 21');
    assert.ok(await week.getByRole('button', { name: 'Sign off the week' }).isDisabled());
    await enter('Record the cause', week);
    await (await tabTo(page.getByLabel('Cause', { exact: true }))).type('The antenna cable was loose.');
    await inspect(page, 'record-cause');
    await (await tabTo(page.getByLabel('Your name'))).type('Chief operator\n');
    await week.getByText('Cause: The antenna cable was loose. (Chief operator').waitFor();
    await enter('Sign off the week', week);
    await enter('Sign off', dialog());
    await week.getByText('Signed off by Chief operator').waitFor();
    await page.waitForFunction(() => document.activeElement.ariaLabel === 'Week of Jun 15 to Jun 21');
    assert.match((await unit.reach('signed')).reason, 'from the console at 127.0.0.1');
    await inspect(page, 'record');
    await page.emulateMedia({ media: 'print' });
    assert.equal([await page.getByRole('button').count(), await page.getByRole('navigation').count()], [0, 0]);
    assert.ok(await page.getByText('Relayed after 12 of the 60 minutes').isVisible());
    await page.emulateMedia({ media: 'screen' });
  },
);

inBrowser('an alarm shows on every tab and in the title, and acknowledging it leaves a WEA alert unread', async () => {
  unit.drop(
    capNow({
      identifier: 'A-2',
      event: 'EVI',
      more: parameter('CMAMtext', 'Leave now.') + parameter('WEAHandling', 'Imminent Threat'),
    }),
  );
  await page.getByRole('link', { name: 'WEA 1 unacknowledged' }).waitFor();
  renameSync(join(unit.folder, 'inbox'), join(unit.folder, 'away'));
  await titled(/^⚠ 1 alarm/);
  for (const tab of ['Log', 'Send', 'Lab', 'Settings', 'Station']) {
    await go(tab);
    await card('Alarms').getByText('Feed inbox:').waitFor();
  }
  await card('Feeds').getByText('Last reached').waitFor();
  await enter('Acknowledge');
  await page.getByText('An alarm stays').waitFor();
  assert.is((await unit.get('/api/wea')).unacknowledged.length, 1);
  await inspect(page, 'alarm');
  await page.setViewportSize(PHONE);
  const topOf = async (name) => (await card(name).boundingBox()).y;
  assert.ok((await topOf('Queue')) < (await topOf('Feeds')));
  assert.ok((await topOf('Feeds')) < (await topOf('On air')));
  renameSync(join(unit.folder, 'away'), join(unit.folder, 'inbox'));
  await card('Alarms').waitFor({ state: 'detached' });
});

inBrowser("the WEA display keeps the station's time, wherever the browser is", async () => {
  await page.goto(`${unit.origin()}/display`);
  const [{ receivedAtMs }] = (await unit.get('/api/wea')).history;
  const time = new Date(receivedAtMs).toLocaleTimeString('en-US', {
    timeZone: 'America/New_York',
    hour: 'numeric',
    minute: '2-digit',
  });
  await page.getByRole('alertdialog').getByText(time).waitFor();
  await inspect(page, 'display');
});

inBrowser('the crawl is clear until an alert airs, then has each language, and an abort ends it', async () => {
  await page.goto(`${unit.origin()}/login?key=${unit.tokens.display}&to=crawl&position=bottom`);
  await page.waitForResponse('**/api/crawl');
  assert.is(await page.locator('#page').textContent(), '');
  const backgrounds = await page
    .locator('html, body')
    .evaluateAll((all) => all.map((each) => getComputedStyle(each).backgroundColor));
  assert.equal(new Set(backgrounds), new Set(['rgba(0, 0, 0, 0)']));
  const sound = resource({ mimeType: 'audio/wav', derefUri: wavOf(new Scene(8000).note(400, 100)).toString('base64') });
  const english = capNow({ identifier: 'A-3', event: 'FFW', description: 'The river is rising.', more: sound });
  const spanish = /<info>.*<\/info>/.exec(capNow({ event: 'FFW', language: 'es-US', description: 'El río crece.' }))[0];
  unit.drop(english.replace('</alert>', `${spanish}</alert>`));
  await until(() => unit.having('held').some(({ code }) => code === 'FFW'));
  const { alertId } = unit.having('held').at(-1);
  await unit.change('POST', `/api/alerts/${alertId}/forward`);
  await page.locator('.bottom [lang=en-US]').getByText('The river is rising.').waitFor();
  await page.locator('[lang=es-US]').getByText('El río crece.').waitFor();
  assert.equal(await page.evaluate(() => document.getAnimations().map(({ playState }) => playState)), [
    'running',
    'running',
  ]);
  await inspect(page, 'crawl');
  await unit.change('POST', `/api/alerts/${alertId}/abort`);
  await page.getByRole('marquee').waitFor({ state: 'detached' });
});

inBrowser('the page made no error and asked no other host for anything', () => {
  assert.equal(complaints, []);
  assert.equal([...origins], [new URL(demo.link).origin, unit.origin()]);
});

test.after(async () => {
  demo.child?.kill();
  await Promise.all([browser?.close(), unit?.stop(), ntfy?.stop()]);
});
test.run();
