// What the decoder reports, and when. The signals come from test/support/air.js, not from the product's modulator.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SameDecoder } from '../../dist/index.js';
import { Air, addHiss, anyHeader, toInt16 } from '../support/air.js';
import { hear, near, texts } from '../support/hear.js';
import { Random } from '../support/random.js';

const RATE_HZ = 11_025;
const HEADER = 'ZCZC-WXR-TOR-039173-039051-139069+0030-1591829-KCLE/NWS-';
const OTHER = HEADER.replace('039051', '039053');
const EOM = 'NNNN';
const newAir = (seed = 1, rateHz = RATE_HZ) => new Air(rateHz, new Random(seed));
const heard = (air, options) => hear(air.render(), air.rateHz, options);
const spoil = (place, character) => HEADER.slice(0, place) + character + HEADER.slice(place + 1);

test('reports a message once, with where it is', () => {
  const air = newAir().message(HEADER);
  const [header, eom, ...rest] = heard(air);
  assert.equal([header.header, header.validation, eom.type, rest], [HEADER, 'matched', 'eom', []]);
  assert.ok(header.confidence > 0.999);
  near(header.offset, air.bursts[0][0] / RATE_HZ, 0.003);
  near(header.endOffset, air.bursts[1][1] / RATE_HZ, 0.003);
  near(eom.offset, air.bursts[3][0] / RATE_HZ, 0.003);
});

test('any header at any rate, on both builds', () => {
  const cases = [fc.integer({ min: 8000, max: 192_000 }), fc.integer({ min: 1, max: 31 }), fc.nat()];
  const property = fc.property(...cases, (rateHz, locations, seed) => {
    const header = anyHeader(new Random(seed), locations);
    const samples = newAir(seed, rateHz).send([header, header, EOM]).render();
    for (const build of ['simd', 'scalar']) assert.equal(texts(hear(samples, rateHz, { build })), [header, EOM]);
  });
  fc.assert(property, {
    seed: 1,
    numRuns: 10,
    examples: [
      [8000, 31, 1],
      [192_000, 1, 2],
    ],
  });
});

test('the results do not depend on how the input is cut', () => {
  const air = newAir().send([HEADER, HEADER, HEADER]).tones([853, 960], 4).send([EOM]);
  const floats = addHiss(air.render(), RATE_HZ, 9, air.random);
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 40_000 }), { minLength: 1 }), (blocks) => {
    for (const samples of [floats, toInt16(floats)]) {
      const whole = hear(samples, RATE_HZ, { bursts: true });
      assert.equal(texts(whole), [HEADER, EOM]);
      assert.equal(hear(samples, RATE_HZ, { bursts: true, blocks }), whole);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 8, examples: [[[1]]] });
});

test('integers and floats can be mixed, and floats can be at any level', () => {
  const floats = newAir().send([HEADER, HEADER]).render();
  const ints = toInt16(floats, 1);
  const decoder = new SameDecoder({ sampleRateHz: RATE_HZ });
  const events = [];
  for (let at = 0; at < floats.length; at += 500) {
    events.push(...decoder.push((at % 1000 ? ints : floats).subarray(at, at + 500)));
  }
  assert.equal(texts(events), [HEADER]);
  for (const gain of [1e-6, 32_768])
    assert.equal(
      texts(
        hear(
          floats.map((x) => x * gain),
          RATE_HZ,
        ),
      ),
      [HEADER],
    );
  assert.equal(
    texts(
      hear(
        floats.map((x) => 0.5 + 0.002 * x),
        RATE_HZ,
      ),
    ),
    [HEADER],
    'a faint signal on DC',
  );
});

test('a matched header is reported within 100 ms of its second burst, whatever follows', () => {
  const property = fc.property(fc.integer({ min: 1, max: 31 }), fc.boolean(), fc.nat(), (locations, tone, seed) => {
    const header = anyHeader(new Random(seed), locations);
    const sender = { clock: 0.985 + 0.03 * new Random(seed).next(), after: seed % 2 ? [0xff, 0xff, 0xff] : [] };
    const air = newAir(seed, 8000).send([header], sender).burst(header, sender);
    const samples = (tone ? air.tones([1562.5], 1) : air.silence(1)).render();
    const soonAfter = addHiss(samples, 8000, 16, air.random).subarray(0, air.bursts[1][1] + 0.1 * 8000);
    const [event] = new SameDecoder({ sampleRateHz: 8000 }).push(soonAfter);
    assert.equal([event?.header, event?.validation], [header, 'matched']);
  });
  fc.assert(property, { seed: 3, numRuns: 30 });
});

