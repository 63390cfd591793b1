import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { ALL_CODES } from '../../dist/same/events.js';
import { WeaDecoder } from '../../dist/wea/codec.js';
import { capToWea } from '../../dist/wea/gateway.js';
import { capXml } from './support.js';

/** `fields` replace those of the last info block. */
function send(xml, fields = {}, options = {}) {
  const { alert } = readCap(capXml({ CMAMtext: '', WEAHandling: '', ...xml }))[0];
  Object.assign(alert.infos.at(-1), fields);
  return capToWea(alert, { generateText: true, ...options });
}
/** Long and short in English, then in Spanish. */
const texts = (...given) => send(...given).broadcasts.map(({ text }) => text);
const NWS = { 'EAS-ORG': 'WXR' };

test('the texts say what, where, until when in local time, what to do, and who says so', () => {
  assert.equal(texts(NWS, { responseTypes: ['Shelter'], instruction: 'Go to a\nbasement. Don’t wait' }), [
    "Tornado Warning in this area until 2:00 PM CDT. Take shelter now. Go to a basement. Don't wait. National Weather Service",
    'Tornado Warning in this area until 2:00 PM CDT. Take shelter now. NWS',
    'Aviso de Tornado en esta área hasta las 2:00 PM CDT. Refúgiese ahora. Consulte los medios locales. Servicio Nacional de Meteorología',
    'Aviso de Tornado en esta área hasta las 2:00 PM CDT. Refúgiese ahora. SNM',
  ]);
  const order = { senderName: '200123,Wood County EMA,Sheriff', expires: '2026-06-09T17:00:00-00:00' };
  const [, english, , spanish] = texts({ event: 'EVI', title: 'Leave', counties: ['039173'] }, order);
  assert.is(english, 'Evacuation Order in this area until 1:00 PM EDT Jun 9. Evacuate now. Wood County EMA');
  assert.is(spanish, 'Orden de Evacuación en esta área hasta la 1:00 PM EDT del 9 jun. Evacúe ahora.');
});

test('a follow-up, an all-clear, a test and an exercise are called what they are', () => {
  const short = (...given) => texts(...given)[1];
  assert.match(short({ ...NWS, event: 'SVS' }), /^Tornado Warning in/);
  assert.is(short(NWS, { responseTypes: ['AllClear'] }), 'Tornado Warning has ended in this area. NWS');
  assert.match(short({ VTEC: '/O.CAN.KOUN.TO.W.0007.000000T0000Z-260608T1900Z/' }), 'has ended');
  assert.match(short({ WEAHandling: 'WEA Test' }), /^TEST: Tornado Warning.*This is only a test\.$/);
  assert.match(texts({ status: 'Exercise' })[3], /^SIMULACRO: Aviso de Tornado.*Es solo un simulacro\.$/);
  assert.match(texts({ event: 'NWS', title: 'Extreme Heat Warning' })[3], /^Aviso de Calor Extremo/);
});

test("the sender's own texts and BLOCKCHANNEL stand", () => {
  assert.equal(texts({ CMAMtext: 'Stay in.' }), ['Stay in.', 'Stay in.']);
  assert.equal(texts({ CMAMlongtext: 'Stay in.' }), ['Stay in.', 'Stay in.']);
  assert.match(texts({ CMAMlongtext: 'x'.repeat(91) }).join(), /^x{91},Tornado Warning in[^,]*$/);
  assert.is(send({ BLOCKCHANNEL: 'CMAS' }).result, 'ignored');
  assert.is(send({}, {}, { generateText: false }).result, 'ignored');
});

test('free text is taken in whole sentences, and only in its own language', () => {
  const bare = { CMAMtext: '', WEAHandling: '' };
  const spanish = (instruction) => texts({ infos: [bare, { ...bare, language: 'es-US' }] }, { instruction })[2];
  assert.match(spanish('Vaya al sótano de la casa.'), 'sótano');
  assert.not.match(spanish('Go to the basement of the house.'), 'basement');
  assert.match(texts({}, { instruction: `Go now. Avoid St. Mary's ${'and more '.repeat(40)}roads.` })[0], /Go now\.$/);
  const description = `Age 6, ${'red coat, '.repeat(60)}blue van`;
  assert.match(texts({ event: 'CAE', title: 'Child' }, { description })[0], /^AMBER Alert.*Age 6, red coat.*\w\.\.\.$/);
});

test('every text is within its limit, whatever the fields hold', () => {
  const words = fc.string({
    unit: fc.constantFrom('word ', 'Stop. ', '[x]|', 'á', '€', '🌪', '\n'),
    maxLength: 500,
    size: 'max',
  });
  const name = fc.string({ maxLength: 70, size: 'max' });
  const responseTypes = fc.subarray(['Execute', 'Prepare', 'Monitor', 'AllClear', 'constructor']);
  const expires = fc.constantFrom(undefined, '2026-12-28T12:00:00-09:00');
  const fields = fc.record({
    instruction: words,
    description: words,
    event: name,
    senderName: name,
    responseTypes,
    expires,
  });
  const xml = fc.record({
    event: fc.constantFrom('', '', ...ALL_CODES),
    status: fc.constantFrom('Actual', 'Exercise'),
  });
  const property = fc.property(xml, fields, fc.boolean(), (given, more, longText) => {
    const { broadcasts, warnings } = send(given, more, { longText });
    assert.is(broadcasts.length, 4);
    for (const { format, text } of longText ? [] : broadcasts)
      assert.ok(text.length <= (format === 'gsm' ? 90 : 360), text);
    for (const { text } of broadcasts) assert.not.match(text + warnings, /[{}\\^~[\]|\n]/);
  });
  fc.assert(property, { seed: 9, numRuns: 150 });
});

test('with long text, GSM pages carry it too', () => {
  const heard = (...given) => {
    const decoder = new WeaDecoder();
    const { pdus } = send(...given, { longText: true }).broadcasts[1];
    return pdus.flatMap((pdu) => decoder.push(pdu)).map(({ format, pages, text }) => [format, pages, text]);
  };
  const long = 'x'.repeat(1395);
  assert.equal(heard({ CMAMtext: 'Short.', CMAMlongtext: long }, {}), [['gsm', 15, long]]);
  assert.equal(heard({ CMAMtext: long }, {}), [['gsm', 15, long]]);
  const steps = Array.from({ length: 200 }, (_, i) => `Step ${i}.`).join(' ');
  assert.is(heard({}, { instruction: steps })[0][1], 15);
});

test.run();
