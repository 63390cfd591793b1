// Audio that loops, or comes too fast.

import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { LoopWatch, PaceWatch } from '../../../dist/devices/input/stuck.js';
import { readAudioFile } from '../../../dist/devices/read-audio-file.js';
import { needs, shared } from '../../support/needs.js';

function longestLoop(samples, rateHz, blockLength) {
  const watch = new LoopWatch();
  let longest = 0;
  for (let at = 0; at < samples.length; at += blockLength)
    longest = Math.max(longest, watch.push(samples.subarray(at, at + blockLength), rateHz, false));
  return longest;
}

const noise = (at) => ((Math.sin(at * 12.9898) * 43_758.5453) % 1) * 9000;

test('a buffer of any length up to 9 s is noticed, in blocks of any size; a tone, or live audio between beeps, is not', () => {
  const property = fc.property(
    fc.integer({ min: 16, max: 72_000 }),
    fc.integer({ min: 64, max: 1600 }),
    (period, block) => {
      const buffer = Int16Array.from({ length: period }, (_, at) => noise(at));
      const looped = new Int16Array(8000 * 80).map((_, at) => buffer[at % period]);
      assert.ok(longestLoop(looped, 8000, block) > 60);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 10 });
  const tone = new Int16Array(8000 * 30).map((_, at) => Math.round(3000 * Math.sin((at * Math.PI) / 10)));
  assert.is(longestLoop(tone, 8000, 400), 0);
  const beeps = new Int16Array(8000 * 120).map((_, at) => (at % 8000 < 2000 ? 2 * noise(at % 8) : noise(at)));
  assert.ok(longestLoop(beeps, 8000, 400) < 10);
});

needs(test, 'shared')('no real recording seems to loop for longer than an attention signal lasts', async () => {
  const folder = shared('data', 'recordings');
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.wav'))) {
    const { samples, sampleRateHz } = await readAudioFile(`${folder}/${name}`);
    assert.ok(longestLoop(samples, sampleRateHz, Math.ceil(sampleRateHz / 20)) < 30, name);
  }
});

test('audio at twice its rate is too fast after 15 s, but a stream in lumps is not', () => {
  const speeds = (secondsAt) => {
    const watch = new PaceWatch();
    return Array.from({ length: 60 }, (_, second) => secondsAt(second) && watch.push(secondsAt(second), 1000 * second));
  };
  assert.equal(speeds(() => 2).slice(14, 16), [undefined, 2]);
  assert.not(speeds((second) => (second ? (second % 10 ? 0 : 10) : 60)).some(Boolean));
  assert.not(speeds((second) => (second < 20 ? 0 : second < 25 ? 5 : 1)).some(Boolean));
});

test.run();
