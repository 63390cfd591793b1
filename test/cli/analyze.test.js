import { copyFileSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { writeWav } from '../../dist/devices/write-wav.js';
import { Air, toInt16 } from '../support/air.js';
import { launchChromium } from '../support/browser.js';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';

const HEADER = 'ZCZC-EAS-DMO-039173+0015-0011200-WXYZ/FM -';
const RATE_HZ = 8000;
const cwd = scratch();
const run = (...args) => tocsin(['analyze', ...args], { cwd });
const start = () => new Air(RATE_HZ, new Random(1)).silence(10);
const samples = start().message(HEADER).render();

test.before(() => writeWav(join(cwd, 'alert.wav'), samples, RATE_HZ));

test('text, with a row for each burst and each check', () => {
  const { status, stdout } = run('alert.wav');
  assert.is(status, 0);
  assert.ok(stdout.includes(`two bursts match: ${HEADER}`));
  assert.match(stdout, /H1 +11\.000 +- +520\.83 +2083\.\d +1562\.\d /);
  assert.match(stdout, /pass +Preamble +11\.31\(c\) +16 bytes/);
});

test('JSON is one line, with times from the start of the file whatever part is read', () => {
  const { lines } = run('alert.wav', '--json', '--from', '9', '--to', '17', '--html', 'part.html');
  assert.is(lines.length, 1);
  const { offset, endOffset, messages } = JSON.parse(lines[0]);
  assert.equal([offset, endOffset, messages[0].offset, messages[0].bursts.length], [9, 17, 11, 3]);
  assert.not.match(lines[0], /softBits|spectrogram/);
  assert.match(readFileSync(join(cwd, 'part.html'), 'utf8'), /^<!doctype html>/);
});

test('raw audio on standard input at the wrong rate is told the right one', () => {
  const { status, stdout } = tocsin(['analyze', '-'], { input: Buffer.from(toInt16(samples).buffer) });
  assert.is(status, 0);
  assert.match(stdout, '--rate 8000');
});

test('--html before the recording prints the page and leaves the recording alone', () => {
  const before = readFileSync(join(cwd, 'alert.wav'));
  assert.match(run('--html', 'alert.wav').stdout, /^<!doctype html>/);
  copyFileSync(join(cwd, 'alert.wav'), join(cwd, 'bare'));
  assert.is(run('--html', 'alert.wav', 'bare').status, 2);
  assert.is(run('bare', '--html', './bare').status, 2);
  for (const name of ['alert.wav', 'bare']) assert.ok(before.equals(readFileSync(join(cwd, name))));
});

test('bad input gets one line, and leaves no page', () => {
  writeFileSync(join(cwd, 'empty.wav'), '');
  writeFileSync(join(cwd, 'text.wav'), 'not audio at all\n'.repeat(9));
  writeFileSync(join(cwd, 'long.raw'), '');
  truncateSync(join(cwd, 'long.raw'), 2e9);
  const cases = [
    [['missing.wav'], /missing\.wav/],
    [['empty.wav'], /empty|no audio/],
    [['text.wav'], /text, not audio/],
    [['long.raw'], /too long.*--from/],
    [['alert.wav', '--from', '99'], /earlier --from/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = run(...args, '--html', 'none.html');
    assert.equal([status, stdout, stderr.trim().split('\n').length], [1, '', 1], stderr);
    assert.match(stderr, message);
  }
  assert.not(readdirSync(cwd).includes('none.html'));
  for (const args of [[], ['alert.wav', '--json', '--html'], ['alert.wav', '--from', '5', '--to', '2']])
    assert.is(run(...args).status, 2);
});

test('several files and folders make one table, and --strict makes a failure the exit status', async () => {
  mkdirSync(join(cwd, 'takes'));
  const fast = start().message(HEADER, { baud: 1.02 }).silence(2).render();
  await writeWav(join(cwd, 'takes/fast.wav'), fast, RATE_HZ);
  writeFileSync(join(cwd, 'takes/notes.txt'), 'not a recording');
  tocsin(['generate', '--tone', 'none', '-o', 'good.wav'], { cwd });
  const { status, lines } = run('good.wav', 'takes', '--strict', '--html', 'table.html');
  assert.equal([status, lines.length], [3, 3]);
  assert.match(lines[1], /^good\.wav +pass +2\.0 +520\.83 /);
  assert.match(lines[2], /^takes.fast\.wav +FAIL +11\.0 +531\.2\d .* baud.* ZCZC/);
  assert.match(readFileSync(join(cwd, 'table.html'), 'utf8'), /<tr class="fail"><td>takes.fast/);
  tocsin(['generate', '--tone', 'none', '--eoms', '0', '--rate', '8000', '-o', './cut.wav'], { cwd });
  const cut = run('./cut.wav', './cut.wav', '--to', '8', '--html').stdout;
  assert.match(cut, '<tr class="unknown"><td>cut.wav');
  assert.equal([run('good.wav', '--strict').status, run('good.wav', '--strict', '--to', '1').status], [0, 3]);
  const some = run('missing.wav', 'takes', '--json', '--strict');
  assert.equal([some.status, some.lines.map((line) => 'error' in JSON.parse(line))], [1, [true, false]]);
});

test('a file of no known format is said to have been read as raw', () => {
  const random = new Random(2);
  writeFileSync(
    join(cwd, 'blob.bin'),
    Uint8Array.from({ length: 9000 }, () => random.below(256)),
  );
  assert.match(run('blob.bin').stderr, /read as raw/);
});

needs(test, 'chromium')('the page draws its plots, loads nothing, and keeps outside text as text', async () => {
  const name = '<img src=x onerror=alert(1)>"\x1b[2J.wav';
  const header = HEADER.replace('WXYZ/FM ', '<b>&lt;"');
  await writeWav(
    join(cwd, name),
    start().message(header).send(['ZCZC-<script>\x1b[2J</svg>']).silence(20).render(),
    RATE_HZ,
  );
  assert.not.match(run(name, '--html', 'page.html').stdout, '\x1b');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const [requests, complaints] = [[], []];
    page.on('request', (request) => requests.push(request.url().split(':')[0]));
    page.on('console', (message) => complaints.push(message.text()));
    await page.goto(pathToFileURL(join(cwd, 'page.html')).href);
    assert.equal([requests.filter((scheme) => scheme !== 'data'), complaints], [['file'], []]);
    assert.is(await page.textContent('h1'), name.replace('\x1b', '·'));
    assert.is(await page.textContent('.outcome code'), header);
    assert.is(await page.locator('script, img, code b').count(), 0);
    assert.is(await page.locator('.bits').count(), 7);
    assert.is(await page.locator('.spectrogram').first().locator('.mark.burst').count(), 7);
    const brightestHz = await page.evaluate(async () => {
      const image = Object.assign(new Image(), { src: document.querySelector('image').getAttribute('href') });
      await image.decode();
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const rows = Array.from({ length: image.height }, (_, y) =>
        context.getImageData(0, y, image.width, 1).data.reduce((a, b) => a + b),
      );
      return 4000 * (1 - rows.indexOf(Math.max(...rows)) / image.height);
    });
    assert.ok(brightestHz > 1500 && brightestHz < 2150, `${brightestHz} Hz`);
  } finally {
    await browser.close();
  }
});

test.run();
