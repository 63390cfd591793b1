import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Resampler, resample } from '../../dist/core/resampler.js';
import { joinSamples } from '../../dist/core/samples.js';
import { needs } from '../support/needs.js';
import { decibels, meanSquare, sine } from '../support/spectrum.js';

const PAIRS = [
  [48_000, 22_050],
  [22_050, 48_000],
  [44_100, 8000],
  [8000, 192_000],
  [192_000, 8000],
  [44_100, 48_001],
  [47_999.5, 11_025],
];
const middle = (samples) => samples.subarray(samples.length / 4, (3 * samples.length) / 4);
/** Against a full-scale sine. */
const levelDb = (samples) => decibels(2 * meanSquare(middle(samples)));
const errorDb = (actual, expected) => levelDb(actual.map((sample, i) => sample - expected[i]));

for (const build of ['simd', 'scalar']) {
  test(`${build}: a tone up to 87% of the band comes out as the same tone, with no delay or image`, () => {
    for (const [fromHz, toHz] of PAIRS) {
      for (const share of [0.01, 0.3, 0.6, 0.87]) {
        const frequencyHz = (share * Math.min(fromHz, toHz)) / 2;
        const output = resample(sine(frequencyHz, fromHz, fromHz / 10), fromHz, toHz, { build });
        const error = errorDb(output, sine(frequencyHz, toHz, output.length));
        assert.ok(error < -85, `${frequencyHz} Hz from ${fromHz} to ${toHz}: ${error} dB`);
      }
    }
  });

  test(`${build}: anything that would alias is 90 dB down`, () => {
    for (const [fromHz, toHz] of PAIRS.filter(([from, to]) => from > to)) {
      for (
        let frequencyHz = toHz * 0.5005;
        frequencyHz < fromHz / 2;
        frequencyHz *= frequencyHz < toHz * 0.52 ? 1.005 : 1.3
      ) {
        const level = levelDb(resample(sine(frequencyHz, fromHz, fromHz / 10), fromHz, toHz, { build }));
        assert.ok(level < -90, `${frequencyHz} Hz from ${fromHz} to ${toHz}: ${level} dB`);
      }
    }
  });
}

test('between any rates, the length is exact and the cutting of blocks does not matter', () => {
  const rates = fc.oneof(fc.constantFrom(1000, 8000, 22_050, 48_000, 768_000), fc.integer({ min: 1000, max: 200_000 }));
  const blockSizes = fc.array(fc.oneof(fc.nat(3), fc.nat(5000)), { maxLength: 5 });
  const property = fc.property(rates, rates, blockSizes, (fromHz, toHz, sizes) => {
    const blocks = sizes.map((size, i) => sine(100 * (i + 1), fromHz, size));
    const input = joinSamples(blocks);
    const whole = resample(input, fromHz, toHz);
    const stream = new Resampler(fromHz, toHz);
    const pieces = joinSamples([...blocks.map((block) => stream.push(block)), stream.end()]);
    assert.is(whole.length, Math.ceil((input.length * toHz) / fromHz));
    assert.ok(Buffer.from(whole.buffer).equals(Buffer.from(pieces.buffer)));
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test('NaN and infinity count as silence', () => {
  const input = new Float32Array(1000);
  input.set([Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY], 500);
  for (const toHz of [8000, 22_050]) assert.ok(resample(input, 8000, toHz).every((sample) => sample === 0));
});

test('refuses an absurd rate, and input after the end', () => {
  for (const rateHz of [0, -8000, 1e9, Number.NaN, '8000'])
    assert.throws(() => new Resampler(rateHz, 8000), /cannot be resampled/);
  const stream = new Resampler(8000, 16_000);
  stream.end();
  assert.throws(() => stream.push(new Float32Array(1)), /ended/);
});

needs(test, 'sox')('agrees with sox on a sweep', () => {
  const raw = (rateHz) => ['-t', 'f32', '-r', `${rateHz}`, '-c', '1', '-'];
  const floats = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);
  const input = execFileSync('sox', ['-n', ...raw(48_000), 'synth', '1', 'sine', '50:9000', 'vol', '0.9']);
  const expected = floats(execFileSync('sox', [...raw(48_000), ...raw(22_050), 'rate', '-v'], { input }));
  const actual = resample(floats(input), 48_000, 22_050);
  assert.is(actual.length, expected.length);
  assert.ok(errorDb(actual, expected) < -85);
});

test.run();
