import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { joinSamples } from '../../dist/core/samples.js';
import { attentionPart, buildActivation, endOfMessagePart, headerPart } from '../../dist/same/activation.js';
import { component, sine } from '../support/spectrum.js';

const HEADER = 'ZCZC-CIV-DMO-039173+0015-1591829-WXYZ/FM -';
const sampleRateHz = 8000;
const HEADER_SECONDS = (16 + HEADER.length) * 8 * 0.00192;
const EOM_SECONDS = 20 * 8 * 0.00192;

/** The lengths in seconds of silence, sound, silence and so on, to the nearest 10 ms. */
function rhythm(samples) {
  const edges = [0];
  let last = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < samples.length; i++) {
    if (Math.abs(samples[i]) < 0.01) continue;
    if (i - last > 400) edges.push(i, i);
    edges[edges.length - 1] = last = i;
  }
  return [...edges.slice(1), samples.length].map((edge, i) => Math.round((edge - edges[i]) / 80) / 100);
}
const thrice = (seconds) =>
  Array(3)
    .fill([Math.round(seconds * 100) / 100, 1])
    .flat();

test('an activation has the order and pauses of 47 CFR 11.31', () => {
  const audio = { samples: sine(440, 44_100, 2 * 44_100, 0.5), sampleRateHz: 44_100 };
  const { samples, audioCut } = buildActivation(HEADER, { sampleRateHz, audio });
  assert.equal(rhythm(samples), [0.5, ...thrice(HEADER_SECONDS), 8, 1, 2, 1, ...thrice(EOM_SECONDS)]);
  assert.ok(Math.abs(component(samples, sampleRateHz, 440, 15.5 * 8000, 16.5 * 8000).amplitude - 0.5) < 0.001);
  assert.is(audioCut, false);
});

test('a weekly test has no tone unless it has a message or asks for one', () => {
  const sounds = (options) =>
    rhythm(buildActivation(HEADER.replace('DMO', 'RWT'), { sampleRateHz, ...options }).samples);
  assert.is(sounds().length, 13);
  assert.is(sounds({ tone: 'nwr' })[7], 10);
  assert.is(sounds({ toneSeconds: 25 })[7], 25);
  assert.is(sounds({ audio: { samples: sine(440, 8000, 800), sampleRateHz } })[7], 8);
});

test('the parts, played in turn, are the whole', () => {
  const options = { sampleRateHz };
  const parts = [
    new Float32Array(4000),
    headerPart(HEADER, options),
    attentionPart('eas', options),
    endOfMessagePart(options),
  ];
  assert.ok(
    Buffer.from(joinSamples(parts).buffer).equals(Buffer.from(buildActivation(HEADER, options).samples.buffer)),
  );
});

test('an odd header can be relayed, but other text and bad options are refused', () => {
  assert.is(rhythm(buildActivation('ZCZC-CIV-EQW-000000+0005-832300-XDIF/005-', { sampleRateHz }).samples).length, 15);
  for (const text of ['NNNN', `${HEADER}junk`, undefined])
    assert.throws(() => buildActivation(text, { sampleRateHz }), /not a SAME/);
  assert.throws(() => buildActivation(HEADER, { sampleRateHz, tone: 'wea' }), /eas, nwr or none/);
  assert.throws(() => buildActivation(HEADER, { sampleRateHz, toneSeconds: 7 }), /8 to 25/);
  assert.throws(() => buildActivation(HEADER, { sampleRateHz: 1e12 }), /sample rate/);
});

test.run();
