// The crawl's page in Chromium, in front of a stand-in for the station whose answers the test sets.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ASSETS } from '../../dist/console/generated/assets.js';
import { launchChromium } from '../support/browser.js';
import { needs } from '../support/needs.js';

const inBrowser = needs(test, 'chromium');
const SHELL =
  '<link rel="stylesheet" href="/crawl.css"><script type="module" src="/crawl.js"></script><div id="page"></div>';
let [browser, page, answer] = [];

const alertOf = (id, isNational = false) => ({
  id,
  name: `Alert ${id}`,
  significance: 'warning',
  isNational,
  // Each would take many minutes to cross, so only the test ends a pass.
  texts: ['en-US', 'es-US'].map((language) => ({ language, text: `${language} ${id} `.repeat(400) })),
});

/** Resolves once the page has acted on the answer, which it has when it asks again. */
async function station(alert, lastSentId) {
  answer = { alert, lastSentId };
  for (let polls = 0; polls < 3; polls++) await page.waitForRequest('**/api/crawl');
}

/** Moves a line on by one crossing. */
const finish = (language) =>
  page.locator(`[lang=${language}] span`).evaluate(async (span) => {
    const [animation] = span.getAnimations();
    await animation.ready;
    // Until a frame has seen it running, a jump would count as its start and not as an iteration.
    for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
    await new Promise((resolve) => {
      span.addEventListener('animationiteration', () => setTimeout(resolve));
      animation.currentTime += animation.effect.getTiming().duration;
    });
  });
const shown = async () => (await page.locator('h1').allTextContents()).join();

inBrowser('a text is finished in every language before the next, even one that has left the air', async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  await page.route('**/*', (route) => {
    const name = new URL(route.request().url()).pathname.slice(1);
    if (name === 'api/crawl') return route.fulfill({ json: answer });
    const contentType = { 'crawl.js': 'text/javascript', 'crawl.css': 'text/css' }[name] ?? 'text/html';
    return route.fulfill({ contentType, body: ASSETS[name] ?? SHELL });
  });
  answer = { alert: alertOf(1), lastSentId: null };
  await page.goto('http://127.0.0.1/crawl?speed=5');
  await finish('en-US');
  await station(alertOf(2), 1);
  await station(alertOf(3), 2);
  assert.is(await shown(), 'Alert 1');
  await finish('es-US');
  assert.is(await shown(), 'Alert 2');
});

inBrowser('an aborted text loses its turn, and a national one waits for none', async () => {
  await station(alertOf(4, true), 2);
  assert.is(await shown(), 'Alert 4');
  await station(null, 4);
  for (const next of ['Alert 2', '']) {
    for (const language of ['es-US', 'en-US']) await finish(language);
    assert.is(await shown(), next);
  }
});

test.after(() => browser?.close());
test.run();
