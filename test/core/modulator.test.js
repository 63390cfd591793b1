import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { modulateBurst } from '../../dist/core/modulator.js';
import { outsideBandDb, peak } from '../support/spectrum.js';

const HEADER = 'ZCZC-WXR-DMO-039173-039051+0030-1591829-KCLE/NWS-';
const RATES_HZ = [8000, 8820, 11_025, 16_000, 22_050, 44_100, 48_000, 96_000, 192_000];
const rates = fc.oneof(fc.integer({ min: 8000, max: 192_000 }), fc.double({ min: 8000, max: 192_000, noNaN: true }));
const texts = fc.string({ unit: 'binary-ascii', maxLength: 252, size: 'max' });

test('away from its edges, every bit is the sine of 47 CFR 11.31, on time, at any rate', () => {
  const property = fc.property(texts, rates, (text, sampleRateHz) => {
    const bytes = [...Array(16).fill(0xab), ...Buffer.from(text)];
    const samples = modulateBurst(text, { sampleRateHz, levelDbfs: 0 });
    assert.ok(Math.abs(samples.length - bytes.length * 8 * 0.00192 * sampleRateHz) <= 1.001);
    let worst = 0;
    for (let i = 0; i < samples.length; i++) {
      const bits = i / sampleRateHz / 0.00192;
      if (bits % 1 < 0.15 || bits % 1 > 0.85 || bits < 0.5 || bits > bytes.length * 8 - 0.5) continue;
      const mark = (bytes[bits >> 3] >> (bits & 7)) & 1;
      const ideal = Math.sin((2 * Math.PI * (mark ? 6250 / 3 : 1562.5) * i) / sampleRateHz);
      worst = Math.max(worst, Math.abs(samples[i] - ideal));
    }
    assert.ok(worst < 1e-4, `off by ${worst}`);
    assert.ok(peak(samples) <= 1);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('the phase is continuous: no step is steeper than the mark tone, from silence to silence', () => {
  const samples = [0, ...modulateBurst(HEADER, { sampleRateHz: 192_000, levelDbfs: 0 }), 0];
  const steepest = peak(samples.slice(1).map((sample, i) => sample - samples[i]));
  assert.ok(steepest <= (2 * Math.PI * 2083.4) / 192_000, `${steepest}`);
});

test('all the energy outside 200 to 4000 Hz together is 50 dB down, where the rule asks for 40', () => {
  for (const sampleRateHz of RATES_HZ) {
    // `U` changes tone at every bit, the worst case.
    for (const text of [HEADER, 'NNNN', 'U'.repeat(40)]) {
      const level = outsideBandDb(modulateBurst(text, { sampleRateHz }), sampleRateHz, 200, 4000);
      assert.ok(level < -50, `${text} at ${sampleRateHz} Hz: ${level} dB`);
    }
  }
});

test('the 10 ms at each end of a burst are 40 dB down by themselves', () => {
  const samples = modulateBurst('NNNN', { sampleRateHz: 48_000 });
  for (const edge of [samples.slice(0, 480), samples.slice(-480).reverse()]) {
    const level = outsideBandDb(
      edge.map((sample, i) => sample * Math.cos((Math.PI * i) / 960) ** 2),
      48_000,
      200,
      4000,
    );
    assert.ok(level < -40, `${level} dB`);
  }
});

test('both builds write the same samples', () => {
  const property = fc.property(texts, rates, (text, sampleRateHz) => {
    const [simd, scalar] = ['simd', 'scalar'].map((build) => modulateBurst(text, { sampleRateHz, build }));
    return simd.length === scalar.length && simd.every((sample, i) => sample === scalar[i]);
  });
  fc.assert(property, { seed: 2, numRuns: 20 });
});

test('sets the level, and refuses what it cannot send', () => {
  assert.ok(Math.abs(peak(modulateBurst('NNNN', { sampleRateHz: 48_000, levelDbfs: -20 })) - 0.1) < 1e-4);
  for (const sampleRateHz of [7999, 192_001, Number.NaN, undefined])
    assert.throws(() => modulateBurst('NNNN', { sampleRateHz }), /sample rate/);
  for (const text of ['Ñ', 'N'.repeat(2000), undefined])
    assert.throws(() => modulateBurst(text, { sampleRateHz: 8000 }), /ASCII/);
  assert.throws(() => modulateBurst('NNNN', { sampleRateHz: 8000, levelDbfs: 1 }), /level/);
});

test.run();
