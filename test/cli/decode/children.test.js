import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alertEnvironment } from '../../../dist/cli/decode/environment.js';
import { parseHeader } from '../../../dist/same/header.js';
import { alertAudio, EAN, RATE_HZ, RWT, startDecode, TOR, until } from '../../support/alerts.js';
import { toPcm } from '../../support/audio-files.js';
import { scratch, tocsin } from '../../support/cli.js';

const tor = toPcm(alertAudio(TOR, { messageSeconds: 60 }));
const rwt = toPcm(alertAudio(RWT));
const NOW = new Date('2026-06-08T18:30Z');
const environment = (header) => alertEnvironment(parseHeader(header), 48_000, NOW);

function decode(input, script, args = []) {
  const cwd = scratch();
  return { cwd, ...tocsin(['decode', ...args, '--', 'sh', '-c', script], { cwd, input }) };
}

test("the variables have samedec's meanings", () => {
  const header = 'ZCZC-WXR-TOR-039173-139069+0130-1591829-KCLE/NWS-';
  assert.equal(environment(header), {
    SAMEDEC_RATE: '48000',
    SAMEDEC_MSG: header,
    SAMEDEC_ORG: 'WXR',
    SAMEDEC_ORIGINATOR: 'National Weather Service',
    SAMEDEC_EVT: 'TOR',
    SAMEDEC_EVENT: 'Tornado Warning',
    SAMEDEC_SIGNIFICANCE: 'W',
    SAMEDEC_SIG_NUM: '4',
    SAMEDEC_LOCATIONS: '039173 139069',
    SAMEDEC_ISSUETIME: String(Date.parse('2026-06-08T18:29Z') / 1000),
    SAMEDEC_PURGETIME: String(Date.parse('2026-06-08T20:00Z') / 1000),
    SAMEDEC_IS_NATIONAL: '',
  });
  const national = [EAN.replace('011001', '000000'), EAN, TOR.replace('039173', '000000')];
  assert.equal(
    national.map((each) => environment(each).SAMEDEC_IS_NATIONAL),
    ['Y', '', ''],
  );
  const demo = environment(TOR.replace('TOR', 'DMO'));
  assert.equal([demo.SAMEDEC_SIGNIFICANCE, demo.SAMEDEC_SIG_NUM], ['W', '4']);
  const purges = { '0015-1591807': '18:15', '0015-1591808': '18:30', '0100-1591812': '19:15', '0130-1591812': '19:30' };
  for (const [fields, time] of Object.entries(purges)) {
    const { SAMEDEC_PURGETIME } = environment(TOR.replace('0030-1591829', fields));
    assert.is(1000 * SAMEDEC_PURGETIME, Date.parse(`2026-06-08T${time}Z`), fields);
  }
  const odd = environment('ZCZC-CIV-abc-000000+0300-832300-XDIF/005-');
  assert.equal([odd.SAMEDEC_SIGNIFICANCE, odd.SAMEDEC_SIG_NUM, odd.SAMEDEC_ISSUETIME], ['', '5', '']);
});

test('a slow child gets the whole message, without the header bursts', () => {
  const script = 'sleep 0.5; cat > "$SAMEDEC_EVT $SAMEDEC_RATE"';
  const { cwd, status, lines } = decode(Buffer.concat([tor, rwt]), script);
  assert.equal([status, lines], [0, [TOR, 'NNNN', RWT, 'NNNN']]);
  assert.equal(readdirSync(cwd).sort(), ['RWT 22050', 'TOR 22050']);
  const input = readFileSync(join(cwd, 'TOR 22050'));
  const seconds = input.length / 2 / RATE_HZ;
  assert.ok(tor.includes(input) && seconds > 61.9 && seconds < 63, `${seconds} s`);
  assert.not.match(tocsin(['decode', '--bursts'], { input }).stdout, 'ZCZC');
});

test('a header stays text, and the filter applies', () => {
  const header = 'ZCZC-CIV-DMO-039173+0030-1591829-$(id) a.-';
  const input = Buffer.concat([toPcm(alertAudio(header)), rwt]);
  const { cwd } = decode(input, 'printf %s "$SAMEDEC_MSG" >> heard', ['--event', 'DMO']);
  assert.equal(readdirSync(cwd), ['heard']);
  assert.is(readFileSync(join(cwd, 'heard'), 'utf8'), header);
});

test('a stuck child delays neither the decoding nor the next child', async () => {
  const run = startDecode([
    '--child-timeout',
    '0.2',
    '--',
    'sh',
    '-c',
    'echo "child $SAMEDEC_EVT" >&2; sleep 50; true',
  ]);
  run.child.stdin.write(Buffer.concat([tor, rwt]));
  await until(() => run.stdout === `${TOR}\nNNNN\n${RWT}\nNNNN\n` && run.stderr.includes('child RWT'));
  assert.not.match(run.stderr, 'stopped');
  run.child.stdin.end();
  await until(() => run.child.stderr.readableEnded);
  assert.is(await run.ended, 0);
  assert.is(run.stderr.match(/took no audio for 0.2 s/g).length, 2);
});

test('more alerts than there may be children all get their turn', () => {
  const { cwd } = decode(Buffer.concat(Array(20).fill(rwt)), 'echo >> runs; exec sleep 50', ['--child-timeout', '0.5']);
  assert.is(readFileSync(join(cwd, 'runs'), 'utf8').length, 20);
});

test('Ctrl-C ends the audio of a child and lets it finish', async () => {
  const run = startDecode(['--', 'sh', '-c', 'echo started; cat > /dev/null; echo finished']);
  run.child.stdin.write(tor.subarray(0, 2 * RATE_HZ * 9));
  await until(() => run.stdout.includes('started'));
  run.child.kill('SIGINT');
  assert.equal([await run.ended, run.stdout], [130, `${TOR}\nstarted\nfinished\n`]);
});

test('a child that fails is reported, and one that does not exist is refused at the start', () => {
  const failed = decode(tor, 'exit 3');
  assert.equal([failed.status, failed.lines], [0, [TOR, 'NNNN']]);
  assert.match(failed.stderr, 'sh (for TOR) ended with status 3');
  const missing = tocsin(['decode', '--', './no-such-script'], { input: rwt });
  assert.equal([missing.status, missing.stdout], [1, '']);
  assert.match(missing.stderr, 'Cannot run "./no-such-script"');
});

test.run();
