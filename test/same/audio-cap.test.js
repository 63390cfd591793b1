import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { joinSamples } from '../../dist/core/samples.js';
import { AudioCap, capAudio } from '../../dist/same/audio-cap.js';

const RATE_HZ = 1000;
const ones = (length) => new Float32Array(length).fill(1);

test('cuts at exactly 120 s, fades, and leaves its input alone', () => {
  const input = ones(120_001);
  const { samples, cut } = capAudio('TOR', input, RATE_HZ);
  assert.equal([samples.length, cut, samples[119_989], samples.at(-1), input[119_999]], [120_000, true, 1, 0, 1]);
  assert.is(capAudio('TOR', ones(120_000), RATE_HZ).cut, false);
});

test('EAN alone is exempt', () => {
  const cuts = ['EAN', 'EAT', 'NPT', 'ean'].map((event) => capAudio(event, ones(500_000), RATE_HZ).samples.length);
  assert.equal(cuts, [500_000, 120_000, 120_000, 120_000]);
});

test('a bad rate cannot lift the limit', () => {
  for (const rateHz of [Number.NaN, undefined, 0, Number.POSITIVE_INFINITY])
    assert.throws(() => new AudioCap('TOR', rateHz), /rate/);
});

test('a stream gives the same as a whole buffer, however it is cut', () => {
  const property = fc.property(fc.array(fc.nat(12), { maxLength: 12 }), (sizes) => {
    const blocks = [119_975, ...sizes].map(ones);
    const input = joinSamples(blocks);
    const cap = new AudioCap('CEM', RATE_HZ);
    const streamed = joinSamples(blocks.map((block) => cap.take(block)));
    const whole = capAudio('CEM', input, RATE_HZ);
    assert.ok(Buffer.from(streamed.buffer).equals(Buffer.from(whole.samples.buffer)));
    assert.equal([cap.cut, cap.full], [input.length > 120_000, input.length >= 120_000]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.run();
