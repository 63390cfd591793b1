// `tocsin score` on real decoders, on made-up ones with known flaws, and on a device at the end of a virtual cable.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from '../support/browser.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { until } from '../support/events.js';
import { needs } from '../support/needs.js';
import { startPulse } from '../support/pulse.js';

const cwd = scratch();
const OWN = [process.execPath, MAIN, 'decode', '--rate', '8000'];
const shell = (script) => ['sh', '-c', script];

function score(flags, command = [], options = {}) {
  const result = tocsin(['score', '--json', ...flags.split(' '), '--', ...command], { cwd, ...options });
  return { ...result, rows: result.lines.map((line) => JSON.parse(line)) };
}
const failed = ({ rows }) => rows.filter(({ pass }) => !pass).map((row) => row.case);

test('the sweep goes on for a decoder that has not succeeded, and then gives no threshold', () => {
  const slow = score('--suite sensitivity --from 29 --trials 1', shell('cat >/dev/null'));
  assert.equal(
    slow.rows.map((row) => row.case ?? row.thresholdDb),
    ['29 dB', '30 dB', null],
  );
  assert.match(slow.stderr, 'did not report a clean alert');
});

needs(test, 'multimon-ng')('the protocol suite finds each flaw, and nothing else', () => {
  const flags = '--suite protocol --trials 1';
  // The guide scores multimon-ng as it is. Here it reports every burst as it comes, and no end of message.
  const hasty = score(flags, shell('multimon-ng -q -v 1 -a EAS -t raw - | grep -v NNNN; true'));
  const spoilt = ['first-differs', 'second-differs', 'third-differs', 'one-burst', 'none-match', 'eighth-bit', 'eom'];
  assert.equal(failed(hasty), spoilt);
  assert.is(hasty.rows.find((row) => row.case === 'none-match').wrong, 3);
  assert.ok(hasty.rows.every((row) => row.tocsin.right === 1 && !row.tocsin.wrong));
});

test('false alarms are counted, also in recordings, and IQ goes to a receiver', () => {
  tocsin(['tone', 'nwr', '-o', 'tone.wav'], { cwd });
  const jumpy = shell('cat >/dev/null; printf "got ZCZC-EAS-RWT-039173+0015-0010000-WXYZ/FM -\\r\\nNNNN"');
  const { rows } = score('--case recordings,tunes --audio tone.wav --trials 1 --rate 8000', jumpy);
  assert.equal(
    rows.map((row) => [row.case, Math.round(row.seconds), row.wrong, row.pass, row.tocsin.wrong]),
    [
      ['tunes', 60, 2, false, 0],
      ['recordings', 10, 2, false, 0],
    ],
  );
  const receiver = [...OWN.slice(0, 3), '--iq', 's16', '--rate', '32000'];
  assert.is(score('--iq s16 --rate 32000 --case phase-noise --trials 1', receiver).rows[0].right, 1);
});

test('a stopped run goes on where it was, and only with the same settings', () => {
  // It dies at its third start, after the clean alert and the first case, and counts its starts.
  const mortal = shell(`echo >>starts; [ $(wc -l <starts) != 3 ] && exec ${OWN.map((word) => `'${word}'`).join(' ')}`);
  const flags = '--case hiss,dropouts --trials 2 --rate 8000 --resume run.json --csv run.csv';
  const first = score(flags, mortal);
  assert.equal([first.status, first.rows.length], [1, 1]);
  const second = score(flags, mortal);
  assert.equal([second.rows[0], second.rows.length], [first.rows[0], 2]);
  assert.is(readFileSync(join(cwd, 'starts')).length, 5);
  assert.match(readFileSync(join(cwd, 'run.csv'), 'utf8'), /^suite,case,sent,right,wrong.*\r\nchannels,hiss,2,2,0,/);

  const saved = readFileSync(join(cwd, 'run.json'), 'utf8');
  assert.match(score(`${flags} --seed 2`, mortal).stderr, /another run, in which "seed" was 1/);
  writeFileSync(join(cwd, 'notes.txt'), 'mine');
  assert.match(score('--resume notes.txt', mortal).stderr, 'does not hold the results');
  assert.equal(
    ['run.json', 'notes.txt'].map((name) => readFileSync(join(cwd, name), 'utf8')),
    [saved, 'mine'],
  );
});

test('the results of the first format still resume', () => {
  copyFileSync(new URL('../store/released/score-1.json', import.meta.url), join(cwd, 'old.json'));
  const { rows } = score('--case hiss --trials 2 --rate 8000 --resume old.json', shell('cat >/dev/null'));
  assert.equal([rows[0].right, rows[0].tocsin.right], [1, 2]);
});

test('a command that cannot be scored is explained, and nothing plays without --play', () => {
  for (const [flags, command, status, message] of [
    ['--trials 1', ['no-such-decoder'], 1, /no program no-such-decoder/],
    ['--trials 1', shell('echo bad flag >&2; exit 4'), 1, /status 4: bad flag/],
    ['--trials 1', ['true'], 1, /ended before its input/],
    ['--timeout 0.2', ['sleep', '600'], 1, /read nothing for 0.2 s/],
    ['--trials 1', [], 2, /Give the decoder/],
    ['--case cave', ['cat'], 2, /no case "cave"/],
    ['--serial tty', [], 2, /--play/],
    ['--serial no-such-port --play nowhere', [], 1, /no-such-port/],
  ]) {
    const result = score(flags, command);
    assert.equal([result.status, result.stdout], [status, ''], result.stderr);
    assert.match(result.stderr, message);
    assert.not.match(result.stderr, 'Playing');
  }
});

needs(test, 'chromium')('the page has both curves, fits a phone, and keeps the command as text', async () => {
  const command = shell('cat >/dev/null # <img src=x>');
  score('--case ebn0,one-burst,eom --from 8 --to 9 --trials 1 --rate 8000 --html page.html', command);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
    await page.goto(pathToFileURL(join(cwd, 'page.html')).href);
    assert.is(await page.textContent('h1'), command.join(' '));
    assert.is(await page.locator('svg polyline').count(), 2);
    assert.match(await page.textContent('.outcome.not'), 'It fails: eom.');
    assert.is(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  } finally {
    await browser.close();
  }
});

const BOARD_NEEDS = ['make', 'qemu-system-arm', 'arm-none-eabi-gcc', 'pulseaudio', 'arecord'];
needs(test, ...BOARD_NEEDS)('our own emulated board is scored through a sound cable and its serial port', async () => {
  const pulse = await startPulse(['lab']);
  const port = join(cwd, 'tty');
  const emulate = fileURLToPath(new URL('../../firmware/board/emulate', import.meta.url));
  const recorder = spawn('arecord', '-q -D lab_in -t raw -f S16_LE -r 8000 -B 2000000'.split(' '), { env: pulse.env });
  const board = spawn(emulate, ['--rate', '8000', '--pty', port], { stdio: [recorder.stdout, 'ignore', 'ignore'] });
  try {
    await until(() => existsSync(port));
    const flags = `--case eom --trials 1 --serial ${port} --protocol lines --play lab_out`;
    const { rows, stderr } = score(flags, [], { env: pulse.env });
    assert.equal(
      rows.map(({ right, wrong }) => [right, wrong]),
      [[1, 0]],
      stderr,
    );
  } finally {
    recorder.kill();
    recorder.stdout.destroy();
    if (board.exitCode === null) await once(board, 'exit');
    await pulse.stop();
  }
});

test.run();
