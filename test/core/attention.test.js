import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { generateTone } from '../../dist/index.js';
import { Air, addHiss } from '../support/air.js';
import { hear, near } from '../support/hear.js';
import { Random } from '../support/random.js';

const RATE_HZ = 22_050;

function hearTones(frequenciesHz, seconds, ebN0Db = 60, build = undefined) {
  const air = new Air(RATE_HZ, new Random(1)).silence(2).tones(frequenciesHz, seconds).silence(2);
  return hear(addHiss(air.render(), RATE_HZ, ebN0Db, air.random), RATE_HZ, { build });
}

test('times both attention signals, in noise and off frequency', () => {
  for (const [tone, frequenciesHz] of Object.entries({ eas: [853, 960], nwr: [1050] })) {
    for (const [clock, ebN0Db, build] of [
      [1, 60],
      [1.012, 60, 'scalar'],
      [0.988, 60],
      [1, 8],
    ]) {
      const events = hearTones(
        frequenciesHz.map((hz) => hz * clock),
        8,
        ebN0Db,
        build,
      );
      assert.equal(
        events.map((event) => event.tone),
        [tone],
        `${tone} ${clock} ${ebN0Db}`,
      );
      near(events[0].offset, 2, 0.2);
      near(events[0].endOffset, 10, 0.2);
    }
  }
});

test('a signal that runs to the end of the input is reported', () => {
  const [event] = hear(generateTone('eas', { sampleRateHz: 48_000 }), 48_000);
  assert.is(event.tone, 'eas');
  near(event.endOffset - event.offset, 8, 0.1);
});

test('other tones are not attention signals', () => {
  // 3133 Hz aliases onto 1050 Hz in the decimator.
  for (const hz of [[853], [960], [1000], [1100], [3133], [440, 480], [852, 1209]])
    assert.equal(hearTones(hz, 8), [], `${hz}`);
  assert.equal(hearTones([853, 960], 1.5), []);
  assert.equal(hear(generateTone('wea', { sampleRateHz: RATE_HZ }), RATE_HZ), []);
});

test.run();
