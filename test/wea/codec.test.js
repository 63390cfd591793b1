import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { TocsinError } from '../../dist/errors.js';
import { encodeWea, WeaDecoder } from '../../dist/wea/codec.js';
import { PduReader } from '../../dist/wea/lines.js';
import { fromHex, toHex } from '../../dist/wea/pdu.js';
import { scratch } from '../support/cli.js';
import { needs, shared } from '../support/needs.js';
import { AREA, pduOf, whamOf } from './support.js';

function decodeAll(pdus) {
  const decoder = new WeaDecoder();
  return [...pdus.flatMap((pdu) => decoder.push(pdu)), ...decoder.flush()];
}
const decode = (...pdus) => decodeAll(pdus)[0];
const alert = { messageId: 4371, serial: 0x4010, language: 'en', text: 'Take shelter now.' };
const withArea = (hex) => `${toHex(pduOf({}))}${toHex(Uint8Array.of(hex.length / 2, 0))}${hex}`;
const vectors = () => JSON.parse(readFileSync(shared('data/wea/vectors.json'), 'utf8')).pdus;

needs(test, 'shared')('RQMT-0690: every stated value of the Android, ModemManager and oFono vectors holds', () => {
  let checked = 0;
  for (const { id, pdus, expected, derived, upstreamDefect } of vectors()) {
    if (expected.error) {
      assert.throws(() => decode(...pdus), /cut short/);
      continue;
    }
    const [message, extra] = decodeAll(pdus.toReversed());
    assert.is(extra, undefined, id);
    const found = {
      ...message,
      gs: message.scope,
      page: Array.from({ length: message.pages }, (_, i) => i + 1).find((page) => !message.missingPages.includes(page)),
      messageCodeLow8: message.messageCode & 0xff,
      geometryCount: message.geometries.length,
      firstGeometries: message.geometries.slice(0, 30),
      textWithPadding: message.text.padEnd(40, '\r'),
      // Java's old code for Hebrew.
      language: message.language === 'he' ? 'iw' : message.language,
    };
    const defect = upstreamDefect && (id === 'mm-ucs2' ? 'text' : 'language');
    for (const [field, value] of Object.entries(expected)) {
      if (field !== defect) assert.equal(found[field], value, `${id} ${field}`);
      checked++;
    }
    if (derived.text && defect !== 'language') assert.is(message.text, derived.text.replace(/\0+$/, ''), id);
    if (derived.maxWaitTime) assert.is(message.waitS, derived.maxWaitTime, id);
  }
  assert.ok(checked > 140);
});

needs(test, 'shared')('captured pages and areas encode again to the same bytes', () => {
  const byId = Object.fromEntries(vectors().map((vector) => [vector.id, vector]));
  for (const id of ['ofono-belconnen', 'openqti-de-test', 'openqti-ua-ucs2']) {
    const pages = encodeWea(decode(...byId[id].pdus), { format: 'gsm' }).map(toHex);
    // The last page of a capture is short, and their UCS-2 scheme also has a message class.
    const content = (hex, i) => hex.slice(10, byId[id].pdus[i].length - (i === pages.length - 1 ? 4 : 0));
    assert.equal(pages.map(content), byId[id].pdus.map(content), id);
  }
  const { pdus, derived } = byId['aosp-wac-polygon-wait255'];
  assert.ok(toHex(encodeWea(decode(...pdus))[0]).endsWith(`2100${derived.wacHex}`));
});

