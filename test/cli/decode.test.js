import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { modulateBurst } from '../../dist/core/modulator.js';
import { alertAudio, EAN, RATE_HZ, RWT, startDecode, TOR, until } from '../support/alerts.js';
import { ffmpeg, toPcm, wav } from '../support/audio-files.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { needs, shared } from '../support/needs.js';

const cwd = scratch();
const tor = alertAudio(TOR, { tone: 'eas' });
const rwt = toPcm(alertAudio(RWT));
writeFileSync(join(cwd, 'tor.wav'), wav(toPcm(tor)));
writeFileSync(join(cwd, 'rwt.raw'), rwt);

const decode = (args, input) => tocsin(['decode', ...args], { cwd, input });
const json = (args, input) => decode(['--json', ...args], input).lines.map((line) => JSON.parse(line));

test('it prints the header and NNNN once a message, from files or a pipe', () => {
  const { status, stdout, stderr } = decode(['tor.wav', '-', 'rwt.raw'], rwt);
  assert.equal([status, stdout, stderr], [0, `${TOR}\nNNNN\n${RWT}\nNNNN\n${RWT}\nNNNN\n`, '']);
  assert.equal(decode(['-r', '8k', '--build', 'scalar'], toPcm(alertAudio(RWT, { sampleRateHz: 8000 }))).lines, [
    RWT,
    'NNNN',
  ]);
  assert.equal(decode(['--format', 'multimon', '-r', '8000', 'tor.wav']).lines, [`EAS: ${TOR}`, 'EAS: NNNN']);
});

test('JSON has every event, with its place in the file', () => {
  const [header, tone, eom, ...rest] = json(['tor.wav']);
  assert.equal([header.type, header.header, header.validation, header.file], ['header', TOR, 'matched', 'tor.wav']);
  assert.ok(Math.abs(header.offset - 0.5) < 0.05 && header.confidence > 0.99 && header.snrDb > 15);
  assert.is(header.effectiveSnrDb, header.snrDb);
  assert.equal([tone.type, tone.tone, Math.round(tone.endOffset - tone.offset)], ['tone', 'eas', 8]);
  assert.equal([eom.type, eom.channel, rest], ['eom', 0, []]);
});

needs(test, 'shared')('an over-long station ID is printed as it was sent', () => {
  const { lines } = decode([shared('cases/inputs/long-station-id.flac')]);
  assert.equal(lines, ['ZCZC-WXR-TOR-039173+0030-1591829-WXYZ/FM    -', 'NNNN']);
});

test('a lone header burst is shown only with --bursts', () => {
  const burst = toPcm(modulateBurst(TOR, { sampleRateHz: RATE_HZ }));
  assert.equal(decode([], burst).lines, []);
  assert.equal(decode(['--bursts'], burst).lines, [`burst: ${TOR}`]);
});

needs(test, 'ffmpeg')('every format decodes, with the alert on one side or in opposite phase', () => {
  const outputs = {
    'a.mp3': '-ar 44100 -af pan=stereo|c1=c0',
    'b.ogg': '-af pan=stereo|c0=c0|c1=-1*c0',
    'c.flac': '-ar 48000',
    'd.wav': '-ar 8000 -c:a pcm_mulaw',
    'e.wav': '-ar 192000 -c:a pcm_s24le -af pan=stereo|c0=c0|c1=-1*c0',
    'f.wav': '-ar 11025 -c:a pcm_u8',
  };
  const targets = Object.entries(outputs).map(([name, args]) => `${args} ${join(cwd, name)}`);
  ffmpeg(`-i ${join(cwd, 'tor.wav')} ${targets.join(' ')}`);
  assert.is(decode(Object.keys(outputs)).stdout, `${TOR}\nNNNN\n`.repeat(targets.length));
  for (const name of ['a.mp3', 'b.ogg', 'c.flac'])
    assert.equal(decode([], readFileSync(join(cwd, name))).lines, [TOR, 'NNNN']);
});

test('recordings joined end to end may differ in rate', () => {
  const second = wav(toPcm(alertAudio(TOR, { sampleRateHz: 8000 })), { rateHz: 8000 });
  const headers = json([], Buffer.concat([wav(rwt), second])).filter(({ type }) => type === 'header');
  assert.equal(
    headers.map(({ header }) => header),
    [RWT, TOR],
  );
  assert.ok(Math.abs(headers[1].offset - headers[0].offset - rwt.length / 2 / RATE_HZ) < 0.01);
});

needs(test, 'shared')('real recordings decode as labeled', () => {
  const cwd = shared('data/recordings');
  const rows = readFileSync(join(cwd, 'expected.tsv'), 'utf8').trim().split('\n').slice(1);
  const expected = rows.map((row) => row.split('\t', 2));
  const { status, lines } = tocsin(['decode', '--json', ...expected.map(([name]) => name)], { cwd });
  const events = lines.map((line) => JSON.parse(line)).filter(({ type }) => type !== 'tone');
  const heard = expected.map(([name]) => {
    const own = events.filter(({ file }) => file === name);
    return [name, own.flatMap(({ header }) => header ?? []).join('\n') || own.map(() => 'NNNN').join('\n')];
  });
  assert.equal(heard, expected);
  assert.is(status, 0);
});

