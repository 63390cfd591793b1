import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { writeWav } from '../../dist/devices/write-wav.js';
import { parseHeader } from '../../dist/same/header.js';
import { timeStatus } from '../../dist/same/time.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { sine } from '../support/spectrum.js';

const HEADER = 'ZCZC-CIV-DMO-039173+0015-1591829-WXYZ/FM -';
const LONGEST = HEADER.replace('039173', Array.from({ length: 31 }, (_, i) => `0${39_001 + 2 * i}`).join('-'));
const newPath = () => join(scratch(), 'out.wav');

needs(
  test,
  'multimon-ng',
  'sox',
)('multimon-ng decodes what encode writes, at any rate', () => {
  for (const rate of ['8000', '11025', '22050', '44.1k', '48000', '192000']) {
    const [path, header] = [newPath(), rate === '8000' || rate === '48000' ? LONGEST : HEADER];
    const { status, lines, stderr } = tocsin(['encode', header, '--rate', rate, '-o', path]);
    assert.equal([status, lines, stderr], [0, [header], '']);
    const heard = execFileSync('multimon-ng', ['-q', '-a', 'EAS', '-t', 'wav', path], {
      encoding: 'utf8',
      stdio: 'pipe',
    });
    assert.equal([...new Set(heard.trim().split('\n'))], [`EAS: ${header}`, 'EAS: NNNN'], `${rate} Hz`);
  }
});

test('flags make the same file as the header, and standard output holds the file alone', () => {
  const path = newPath();
  const flags = '--originator civ --event dmo --location 39173 --station WXYZ-FM --issued 2026-06-08T14:29-04:00';
  assert.equal(tocsin(['encode', ...flags.split(' '), '-o', path]).lines, [HEADER]);
  assert.ok(tocsin(['encode', HEADER, '-o', '-'], { encoding: 'buffer' }).stdout.equals(readFileSync(path)));
});

test('stamps the time, rounds a duration up and warns of unknown codes', () => {
  const flags = '--event QQQ --location 039173,039051 --location 039999 --station W --duration 1h5m';
  const { lines, stderr } = tocsin(['encode', ...flags.split(' '), '-o', newPath()]);
  assert.match(lines[0], /^ZCZC-EAS-QQQ-039173-039051-039999\+0130-\d{7}-W {7}-$/);
  assert.is(timeStatus(parseHeader(lines[0]), new Date()), 'current');
  assert.match(stderr, /rounded up to 0130.*QQQ.*039999/s);
});

test('warns of a county that may be meant as a town, and of a ZIP code', () => {
  const flags = ['--event', 'DMO', '--station', 'W', '--location', 'Houston, TX; Austin, TX; Travis, TX; 70002'];
  const { lines, stderr } = tocsin(['encode', ...flags, '-o', newPath()]);
  assert.match(lines[0], '-048225-048015-048453-070002+');
  assert.match(stderr, /read as Houston County, TX, but the town of Houston is in Harris County.*70002 is a ZIP code/s);
  assert.not.match(stderr, 'Austin');
});

test('cuts a message at 120 s with a warning, except for EAN', async () => {
  const message = newPath();
  await writeWav(message, sine(440, 8000, 125 * 8000, 0.5), 8000);
  const run = (event, ...args) => {
    const path = newPath();
    const { stderr } = tocsin(['encode', HEADER.replace('DMO', event), '-r', '16000', '-o', path, ...args]);
    return { bytes: statSync(path).size, warned: /cut at 120 s/.test(stderr) };
  };
  const { bytes } = run('DMO');
  assert.equal(run('DMO', '--audio', message), { bytes: bytes + 120 * 32_000, warned: true });
  assert.equal(run('EAN', '--audio', message), { bytes: bytes + 125 * 32_000, warned: false });
});

test('wrong usage is refused with a remedy, and writes nothing', () => {
  const path = newPath();
  for (const [args, message] of [
    [[], /--event, --location, --station/],
    [['ZCZC-PEP-NPT-'], /not a whole SAME header/],
    [[HEADER.replace('0015', '0005')], /duration "0005"/],
    [[HEADER.replace('1591829', '832300')], /issue time/],
    [[HEADER.replace('DMO', 'dmo')], /capital/],
    [[HEADER.replace('WXYZ/FM ', 'WXYZ/FM123')], /at most 8/],
    [[HEADER.slice(0, -2)], `Did you mean '${HEADER}'`],
    [[LONGEST.replace('+', '-039173+')], /31 locations/],
    [[HEADER, '--event', 'RWT'], /not both/],
    [[HEADER, '--rate', '4000'], /8000 to 192000/],
    [['--issued', '2026-02-30T10:00Z'], /date and time/],
    ['--event DMO --location 039173 --station W --duration 100h'.split(' '), /99h30m/],
  ]) {
    const { status, stderr } = tocsin(['encode', ...args, '-o', path]);
    assert.equal([status, existsSync(path)], [2, false], args.join(' '));
    assert.match(stderr, message);
  }
});

test('bad message audio is an error, and no file is lost', () => {
  const path = newPath();
  writeFileSync(path, 'keep me');
  const notes = join(scratch(), 'notes.txt');
  writeFileSync(notes, 'This is not audio.\n');
  for (const [audio, expected] of [
    [`${path}.missing`, 1],
    [notes, 1],
    [path, 2],
  ]) {
    const { status, stderr } = tocsin(['encode', HEADER, '--audio', audio, '-o', path]);
    assert.equal([status, readFileSync(path, 'utf8')], [expected, 'keep me']);
    assert.not.match(stderr, /unexpected|\n +at /);
  }
});

test("a WAV is not written under another format's name", () => {
  const path = join(scratch(), 'alert.MP3');
  for (const args of [
    ['encode', HEADER],
    ['tone', 'eas'],
  ]) {
    const { status, stderr } = tocsin([...args, '-o', path]);
    assert.equal([status, existsSync(path)], [2, false]);
    assert.match(stderr, 'Only WAV is written');
  }
});

test('a write that fails half way keeps the old file', () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'out.wav'), 'keep me');
  const args = ['-c', 'ulimit -f 16; exec "$@"', 'sh', process.execPath, MAIN, 'encode', HEADER, '-o', 'out.wav'];
  assert.is(spawnSync('sh', args, { cwd }).status, 1);
  assert.equal([readdirSync(cwd), readFileSync(join(cwd, 'out.wav'), 'utf8')], [['out.wav'], 'keep me']);
});

test.run();
