// The month's record and the log by hazard, from the command and without a server.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { dutiesOf, monthRecord } from '../../dist/station/record/month.js';
import { explain, signWeek } from '../../dist/station/record/remarks.js';
import { recordSheet } from '../../dist/station/record/sheet.js';
import { hazardLines } from '../../dist/station/record/terminal.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { MAIN, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { header, replay, Scene, START, stage } from '../support/station.js';
import { message, NO_VOICE, outbreak, rule } from '../support/weather.js';
import { History, writeJune } from './history.js';

function staged(write) {
  const configFile = stage({});
  const stateDir = join(dirname(configFile), 'state');
  write(stateDir);
  const config = parseConfig(readFileSync(configFile, 'utf8'), configFile);
  const record = (month, now = '2025-12-01') =>
    monthRecord(openJournalReader(stateDir), config, month, Date.parse(now));
  return { stateDir, record, log: (...args) => tocsin(['log', '--config', configFile, ...args]) };
}

const told = (write) =>
  staged((stateDir) => {
    const history = new History(stateDir);
    write(history);
    history.close();
  });
const june = staged(writeJune);

test('weeks before the station began are no misses, in the month or the weekly report', () => {
  const { weeks } = june.record('2025-06');
  assert.equal(
    weeks.map(({ week, received, sent }) => [week, ...received.map(({ status }) => status), sent.status].join(' ')),
    ['2025-06-08 ok ok ok', '2025-06-15 ok missed ok', '2025-06-22 ok ok ok', '2025-06-29 missed missed missed'],
  );
  assert.equal(
    dutiesOf(june.record('2025-05')).map(({ status }) => status),
    ['none'],
  );
  const weekly = june.log('--weekly', '--since', '2025-06-01', '--until', '2025-06-07').stdout;
  assert.match(weekly, 'week of Sunday 2025-06-01');
  assert.not.match(weekly, 'MISSED');
});

test("the monthly test is timed from its first copy to its own header, also across the month's end", () => {
  const { record } = told((history) => {
    history.at('2025-06-01T12:00Z').start();
    history.at('2025-06-02T12:00Z').hear('RMT', 'lp1', { airsAfterMinutes: 60 });
    history.at('2025-06-03T12:00Z').hear('RMT', 'lp1', { airsAfterMinutes: 60.02 });
    history.at('2025-06-04T12:00Z').hear('RMT', 'lp1', { isAborted: true });
    history.at('2025-06-05T12:00Z').hear('RMT', 'lp1', { places: '018003' });
    history.at('2025-06-30T23:50-04:00').hear('RMT', 'lp1', { airsAfterMinutes: 20 });
  });
  const results = (...args) =>
    record(...args).monthlyTests.map(({ status, delayMinutes }) => `${status} ${delayMinutes}`);
  assert.equal(results('2025-06'), ['ok 60', 'late 60.1', 'missed null', 'none null', 'ok 20']);
  assert.is(results('2025-06', '2025-06-04T12:30Z')[2], 'due null');
  assert.equal([results('2025-07'), record('2025-07').monthly.status], [[], 'missed']);
  assert.is(record('2025-07', '2025-07-20').monthly.status, 'due');
});

test('outages run from an alarm to its end, from a stop to a start, and through a power cut', () => {
  const spans = (month) =>
    june.record(month).outages.map(({ what, from, to }) => [what, from.slice(5, 16), to?.slice(5, 16)]);
  assert.equal(spans('2025-06'), [
    ['monitor:nwr', '06-18T10:00', '06-18T18:30'],
    ['station', '06-24T14:00', '06-26T07:10'],
    ['station', '07-01T02:00', undefined],
  ]);
  assert.equal(spans('2025-08'), [['station', '07-01T02:00', undefined]]);
});

