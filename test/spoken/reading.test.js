import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lengthOf, readingOf, shortenReading, textOf } from '../../dist/spoken/reading.js';
import { area, parameter, translate, translateInfo } from '../support/cap.js';
import { needs, shared } from '../support/needs.js';

const reading = ({ renditions }) => readingOf(renditions[0].script);
/** What follows the sender's name, with each passage's language. */
const body = (fields) =>
  reading(translateInfo(fields, { languages: ['es', 'en'] }))
    .filter(({ part }) => part !== 'opening' && part !== 'sender')
    .map((each) => (each === 'pause' ? each : `${each.language} ${each.text}`));

test('a Spanish block with an English body speaks its Spanish text for phones', () => {
  const [short, long] = [parameter('CMAMtext', 'Tornado.'), parameter('CMAMlongtext', 'Busque refugio.')];
  const spanish = (fields) => body({ language: 'es-US', ...fields });
  assert.equal(spanish({ more: short + long, description: 'A tornado is near.' }), ['es-US Busque refugio.']);
  assert.equal(spanish({ more: short + parameter('CMAMlongtext', 'Go to the cellar.') }), ['es-US Tornado.']);
  assert.equal(spanish({ more: long + parameter('EASText', 'Go to the cellar.') }), ['es-US Busque refugio.']);
  assert.equal(spanish({ more: short, description: 'A tornado is near.', instruction: 'Vaya al sótano.' }), [
    'es-US Tornado.',
    'es-US Vaya al sótano.',
  ]);
  assert.equal(spanish({ more: long, description: 'Hay un tornado en Port of Toledo.', instruction: 'Corra.' }), [
    'es-US Hay un tornado en Port of Toledo.',
    'es-US Corra.',
  ]);
  assert.equal(spanish({}), ['en-US A tornado was seen.', 'en-US Take cover now.']);
  assert.match(translateInfo({ language: 'es-US', more: long }).text, /A tornado was seen\. Take cover now\.$/);
});

test("the same text twice is said once, and a product's code not at all", () => {
  assert.equal(body({ description: 'Go  home', instruction: 'Go home.' }), ['en-US Go home.']);
  const more = parameter('AWIPSidentifier', 'AIRXYZ');
  assert.equal(body({ description: 'AIRXYZ\n\nSmoke.', instruction: null, more }), ['en-US Smoke.']);
});

test('where the written text is cut inside a word, speech ends at the word before', () => {
  for (let pad = 1; pad < 15; pad++) {
    const [description, pause] = body({ description: `${'o'.repeat(pad)} ${'419-555-0129 '.repeat(200)}` });
    assert.equal([description.slice(-17), pause], ['zero one two nine', 'pause']);
  }
});

test('the description goes first, then the sender, then places, and the instructions last', () => {
  const areas = area(['039173', '039095', '039051', '039069', '039063', '039143']);
  const whole = reading(
    translateInfo({ areas, description: 'Rain is falling. '.repeat(30), instruction: 'Go up the hill. '.repeat(20) }),
  );
  const part = (each, name) => textOf(each.filter(({ part }) => part === name));
  const property = fc.property(fc.integer({ min: 300, max: lengthOf(whole) - 1 }), (length) => {
    const short = shortenReading(whole, length);
    assert.ok(lengthOf(short) <= length && short.includes('pause'));
    assert.is(part(short, 'opening'), part(whole, 'opening'));
    const order = ['description', 'sender', 'places', 'instruction'];
    const lastTouched = order.findLastIndex((name) => part(short, name) !== part(whole, name));
    for (const name of order.slice(0, lastTouched)) assert.is(part(short, name), '');
    for (const name of order) assert.match(part(short, name), /(^|[.;])$/);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  assert.is(shortenReading(whole, lengthOf(whole)), whole);
});

test('a script that release 0.1.0 stored is read, and can be shortened', () => {
  const old = readingOf([
    { language: 'en-US', text: 'For Lane County, OR. SVRPQR Call 911. Then rest a while at home.' },
    'pause',
  ]);
  assert.is(textOf(old), 'For Lane County, Oregon. Call nine one one. Then rest a while at home. ***');
  assert.is(textOf(shortenReading(old, 70)), 'For Lane County, Oregon. Call nine one one. ***');
});

needs(test, 'shared')("the weather service's own Spanish block is spoken in Spanish", () => {
  const xml = readFileSync(shared('data', 'cap', 'ipaws-2026-nws-ffw-en-es.xml'));
  const spoken = textOf(reading(translate(xml, { languages: ['es'] })));
  assert.match(spoken, 'inundaciones repentinas');
  assert.not.match(spoken, /\b(the|flood)\b|\d/i);
});

test.run();
