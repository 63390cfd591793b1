// Faults beside the air path: each raises an alarm with its true cause, and none stops an alert.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ReceiptMaker } from '../../dist/fleet/receipts.js';
import { Database, journalPath } from '../../dist/store/database.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { tocsin } from '../support/cli.js';
import { capNow, startStation } from '../support/live-station.js';
import { header, replay, Scene, stage } from '../support/station.js';
import { NO_VOICE, outbreak, timeAt } from '../support/weather.js';

const weekly = (folder) =>
  tocsin(['log', '--weekly', '--json', '--since', '2026-06-07', '--until', '2026-06-13'], { cwd: folder }).lines.map(
    JSON.parse,
  )[0];
const logged = (folder, filter) => {
  const reader = openJournalReader(join(folder, 'state'));
  const entries = [...reader.entries(filter)];
  reader.close();
  return entries;
};

/** Airs a TOR, damages the state, and then offers that TOR again with an SVR. */
async function afterDamage(damage) {
  const { folder } = await outbreak([{}]);
  damage(join(folder, 'state'));
  const run = await outbreak([{}, { at: 130, event: 'SVR' }], { folder, start: timeAt(120) });
  assert.match(run.sent, 'SVR');
  assert.equal([run.having('alarm', 'journal'), logged(folder, { events: ['sent'], codes: ['SVR'] }).length], [[], 1]);
  return run;
}

const rewrite = (path, change) => {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
};

test('a damaged record is never believed, and what another record knows is not repeated', async () => {
  for (const text of ['"copies":[', '"messages":[', '"locations":["0391']) {
    const run = await afterDamage((state) =>
      rewrite(journalPath(state), (bytes) => {
        for (let at = bytes.indexOf(text); at > 0; at = bytes.indexOf(text, at + 1)) bytes[at + text.length - 2] ^= 1;
      }),
    );
    assert.match(run.reasons('alarm'), 'records are lost');
    if (!text.includes('0391')) assert.is(run.sent, 'SVR');
  }
});

test('each file of the state folder may be rubbish, or a folder', async () => {
  const asFolder = (path) => {
    rmSync(path, { force: true });
    mkdirSync(path);
  };
  for (const name of ['journal.db', 'station.lock', 'journal.db-wal']) {
    for (const spoil of [(path) => writeFileSync(path, 'rubbish '.repeat(600)), asFolder]) {
      const run = await afterDamage((state) => spoil(join(state, name)));
      // SQLite itself passes over a log that is not one.
      if (spoil === asFolder || !name.endsWith('wal')) assert.match(run.reasons('alarm'), 'was damaged', name);
    }
  }
});

test('a damaged page costs its own entries, and the rest are in the new journal', async () => {
  const run = await afterDamage((state) => {
    const database = new Database(journalPath(state), 0);
    const page = database.number("SELECT rootpage FROM sqlite_master WHERE name = 'entries_by_time'");
    database.close();
    rewrite(journalPath(state), (bytes) => bytes.fill(0xee, (page - 1) * 4096, page * 4096));
  });
  assert.match(run.reasons('alarm'), 'A new one has what could be read');
  assert.equal([run.sent, logged(run.folder, { events: ['sent'] }).map(({ code }) => code)], ['SVR', ['TOR', 'SVR']]);
});

