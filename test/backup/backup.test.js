// A station into one file and back, by the commands, the console and the first-run page. GNU tar reads the file too.

import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withBackup } from '../../dist/backup/make.js';
import { restore } from '../../dist/backup/restore.js';
import { isPassword, readCredentials } from '../../dist/console/credentials.js';
import { offerSetup } from '../../dist/firmware/unit/offer-setup.js';
import { setupCode } from '../../dist/firmware/unit/setup-code.js';
import { Database, journalPath } from '../../dist/store/database.js';
import { Journal } from '../../dist/store/journal.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { inspect, openPage } from '../console/browsing.js';
import { launchChromium } from '../support/browser.js';
import { scratch, tocsin } from '../support/cli.js';
import { NO_SPEECH, send, startConsole } from '../support/console.js';
import { sleep, stopAfterEach } from '../support/events.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';

const PASSWORD = 'qv7-Lzr0-k2Tw-98xh';
const SAMPLES = Int16Array.from({ length: 20_000 }, (_, n) => n % 997);
const RELEASED = fileURLToPath(new URL('../store/released/backup-1/station.tar.gz', import.meta.url));
const keep = stopAfterEach(test);

function station({ keys = '', more = '', files = {}, stateDir = 'state' } = {}) {
  const folder = scratch();
  const configFile = join(folder, 'tocsin.toml');
  fs.writeFileSync(configFile, `[station]\nid = "KXYZ"\nlocations = ["039173"]\n${keys}\n${more}`);
  for (const [name, text] of Object.entries(files))
    fs.writeFileSync(join(folder, name), text, { mode: name.endsWith('.sh') ? 0o755 : 0o644 });
  const journal = new Journal(stateDir.startsWith('/') ? stateDir : join(folder, stateDir));
  const audioId = journal.putAudio({ samples: SAMPLES, sampleRateHz: 8000 }, 1e12);
  journal.append({ event: 'recorded', reason: 'the message', audioId }, 1e12);
  journal.close();
  return { folder, configFile };
}

const backUp = ({ configFile }) => withBackup(configFile, scratch(), ({ bytes }) => buffer(bytes));
const restoreInto = (folder, bytes, mayReplace = false) =>
  restore(Readable.from([bytes]), { configFile: join(folder, 'tocsin.toml'), mayReplace });
const refusal = (work) =>
  work.then(
    () => 'it was taken',
    ({ message }) => message,
  );
const read = (...path) => fs.readFileSync(join(...path), 'utf8');

function journalIn(folder) {
  const reader = openJournalReader(join(folder, 'state'));
  const found = { entries: [...reader.entries()], audio: reader.audio(1)?.samples };
  reader.close();
  return found;
}

needs(test, 'tar')('the commands carry the settings, secrets, scripts, journal and audio, and no more', () => {
  const outside = join(scratch(), 'key.pem');
  fs.writeFileSync(outside, 'key');
  const more = `[[hook]]\ncommand = ["sh", "./hook.sh"]\n[[monitor]]\nname = "lp1"\nfile = "lp1.wav"
[fleet]\nurl = "mqtts://broker.example.org"\nusername = "\${BACKUP_TEST_USER}"\npassword_file = "mqtt.txt"\ntls_ca = "${outside}"`;
  const { folder } = station({ more, files: { 'hook.sh': 'true', 'mqtt.txt': 'secret', 'lp1.wav': 'audio' } });
  fs.writeFileSync(join(folder, 'state/access.json'), '{"version":1,"tokens":[]}');
  const file = join(folder, 'station.tar.gz');
  assert.is(tocsin(['backup', file], { cwd: folder }).status, 0);
  assert.is(fs.statSync(file).mode & 0o777, 0o600);
  assert.equal(execFileSync('tar', ['-tzf', file], { encoding: 'utf8' }).trim().split('\n').sort(), [
    ...['hook.sh', 'mqtt.txt', `outside${outside}`, 'state/access.json', 'state/journal.db'],
    ...['tocsin-backup.json', 'tocsin.toml'],
  ]);
  assert.match(tocsin(['backup', 'state/journal.db'], { cwd: folder }).stderr, "one of the station's own files");

  fs.rmSync(outside);
  const cwd = scratch();
  const { status, stderr } = tocsin(['restore', '-'], { cwd, input: fs.readFileSync(file) });
  assert.is(status, 0, stderr);
  assert.match(stderr, `Copy ${cwd}/outside${outside} there`);
  assert.match(stderr, 'BACKUP_TEST_USER');
  assert.equal(journalIn(cwd), { entries: journalIn(folder).entries, audio: SAMPLES });
  for (const name of ['tocsin.toml', 'mqtt.txt']) assert.is(read(cwd, name), read(folder, name));
  assert.equal(
    ['hook.sh', 'mqtt.txt'].map((name) => fs.statSync(join(cwd, name)).mode & 0o777),
    [0o700, 0o600],
  );
  const again = tocsin(['restore', file], { cwd });
  assert.equal([again.status, /already there.*--replace/.test(again.stderr)], [1, true]);
});

