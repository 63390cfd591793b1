// The 90% point and its interval, on simulated decoders whose curves are known.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findThreshold } from '../../dist/lab/score/threshold.js';
import { Random } from '../support/random.js';

const sweep = (sent, rights) => rights.map((right, i) => ({ value: 10 + i, sent, right }));

test('the interval holds the true point about 95 times in 100, for steep, shallow and flawed decoders', () => {
  const random = new Random(1);
  for (const [slope, ceiling, sent] of [
    [2.5, 1, 100],
    [0.8, 1, 20],
    [1.5, 0.96, 100],
  ]) {
    let [held, errors] = [0, 0];
    for (let run = 0; run < 60; run++) {
      const middleDb = random.between(12, 14);
      const trueDb = middleDb - Math.log(ceiling / 0.9 - 1) / slope;
      const chances = Array.from({ length: 12 }, (_, i) => ceiling / (1 + Math.exp(slope * (middleDb - 10 - i))));
      const rights = chances.map((chance) => Array.from({ length: sent }).filter(() => random.next() < chance).length);
      const { thresholdDb, lowDb, highDb } = findThreshold(sweep(sent, rights));
      // The ends are rounded to a tenth.
      if (lowDb - 0.05 <= trueDb && trueDb <= (highDb ?? Infinity) + 0.05) held++;
      errors += thresholdDb - trueDb;
    }
    assert.ok(held >= 54, `${held} of 60 at a slope of ${slope}`);
    assert.ok(Math.abs(errors / 60) < 0.2, `a bias of ${errors / 60} dB`);
  }
});

test('a point outside the sweep is not invented', () => {
  assert.equal(findThreshold(sweep(100, [0, 10, 50])), { thresholdDb: null, lowDb: null, highDb: null });
  assert.equal(findThreshold(sweep(100, [100, 100])), { thresholdDb: 10, lowDb: null, highDb: 10 });
  assert.is(findThreshold(sweep(2, [0, 2, 2])).highDb, null);
});

test.run();
