import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWea } from '../../dist/wea/codec.js';
import { PduReader } from '../../dist/wea/lines.js';
import { toHex } from '../../dist/wea/pdu.js';
import { STAMPS, wrapAt } from '../support/logs.js';

const area = [{ type: 'circle', center: [41.4, -83.6], radiusM: 5000 }];
const message = {
  messageId: 4371,
  serial: 0x4660,
  language: 'en',
  text: 'Tornado warning here. Take cover now. '.repeat(3),
};
const GSM = encodeWea(message, { format: 'gsm' }).map(toHex);
const LTE = [message, { ...message, geometries: area }].map((each) => toHex(encodeWea(each, { format: 'lte' })[0]));

function read(lines) {
  const reader = new PduReader({ wrapped: true });
  return [...reader.push(lines.join('\r\n')), ...reader.flush()].map(({ pdu, error }) => error ?? toHex(pdu));
}

test('PDUs are read whole, at any width, with any stamp on each line', () => {
  const pdus = fc.array(fc.constantFrom(...GSM, ...LTE), { minLength: 1, maxLength: 4 });
  const holds = (hexes, width, stamp, isAnnounced, separator) => {
    const lines = hexes.flatMap((hex) => [
      ...(isAnnounced ? [`+CBM: ${hex.length / 2}`] : []),
      ...wrapAt(width * (separator ? 3 : 1), hex.replace(/../g, `$&${separator}`)),
    ]);
    assert.equal(read(lines.map((line) => stamp + line)), hexes);
  };
  const [width, stamp] = [fc.integer({ min: 16, max: 132 }), fc.constantFrom('', ...STAMPS)];
  fc.assert(fc.property(pdus, width, stamp, fc.boolean(), fc.constantFrom('', ' '), holds), { seed: 1, numRuns: 500 });
});

test('a stamp may follow, or take up room on the first line, and bytes that look like a time are none', () => {
  assert.equal(read([`${GSM[0]},2026-06-08T14:29:01Z`, `1780943341 ${GSM[1]}`]), GSM);
  assert.equal(read(GSM.flatMap((hex) => wrapAt(80, STAMPS[0] + hex))), GSM);
  const likeTime = `1029${GSM[0].slice(4)}`;
  assert.equal(read([likeTime.replace(/..\B/g, '$&:')]), [likeTime]);
});

test('a hex dump is read without its offsets and characters', () => {
  const input = Buffer.from(LTE[1], 'hex');
  assert.equal(read(execFileSync('od', ['-Ax', '-v', '-tx1z'], { input, encoding: 'latin1' }).split('\n')), [LTE[1]]);
  assert.equal(read([`0000 ${GSM[0].replace(/../g, '$& ')}`]), [GSM[0]]);
});

test('short pages stay apart, and a PDU that was cut off borrows nothing', () => {
  const other = `00100032${GSM[0].slice(8)}`;
  const lines = [
    GSM[0].slice(0, 64),
    GSM[1].slice(0, 64),
    other,
    GSM[0].slice(0, 62),
    other.slice(0, 40),
    LTE[0].slice(0, 100),
    GSM[0],
  ];
  assert.equal(read(lines), lines);
  assert.equal(read([other.slice(0, 64), other.slice(0, 64)]), [other.slice(0, 64), other.slice(0, 64)]);
  assert.equal(read(wrapAt(64, GSM[0].slice(0, 130))), [GSM[0].slice(0, 130)]);
  for (const hex of [other.slice(0, 174), `${other}16010000`]) assert.equal(read(wrapAt(60, hex)), [hex]);
  assert.match(read(['+CBM: 88', GSM[0].slice(0, 64), GSM[1]]).join(), new RegExp(`announced 88.*,${GSM[1]}$`));
});

test('a whole page is given at once, and a short one at a pause', () => {
  const reader = new PduReader({ wrapped: true });
  const counts = [reader.push(`${GSM[0]}\n`), reader.push(`${GSM[1].slice(0, 62)}\n`), reader.pause()];
  assert.equal(
    counts.map(({ length }) => length),
    [1, 0, 1],
  );
});

test.run();