test('a backup that is made among writes holds whole transactions', async () => {
  const made = station();
  const journal = new Journal(join(made.folder, 'state'));
  let isDone = false;
  const backup = backUp(made).finally(() => (isDone = true));
  for (; !isDone; await sleep(1)) {
    for (const event of ['airing', 'sent']) journal.append({ event, reason: 'a pair' }, 1e12);
    journal.flush();
    assert.is(journal.fault, undefined);
  }
  journal.close();
  const folder = scratch();
  await restoreInto(folder, await backup);
  const { entries } = journalIn(folder);
  assert.is(entries.at(-1).event, 'sent');
  assert.equal(entries, journalIn(made.folder).entries.slice(0, entries.length));
});

test('a damaged backup is refused and leaves nothing, and one that a browser has unzipped is taken', async () => {
  const whole = await backUp(station());
  const random = new Random(26);
  const anywhere = () => 10 + Math.floor(random.next() * (whole.length - 11));
  const flipped = () => {
    const [copy, at] = [Buffer.from(whole), anywhere()];
    copy[at] ^= 0x55;
    // Now and then a changed byte unzips to the very same.
    try {
      gunzipSync(copy);
      return flipped();
    } catch {
      return copy;
    }
  };
  const plain = gunzipSync(whole);
  const edited = Buffer.from(plain.toString('latin1').replace('039173', '039095'), 'latin1');
  const cut = [0, 1, whole.length - 1, anywhere(), anywhere()].map((length) => whole.subarray(0, length));
  for (const bytes of [
    ...Array.from({ length: 12 }, flipped),
    ...cut,
    edited,
    plain.subarray(0, 9000),
    Buffer.from('[station]'),
  ]) {
    const folder = scratch();
    assert.match(await refusal(restoreInto(folder, bytes)), /is damaged|not a backup/);
    assert.equal(fs.readdirSync(folder), []);
  }
  const later = Buffer.from(plain.toString('latin1').replace('"version": 1', '"version": 2'), 'latin1');
  assert.match(await refusal(restoreInto(scratch(), later)), 'later release');
  assert.is((await restoreInto(scratch(), plain)).manifest.station, 'KXYZ');
});

test('a journal from a later release is refused', async () => {
  const made = station();
  const database = new Database(journalPath(join(made.folder, 'state')), 0);
  database.exec('PRAGMA user_version = 200');
  database.close();
  assert.match(await refusal(restoreInto(scratch(), await backUp(made))), 'later release');
});

test('a station is replaced only when asked and stopped, and its files are kept', async () => {
  const bytes = await backUp(station());
  const { folder } = station({ keys: '# the old one' });
  fs.writeFileSync(join(folder, 'state/access.json'), 'old');
  const running = new Journal(join(folder, 'state'));
  assert.match(await refusal(restoreInto(folder, bytes, true)), 'A station is running');
  running.close();
  assert.match(await refusal(restoreInto(folder, bytes)), 'already there');
  assert.match(read(folder, 'tocsin.toml'), 'the old one');

  await restoreInto(folder, bytes, true);
  const kept = join(
    folder,
    fs.readdirSync(folder).find((name) => name.startsWith('replaced-')),
  );
  assert.match(read(kept, 'tocsin.toml'), 'the old one');
  assert.equal([read(kept, 'state/access.json'), fs.existsSync(join(folder, 'state/access.json'))], ['old', false]);
  for (const each of [folder, kept]) assert.equal(journalIn(each).audio, SAMPLES);
});

