import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { spanishEvent, spanishPlace } from '../../dist/cap/spanish.js';
import { translateCap } from '../../dist/cap/translate.js';
import { eventInfo } from '../../dist/same/events.js';
import { alert, area, HEADER, info, parameter, translate, translateInfo } from '../support/cap.js';

const SENTENCE =
  'The National Weather Service has issued a Tornado Warning for Wood County, OH, from 2:29 PM until 2:59 PM on June 8, 2026.';
const HEAD = `${SENTENCE} Message from NWS Cleveland OH. `;
const textOf = (fields, options) => translateInfo(fields, options).text;

test('3.6.1 white space is collapsed, and no control character is left', () => {
  const [entry] = readCap(alert());
  Object.assign(entry.alert.infos[0], {
    description: '\f a \t\r\n b\vc  d\x1b[2J\x9b\u2028e\u00a0f\ud800 ',
    instruction: ' \n',
  });
  assert.is(translateCap(entry, { station: 'A' }).text, `${HEAD}a b c d [2J e\u00a0f\ufffd`);
});

test('3.6.2 EASText replaces the sender, description and instruction', () => {
  assert.is(textOf({ more: parameter('EASText', ' Go\n now. ') + parameter('EASText', 'No.') }), `${SENTENCE} Go now.`);
  assert.is(
    textOf({ more: parameter('EASText', 'x'.repeat(1800)) }),
    `${SENTENCE} ${'x'.repeat(1796 - SENTENCE.length)}***`,
  );
  assert.is(textOf({ more: parameter('EASText', '') }), textOf({}));
});

test('3.6.4 sentence, sender, description and instruction, and never the headline', () => {
  assert.is(textOf({ headline: 'Headline' }), `${HEAD}A tornado was seen. Take cover now.`);
  assert.is(
    textOf({ senderName: 'Acme Inc.', description: null }),
    `${SENTENCE} Message from Acme Inc. Take cover now.`,
  );
  assert.is(textOf({ senderName: null, description: null, instruction: null }), SENTENCE);
});

test('3.6.4.1 the sentence comes from the header', () => {
  const fields = {
    org: 'CIV',
    event: 'EVI',
    areas: area(['139173', '026000', '022071']),
    expires: '2026-06-09T00:01:00-04:00',
  };
  assert.match(
    textOf(fields),
    'Civil authorities have issued an Evacuation Immediate for Northwest Wood County, OH; all of Michigan; and Orleans Parish, LA, from 2:29 PM on June 8, 2026 until 12:29 AM on June 9, 2026. ',
  );
  assert.match(
    textOf({ ...fields, language: 'es-US' }),
    'Las autoridades civiles han emitido una Orden de Evacuación Inmediata para el noroeste del condado de Wood, OH; todo el territorio de Michigan; y la parroquia de Orleans, LA, desde las 2:29 PM del 8 de junio de 2026 hasta las 12:29 AM del 9 de junio de 2026. Mensaje de NWS',
  );
  assert.match(textOf({}, { timeZone: 'America/Chicago' }), 'from 1:29 PM CDT until 1:59 PM CDT on');
  assert.match(textOf({ language: 'es' }, { timeZone: '-05:00' }), 'desde la 1:29 PM hasta la 1:59 PM del');
  assert.match(translate(alert({ sent: '2026-06-08T18:29:00-00:00' })).text, 'from 6:29 PM UTC until');
  assert.throws(() => textOf({}, { timeZone: 'Mars' }), /time zone/);
});

test('3.6.4.1 every event of Part 11 and every kind of place has Spanish', () => {
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const codes = letters.flatMap((a) => letters.flatMap((b) => letters.map((c) => a + b + c)));
  const names = codes.filter((code) => eventInfo(code).listed === 'part11').map(spanishEvent);
  assert.is(new Set(names.filter((name) => !name.includes('no reconocida'))).size, 56);
  assert.equal(
    ['000000', '072127', '096142', '092000', '939000', '039998', '003001'].map((code) => spanishPlace(code)),
    [
      'los Estados Unidos',
      'el municipio de San Juan, PR',
      'la zona 142 del lago Erie',
      'el lago Míchigan',
      'el sureste de Ohio',
      'la ubicación 039998 en Ohio',
      'la ubicación 003001',
    ],
  );
});

