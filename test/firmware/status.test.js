import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { takeUp } from '../../dist/firmware/unit/card.js';
import { reasonFor } from '../../dist/firmware/unit/journal.js';
import { whereItIs } from '../../dist/firmware/unit/setup-code.js';
import { noteSettings, readFacts, statusText } from '../../dist/firmware/unit/status.js';
import { leaveNote, noteAlarms } from '../../dist/unit/notes.js';
import { scratch } from '../support/cli.js';

const SETTINGS = '[station]\nid = "A"\nlocations = ["039173"]\n';

async function bootedWith(card) {
  const folders = { boot: scratch(), etc: scratch(), notes: scratch() };
  if (card) writeFileSync(join(folders.boot, 'tocsin.toml'), card);
  noteSettings(folders, await takeUp(folders), []);
  return {
    ...folders,
    runs: (...alarms) => noteAlarms(folders.notes, () => alarms)(),
    says: (failure) => statusText(readFacts(folders), failure),
  };
}

test('the card follows the station: starting, failing, running, an alarm, and an edit on the unit', async () => {
  const { runs, says, etc, notes } = await bootedWith(SETTINGS);
  assert.match(says(), /^STARTING/);
  assert.match(says('The disk is full.'), /^NOT RUNNING.*\n\nThe disk is full\.$/);
  runs();
  assert.is(says(), 'OK: the station is using tocsin.toml.');
  assert.match(says('The disk is full.'), /^OK.*\n\nIt was started again, after this:\nThe disk is full\.$/);
  runs({ name: 'monitor:radio', reason: 'No dongle is plugged in.' });
  assert.match(says(), /^PROBLEM with monitor:radio: No dongle is plugged in\.\n\nOK/);
  runs();
  writeFileSync(join(etc, 'tocsin.toml'), `${SETTINGS}# edited`);
  assert.match(says(), /^OK.*as set on the unit itself\.$/);
  rmSync(join(notes, 'station'));
  assert.not.match(says('It crashed.'), 'OK');
});

test('with no settings it gives the address and a code that outlasts a restart, and why a file was refused', async () => {
  const { says, etc, notes, runs } = await bootedWith();
  assert.match(says(), /^NOT SET UP.*http:\/\/\S+\.local:8520.* \w{4}-\w{4}-\w{4}\n/s);
  assert.is(says(), says());
  const lo = [{ family: 'IPv4', internal: true, address: '127.0.0.1' }];
  leaveNote(notes, 'network', whereItIs({ lo }));
  assert.match(says(), 'PROBLEM: it has not joined a network');
  assert.match(whereItIs({ lo, wlan0: [{ family: 'IPv4', address: '192.0.2.7' }] }), /open http:..192.0.2.7:8520$/);
  const refused = await bootedWith('id =');
  assert.match(refused.says(), /^NOT IN USE.*line 1.*NOT SET UP/s);
  assert.is.not(readFacts(refused).code, /\w{4}-\w{4}-\w{4}/.exec(says().split('code')[1])[0]);
  writeFileSync(join(etc, 'tocsin.toml'), SETTINGS);
  runs();
  assert.match(says(), /^OK[^\n]*$/);
});

test('the reason for an end is given whole, and never as a pointer to the journal', () => {
  const error = 'tocsin: tocsin.toml, line 2: station.id is too long.\ntocsin.toml, line 3: no such county.';
  const log = `tocsin: warning: no rule.\n${error}\n${error}\nLine 26 is safe (high).\nNOT IN USE: it could not start.\nMend it.`;
  assert.is(reasonFor('exit-code', log), error.slice('tocsin: '.length));
  const crash = 'start  it has started\nFATAL ERROR: JavaScript heap out of memory\n 1: 0xb8d0a3 node::Abort()';
  assert.is(reasonFor('core-dump', crash), 'It crashed.\nFATAL ERROR: JavaScript heap out of memory');
  assert.match(reasonFor('watchdog', 'start  it has started'), /^It hung[^\n]*$/);
  assert.is(reasonFor('exit-code', ''), 'It ended (exit-code) and gave no reason.');
});

test.run();