test('filters choose by event and place, and never hide a national alert by its place', () => {
  const input = Buffer.concat([rwt, toPcm(tor), toPcm(alertAudio(EAN))]);
  assert.equal(decode(['--event', 'tor,SVR', '--event', 'EAN'], input).lines, [TOR, 'NNNN', EAN, 'NNNN']);
  assert.equal(decode(['--location', '042000'], input).lines, [RWT, 'NNNN', EAN, 'NNNN']);
  assert.equal(
    json(['--location', '139173', '--event', 'TOR,RWT'], input).map(({ type }) => type),
    ['header', 'tone', 'eom'],
  );
  assert.match(
    decode(['--event', 'TRO', '--location', '43402; Houston, TX'], input).stderr,
    /Houston is in Harris County.*TRO is not a known event.*ZIP code/s,
  );
});

test('wrong usage exits with 2', () => {
  const cases = [
    ['--event', ''],
    ['--location', ','],
    ['-r', '0'],
    ['--json', '--format', 'text'],
    ['--save', ''],
    ['-', '-'],
    ['--'],
  ];
  for (const args of cases) {
    const { status, stdout, stderr } = decode(args, rwt);
    assert.equal([status, stdout], [2, ''], args.join(' '));
    assert.match(stderr, 'error: ');
  }
});

test('a file that cannot be read is named, and the others are still decoded', () => {
  const bad = {
    'empty.wav': '',
    'notes.txt': 'Not audio.\n',
    'junk.wav': rwt,
    'junk.mp3': rwt,
    'fast.wav': wav(rwt, { rateHz: 1e9 }),
  };
  for (const [name, bytes] of Object.entries(bad)) writeFileSync(join(cwd, name), bytes);
  const names = [...Object.keys(bad), 'missing.wav'];
  const { status, lines, stderr } = decode([...names, 'tor.wav']);
  assert.equal([status, lines], [1, [TOR, 'NNNN']]);
  assert.equal(
    stderr
      .trimEnd()
      .split('\n')
      .map((line) => line.split(': ')[1]),
    names,
  );
  assert.equal(decode(['--rate', '22050', 'junk.wav']).lines, [RWT, 'NNNN']);
});

test('a cut-off file and NaN samples end cleanly', () => {
  const cut = decode([], wav(rwt).subarray(0, 10 * RATE_HZ + 1));
  assert.equal([cut.status, cut.lines], [0, [RWT]]);
  const samples = Float32Array.from([...Array(9000).fill(NaN), Infinity, -Infinity, 1e38, ...alertAudio(RWT)]);
  assert.equal(decode([], wav(Buffer.from(samples.buffer), { tag: 3, bits: 32 })).lines, [RWT, 'NNNN']);
});

needs(test, 'ffmpeg')('a live pipe is decoded as it arrives', async () => {
  const start = rwt.subarray(0, 2 * RATE_HZ * 3.6);
  const encode = (format, seconds) =>
    ffmpeg(`-f s16le -ar ${RATE_HZ} -i ${join(cwd, 'rwt.raw')} -t ${seconds} -f ${format} -`);
  for (const bytes of [start, wav(start), encode('mp3', 3.8), encode('ogg', 6), encode('flac', 5)]) {
    const run = startDecode([]);
    run.child.stdin.write(bytes);
    await until(() => run.stdout === `${RWT}\n`);
    run.child.stdin.end();
    assert.is(await run.ended, 0);
  }
});

needs(test, 'mkfifo')('a named pipe is read once its writer comes', async () => {
  const path = join(cwd, 'fifo');
  execFileSync('mkfifo', [path]);
  const run = startDecode(['--format', 'text', join(cwd, 'tor.wav'), path]);
  await until(() => run.stdout.includes('NNNN'));
  await writeFile(path, rwt);
  assert.equal([await run.ended, run.stdout], [0, `${TOR}\nNNNN\n${RWT}\nNNNN\n`]);
});

needs(test, 'script')('a terminal gets plain language, a progress bar, and a word when nothing was heard', () => {
  writeFileSync(join(cwd, 'long.raw'), Buffer.alloc(2 * 8000 * 700));
  writeFileSync(join(cwd, '2019-06-08.wav'), readFileSync(join(cwd, 'tor.wav')));
  const onTerminal = (args) => {
    const env = { ...process.env, TERM: 'xterm', TZ: 'America/New_York' };
    return spawnSync('script', ['-qec', `"${process.execPath}" "${MAIN}" decode ${args}`, '/dev/null'], {
      cwd,
      env,
      encoding: 'utf8',
    });
  };
  const shown = (args) => onTerminal(args).stdout.replace(/\s+/g, ' ');
  const text = shown('-r 8000 tor.wav 2019-06-08.wav long.raw');
  assert.match(text, `${TOR} The National Weather Service has issued a Tornado Warning for Wood County`);
  assert.match(text, 'from 18:29 UTC on day 159 of an unknown year');
  assert.match(text, /2:29 PM EDT until .* on June 8, 2019/);
  const barThenWord = /\[#+\.*\] \d+%.*No alert was heard in 11:40 of audio, read as raw s16le mono at 8000 Hz/;
  assert.match(text, barThenWord);
  assert.match(text, /\[[#.]+\] \d+% \d of 3 files/);
  assert.match(shown('-r 8000 long.raw'), barThenWord);
  assert.is(onTerminal('').status, 2);
});

test.run();
