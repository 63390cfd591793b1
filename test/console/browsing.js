// What the tests of the pages share: a page that must not complain, and a look at it as different people see it.

import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as assert from 'uvu/assert';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
export const PHONE = { width: 360, height: 740 };
export const DESKTOP = { width: 1280, height: 800 };

/** `complaints` gathers its errors, and `origins` whatever it asks. */
export async function openPage(browser) {
  const page = await browser.newPage({ viewport: DESKTOP, timezoneId: 'Asia/Tokyo' });
  const [complaints, origins] = [[], new Set()];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => /Content Security|Trusted/i.test(message.text()) && complaints.push(message.text()));
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  return { page, complaints, origins };
}

/** Leaves a control by Shift+Tab and comes back by Tab, which works only if it is in the order of tab stops. */
export async function tabTo(control) {
  const { keyboard } = control.page();
  await control.waitFor();
  await control.press('Shift+Tab');
  await keyboard.press('Tab');
  assert.ok(await control.evaluate((element) => element === document.activeElement), `Tab does not reach ${control}`);
  return keyboard;
}

async function seriousFaults(page, rules) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  const options = { resultTypes: ['violations'], iframes: false, preload: false, ...(rules && { runOnly: rules }) };
  const { violations } = await page.evaluate((given) => axe.run(given), options);
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

/** Wide letters stand for whatever font a phone may have. */
const overflowPx = (page) =>
  page.evaluate(() => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync('* { letter-spacing: .15em !important }');
    document.adoptedStyleSheets = [sheet];
    const tabs = [...document.querySelectorAll('nav a')].map((tab) => tab.getBoundingClientRect().right);
    const widest = Math.max(document.documentElement.scrollWidth, ...tabs);
    document.adoptedStyleSheets = [];
    return Math.max(0, Math.round(widest - innerWidth));
  });

/**
 * The page as it stands, on a phone in the dark and a desktop in the light: nothing overflows, and axe-core finds nothing
 * serious. With TOCSIN_SCREENSHOTS set to a folder, the other two pairings are checked too, and all four are saved.
 */
export async function inspect(page, name) {
  const folder = process.env.TOCSIN_SCREENSHOTS;
  const looks = [
    ...(folder
      ? [
          [PHONE, 'light'],
          [DESKTOP, 'dark'],
        ]
      : []),
    [PHONE, 'dark'],
    [DESKTOP, 'light'],
  ];
  for (const [viewport, colorScheme] of looks) {
    const title = `${name}-${viewport.width}-${colorScheme}`;
    await Promise.all([page.setViewportSize(viewport), page.emulateMedia({ colorScheme })]);
    if (folder) {
      mkdirSync(folder, { recursive: true });
      await page.evaluate(() => scrollTo(0, 0));
      await page.screenshot({ path: join(folder, `${title}.png`), fullPage: true, caret: 'initial' });
    }
    if (viewport === PHONE) assert.is(await overflowPx(page), 0, `${title} is too wide`);
    const rules = viewport === PHONE && !folder ? ['color-contrast', 'scrollable-region-focusable'] : undefined;
    assert.equal(await seriousFaults(page, rules), [], title);
  }
}
