import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap, readCapFeed } from '../../dist/cap/read.js';
import { parseCapTime } from '../../dist/cap/time.js';
import { alert, area, HEADER, info, parameter, resource, translate, wrap } from '../support/cap.js';

const first = (input) => readCap(input)[0];
const outline = (input) => readCap(input).map((entry) => entry.alert?.identifier ?? 'fault');
const [A, B, C] = ['a', 'b', 'c'].map((identifier) => alert({ identifier }));
const atom = (...entries) =>
  `<feed xmlns="http://www.w3.org/2005/Atom">${entries.map((entry) => `<entry>${entry}</entry>`).join('')}</feed>`;
const prefixed = (xml, prefix) => xml.replace(/<(\/?)/g, `<$1${prefix}:`).replace('xmlns=', `xmlns:${prefix}=`);

test('every block, parameter, resource and shape is read', () => {
  const shapes = '<polygon>41,-83.5 41.5, -83.5\n41.5,-83 41,-83.5</polygon><circle>41.2,-83.1 2.5</circle><polygon/>';
  const more = `<category>Safety</category>${parameter('X', '1')}${parameter('X', '2')}${resource({ size: 7, uri: 'u' })}`;
  const { infos, sentMs } = first(
    alert({ infos: info({ more, areas: area(['039173'], 'SAME', shapes) }) + info({ language: null }) }),
  ).alert;
  assert.is(sentMs, Date.UTC(2026, 5, 8, 18, 29));
  assert.equal(infos[0].categories, ['Met', 'Safety']);
  assert.equal(
    infos[0].parameters.map(({ value }) => value),
    ['WXR', '1', '2'],
  );
  assert.is(infos[0].resources[0].sizeBytes, 7);
  assert.is(infos[0].areas[0].polygons.join('|'), '41,-83.5,41.5,-83.5,41.5,-83,41,-83.5');
  assert.equal(infos[0].areas[0].circles, [{ center: [41.2, -83.1], radiusKm: 2.5 }]);
  assert.is(infos[1].language, 'en-US');
});

test('a bad shape is noted, and the alert still airs', () => {
  const shapes = '<polygon>91,0 1,1 2,2</polygon><polygon>1,1 2,2</polygon><circle>1,1</circle><circle>,1 2</circle>';
  const xml = alert({ infos: info({ areas: area(['039173'], 'SAME', shapes) }) });
  const { polygons, circles, geometryFaults } = first(xml).alert.infos[0].areas[0];
  assert.equal([polygons.length, circles.length, geometryFaults.length], [0, 0, 4]);
  assert.is(translate(xml).header.text, HEADER);
});

test('any prefix and either version', () => {
  for (const xml of [prefixed(A, 'cap'), prefixed(A, 'ns7'), alert({ version: '1.1' })]) {
    assert.is(translate(xml).header.text, HEADER);
  }
  assert.match(first(alert({ version: '1.0' })).reason, 'not that of CAP 1.1 or 1.2');
});

test('any encoding', () => {
  const description = 'Año “señal”';
  const xml = (encoding) =>
    `<?xml version="1.0" encoding="${encoding}"?>\r\n${alert({ infos: info({ description }) })}`;
  const windows = (text) => Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1');
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
  const files = [
    Buffer.from(`\ufeff${xml('UTF-8')}`),
    Buffer.from(`\n\n${xml('UTF-16')}\x1a`),
    Buffer.from(`\ufeff${xml('ISO-8859-1')}`),
    ...['\ufeff', ''].flatMap((mark) => [
      Buffer.from(mark + xml('UTF-16'), 'utf16le'),
      Buffer.from(mark + xml('UTF-8'), 'utf16le').swap16(),
      utf32(mark + xml('UTF-32')),
      utf32(mark + xml('UTF-32')).swap32(),
    ]),
    windows(xml('ISO-8859-1')),
    windows(xml('windows-1252')),
    windows(xml('UTF-8')),
  ];
  for (const file of files) assert.is(first(file).alert.infos[0].description, description);
  assert.match(readCapFeed(files.at(-1)).warnings[0], 'Windows-1252');
  assert.match(first(Buffer.from(xml('klingon'))).reason, 'save the file as UTF-8');
});

test('comments, CDATA and character references do not change a value', () => {
  const description = 'a<!-- <alert> -->b<![CDATA[</alert>&]]>&#233;&lt;';
  const [entry, second] = readCap(wrap(alert({ infos: info({ description }) }), B));
  assert.is(entry.alert.infos[0].description, 'ab</alert>&é<');
  assert.is(second.source, B);
});

