// The console's WEA display in Chromium, on a kiosk's screen, in front of a real station.

import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from '../support/browser.js';
import { area, parameter, resource } from '../support/cap.js';
import { INBOX, startConsole } from '../support/console.js';
import { sleep } from '../support/events.js';
import { capNow } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { Scene, wavOf } from '../support/station.js';
import { AREA, INSIDE, pduOf, square } from './support.js';

const inBrowser = needs(test, 'chromium');
const KIOSK = { width: 800, height: 480 };
const LINKED = 'Leave now. <b>See</b> example.org/route or call 419-555-0142.';
let [browser, page, unit, serial] = [undefined, undefined, undefined, 0x4000];

function broadcast(message) {
  serial += 16;
  appendFileSync(join(unit.folder, 'modem.txt'), `${Buffer.from(pduOf({ serial, ...message })).toString('hex')}\n`);
}

const alert = () => page.getByRole('alertdialog');
const press = (name, within = page) => within.getByRole('button', { name, exact: true }).click();
const style = (selector, name) =>
  page
    .locator(selector)
    .first()
    .evaluate((element, key) => getComputedStyle(element)[key], name);

async function present(message) {
  broadcast(message);
  await alert().getByText(message.text).waitFor();
}

async function clear() {
  await unit.change('POST', '/api/acknowledge');
  await alert().waitFor({ state: 'hidden' });
}

/** WCAG 2's ratio, of two CSS colors. */
function contrast(...colors) {
  const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const [a, b] = colors.map((color) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => sum + weight * linear(color.match(/\d+/g)[i] / 255), 0.05),
  );
  return Math.max(a / b, b / a);
}

inBrowser('RQMT-0210, 0430: an alert covers the options menu with no action, and the menu comes back', async () => {
  const options = 'options = { localTest = "on", monthlyTest = "on", exercise = "on", operator = "on" }';
  const more = `[wea]\nfile = "modem.txt"\nposition = [${INSIDE}]\n${options}`;
  [browser, unit] = await Promise.all([
    launchChromium(),
    startConsole({ more, cap: INBOX, rules: '', files: { 'modem.txt': '' } }),
  ]);
  page = await browser.newPage({ viewport: KIOSK });
  await page.goto(`${unit.origin()}/login?key=${unit.tokens.display}`);
  await press('Options');
  await present({ text: LINKED, geometries: AREA });
  assert.not.ok(await page.getByText('AMBER Alerts').isVisible());
  assert.ok((await alert().boundingBox()).height > 0.85 * KIOSK.height);
  await page.keyboard.press('Escape');
  await page.reload();
  await alert().getByText(LINKED).waitFor();
});

inBrowser('RQMT-0320: addresses and numbers are links, markup is text, and the area is on a map', async () => {
  const links = await alert()
    .getByRole('link')
    .evaluateAll((all) => all.map(({ href }) => href));
  assert.equal(links, ['https://example.org/route', 'tel:+14195550142']);
  assert.is(await page.locator('#alert-text').textContent(), LINKED);
  await alert().getByRole('img', { name: 'Map of the alert area' }).getByText('You are here').waitFor();
});

inBrowser('RQMT-0240: nothing forwards, answers, selects, copies or prints it', async () => {
  assert.equal(await alert().getByRole('button').allTextContents(), ['Read aloud', 'Acknowledge']);
  await page.locator('#alert-text').click({ clickCount: 3, position: { x: 20, y: 10 } });
  await page.keyboard.press('Control+a');
  assert.is(await page.evaluate(() => String(getSelection())), '');
  const passes = (text, name) => text.dispatchEvent(new Event(name, { bubbles: true, cancelable: true }));
  for (const name of ['copy', 'contextmenu', 'dragstart'])
    assert.not.ok(await page.locator('#alert-text').evaluate(passes, name), name);
  await page.emulateMedia({ media: 'print' });
  assert.not.ok(await alert().isVisible());
  await page.emulateMedia({ media: 'screen' });
  assert.not.match((await unit.send('GET', '/api/log')).text, 'Leave now');
});

needs(
  test,
  'chromium',
  'espeak-ng',
)('RQMT-1370: it is read aloud on request', async () => {
  await press('Read aloud');
  await page.waitForFunction(() => document.querySelector('.actions audio').duration > 4);
});

inBrowser('RQMT-1380: a screen reader gets its name, text and language, and the keyboard acknowledges it', async () => {
  await present({ messageId: 4370, language: 'fr', text: 'Abritez-vous.' });
  const session = await page.context().newCDPSession(page);
  const { nodes } = await session.send('Accessibility.getFullAXTree');
  const { name, description, properties } = nodes.find(({ role }) => role?.value === 'alertdialog');
  assert.match(name.value, /^National Alert/);
  assert.is(description.value, 'Abritez-vous.');
  assert.ok(properties.some((property) => property.name === 'focused'));
  assert.ok(nodes.filter(({ role }) => role?.value === 'button').every((node) => node.name.value));
  assert.is(await page.locator('#alert-text').getAttribute('lang'), 'fr');
  await alert().getByText('2 unacknowledged').waitFor();
  await sleep(700);
  for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await alert().getByText('1 unacknowledged').waitFor();
  await alert().getByText(LINKED).waitFor();
});