test('a week that an earlier release signed is shown as it stood, though its other entries are gone', () => {
  const signed = JSON.parse(readFileSync(new URL('../store/released/signed-1/entry.json', import.meta.url), 'utf8'));
  const { record } = told((history) => history.at('2025-07-01T13:00Z').log('signed', signed.reason, signed));
  const [{ title, rows, note }] = recordSheet(record('2025-06')).tables;
  assert.equal([title, note], ['Week of Jun 15 to Jun 21', 'Signed off by Chief operator on Jul 1, 2025, 9:00 AM.']);
  assert.equal(
    rows.map(({ title, duty, cells, remarks }) => [title, duty.words, cells[0][0], ...remarks]),
    [
      ['From lp1', 'OK', 'Jun 17, 9:30:00 AM: Required Weekly Test from WLPA/FM'],
      ['From nwr', 'Missed', undefined, 'Cause: The cable was cut (Engineer, Jul 1, 2025, 9:00 AM)'],
      ['Sent', 'OK', 'Jun 17, 9:31:45 AM: Required Weekly Test from WXYZ/FM'],
    ],
  );
});

test('a week is signed once, when it is over and its misses have causes, and all of it is printed as text', () => {
  const { stateDir, record, log } = staged(writeJune);
  const add = ({ event, reason, ...more }) =>
    new History(stateDir).at('2025-07-01T13:00Z').log(event, reason, more).close();
  const sign = (now) => signWeek(record('2025-06', now), '2025-06-15', 'Chief operator', 'a test');
  const miss = {
    period: '2025-06-15',
    subject: 'received:nwr',
    cause: '=1+1 <b>The cable</b>\x1b[2J',
    name: 'Engineer',
  };
  assert.throws(() => sign('2025-06-20'), /not over/);
  assert.throws(() => sign(), /Record its cause first/);
  assert.throws(() => explain(record('2025-06'), { ...miss, subject: 'received:lp1' }, ''), /no such miss/);
  add(explain(record('2025-06'), miss, 'a test'));
  add(sign());
  assert.throws(() => sign(), /cannot be undone/);

  const { stdout } = log('--month', '2025-06');
  for (const words of [
    'WXYZ/FM: EAS record for June 2025',
    'Jun 11, 11:05:00 AM: Required Weekly Test from KCLE/NWS',
    'ZCZC-WXR-RWT-039173+0130-1621505-KCLE/NWS-',
    'From nwr: Missed\n    Cause: =1+1 <b>The cable</b>\ufffd[2J (Engineer, Jul 1, 2025, 9:00 AM)',
    'Signed off by Chief operator on Jul 1, 2025',
    'Relayed after 12 of the 60 minutes allowed.',
    '8 h 30 min',
  ])
    assert.match(stdout, words);
  const file = join(stateDir, 'june.html');
  assert.is(log('--month', '2025-06', '--html', file).status, 0);
  assert.match(readFileSync(file, 'utf8'), '&#60;b&#62;The cable');
  assert.match(log('--month', '2025-06', '--csv').stdout, 'Week of Jun 15 to Jun 21,From nwr,Missed,,"Cause: =1+1');
  assert.equal(
    JSON.parse(log('--month', '2025-06', '--json').stdout).aired.map(({ code }) => code),
    ['TOR'],
  );
});

test('a wrong month, or --html alone, is wrong usage, and a file that cannot be written says so', () => {
  for (const args of [
    ['--month', '2025-13'],
    ['--html', 'x.html'],
  ])
    assert.is(june.log(...args).status, 2, `${args}`);
  const { status, stderr } = june.log('--month', '2025-06', '--html', join(june.stateDir, 'none/x.html'));
  assert.equal([status, /Cannot write/.test(stderr)], [1, true]);
});

