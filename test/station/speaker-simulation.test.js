// A quick sample of the simulation, for a station that has a home speaker too. The soak adds hours with audio.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProduct } from './simulation/run.js';
import { simulate } from './simulation/simulate.js';
import { withSpeaker } from './simulation/speaker.js';

const product = await loadProduct();

test('through restarts and outages, it sounds what the phone is told and is otherwise silent', async () => {
  const totals = { sounded: 0 };
  const { report } = await simulate({ seed: 1, count: 2, withPhone: true, product: withSpeaker(product, totals) });
  assert.not(report, report);
  assert.ok(totals.sounded > 0);
});

test('a speaker that leaves out tornadoes is found out', async () => {
  const parseConfig = (text, file) => product.parseConfig(text.replace('[speaker]', '$&\nevents = ["FFW"]'), file);
  const deaf = withSpeaker({ ...product, parseConfig });
  const { promise } = await simulate({ seed: 1, count: 1, withPhone: true, product: deaf, isShrunk: false });
  assert.is(promise, 'not sounded');
});

test.run();
