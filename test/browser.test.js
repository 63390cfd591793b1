// The one-file builds in a real browser: in a page, in Workers and in an AudioWorklet, with nothing else to load.

import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from './support/browser.js';
import { scratch } from './support/cli.js';
import { needs } from './support/needs.js';

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const HEADER = 'ZCZC-EAS-DMO-039173+0015-0011200-WXYZ/FM -';

/** Runs in the browser, and uses each module that works everywhere. */
function exercise(tocsin, text) {
  const { samples } = tocsin.buildActivation(text, { sampleRateHz: 16_000 });
  const hear = (build) => {
    const decoder = new tocsin.SameDecoder({ sampleRateHz: 16_000, build });
    return [...decoder.push(samples), ...decoder.flush()].map((event) => event.header ?? event.tone ?? event.type);
  };
  return {
    heard: [hear('simd'), hear('scalar')],
    place: tocsin.explainHeader(tocsin.parseHeader(text), { now: new Date() }).locations[0].name,
    inside: new tocsin.Geofence([{ type: 'circle', center: [41, -83], radiusM: 900 }]).contains(41.005, -83),
    audioRateHz: new tocsin.FmReceiver({ format: 'u8', sampleRateHz: 1_024_000, offsetsHz: [0] }).audioRateHz,
  };
}
const EXPECTED = {
  heard: Array(2).fill([HEADER, 'eas', 'eom']),
  place: 'Wood County, OH',
  inside: true,
  audioRateHz: 16_000,
};
const CALL = `(${exercise})(Tocsin, ${JSON.stringify(HEADER)})`;
const IMPORT = "import * as Tocsin from './browser.js';";

const FILES = {
  '/': '<!doctype html>',
  '/browser.js': read('dist/browser.js'),
  '/browser.global.js': read('dist/browser.global.js'),
  '/module.js': `${IMPORT} postMessage(${CALL});`,
  '/classic.js': `importScripts('./browser.global.js'); postMessage(${CALL});`,
  '/lab.js': `${IMPORT}
    const channels = [Tocsin.buildActivation('${HEADER}', { sampleRateHz: 8000, tone: 'none' }).samples];
    postMessage(Tocsin.renderLabHtml(Tocsin.analyzeRecording({ sampleRateHz: 8000, channels }, { plots: true })));`,
  '/manual.js': [...read('docs/api.md').matchAll(/```js\n(.*?)```/gs)].at(-1)[1],
  '/worklet.js': `${IMPORT}
    const result = ${CALL};
    registerProcessor('all', class extends AudioWorkletProcessor { sent = this.port.postMessage(result) });`,
};

const server = createServer(({ url }, response) => {
  if (!FILES[url]) return response.writeHead(404).end();
  response.setHeader('content-type', url === '/' ? 'text/html' : 'text/javascript').end(FILES[url]);
});
let browser;

async function openPage(url) {
  if (!browser) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launchChromium();
  }
  const page = await browser.newPage();
  await page.goto(url ?? `http://127.0.0.1:${server.address().port}/`);
  return page;
}

test.after(async () => {
  await browser?.close();
  server.close();
});

const inChromium = needs(test, 'chromium');

inChromium('a page imports the module, and a page on disk loads the classic script', async () => {
  assert.equal(await (await openPage()).evaluate(`import('./browser.js').then((Tocsin) => ${CALL})`), EXPECTED);
  const path = join(scratch(), 'page.html');
  writeFileSync(
    path,
    `<!doctype html><script src="${new URL('../dist/browser.global.js', import.meta.url)}"></script>`,
  );
  assert.equal(await (await openPage(pathToFileURL(path).href)).evaluate(CALL), EXPECTED);
});

inChromium('Workers of both kinds decode, and make a lab report', async () => {
  const page = await openPage();
  const answer = (path, type) =>
    page.evaluate(
      ([path, type]) =>
        new Promise((resolve, reject) => {
          const worker = new Worker(path, { type });
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
        }),
      [path, type],
    );
  assert.equal(await answer('module.js', 'module'), EXPECTED);
  assert.equal(await answer('classic.js', 'classic'), EXPECTED);
  assert.match(await answer('lab.js', 'module'), HEADER);
});

inChromium("an AudioWorklet runs the library, and the manual's worklet decodes its input", async () => {
  const result = await (await openPage()).evaluate(async (text) => {
    const { samples } = (await import('./browser.js')).buildActivation(text, { sampleRateHz: 48_000, tone: 'none' });
    const context = new OfflineAudioContext(1, samples.length, 48_000);
    async function start(path, name) {
      await context.audioWorklet.addModule(path);
      const node = new AudioWorkletNode(context, name);
      const first = new Promise((resolve, reject) => {
        node.port.onmessage = ({ data }) => resolve(data);
        node.onprocessorerror = ({ message }) => reject(new Error(message));
      });
      return { node, first };
    }
    const all = await (await start('worklet.js', 'all')).first;
    const { node, first } = await start('manual.js', 'same');
    const buffer = context.createBuffer(1, samples.length, 48_000);
    buffer.copyToChannel(samples, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(node).connect(context.destination);
    source.start();
    await context.startRendering();
    return { all, header: (await first).header };
  }, HEADER);
  assert.equal(result, { all: EXPECTED, header: HEADER });
});

test('the file for browsers has the names that Node gets, and in Node both entries share their classes', async () => {
  const [joined, entry, library] = await Promise.all(
    ['../dist/browser.js', 'tocsin/browser', 'tocsin'].map((name) => import(name)),
  );
  assert.equal(Object.keys(joined), Object.keys(entry));
  assert.is(entry.TocsinError, library.TocsinError);
});

test.run();
