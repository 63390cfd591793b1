// Each folder in released/ is a station as that release left it, with its journal dumped as SQL. It had relayed a TOR,
// shown a WEA with a picture, and was stopped with an SVR still delayed and any notices still owed. Add a folder for a
// new format; change none. The samples of other formats have no journal.sql, and are opened by their own tests.

import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isPassword, readCredentials } from '../../dist/console/credentials.js';
import { readAttachment } from '../../dist/store/attachments.js';
import { Database, journalPath } from '../../dist/store/database.js';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { header, replay, Scene, secondsOf } from '../support/station.js';

const RELEASED = new URL('released/', import.meta.url);

for (const release of readdirSync(RELEASED).filter((name) => existsSync(new URL(`${name}/journal.sql`, RELEASED)))) {
  needs(test, 'multimon-ng')(`a station that ${release} stopped goes on where it was`, async () => {
    const folder = scratch();
    const stateDir = join(folder, 'state');
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    cpSync(new URL(release, RELEASED), folder, { recursive: true });
    const database = new Database(journalPath(stateDir), 0);
    database.exec(read('journal.sql'));
    database.close();

    const then = read('log.jsonl').trim().split('\n').map(JSON.parse);
    const now = tocsin(['log', '--json'], { cwd: folder }).lines.map(JSON.parse);
    assert.equal(
      now.map((entry, index) => ({ ...entry, ...then[index] })),
      now,
    );
    assert.is(now.length, then.length);
    const shown = then.find(({ event }) => event === 'wea').detail;
    assert.is(String((await readAttachment(stateDir, shown, 0)).bytes), 'GIF89a');
    assert.ok(await isPassword('a password of the first release', readCredentials(stateDir).password));

    const monitors = { lp1: new Scene().codes(header('TOR')) };
    const [toml, titles] = [read('tocsin.toml'), []];
    const devices = { sendNotice: async (_, { title }) => ({ ok: titles.push(title) > 0 }) };
    const run = await replay({ folder, toml, monitors, devices, start: '2026-06-08T18:32:00Z' });
    assert.equal(titles, toml.includes('[[notify]]') ? ['Tornado Warning for Wood County, OH'] : []);
    assert.is(run.aired(), 'SVR .');
    assert.ok(Math.abs(secondsOf(run.samples, 400) - 0.5) < 0.15);
    assert.ok(run.codes('duplicate').includes('TOR'));
    assert.equal(
      [run.having('alarm'), run.having('wea').filter(({ detail }) => detail.decision === 'presented')],
      [[], []],
    );
  });
}

test('WEA alerts that were stored as deferred and as held, with their expiry, come out hours later', async () => {
  const stored = JSON.parse(readFileSync(new URL('wea-1/settings.json', RELEASED), 'utf8'));
  const run = await replay({
    start: '2026-06-08T22:00:00Z',
    more: '[wea]\nposition = [41.5, -83.6]',
    direct({ station }) {
      for (const [name, value] of Object.entries(stored)) station.journal.setSetting(name, value);
    },
  });
  assert.equal(
    run
      .having('wea')
      .map(({ detail }) => `${detail.decision} ${detail.text}`)
      .sort(),
    ['presented Deferred', 'presented Held'],
  );
});

test.run();
