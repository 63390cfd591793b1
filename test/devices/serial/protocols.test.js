import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alertFrame, eomFrame } from '../../../dist/devices/serial/frames.js';
import { PARSERS } from '../../../dist/devices/serial/input.js';
import { anyHeader } from '../../support/air.js';
import { RWT, TOR } from '../../support/alerts.js';
import { Random } from '../../support/random.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const raw = (...texts) => texts.map((text) => '\xab'.repeat(16) + text).join('');
const spoil = (text, at, character = '7') => text.slice(0, at) + character + text.slice(at + 1);
const SI4707 = [
  'Originator: WXR',
  'Event: TOR',
  'Locations: 2',
  'Location Codes: 39173 6037 ',
  'Duration: 90',
  'Day: 9',
  'Time: 5',
  'Callsign: KCLE/NWS',
  '',
  '',
].join('\r\n');
const SI4707_HEADER = 'ZCZC-WXR-TOR-039173-006037+0130-0090005-KCLE/NWS-';

/** A string is sent, a number is that many milliseconds of silence, and null closes the port. */
function parse(protocol, ...steps) {
  const parser = new PARSERS[protocol]();
  let nowMs = 1e6;
  const take = (step) => {
    if (typeof step === 'number') nowMs += step;
    return step === null ? parser.flush() : parser.push(bytes(typeof step === 'string' ? step : ''), nowMs);
  };
  return steps.flatMap(take).filter(({ type }) => type !== 'burst');
}

const brief = (...args) =>
  parse(...args).map(({ type, header, validation }) => (validation === 'recovered' ? `? ${header}` : (header ?? type)));

test('raw: a header needs two equal copies, and is given once, at the second', () => {
  assert.equal(brief('raw', raw(TOR, TOR)), [TOR]);
  assert.equal(brief('raw', raw(TOR, TOR, TOR, 'NNNN', 'NNNN', 'NNNN', RWT, RWT, 'NNNN'), null), [
    TOR,
    'eom',
    RWT,
    'eom',
  ]);
  assert.equal(brief('raw', raw(TOR, spoil(TOR, 15), TOR), null), [TOR]);
  assert.equal(brief('raw', raw(TOR), 20_000, raw(TOR), null), []);
  assert.equal(brief('raw', raw(TOR, spoil(TOR, 15)), null), []);
  assert.equal(brief('raw', raw(TOR, TOR), 20_000, raw(TOR, TOR)), [TOR, TOR]);
  assert.equal(brief('raw', raw(TOR, TOR, spoil(TOR, 15), RWT, spoil(RWT, 9), RWT), null), [TOR, RWT]);
  assert.equal(brief('raw', raw('ZCZC-PEP-NPT-', 'ZCZC-PEP-NPT-', 'NNNN')), ['eom']);
});

test('raw: three unequal copies are voted on, and marked', () => {
  const copies = raw(spoil(TOR, 9), spoil(TOR, 15, '\0'), spoil(TOR, 30));
  for (const end of [4000, null]) assert.equal(brief('raw', copies, end), [`? ${TOR}`]);
  assert.equal(brief('raw', copies + raw('NNNN')), [`? ${TOR}`, 'eom']);
  assert.equal(brief('raw', raw(spoil(TOR, 15, '4'), spoil(TOR, 15, '5'), TOR), null), []);
});

test('headers as they come from the field', () => {
  const odd = [
    'ZCZC-CIV-RWT-000000+0300-832300-XDIF/005-',
    'ZCZC-CIV-RMT-042000+0400-0181405- 0000000-',
    'ZCZC-EAS-RWT-039173+0015-0011200-WXYZ-',
    'ZCZC-EAS-RWT-039173+0015-0011200-WXYZ-FM -',
    'ZCZC-EAS-RWT-039173+0015-0011200-KNNNN/FM-',
    'ZCZC-EAS-RMT-025000+0400-2501633-Cableco',
  ];
  for (const header of odd) {
    assert.equal(brief('raw', raw(header, header, header), 1000), [header]);
    assert.equal(brief('lines', `EAS: ${header}\n`, 1000), [header]);
  }
  const high = String.fromCharCode(...bytes(TOR).map((byte) => byte | 128));
  assert.equal(brief('raw', `\0\xff${raw(high)}\xff\xaa\r++++${TOR}\0`), [TOR]);
  assert.equal(brief('raw', raw(odd[2], odd[2]), 1000), [odd[2]]);
});

