import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openFileSink } from '../../../dist/devices/output/file-sink.js';
import { sox, wav } from '../../support/audio-files.js';
import { scratch } from '../../support/cli.js';
import { sleep, statuses, stopAfterEach, until } from '../../support/events.js';
import { needs } from '../../support/needs.js';

const keep = stopAfterEach(test);
const level = (word, frames) => new Float32Array(frames).fill(word / 32768);
const expected = (...words) => wav(Buffer.from(Int16Array.from(words).buffer), { rateHz: 8000 });
const open = (path, options) =>
  keep(openFileSink({ path, sampleRateHz: 8000, paced: false, existing: 'append', onStatus() {}, ...options }));

test('the file is whole after every write, and is continued or replaced by the next run', async () => {
  const path = join(scratch(), 'air.wav');
  const first = open(path);
  assert.equal(readFileSync(path), expected());
  first.write(level(7, 2));
  assert.equal([readFileSync(path), first.queuedFrames()], [expected(7, 7), 0]);
  await first.stop();
  // As a kill between the audio and the sizes leaves it.
  appendFileSync(path, Buffer.from([8, 0, 9]));
  open(path).write(level(-1, 1));
  assert.equal(readFileSync(path), expected(7, 7, 8, -1));
  open(path, { existing: 'replace' }).write(level(3, 1));
  assert.equal(readFileSync(path), expected(3));
});

test('a file that cannot be continued is set aside', () => {
  const folder = scratch();
  const others = [Buffer.from('notes'), wav(Buffer.alloc(4))];
  for (const [at, bytes] of others.entries()) {
    writeFileSync(join(folder, 'air.wav'), bytes);
    open(join(folder, 'air.wav')).write(level(1, 1));
    assert.equal(readFileSync(join(folder, `air.${at + 1}.wav`)), bytes);
  }
});

test('paced, it takes real time, and what is dropped is never written', async () => {
  const path = join(scratch(), 'air.wav');
  const sink = open(path, { paced: true });
  const startMs = performance.now();
  sink.write(level(1, 80_000));
  await until(() => sink.queuedFrames() < 78_000);
  const played = 80_000 - sink.queuedFrames();
  sink.drop();
  sink.write(level(2, 800));
  await until(() => !sink.queuedFrames());
  assert.ok(performance.now() - startMs >= (played + 800) / 8);
  assert.equal(readFileSync(path), expected(...Array(played).fill(1), ...Array(800).fill(2)));
});

test('a file that cannot be written is lost until it can', async () => {
  const folder = join(scratch(), 'later');
  const status = statuses();
  const sink = open(join(folder, 'air.wav'), { ...status, paced: true });
  assert.match((await status.reach('lost')).reason, /folder does not exist/);
  sink.write(level(1, 100));
  assert.is(sink.queuedFrames(), 0);
  mkdirSync(folder);
  await status.reach('up');
  assert.equal(readFileSync(join(folder, 'air.wav')), expected());
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  for (const [path, reason] of [
    ['/dev/full', /disk is full/],
    [join(folder, 'pipe'), /it is a pipe/],
  ]) {
    const other = statuses();
    open(path, other);
    assert.match((await other.reach('lost')).reason, reason);
  }
});

needs(test, 'sox')('sox reads the file after a kill', async () => {
  const path = join(scratch(), 'air.wav');
  const script = `import { openFileSink } from '${new URL('../../../dist/devices/output/file-sink.js', import.meta.url)}';
    const sink = openFileSink({ path: '${path}', sampleRateHz: 8000, existing: 'append', onStatus() {} });
    sink.write(new Float32Array(10).fill(0.5));
    console.log('writing');
    for (;;) sink.write(new Float32Array(10).fill(0.5));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script]);
  await once(child.stdout, 'data');
  await sleep(20);
  child.kill('SIGKILL');
  await once(child, 'exit');
  const audio = sox(`${path} -t s16 -`);
  assert.is(audio.length, readFileSync(path).readUInt32LE(40));
  assert.equal(new Set(new Int16Array(new Uint8Array(audio).buffer)), new Set([16_384]));
});

test.run();
