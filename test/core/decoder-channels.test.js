// The decoder on damaged signals. These are quick samples: `npm run bench -- sensitivity` gives the figures.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Air, addHiss, toInt16 } from '../support/air.js';
import { CHANNELS, fmLink, transmit } from '../support/channels.js';
import { MAIN } from '../support/cli.js';
import { hear, texts } from '../support/hear.js';
import { needs, shared } from '../support/needs.js';
import { music, voice } from '../support/program.js';
import { Random } from '../support/random.js';

const RATE_HZ = 8000;

function tally(channel, trials) {
  const random = new Random(7);
  const counts = { right: 0, wrong: 0 };
  for (let i = 0; i < trials; i++) {
    const { header, samples } = transmit(channel, RATE_HZ, random);
    for (const event of hear(samples, RATE_HZ)) {
      if (event.type === 'header') counts[event.header === header ? 'right' : 'wrong']++;
    }
  }
  return counts;
}

for (const [name, channel] of Object.entries(CHANNELS)) {
  test(`hears through: ${name}`, () => {
    const { right, wrong } = tally(channel, 4);
    assert.is(wrong, 0);
    assert.ok(right >= 3, `${right} of 4`);
  });
}

test('in hiss too deep to read, it is silent and not wrong', () => {
  for (const ebN0Db of [3, 5]) assert.is(tally({ ebN0Db }, 12).wrong, 0);
});

test('the confidence is honest in hiss, in dense crackle and below the FM threshold', () => {
  const crackle = (samples, { random }) => {
    for (let n = 0; n < samples.length; n += random.below(260)) samples[n] += 40 * random.normal();
  };
  const channels = {
    hiss: { ebN0Db: 7 },
    crackle: { ebN0Db: 12, spoil: crackle },
    fm: { ebN0Db: 60, spoil: fmLink(1.5) },
  };
  for (const [name, channel] of Object.entries(channels)) {
    const random = new Random(13);
    let [wrong, expected] = [0, 0];
    for (let i = 0; i < 20; i++) {
      const { header, samples } = transmit(channel, 16_000, random);
      for (const { kind, text, confidence } of hear(samples, 16_000, { bursts: true })) {
        if (kind !== 'header' || text.length !== header.length || !confidence) continue;
        wrong += [...text].filter((character, place) => character !== header[place]).length;
        expected -= Math.log(confidence);
      }
    }
    assert.ok(wrong > 30 && wrong < 1.3 * expected, `${name}: ${wrong} wrong characters, ${expected} expected`);
  }
});

test('the two builds report the same messages at the edge of hearing', () => {
  const random = new Random(8);
  const messages = Array.from({ length: 12 }, () => toInt16(transmit({ ebN0Db: 7 }, RATE_HZ, random).samples));
  const [simd, scalar] = ['simd', 'scalar'].map((build) => messages.flatMap((x) => texts(hear(x, RATE_HZ, { build }))));
  assert.equal(scalar, simd);
  assert.ok(simd.length >= 20);
});

test('samples lost near the end of a burst do not shorten the header', () => {
  const header = 'ZCZC-CIV-TDX-083297+0730-3120756-XGPL/NWS-';
  const cases = [
    [header, header.slice(0, -5), header.slice(0, -4)],
    [header.slice(0, -4), header.slice(0, -1)],
    [header.replace('756', '76'), header.replace('TDX', 'TDY')],
  ];
  for (const sent of cases) {
    const air = new Air(RATE_HZ, new Random(9)).send(sent);
    for (const text of texts(hear(addHiss(air.render(), RATE_HZ, 14, air.random), RATE_HZ))) assert.is(text, header);
  }
});

test('speech, music and noise yield nothing', () => {
  const setting = { rateHz: RATE_HZ, random: new Random(10) };
  const length = 120 * RATE_HZ;
  const noise = addHiss(new Float32Array(length), RATE_HZ, 0, setting.random);
  for (const samples of [voice(length, setting), music(length, setting), noise]) {
    assert.equal(hear(samples, RATE_HZ, { bursts: true }), []);
  }
});

needs(test, 'shared')('the outside scorer finds it sensitive, and right on every channel', async () => {
  const { score } = await import(shared('tools/same-score.mjs'));
  const outside = await import(shared('tools/same-channels.mjs'));
  const command = [process.execPath, MAIN, 'decode', '--rate', String(RATE_HZ)];
  const weak = score(command, { ebN0: 7.7 }, { trials: 30, rate: RATE_HZ, seed: 11 });
  assert.ok(weak.right >= 27 && weak.wrong === 0, JSON.stringify(weak));
  for (const [name, channel] of Object.entries(outside.CHANNELS)) {
    assert.equal(score(command, channel, { trials: 2, rate: RATE_HZ, seed: 12 }), { right: 2, wrong: 0 }, name);
  }
});

test.run();
