// The library in a real browser, loaded as docs/api.md says: plain modules and an import map, with no bundler.

import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from './support/browser.js';
import { needs } from './support/needs.js';

const root = new URL('..', import.meta.url);

needs(test, 'chromium')('the modem, tones and geofence run in Chromium', async () => {
  const [importMap] = /<script type="importmap">.*?<\/script>/s.exec(
    await readFile(new URL('docs/api.md', root), 'utf8'),
  );
  const server = createServer(({ url }, response) => {
    if (url === '/') return response.setHeader('content-type', 'text/html').end(`<!doctype html>${importMap}`);
    readFile(new URL(`.${url.replace('/node_modules/tocsin', '')}`, root)).then(
      (body) => response.setHeader('content-type', 'text/javascript').end(body),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    const header = 'ZCZC-EAS-DMO-039173+0015-0011200-WXYZ/FM -';
    const result = await page.evaluate(async (text) => {
      const tocsin = await import('tocsin/browser');
      const decoder = new tocsin.SameDecoder({ sampleRateHz: 48_000 });
      const events = [
        ...decoder.push(tocsin.buildActivation(text, { sampleRateHz: 48_000 }).samples),
        ...decoder.flush(),
      ];
      return {
        heard: events.map((event) => event.header ?? event.tone ?? event.type),
        weaSeconds: tocsin.generateTone('wea', { sampleRateHz: 8000 }).length / 8000,
        place: tocsin.explainHeader(tocsin.parseHeader(text), { now: new Date() }).locations[0].name,
        inside: new tocsin.Geofence([{ type: 'circle', center: [41, -83], radiusM: 900 }]).contains(41.005, -83),
      };
    }, header);
    assert.equal(result, { heard: [header, 'eas', 'eom'], weaSeconds: 10.5, place: 'Wood County, OH', inside: true });
  } finally {
    await browser.close();
    server.close();
  }
});

test.run();