test('no flipped bits stop the station, or its journal', async () => {
  // Byte 63 is the journal's version, and a later one must stop it.
  const flip = fc.record({ at: fc.nat(1 << 20), bit: fc.nat(7) });
  const property = fc.asyncProperty(fc.array(flip, { minLength: 40, maxLength: 60 }), async (flips) => {
    await afterDamage((state) =>
      rewrite(journalPath(state), (bytes) => {
        const used = [...bytes.keys()].filter((at) => bytes[at] && at !== 63);
        for (const { at, bit } of flips.slice(flips[0].at % 40)) bytes[used[at % used.length]] ^= 1 << bit;
      }),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
});

test('a console that cannot start is an alarm with its cause, and alerts air', async () => {
  const cases = [
    ['tls_cert = "c.pem"\ntls_key = "c.pem"', { 'c.pem': '' }, /tls_cert .*a file is empty/],
    ['', { 'state/access.json': '{"vers' }, /access.json is damaged/],
  ];
  await Promise.all(
    cases.map(async ([keys, files, cause]) => {
      const more = `${NO_VOICE}[console]\nlisten = "127.0.0.1:0"\n${keys}\n[[serial_output]]\nserial = "none"\nprotocol = "cgen"`;
      const station = startStation(stage({ cap: { alerts: [capNow()] }, more, files }));
      const { reason } = await station.reach('alarm', { source: 'console' });
      await Promise.all([station.reach('airing'), station.reach('alarm', { source: 'serial:none' })]);
      assert.is(await station.stop('SIGTERM'), 0);
      assert.ok(cause.test(reason), reason);
      assert.equal([...new Set(station.having('cleared').map(({ reason }) => reason))], ['it is no longer watched']);
    }),
  );
});

test('a hook that fails says so at once, and --check names a missing command', async () => {
  const more = '[[hook]]\ncommand = ["./notify.sh"]\nretries = 1';
  const run = await outbreak([{}], { more });
  assert.equal([run.sent, run.having('alarm').map(({ source }) => source)], ['TOR', ['settings', 'hook:1']]);
  assert.ok(run.having('alarm')[0].seconds < 0.5);
  const check = () => tocsin(['run', '--check'], { cwd: run.folder });
  assert.match(check().stderr, /hook 1, ".\/notify.sh", was not found/);
  writeFileSync(join(run.folder, 'notify.sh'), '');
  assert.equal([check().status, /chmod/.test(check().stderr)], [0, true]);
});

test('two hooks that differ only in their headers both run', async () => {
  const keys = [];
  const hook = (key) => `[[hook]]\nurl = "http://127.0.0.1:1/"\non = ["sent"]\nheaders = { key = "${key}" }\n`;
  const runHook = async ({ headers }) => ({ ok: keys.push(headers.key) > 0 });
  await outbreak([{}], { more: hook('A') + hook('B'), devices: { runHook } });
  assert.equal(keys, ['A', 'B']);
});

test('a rejected test is not received, and a feed that has only such raises an alarm', async () => {
  const run = await outbreak([{ event: 'RWT' }], { settings: 'signature = "signed"\nexpect_tests = true' });
  assert.match(run.having('alarm', 'rejected:inbox')[0].reason, 'not signed');
  assert.equal(weekly(run.folder).received[0].tests, []);
  assert.is(new ReceiptMaker().take(run.having('received')[0]), undefined);
  const bad = (at) => ({ at, org: 'XYZ' });
  assert.is((await outbreak([{}, bad(2), bad(3)])).reasons('alarm'), '');
  const mended = await outbreak([{}, bad(2), bad(3), bad(4), { at: 5 }]);
  assert.equal([mended.having('alarm').length, mended.having('cleared').length], [1, 1]);
});

test('a past week is judged by the sources that were in service then', async () => {
  const { folder } = await replay({ monitors: { lp1: new Scene().codes(header('RWT')), lp2: new Scene() } });
  await replay({ folder, monitors: { north: new Scene() }, start: '2026-07-08T18:30:00Z' });
  assert.equal(
    weekly(folder).received.map(({ source, tests }) => [source, tests.length]),
    [
      ['lp1', 1],
      ['lp2', 0],
    ],
  );
});

test('a station that only logs weekly tests has missed none by sending none', async () => {
  const statuses = [];
  for (const output of ['', 'expect_tests = false']) {
    const { folder } = await replay({ output, monitors: { lp1: new Scene() } });
    await replay({ folder, output, monitors: { lp1: new Scene() }, start: '2026-07-08T18:30:00Z' });
    statuses.push(weekly(folder).sent.status);
  }
  assert.equal(statuses, ['missed', 'none']);
});

test.run();
