// `tocsin init`, `run --replay` and `log`, as typed.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alert, info } from '../support/cap.js';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { header, relayed, replay, Scene, START, stage } from '../support/station.js';

const [, SMALLEST] = /```toml\n(.*?)```/s.exec(readFileSync(new URL('../../docs/config.md', import.meta.url), 'utf8'));
const json = ({ lines }) => lines.map((line) => JSON.parse(line));

test('init writes a config that passes the check, and never replaces one', () => {
  const cwd = scratch();
  assert.match(tocsin(['run'], { cwd }).stderr, 'tocsin init');
  assert.is(tocsin(['init', '--station', 'KABC-FM', '--locations', '06037'], { cwd }).status, 0);
  assert.is(tocsin(['init'], { cwd }).status, 1);
  assert.match(readFileSync(join(cwd, 'tocsin.toml'), 'utf8'), /id = "KABC\/FM".*\nlocations = \["006037"\]/);
  assert.is(tocsin(['run', '--check'], { cwd }).status, 0);
  assert.match(tocsin(['run', '--replay', START], { cwd }).stderr, 'A replay works on files');
});

needs(
  test,
  'multimon-ng',
  'sox',
)('the smallest station relays, and its log has the story and the audio', () => {
  const config = stage({ toml: SMALLEST, monitors: { lp1: new Scene().alert(header('TOR')) } });
  const beside = (name) => join(dirname(config), name);
  const run = tocsin(['run', '--config', config, '--replay', START, '--json']);
  assert.equal([run.status, run.stderr], [0, '']);
  const heard = execFileSync('multimon-ng', ['-q', '-a', 'EAS', '-t', 'wav', beside('air.wav')], { encoding: 'utf8' });
  assert.is(heard, `EAS: ${relayed(header('TOR'))}\n${'EAS: NNNN\n'.repeat(3)}`);
  const entries = json(tocsin(['log', '--config', config, '--json']));
  assert.equal(entries, json(run));
  for (const entry of entries) for (const key of ['time', 'event', 'header', 'reason']) assert.ok(key in entry);
  const { audioId } = entries.find(({ event }) => event === 'sent');
  assert.is(tocsin(['log', '--config', config, '--audio', audioId, '-o', beside('message.wav')]).status, 0);
  assert.is(Math.round(execFileSync('soxi', ['-D', beside('message.wav')])), 2);
});

test('a replay fails when an input cannot be read or the output written', () => {
  const missing = tocsin(['run', '--config', stage({ toml: SMALLEST }), '--replay', START]);
  assert.equal([missing.status, /lp1.wav: .*no such file/.test(missing.stderr)], [1, true]);
  const config = stage({ toml: SMALLEST.replace('air.wav', 'none/air.wav'), monitors: { lp1: new Scene() } });
  const unwritable = tocsin(['run', '--config', config, '--replay', START]);
  assert.equal([unwritable.status, /folder does not exist/.test(unwritable.stderr)], [1, true]);
});

test('log filters, keeps outside text as text, and reports the week', async () => {
  const hostile = alert({ identifier: '\u009b2J', infos: info({ event: 'SVR', description: '"a", \u009b31m' }) });
  const { folder } = await replay({
    monitors: { lp1: new Scene().codes(header('RWT')), '=lp2': new Scene() },
    cap: { alerts: [hostile] },
    rules: '[[rule]]\nevents = ["SVR"]\naction = "hold"',
    more: '[speech]\nenabled = false',
    direct: ({ station }) => station.log({ event: 'notice', reason: '=1+1' }),
  });
  const log = (...args) => tocsin(['log', '--config', join(folder, 'tocsin.toml'), ...args]);
  assert.equal(
    json(log('--json', '--code', 'rwt', '--until', '2026-06-08', '--last', '2')).map(({ code }) => code),
    ['RWT', 'RWT'],
  );
  assert.equal(log('--since', '2026-06-09').lines, []);
  assert.is(log('--event', 'TOR').status, 2);
  assert.not.match(log().stdout, '\u009b');
  const rows = parse(log('--csv').stdout, { columns: true });
  assert.is(rows[0].reason, "'=1+1");
  assert.match(rows.find(({ text }) => text).text, '"a",');

  const [week, ...later] = json(log('--weekly', '--json'));
  assert.equal([week.week, week.from, later], ['2026-06-07', '2026-06-07T04:00:00.000Z', []]);
  assert.equal(
    week.received.map(({ source, status, tests }) => [source, status, tests.length]),
    [
      ['lp1', 'ok', 1],
      ['=lp2', 'missed', 0],
      ['inbox', 'ok', 0],
    ],
  );
  assert.equal([week.sent.status, week.notAired.map(({ code }) => code)], ['missed', ['SVR']]);
  assert.match(log('--weekly').stdout, 'Received from =lp2: MISSED');
  assert.is(parse(log('--weekly', '--csv').stdout, { columns: true }).length, 5);
});

test('a command hook gets the entry, and is tried again until it succeeds', async () => {
  const script = 'if [ -e tried ]; then echo "$TOCSIN_CODE" >> got; cat >> got; else touch tried; exit 1; fi';
  const { folder } = await replay({
    monitors: { lp1: new Scene().codes(header('TOR')).codes(header('SVR')) },
    more: `[[hook]]\non = ["sent"]\nevents = ["SVR"]\ncommand = ["sh", "-c", '${script}']`,
  });
  const [code, line, rest] = readFileSync(join(folder, 'got'), 'utf8').split('\n');
  assert.equal([code, JSON.parse(line).header, rest], ['SVR', relayed(header('SVR')), '']);
});

test('npm start decodes, explains and relays a practice alert', () => {
  const output = execFileSync(
    process.execPath,
    [fileURLToPath(new URL('../../scripts/demo.js', import.meta.url)), '--once'],
    {
      encoding: 'utf8',
    },
  );
  assert.match(output, /received .*ZCZC-WXR-DMO.*Practice\/Demo Warning for Wood County.* sent .*NNNN/s);
});

test.run();
