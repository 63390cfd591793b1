import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { LogDecoder } from '../../dist/devices/text-encoding.js';
import { formatHeader } from '../../dist/same/header.js';
import { HeaderLines } from '../../dist/same/header-lines.js';
import { headerFields } from '../support/headers.js';
import { STAMPS, wrapAt } from '../support/logs.js';

const TOR = 'ZCZC-WXR-TOR-039173-039051+0030-1591829-KCLE/NWS-';

function read(...pieces) {
  const reader = new HeaderLines();
  return [...pieces.flatMap((piece) => reader.push(piece)), ...reader.flush()].flatMap(
    ({ headers, ends, unreadable }) => {
      if (unreadable || ends) return ends ? 'eom' : 'unreadable';
      return headers.map(({ header, doubt }) => (doubt ? `${doubt} ${header.text}` : header.text));
    },
  );
}

test('a header is read as it was typed or pasted', () => {
  for (const text of [
    TOR.toLowerCase(),
    TOR.toLowerCase().replace('z', 'Z'),
    TOR.replace('WXR-TOR', 'wxr-tor'),
    ...[...'‐‑–—−－\u00ad'].map((dash) => TOR.replaceAll('-', dash)),
    TOR.replace(/-(?=.)/g, ' – '),
    `“${TOR.replace('039051', '\u200b039051')}”`,
    wrapAt(20, TOR.toLowerCase().replaceAll('-', '–')).join('\n'),
    TOR.replace('0391', '0391 '),
  ])
    assert.equal(read(text), [TOR], text);
  for (const sent of ['ZCZC-CIV-abc-039000+0100-3161448-Cableco', 'ZCZC-CIV-RMT-042000+0400-0181405- 0000000-'])
    assert.equal(read(sent), [sent]);
});

test('dashes are read in any encoding, however the bytes are cut', () => {
  const text = TOR.replaceAll('-', '–');
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  const windows = Buffer.from(`\0\xff${TOR.replaceAll('-', '\x96')}\n`, 'latin1');
  for (const bytes of [Buffer.from(text), wide, Buffer.from(wide).swap16(), windows]) {
    const decoder = new LogDecoder();
    const pieces = Array.from({ length: bytes.length }, (_, at) => decoder.decode(bytes.subarray(5 * at, 5 * at + 5)));
    assert.equal(read(...pieces), [TOR]);
  }
});

test("other programs' lines are read, and what is in doubt is marked", () => {
  const json = (fields) => JSON.stringify(fields);
  for (const [line, expected] of [
    [json({ demod_name: 'EAS', header_begin: 'ZCZC', last_message: TOR.slice(4) }), TOR],
    [`${STAMPS[0]}${json({ demod_name: 'EAS', end_of_message: 'NNNN', timestamp: '14:29' })}`, 'eom'],
    ['nnnn 2026-06-08 14:29:01', 'eom'],
    [json({ type: 'header', header: TOR, validation: 'recovered' }), `recovered ${TOR}`],
    [TOR.replace('ZCZC', 'RECOVERED'), `recovered ${TOR}`],
    [`EAS (part): ${TOR}`, `burst ${TOR}`],
    [`burst: ${TOR}  (at 0:01)`, `burst ${TOR}`],
    [`burst: ${TOR.replace('E/', '\\x05/')}`, `damaged ${TOR.replace('E/', '\\x05/')}`],
    [TOR.replace('E/', 'Å/'), `damaged ${TOR.slice(0, -6)}`],
    [`${TOR}\xff\xaa-`, TOR],
  ])
    assert.equal(read(line), [expected], line);
});

test('any header is read whole, at any width, with any stamp on each line', () => {
  const margin = fc.constantFrom('', '> ', ...STAMPS);
  const ending = fc.constantFrom('\n', '\r\n', '\r', '\r\r\n');
  const holds = (fields, width, indent, before, end) => {
    const header = formatHeader({ ...fields, station: indent % 2 ? 'WXYZ/FM' : 'KCLE/NWS' });
    const lines = wrapAt(width, `${'.'.repeat(indent)}${header}`).map((line) => before + line);
    assert.equal(read(...[...lines, 'NNNN'].join(end).match(/.{1,7}/gs)), [header, 'eom']);
  };
  const property = fc.property(headerFields, fc.integer({ min: 10, max: 90 }), fc.nat(9), margin, ending, holds);
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test('a header that was cut off borrows nothing from the next line', () => {
  for (let at = 5; at <= TOR.indexOf('KCLE'); at++) {
    for (const [next, expected] of [
      [TOR, [TOR]],
      [`${STAMPS[0]}${TOR}`, [TOR]],
      ['NNNN', ['eom']],
      ['-'.repeat(20), []],
    ])
      assert.equal(read(`${TOR.slice(0, at)}\n${next}`), ['unreadable', ...expected], `${at} ${next}`);
  }
  const short = TOR.slice(0, -5);
  assert.equal(read(`${short}\n2026-06-08 14:29:01 NNNN`), [short, 'eom']);
});

test('a header with no last dash waits only for a pause', () => {
  const reader = new HeaderLines();
  assert.equal([reader.push(`${TOR.slice(0, -2)}\n`).length, reader.pause().length], [0, 1]);
});

test.run();
