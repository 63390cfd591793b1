// A quick sample of the simulation. `npm run soak` runs thousands more, and shows that it can fail.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs } from '../support/needs.js';
import { loadProduct } from './simulation/run.js';
import { simulate } from './simulation/simulate.js';

const product = await loadProduct();

test('90 days of outbreaks, restarts, clock faults and damage break no promise', async () => {
  const { report, totals } = await simulate({ seed: 1, count: 45, product });
  assert.not(report, report);
  assert.ok(totals.airings > 220 && totals.upsets > 75);
});

test('a phone behind a failing link is told what is true, once', async () => {
  const { report, totals } = await simulate({ seed: 1, count: 8, withPhone: true, product });
  assert.not(report, report);
  assert.ok(totals.notices > 80);
});

test('the scenarios that once broke a promise no longer do', async () => {
  for (const seed of [
    167, 440, 688, 706, 884, 1360, 1882, 2164, 2318, 2839, 3075, 3416, 3476, 3690, 7148, 8889, 23512,
  ]) {
    const { report } = await simulate({ seed, count: 1, product });
    assert.not(report, report);
  }
});

needs(
  test,
  'multimon-ng',
  'sox',
)('two hours with audio break none', async () => {
  const { report, totals } = await simulate({ seed: 2, count: 2, withAudio: true, product });
  assert.not(report, report);
  assert.ok(totals.airings > 5, 'hours in which little airs show little');
});

test('a station that loses its messages is found out, and its scenario shrunk to a line or two', async () => {
  const { promise, report } = await simulate({
    seed: 1,
    count: 5,
    product: { ...product, readCap: () => product.readCap('<alert>') },
  });
  assert.is(promise, 'lost');
  assert.match(report, /^Seed \d+\. To run it again/);
  assert.ok(report.match(/>> /g).length <= 2, report);
});

test.run();
