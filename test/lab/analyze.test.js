// Whole reports: messages, checks and causes.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resample } from '../../dist/core/resampler.js';
import { analyzeRecording } from '../../dist/lab/analyze.js';
import { buildActivation } from '../../dist/same/activation.js';
import { Air } from '../support/air.js';
import { near } from '../support/hear.js';
import { addNoise, analyze } from '../support/lab.js';
import { music, voice } from '../support/program.js';
import { Random } from '../support/random.js';

const HEADER = 'ZCZC-EAS-DMO-039173+0015-0011200-WXYZ/FM -';
const OTHER = 'ZCZC-WXR-RWT-039051+0030-0011205-KCLE/NWS-';
const EOMS = ['NNNN', 'NNNN', 'NNNN'];
const RATE_HZ = 8000;
const start = (rateHz = RATE_HZ) => new Air(rateHz, new Random(1)).silence(2);
const idsOf = ({ checks }, result) => checks.filter((check) => check.result === result).map(({ id }) => id);

function activation({
  header = HEADER,
  sender,
  copies = 3,
  tones = [853, 960],
  toneSeconds = 8,
  speech = 2,
  pause = 1.5,
  rateHz,
  spoil,
} = {}) {
  const air = start(rateHz).send(Array(copies).fill(header), sender);
  if (tones) air.tones(tones, toneSeconds);
  air.add(voice(speech * air.rateHz, air).map((sample) => sample / 12));
  const samples = air
    .silence(pause)
    .send(EOMS, sender)
    .silence(1)
    .render()
    .map((sample) => sample / 2);
  const { messages } = analyze(spoil ? samples.map(spoil) : samples, air.rateHz);
  assert.is(messages.length, 1);
  return messages[0];
}

test("the product's own activation passes every check", () => {
  const [message] = analyze(buildActivation(HEADER, { sampleRateHz: 22_050 }).samples, 22_050).messages;
  assert.equal([message.header, idsOf(message, 'fail'), idsOf(message, 'unknown')], [HEADER, [], []]);
});

test('the attention signal and the audio are measured', () => {
  const { attention, audio } = activation({ tones: [853.3, 959.8], toneSeconds: 9.5, speech: 5 });
  near(attention.tones[0].frequencyHz, 853.3, 0.05);
  near(attention.tones[1].frequencyHz, 959.8, 0.05);
  near(attention.tones[0].levelDbfs, -12, 0.2);
  near(attention.seconds, 9.5, 0.03);
  near(audio.seconds, 5, 0.3);
  assert.is(activation({ tones: [1050] }).attention.tone, 'nwr');
});

const FAULTS = [
  [{}],
  [{ sender: { baud: 1.008 } }, 'baud'],
  [{ sender: { shiftHz: 25 } }, 'mark', 'space'],
  [{ sender: { preamble: 15 } }, 'preamble'],
  [{ sender: { before: [0xff], after: [0] } }],
  [{ sender: { gapSeconds: 0.8 } }, 'header-gaps', 'eom-gaps', 'pause-after-header'],
  [{ copies: 2 }, 'header-bursts'],
  [{ tones: [854, 960] }, 'attention-frequency'],
  [{ tones: [880, 990] }, 'attention-frequency'],
  [{ toneSeconds: 2 }, 'attention-length', 'attention-length-encoder'],
  [{ toneSeconds: 12 }, 'attention-length-encoder'],
  [{ tones: null }, 'attention'],
  [{ speech: 123 }, 'audio-length'],
  [{ speech: 123, header: HEADER.replace('EAS-DMO', 'PEP-EAN') }],
  [{ pause: 0.4 }, 'pause-before-eom'],
  [
    { header: 'ZCZC-ABC-XYZ-003173+0020-4001200-WXYZ' },
    'header-form',
    'originator',
    'event',
    'locations',
    'duration',
    'issued',
    'station',
  ],
];