test("lines: our board's recovered header stays so, and does not hide a match that follows", () => {
  const weak = TOR.replace('ZCZC', 'RECOVERED');
  assert.equal(brief('lines', `${weak}\r\n${weak}\r\n${TOR}\r\nNNNN\r\n`), [`? ${TOR}`, TOR, 'eom']);
  assert.equal(brief('lines', `${TOR.slice(0, 20)}${weak}${RWT}`), [`? ${TOR}`, RWT]);
  assert.equal(brief('lines', `${weak.slice(0, -5)}-`, 1000), [`? ${TOR.slice(0, -5)}-`]);
  for (let lost = 1; lost < 10; lost++) assert.equal(brief('lines', `${weak.slice(lost)}\r\n`, null), []);
});

test('lines: repeats are one alert, and a header that is cut or damaged is none', () => {
  assert.equal(brief('lines', `${TOR}\r${TOR}\r\nEAS: NNNN\nNNNN\n${RWT}`), [TOR, 'eom', RWT]);
  assert.equal(brief('lines', TOR.slice(0, -5), 5000, TOR.slice(-5)), [TOR]);
  assert.equal(brief('lines', TOR.slice(0, 20), 5000, TOR.slice(20)), [TOR]);
  assert.equal(brief('lines', `${spoil(TOR, 37, '\x01')}\n${TOR.slice(0, -5)}`, null), []);
});

test('Sage decoder status: the text runs to the next alert, or to silence', () => {
  const event = (header, status, text) => ({ type: 'header', header, validation: 'matched', text, status });
  const stream = `\xfe\0nomatch:${RWT}\rA test,\r\nno more.dup: ${RWT}\nAgain\nmatch:${TOR}\r\nTake \x1bcover`;
  assert.equal(parse('sage-status', stream, 1500, 1500), [
    event(RWT, 'nomatch', 'A test, no more.'),
    event(RWT, 'dup', 'Again'),
    event(TOR, 'match', 'Take cover'),
  ]);
  assert.equal(brief('sage-status', `local:${TOR}`, 1500), [TOR]);
  assert.equal(brief('sage-status', `local:${TOR.slice(0, -4)}`, 1500, null), []);
  assert.equal(brief('sage-status', `local:${TOR}\n`, ...Array(50).fill(['x', 500]).flat()), [TOR]);
});

test('Sage News Feed: the last header counts, and a lost mark loses no alert', () => {
  const body = `\r\nLocal Alert sent at 06/08/26 14:29:00\r\nTake\r\ncover ${RWT}\r\n${TOR}\r\n`;
  assert.equal(parse('sage-news', `<ENDECSTART>${body}<ENDECEND>`), [
    { type: 'header', header: TOR, validation: 'matched', text: `Take cover ${RWT}` },
  ]);
  assert.equal(parse('sage-news', `${body}<ENDECEND>`), [{ type: 'header', header: TOR, validation: 'matched' }]);
  assert.equal(brief('sage-news', `<ENDECSTART>${body}`, 4000, '<ENDECEND>', null), [TOR]);
  assert.equal(brief('sage-news', `<ENDECSTART>${body.slice(0, -6)}<ENDECSTART>`, null), []);
});

test('a header that a board wraps at any column is read whole, by every text protocol', () => {
  const header = 'ZCZC-WXR-SVA-039003-039011+0600-1591829-WXYZ/FM -';
  for (let at = 1; at < header.length; at++) {
    const wrapped = `${header.slice(0, at)}\r\n${header.slice(at)}\r\n`;
    for (const [protocol, frame] of [
      ['lines', `EAS: ${wrapped}`],
      ['lines', wrapped.replace(/^(?=.)/gm, '14:29:01.250 -> ')],
      ['sage-status', `match:${wrapped}A watch.`],
      ['sage-news', `<ENDECSTART>\r\nAlert Received\r\nA watch.\r\n${wrapped}<ENDECEND>`],
    ])
      assert.equal(brief(protocol, ...frame, 5000), [header], frame);
  }
  assert.equal(brief('lines', `${header.slice(0, -9)}\nNNNN`, 1000), ['eom']);
});

