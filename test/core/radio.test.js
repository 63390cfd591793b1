import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FmReceiver } from '../../dist/core/radio.js';
import { anyHeader } from '../support/air.js';
import { near } from '../support/hear.js';
import { AUDIO_HZ, chatter, digitize, messageAudio, NWR_HZ, transmit } from '../support/iq.js';
import { Random } from '../support/random.js';
import { component, decibels, meanSquare, sine } from '../support/spectrum.js';
import { tuneIn } from '../support/tune-in.js';

const random = new Random(6);
const HEADER = anyHeader(random, 1);
const WHOLE = [HEADER, 'NNNN'];
const audio = messageAudio(HEADER, random);
const NWR_OFFSETS_HZ = NWR_HZ.map((hz) => hz - 162_475_000);

function receive(air, offsetsHz, { format = 's16', gain, ...options } = {}) {
  const bytes = digitize(transmit(air, random), format, gain);
  return tuneIn(bytes, { format, sampleRateHz: air.rateHz, offsetsHz, ...options });
}

test('seven channels at once, 30 ppm off, with a spike and every other one 30 dB stronger', () => {
  const headers = NWR_HZ.map(() => anyHeader(random, 1));
  const stations = NWR_OFFSETS_HZ.map((hz, i) => ({
    offsetHz: hz - 4875,
    db: i % 2 ? 0 : 30,
    deviationHz: 5000,
    audio: messageAudio(headers[i], random, { leadSeconds: 0.1 * i }),
  }));
  const air = { rateHz: 250_000, stations, cnrDb: 12, spike: [8, -5] };
  const { heard, levels } = receive(air, NWR_OFFSETS_HZ, { format: 'u8' });
  assert.equal(
    heard,
    headers.map((header) => [header, 'NNNN']),
  );
  for (const { errorHz } of levels) near(errorHz, -4875, 130);
});

test('a strong station is not heard on the empty channels round it, even with no noise', () => {
  for (const errorHz of [0, 4875]) {
    const stations = [{ offsetHz: 25_000 + errorHz, audio, deviationHz: 5000 }];
    const { heard } = receive({ rateHz: 192_000, stations }, NWR_OFFSETS_HZ, { format: 'f32' });
    assert.equal(heard, [[], [], [], [], WHOLE, [], []]);
  }
});

test('a carrier on the center frequency is told from a spike 20 dB stronger', () => {
  for (const offsetHz of [0, 3, -140, 2083]) {
    const air = { rateHz: 48_000, stations: [{ offsetHz, audio }], cnrDb: 8, spike: [7, 7] };
    assert.equal(receive(air, [0]).heard, [WHOLE], `${offsetHz} Hz`);
  }
  // Its carrier is kept, where taking out the mean would distort the sound.
  const tone = { offsetHz: 0, audio: sine(1000, AUDIO_HZ, AUDIO_HZ), deviationHz: 1000 };
  const {
    audio: [sound],
    rateHz,
  } = receive({ rateHz: 48_000, stations: [tone], spike: [2, 1] }, [0]);
  near(Math.sqrt(2 * meanSquare(sound.subarray(rateHz / 2, 0.9 * rateHz))), 0.1, 0.003);
});

test('a header is heard below the FM threshold, off frequency and drifting', () => {
  const stations = [{ offsetHz: 14_000, driftHzPerSecond: 150, audio }];
  for (let trial = 0; trial < 3; trial++) {
    assert.is(receive({ rateHz: 96_000, stations, cnrDb: 0 }, [10_000]).heard[0][0], HEADER);
  }
});

test('a carrier that comes on with its first burst is found in time', () => {
  const stations = [{ offsetHz: -25_000, fromSeconds: 2, audio: messageAudio(HEADER, random, { leadSeconds: 0 }) }];
  assert.equal(receive({ rateHz: 96_000, stations, cnrDb: 6 }, [-20_100]).heard, [WHOLE]);
});

test('levels are right to 1 dB, and an empty channel has no carrier', () => {
  const stations = [
    { offsetHz: -25_000, db: 20, audio: chatter(2, random) },
    { offsetHz: 1000, db: 0 },
  ];
  const { levels } = receive({ rateHz: 96_000, stations, cnrDb: 10 }, [-25_000, 0, 25_000], { gain: 0.01 });
  near(levels[0].levelDbfs, -20, 0.2);
  near(levels[0].cnrDb, 30, 1);
  near(levels[1].cnrDb, 10, 1);
  near(levels[1].errorHz, 1000, 100);
  near(levels[2].levelDbfs, -50, 0.5);
  assert.equal([levels[2].cnrDb, Math.abs(levels[2].errorHz) < 100], [-10, true]);
});