test('each fault fails its own check and no other', () => {
  // The generator does not filter, so at 8 kHz its skirts alias to the edge of the out-of-band limit.
  for (const [fault, ...ids] of FAULTS) {
    assert.equal(
      idsOf(activation(fault), 'fail').filter((id) => id !== 'spurious'),
      ids,
      JSON.stringify(fault),
    );
  }
});

test('clipping is seen, also after the level was turned down', () => {
  const message = activation({ rateHz: 22_050, spoil: (sample) => Math.max(-0.2, Math.min(0.2, sample)) });
  assert.equal(idsOf(message, 'fail'), ['clipping']);
  assert.ok(idsOf(message, 'unknown').includes('spurious'));
});

test('peaks over full scale are not clipping, and a filter that would hide clipping leaves it unknown', () => {
  const resultOf = (samples) => analyze(samples, 22_050).messages[0].checks.find(({ id }) => id === 'clipping').result;
  const air = start(22_050).send([HEADER, HEADER]);
  const noisy = addNoise(air.render(), 22_050, 40, air.random);
  assert.is(resultOf(noisy.map((sample, n) => 0.9 * sample + 0.3 * Math.sin(n / 9))), 'pass');
  const clipped = noisy.map((sample) => Math.max(-0.5, Math.min(0.5, sample)));
  assert.is(resultOf(resample(resample(clipped, 22_050, 8000), 8000, 22_050)), 'unknown');
});

test('harmonic distortion is measured', () => {
  // Each tone has amplitude 1/4, so its second harmonic is 0.8 / 8 of it.
  const message = activation({ spoil: (sample) => sample + 0.8 * sample * sample });
  for (const { distortionPercent } of message.attention.tones) near(distortionPercent, 10, 0.3);
  assert.ok(idsOf(message, 'fail').includes('attention-distortion'));
});

test('what noise, hum or the end of the recording hides is unknown, not failed', () => {
  const hummed = activation({ rateHz: 16_000, spoil: (sample, n) => sample + 0.05 * Math.sin(n / 40) });
  assert.equal([idsOf(hummed, 'fail'), idsOf(hummed, 'unknown')], [[], ['spurious']]);
  const air = start().send([HEADER, HEADER, HEADER]).tones([853, 960], 4);
  const [cut] = analyze(
    addNoise(air.render(), RATE_HZ, 5, air.random).map((sample) => sample / 8),
    RATE_HZ,
  ).messages;
  assert.equal(idsOf(cut, 'fail'), []);
  for (const id of ['attention-length', 'eom-bursts', 'audio-length'])
    assert.ok(idsOf(cut, 'unknown').includes(id), id);
});

test('an end of message is missed once it is overdue, and not before', () => {
  const results = (make, header = HEADER) => {
    const air = make(start().send([header, header, header]).tones([853, 960], 8).silence(1));
    const [{ checks }] = analyze(air.render(), RATE_HZ).messages;
    return ['eom-bursts', 'audio-length'].map((id) => checks.find((check) => check.id === id).result);
  };
  const speak = (seconds) => (air) => air.add(voice(seconds * RATE_HZ, air).map((sample) => sample / 12));
  assert.equal(results(speak(3)), ['unknown', 'unknown']);
  assert.equal(results(speak(123)), ['fail', 'fail']);
  assert.equal(results(speak(123), HEADER.replace('EAS-DMO', 'PEP-EAN')), ['unknown', 'pass']);
  assert.equal(
    results((air) => air.message(OTHER)),
    ['fail', 'pass'],
  );
});

