// The console in Chromium, as a newcomer meets it: through `npm start`.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from '../support/browser.js';
import { INBOX, NO_SPEECH, startConsole } from '../support/console.js';
import { until } from '../support/events.js';
import { capNow } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { header, Scene, wavOf } from '../support/station.js';

const inBrowser = needs(test, 'chromium');
const PASSWORD = 'qv7-Lzr0-k2Tw-98xh';
const [demo, complaints, addresses] = [{ output: '' }, [], new Set()];
let browser;
let page;
let unit;

const press = (name, within = page) => within.getByRole('button', { name, exact: typeof name === 'string' }).click();
const go = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
const card = (name) => page.getByRole('region', { name, exact: true });
const dialog = () => page.getByRole('dialog');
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
  [browser, unit] = await Promise.all([
    launchChromium(),
    startConsole({ password: PASSWORD, cap: INBOX, rules: '[[rule]]\naction = "hold"', more: NO_SPEECH }),
    printed(/key=\S+\n/),
  ]);
  squatter.close();
  page = await browser.newPage();
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => /Content Security|Trusted/i.test(message.text()) && complaints.push(message.text()));
  page.on('request', (request) => addresses.add(new URL(request.url()).origin));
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

inBrowser('a mistake in the settings is shown by its line, and a good edit is applied', async () => {
  await go('Settings');
  const editor = page.getByLabel('Settings, in TOML');
  const text = await editor.inputValue();
  await editor.fill(text.replace('delay_s = 20', 'delay_s = 2000'));
  await press(/^Line \d+/);
  assert.is(
    await editor.evaluate(({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd)),
    'delay_s = 2000',
  );
  await editor.fill(text.replace('delay_s = 20', 'delay_s = 30'));
  await press('Save and apply');
  await printed(/reloaded by the console/);
});

inBrowser('the injected alert is held, forwarded, shown on air and aborted', async () => {
  await go('Station');
  await press(/^Hold/);
  await card('Queue').getByText('held', { exact: true }).waitFor();
  await press(/^Forward/);
  await press('Forward', dialog());
  await go('Lab');
  const buffer = wavOf(new Scene().codes(header('RWT')));
  await page.getByLabel('Recording to analyse').setInputFiles({ name: 'test.wav', mimeType: 'audio/wav', buffer });
  await page.frameLocator('iframe').getByText(header('RWT')).first().waitFor();
  await go('Station');
  await card('On air').getByText('of 2:00 allowed').waitFor();
  await press(/^Abort/, card('On air'));
  await press('Abort', dialog());
  await printed(/(aborted|interrupted) .* by the console/);
});

inBrowser('the log is searched, gives reasons and plays audio', async () => {
  await go('Log');
  await page.getByText('Rule 1 says relay').waitFor();
  await page.getByLabel('Search').fill('of audio');
  await page.getByText('Rule 1 says relay').waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'Play audio' }).first().click();
  await page.waitForFunction(() => document.querySelector('audio').duration > 3);
  await page.getByLabel('Search').fill('rule 1');
  await page.getByText('Rule 1 says relay').waitFor();
});

inBrowser('a test is sent only once its preview is confirmed', async () => {
  await go('Send');
  await press('Preview a weekly test');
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

inBrowser('nothing is wider than a phone, however wide the letters are', async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const [tab, title] of Object.entries({
    Station: 'Queue',
    Log: 'Log',
    Report: 'Weekly report',
    Send: 'Alert',
    Lab: 'Lab report',
    Settings: 'Settings',
  })) {
    await go(tab);
    await card(title).waitFor();
    for (const spacing of ['.15em', 'normal']) {
      const widthPx = await page.evaluate((letterSpacing) => {
        for (const { style } of document.querySelectorAll('body *')) style.letterSpacing = letterSpacing;
        return document.documentElement.scrollWidth;
      }, spacing);
      assert.ok(widthPx <= 360, `${tab}, spaced ${spacing}: ${widthPx}`);
    }
  }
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
  await press(/^Abort/);
  await press('Abort', dialog());
  await page.getByLabel('Password').fill(PASSWORD);
  await page.keyboard.press('Enter');
  assert.is((await unit.reach('aborted')).reason, 'by the console at 127.0.0.1');
  await go('Log');
  await page.getByText(markup).waitFor();
  assert.is(await page.locator('main img, main b').count(), 0);
});

inBrowser('the page made no error and asked no other host for anything', () => {
  assert.equal(complaints, []);
  assert.equal([...addresses], [new URL(demo.link).origin, unit.origin()]);
});

test.after(async () => {
  demo.child?.kill();
  await Promise.all([browser?.close(), unit?.stop()]);
});
test.run();