test('state that lay elsewhere is restored inside the folder, and its old place is left alone', async () => {
  const stateDir = scratch();
  const bytes = await backUp(station({ keys: `state_dir = '${stateDir}'  # on the big disk`, stateDir }));
  fs.rmSync(stateDir, { recursive: true });
  const folder = scratch();
  const { notes } = await restoreInto(folder, bytes);
  assert.match(notes[0], `The state was in ${stateDir}`);
  assert.match(read(folder, 'tocsin.toml'), 'state_dir = "state"  # on the big disk');
  assert.equal([journalIn(folder).audio, fs.existsSync(stateDir)], [SAMPLES, false]);
});

test('a backup of the first format opens whole', async () => {
  const folder = scratch();
  await restoreInto(folder, fs.readFileSync(RELEASED));
  const { entries, audio } = journalIn(folder);
  assert.equal([entries.map(({ reason }) => reason), audio], [['the message'], SAMPLES]);
  assert.ok(await isPassword(PASSWORD, readCredentials(join(folder, 'state')).password));
});

needs(test, 'chromium')("a full login downloads it, and a new unit's first-run page takes it", async () => {
  const [old, browser] = await Promise.all([startConsole({ password: PASSWORD, more: NO_SPEECH }), launchChromium()]);
  keep(old);
  keep({ stop: () => browser.close() });
  for (const [token, status] of [
    [undefined, 401],
    [old.tokens.read, 403],
    [old.tokens.display, 403],
  ])
    assert.is((await old.send('GET', '/api/backup', { token })).status, status);
  const { page, complaints } = await openPage(browser);
  await page.request.post(`${old.origin()}/api/session`, { data: { password: PASSWORD } });
  await page.goto(old.origin());
  await page.getByRole('link', { name: 'Settings' }).click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Download a backup' }).click(),
  ]);
  assert.match(download.suggestedFilename(), /^tocsin-WXYZ-FM-\d{4}-\d\d-\d\d\.tar\.gz$/);
  const file = await download.path();

  const [etc, home] = [scratch(), dirname(station().configFile)];
  const link = join(home, 'tocsin.toml');
  fs.rmSync(link);
  fs.symlinkSync(join(etc, 'tocsin.toml'), link);
  let ended;
  const { origin } = new URL(
    await new Promise((onLink) => (ended = offerSetup({ etc, link, host: '127.0.0.1', port: 0, onLink }))),
  );
  keep({ stop: () => fs.writeFileSync(link, '', { flag: 'a' }) ?? ended });
  const headers = { 'content-type': 'application/octet-stream' };
  assert.is((await send(origin, 'POST', '/api/setup/restore', { body: fs.readFileSync(file), headers })).status, 401);
  await page.goto(origin);
  await page.getByLabel('One-time code').fill(setupCode(etc));
  await page.getByRole('button', { name: 'Begin' }).click();
  const picker = page.getByLabel('Or restore a backup');
  await picker.setInputFiles({ name: 'holiday.jpg', mimeType: 'image/jpeg', buffer: Buffer.alloc(4 << 20, 'photo') });
  await page.getByText('That is not a backup.').waitFor();
  await inspect(page, 'setup-restore');
  await picker.setInputFiles(file);
  await page.getByRole('button', { name: 'Replace' }).click();
  await page.getByText('WXYZ/FM is restored').waitFor();
  await inspect(page, 'setup-restored');
  assert.is(await ended, true);
  assert.is(read(etc, 'tocsin.toml'), read(old.configFile));
  assert.ok(fs.lstatSync(link).isSymbolicLink());
  assert.ok(await isPassword(PASSWORD, readCredentials(join(home, 'state')).password));
  assert.is(journalIn(home).entries[0].event, 'start');
  assert.equal(complaints, []);
});

test.run();
