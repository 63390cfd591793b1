// What the Log and the Record make of real runs, and of a journal that spans changes of settings.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { hasNotAired, latestStories, matchesSearch, storiesInOrder } from '../../dist/station/record/log.js';
import { rowCsv } from '../../dist/station/record/log-csv.js';
import { monthRecord } from '../../dist/station/record/month.js';
import { explain, signWeek } from '../../dist/station/record/remarks.js';
import { summarize } from '../../dist/station/record/row.js';
import { recordSheet } from '../../dist/station/record/sheet.js';
import { stepInWords } from '../../dist/station/record/words.js';
import { Journal } from '../../dist/store/journal.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { History } from '../console/history.js';
import { header, replay, Scene, START_MS, stage } from '../support/station.js';
import { message, NO_VOICE, outbreak, rule } from '../support/weather.js';

const [WOOD, LUCAS] = ['039173', '039095'];

function read(folder) {
  const configFile = join(folder, 'tocsin.toml');
  const config = parseConfig(readFileSync(configFile, 'utf8'), configFile);
  const journal = openJournalReader(join(folder, 'state'));
  return {
    journal,
    rows: (period = {}, beforeId = undefined, present = undefined) =>
      [...latestStories(journal, period, beforeId)].map((story) => summarize(story, [WOOD, LUCAS], present)),
    month: (month, now = '2026-12-01') => monthRecord(journal, config, month, Date.parse(now)),
  };
}

function written(write) {
  const folder = dirname(stage({}));
  const add = (more) => {
    const history = new History(join(folder, 'state'));
    more(history);
    history.close();
  };
  add(write);
  return { ...read(folder), add, folder };
}

const BOTH = `events = ["*"]\nlocations = ["${WOOD}", "${LUCAS}"]`;
const wordsOf = ({ steps }) => steps.map((step) => stepInWords(step));

test('a row says where a warning aired, where it was stopped or cancelled, and the Record lists all that did not air', async () => {
  const first = { vtec: 'NEW.FF.W.0001', event: 'FFW' };
  const held = { at: 200, vtec: 'NEW.SV.W.0002', event: 'SVR' };
  const { folder } = await outbreak(
    [
      first,
      { at: 60, vtec: 'EXA.FF.W.0001', event: 'FFW', places: [LUCAS], after: [first] },
      { at: 120, vtec: 'CAN.FF.W.0001', event: 'FFS', after: [first] },
      held,
      { at: 220, vtec: 'CAN.SV.W.0002', event: 'SVS', after: [held] },
      { at: 240, vtec: 'NEW.SV.W.0003', event: 'SVR', places: [LUCAS] },
    ],
    {
      rules: rule(BOTH.replace('*', 'SVR'), 'hold') + rule(BOTH),
      direct({ station, at }) {
        at(64, () => station.controls.abort(station.status().onAir.alertId, 'a test'));
        at(260, () => station.controls.abort(station.status().queue[0].id, 'a test'));
      },
    },
  );
  const { rows, month } = read(folder);
  assert.equal(rows().map(wordsOf), [
    ['Stopped by an operator before it aired for Lucas County, OH'],
    ['Cancelled in Wood County, OH', 'Withdrawn before it aired for Wood County, OH'],
    [
      'Aired for Wood County, OH',
      'Stopped by an operator while on air for Lucas County, OH',
      'Cancelled in Wood County, OH',
    ],
  ]);
  assert.equal(rows().map(hasNotAired), [true, true, true]);
  assert.match(
    rowCsv(rows()[2], 'UTC'),
    /6:30:0\d PM: Aired for Wood.*while on air for Lucas.*6:32:00 PM: Cancelled in Wood/,
  );
  assert.equal(
    month('2026-06').notAired.map(({ is, missed }) => `${is} ${missed}`),
    ['stopped-on-air true', 'withdrawn false', 'stopped true'],
  );
});

test("a follow-up or a Cancel of a warning that was never seen bears the warning's name", async () => {
  const away = { event: 'SVS', places: ['039003'] };
  const { folder } = await outbreak([
    { ...away, vtec: 'CON.TO.W.0001' },
    { ...away, at: 2, vtec: 'CAN.SV.W.0002', type: 'Cancel', after: [{ at: 0 }] },
    { event: 'FFS', at: 3, vtec: 'CAN.FF.W.0003', type: 'Cancel', after: [{ at: -1 }] },
  ]);
  assert.equal(
    read(folder)
      .rows()
      .map(({ name, significance, outcome }) => `${name}, ${significance}, ${outcome}`),
    [
      'Flash Flood Warning, warning, cancelled',
      'Severe Thunderstorm Warning, warning, elsewhere',
      'Tornado Warning, warning, elsewhere',
    ],
  );
  assert.is(read(folder).rows()[0].until, null);
});

