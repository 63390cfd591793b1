import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { draftAlert } from '../../dist/station/originate.js';
import { alert, info } from '../support/cap.js';
import { scratch } from '../support/cli.js';
import { configOf, header, replay, Scene, START_MS, wavOf } from '../support/station.js';
import { pduOf } from '../wea/support.js';

/** Settings for a voice that keeps what it is given. */
function listeningVoice() {
  const [log, wav] = ['said.txt', 'voice.wav'].map((name) => join(scratch(), name));
  writeFileSync(wav, wavOf(new Scene().note(660, 1)));
  const command = JSON.stringify(['sh', '-c', 'cat >> "$0"; cat "$1"', log, wav]);
  return {
    more: `[speech]\ncommand = ${command}\n[speech.dictionary]\nWood = "Would"\n`,
    said: () => readFileSync(log, 'utf8'),
  };
}

const configWith = (more) => parseConfig(configOf({ more }), join(scratch(), 'tocsin.toml'));

test('a CAP alert and a WEA alert reach the voice in their spoken form, and the journal as written', async () => {
  const { more, said } = listeningVoice();
  const run = await replay({
    cap: { alerts: [alert({ infos: info({ instruction: 'Avoid Wood Rd.' }) })] },
    more: `${more}[wea]\nfile = "pdus.txt"\nspeak = true\n[wea.speaker]\nfile = "speaker.wav"\nrate_hz = 8000`,
    files: { 'pdus.txt': Buffer.from(pduOf({ text: 'Leave Wood St. Call 911.' })).toString('hex') },
  });
  assert.match(said(), /Would County, Ohio, from .* Avoid Would Road\./);
  assert.match(said(), 'Leave Would Street. Call nine one one.');
  assert.match(JSON.stringify(run.entries), /Wood County, OH, from .* Avoid Wood Rd\./);
});

test("so does an operator's text, after its header's sentence", async () => {
  const { more, said } = listeningVoice();
  const draft = await draftAlert({ event: 'CEM', text: 'Call 911.' }, configWith(more), START_MS);
  assert.match(
    said(),
    /Would County, Ohio, from two thirty P\.M\. Eastern .* Sent by W X Y Z F M\. Call nine one one\.\n$/,
  );
  assert.match(draft.text, /Wood County, OH, .* Call 911\.$/);
});

test('so does a header whose message is lost', async () => {
  const { more, said } = listeningVoice();
  await replay({ more, monitors: { lp1: new Scene().opening(header('TOR'), 0) } });
  assert.match(said(), /Would County, Ohio, .* Sent by K C L E, National Weather Service\./);
});

test('a mistake in the dictionary is named with its line', () => {
  const refuses = (line, message) => assert.throws(() => configWith(`[speech.dictionary]\n${line}`), message);
  refuses('Lima = 3', /line \d+: speech\.dictionary\.Lima must be/);
  refuses('Ft.Lee = "Fort Lee"', /Put a name with a dot in quotes/);
  assert.throws(() => configWith('[speech]\ndictionary = "names.toml"'), /must be a table of names/);
});

test.run();