test('Si4707: zeros are put back, and a report that has lost a part is dropped', () => {
  assert.equal(brief('si4707', `RSSI: 40\r\n${SI4707}${SI4707}WAT is on.\r\nWAT is off.\r\nEOM detected.\r\n`), [
    SI4707_HEADER,
    'tone',
    'eom',
  ]);
  for (const lost of ['Day: 9\r\n', '6037 ', 'Originator: WXR']) {
    assert.equal(brief('si4707', `${SI4707.slice(0, 60)}\r\n${SI4707.replace(lost, '')}`, null), []);
  }
});

test('any header survives noise before it, an endless line, and any cutting into chunks', () => {
  const random = new Random(6);
  const noise = (length) => String.fromCharCode(...Array.from({ length }, () => random.below(256)));
  for (let round = 0; round < 200; round++) {
    const protocol = Object.keys(PARSERS)[round % 5];
    const header = protocol === 'si4707' ? SI4707_HEADER : anyHeader(random, 1 + random.below(31));
    const frame =
      { lines: `${header}\n`, si4707: SI4707 }[protocol] ??
      alertFrame(protocol, { header, text: 'Text' }, new Date()).toString('latin1');
    const steps = round < 5 ? Array(20).fill('ZCZC-x'.repeat(5000)) : [];
    const stream = noise(random.below(2000)) + frame;
    for (let at = 0; at < stream.length; at += steps.at(-1).length)
      steps.push(stream.slice(at, at + 1 + random.below(90)));
    assert.equal(brief(protocol, ...steps, 5000, null), [header], protocol);
  }
});

test('each writer sends the described bytes', () => {
  const frame = (protocol, header, text) =>
    alertFrame(protocol, { header, text }, new Date(2026, 5, 8, 14, 29)).toString('latin1');
  assert.is(frame('raw', TOR, ''), raw(TOR, TOR, TOR));
  assert.equal([eomFrame('raw'), eomFrame('cgen').length], [bytes(raw('NNNN', 'NNNN', 'NNNN')), 0]);
  assert.equal(bytes(frame('cgen', RWT, 'TEST')), Buffer.from('02335445535403', 'hex'));
  assert.equal(
    [TOR, TOR.replace('TOR', 'TOA')].map((header) => frame('cgen', header, '')[1]),
    ['1', '2'],
  );
  assert.is(frame('cgen', TOR, '¡Atención!\n“Go”\x03— now… 🌪'), '\x021Atencion! "Go" - now... ?\x03');
  assert.is(frame('cgen', TOR, 'x'.repeat(9000)).length, 2003);
  assert.is(frame('sage-status', TOR, 'Go'), `local:${TOR}\r\nGo\r\n`);
  assert.is(
    frame('sage-news', TOR, 'Go'),
    `<ENDECSTART>\r\nLocal Alert sent at 06/08/26 14:29:00\r\nGo\r\n${TOR}\r\n<ENDECEND>\r\n`,
  );
});

test("an alert's text cannot end its frame or add an alert", () => {
  const part = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(RWT, 'match:', '\r\n', '<ENDECEND>', '<ENDECSTART>', 'NNNN', 'ZC', '\u200b'),
  );
  const holds = (parts, protocol) => {
    const frame = alertFrame(protocol, { header: TOR, text: parts.join('') }, new Date()).toString('latin1');
    for (const reader of [protocol, 'lines']) assert.equal(brief(reader, frame, null), [TOR]);
  };
  fc.assert(fc.property(fc.array(part), fc.constantFrom('sage-status', 'sage-news'), holds), { seed: 6, numRuns: 500 });
});

test('further languages share the room that the first leaves on a sign', () => {
  const shown = (lengths, maxCharacters) => {
    const [text, ...otherTexts] = lengths.map((length, index) => 'abc'[index].repeat(length));
    const frame = alertFrame('cgen', { header: TOR, text, otherTexts, maxCharacters }, new Date());
    return frame
      .toString('latin1')
      .slice(2, -1)
      .split(' ')
      .map(({ length }) => length);
  };
  assert.equal(shown([500, 600, 700]), [500, 600, 700]);
  assert.equal(shown([1800, 1800]), [1800, 199]);
  assert.equal(shown([1000, 1800, 100]), [1000, 898, 100]);
  assert.equal(shown([1000, 1800, 1800]), [1000, 499, 499]);
  assert.equal(shown([1800, 1800], 4000), [1800, 1800]);
  assert.equal(shown([1800, 1800], 1000), [1000]);
});

test.run();