test('merged hazards are one row, at the time of their first message, and pages neither skip nor repeat', () => {
  const { rows, journal } = written((history) => {
    const about = (hazardId, alertId) => ({ header: header('FFW'), code: 'FFW', source: 'nwr', hazardId, alertId });
    history.at('2025-06-01T12:00Z').start().log('received', '', about(101));
    history.at('2025-06-02T12:00Z').hear('RWT', 'lp1');
    history.at('2025-06-03T12:00Z').log('received', '', about(102)).log('queued', '', about(102, 7));
    history.log('airing', '', about(102, 7)).log('merged', '', { hazardId: 101, detail: { formerId: 102 } });
    history.log('sent', '', about(101, 7));
    history.at('2025-06-04T12:00Z').hear('TOR', 'lp1').log('received', '', about(101));
  });
  const told = (...args) => rows(...args).map(({ code, outcome }) => `${code} ${outcome}`);
  assert.equal(told(), ['TOR logged', 'RWT logged', 'FFW aired']);
  assert.equal(told({}, rows()[0].id), told().slice(1));
  assert.equal(told({ sinceMs: Date.parse('2025-06-03') }), ['TOR logged', 'FFW aired']);
  assert.equal(
    [...storiesInOrder(journal, {})].map(([{ code }]) => code),
    ['FFW', 'RWT', 'TOR'],
  );
});

test('an alert that the station has lost does not wait forever', () => {
  const { rows } = written((history) =>
    history.at(START_MS).log('queued', '', { header: header('TOR'), code: 'TOR', hazardId: 1, alertId: 1 }),
  );
  const [row] = rows({}, undefined, { inForce: [], hasLost: () => true });
  assert.equal([rows()[0].outcome, row.outcome, row.steps.map(({ is }) => is)], ['waiting', 'not aired', ['lost']]);
});

test('the Log and the Record give a hazard its own name, end and places, and not those of its header', async () => {
  const many = Array.from({ length: 40 }, (_, index) => `039${101 + 2 * index}`);
  const flood = { event: 'FFA', vtec: 'NEW.FA.A.0001', places: many };
  const far = { at: 20, event: 'SVR', vtec: 'NEW.SV.W.0002', places: ['039003'], until: 1000 };
  const farther = { at: 30, event: 'SVR', vtec: 'NEW.SV.W.0003', places: ['039001'] };
  const cancel = { ...farther, at: 40, type: 'Cancel', vtec: 'CAN.SV.W.0003', after: [farther] };
  const alerts = [message(flood).replace('>Event<', '>Flood Watch<'), ...[far, farther, cancel].map(message)];
  const { rows, month } = read((await replay({ cap: { alerts }, more: NO_VOICE })).folder);
  const [cancelled, elsewhere, watch] = rows();
  assert.equal([cancelled.until, elsewhere.until], [null, '2026-06-08T18:46:00.000Z']);
  assert.equal([watch.name, watch.places.length, watch.watchedCount], ['Flood Watch', 40, 1]);
  assert.is(month('2026-06').aired[0].name, 'Flood Watch');
});

test('a search takes whole words in any order, and knows every place', () => {
  const { journal } = written((history) => history.at(START_MS).hear('SVR', 'monitor', { places: '040153-035013' }));
  const [story] = latestStories(journal, {});
  const finds = (search) => matchesSearch(search, summarize(story, [WOOD]), story);
  for (const search of ['woodward', 'dona ana', 'NM svr', '035013']) assert.ok(finds(search), search);
  for (const search of ['TOR', 'woodw', 'woodward tornado', '%']) assert.not(finds(search), search);
});

test('a message that a feed lists again counts once, in the Record and in the Log', () => {
  const capId = { sender: 'a@example.org', identifier: 'test', sent: '2025-06-09T12:00:00-00:00' };
  const { rows, month } = written((history) => {
    for (const [index, day] of ['06-09', '06-11', '06-17', '07-02'].entries()) {
      const about = { header: header('RMT'), code: 'RMT', source: 'lp1', hazardId: index + 1 };
      history
        .at(`2025-${day}T12:00Z`)
        .start()
        .log('received', '', { ...about, detail: { via: 'cap', capId } });
    }
  });
  const [june, july] = [month('2025-06'), month('2025-07')];
  assert.equal(
    june.weeks.map(({ received }) => received[0].tests.length),
    [1, 0, 0, 0],
  );
  assert.equal([june.monthlyTests.length, july.monthly.status, rows().length], [1, 'missed', 1]);
});