inBrowser('RQMT-0250: 360 characters and a map fit a kiosk and a phone with no scrolling', async () => {
  await present({
    text: 'TORNADO WARNING in this area. Take shelter now in a basement. '.repeat(6).slice(0, 360).trim(),
    geometries: AREA,
  });
  await page.locator('.alert .map').waitFor();
  for (const viewport of [{ width: 390, height: 750 }, { width: 1920, height: 1080 }, KIOSK]) {
    await page.setViewportSize(viewport);
    const overflow = await page
      .locator('main, .content')
      .evaluateAll((all) => all.map((each) => each.scrollHeight - each.clientHeight));
    assert.equal(overflow, [0, 0], `${viewport.width}`);
  }
});

inBrowser(
  'RQMT-0280, 0290: the type is a plain sans-serif, and its size and contrast are chosen and remembered',
  async () => {
    assert.match(await style('#alert-text', 'fontFamily'), /Arial, sans-serif$/);
    const size = async () => Number.parseFloat(await style('#alert-text', 'fontSize'));
    const usual = await size();
    for (const name of ['Larger text', 'Larger text', 'Larger text', 'High contrast']) await press(name);
    await page.reload();
    assert.is(await size(), 2 * usual);
    assert.ok(contrast(await style('#alert-text', 'color'), await style('.alert', 'backgroundColor')) > 20);
    for (const name of ['Smaller text', 'Smaller text', 'Smaller text', 'High contrast']) await press(name);
    await clear();
  },
);

inBrowser('RQMT-0180, 0190, 0200, 0300: each kind has words and a symbol of its own, in the history too', async () => {
  const ids = [4370, 4371, 4373, 4375, 4377, 4379, 4380, 4381, 4382, 4396, 4398];
  for (const messageId of ids) broadcast({ messageId, text: 'A theme.' });
  await alert().getByText(`${ids.length} unacknowledged`).waitFor();
  await alert().getByText('National Alert').waitFor();
  await clear();
  const bands = await page
    .locator('.past', { hasText: 'A theme.' })
    .locator('.band')
    .evaluateAll((all) =>
      all.map((band) => {
        const { color, backgroundColor } = getComputedStyle(band);
        return {
          color,
          backgroundColor,
          words: band.textContent.replace(/Received.*/, ''),
          symbol: band.querySelector('path').getAttribute('d'),
        };
      }),
    );
  const kinds = (key) => new Set(bands.map((band) => band[key])).size;
  assert.equal([kinds('words'), kinds('symbol'), kinds('backgroundColor')], [11, 11, 8]);
  for (const { color, backgroundColor } of bands) assert.ok(contrast(color, backgroundColor) >= 7, backgroundColor);
});

inBrowser('an alert is deleted from the history, and the journal says by whom', async () => {
  const past = page.locator('.past', { hasText: 'Abritez-vous.' });
  await press('Delete', past);
  await press('Delete', page.getByRole('dialog'));
  await past.waitFor({ state: 'detached' });
  assert.match((await unit.get('/api/log?event=operator')).entries[0].reason, 'deleted by the token "display"');
});

inBrowser('a held alert appears nowhere', async () => {
  broadcast({ text: 'Far away.', geometries: [square(40, -90)] });
  const held = serial;
  await present({ text: 'Near by.' });
  assert.ok(unit.having('wea').some(({ detail }) => detail.serial === held && detail.decision === 'held'));
  await alert().getByText('1 unacknowledged').waitFor();
  for (const path of ['/api/wea', '/api/log', '/api/log?search=held', '/api/alerts', '/api/status', '/api/report'])
    assert.not.match((await unit.change('GET', path)).text, new RegExp(`Far away|"serial":${held}`), path);
  const heldId = (await unit.get('/api/wea')).unacknowledged[0] - 1;
  for (const part of ['map', 'speech', 'attachments/1'])
    assert.is((await unit.send('GET', `/api/wea/alerts/${heldId}/${part}`)).status, 404);
  await clear();
});

inBrowser("the menu is Annex A's, and its choices reach the receiver", async () => {
  await press('Options');
  const group = (name) => page.getByRole('group', { name, exact: true });
  const isChosen = (name, choice) => group(name).getByRole('button', { name: choice, pressed: true }).waitFor();
  assert.ok(await group('Extreme Alerts').getByRole('button', { name: 'Off' }).isDisabled());
  for (const name of ['Both Extreme and Severe Alerts', 'Extreme Alerts']) {
    await press('Off', group(name));
    await isChosen(name, 'Off');
  }
  await press('On', group('Also show alerts in Spanish'));
  await isChosen('Also show alerts in Spanish', 'On');
  broadcast({ messageId: 4371, text: 'Opted out.' });
  await present({ messageId: 4392, language: 'es', text: 'Niña desaparecida.' });
  await press('Español');
  for (const words of ['Alerta AMBER', '1 sin confirmar', 'Confirmar'])
    await alert().getByText(words, { exact: true }).waitFor();
  await press('English');
  await clear();
  assert.ok(await page.getByText('AMBER Alerts').isVisible());
  assert.is((await unit.change('PUT', '/api/wea/options/national', { value: 'off' })).status, 409);
});

