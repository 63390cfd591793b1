import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { generateTone } from '../../dist/core/tones.js';
import { component, meanSquare, outsideBandDb, peak } from '../support/spectrum.js';

const TONES = {
  eas: [8, 853, 960],
  'eas-853': [8, 853],
  'eas-960': [8, 960],
  nwr: [10, 1050],
  wea: [10.5, 853, 960],
  'wea-mono': [10.5, 960],
};

test('each tone has its length, its frequencies within 0.001 Hz, and nothing else', () => {
  for (const sampleRateHz of [8000, 22_050, 192_000]) {
    for (const [kind, [seconds, ...frequenciesHz]] of Object.entries(TONES)) {
      const samples = generateTone(kind, { sampleRateHz });
      assert.is(samples.length, seconds * sampleRateHz);
      const [start, end] = [sampleRateHz / 2, sampleRateHz];
      let tonePower = 0;
      for (const frequencyHz of frequenciesHz) {
        const early = component(samples, sampleRateHz, frequencyHz, start, end);
        const late = component(samples, sampleRateHz, frequencyHz, start + sampleRateHz, end + sampleRateHz / 1.25);
        assert.ok(Math.abs(late.phase - early.phase) / (2 * Math.PI) < 0.0009, `${kind} at ${sampleRateHz} Hz`);
        assert.ok(early.amplitude > 0.4, '47 CFR 11.51 asks for 40% each');
        tonePower += early.amplitude ** 2 / 2;
      }
      const power = meanSquare(samples.subarray(start, start + sampleRateHz));
      assert.ok(Math.abs(tonePower / power - 1) < 1e-4, `${kind}: distortion of 1% or more`);
    }
  }
});

test('the WEA cadence is that of RQMT-0110', () => {
  for (const kind of ['wea', 'wea-mono']) {
    const samples = generateTone(kind, { sampleRateHz: 8000 });
    const halfSeconds = Array.from({ length: 21 }, (_, i) => samples.subarray(i * 4000, (i + 1) * 4000));
    const mark = (part) =>
      peak(part) === 0 ? '.' : peak(part.subarray(0, 80)) > 0.3 && peak(part.subarray(-80)) > 0.3 ? '#' : '?';
    assert.is(halfSeconds.map(mark).join(''), '####.##.##.####.##.##');
  }
});

test('no tone clicks, even when it ends in the middle of a cycle', () => {
  for (const kind of Object.keys(TONES)) {
    const samples = generateTone(kind, {
      sampleRateHz: 16_000,
      durationSeconds: kind.startsWith('wea') ? undefined : 0.3337,
    });
    const level = outsideBandDb(samples, 16_000, 200, 2000);
    assert.ok(level < -70, `${kind}: ${level} dB`);
  }
});

test('both builds write the same samples, within full scale', () => {
  for (const kind of Object.keys(TONES)) {
    const [simd, scalar] = ['simd', 'scalar'].map((build) =>
      generateTone(kind, { sampleRateHz: 11_025, levelDbfs: 0, build }),
    );
    assert.ok(simd.every((sample, i) => sample === scalar[i]) && peak(simd) <= 1, kind);
  }
});

test('refuses an unknown tone or a bad length', () => {
  assert.throws(() => generateTone('toString', { sampleRateHz: 8000 }), /no tone/);
  assert.throws(() => generateTone('wea', { sampleRateHz: 8000, durationSeconds: 5 }), /10\.5/);
  for (const durationSeconds of [0, 121, Number.NaN])
    assert.throws(() => generateTone('eas', { sampleRateHz: 8000, durationSeconds }), /cannot last/);
});

test.run();
