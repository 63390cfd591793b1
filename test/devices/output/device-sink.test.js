import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openDeviceSink } from '../../../dist/devices/output/device-sink.js';
import { sleep, statuses, stopAfterEach, until } from '../../support/events.js';
import { needs } from '../../support/needs.js';
import { startPulse } from '../../support/pulse.js';

const RATE_HZ = 48_000;
const keep = stopAfterEach(test);
const live = needs(test, 'pulseaudio', 'arecord');

/** A saw that is never 0, so that any sample lost, repeated or put in shows. */
const saw = (frames, from = 0) =>
  Float32Array.from({ length: frames }, (_, i) => (1000 + 20 * ((from + i) % 997)) / 32768);

async function connect(channelCount = 1) {
  const pulse = keep(await startPulse(['air']));
  Object.assign(process.env, pulse.env);
  const status = statuses();
  const tape = keep(await pulse.record('air', channelCount));
  const sink = keep(openDeviceSink({ device: 'air_out', sampleRateHz: RATE_HZ, channelCount, ...status }));
  return { pulse, status, tape, sink };
}

function assertHolds(samples, wanted) {
  const start = samples.findIndex((word) => word > 0);
  const wrong = wanted.findIndex((sample, i) => !(Math.abs(samples[start + i] - sample * 32768) <= 2));
  assert.is(wrong, -1, `sample ${wrong} is ${samples.slice(start + wrong, start + wrong + 4)}`);
}

async function assertPlaysWhole(sink, tape) {
  const writtenMs = performance.now();
  sink.write(saw(9000));
  await until(() => tape.samples().some((word) => word > 0));
  assert.ok(performance.now() - writtenMs >= sink.startDelayMs);
  await until(() => !sink.queuedFrames());
  await sleep(300);
  assertHolds(tape.samples(), saw(9000));
}

live('audio in pieces of any size comes out sample for sample, and has left when the queue is empty', async () => {
  const { tape, sink } = await connect();
  // The first piece comes before the device is open.
  let frames = 30_001;
  sink.write(saw(frames));
  while (frames < 2.5 * RATE_HZ) {
    await until(() => sink.queuedFrames() < 0.6 * RATE_HZ);
    const piece = saw(1 + (frames % 4001), frames);
    sink.write(piece);
    frames += piece.length;
  }
  await until(() => !sink.queuedFrames());
  await sink.stop();
  await sleep(300);
  assertHolds(tape.samples(), saw(frames));
});

live('a drop ends the sound, and what is written next plays whole', async () => {
  const { tape, sink } = await connect();
  sink.write(new Float32Array(60 * RATE_HZ).fill(-0.25));
  await until(() => tape.samples().some((word) => word < 0));
  sink.drop();
  assert.ok(sink.queuedFrames() < RATE_HZ / 2);
  await assertPlaysWhole(sink, tape);
  assert.ok(tape.samples().filter((word) => word < 0).length < 2 * RATE_HZ);
});

live('the loss of the device is noticed and empties the queue, and it is reopened', async () => {
  const { pulse, status, sink } = await connect();
  const misnamed = statuses();
  const other = keep(openDeviceSink({ device: 'nothing', sampleRateHz: RATE_HZ, ...misnamed }));
  assert.match((await misnamed.reach('lost')).reason, /Cannot play on nothing \(it is missing/);
  await other.stop();
  await status.reach('up');
  sink.write(new Float32Array(60 * RATE_HZ).fill(-0.25));
  await pulse.stop();
  await status.reach('lost');
  sink.write(saw(100));
  assert.is(sink.queuedFrames(), 0);
  await pulse.start();
  const tape = keep(await pulse.record('air'));
  await status.reach('up');
  await assertPlaysWhole(sink, tape);
  assert.not(tape.samples().some((word) => word < 0));
});

live('stereo keeps its sides apart, and one array goes to both', async () => {
  const { tape, sink } = await connect(2);
  const [left, right, both] = [saw(9000), saw(9000, 300), saw(9000, 600)];
  sink.write(left, right);
  sink.write(both);
  await until(() => tape.samples().filter((word) => word > 0).length >= 36_000);
  for (const [side, first] of [left, right].entries()) {
    assertHolds(
      tape.samples().filter((_, i) => i % 2 === side),
      [...first, ...both],
    );
  }
});

test.run();