const bitsOf = (byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1);
const CAUSES = [
  ['start-stop-bits', (air) => air.message(HEADER, { toBits: (byte) => [0, ...bitsOf(byte), 1] })],
  ['start-stop-bits', (air) => air.message(HEADER, { toBits: (byte) => [0, ...bitsOf(byte), 1, 1] })],
  ['bit-order', (air) => air.message(HEADER, { toBits: (byte) => bitsOf(byte).reverse() })],
  ['inverted', (air) => air.message(HEADER, { toBits: (byte) => bitsOf(~byte) })],
  ['one-burst', (air) => air.send([HEADER, ...EOMS])],
  ['no-preamble', (air) => air.message(HEADER, { preamble: 0 })],
  ['bad-header', (air) => air.message('ZCZC-PEP-NPT-')],
  ['bursts-differ', (air) => air.send([HEADER, OTHER])],
  ['not-same', (air) => air.send(['The quick brown fox jumps over the lazy dog'], { preamble: 0 })],
  ['eom-only', (air) => air.send(EOMS)],
  ['tone-only', (air) => air.tones([1050], 8)],
  ['no-signal', (air) => air.add(voice(5 * RATE_HZ, air)).add(music(5 * RATE_HZ, air))],
];

test('the cause is named when nothing decodes', () => {
  for (const [code, make] of CAUSES) {
    const air = make(start());
    const { decoded, cause } = analyze(addNoise(air.render(), RATE_HZ, 20, air.random), RATE_HZ);
    assert.equal([decoded, cause?.code], [false, code]);
  }
  assert.is(analyze(new Float32Array(RATE_HZ), RATE_HZ).cause.code, 'silence');
});

test('a wrong sample rate is named, with the right one', () => {
  for (const [trueHz, statedHz] of [
    [48_000, 44_100],
    [8000, 22_050],
    [48_000, 22_050],
    [19_000, 16_000],
  ]) {
    const { cause, messages } = analyze(start(trueHz).message(HEADER).render(), statedHz);
    assert.is(cause.code, 'wrong-sample-rate');
    near(cause.sampleRateHz, trueHz, 2);
    assert.equal([messages.length, messages[0].bursts[0].text], [1, HEADER]);
    near(messages[0].bursts[0].baud, (520.833 * statedHz) / trueHz, 0.1);
  }
});

test('several messages are told apart, with or without an end between them', () => {
  const air = start().send([HEADER, HEADER, HEADER, OTHER, OTHER, OTHER, 'NNNN']).message(HEADER).send([OTHER]);
  const { messages } = analyze(air.render(), RATE_HZ);
  assert.equal(
    messages.map(({ header, bursts, cause }) => [header ?? cause.code, bursts.length]),
    [
      [HEADER, 3],
      [OTHER, 4],
      [HEADER, 6],
      ['one-burst', 1],
    ],
  );
});

test('each channel is examined, and a message on several is reported once', () => {
  const [first, second] = [HEADER, OTHER].map((header) => start().message(header).render());
  const channels = [addNoise(first.slice(), RATE_HZ, 5, new Random(2)), second, first.map((sample) => -sample)];
  const { messages } = analyzeRecording({
    sampleRateHz: RATE_HZ,
    channels: channels.map((each) => each.subarray(0, 13 * RATE_HZ)),
  });
  assert.equal(messages.map(({ header, channel, channels }) => [header, channel, channels]).sort(), [
    [HEADER, 2, [0, 2]],
    [OTHER, 1, [1]],
  ]);
});

test('odd samples are survived, and wrong arguments are refused', () => {
  const samples = start().message(HEADER).render();
  samples.set([Number.NaN, Infinity], 100);
  samples[3.5 * RATE_HZ] = Number.NaN;
  assert.is(analyze(samples, RATE_HZ, { plots: true }).messages[0].header, HEADER);
  assert.is(analyze(Float32Array.of(0.5), RATE_HZ, { plots: true }).cause.code, 'no-signal');
  assert.throws(() => analyze(new Float32Array(0), RATE_HZ), /not empty/);
  assert.throws(() => analyze(new Int16Array(9), RATE_HZ), /Float32Array/);
  assert.throws(() => analyze(samples, 100), /sample rate/);
});

test.run();
