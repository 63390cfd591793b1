// One known fault goes in, from the product's generator, and that fault and no other must come out.
// TOCSIN_RUNS=N tries each kind N times, and TOCSIN_SEED chooses other signals.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SignalGenerator } from '../../dist/core/generator.js';
import { resample } from '../../dist/core/resampler.js';
import { describeOutcome } from '../../dist/lab/format.js';
import { makeActivation } from '../../dist/lab/generate/activation.js';
import { room, secondCopy } from '../../dist/lab/generate/damages.js';
import { altered, randomHeader } from '../../dist/lab/generate/headers.js';
import { near } from '../support/hear.js';
import { analyze, BAUD } from '../support/lab.js';
import { Random } from '../support/random.js';

const { TOCSIN_RUNS = 1, TOCSIN_SEED = 1, TOCSIN_FAULT } = process.env;
const eitherWay = (random, least, most) => random.oneOf([-1, 1]) * random.between(least, most);
const gainOf = (db) => 10 ** (db / 20);

function assertModem({ bursts }, baudRatio, toneRatio) {
  assert.is(bursts.length, 6);
  for (const { baud, markHz, spaceHz } of bursts) {
    near(baud, BAUD * baudRatio, 0.5);
    near(markHz, 4 * BAUD * toneRatio, 6);
    near(spaceHz, 3 * BAUD * toneRatio, 6);
  }
}

function wrongBitRate(baudRatio) {
  const verify = (message) => assertModem(message, baudRatio, 1);
  return { sender: { baudRatio }, fails: ['baud'], cause: 'wrong-bit-rate', verify };
}

function assertEcho(message, report) {
  assert.match(report.cause?.text ?? describeOutcome(report), 'echo');
  near(message.attention.seconds, 8, 0.1);
  assert.ok(message.bursts.length <= 6 && message.bursts.every(({ gapSeconds }) => (gapSeconds ?? 1) > 0));
  assert.not.match(JSON.stringify(message.checks), 'too noisy');
}

/** Each gives changes to a sound activation, the checks that must fail, and the cause if the decoder cannot cope. */
const FAULTS = {
  none: () => ({ fails: [], verify: (message) => assertModem(message, 1, 1) }),
  'bit rate, a little': (random) => wrongBitRate(1 + eitherWay(random, 0.008, 0.06)),
  'bit rate, a lot': (random) => wrongBitRate(1 + eitherWay(random, 0.06, 0.25)),
  tones(random) {
    const toneRatio = 1 + eitherWay(random, 0.01, 0.12);
    const verify = (message) => assertModem(message, 1, toneRatio);
    return { sender: { toneRatio }, fails: ['mark', 'space'], cause: 'wrong-tones', verify };
  },
  clock(random) {
    const clockRatio = 1 + eitherWay(random, 0.008, 0.1);
    const verify = (message) => assertModem(message, clockRatio, clockRatio);
    return { sender: { clockRatio }, fails: ['baud', 'mark', 'space'], cause: 'wrong-sample-rate', verify };
  },
  twist: (random) => ({ sender: { spaceGain: gainOf(eitherWay(random, 1, 6)) }, fails: [] }),
  preamble: (random) => ({ sender: { preambleBytes: random.oneOf([5, 8, 12, 15, 17, 24]) }, fails: ['preamble'] }),
  gaps: (random) => ({ sender: { gapSeconds: 1 + eitherWay(random, 0.15, 0.8) }, fails: ['header-gaps', 'eom-gaps'] }),
  pauses: (random) => ({
    sender: { pauseSeconds: random.between(0.3, 0.7) },
    fails: ['pause-after-header', 'pause-before-eom'],
  }),
  'header count': (random, header) => ({ headers: Array(random.oneOf([2, 4])).fill(header), fails: ['header-bursts'] }),
  'a header lost'(random, header) {
    return { headers: [header, header, header].with(random.below(3), null), fails: ['header-bursts'] };
  },
  'a header differs'(random, header) {
    const odd = random.below(3);
    const verify = ({ bursts }) => assert.is(bursts[odd].doubtful.length, 1);
    return { headers: [header, header, header].with(odd, altered(header, 1)), fails: ['headers-same'], verify };
  },
  'EOM count': (random) => ({ eoms: random.oneOf([1, 2, 4]), fails: ['eom-bursts'] }),
  'no EOM': () => ({ eoms: 0, fails: ['eom-bursts'] }),
  'tone off': (random) => ({
    attention: { tone: 'eas', seconds: 8, errorHz: eitherWay(random, 1, 20) },
    fails: ['attention-frequency'],
  }),
  'tone short': (random) => ({
    attention: { tone: 'nwr', seconds: random.between(2, 7.5) },
    fails: ['attention-length'],
  }),
  noise: (random) => ({ ebN0Db: random.between(11, 25), fails: [] }),
  'second copy'(random) {
    const [db, seconds] = [random.between(-30, -3), random.between(0.03, 0.9)];
    const verify = (message, report, { ebN0Db }) => {
      assertEcho(message, report);
      near(message.echo.levelDb, db, 2);
      // A weak copy is timed by its end, in frames of 30 ms.
      near(message.echo.strongestMs, 1000 * seconds, db > -20 ? 2 : 30);
      for (const { snrDb } of message.bursts) assert.ok(snrDb > ebN0Db - 7.6 - 5, `SNR ${snrDb} dB`);
    };
    return {
      damages: [secondCopy(gainOf(db), seconds)],
      ebN0Db: 55,
      fails: [],
      cause: 'echo',
      verify,
      about: [db, seconds],
    };
  },
  room(random) {
    const about = [random.between(0.2, 1.2), random.between(-12, -2)];
    return { damages: [room(...about)], ebN0Db: 45, fails: [], cause: 'echo', verify: assertEcho, about };
  },
  whistle(random) {
    const [hz, gain] = [random.between(1200, 2600), random.between(0.15, 0.7)];
    return {
      damages: [({ audio }) => audio.addSine(hz, gain)],
      ebN0Db: 40,
      fails: [],
      cause: 'whistle',
      about: [hz, gain],
    };
  },
  clipping: (random) => ({ levelDbfs: random.between(1.5, 20), fails: ['clipping'] }),
  'clipping, resampled and turned down': (random) => ({
    levelDbfs: random.between(2, 20),
    ebN0Db: 55,
    recordedHz: random.oneOf([8000, 11_025, 12_000]),
    fails: ['clipping'],
  }),
};