test('broadcast FM decodes beside a station 30 dB stronger', () => {
  const stations = [
    { offsetHz: -97_000, audio, deviationHz: 65_000, pilot: 0.1 },
    { offsetHz: 103_000, audio: chatter(7, random), deviationHz: 68_000, pilot: 0.1, db: 30 },
  ];
  const air = { rateHz: 480_000, stations, cnrDb: 10, bandHz: 200_000, spike: [1, 0] };
  assert.equal(receive(air, [-100_000, 100_000], { mode: 'broadcast' }).heard, [WHOLE, []]);
});

test('a tone comes out clean and at its level, at any rate and in any format', () => {
  const cases = [
    [16_000, 'u8'],
    [44_100, 's8'],
    [250_000, 's16'],
    [900_001, 'f32'],
    [2_400_000, 'u8'],
    [10_000_000, 's8'],
    [192_000, 's16', 'broadcast'],
    [2_048_000, 'f32', 'broadcast'],
  ];
  for (const [rateHz, format, mode] of cases) {
    const offsetHz = rateHz > 200_000 ? rateHz / 3.3 : 0;
    const sender = mode ? { deviationHz: 37_500, pilot: 0.2 } : { deviationHz: 2500 };
    const stations = [{ offsetHz: offsetHz + 310, audio: sine(1000, AUDIO_HZ, 0.3 * AUDIO_HZ), ...sender }];
    const heard = receive({ rateHz, stations }, [offsetHz], { format, mode });
    const sound = heard.audio[0].subarray(Math.round(0.15 * heard.rateHz), Math.round(0.25 * heard.rateHz));
    // De-emphasis of 75 us leaves 0.905 at 1 kHz.
    const amplitude = 0.25 * (mode ? 0.905 : 1);
    near(Math.sqrt(2 * meanSquare(sound)), amplitude, 0.005);
    const tone = component(sound, heard.rateHz, 1000);
    assert.ok(decibels(Math.abs(1 - tone.amplitude ** 2 / 2 / meanSquare(sound))) < -27, `${rateHz} Hz`);
  }
});

test('the audio is the same however the bytes are cut, and all but the same from both builds', () => {
  const iq = transmit(
    { rateHz: 64_000, stations: [{ offsetHz: 3000, audio }], seconds: 1, cnrDb: 9, spike: [1, 0] },
    random,
  );
  for (const format of ['u8', 's8', 's16', 'f32']) {
    const options = { format, sampleRateHz: 64_000, offsetsHz: [0, 20_000] };
    const bytes = digitize(iq, format);
    const whole = tuneIn(bytes, options);
    const flat = ({ audio: channels }) => Buffer.concat(channels.map(({ buffer }) => Buffer.from(buffer)));
    const cuts = fc.array(fc.integer({ min: 1, max: 9000 }), { minLength: 3 });
    fc.assert(
      fc.property(cuts, (blocks) => flat(tuneIn(bytes, { ...options, blocks: [1, ...blocks] })).equals(flat(whole))),
      { seed: 6, numRuns: 4 },
    );
    const scalar = tuneIn(bytes, { ...options, build: 'scalar' });
    assert.ok(meanSquare(scalar.audio[0].map((sample, i) => sample - whole.audio[0][i])) < 1e-10);
  }
});

test('floats may be at any level, and silence, NaN and impulses do no lasting harm', () => {
  const iq = transmit({ rateHz: 48_000, stations: [{ offsetHz: 900, audio }], cnrDb: 15, spike: [1, 0] }, random);
  const options = { format: 'f32', sampleRateHz: 48_000, offsetsHz: [0] };
  for (const gain of [1e-8, 1e9]) assert.equal(tuneIn(digitize(iq, 'f32', gain), options).heard, [WHOLE]);
  iq.fill(0, 0, 9000).set([Number.NaN, Infinity, 1e30, 1e-40], 12_000);
  for (let at = 20_000; at < iq.length; at += 30_001) iq[at] = 300;
  const {
    heard,
    audio: [sound],
    levels,
  } = tuneIn(digitize(iq, 'f32', 1), options);
  assert.equal(heard, [WHOLE]);
  assert.ok(sound.every(Number.isFinite) && Object.values(levels[0]).every(Number.isFinite));
});

test('settings that cannot work are refused', () => {
  const make = (options) => () => new FmReceiver({ format: 'u8', sampleRateHz: 48_000, offsetsHz: [0], ...options });
  assert.throws(make({ format: 'u16' }), /No IQ format/);
  assert.throws(make({ sampleRateHz: 8000 }), /from 16000 to/);
  assert.throws(make({ sampleRateHz: Number.NaN }), /not supported/);
  assert.throws(make({ mode: 'broadcast' }), /from 170000 to/);
  assert.throws(make({ offsetsHz: [] }), /from 1 to 32/);
  assert.throws(make({ offsetsHz: [30_000] }), /outside the band/);
  assert.throws(() => make({})().push(new Float32Array(2)), /Uint8Array/);
});

test.run();
