import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alertAudio, EAN, RATE_HZ, RWT, startDecode, TOR, until } from '../../support/alerts.js';
import { sox, toPcm, wav } from '../../support/audio-files.js';
import { MAIN, scratch, tocsin } from '../../support/cli.js';
import { needs } from '../../support/needs.js';

const TOR_FILE = '1591829-TOR-KCLE_NWS.wav';
const torAudio = alertAudio(TOR, { messageSeconds: 5 });
const tor = toPcm(torAudio);
const rwt = toPcm(alertAudio(RWT));
const headerOnly = (header) => toPcm(alertAudio(header).subarray(0, 6 * RATE_HZ));

/** The samples of a saved file, whose header must state their length. */
function saved(folder, name) {
  const bytes = readFileSync(join(folder, name));
  assert.equal([bytes.readUInt32LE(4), bytes.readUInt32LE(40)], [bytes.length - 8, bytes.length - 44]);
  return bytes.subarray(44);
}

const seconds = (pcm) => pcm.length / 2 / RATE_HZ;

needs(test, 'sox')('each message is saved sample for sample, and decodes again', () => {
  const folder = join(scratch(), 'new', 'folder');
  const input = Buffer.concat([tor, rwt, tor]);
  assert.is(tocsin(['decode', '--save', folder], { input }).status, 0);
  const names = ['1591829-TOR-KCLE_NWS-2.wav', TOR_FILE, '3040858-RWT-WXYZ_FM.wav'];
  assert.equal(readdirSync(folder).sort(), names);
  assert.ok(tor.includes(saved(folder, TOR_FILE)));
  assert.ok(sox(`${join(folder, TOR_FILE)} -t s16 -`).equals(saved(folder, TOR_FILE)));
  assert.equal(tocsin(['decode', ...names], { cwd: folder }).lines, [TOR, 'NNNN', TOR, 'NNNN', RWT, 'NNNN']);
});

test('it saves the channel with the alert, obeys the filter and replaces nothing', () => {
  const folder = scratch();
  writeFileSync(join(folder, TOR_FILE), 'mine');
  const other = Float32Array.from(torAudio, () => 0);
  other.set(alertAudio(RWT));
  tocsin(['decode', '--save', folder, '--event', 'TOR'], { input: wav(toPcm(other, torAudio), { channels: 2 }) });
  assert.is(readdirSync(folder).length, 2);
  assert.is(readFileSync(join(folder, TOR_FILE), 'utf8'), 'mine');
  const pcm = saved(folder, '1591829-TOR-KCLE_NWS-2.wav');
  assert.ok(tor.includes(pcm) && seconds(pcm) > 11);
});

test('a message with no ending stops at the next header or the time limit, which EAN does not have', () => {
  const folder = scratch();
  const silence = Buffer.alloc(2 * RATE_HZ * 300);
  const parts = [
    headerOnly(RWT),
    silence.subarray(0, 2 * RATE_HZ * 20),
    headerOnly(TOR),
    silence,
    headerOnly(EAN),
    silence,
  ];
  tocsin(['decode', '--save', folder], { input: Buffer.concat(parts) });
  const lengths = readdirSync(folder)
    .sort()
    .map((name) => Math.round(seconds(saved(folder, name))));
  assert.equal(lengths, [168, 26, 306]);
});

test("a station ID cannot choose the file's folder", () => {
  const folder = scratch();
  tocsin(['decode', '--save', folder], { input: toPcm(alertAudio('ZCZC-CIV-DMO-039173+0030-1591829-/../../a-')) });
  assert.equal(readdirSync(folder), ['1591829-DMO-_a.wav']);
});

test('Ctrl-C finishes the file being saved', async () => {
  const folder = scratch();
  const run = startDecode(['--save', folder]);
  run.child.stdin.write(tor.subarray(0, 2 * RATE_HZ * 9));
  const part = join(folder, `${TOR_FILE}.part`);
  await until(() => readdirSync(folder).length && readFileSync(part).length > 2 * RATE_HZ * 8.4);
  run.child.kill('SIGINT');
  assert.is(await run.ended, 130);
  assert.equal(readdirSync(folder), [TOR_FILE]);
  assert.ok(seconds(saved(folder, TOR_FILE)) > 8.3);
});

test('a full disk loses neither the results nor the audio that fitted', () => {
  const folder = scratch();
  const args = ['-c', 'ulimit -f 200; exec "$@"', 'sh', process.execPath, MAIN, 'decode', '--save', folder];
  const { status, stdout, stderr } = spawnSync('sh', args, { input: tor, encoding: 'utf8' });
  assert.equal([status, stdout], [1, `${TOR}\nNNNN\n`]);
  assert.match(stderr, 'could not be saved whole');
  assert.ok(seconds(saved(folder, `${TOR_FILE}.part`)) > 2);
});

test('a folder that cannot be made is refused before any audio is read', () => {
  const file = join(scratch(), 'file');
  writeFileSync(file, '');
  const { status, stdout, stderr } = tocsin(['decode', '--save', file], { input: rwt });
  assert.equal([status, stdout], [1, '']);
  assert.match(stderr, 'Cannot save to');
});

test.run();
