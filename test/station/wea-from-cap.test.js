// CAP alerts from a feed, as the WEA receiver gets them.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readAttachment, readExtras } from '../../dist/store/attachments.js';
import { alert, area, info, parameter, resource } from '../support/cap.js';
import { needs, shared } from '../support/needs.js';
import { replay } from '../support/station.js';

const GIF = Buffer.from('GIF89a, as far as its signature goes');
const wea = (text, { identifier = text, more = '', fields, ...rest } = {}) =>
  alert({
    identifier: identifier.replaceAll(' ', '-'),
    ...fields,
    infos: info({ more: parameter('CMAMtext', text) + more, ...rest }),
  });

async function run(alerts, { settings, wea: keys = '', ...scene } = {}) {
  const result = await replay({
    cap: { alerts, settings },
    rules: '',
    more: `[speech]\nenabled = false\n[wea]\n${keys}`,
    ...scene,
  });
  const shown = result.having('wea').flatMap(({ detail }) => (detail.decision === 'presented' ? detail : []));
  return { ...result, shown, texts: shown.map(({ text }) => text), stateDir: join(result.folder, 'state') };
}

test('an identifier that is used again hides no alert, and a restart repeats neither', async () => {
  const later = { sent: '2026-06-08T14:31:00-04:00' };
  const alerts = [wea('Stay in.', { identifier: 'A' }), wea('Leave now.', { identifier: 'A', fields: later })];
  const { texts, folder } = await run(alerts);
  assert.equal(texts, ['Stay in.', 'Leave now.']);
  assert.equal((await run(alerts, { folder, start: '2026-06-08T18:35:00Z' })).texts, []);
});

test('only a current WEA alert for these counties is presented', async () => {
  const { texts } = await run([
    wea('Here.'),
    wea('Elsewhere.', { areas: area(['040109']) }),
    wea('Expired.', { expires: '2026-06-08T14:29:30-04:00' }),
    wea('Blocked.', { more: parameter('BLOCKCHANNEL', 'CMAS') }),
    wea('A test.', { fields: { status: 'Test' } }),
    alert({ identifier: 'for-eas' }),
    alert({
      identifier: 'C',
      msgType: 'Cancel',
      references: 'office@example.org,Cancelled.,2026-06-08T14:29:00-04:00',
      infos: '',
    }),
    wea('Cancelled.'),
  ]);
  assert.equal(texts, ['Here.']);
});

test("from_cap and the feed's signature policy are obeyed", async () => {
  assert.equal((await run([wea('Here.')], { wea: 'from_cap = false' })).texts, []);
  assert.equal((await run([wea('Here.')], { settings: 'signature = "signed"' })).texts, []);
});

test('a restart does not show an alert again', async () => {
  const { folder } = await run([wea('Here.')]);
  assert.equal((await run([wea('Here.'), wea('New.')], { folder, start: '2026-06-08T18:35:00Z' })).texts, ['New.']);
});

test('attachments are told by content, and only allowed ones are fetched', async () => {
  const more = [
    resource({ resourceDesc: 'A photograph', mimeType: 'image/png', uri: 'photo.tmp' }),
    resource({ mimeType: 'image/svg+xml', derefUri: Buffer.from('<svg/>').toString('base64') }),
    resource({ mimeType: 'image/png', uri: '../tocsin.toml' }),
    resource({ mimeType: 'image/png', uri: 'http://127.0.0.1:1/photo.png' }),
  ].join('');
  const { shown, stateDir, reasons } = await run([wea('Look.', { more })], { files: { 'inbox/photo.tmp': GIF } });
  assert.equal(await readExtras(stateDir, shown[0]), {
    locations: ['039173'],
    attachments: [{ type: 'image/gif', description: 'A photograph' }],
  });
  assert.equal((await readAttachment(stateDir, shown[0], 0)).bytes, GIF);
  assert.match(reasons('notice'), /it is not PNG.*not a readable file.*downloads are not turned on/s);
});

needs(test, 'shared')('a real IPAWS alert is presented in English and Spanish', async () => {
  const xml = readFileSync(shared('data/cap/ipaws-2026-nws-ffw-en-es.xml'), 'utf8');
  const [start, county] = [/<sent>(.*?)</, /<value>(\d{6})</].map((pattern) => pattern.exec(xml)[1]);
  const toml = `[station]\nid = "WXYZ"\nlocations = ["${county}"]\n[[feed]]\nname = "in"\nkind = "folder"\npath = "inbox"\n[wea]\nlanguages = ["en", "es"]`;
  const { texts } = await run([xml], { toml, start });
  assert.equal(
    texts,
    [...xml.matchAll(/CMAMlongtext<\/valueName>\s*<value>(.*?)</gs)].map(([, text]) => text.trim()),
  );
  assert.is(texts.length, 2);
});

test.run();
