// The console's Lab tab in Chromium, in front of a real station.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWav } from '../../dist/audio/encode-wav.js';
import { Air, toInt16 } from '../support/air.js';
import { launchChromium } from '../support/browser.js';
import { startConsole } from '../support/console.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';
import { inspect, openPage } from './browsing.js';

const inBrowser = needs(test, 'chromium');
const HEADER = 'ZCZC-WXR-RWT-039173+0030-1591829-KCLE/NWS-';
const NAME = 'Señal #1, 3:00 & <más>.wav';
const alert = (rateHz) =>
  new Air(rateHz, new Random(1))
    .silence(0.3)
    .send([HEADER, HEADER, HEADER])
    .render()
    .map((sample) => sample / 2);
let [browser, unit, page, complaints] = [];
const rowOf = (name) => page.getByRole('listitem').filter({ hasText: name }).and(page.locator('[aria-busy=false]'));

inBrowser('several files each get a report under their own name, raw audio at the rate that it shows', async () => {
  [browser, unit] = await Promise.all([launchChromium(), startConsole()]);
  ({ page, complaints } = await openPage(browser));
  page.setDefaultTimeout(120_000);
  await page.goto(unit.link());
  await page.getByRole('link', { name: 'Lab' }).click();
  const files = {
    'notes.txt': Buffer.from('No audio here.'),
    [NAME]: Buffer.from(await encodeWav(alert(8000), 8000)),
    'radio.raw': Buffer.from(toInt16(alert(16_000)).buffer),
  };
  await page
    .locator('.drop input')
    .setInputFiles(Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: '' })));
  assert.match(await rowOf('radio.raw').innerText(), /1 message decoded.*raw audio at 16,000 Hz/s);
  assert.match(await rowOf('notes.txt').innerText(), 'It is text, not audio');
  assert.is(await page.frameLocator('iframe').locator('h1').innerText(), NAME);
  await inspect(page, 'lab-several');
});

inBrowser('a stray drop is never left to the browser, and in the Lab it is analyzed', async () => {
  const isLeftToBrowser = (target, name) =>
    target.evaluate((element, fileName) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([], fileName));
      return element.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    }, name);
  await page.locator('.printed').waitFor({ state: 'attached' });
  for (const [target, name] of [
    [page.frameLocator('iframe').locator('h1'), 'on-report.wav'],
    [page.locator('h1'), 'on-header.wav'],
  ]) {
    assert.not.ok(await isLeftToBrowser(target, name));
    await rowOf(name).waitFor();
  }
  await page.getByRole('link', { name: 'Log' }).click();
  await page.locator('.printed').waitFor({ state: 'detached' });
  assert.not.ok(await isLeftToBrowser(page.locator('h1'), 'elsewhere.wav'));
  assert.equal(complaints, []);
});

test.after(() => Promise.all([browser?.close(), unit?.stop()]));
test.run();
