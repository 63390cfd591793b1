import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, tocsin } from '../support/cli.js';

const TORNADO = 'ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-';
const MARINE = 'ZCZC-WXR-SMW-077650+0100-1591829-KMOB/NWS-';
const NO_DASH = 'ZCZC-EAS-RMT-025000+0400-2501633-Cableco';

test("explains each argument, in the computer's time zone", () => {
  const { status, lines } = tocsin(['explain', TORNADO, NO_DASH, '-'], {
    env: { ...process.env, TZ: 'America/Chicago' },
  });
  assert.equal([status, lines.length], [0, 2]);
  assert.match(lines[0], 'Tornado Warning for Wood County, OH, from 1:29 PM CDT');
  assert.match(lines[1], 'all of Massachusetts');
});

test('JSON has every field', () => {
  const { lines } = tocsin(['explain', TORNADO, '--json', '--now', '2011-06-01T00:00Z', '--time-zone', '-06:00']);
  assert.equal(JSON.parse(lines[0]), {
    type: 'header',
    header: TORNADO,
    originator: 'WXR',
    originatorName: 'National Weather Service',
    event: 'TOR',
    eventName: 'Tornado Warning',
    significance: 'warning',
    national: false,
    locations: [{ code: '039173', kind: 'county', name: 'Wood County, OH' }],
    issuedAt: '2011-06-08T18:29:00.000Z',
    expiresAt: '2011-06-08T18:59:00.000Z',
    durationMinutes: 30,
    station: 'KCLE/NWS',
    text: 'The National Weather Service has issued a Tornado Warning for Wood County, OH, from 12:29 PM UTC-06:00 until 12:59 PM UTC-06:00 on June 8, 2011. Sent by KCLE/NWS.',
  });
});

test('reads a log on standard input, however it was saved', () => {
  const log = `\ufeffNNNN\r\nEnabled demodulators: EAS\r\nEAS: ${TORNADO}\r\nEAS: ZCZC-PEP-\x1b[2J\r\nEAS: NNNN\r\n${JSON.stringify({ type: 'header', header: NO_DASH })}`;
  for (const encoding of ['utf8', 'utf16le']) {
    const { status, lines, stderr } = tocsin(['explain', '--json'], { input: Buffer.from(log, encoding) });
    assert.equal(
      [status, ...lines.map(JSON.parse).map(({ type, header }) => header ?? type)],
      [0, 'eom', TORNADO, 'eom', NO_DASH],
    );
    assert.match(stderr, /^[ -~]*damaged header[ -~]*\n$/);
  }
});

test('a marine table names the zones', () => {
  const path = join(scratch(), 'marine.txt');
  const row = 'GM|77650|Bahía Honda|30.1|-87.9\r\n';
  const utf32 = Uint32Array.from(`\ufeff${row}`, (character) => character.codePointAt(0));
  for (const bytes of [utf32, ...['utf8', 'utf16le', 'latin1'].map((encoding) => Buffer.from(row, encoding))]) {
    writeFileSync(path, bytes);
    assert.match(tocsin(['explain', MARINE, '--marine-table', path]).stdout, 'for Bahía Honda, from');
  }
});

test('bad input gets a cause and the right status', () => {
  for (const [args, input, expected, message] of [
    [[TORNADO, 'ZCZC-PEP-NPT-'], '', 2, /not a whole SAME header/],
    [[TORNADO, '--time-zone', 'Ohio'], '', 2, /time zone/],
    [[TORNADO, '--marine-table', 'missing.txt'], '', 1, /missing\.txt.*no such file/],
    [[], 'nothing here\n', 0, /no SAME header/],
    [[], 'x'.repeat(2 << 20), 1, /over 1 MB/],
  ]) {
    const { status, stdout, stderr } = tocsin(['explain', ...args], { input });
    assert.equal([status, stdout], [expected, '']);
    assert.match(stderr, message);
  }
});

test.run();
