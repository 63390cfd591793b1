import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findHeaders, formatHeader, parseHeader, relayHeader } from '../../dist/same/header.js';
import { headerFields } from '../support/headers.js';
import { needs, shared } from '../support/needs.js';

const TORNADO = 'ZCZC-WXR-TOR-039173-139069+0030-1591829-KCLE/NWS-';
const FIELDS = {
  originator: 'WXR',
  event: 'TOR',
  locations: ['039173', '139069'],
  duration: '0030',
  issued: '1591829',
  station: 'KCLE/NWS',
};

test('splits a header into its fields', () => {
  assert.equal(parseHeader(TORNADO), { text: TORNADO, ...FIELDS });
});

test('reads what real senders get wrong', () => {
  for (const [text, field, value] of [
    ['ZCZC-CIV-RWT-000000+0005-832300-XDIF/005-', 'issued', '832300'],
    ['ZCZC-CIV-RMT-042000+0400-0181405- 0000000-', 'station', ' 0000000'],
    ['ZCZC-CIV-RMT-042000+0400-0181405-a(b).,?-', 'station', 'a(b).,?'],
    ['ZCZC-CIV-RMT-042000+0400-0181405-WX-', 'station', 'WX'],
    ['ZCZC-CIV-RMT-042000+0400-0181405--', 'station', ''],
    ['ZCZC-CIV-RMT-042000+0400-0181405-WXYZ-FM -', 'station', 'WXYZ-FM '],
    ['ZCZC-CIV-RMT-042000+0400-0181405-WXYZ/FM    -', 'station', 'WXYZ/FM    '],
    ['ZCZC-EAS-RMT-025000+0400-2501633-Cableco', 'station', 'Cableco'],
    ['ZCZC-CIV-abc-039000+0100-3161448-WXYZ/FM -', 'event', 'abc'],
    ['ZCZC-XYZ-RWT-039000+0100-3161448-WXYZ/FM -', 'originator', 'XYZ'],
    ['ZCZC-WXR-TXB-0WXL58+0030-3161448-KRAH/NWS-', 'locations', ['0WXL58']],
  ]) {
    assert.equal(parseHeader(text)?.[field], value, text);
    assert.is(parseHeader(text).text, text);
  }
});

test('finds the header in a line', () => {
  for (const line of [`++++${TORNADO}`, `EAS: ${TORNADO}\r`, `${TORNADO}x-y\xff\0`, `ZCZC-PEP-NPT-${TORNADO}`]) {
    assert.is(parseHeader(line)?.text, TORNADO, line);
  }
});

test('a header with no last dash does not swallow the next', () => {
  for (const station of ['ABC', 'ABCDE', 'WXYZ/FM ']) {
    const open = `ZCZC-EAS-RMT-025000+0400-2501633-${station}`;
    assert.equal(
      findHeaders(open + TORNADO).map(({ text }) => text),
      [open, TORNADO],
    );
  }
});

test('a cut-off or damaged header is no header', () => {
  for (let length = 0; length <= TORNADO.indexOf('KCLE'); length++) assert.not(parseHeader(TORNADO.slice(0, length)));
  for (const location of ['03917', '0391733', '0391T3']) assert.not(parseHeader(TORNADO.replace('039173', location)));
});

test('writes the station ID as the rule asks', () => {
  assert.ok(formatHeader({ ...FIELDS, station: 'WX-FM+2' }).endsWith('-1591829-WX/FM 2 -'));
});

test('refuses to write a field that breaks the rule, and names it', () => {
  const bad = {
    originator: [/originator/, 'EAN', 'wxr', undefined],
    event: [/event/, 'tor', 'TO', 'TORN', 'TOR\n'],
    locations: [/location/, [], ['39173'], ['03917A'], Array(32).fill('039173'), '039173'],
    duration: [/duration/, '0000', '0005', '0060', '0115', '9945', '030', 1000],
    issued: [/issue time/, '832300', '0001200', '3671200', '1592400', '1591860'],
    station: [/station/, '', '   ', 'NINECHARS', 'WÄXY', 'A\nB', undefined],
  };
  for (const [field, [message, ...values]] of Object.entries(bad)) {
    for (const value of values)
      assert.throws(() => formatHeader({ ...FIELDS, [field]: value }), message, `${field} ${value}`);
  }
});

test('a relay changes only the station, even in an odd header', () => {
  const heard = parseHeader('ZCZC-CIV-EQW-000000+0005-832300-XDIF/005-');
  assert.is(relayHeader(heard, 'WXYZ-FM'), 'ZCZC-CIV-EQW-000000+0005-832300-WXYZ/FM -');
});

test('whatever is written reads back, with any junk around it', () => {
  const property = fc.property(headerFields, fc.string(), fc.string(), (fields, before, after) => {
    const text = formatHeader(fields);
    assert.equal(parseHeader(before + text + after), { text, ...fields });
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

needs(test, 'shared')('reads the header of every outside recording and CAP message whole', () => {
  const rows = ['recordings', 'cap'].flatMap((set) =>
    readFileSync(shared('data', set, 'expected.tsv'), 'utf8').split('\n'),
  );
  const headers = rows.map((row) => row.split('\t')[1]).filter((text) => text?.startsWith('ZCZC'));
  assert.ok(headers.length > 30);
  for (const text of headers) assert.is(parseHeader(text)?.text, text);
});

test.run();