test('references, also with spaces in a sender or commas between them', () => {
  const time = '2026-06-08T14:00:00-04:00';
  const expected = [
    { sender: 'County EOC', identifier: 'x', sent: time },
    { sender: 's', identifier: 'y 1', sent: time },
  ];
  for (const between of [' ', '\n  ', ',', ', ']) {
    const references = `County EOC,x,${time}${between}s,y 1,${time}`;
    assert.equal(first(alert({ references })).alert.references, expected);
  }
});

test('the IPAWS wrapper and Atom, with namespaces declared above the alert', () => {
  const hoisted = prefixed(B, 'cap').replace(/ xmlns:cap="[^"]*"/, '');
  const content = `<content xmlns:cap="urn:oasis:names:tc:emergency:cap:1.2">${hoisted}</content>`;
  const escaped = `<content type="text">${C.replaceAll('<', '&lt;')}</content>`;
  assert.equal(outline(wrap(A, B, C)), ['a', 'b', 'c']);
  assert.equal(outline(atom(`<content type="text/xml">${A}</content>`, content, escaped)), ['a', 'b', 'c']);
  assert.equal(outline(wrap()), []);
  assert.equal(readCapFeed(atom('<link href="eas/1"/>', `<link href="eas/2"/>${A}`)).links, ['eas/1']);
});

test('one bad alert in a feed does not lose the others', () => {
  const deep = `${'<x>'.repeat(70)}${'</x>'.repeat(70)}`;
  const bad = [
    alert({ sender: 'AT&T' }),
    alert({ sent: null }),
    alert({ infos: deep }),
    alert({ note: '&secret;' }),
    alert({ note: '<!-- never closed' }),
    B.replace('</info>', ''),
    B.slice(0, 200),
  ];
  for (const middle of bad) assert.equal(outline(wrap(A, middle, C)), ['a', 'fault', 'c'], middle);
  assert.equal(outline(wrap(A, B).slice(0, -100)), ['a', 'fault']);
  assert.equal(outline(atom(`<title>R&D</title>${A}`, `<title>x;</title>${B}`)), ['a', 'b', 'fault']);
});

