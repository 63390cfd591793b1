import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { keepOpen, untilAborted } from '../../../dist/devices/input/keep-open.js';
import { sleep, statuses, stopAfterEach, until } from '../../support/events.js';

const keep = stopAfterEach(test);

test('it backs off, reports each reason once, and is silent after a stop', async () => {
  const status = statuses();
  const times = [];
  const use = async ({ alive, signal }) => {
    if (times.push(performance.now()) < 4) throw new Error(times.length < 3 ? 'absent' : 'busy');
    alive();
    await untilAborted(signal);
  };
  const running = keep(keepOpen(use, { ...status, maxRetryMs: 500 }));
  await status.reach('up');
  await running.stop();
  assert.equal(status.all, [{ state: 'lost', reason: 'absent' }, { state: 'lost', reason: 'busy' }, { state: 'up' }]);
  assert.ok(times[1] - times[0] >= 245 && times[2] - times[1] >= 495);
});

test('a stall reopens the device, but a pause of this process is not a stall', async () => {
  const status = statuses();
  let feeding = true;
  let openings = 0;
  const use = async ({ alive }) => {
    openings++;
    feeding = true;
    while (feeding ? alive() : !status.states().includes('lost')) await sleep(10);
  };
  keep(keepOpen(use, { ...status, stall: { afterMs: 200, reason: 'quiet' } }));
  await status.reach('up');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  await sleep(60);
  assert.equal(status.states(), ['up']);
  feeding = false;
  await until(() => openings === 2);
  assert.equal(status.all, [{ state: 'up' }, { state: 'lost', reason: 'quiet' }, { state: 'up' }]);
});

test.run();