for (const [name, draw] of Object.entries(FAULTS).filter(([name]) => name.includes(TOCSIN_FAULT ?? ''))) {
  test(name, () => {
    const mistakes = [];
    for (let seed = Number(TOCSIN_SEED); seed < Number(TOCSIN_SEED) + Number(TOCSIN_RUNS); seed++) {
      const generator = new SignalGenerator(seed % 2 ? 16_000 : 22_050).restart(seed, name);
      const random = new Random(generator.below(2 ** 31));
      const header = randomHeader(generator, 1 + random.below(4));
      const { fails, cause, verify, recordedHz, about, ...faults } = draw(random, header);
      const activation = {
        headers: [header, header, header],
        eoms: 3,
        attention: random.oneOf([
          { tone: 'eas', seconds: 8 },
          { tone: 'nwr', seconds: 8 },
        ]),
        speechSeconds: random.oneOf([0, 2]),
        ebN0Db: random.oneOf([35, 50, undefined]),
        ...faults,
      };
      const { samples } = makeActivation(generator, activation).audio;
      const { sampleRateHz } = generator;
      const recorded = recordedHz ? resample(samples, sampleRateHz, recordedHz).map((sample) => sample / 3) : samples;
      const report = analyze(recorded, recordedHz ?? sampleRateHz);
      const [message] = report.messages;
      const failed = message?.checks.filter(({ result }) => result === 'fail') ?? [];
      try {
        assert.is(report.messages.length, 1);
        assert.equal(
          failed.map(({ id }) => id),
          fails,
        );
        if (!(faults.damages && message.cause)) assert.is(message.header ?? message.cause.header, header);
        if (message.cause) assert.is(message.cause.code, cause);
        assert.is(Boolean(message.echo), cause === 'echo', 'an echo is reported only where there is one');
        verify?.(message, report, activation);
      } catch (error) {
        const found = [error.message, message?.cause?.code, failed.map(({ id, measured }) => `${id}: ${measured}`)];
        mistakes.push(`seed ${seed}: ${JSON.stringify({ ...activation, headers: undefined, about, found })}`);
      }
    }
    assert.is(mistakes.length, 0, mistakes.join('\n'));
  });
}

test.run();