test("a real station's monthly test is in the record, with each sender and its delay", async () => {
  const lp1 = new Scene().alert(header('RMT', { org: 'EAS', from: 'WLPA/FM ' }), { toneSeconds: 0 });
  const { folder } = await replay({
    monitors: { lp1 },
    cap: { alerts: [message({ event: 'RWT' })] },
    rules: rule('events = ["RMT"]\ndelay_s = 120', 'delay'),
  });
  const { stdout } = tocsin(['log', '--config', join(folder, 'tocsin.toml'), '--month', '2026-06']);
  assert.match(stdout, /From inbox: OK\n.*Required Weekly Test from office@example.org/);
  assert.match(
    stdout,
    /RMT: OK\n.* on lp1: Required Monthly Test from WLPA\/FM\n.*\n.*\n.*WXYZ\/FM -\n +Relayed after 2(\.1)? of/,
  );
});

test('a terminal gets a line a hazard, however many messages tell of it, and one more for each change of fate', async () => {
  const lines = [];
  const warning = { vtec: 'NEW.TO.W.0007', until: 300 };
  await outbreak(
    [
      warning,
      { at: 60, event: 'SVS', vtec: 'CON.TO.W.0007', after: [warning], until: 300 },
      { at: 90, event: 'RWT' },
      { at: 100, event: 'SVR', places: ['039003'] },
      { at: 120, event: 'SVS', vtec: 'CAN.TO.W.0007', after: [warning], until: 300 },
      { at: 130, id: 'a', type: 'Cancel', event: 'SVS', vtec: 'CAN.SV.W.0008', places: ['039003'] },
      { at: 130, id: 'b', event: 'SVS', vtec: 'CON.SV.W.0008' },
      { at: 200, event: 'SVR', vtec: 'NEW.SV.W.0009' },
      { at: 260, event: 'SVS', vtec: 'CAN.SV.W.0009' },
    ],
    {
      rules: rule('events = ["TOR", "SVR"]'),
      direct({ station }) {
        const context = { config: () => station.config, inForce: () => station.status().hazards };
        station.on('entry', hazardLines({ ...context, print: (line) => lines.push(line) }));
      },
    },
  );
  assert.equal(
    lines.filter((line) => /Warning|Test|Statement/.test(line)),
    [
      'Jun 8, 2:30 PM  Tornado Warning for Wood County, OH until 2:35 PM, from inbox: to be aired',
      'Jun 8, 2:30 PM  Tornado Warning: aired for Wood County, OH',
      'Jun 8, 2:31 PM  Required Weekly Test for Wood County, OH until 3:01 PM, from inbox: logged',
      'Jun 8, 2:31 PM  Severe Thunderstorm Warning for Allen County, OH until 3:01 PM, from inbox: logged, as it is for other places',
      'Jun 8, 2:32 PM  Tornado Warning for Wood County, OH is over: it was cancelled',
      'Jun 8, 2:32 PM  Severe Thunderstorm Warning for Allen County, OH, from inbox: logged, as it is for other places',
      'Jun 8, 2:32 PM  Severe Thunderstorm Warning for Wood County, OH and Allen County, OH until 3:00 PM, from inbox: to be aired',
      'Jun 8, 2:32 PM  Severe Thunderstorm Warning: aired for Wood County, OH',
      'Jun 8, 2:33 PM  Severe Thunderstorm Warning for Wood County, OH until 3:00 PM, from inbox: to be aired',
      'Jun 8, 2:33 PM  Severe Thunderstorm Warning: aired for Wood County, OH',
      'Jun 8, 2:34 PM  Severe Thunderstorm Warning for Wood County, OH is over: it was cancelled. Another is still in force',
    ],
  );
});

needs(test, 'script')('`tocsin run` prints those lines on a terminal alone', () => {
  const args = () => ['run', '--config', stage({ cap: { alerts: [message({})] }, more: NO_VOICE }), '--replay', START];
  const command = [process.execPath, MAIN, ...args()].map((word) => `'${word}'`).join(' ');
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8' });
  assert.match(stdout, 'Tornado Warning: aired');
  assert.not.match(stdout, 'ZCZC');
  assert.match(tocsin(args()).stdout, /^2026-06-08T\S+ sent +\[inbox\] ZCZC-WXR-TOR/m);
});

test.run();
