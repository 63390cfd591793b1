// SAME read straight from a radio's IQ, below the FM threshold. `npm run bench -- sdr` gives the figures.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Air, anyHeader } from '../support/air.js';
import { MAIN } from '../support/cli.js';
import { hear, near, texts } from '../support/hear.js';
import { AUDIO_HZ, digitize, transmit } from '../support/iq.js';
import { needs, shared } from '../support/needs.js';
import { voice } from '../support/program.js';
import { Random } from '../support/random.js';
import { broadcast, TRANSMITTERS } from '../support/transmitters.js';
import { tuneIn } from '../support/tune-in.js';

const RATE_HZ = 48_000;
const OFFSET_HZ = 9000;
const TUNING = { format: 's16', sampleRateHz: RATE_HZ, offsetsHz: [OFFSET_HZ] };

function receive(transmitter, seed) {
  const { header, bytes } = broadcast(transmitter, RATE_HZ, OFFSET_HZ, new Random(seed));
  return { header, bytes, ...tuneIn(bytes, TUNING) };
}

function receiveAudio(audio, cnrDb, random) {
  const iq = transmit({ rateHz: RATE_HZ, stations: [{ offsetHz: OFFSET_HZ, audio }], cnrDb }, random);
  return tuneIn(digitize(iq, 's16'), TUNING).events[0];
}

for (const [name, transmitter] of Object.entries(TRANSMITTERS)) {
  test(`hears a weak transmitter: ${name}`, () => {
    const { header, heard } = receive(transmitter, 21);
    assert.equal(heard, [[header, 'NNNN']]);
  });
}

test('any rate of IQ, and a channel on either side of the center', () => {
  const cases = [fc.integer({ min: 40_000, max: 130_000 }), fc.integer({ min: -7000, max: 7000 }), fc.nat()];
  const property = fc.property(...cases, (sampleRateHz, offsetHz, seed) => {
    const { header, bytes } = broadcast({ cnrDb: -4, locations: 1 }, sampleRateHz, offsetHz, new Random(seed));
    assert.is(tuneIn(bytes, { format: 's16', sampleRateHz, offsetsHz: [offsetHz] }).heard[0][0], header);
  });
  fc.assert(property, { seed: 22, numRuns: 3, examples: [[47_900, 6900, 1]] });
});

test('the events do not depend on how the IQ or the audio is cut, nor the messages on the build', () => {
  const { header, bytes, events } = receive({ cnrDb: -5, locations: 1 }, 23);
  const property = fc.property(
    fc.integer({ min: 300, max: 400_000 }),
    fc.integer({ min: 7, max: 900 }),
    (block, piece) => assert.equal(tuneIn(bytes, { ...TUNING, blocks: [block], pieceSamples: piece }).events, events),
  );
  fc.assert(property, { seed: 23, numRuns: 2 });
  assert.equal(tuneIn(bytes, { ...TUNING, build: 'scalar' }).heard, [[header, 'NNNN']]);
});

test('the channel filter is moved onto a weak carrier, wherever that lies', () => {
  const random = new Random(29);
  for (let errorHz = -4800; errorHz <= 4800; errorHz += 800) {
    const iq = transmit(
      { rateHz: RATE_HZ, stations: [{ offsetHz: OFFSET_HZ + errorHz }], seconds: 1, cnrDb: -7 },
      random,
    );
    near(tuneIn(digitize(iq, 's16'), TUNING).levels[0].errorHz, errorHz, 200);
  }
});

test('floats may be at any level', () => {
  const { header, bytes } = receive({ cnrDb: -4, locations: 1 }, 28);
  const words = new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
  for (const gain of [1e-8, 1e9]) {
    assert.equal(tuneIn(digitize(words, 'f32', gain / 32_768), { ...TUNING, format: 'f32' }).heard, [[header, 'NNNN']]);
  }
});

test('a header says when its audio is noise, and a copy of that audio then holds nothing', () => {
  for (const cnrDb of [-5, -1, 5, 20]) {
    const { header, events, audio, rateHz } = receive({ cnrDb, locations: 1 }, 24);
    const event = events[0].find(({ type }) => type === 'header');
    assert.equal([event.header, event.noisyAudio], [header, cnrDb < 0 ? true : undefined], `${cnrDb} dB`);
    near(event.offset, 1, 0.02);
    // Eb/N0 is 14.9 dB over the carrier-to-noise ratio, and 7.6 dB over the signal-to-noise ratio.
    if (cnrDb < 0) near(event.snrDb, cnrDb + 7.3, 1);
    if (cnrDb === -5) assert.equal(texts(hear(audio[0], rateHz)), []);
  }
});

test('a burst that the audio and the IQ both hold counts once, and never matches itself', () => {
  const random = new Random(25);
  const audio = new Air(AUDIO_HZ, random)
    .silence(1)
    .send([anyHeader(random, 1)])
    .render();
  for (let cnrDb = -6; cnrDb <= 12; cnrDb += 3) {
    assert.equal(
      receiveAudio(audio, cnrDb, random).map(({ type }) => type),
      ['burst'],
      `${cnrDb} dB`,
    );
  }
});

test('speech on a weak carrier yields nothing, and nor does an empty channel', () => {
  const random = new Random(26);
  const speech = voice(10 * AUDIO_HZ, { rateHz: AUDIO_HZ, random }).map((sample) => Math.tanh(0.5 * sample));
  for (const cnrDb of [-30, -4, 4]) assert.equal(receiveAudio(speech, cnrDb, random), []);
});

needs(test, 'shared')('the outside scorer finds it sensitive, and right on a sample of its transmitters', async () => {
  const { scoreFm, FM_CHANNELS } = await import(shared('tools/fm-score.mjs'));
  const command = [
    process.execPath,
    MAIN,
    ...'decode --iq s16 --rate 48000 --center 162.542M --channels 162.55M'.split(' '),
  ];
  const sample = Object.entries(FM_CHANNELS).filter((_, index) => index % 3 === 0);
  for (const [name, channel] of [...sample, ['plain', { cnrDb: -6 }]]) {
    assert.equal(scoreFm(command, channel, { trials: 1, seed: 27 }), { right: 1, wrong: 0 }, name);
  }
});

test.run();