needs(
  test,
  'tshark',
  'text2pcap',
)('tshark reads the pages that we write', () => {
  const messages = [
    { ...alert, text: 'Tornado @ 5 £ [now] €' },
    { ...alert, serial: 0x4020, text: 'Fifteen pages of text, and so on. '.repeat(42).slice(0, 1395) },
    { messageId: 4384, serial: 0x4030, language: 'es', text: '¡Mañana! ¿Qué pasa? '.repeat(9).trim() },
    { messageId: 4397, serial: 0xc041, language: null, text: 'Evacúe el área de inundación. '.repeat(4).trim() },
    { messageId: 4384, serial: 0x4050, language: 'es', text: 'Evacúe el área.' },
  ];
  const pages = messages.flatMap((message) => encodeWea(message, { format: 'gsm' }));
  const [text, capture] = ['pages.txt', 'pages.pcap'].map((name) => join(scratch(), name));
  writeFileSync(text, pages.map((page) => `0000 ${toHex(page).replace(/../g, '$& ')}\n`).join(''));
  execFileSync('text2pcap', ['-q', '-l', '147', text, capture], { stdio: 'ignore' });
  const fields = ['message-identifier', 'serial_number', 'message_content'].flatMap((name) => [
    '-e',
    `gsm_cbs.${name}`,
  ]);
  const link = 'uat:user_dlts:"User 0 (DLT=147)","gsm_cbs","0","","0",""';
  const json = execFileSync('tshark', ['-n', '-r', capture, '-o', link, '-T', 'json', ...fields], { stdio: 'pipe' });
  const read = JSON.parse(json)
    .map((packet) => Object.values(packet._source.layers).flat())
    .filter((row) => row[2]);
  assert.is(pages.length, 22);
  assert.equal(
    // tshark shows the packed "es" of the last message as a character.
    read.map(([messageId, serial, content]) => [Number(messageId), Number(serial), content.replace(/^\ue539/, '')]),
    messages.map(({ messageId, serial, text }) => [messageId, serial, text]),
  );
});

test('RQMT-0090, RQMT-0310: any text of up to 15 pages comes back, in both forms and any order of pages', () => {
  const textOf = (characters) =>
    fc
      .string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength: 280, size: 'max' })
      .map((text) => `${text}.`);
  const cases = fc.oneof(
    fc.tuple(textOf('a Z@ñ€[\r\n¿'), fc.constantFrom('en', 'es', 'vi', null), fc.constant(undefined)),
    fc.tuple(textOf('a Z@á\r\n警🌪'), fc.constantFrom('en', 'es', 'zh', null), fc.constant('ucs2')),
    fc.tuple(textOf('a Z@ñ€[\r\n'), fc.constant(null), fc.constant('gsm8')),
  );
  const property = fc.property(
    cases,
    fc.constantFrom('gsm', 'lte'),
    fc.nat(0xffff),
    fc.nat(),
    ([text, language, alphabet], format, serial, turn) => {
      const pdus = encodeWea({ messageId: 4384, serial, language, text }, { format, alphabet });
      const shuffled = pdus.map((pdu, i) => [Math.sin(turn + i * i), pdu]).sort((a, b) => a[0] - b[0]);
      const [message, extra] = decodeAll(shuffled.map(([, pdu]) => pdu));
      assert.equal(
        [message.text, message.language, message.serial, message.format, extra],
        [text, language, serial, format, undefined],
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 600 });
  assert.is(decode(pduOf({ text: 'é'.repeat(1395), geometries: AREA })).text.length, 1395);
  assert.throws(() => pduOf({ text: 'e'.repeat(1396) }), /16 pages.*1395 characters/);
  assert.throws(() => pduOf({ text: 'á'.repeat(601) }), /600 characters with "á"/);
});

test('a language prefix on the first page only costs later pages no letters', () => {
  const [first] = encodeWea({ ...alert, language: 'es', text: 'á'.repeat(41) }, { format: 'gsm' });
  assert.is(decode(first, '40101113112200680069').text, `${'á'.repeat(40)}hi`);
});

test('pages of different messages, and of the short and long texts of one, never mix', () => {
  const sets = [{ text: 'a'.repeat(100) }, { text: 'b'.repeat(200) }, { messageId: 4372, text: 'c'.repeat(100) }].map(
    (message) => encodeWea({ ...alert, ...message }, { format: 'gsm' }),
  );
  const texts = decodeAll([1, 1, 2, 0].flatMap((page) => sets.flatMap((set) => set.slice(page, page + 1)))).map(
    (message) => message.text,
  );
  assert.equal(texts, ['a'.repeat(100), 'b'.repeat(200), 'c'.repeat(100)]);
  const partial = decode(sets[1][0], sets[1][2]);
  assert.equal(
    [partial.complete, partial.missingPages, partial.text],
    [false, [2], `${'b'.repeat(93)}…${'b'.repeat(14)}`],
  );
});

