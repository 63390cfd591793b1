import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { capReply } from '../../dist/cap/reply.js';
import { alert, translate } from '../support/cap.js';
import { needs, shared } from '../support/needs.js';

const FROM = { sender: 'WXYZ/FM', identifier: 'R-1', sentMs: Date.UTC(2026, 5, 8, 18, 30) };
const REPLIES = [
  [alert(), {}, 'Ack', /^Accepted$/],
  [alert(), { airedOn: ['WXYZ', 'WXYZ-FM'] }, 'Ack', /^Aired on WXYZ WXYZ-FM$/],
  [alert({ scope: '&lt;&amp;' }), {}, 'Ack', /^Ignored: the scope is "<&"/],
  [alert({ status: null }), {}, 'Error', /<status>/],
  ['<alert>\x01', {}, 'Error', /not well formed/],
  [JSON.stringify({ id: 'a\0\ud800<', sender: ']]>', sent: 'soon' }), {}, 'Error', /<status>/],
].map(([input, options, msgType, note]) => ({
  xml: capReply(translate(input), { ...FROM, ...options }),
  msgType,
  note,
}));

test('6.6 each result has its reply, which names the message', () => {
  const replies = REPLIES.map(({ xml }) => readCap(xml)[0].alert);
  for (const [index, { msgType, note }] of REPLIES.entries()) {
    assert.equal([replies[index].msgType, replies[index].sentMs], [msgType, FROM.sentMs]);
    assert.match(replies[index].note, note);
  }
  for (const { references } of replies.slice(0, 4)) assert.equal(references, [translate(alert()).id]);
  assert.throws(() => capReply(translate(alert()), { ...FROM, sender: 'a b' }), /no space/);
  assert.throws(() => capReply(translate(''), { ...FROM, airedOn: ['WXYZ'] }), /cannot have aired/);
});

needs(
  test,
  'shared',
  'xmllint',
)('6.6 replies pass the OASIS schema', () => {
  const args = ['--nonet', '--noout', '--schema', shared('data/cap/CAP-v1.2.xsd'), '-'];
  for (const { xml } of REPLIES) {
    const { status, stderr } = spawnSync('xmllint', args, { input: xml, encoding: 'utf8' });
    assert.is(status, 0, stderr);
  }
});

test.run();
