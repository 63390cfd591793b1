import { execFile, execFileSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { writeWav } from '../../dist/devices/write-wav.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

const SAMPLES = Float32Array.of(0, -0.5, 2, -2, Number.NaN);

needs(test, 'sox')('sox reads the samples back, clipped to full scale', async () => {
  const path = join(scratch(), 'out.wav');
  await writeWav(path, SAMPLES, 11_025);
  assert.is(execFileSync('sox', ['--i', '-r', path], { encoding: 'utf8' }).trim(), '11025');
  const bytes = new Uint8Array(execFileSync('sox', [path, '-t', 's16', '-']));
  assert.equal([...new Int16Array(bytes.buffer)], [0, -16_384, 32_767, -32_768, 0]);
});

test('replaces a file through its link, keeps its mode and leaves nothing else', async () => {
  const folder = scratch();
  const [file, link] = [join(folder, 'file.wav'), join(folder, 'link.wav')];
  writeFileSync(file, 'old', { mode: 0o600 });
  symlinkSync(file, link);
  await writeWav(link, SAMPLES, 8000);
  assert.equal(
    [lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777, readFileSync(file).length],
    [true, 0o600, 54],
  );
  assert.equal(readdirSync(folder).sort(), ['file.wav', 'link.wav']);
});

test('writes into a named pipe without replacing it', async () => {
  const path = join(scratch(), 'pipe');
  execFileSync('mkfifo', [path]);
  const [{ stdout }] = await Promise.all([
    promisify(execFile)('cat', [path], { encoding: 'buffer' }),
    writeWav(path, SAMPLES, 8000),
  ]);
  assert.equal([stdout.length, statSync(path).isFIFO()], [54, true]);
});

test('says why it cannot write, and leaves nothing behind', async () => {
  const folder = scratch();
  const failure = (path, rateHz = 8000) =>
    writeWav(path, SAMPLES, rateHz).then(
      () => 'written',
      (error) => `${error.name}: ${error.message}`,
    );
  assert.match(await failure(join(folder, 'missing', 'a.wav')), /^TocsinError.*folder does not exist/);
  assert.match(await failure(folder), /^TocsinError.*is a folder/);
  assert.match(await failure(join(folder, 'a'.repeat(300))), /^TocsinError.*too long/);
  assert.match(await failure(join(folder, 'a.wav'), 8000.5), /^TocsinError.*whole number/);
  assert.equal(readdirSync(folder), []);
});

test.run();
