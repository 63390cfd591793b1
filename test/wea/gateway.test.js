import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { WeaDecoder } from '../../dist/wea/codec.js';
import { capToWea } from '../../dist/wea/gateway.js';
import { capXml, range } from './support.js';

const send = (fields, options) => capToWea(readCap(capXml(fields))[0].alert, options);
const idOf = (fields, profile) => send(fields, { profile }).broadcasts[0].messageId;
const ring = (count) =>
  `<polygon>${range(0, count - 1)
    .map((i) => `${35 + Math.sin((i % (count - 1)) / 20).toFixed(4) * 1},${-97 - (i % (count - 1)) / 100}`)
    .join(' ')}</polygon>`;
const CIRCLE = '<circle>35.5,-97.5 2.5</circle>';

test('the identifier follows table 8.1 and WEAHandling', () => {
  const levels = ['Extreme', 'Severe'].flatMap((s) =>
    ['Immediate', 'Expected'].flatMap((u) => ['Observed', 'Likely'].map((c) => `${s} ${u} ${c}`)),
  );
  assert.equal(
    levels.map((each) => idOf({ levels: each })),
    range(4371, 4378),
  );
  const handlings = ['Presidential', 'amber', 'Public Safety', 'WEA TEST', 'Earthquake'];
  assert.equal(
    handlings.map((WEAHandling) => idOf({ WEAHandling })),
    [4370, 4379, 4396, 4398, 4371],
  );
  assert.equal(
    ['EAN', 'CAE', 'RWT', 'TOE', 'TOR'].map((event) => idOf({ event, WEAHandling: '' })),
    [4370, 4379, 4398, 4396, 4371],
  );
  assert.equal([idOf({ status: 'Exercise' }), idOf({ status: 'Test', WEAHandling: 'WEA Test' })], [4381, 4398]);
});

test('the proposed profile takes the threat from the categories, and groups missing and wanted persons', () => {
  const id = (...categories) => idOf({ categories, levels: 'Severe Expected Likely' }, 'proposed');
  for (const natural of ['Env', 'Fire', 'Geo', 'Health', 'Met']) assert.is(id(natural), 4378);
  for (const other of ['CBRNE', 'Infra', 'Rescue', 'Safety', 'Security', 'Transport', 'Other', 'Unheard'])
    assert.is(id(other), 4377);
  assert.equal([id('Fire', 'Met'), id('Fire', 'Safety'), id(), idOf({}, 'proposed')], [4378, 4377, 4377, 4372]);
  assert.equal([idOf({ event: 'BLU' }), idOf({ event: 'BLU' }, 'proposed')], [4371, 4379]);
  assert.is(idOf({ event: 'MEP', WEAHandling: 'Public Safety' }, 'proposed'), 4379);
  assert.is(send({ levels: 'Extreme Immediate Possible' }, { profile: 'proposed' }).result, 'rejected');
});

test('each language has a long text with the area and a short one, under one serial number', () => {
  const [long, short] = ['L'.repeat(360), 'S'.repeat(90)];
  const infos = [
    { language: 'es-US', CMAMtext: 'Refúgiese.', shapes: '' },
    { CMAMtext: short, CMAMlongtext: long, shapes: CIRCLE },
  ];
  const { broadcasts, warnings } = send({ infos }, { waitS: 9 });
  const decoder = new WeaDecoder();
  const heard = broadcasts.flatMap(({ pdus }) => pdus.flatMap((pdu) => decoder.push(pdu)));
  assert.equal(
    heard.map((m) => [m.messageId, m.language, m.format, m.text, m.geometries[0]?.radiusM, m.waitS]),
    [
      [4371, 'en', 'lte', long, 2500, 9],
      [4371, 'en', 'gsm', short, undefined, null],
      [4384, 'es', 'lte', 'Refúgiese.', 2500, 9],
      [4384, 'es', 'gsm', 'Refúgiese.', undefined, null],
    ],
  );
  assert.equal([new Set(heard.map((m) => m.serial)).size, heard[0].scope, warnings], [1, 1, []]);
  assert.equal(send({ DBGFBYPASS: 'TRUE' }).broadcasts[0].geometries, []);
  assert.is(
    send({ infos: infos.map((info) => ({ ...info, WEAHandling: 'Public Safety' })) }).broadcasts[2].messageId,
    4397,
  );
});

test('an alert past a limit is rejected with the limit and the remedy', () => {
  assert.is(send({ shapes: ring(91) + CIRCLE.repeat(9) }).result, 'accepted');
  assert.is(send({ CMAMlongtext: 'x'.repeat(1395) }, { longText: true }).broadcasts[0].text.length, 1395);
  const cases = [
    [{ shapes: ring(100) + CIRCLE }, /too many points: 101.*100.*Simplify/],
    [{ shapes: CIRCLE.repeat(11) }, /11 shapes.*10/],
    [{ shapes: '<circle>35,-97 0</circle>' }, /encloses nothing/],
    [{ shapes: `${CIRCLE}<polygon>35,-97 36,-97 x 35,-97</polygon>` }, /point 3/],
    [{ CMAMtext: 'x'.repeat(91) }, /91 characters.*90/],
    [{ CMAMlongtext: 'x'.repeat(361) }, /361 characters.*360/],
    [{ CMAMlongtext: 'x'.repeat(1396) }, /16 pages/, { longText: true }],
    [{ CMAMtext: '' }, /no CMAMtext/],
    [{ levels: 'Moderate Immediate Observed' }, /severity Extreme or Severe/],
    [{ WEAHandling: 'Urgent' }, /unknown/],
    [{ language: 'es-US' }, /English/],
    [{ infos: [{}, {}] }, /2 WEA info blocks/],
  ];
  for (const [fields, pattern, options] of cases) {
    const { result, reason } = send(fields, options);
    assert.is(result, 'rejected');
    assert.match(reason, pattern);
  }
});

test('a no-break space is sent as a space, which keeps the short text to one page', () => {
  const [, { text, pdus }] = send({ CMAMtext: `${'x'.repeat(80)}\u00a0now` }).broadcasts;
  assert.equal([text.slice(-5), pdus.length], ['x now', 1]);
});

test('what is not meant for WEA is ignored', () => {
  const cases = [
    { BLOCKCHANNEL: 'CMAS' },
    { msgType: 'Cancel' },
    { msgType: 'Ack' },
    { status: 'Test' },
    { status: 'Draft' },
    { scope: 'Restricted' },
    { CMAMtext: '', WEAHandling: '' },
  ];
  for (const fields of cases) assert.is(send(fields).result, 'ignored', JSON.stringify(fields));
  assert.is(send({ BLOCKCHANNEL: 'EAS' }).result, 'accepted');
});

test('an update keeps the message code and takes a new update number; no two alerts of a run share a serial', () => {
  const serial = (fields, issued) => send(fields, { issued }).broadcasts[0].serial;
  const first = serial({});
  assert.equal(
    [
      serial({}),
      serial({ identifier: 'two', updates: ['one'] }),
      serial({ identifier: 'three', updates: ['one', 'two'] }),
    ],
    [first, first + 1, first + 2],
  );
  const issued = new Map();
  const chain = [
    {},
    { identifier: 'two', updates: ['one'] },
    { identifier: 'three', updates: ['two'] },
    { identifier: 'four', updates: ['one'] },
    {},
  ];
  assert.equal(
    chain.map((fields) => serial(fields, issued) - first),
    [0, 1, 2, 3, 0],
  );
  assert.is(new Set(range(1, 200).map((i) => serial({ identifier: `n${i}` }, issued) >> 4)).size, 200);
});

test.run();