test('a past week keeps its zone, call sign and sources, and a signed one outlives its entries', () => {
  const settings = (station, timeZone, source) => ({
    detail: { station, timeZone, locations: [WOOD], sources: [[source, true]], hasOutput: false },
  });
  const { month, add, folder } = written((history) => {
    history.at('2025-06-01T12:00Z').log('start', '', settings('KOLD', 'Pacific/Honolulu', 'old'));
    history.at('2025-06-07T23:30-10:00').hear('RWT', 'old');
  });
  const before = month('2025-06').weeks[0];
  add((history) => history.at('2025-06-17T12:00Z').log('reload', '', settings('WNEW', 'America/New_York', 'new')));
  add((history) => history.at(5000).log('start', '', settings('WNEW', 'America/New_York', 'new')));
  const record = month('2025-06');
  assert.equal(record.weeks[0], before);
  assert.equal([before.station, before.received.map(({ status }) => status), record.station], ['KOLD', ['ok'], 'WNEW']);
  for (const [index, { from }] of record.weeks.slice(1).entries()) assert.is(from, record.weeks[index].to);
  assert.match(JSON.stringify(recordSheet(record).tables[0]), /Jun 7, 11:30:00 PM HST.*then KOLD/);

  const put = ({ event, reason, detail }) => add((history) => history.at('2025-07-01').log(event, reason, { detail }));
  const miss = { period: '2025-06-08', subject: 'received:old', cause: 'No signal.', name: 'Engineer' };
  put(explain(record, miss, 'a test'));
  for (const week of ['2025-06-01', '2025-06-08']) put(signWeek(month('2025-06'), week, 'Chief', 'a test'));
  const signed = month('2025-06').weeks.slice(0, 2);
  assert.throws(() => explain(month('2025-06'), miss, 'a test'), /can no longer change/);
  add((history) => history.at('2025-06-10').hear('RWT', 'old'));
  const journal = new Journal(join(folder, 'state'));
  journal.prune({ beforeMs: Date.parse('2025-06-09'), maxAudioBytes: 0, keepAudioIds: [] });
  journal.close();
  assert.equal(month('2025-06').weeks.slice(0, 2), signed);
});

test('a silence is an outage from its first second, and takes a cause', async () => {
  const lp1 = new Scene(8000).alert(header('RWT'), { toneSeconds: 0 }).silence(150);
  const { folder, having } = await replay({ monitors: { lp1 }, rules: '' });
  const { month } = read(folder);
  const outageOf = () => month('2026-06').outages.find(({ what }) => what === 'monitor:lp1');
  const { from, period, subject } = outageOf();
  assert.ok(Math.abs(Date.parse(having('alarm', 'monitor:lp1')[0].time) - Date.parse(from) - 120_000) < 2000);
  const { event, reason, detail } = explain(
    month('2026-06'),
    { period, subject, cause: 'A fuse.', name: 'A' },
    'a test',
  );
  new History(join(folder, 'state')).at('2026-07-01').log(event, reason, { detail }).close();
  assert.equal(
    outageOf().causes.map(({ text }) => text),
    ['A fuse.'],
  );
});

test('a power cut is in the record of the month that it began in', () => {
  const { month } = written((history) => history.at('2025-06-28T12:00Z').start().at('2025-07-03T12:00Z').start());
  const spans = (name) => month(name).outages.map(({ from, to }) => [from.slice(5, 10), to?.slice(5, 10)]);
  assert.equal([spans('2025-06'), spans('2025-07')], [[['06-28', undefined]], [['06-28', '07-03']]]);
});

test('a power cut on a quiet day is dated from the last mark of life, and not from the last entry', async () => {
  let ranUntilMs;
  await outbreak([{ at: 3600 }], {
    direct: ({ station, at }) =>
      at(3000, () => {
        ranUntilMs = station.journal.setting('ranUntilMs');
      }),
  });
  assert.ok(START_MS + 3_000_000 - ranUntilMs < 660_000);
  const { month } = written((history) => {
    history.at(START_MS).start();
    history.at(START_MS + 3_600_000).log('start', '', { detail: { ranUntilMs } });
  });
  assert.is(Date.parse(month('2026-06').outages[0].from), ranUntilMs);
});

test.run();