test('a section left open neither hides later alerts nor joins two into one', () => {
  const saying = (identifier, description) => alert({ identifier, infos: info({ description }) });
  for (const [opener, closer] of [
    ['<![CDATA[', ']]>'],
    ['<!--', '-->'],
    ['<?pi ', '?>'],
  ]) {
    const whole = saying('bad', `${opener}never closed`);
    const sound = saying('d', `${opener}</alert>${closer}`);
    for (const bad of [whole, whole.slice(0, whole.indexOf(' closed'))]) {
      // With CDATA these would be well formed but for the damaged alert at the end. The next test has that case.
      const damaged = '<alert><x></alert>';
      assert.equal(outline(wrap(A, bad, sound, C, damaged)), ['a', 'fault', 'd', 'c', 'fault'], bad);
      assert.equal(outline(wrap(bad, B, bad, sound, damaged)), ['fault', 'b', 'fault', 'd', 'fault'], bad);
      assert.equal(outline(atom(bad, B, `<summary>${opener}x${closer}</summary>${C}`)), ['fault', 'b', 'c'], bad);
    }
    // A section that only quotes an alert, or comments one out, gives no message.
    assert.equal(outline(wrap(saying('q', opener + B + closer), opener + A + closer, C)), ['q', 'c']);
  }
  assert.equal(outline(wrap(saying('bad', '<!--'), B, saying('d', 'north --> safety'))), ['fault', 'b', 'd']);
  const quoted = (text) => `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;
  assert.equal(outline(wrap(saying('q', quoted(saying('inner', quoted('x')))), C)), ['q', 'c']);
  assert.equal(outline(wrap(saying('q', quoted(`</alert>${B}<alert>`)), C)), ['q', 'c']);
  const many = saying('bad', '<![CDATA['.repeat(100_000));
  assert.equal(outline(wrap(many, saying('d', quoted('x')))), ['fault', 'fault']);
});

test('in a well-formed feed, text in CDATA never becomes an alert', () => {
  const [head, tail] = alert({ identifier: 'q', infos: info({ description: '§' }) }).split('§');
  const imitating = (between) => `${head}<![CDATA[${tail}${between}${head}<![CDATA[]]>${tail}`;
  const entries = readCap(wrap(A, imitating(B), C));
  assert.equal(outline(wrap(A, imitating(B), C)), ['a', 'fault', 'fault', 'fault', 'c']);
  assert.equal([entries[2].id.identifier, /CDATA/.test(entries[2].reason)], ['b', true]);
  const escaped = `</entry><entry><content>${B.replaceAll('<', '&lt;')}</content></entry><entry><link href="b"/></entry><entry>`;
  assert.equal(outline(atom(imitating(escaped), C)), ['fault', 'fault', 'c']);
  assert.equal(readCapFeed(atom(imitating(escaped), C)).links, []);
});

test('api.weather.gov in GeoJSON and JSON-LD', () => {
  const properties = {
    id: 'j',
    sender: 's',
    sent: '2026-06-08T14:29:00-04:00',
    expires: '2026-06-08T14:59:00-04:00',
    status: 'Actual',
    messageType: 'Alert',
    instruction: null,
    geocode: { UGC: ['OHC173'], SAME: ['039173'] },
    eventCode: { NationalWeatherService: ['TOW'], SAME: ['TOR'] },
    parameters: { 'EAS-ORG': ['WXR'] },
  };
  const coordinates = JSON.parse('[[[-83,41],[-84,41],[-84,42],[-83,41]]]');
  const feature = { type: 'Feature', properties, geometry: { type: 'Polygon', coordinates } };
  const linked = { ...properties, geometry: 'POLYGON((-83 41,-84 41, -84 42,-83 41))' };
  for (const document of [feature, { features: [feature] }, { '@graph': [linked] }, linked]) {
    const json = JSON.stringify(document);
    assert.is(translate(json).header.text, HEADER);
    assert.is(first(json).alert.infos[0].areas[0].polygons.join(), '41,-83,41,-84,42,-84,41,-83');
  }
  const page = JSON.stringify({ features: [null, feature, { properties: 3 }], pagination: { next: 'page2' } });
  assert.equal(outline(page), ['fault', 'j', 'fault']);
  assert.is(readCapFeed(page).next, 'page2');
  assert.match(first('{"title":"Forbidden","status":403}').reason, 'Forbidden');
});

test('DTDs, entities, size and nesting are refused', () => {
  const nested = (depth) => alert({ note: `${'<x>'.repeat(depth - 2)}${'</x>'.repeat(depth - 2)}` });
  const refusals = [
    [`<?xml version="1.0"?><!-- x --><!DOCTYPE alert [<!ENTITY a "b">]>${alert({ note: '&a;' })}`, 'DTDs'],
    [`<!DOCTYPE alerts>${wrap(A)}`, 'DTDs'],
    [alert({ note: '<!DOCTYPE x>' }), 'DTDs'],
    [alert({ note: '&nbsp;' }), 'undefined entity'],
    [alert({ note: '&constructor;' }), 'undefined entity'],
    [Buffer.alloc(16 * 1024 * 1024 + 1, ' '), '16 MB'],
    ['é'.repeat(9_000_000), '16 MB'],
    [nested(65), 'more than 64'],
    ['<x>'.repeat(100_000) + A, 'more than 64'],
    ['['.repeat(100_000), 'more than 64'],
    [wrap('<alert/>'.repeat(50_001)), 'more than 50000'],
    ['<!DOCTYPE html><html></html>', 'HTML page'],
    ['<rss/>', 'not a CAP alert'],
    ['', 'empty'],
  ];
  for (const [input, cause] of refusals) {
    const entries = readCap(input);
    assert.is(entries.length, 1);
    assert.match(entries[0].reason, cause);
  }
  assert.is(first(nested(64)).kind, 'alert');
});

test('times', () => {
  const ms = Date.UTC(2024, 1, 29, 18, 0);
  for (const zone of ['-06:00', '-6:00', '-0600', '.000-06:00']) {
    assert.equal(parseCapTime(`2024-02-29T12:00:00${zone}`), { ms, offsetMinutes: -360 });
  }
  assert.is(parseCapTime('2024-02-29T18:00:00Z').ms, ms);
  assert.is(parseCapTime('2024-02-29T24:00:00+06:00').ms, ms);
  const bad = [
    '2024-02-29T12:00:00',
    '2023-02-29T12:00:00Z',
    '2024-02-29T24:00:01Z',
    '2024-02-29T12:00:00+15:00',
    '0024-01-01T00:00:00Z',
  ];
  for (const text of bad) assert.is(parseCapTime(text), undefined, text);
});

test('damage anywhere never throws, and spares the alerts around it', () => {
  const junk = fc.string({ unit: fc.constantFrom(...'<>&"\'/!?[]-=: x;#\0é'), maxLength: 6 });
  const damaged = fc.property(fc.integer({ min: 7, max: B.length - 9 }), fc.nat(5), junk, (at, cut, text) => {
    const middle = B.slice(0, at) + text + B.slice(at + cut);
    translate(middle);
    const found = outline(wrap(A, middle, C));
    return found[0] === 'a' && found.includes('c');
  });
  fc.assert(damaged, { seed: 3, numRuns: 1000 });
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => first(bytes).kind === 'fault'),
    { seed: 3 },
  );
  fc.assert(
    fc.property(fc.json(), (json) => first(`{"features":[${json}]}`).kind === 'fault'),
    { seed: 3 },
  );
});

test.run();
