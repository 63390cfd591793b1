// dist/tocsin.html, copied by itself to a folder and opened from disk in Chromium.

import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWav } from '../dist/audio/encode-wav.js';
import { KERNELS } from '../dist/bench/kernels.js';
import { Air, toInt16 } from './support/air.js';
import { launchChromium } from './support/browser.js';
import { scratch, tocsin } from './support/cli.js';
import { needs } from './support/needs.js';
import { Random } from './support/random.js';

const HEADER = 'ZCZC-WXR-TOR-039173-039051+0130-1591829-KCLE/NWS-';
const folder = scratch();
const path = (name) => join(folder, name);
copyFileSync(new URL(import.meta.resolve('tocsin/tocsin.html')), path('tocsin.html'));

function alert(rateHz, leadSeconds = 0.3) {
  const air = new Air(rateHz, new Random(1)).silence(leadSeconds);
  return air
    .send([HEADER, HEADER, HEADER])
    .send(['NNNN'])
    .render()
    .map((sample) => sample / 2);
}
const wav = async (samples, rateHz) => Buffer.from(await encodeWav(samples, rateHz));
writeFileSync(path('alert.wav'), await wav(alert(16_000), 16_000));

let browser;
/** Errors, refusals of the content policy, and requests for anything but the page. */
let faults;