test('3.6.4.4 half each, and what one does not need goes to the other', () => {
  const room = 1800 - HEAD.length - 1;
  const half = Math.floor(room / 2);
  const cut = (letter, length) => `${letter.repeat(length - 3)}***`;
  const split = (d, i) => textOf({ description: 'd'.repeat(d), instruction: 'i'.repeat(i) }).slice(HEAD.length);
  assert.is(split(5000, 5000), `${cut('d', half)} ${cut('i', room - half)}`);
  assert.is(split(100, 5000), `${'d'.repeat(100)} ${cut('i', room - 100)}`);
  assert.is(split(5000, 100), `${cut('d', room - 100)} ${'i'.repeat(100)}`);
  assert.is(split(5000, 0), cut('d', room + 1));
  assert.is(split(room - 100, 100), `${'d'.repeat(room - 100)} ${'i'.repeat(100)}`);
  assert.match(textOf({ senderName: 'n'.repeat(5000) }), /n\*\*\* A tornado was seen. Take cover now.$/);
});

test('3.6.4.4 never over 1,800, and never half a character', () => {
  const characters = ['a', 'e\u0301', '🌪', '👩‍👩‍👧', '語'];
  const long = fc.tuple(fc.constantFrom(...characters), fc.nat(1500)).map(([each, count]) => each.repeat(count));
  const whole = new RegExp(`^(${[...characters.slice(1), '[ -~]'].join('|')})*$`, 'u');
  const fits = fc.property(
    long,
    long,
    long,
    fc.integer({ min: 1, max: 31 }),
    (senderName, description, instruction, zones) => {
      const areas = area(Array.from({ length: zones }, (_, index) => `075${101 + index}`));
      const text = textOf({ senderName, description, instruction, areas });
      assert.ok(text.length <= 1800 && text.isWellFormed());
      assert.match(text, whole);
      assert.not.match(text, /e\*\*\*(?!, from)/);
      assert.match(text, 'until 2:59 PM on June 8, 2026.');
    },
  );
  fc.assert(fits, { seed: 7, numRuns: 300 });
});

test('3.7 primary and secondary languages', () => {
  const blocks = [
    ['fr-CA', 'un'],
    ['es-MX', 'dos'],
    [null, 'three'],
    ['es-US', 'cuatro'],
    ['es-US', 'cinco'],
  ];
  const xml = (count) =>
    alert({
      infos: blocks
        .slice(0, count)
        .map(([language, instruction]) => info({ language, instruction }))
        .join(''),
    });
  const chosen = (languages, count = 5) =>
    translate(xml(count), { languages }).renditions.map(({ text }) => text.split(' ').at(-1));
  assert.equal(chosen(undefined), ['three']);
  assert.equal(chosen(['ES-us']), ['cuatro']);
  assert.equal(chosen(['es-PR']), ['dos']);
  assert.equal(chosen(['de']), ['three']);
  assert.equal(chosen(['es-US', 'de', 'en', 'en-US', 'fr']), ['cuatro', 'three', 'un']);
  assert.equal(chosen(['de', 'fr']), ['un']);
  assert.equal(chosen(['de'], 2), ['un']);
  const [french] = translate(xml(1)).renditions;
  assert.equal(
    french.script.map(({ language }) => language),
    ['en-US', 'fr-CA'],
  );
});

test('3.7 the header is the same in every language', () => {
  const infos = info({}) + info({ language: 'es-US', event: 'SVR', expires: '2026-06-08T20:00:00-04:00' });
  const { header, warnings } = translate(alert({ infos }), { languages: ['es'] });
  assert.is(header.text, HEADER);
  assert.match(warnings[0], 'another event');
});

test.run();