test('any two equal bursts match, across any real gap', () => {
  const bad = spoil(15, '7');
  const patterns = [
    [HEADER, null, HEADER],
    [bad, HEADER, HEADER],
    [HEADER, bad, HEADER],
    [HEADER, HEADER, bad],
  ];
  for (const pattern of patterns) {
    for (const gapSeconds of [0.8, 2.1]) {
      const events = heard(newAir().send(pattern, { gapSeconds }));
      assert.equal(
        events.map((event) => [event.header, event.validation]),
        [[HEADER, 'matched']],
      );
      near(events[0].offset, 0, 0.003);
    }
  }
});

test('three bursts with different errors are recovered, not matched', () => {
  for (const errors of [
    [spoil(10, 'X'), spoil(16, '8'), spoil(49, 'Q')],
    [spoil(8, '_'), spoil(19, '%'), HEADER],
  ]) {
    const events = heard(newAir().send(errors));
    assert.equal(
      events.map((event) => [event.header, event.validation]),
      [[HEADER, 'recovered']],
    );
  }
});

test('nothing is made of a lone burst, of two that disagree, or of bursts far apart', () => {
  assert.equal(heard(newAir().send([HEADER])), []);
  assert.equal(heard(newAir().send([HEADER, OTHER])), []);
  assert.equal(heard(newAir().send([HEADER, HEADER.slice(0, 13)])), []);
  assert.equal(heard(newAir().send([HEADER, HEADER], { gapSeconds: 20 })), []);
});

test('a lone burst is shown on request, as it was heard', () => {
  const bursts = heard(
    newAir()
      .send([spoil(16, '?')])
      .silence(9)
      .send(['ZCZC-PEP-NPT-']),
    { bursts: true },
  );
  assert.equal(
    bursts.map(({ type, text }) => [type, text]),
    [
      ['burst', spoil(16, '?')],
      ['burst', 'ZCZC-PEP-NPT-'],
    ],
  );
});

test('no burst is heard twice', () => {
  const air = newAir(6, 8000).send(Array(150).fill(EOM));
  assert.is(hear(addHiss(air.render(), 8000, 20, air.random), 8000, { bursts: true }).length, 150 + 1);
});

test('messages that follow closely are kept apart', () => {
  const check = (sent, expected) => assert.equal(texts(heard(newAir().send(sent))), expected);
  check([EOM], [EOM]);
  check([EOM, EOM, HEADER, HEADER], [EOM, HEADER]);
  check([HEADER, HEADER, HEADER, OTHER, OTHER, OTHER], [HEADER, OTHER]);
  check([HEADER, HEADER, OTHER, OTHER], [HEADER, OTHER]);
  check([HEADER, HEADER, EOM, HEADER, HEADER, EOM], [HEADER, EOM, HEADER, EOM]);
  check([HEADER, HEADER, HEADER, HEADER, HEADER], [HEADER]);
  check([EOM, null, EOM], [EOM]);
  assert.equal(texts(heard(newAir().send([HEADER, HEADER]).silence(15).send([HEADER, HEADER]))), [HEADER, HEADER]);
});

test('odd headers come out as they were sent', () => {
  const odd = [
    'ZCZC-CIV-EQW-000000+0005-832300-XDIF/005-',
    'ZCZC-CIV-RMT-042000+0400-0181405- 0000000-',
    'ZCZC-EAS-RMT-025000+0400-2501633-Cableco',
    'ZCZC-EAS-RMT-025000+0400-2501633-KAB-',
    'ZCZC-EAS-RMT-025000+0400-2501633-WXYZ/FM  -',
    'ZCZC-EAS-RMT-025000+0400-2501633-Wood County EMA1-',
    'ZCZC-EAS-RWT-025000+0400-2501633-w(x).y,?-',
    'ZCZC-EAS-RWT-025000+0400-2501633-WXYZ-FM -',
    'ZCZC-CIV-DMO-039173+0030-1591829-(a).,?ab-',
    'ZCZC-CIV-DMO-039173+0030-1591829-$(>x);`a-',
    'ZCZC-EAS-RWT-025000+0400-2501633-UUUUUUUU-',
    'ZCZC-EAS-RWT-025000+0400-2501633-NNNN    -',
    'ZCZC-XYZ-abc-999999+9999-9999999-WXYZ/FM -',
    'ZCZC-WXR-TXB-WXL058+0015-0011200-KRAH/NWS-',
  ];
  for (const header of odd) {
    for (const after of [[], [0, 0], [0xff, 0xff, 0xff], [0xaa], [0x0d]]) {
      const events = heard(newAir().send([header, header], { after, before: after }));
      assert.equal(
        events.map((event) => [event.header, event.validation]),
        [[header, 'matched']],
        `${header} ${after}`,
      );
    }
  }
});

