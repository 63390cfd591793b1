// Measurements of single bursts, on signals from a generator that shares nothing with the product.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Air } from '../support/air.js';
import { CHANNELS, transmit } from '../support/channels.js';
import { near } from '../support/hear.js';
import { addNoise, analyze, BAUD, errorsOf, SENDERS } from '../support/lab.js';
import { Random } from '../support/random.js';

const HEADER = 'ZCZC-EAS-DMO-039173+0015-0011200-WXYZ/FM -';
const RATE_HZ = 16_000;
const send = (sender) => new Air(RATE_HZ, new Random(1)).message(HEADER, sender);
const burstsOf = (samples, options) => analyze(samples, RATE_HZ, options).messages.flatMap(({ bursts }) => bursts);

for (const name of ['locked', 'unlocked', 'phase reset']) {
  test(`baud is within 0.02% and SNR within 1 dB from 0 to 40 dB: ${name}`, () => {
    const random = new Random(2);
    for (const [snrDb, rateHz] of [
      [0, 8000],
      [10, 22_050],
      [40, 16_000],
    ]) {
      const errors = errorsOf(SENDERS[name], snrDb, rateHz, random);
      assert.is(errors.length, 6);
      for (const { burst, ...error } of errors) {
        // 160 bits in this much noise do not hold their rate to 0.02%, and the report must say how well they do.
        const isBeyondReach = name === 'unlocked' && burst.kind === 'eom' && snrDb < 10;
        near(error.baudPercent, 0, isBeyondReach ? (400 * burst.baudError) / BAUD : 0.02);
        near(error.snrDb, 0, 1);
        if (snrDb === 40) near(error.toneHz, 0, 4);
        if (snrDb === 40) assert.is(burst.tonesLocked, name === 'locked');
      }
    }
  });
}

test('a clean end of message is measured as exactly as a header', () => {
  for (const burst of burstsOf(send().render())) near(burst.baud, BAUD, 0.005);
});

test('noise that is only in the bursts is measured too', () => {
  const air = send();
  const samples = air.render();
  for (const [from, to] of air.bursts) addNoise(samples.subarray(from, to), RATE_HZ, 15, air.random);
  for (const { snrDb, sinadDb } of burstsOf(samples)) for (const db of [snrDb, sinadDb]) near(db, 15, 1);
});

test('an echo does not move the tones', () => {
  const dry = send().render();
  for (const burst of burstsOf(dry.map((sample, n) => sample + 0.5 * (dry[n - 21] ?? 0)))) {
    near(burst.baud, BAUD, 0.1);
    near(burst.spaceHz, 3 * BAUD, 1);
  }
});

test('times, gaps, levels, the preamble and stray bytes are as sent', () => {
  const air = send({ spaceGain: 0.5, preamble: 21, before: [0], after: [0xff, 0x0d], gapSeconds: 1.3 });
  const bursts = burstsOf(addNoise(air.render(), RATE_HZ, 25, air.random).map((sample) => sample / 4));
  assert.equal(
    bursts.map(({ text }) => text),
    [HEADER, HEADER, HEADER, 'NNNN', 'NNNN', 'NNNN'],
  );
  for (const [i, burst] of bursts.entries()) {
    near(burst.offset, air.bursts[i][0] / RATE_HZ, 0.002);
    near(burst.endOffset, air.bursts[i][1] / RATE_HZ, 0.002);
    near(burst.gapSeconds ?? 0, i % 3 ? 1.3 : 0, 0.002);
    near(burst.markDbfs, -12, 0.3);
    near(burst.spaceDbfs, -18, 0.5);
    assert.equal(
      [burst.preambleBytes, burst.leadingBytes, burst.trailingBytes, burst.doubtful],
      [21, [0], [0xff, 0x0d], []],
    );
  }
});

test('a character that was lost, or that differs from the other bursts, is doubtful', () => {
  const air = new Air(RATE_HZ, new Random(3)).silence(1).send([HEADER, HEADER.replace('9173', '9178'), HEADER, HEADER]);
  const samples = air.render();
  const placeAt = (place) => Math.round(air.bursts[0][0] + ((16 + place) * 8 * RATE_HZ) / BAUD);
  samples.fill(0, placeAt(10), placeAt(11));
  const bursts = burstsOf(addNoise(samples, RATE_HZ, 20, air.random));
  assert.equal(
    bursts.map(({ doubtful }) => doubtful),
    [[10], [18], [], []],
  );
});

test('every kind of damaged channel gives one message, and numbers throughout', () => {
  const random = new Random(4);
  const kinds = 'flutter,second copy,garage,fast fading,crackle,dropouts,lost blocks,swaying whistle,music over it';
  for (const name of kinds.split(',')) {
    const channel = CHANNELS[name];
    const { header, samples } = transmit({ ...channel, ebN0Db: channel.ebN0Db + 6 }, 8000, random);
    const report = analyze(samples, 8000);
    assert.equal(
      report.messages.map((message) => message.header),
      [header],
      name,
    );
    assert.equal(JSON.parse(JSON.stringify(report)), report, name);
  }
});

test('the scalar build measures the same', () => {
  const samples = addNoise(send().render(), RATE_HZ, 10, new Random(5));
  const [simd, scalar] = ['simd', 'scalar'].map((build) => burstsOf(samples, { build }));
  assert.is(scalar.length, 6);
  for (const [i, burst] of scalar.entries())
    for (const field of ['baud', 'snrDb']) near(burst[field], simd[i][field], 0.11);
});

test.run();
