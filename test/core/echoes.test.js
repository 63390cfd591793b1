// Rooms and second copies, whose errors repeat in every burst.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Air, addHiss, anyHeader } from '../support/air.js';
import { room, secondCopy, transmit } from '../support/channels.js';
import { MAIN, tocsin } from '../support/cli.js';
import { hear, near, texts } from '../support/hear.js';
import { needs, shared } from '../support/needs.js';
import { Random } from '../support/random.js';

const RATE_HZ = 8000;
const TOR = 'ZCZC-WXR-TOR-039173-039051+0030-1591829-KCLE/NWS-';

test('any room whose echoes are no stronger than the direct sound, at any rate and on both builds', () => {
  const cases = [
    fc.integer({ min: 8000, max: 16_000 }),
    fc.integer({ min: 1, max: 9 }),
    fc.integer({ min: 2, max: 9 }),
  ];
  const property = fc.property(...cases, fc.nat(), (rateHz, locations, tenths, seed) => {
    const { header, samples } = transmit(
      { ebN0Db: 22, locations, spoil: room(tenths / 10, 0) },
      rateHz,
      new Random(seed),
    );
    for (const build of ['simd', 'scalar']) assert.is(texts(hear(samples, rateHz, { build }))[0], header);
  });
  fc.assert(property, { seed: 31, numRuns: 8 });
});

test("a room does not hide a sender's habits", () => {
  const senders = [
    { clock: 1.004 },
    { baud: 1.004 },
    { baud: 0.99, phase: 'reset' },
    { preamble: 20 },
    { after: [0xff, 0] },
  ];
  for (const sender of senders) {
    const { header, samples } = transmit({ ebN0Db: 22, sender, spoil: room(0.4, 1) }, RATE_HZ, new Random(32));
    assert.equal(texts(hear(samples, RATE_HZ)), [header, 'NNNN'], JSON.stringify(sender));
  }
});

test('echoes 13 dB over the direct sound hide no preamble, even under a chord whose notes lie on its lines', () => {
  const random = new Random(37);
  const spoil = (samples, air) => {
    room(0.3, -13)(samples, air);
    for (const hz of [1046.5, 1569.8, 1831.4, 2093]) {
      for (let n = 0; n < samples.length; n++) samples[n] += 0.1 * Math.sin((2 * Math.PI * hz * n) / RATE_HZ);
    }
  };
  let right = 0;
  for (let i = 0; i < 8; i++) {
    const { header, samples } = transmit({ ebN0Db: 25, spoil }, RATE_HZ, random);
    right += texts(hear(samples, RATE_HZ))[0] === header;
  }
  assert.ok(right >= 7, `${right} of 8`);
});

test('a second copy does not lengthen the station ID, move the header or repeat a burst', () => {
  for (const seconds of [0.006, 0.0192, 0.11, 0.138, 0.3]) {
    const air = new Air(RATE_HZ, new Random(33)).message(TOR);
    const samples = air.render();
    secondCopy(0.8, seconds, seconds)(samples, air);
    const events = hear(addHiss(samples, RATE_HZ, 20, air.random), RATE_HZ, { bursts: true });
    assert.equal(texts(events), [TOR, 'NNNN'], `${seconds} s`);
    assert.is(events.filter(({ kind }) => kind === 'header').length, 3);
    near(events.find(({ type }) => type === 'header').offset, 1, 0.02);
  }
});

test('cancelling echoes never mends a header that was sent malformed or odd', () => {
  const odd = TOR.replace('KCLE/NWS', 'KAB');
  for (const [sent, expected] of [
    [TOR.replace('039173', '039A73'), []],
    [odd, [odd]],
  ]) {
    const air = new Air(RATE_HZ, new Random(34)).silence(1).send([sent, sent, sent]);
    const samples = air.render();
    room(0.4, 1)(samples, air);
    assert.equal(texts(hear(addHiss(samples, RATE_HZ, 25, air.random), RATE_HZ)), expected);
  }
});

test('three copies of one noisy burst are one witness, where three noisy bursts are three', () => {
  const random = new Random(35);
  const counts = { copies: 0, bursts: 0 };
  for (let i = 0; i < 20; i++) {
    const header = anyHeader(random);
    const burst = () =>
      addHiss(new Air(RATE_HZ, random).silence(0.5).burst(header).silence(0.5).render(), RATE_HZ, 8, random);
    const copy = burst();
    for (const [name, next] of Object.entries({ copies: () => copy, bursts: burst })) {
      const heard = texts(hear(new Air(RATE_HZ, random).add(next()).add(next()).add(next()).render(), RATE_HZ));
      assert.ok(
        heard.every((text) => text === header),
        `${name}: ${heard}`,
      );
      counts[name] += heard.length;
    }
  }
  assert.ok(counts.copies <= 2 && counts.bursts >= 18, JSON.stringify(counts));
});

needs(test, 'shared')('reverberant files that once gave the wrong state, and nothing', () => {
  for (const name of ['reverb-wrong-state', 'reverb-three-equal-bursts']) {
    assert.equal(tocsin(['decode', shared(`cases/inputs/${name}.flac`)]).lines, [TOR, 'NNNN'], name);
  }
});

needs(test, 'shared')('the outside scorer finds it right in every room', async () => {
  const { score } = await import(shared('tools/same-score.mjs'));
  const { ECHOES } = await import(shared('tools/same-channels.mjs'));
  const command = [process.execPath, MAIN, 'decode', '--rate', String(RATE_HZ)];
  for (const [name, channel] of Object.entries(ECHOES)) {
    assert.equal(score(command, channel, { trials: 5, rate: RATE_HZ, seed: 36 }), { right: 5, wrong: 0 }, name);
  }
});

test.run();
