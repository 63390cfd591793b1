// How long each view of the console takes to open with 100,000 entries in the journal: from the request for the page,
// in a new tab of Chromium with nothing cached, until its rows are there. `--days=N` is how long the journal spans.

import { join } from 'node:path';
import { History, KEEP_ALL } from '../test/console/history.js';
import { launchChromium } from '../test/support/browser.js';
import { scratch } from '../test/support/cli.js';
import { NO_SPEECH, startConsole } from '../test/support/console.js';
import { flag, row } from './measure.js';

const ENTRIES = 100_000;
const DAY_MS = 86_400_000;
const SPAN_MS = Number(flag('days') ?? 731) * DAY_MS;
const TRIALS = 5;
/** Of every ten headers, one is relayed. They make 22 entries. */
const HEADERS = [
  ['TOR', 'nwr', { airsAfterMinutes: 0 }],
  ['RWT', 'lp1'],
  ...['SVA', 'FFA', 'SVS', 'FLS'].map((code) => [code, 'nwr']),
  ...['SVR', 'FFW', 'SVS', 'SPS'].map((code) => [code, 'nwr', { places: '039003-039063' }]),
];

const folder = scratch();
const history = new History(join(folder, 'state'));
const startMs = Date.now() - SPAN_MS - 120_000;
history.at(startMs).start();
for (let count = 0; history.lastId < ENTRIES; count++)
  history.at(startMs + (history.lastId / ENTRIES) * SPAN_MS).hear(...HEADERS[count % HEADERS.length]);
history.close();

const [browser, unit] = await Promise.all([launchChromium(), startConsole({ folder, more: NO_SPEECH + KEEP_ALL })]);
const context = await browser.newContext();
await (await context.newPage()).goto(unit.link()).then((response) => response.frame().page().close());

const shown = (page, selector) => page.waitForFunction((wanted) => document.querySelector(wanted), selector);
const longAgo = new Date(startMs + SPAN_MS / 2).toISOString();
/** Each is a tab and what shows that it is open, and then perhaps an action there and what shows that it is done. */
const VIEWS = {
  Station: ['station', '.hazards'],
  Log: ['log', '.hazards'],
  '  a hazard, with its map': ['log', '.hazards', (page) => page.click('summary'), '.story:has(.map):has(.entries)'],
  '  every entry': ['log', '.hazards', (page) => page.selectOption('select', 'Every entry'), '.entries'],
  '  a search that finds nothing': ['log', '.hazards', (page) => page.fill('[type=search]', 'volcano'), '.empty'],
  Record: ['report', '.record table'],
  '  a whole month': [
    'report',
    '.record table',
    (page) => page.fill('[type=month]', longAgo.slice(0, 7)),
    `.record[data-month="${longAgo.slice(0, 7)}"]`,
  ],
  Send: ['send', 'form'],
  Settings: ['settings', '.saving'],
};

row(`${history.lastId} entries, ms`, 'median', 'worst');
for (const [name, [tab, ready, action, done]] of Object.entries(VIEWS)) {
  const times = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    const page = await context.newPage();
    let fromMs = performance.now();
    await page.goto(`${unit.origin()}/#${tab}`, { waitUntil: 'commit' });
    await shown(page, ready);
    if (action) {
      fromMs = performance.now();
      await action(page);
      await shown(page, done);
    }
    times.push(Math.round(performance.now() - fromMs));
    await page.close();
  }
  times.sort((a, b) => a - b);
  row(name, times[TRIALS >> 1], times.at(-1));
}
await Promise.all([browser.close(), unit.stop('SIGTERM')]);
