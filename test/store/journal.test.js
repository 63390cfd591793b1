import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Database, journalPath } from '../../dist/store/database.js';
import { Journal } from '../../dist/store/journal.js';
import { MIGRATIONS, migrate } from '../../dist/store/migrations.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { header, replay, Scene, secondsOf } from '../support/station.js';

const note = (reason) => ({ event: 'notice', reason });
const reasons = (journal, filter) => [...journal.entries(filter)].map(({ reason }) => reason);
const audioOf = (bytes) => ({ sampleRateHz: 8000, samples: new Int16Array(bytes / 2).fill(-7) });

test('entries, audio and settings come back, through any number of pages', () => {
  const folder = scratch();
  const journal = new Journal(folder);
  for (let n = 0; n < 1200; n++) journal.append({ ...note(`${n}`), source: n % 2 ? 'odd' : "'; --", detail: { n } }, n);
  const audioId = journal.putAudio(audioOf(10), 0);
  journal.setSetting('a', { b: ['é'] });
  journal.close();
  const reader = openJournalReader(folder);
  assert.is(reasons(reader).length, 1200);
  assert.equal(reasons(reader, { sources: ["'; --"], last: 2 }), ['1196', '1198']);
  assert.equal(reasons(reader, { sinceMs: 5, untilMs: 7 }), ['5', '6']);
  assert.equal(reasons(reader, { search: '"N":1199' }), ['1199']);
  assert.equal(reasons(reader, { search: '%' }), []);
  assert.equal(reader.audio(audioId), audioOf(10));
  assert.equal(new Journal(folder).setting('a'), { b: ['é'] });
});

test('retention takes the old and the excess, but not audio that is still to air', () => {
  const journal = new Journal(scratch());
  const ids = [10, 20, 30, 40, 50].map((timeMs) => {
    journal.append(note(`${timeMs}`), timeMs);
    return journal.putAudio(audioOf(1000), timeMs);
  });
  journal.flush();
  journal.prune({ beforeMs: 25, maxAudioBytes: 2500, keepAudioIds: [ids[0]] });
  assert.equal(reasons(journal), ['30', '40', '50']);
  assert.equal(
    ids.map((id) => Boolean(journal.audio(id))),
    [true, false, false, true, true],
  );
});

test('long audio comes back in order, counts in full, and leaves nothing behind', () => {
  const folder = scratch();
  const journal = new Journal(folder);
  const audio = { sampleRateHz: 100, samples: Int16Array.from({ length: 1234 }, (_, n) => n) };
  const ids = [1, 2].map((timeMs) => journal.putAudio(audio, timeMs));
  assert.equal(journal.audio(ids[0]), audio);
  journal.flush();
  journal.prune({ beforeMs: 0, maxAudioBytes: 4000, keepAudioIds: [] });
  assert.equal([journal.audio(ids[0]), journal.audio(ids[1])], [undefined, audio]);
  assert.is(new Database(journalPath(folder), 0).number('SELECT count(DISTINCT audio_id) FROM audio_pieces'), 1);
});

test('audio that version 1 stored can be read', () => {
  const folder = scratch();
  const database = new Database(journalPath(folder), 0);
  migrate(database, MIGRATIONS.slice(0, 1));
  database.run('INSERT INTO audio VALUES (1, 0, 8000, ?)', Buffer.from(audioOf(40_000).samples.buffer));
  database.close();
  assert.equal(new Journal(folder).audio(1), audioOf(40_000));
});

test('a migration keeps the data, and one that fails changes nothing', () => {
  const folder = scratch();
  const journal = new Journal(folder);
  journal.append(note('kept'), 0);
  journal.close();
  const database = new Database(journalPath(folder), 0);
  const step = 'ALTER TABLE entries ADD COLUMN more TEXT';
  assert.throws(() => migrate(database, [...MIGRATIONS, `${step}; nonsense`]));
  assert.is(database.number('PRAGMA user_version'), MIGRATIONS.length);
  migrate(database, [...MIGRATIONS, step]);
  assert.equal(database.all('SELECT reason, more FROM entries'), [{ reason: 'kept', more: null }]);
  for (const open of [() => new Journal(folder), () => openJournalReader(folder)])
    assert.throws(open, /Upgrade Tocsin/);
});

test('when its counts are damaged, no number is given twice', () => {
  const folder = scratch();
  const first = new Journal(folder);
  const [alertId, hazardId] = [first.newAlertId(), first.newHazardId()];
  first.append({ event: 'queued', reason: 'kept', alertId, hazardId }, 0);
  first.close();
  const database = new Database(journalPath(folder), 0);
  database.exec("UPDATE settings SET body = '0'");
  database.close();
  // The second opening finds no damage, and must still know.
  new Journal(folder).close();
  const journal = new Journal(folder);
  assert.ok(journal.newAlertId() > alertId && journal.newHazardId() > hazardId);
  journal.close();
});

test('a damaged journal is set aside whole, and the station starts with an alarm', async () => {
  const run = await replay({ files: { 'state/journal.db': 'not a database '.repeat(100) } });
  assert.match(run.reasons('alarm'), 'damaged');
  const [kept] = readdirSync(`${run.folder}/state`).filter((name) => name.includes('damaged'));
  assert.is(readFileSync(`${run.folder}/state/${kept}`, 'utf8').length, 1500);
  assert.ok(reasons(openJournalReader(`${run.folder}/state`)).length);
});

needs(
  test,
  'multimon-ng',
  'espeak-ng',
)('an alert whose audio never reached the disk is spoken after a restart', async () => {
  const { folder } = await replay({
    monitors: { lp1: new Scene().alert(header('TOR')) },
    rules: '[[rule]]\naction = "delay"\ndelay_s = 60',
    direct: ({ devices, at }) => at(30, () => devices.interrupt()),
  });
  new Database(journalPath(`${folder}/state`), 1000).exec('DELETE FROM audio');
  const run = await replay({ folder });
  assert.is(run.aired(), 'TOR .');
  assert.match(run.reasons('recorded'), 'spoken from its text');
});

test('a state folder that cannot be one is an error', () => {
  const file = `${scratch()}/file`;
  writeFileSync(file, '');
  assert.throws(() => new Journal(file), /Set state_dir/);
});

needs(test, 'multimon-ng')('with the disk full alerts still air, once, and the journal catches up', async () => {
  // SQLite's own size limit gives the error that a full disk does.
  const { exec } = Database.prototype;
  let connection;
  Database.prototype.exec = function (sql) {
    if (sql.includes('WAL')) connection = this;
    exec.call(this, sql);
  };
  const alert = (scene) => scene.alert(header('TOR'), { seconds: 3 });
  const run = await replay({
    monitors: { lp1: alert(alert(new Scene()).silence(30)).silence(10) },
    direct({ at }) {
      Database.prototype.exec = exec;
      connection.exec('PRAGMA max_page_count = 1');
      at(75, () => connection.exec('PRAGMA max_page_count = 1000000'));
    },
  });
  assert.equal([run.aired(), Math.round(secondsOf(run.samples, 400))], ['TOR .', 3]);
  assert.match(run.reasons('alarm'), 'the disk is full');
  assert.equal([run.having('relay', 'fault').length, run.having('cleared', 'journal').length], [2, 1]);
  const reader = openJournalReader(`${run.folder}/state`);
  assert.is(reasons(reader).length, run.entries.length);
  assert.ok(reader.audio(run.having('sent')[0].audioId));
});

test.run();
