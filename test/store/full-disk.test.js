// A journal that is opened when no file can grow.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Database, journalPath } from '../../dist/store/database.js';
import { Journal } from '../../dist/store/journal.js';
import { scratch } from '../support/cli.js';

const MODULE = new URL('../../dist/store/journal.js', import.meta.url);

/** Runs `code` with a `journal` in a process of its own, and returns what it prints. */
function inProcess(folder, code, limit = 'unlimited') {
  const script = `import('${MODULE}').then(({ Journal }) => { const journal = new Journal(process.argv[1]); ${code} })`;
  const args = ['-c', `ulimit -f ${limit}; exec "$@"`, 'sh', process.execPath, '-e', script, folder];
  const { stdout, stderr } = spawnSync('sh', args, { encoding: 'utf8' });
  assert.is(stderr, '');
  return stdout && JSON.parse(stdout);
}

const REPORT = `console.log(JSON.stringify({
  isFaulty: Boolean(journal.fault), told: journal.setting('told'), hazards: journal.hazards.entries(),
  reasons: [...journal.entries()].map(({ reason }) => reason), audio: journal.audio(1)?.samples.length,
  nextIds: [journal.append({ event: 'notice', reason: 'later' }, 2).id, journal.newHazardId()],
}))`;

test('what was written is known, after a clean stop and after a power cut', () => {
  for (const ending of ['journal.close()', "process.kill(process.pid, 'SIGKILL')"]) {
    const folder = `${scratch()}/a state? #1`;
    inProcess(
      folder,
      `journal.append({ event: 'notice', reason: 'earlier' }, 1); journal.setSetting('told', 'TOR');
      journal.hazards.put(journal.newHazardId(), { id: 1 });
      journal.putAudio({ samples: new Int16Array(5), sampleRateHz: 8000 }, 1); journal.flush(); ${ending}`,
    );
    const { isFaulty, ...known } = inProcess(folder, REPORT, 0);
    assert.equal(known, { told: 'TOR', hazards: [[1, { id: 1 }]], reasons: ['earlier'], audio: 5, nextIds: [2, 2] });
    if (ending === 'journal.close()') assert.ok(isFaulty);
    const journal = new Journal(folder);
    assert.equal([journal.setting('told'), journal.damage], ['TOR', []]);
    journal.close();
  }
});

test('the journal of an earlier release is read as if it had been migrated', () => {
  for (const release of ['0.1.0', 'journal-3']) {
    const folder = scratch();
    const database = new Database(journalPath(folder), 0);
    database.exec(readFileSync(new URL(`released/${release}/journal.sql`, import.meta.url), 'utf8'));
    database.close();
    const recalled = inProcess(folder, REPORT, 0);
    assert.ok(recalled.isFaulty && recalled.reasons.length, release);
    assert.equal(recalled, { ...inProcess(folder, REPORT), isFaulty: true });
  }
});

test('a reader has all of it, and sees what is written once there is room', () => {
  const folder = scratch();
  const limited = (...args) =>
    spawnSync('sh', ['-c', 'ulimit -S -f 0; exec "$@"', 'sh', process.execPath, ...args], { encoding: 'utf8' });
  inProcess(
    folder,
    "for (let n = 0; n < 20_100; n++) journal.append({ event: 'notice', reason: 'x' }, n); journal.close()",
  );
  const append = `import('${MODULE}').then(({ Journal }) => { const journal = new Journal('${folder}');
    journal.append({ event: 'notice', reason: 'later' }, 1); journal.close(); })`;
  const script = `const reader = (await import('${new URL('../../dist/store/reader.js', import.meta.url)}')).openJournalReader('${folder}');
    const ids = () => [reader.entries().next().value.id, ...reader.entries({ last: 1 })].map((each) => each.id ?? each);
    const before = ids();
    (await import('node:child_process')).spawnSync('sh', ['-c', 'ulimit -S -f unlimited; exec "$@"', 'sh', process.execPath, '-e', ${JSON.stringify(append)}]);
    console.log(JSON.stringify([before, ids()]));`;
  const { stdout, stderr } = limited('--input-type=module', '-e', script);
  assert.equal([stderr, stdout.trim()], ['', '[[1,20100],[1,20101]]']);
});

test.run();