inBrowser("the proposal's menu is nested, and has do-not-disturb", async () => {
  writeFileSync(unit.configFile, readFileSync(unit.configFile, 'utf8').replace('[wea]', '[wea]\nprofile = "proposed"'));
  unit.child.kill('SIGHUP');
  const expected = page.locator('.depth-2', { hasText: 'Expected Emergencies' });
  assert.equal(
    await expected
      .getByRole('button')
      .first()
      .waitFor()
      .then(() => expected.getByRole('button').allTextContents()),
    ['On', 'Do not disturb', 'Off'],
  );
});

inBrowser('do-not-disturb keeps an AMBER alert until it is asked for', async () => {
  const turn = async (name) => {
    const row = page.getByRole('group', { name: 'Keep less severe alerts for later' });
    await press(name, row);
    await row.getByRole('button', { name, pressed: true }).waitFor();
  };
  await unit.change('PUT', '/api/wea/options/amber', { value: 'dnd' });
  await turn('On');
  await press('Alerts');
  await page.getByText('Do not disturb is on.').waitFor();
  broadcast({ messageId: 4379, text: 'A child is missing.' });
  await press('Waiting quietly: 1. Show now');
  await alert().getByText('A child is missing.').waitFor();
  await clear();
  await press('Options');
  await turn('Off');
});

inBrowser('each screen leads with its own language, but an older alert never covers a newer one', async () => {
  const shown = () => page.locator('#alert-text').textContent();
  await present({ messageId: 4379, text: 'A boy is missing.' });
  broadcast({ messageId: 4392, language: 'es', text: 'Desapareció un niño.' });
  await alert().getByText('2 unacknowledged').waitFor();
  assert.is(await shown(), 'A boy is missing.');
  await press('Español');
  await alert().getByText('Desapareció un niño.').waitFor();
  await present({ messageId: 4396, text: 'Only in English.' });
  await press('English');
  await clear();
});

needs(
  test,
  'chromium',
  'ffmpeg',
)("DHS 2.10: an alert's video plays by itself with no sound, and one that cannot be played says so", async () => {
  const file = join(unit.folder, 'clip.mp4');
  const source = '-f lavfi -i testsrc=s=160x90:r=5:d=2 -f lavfi -i sine=d=2 -pix_fmt yuv420p'.split(' ');
  execFileSync('ffmpeg', ['-v', 'error', ...source, file]);
  const attached = [readFileSync(file), readFileSync(file).subarray(0, 60)].map((bytes) =>
    resource({ resourceDesc: 'The route', mimeType: 'video/x-ipaws-video', derefUri: bytes.toString('base64') }),
  );
  const more = parameter('CMAMtext', 'Follow this route.') + parameter('WEAHandling', 'Amber') + attached.join('');
  unit.drop(capNow({ identifier: 'with-video', event: 'CAE', more, areas: area(['039173']) }));
  await page.waitForFunction(() => document.querySelector('.alert video')?.currentTime > 0);
  await alert().getByText('This screen cannot play the attached video.').waitFor();
  const video = alert().getByLabel('The route');
  assert.equal(await video.evaluate(({ muted, videoWidth }) => [muted, videoWidth]), [true, 160]);
  await clear();
});

inBrowser("a CAP alert's picture and audio are shown with it", async () => {
  const picture = await page.screenshot({ clip: { x: 0, y: 0, width: 64, height: 48 } });
  const attached = [
    resource({ resourceDesc: 'The car', mimeType: 'image/png', derefUri: picture.toString('base64') }),
    resource({ mimeType: 'audio/wav', derefUri: wavOf(new Scene().note(400, 1.5)).toString('base64') }),
  ];
  const more = parameter('CMAMtext', 'Look for this car.') + parameter('WEAHandling', 'Amber') + attached.join('');
  unit.drop(capNow({ event: 'CAE', more, areas: area(['039173']) }));
  await alert().getByRole('img', { name: 'The car' }).waitFor();
  await alert().getByRole('img', { name: 'Map of the alert area' }).getByText('Wood').waitFor();
  await page.waitForFunction(
    () =>
      document.querySelector('.alert img').naturalWidth === 64 &&
      document.querySelector('.alert .media audio').duration >= 2,
  );
});

inBrowser('with the station gone, the alert stays and the screen says so', async () => {
  await unit.stop();
  await page.getByText('Not connected.').waitFor();
  assert.ok(await alert().getByText('Look for this car.').isVisible());
});

test.after(() => Promise.all([browser?.close(), unit?.stop()]));
test.run();
