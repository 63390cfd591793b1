// Folders, workers and the table.

import { mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { table } from '../../../dist/cli/decode/table.js';
import { alertAudio, RWT, startDecode, TOR, until } from '../../support/alerts.js';
import { toPcm, wav } from '../../support/audio-files.js';
import { scratch, tocsin } from '../../support/cli.js';

const [tor, rwt] = [TOR, RWT].map((header) => toPcm(alertAudio(header)));

function folderOf(files) {
  const root = scratch();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), bytes);
  }
  return root;
}

const cwd = folderOf({
  // The first is by far the longest, so the others are finished before it.
  'in/a.raw': Buffer.concat([tor, Buffer.alloc(20e6), rwt]),
  'in/b/2019-06-08 noon.WAV': wav(tor),
  'in/b/bad.wav': 'not audio',
  'in/b/quiet.wav': wav(Buffer.alloc(44_100)),
  'in/c.take2': wav(rwt),
  'in/notes.txt': 'Recorded in the kitchen.',
  'in/.hidden/d.wav': wav(tor),
});
symlinkSync('..', join(cwd, 'in/b/loop'));
symlinkSync('nowhere', join(cwd, 'in/gone.mp3'));

test('a folder gives one table, in the order of its paths, however many workers there are', () => {
  const [one, three] = ['1', '3'].map((jobs) => tocsin(['decode', 'in', '--format', 'csv', '-j', jobs], { cwd }));
  assert.is(three.stdout, one.stdout);
  const rows = parse(three.stdout, { columns: true });
  assert.equal(
    rows.map(({ file, status, header, issued_at }) => [file, status, header, issued_at]),
    [
      ['in/a.raw', 'decoded', TOR, ''],
      ['in/a.raw', 'decoded', RWT, ''],
      ['in/b/2019-06-08 noon.WAV', 'decoded', TOR, '2019-06-08T18:29:00Z'],
      ['in/b/bad.wav', 'failed', '', ''],
      ['in/b/quiet.wav', 'nothing', '', ''],
      ['in/c.take2', 'decoded', RWT, ''],
      ['in/gone.mp3', 'failed', '', ''],
    ],
  );
  const { event_name, locations, places, duration_minutes, issued_day, issued_time, station, validation } = rows[0];
  assert.equal(
    [event_name, locations, duration_minutes, issued_day, issued_time, station, validation],
    ['Tornado Warning', "'039173", '30', '159', '18:29 UTC', 'KCLE/NWS', 'matched'],
  );
  assert.match(places, 'Wood County');
  assert.ok(rows[0].effective_snr_db > 25 && rows[1].offset > 450);
  assert.is(three.status, 1);
  assert.match(three.stderr, 'in/gone.mp3: It is a link to nothing');
  assert.match(
    three.stderr,
    /4 messages in 6 recordings\. 1 gave no header: .*analyze.* 2 could not be read.* 1 other file/,
  );
});

test('workers give the JSON that one process gives, and --save still gets its audio', () => {
  const args = ['decode', 'in', '--json', '--bursts', '--event', 'RWT'];
  const [shared, alone] = [args, [...args, '--save', 'clips']].map((all) => tocsin(all, { cwd }));
  assert.match(shared.stdout, RWT);
  assert.is(shared.stdout, alone.stdout);
  assert.is(readdirSync(join(cwd, 'clips')).length, 2);
});

test('a folder with no recordings is an error, and does not wait for standard input', () => {
  const { status, stdout, stderr } = tocsin(['decode', folderOf({ 'notes.txt': 'Nothing yet.' })], { input: tor });
  assert.equal([status, stdout], [1, '']);
  assert.match(stderr, 'It holds no recordings');
});

(process.platform === 'linux' ? test : test.skip)('a worker that dies costs only its file', async () => {
  const root = folderOf({ 'a.raw': tor, 'b.raw': rwt });
  // Sparse, and long enough to be under way still when it is stopped.
  truncateSync(join(root, 'a.raw'), 200e9);
  const run = startDecode([root, '--jobs', '1']);
  await until(() => run.stdout.includes('NNNN'));
  const { pid } = run.child;
  process.kill(Number.parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'), 10), 'SIGKILL');
  assert.equal([await run.ended, run.stdout], [1, `${TOR}\nNNNN\n${RWT}\nNNNN\n`]);
  assert.match(run.stderr, 'a.raw: The decoder stopped on it (SIGKILL)');
});

function rowOf(name, header, snrDb = 20) {
  let text = '';
  const source = { input: { name }, stream: { progress: () => 1 }, startSeconds: 0 };
  const event = { type: 'header', header, offset: 1, snrDb, validation: 'matched', channel: 0 };
  table((line) => (text += line))
    .open(source)
    .hear([{ event, wanted: true }]);
  return parse(text, { columns: true })[0];
}

test('text stays text in a spreadsheet, and numbers stay numbers', () => {
  for (const id of ['=A1', '@SUM(A1)', '00123', '1/2', '12E3', '(5)', '5%', 'MAR 1', 'true', '1:30 PM']) {
    assert.is(rowOf('a.wav', TOR.replace('KCLE/NWS', id.padEnd(8))).station, `'${id}`);
  }
  for (const name of ['+1.wav', '-x.wav', '0001']) assert.is(rowOf(name, TOR).file, `'${name}`);
  for (const name of ['a,"b";.wav', '2019-06-08.wav', 'Doña Ana.mp3']) assert.is(rowOf(name, TOR).file, name);
  assert.is(rowOf('a.wav', TOR, -1.5).effective_snr_db, '-1.5');
});

test('a date in the path gives the year only if the header bears it out', () => {
  const years = { 'log_20110608_1400.wav': '2011', '2012/06/07/a.wav': '2012', '2011-11-09.wav': '', '2011.wav': '' };
  for (const [name, year] of Object.entries(years)) assert.is(rowOf(name, TOR).issued_at.slice(0, 4), year, name);
  assert.is(rowOf('2020-01-01.wav', TOR.replace('1591829', '3652350')).issued_at, '2019-12-31T23:50:00Z');
});

test.run();