async function openPage() {
  browser ??= await launchChromium(
    '--use-fake-ui-for-media-stream',
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${path('alert.wav')}`,
  );
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(pathToFileURL(path('tocsin.html')).href);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => /^(blob|data):/.test(request.url()) || faults.push(request.url()));
  return page;
}

const press = (within, name) => within.getByRole('button', { name, exact: true }).click();
const cardOf = (page, name) => page.getByRole('region', { name, exact: true });

/** Chooses files, given by name, and resolves with the text of each one's card. */
async function choose(page, files) {
  const list = Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: '' }));
  await page.getByLabel('Recordings to decode').setInputFiles(list);
  await cardOf(page, list.at(-1).name).and(page.locator('[aria-busy=false]')).waitFor();
  return Promise.all(list.map(({ name }) => cardOf(page, name).innerText()));
}

async function download(page, within, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(within, name)]);
  return readFileSync(await file.path());
}

function inPage(name, work, ...wanted) {
  needs(
    test,
    'chromium',
    ...wanted,
  )(name, async () => {
    faults = [];
    const page = await openPage();
    await work(page).finally(() => page.close());
    assert.equal(faults, []);
  });
}

test.after(() => browser?.close());

inPage(
  'recordings are put into plain words, and a bad one says why and stops no other',
  async (page) => {
    execFileSync('ffmpeg', ['-v', 'error', '-i', path('alert.wav'), path('alert.m4a')]);
    const whole = readFileSync(path('alert.wav'));
    const [text, cut, empty, marked, raw, m4a, silent] = await choose(page, {
      'notes.txt': Buffer.from('No audio here.'),
      'cut.wav': whole.subarray(0, 30),
      'empty.mp3': Buffer.alloc(0),
      '<img src=x>.wav': whole,
      'rtl_fm.raw': Buffer.from(toInt16(alert(24_000)).buffer),
      'phone.m4a': readFileSync(path('alert.m4a')),
      'silent.wav': await wav(new Float32Array(8000), 8000),
    });
    assert.match(text, 'It is text, not audio');
    assert.match(cut, 'header is damaged');
    assert.match(empty, 'It is empty');
    for (const card of [marked, raw, m4a]) {
      const when = 'For 1 hour 30 minutes from 18:29 UTC on June 8 (June 7 in a leap year)';
      for (const words of [HEADER, 'Tornado Warning', 'Wood County, OH; Fulton County, OH', when, 'End of message']) {
        assert.match(card, words);
      }
    }
    assert.match(raw, 'raw audio at 24,000 Hz');
    assert.match(silent, 'No alert was heard');

    await page.evaluate(axe.source);
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      assert.equal(await page.evaluate('axe.run().then(({ violations }) => violations.map(({ id }) => id))'), []);
    }
    await page.setViewportSize({ width: 320, height: 600 });
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await press(page, 'Remove cut.wav');
    await cardOf(page, 'cut.wav').waitFor({ state: 'detached' });
  },
  'ffmpeg',
);

inPage("a file dropped anywhere is read once, and a long one's lab report covers just the alert", async (page) => {
  for (const [name, target] of [
    ['zone.raw', '.drop'],
    ['beside.raw', 'footer'],
  ]) {
    const dataTransfer = await page.evaluateHandle((name) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Int16Array(100)], name));
      return transfer;
    }, name);
    await page.dispatchEvent(target, 'drop', { dataTransfer });
    await cardOf(page, name).getByText('No alert was heard').waitFor();
  }
  assert.is(await page.locator('.result').count(), 2);

  const [long] = await choose(page, { 'long.wav': await wav(alert(8000, 400.5), 8000) });
  assert.match(long, 'At 6:40');
  await press(page, 'Lab report');
  const report = page.frameLocator('iframe');
  assert.match(await report.locator('header').innerText(), /396\.\d+ to 40\d\.\d+ s/);
  await report.getByRole('link', { name: 'Message 1' }).click();
  assert.match(await report.locator(':target').innerText(), HEADER);
  assert.match(`${await download(page, page, 'Save')}`, /^<!doctype html>.*href="#message-1"/s);
});

const ffmpeg = (name, ...args) => {
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args, path(name)]);
  return readFileSync(path(name));
};

inPage(
  'a file whose rate changes is read whole, as the command reads it, and a conversion is owned up to',
  async (page) => {
    const joined = (ending) =>
      Buffer.concat([
        ffmpeg(`ad.${ending}`, '-f', 'lavfi', '-i', 'sine=d=2:r=44100', '-ac', '2'),
        ffmpeg(`alert.${ending}`, '-i', path('alert.wav')),
      ]);
    const files = Object.fromEntries(
      ['mp3', 'ogg', 'flac', 'aac', 'opus'].map((ending) => [`joined.${ending}`, joined(ending)]),
    );
    const cards = await choose(page, files);
    for (const card of cards) assert.match(card, HEADER);
    for (const card of cards.slice(0, 3)) assert.match(card, '44,100 and 16,000 Hz');

    async function reportOn(name) {
      await press(cardOf(page, name), 'Lab report');
      const saved = `${await download(page, page, 'Save')}`;
      await press(page, 'Close');
      return saved;
    }
    const results = (report) => report.match(/(?<=<tr class=")\w+/g);
    writeFileSync(path('joined.mp3'), files['joined.mp3']);
    const [here, there] = [await reportOn('joined.mp3'), tocsin(['analyze', path('joined.mp3'), '--html']).stdout];
    for (const report of [here, there]) assert.match(report, 'its parts were joined at 44100 Hz');
    assert.equal(results(here), results(there));
    assert.match(await reportOn('joined.aac'), 'The browser converted it to 48000 Hz');
  },
  'ffmpeg',
);

inPage('an end of message long after a header is not its own, and a long message is reported whole', async (page) => {
  const ending = (seconds) => {
    const air = new Air(8000, new Random(1)).silence(1).send([HEADER, HEADER, HEADER]).silence(seconds);
    return wav(air.send(['NNNN', 'NNNN', 'NNNN']).silence(1).render(), 8000);
  };
  const [long, late] = await choose(page, { 'long.wav': await ending(310), 'late.wav': await ending(620) });
  assert.match(long, 'End of message after 5:');
  assert.match(late, /No end of message was heard.*End of message with no header/s);
  await press(cardOf(page, 'long.wav'), 'Lab report');
  await page.frameLocator('iframe').getByRole('rowheader', { name: 'E3' }).waitFor();
});

inPage('a failing report is red, fits a phone, prints whole, and opens no file that is dropped on it', async (page) => {
  await page.setViewportSize({ width: 340, height: 600 });
  const twoBursts = new Air(8000, new Random(1)).silence(3).send([HEADER, HEADER]).silence(5).send(['NNNN']).silence(5);
  await choose(page, { 'faulty.wav': await wav(twoBursts.render(), 8000) });
  await press(page, 'Lab report');
  const report = page.frameLocator('iframe');
  await report.locator('.outcome.not').getByText('1 message decoded').waitFor();
  const overflowing = (selector) =>
    report
      .locator(selector)
      .evaluateAll((all) => all.filter((each) => each.getBoundingClientRect().right > innerWidth).length);
  assert.is(await overflowing('svg, .checks'), 0);

  await page.locator('.printed').waitFor({ state: 'attached' });
  const isLeftToBrowser = await report.locator('h1').evaluate((heading) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(['x'], 'stray.wav'));
    return heading.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  });
  assert.not.ok(isLeftToBrowser);

  await page.setViewportSize({ width: 700, height: 600 });
  await page.emulateMedia({ media: 'print' });
  assert.is(await overflowing('table'), 0);
  assert.ok((await page.locator('.printed').boundingBox()).height > 1000);
  assert.not.ok(await page.locator('dialog').isVisible());
});

inPage('the microphone is decoded, and what it heard can be saved and analyzed', async (page) => {
  await press(page, 'Listen');
  // The fake microphone repeats its file, so a header that load made it drop comes round again.
  const row = cardOf(page, 'From the microphone').getByRole('listitem').filter({ hasText: HEADER }).last();
  await row.waitFor();
  await press(page, 'Stop');
  assert.match(await row.innerText(), 'Tornado Warning');
  const [question] = await Promise.all([
    page.waitForEvent('dialog'),
    page.evaluate('setTimeout(() => location.reload())'),
  ]);
  assert.is(question.type(), 'beforeunload');
  await question.dismiss();
  const [saved] = await choose(page, { 'saved.wav': await download(page, row, 'Save audio') });
  assert.match(saved, HEADER);
  await press(row, 'Lab report');
  assert.match(await page.frameLocator('iframe').locator('main').innerText(), HEADER);
  await press(page, 'Close');

  await page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', 'NotAllowedError'));
  });
  await press(page, 'Listen');
  assert.match(await page.getByRole('alert').innerText(), 'not allowed to use the microphone');
});

inPage('the example decodes, and the benchmark gives a row for each kernel', async (page) => {
  await press(page, 'Try an example');
  await cardOf(page, 'example.wav').getByText('Wood County, OH').waitFor();
  // A fast clock in the worker ends each kernel after its first rounds.
  page.once('worker', (worker) =>
    worker.evaluate('{ const now = performance.now.bind(performance); performance.now = () => 100 * now(); }'),
  );
  await press(page, 'Run the benchmark');
  await page.getByRole('button', { name: 'Copy the table' }).waitFor();
  const rows = await page.locator('tbody tr').allInnerTexts();
  assert.equal(
    rows.map((row) => /^(\S+) .*\t[\d,.]+(x| M\/s)\t[\d,.]+\2\t[\d.]+$/.exec(row)?.[1]),
    KERNELS.map(({ name }) => name),
  );
});

test.run();