test('unfinished messages are held in bounded memory', () => {
  const decoder = new WeaDecoder();
  const first = (serial) => encodeWea({ ...alert, serial, text: 'a'.repeat(100) }, { format: 'gsm' })[0];
  assert.is(Array.from({ length: 200 }, (_, serial) => decoder.push(first(serial))).flat().length, 136);
  assert.is(decoder.flush().length, 64);
});

test('RQMT-0710: a warning area comes back to within one step, with its wait time', () => {
  const point = fc.tuple(fc.double({ min: -90, max: 90, noNaN: true }), fc.double({ min: -170, max: 0, noNaN: true }));
  const shape = fc.oneof(
    fc.record({ type: fc.constant('polygon'), points: fc.array(point, { minLength: 3, maxLength: 10 }) }),
    fc.record({ type: fc.constant('circle'), center: point, radiusM: fc.double({ min: 0, max: 16e6, noNaN: true }) }),
  );
  const property = fc.property(
    fc.array(shape, { minLength: 1, maxLength: 16 }),
    fc.option(fc.nat(255)),
    (geometries, waitS) => {
      const message = decode(pduOf({ geometries, waitS }));
      assert.equal([message.waitS, message.geometries.length], [waitS, geometries.length]);
      for (const [i, sent] of geometries.entries()) {
        const got = message.geometries[i];
        const [from, to] = [sent, got].map((each) => (each.points ?? [each.center]).flat());
        assert.ok(
          from.length === to.length && from.every((deg, k) => Math.abs(deg - to[k]) <= (k % 2 ? 360 : 180) / 2 ** 22),
        );
        if (sent.type === 'circle')
          assert.ok(got.radiusM >= sent.radiusM - 1e-9 && got.radiusM <= sent.radiusM + 15.625);
      }
      assert.equal(decode(pduOf({ geometries: message.geometries })).geometries, message.geometries);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
  const circle = { type: 'circle', center: [37.41462707519531, -122.08093643188477], radiusM: 1546.875 };
  assert.equal(decode(withArea('100C053028B53640A4BF600063100C09')), {
    ...decode(pduOf({})),
    geometries: [circle],
    waitS: 9,
  });
  assert.is(decode(pduOf({ geometries: [{ ...circle, center: [0, 180] }] })).geometries[0].center[1], -180);
});

test('a malformed warning area is dropped whole, and the text is kept', () => {
  const circle = '3028B53640A4BF600063';
  const areas = ['5028B53640A4BF600063', '2000', '3028B536', '3024B53640A4BF6000', '2034B53640A4BF6B53640A4BF6', '10'];
  for (const pdu of [
    ...areas.map((bad) => withArea(circle + bad)),
    withArea(circle).slice(0, -2),
    withArea(circle) + circle,
  ]) {
    const { text, geometries, areaError } = decode(pdu);
    assert.equal([text, geometries, typeof areaError], [alert.text, [], 'string']);
  }
  for (const padding of ['00', '0000', '000000']) assert.is(decode(toHex(pduOf({})) + padding).areaError, undefined);
});

test('RQMT-0700: a WHAM comes back in each form', () => {
  assert.is(toHex(whamOf([[4370, 1234]]).subarray(7, 13)), '10C0111204D2');
  const wham = { type: 2, ids: Array.from({ length: 20 }, (_, i) => ({ messageId: 4371 + i, serial: 0xff00 + i })) };
  for (const format of ['gsm', 'lte'])
    assert.equal(decode(...encodeWea({ messageId: 4400, serial: 7, wham }, { format })).wham, wham);
  assert.equal(decode(whamOf([[4370, 1234]]).subarray(0, 13)).wham.ids, [{ messageId: 4370, serial: 1234 }]);
  assert.throws(() => decode('00011130441110C01112'), /WHAM/);
});

test('what cannot be read or sent is refused with its cause', () => {
  const hex = toHex(pduOf({}));
  assert.throws(() => decode(hex.slice(0, 100)), /cut short/);
  assert.throws(() => decode(`02${hex.slice(2)}`), /start with 01/);
  assert.throws(() => decode(`${hex.slice(0, -2)}53`), /83 bytes/);
  assert.throws(() => decode(`${hex.slice(0, 12)}10${hex.slice(14)}`), /16 pages/);
  assert.throws(() => decode('401011136012AA'), /compressed/);
  assert.throws(() => pduOf({ serial: 65536 }), /serial/);
  assert.throws(() => pduOf({ language: 'en-US' }), /two small letters/);
  assert.throws(() => pduOf({ geometries: Array(35).fill(AREA[0]) }), /1024/);
  assert.throws(() => encodeWea({ ...alert, geometries: AREA }, { format: 'gsm' }), /no room/);
});

test('damaged bytes give a message or a clear error, never a crash', () => {
  const samples = [
    pduOf({ geometries: AREA, waitS: 5 }),
    whamOf([[4371, 1]]),
    ...encodeWea({ ...alert, text: 'á'.repeat(50) }, { format: 'gsm' }),
  ];
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(8), fc.nat(130)), fc.nat(255)), { maxLength: 4 });
  const decoder = new WeaDecoder();
  const property = fc.property(fc.constantFrom(...samples), edits, fc.nat(300), (sample, changes, length) => {
    const bytes = sample.slice(0, length);
    for (const [at, value] of changes) bytes[at] = value;
    try {
      for (const message of decoder.push(bytes)) assert.type(message.text, 'string');
    } catch (error) {
      assert.instance(error, TocsinError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  assert.ok(decoder.flush().every((message) => !message.complete));
});

function readLines(text, size = text.length) {
  const reader = new PduReader();
  const chunks = Array.from({ length: Math.ceil(text.length / size) }, (_, i) => text.slice(i * size, (i + 1) * size));
  return [...chunks.flatMap((chunk) => reader.push(chunk)), ...reader.flush()];
}

test('PDUs are found however they are written, and however the text is cut up', () => {
  const hex = toHex(encodeWea(alert, { format: 'gsm' })[0]);
  const spellings = [
    hex.toLowerCase(),
    hex.replace(/../g, '$& '),
    hex.replace(/../g, '0x$&, '),
    hex.replace(/..\B/g, '$&:'),
    ` "${hex}"\t`,
  ];
  const lines = [
    '# a log',
    'AT+CMGF=0',
    'OK',
    '',
    ...spellings,
    '+CBM: 88',
    hex,
    '+CREG: 1',
    `+CBM: 88,${hex}`,
    `+cbm:88 ${hex}`,
  ];
  for (const ending of ['\n', '\r\n', '\r']) {
    for (const size of [1, 7, undefined]) {
      const found = readLines(lines.join(ending), size);
      assert.equal(
        found.map(({ line }) => line),
        [5, 6, 7, 8, 9, 11, 13, 14],
      );
      for (const { pdu } of found) assert.equal(pdu, fromHex(hex));
    }
  }
});

test("a modem's text mode is read, with line breaks in the alert", () => {
  const log = '\r\n+CBM: 16400,4371,1,1,1\r\nFlood.\nOK\nGo now!\r\n\r\n+CBM: 16400,4384,72,1,1\r\n00E10062\r\n';
  for (const size of [1, undefined]) {
    assert.equal(
      readLines(log, size).map(({ pdu }) => decode(pdu).text),
      ['Flood.\nOK\nGo now!', 'áb'],
    );
  }
});

test('a bad line is reported and the next is read', () => {
  const hex = toHex(pduOf({}));
  const found = readLines(['hello', 'ABC', '+CBM: 88', hex.slice(0, 40), 'A'.repeat(1e6), hex].join('\n'), 4096);
  assert.equal(
    found.map(({ error }) => error?.match(/not a PDU|odd|announced 88|too long/)[0]),
    ['not a PDU', 'odd', 'announced 88', 'too long', undefined],
  );
});

test.run();
