// Real alerts, and the guide's own examples.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap, readCapFeed } from '../../dist/cap/read.js';
import { translate } from '../support/cap.js';
import { needs, shared } from '../support/needs.js';

const real = needs(test, 'shared');
const bytesOf = (file) => readFileSync(shared('data/cap', file));

function expectations() {
  const rows = bytesOf('expected.tsv').toString().trim().split('\n').slice(1);
  return rows
    .map((row) => row.split('\t'))
    .map(([file, header, note, signature]) => ({ file, header, note, signature }));
}

real('3.1 every expected header, and no other', () => {
  assert.ok(expectations().length >= 31);
  for (const { file, header, note } of expectations()) {
    const translation = translate(bytesOf(file));
    assert.is(translation.header?.text ?? '', header, file);
    if (header) assert.is(translation.blocked, note === 'blocks EAS', file);
    else if (translation.signature.status !== 'invalid') assert.match(translation.reason, note.split(' ').at(-1));
  }
});

real('every signature that verifies does so here, and no longer with one character changed', () => {
  const files = expectations().filter(({ signature }) => signature === 'verifies');
  assert.ok(files.length >= 10);
  for (const { file } of files) {
    const xml = bytesOf(file).toString();
    assert.is(translate(xml).signature.status, 'valid-untrusted', file);
    const [min, max] = [xml.indexOf('<alert'), xml.search(/<(\w+:)?Signature/) - 1];
    const changed = fc.property(fc.integer({ min, max }), (at) => {
      return translate(`${xml.slice(0, at)}${xml[at] === '7' ? '8' : '7'}${xml.slice(at + 1)}`).result === 'rejected';
    });
    fc.assert(changed, { seed: 11, numRuns: 25 });
  }
});

needs(
  test,
  'shared',
  'xmlsec1',
)('xmlsec1 agrees on every signed file', () => {
  const args = ['--verify', '--insecure', '--enabled-reference-uris', 'empty', '-'];
  for (const { file } of expectations().filter(({ signature }) => signature !== '-')) {
    const input = bytesOf(file);
    assert.is(
      translate(input).signature.status,
      spawnSync('xmlsec1', args, { input }).status ? 'invalid' : 'valid-untrusted',
      file,
    );
  }
});

real('feeds', () => {
  const statuses = readCap(bytesOf('ipaws-alerts-wrapper.xml')).map(({ signature }) => signature.status);
  assert.equal(statuses, Array(3).fill('valid-untrusted'));
  assert.is(translate(bytesOf('nws11-atom-embedded.atom')).header.text, 'ZCZC-CIV-FFA-030049+0800-2431007-WXYZ/FM -');
  assert.match(
    translate(bytesOf('nwsapi-2026-flood-watch.geojson')).header.text,
    /^ZCZC-WXR-FFA-022031-.*\+1800-1421802-/,
  );
  assert.is(readCap(bytesOf('nwsapi-2019-zone.geojson'))[0].alert.references.length, 4);
  const sizes = ['ipaws-eas-feed.atom', 'nws11-atom-index.atom', 'nws11-atom-empty.atom']
    .map((file) => readCapFeed(bytesOf(file)))
    .map(({ entries, links }) => `${entries.length} ${links.length}`);
  assert.equal(sizes, ['0 1', '0 5', '0 0']);
});

real("the guide's example 5.1 has the guide's times and parts", () => {
  const { text, renditions } = translate(bytesOf('ecig10-5.1-hmw.xml'));
  assert.match(
    text,
    /District of Columbia, DC, from 5:34 PM until 6:34 PM on March 11, 2009\. Message from CAP alert central\. A dangerous/,
  );
  assert.is(renditions[0].audio.kind, 'recording');
  assert.is(translate(bytesOf('ecig10-5.3-ean.xml')).renditions[0].audio.kind, 'stream');
});

test.run();