test('any printable station ID of eight characters', () => {
  const property = fc.property(fc.stringMatching(/^[ -),.-~]{8}$/), (station) => {
    const header = `ZCZC-CIV-DMO-039173+0030-1591829-${station}-`;
    assert.equal(texts(heard(newAir().send([header, header]))), [header]);
  });
  fc.assert(property, { seed: 4, numRuns: 40, examples: [['        '], ['K*YZ/FM ']] });
});

test('odd headers are recovered too', () => {
  for (const header of [
    'ZCZC-CIV-EQW-000000+0005-832300-XDIF/005-',
    'ZCZC-EAS-RMT-025000+0400-2501633-Cableco',
    HEADER.replace('NWS', 'NWS   '),
  ]) {
    const sent = [6, 14, 22].map((place) => `${header.slice(0, place)}7${header.slice(place + 1)}`);
    assert.equal(texts(heard(newAir().send(sent))), [header]);
  }
});

test('text after the final dash is left out', () => {
  for (const junk of ['junk 123', 'NWS-', '29-KCLE/NWS-']) {
    assert.equal(texts(heard(newAir().send([HEADER + junk, HEADER + junk]))), [HEADER], junk);
  }
});

test('malformed text is never mended into a header', () => {
  const malformed = [
    'ZCZC-PEP-NPT-',
    HEADER.slice(0, 40),
    spoil(16, 'A'),
    spoil(33, '-'),
    HEADER.replace('039173', '39173'),
  ];
  for (const text of malformed) assert.equal(heard(newAir().send([text, text, text])), [], text);
});

test('the eighth bit and the length of the preamble do not matter', () => {
  const withEighth = (text) => String.fromCharCode(...Buffer.from(text).map((byte) => byte | 0x80));
  assert.equal(texts(heard(newAir().send([HEADER, HEADER, EOM].map(withEighth)))), [HEADER, EOM]);
  for (const preamble of [4, 21, 40]) {
    assert.equal(texts(heard(newAir().send([HEADER, HEADER, EOM], { preamble }))), [HEADER, EOM]);
  }
});

test('a recording may start on the first bit and end on the last', () => {
  assert.equal(texts(heard(newAir().send([HEADER]).burst(HEADER))), [HEADER]);
  assert.equal(texts(heard(newAir().burst(EOM))), [EOM]);
  assert.equal(
    texts(
      heard(
        newAir()
          .send([spoil(9, 'X'), spoil(15, '1')])
          .burst(spoil(22, '1')),
      ),
    ),
    [HEADER],
  );
});

test('start and stop bits, or the wrong bit order, are not SAME', () => {
  const bits = (byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1);
  for (const toBits of [(byte) => [0, ...bits(byte), 1], (byte) => bits(byte).reverse()]) {
    assert.equal(heard(newAir().message(HEADER, { toBits })), []);
  }
});

test('measures the signal to noise ratio within 1 dB', () => {
  for (const ebN0Db of [9, 15, 25]) {
    const air = newAir().message(HEADER);
    near(hear(addHiss(air.render(), RATE_HZ, ebN0Db, air.random), RATE_HZ)[0].snrDb, ebN0Db - 7.6, 1);
  }
});

test('NaN, infinite and full-scale samples do no lasting harm', () => {
  const absurd = [Number.NaN, Number.POSITIVE_INFINITY, -3e38, 9e6, 1e-40];
  const air = newAir()
    .add(Float32Array.from({ length: 9000 }, (_, n) => absurd[n % 5]))
    .message(HEADER);
  const samples = air.render();
  for (let n = 9000; n < samples.length; n += 401) samples[n] = Number.NaN;
  assert.equal(texts(hear(samples, RATE_HZ)), [HEADER, EOM]);
  const square = Int16Array.from(newAir().message(HEADER).render(), (x) => (x > 0 ? 32_767 : -32_768));
  for (const build of ['simd', 'scalar']) assert.equal(texts(hear(square, RATE_HZ, { build })), [HEADER, EOM]);
});

test('endless preambles and texts end cleanly, and a message after them is heard', () => {
  const air = newAir()
    .burst('', { preamble: 700 })
    .burst(`ZCZC-WXR-TOR${'-039173'.repeat(100)}`);
  assert.equal(texts(heard(air.message(HEADER))), [HEADER, EOM]);
});

test('refuses bad arguments with a clear error', () => {
  for (const sampleRateHz of [0, 7999, 192_001, Number.NaN, '22050', undefined]) {
    assert.throws(() => new SameDecoder({ sampleRateHz }), /from 8000 to 192000 Hz/);
  }
  const decoder = new SameDecoder({ sampleRateHz: 8000 });
  for (const samples of [[0], Buffer.alloc(2), undefined]) assert.throws(() => decoder.push(samples), /Int16Array/);
  assert.equal([decoder.push(new Int16Array(0)), decoder.flush(), decoder.flush()], [[], [], []]);
  assert.throws(() => decoder.push(new Int16Array(1)), /make a new one/);
});

test.run();
