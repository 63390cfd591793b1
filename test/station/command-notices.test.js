// Notices by a command: what it is given, the short form, and the recipes.

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sendNotice } from '../../dist/devices/notices/send.js';
import { shortForm } from '../../dist/station/tell/short-form.js';
import { scratch, tocsin } from '../support/cli.js';
import { stopAfterEach, until } from '../support/events.js';
import { ROOT } from '../support/manual.js';
import { needs } from '../support/needs.js';
import { header, Scene, START, wavOf } from '../support/station.js';

const keep = stopAfterEach(test);
const recipe = (name) => join(ROOT, 'recipes', name);
const send = (command, notice, folder) =>
  sendNotice(
    { service: 'command', url: '', command },
    { title: 'T', body: 'B', urgency: 'high', ...notice },
    { folder },
  );
const script = (folder, name, text) => fs.writeFileSync(join(folder, name), `#!/bin/sh\n${text}`, { mode: 0o755 });

test('the short form always fits, keeps its ending, and counts the places that it leaves out', () => {
  const ending = ', from 10:00 PM EDT on Wednesday, September 30 until 10:00 PM EDT on Thursday, October 1.';
  const words = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 120 });
  const places = fc.array(fc.oneof(words, fc.constant('Wood County, OH')), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(words, places, fc.constantFrom('', 'REPLAY: '), (name, placeNames, lead) => {
      const short = shortForm({ name, placeNames, endings: [ending] }, lead);
      return Buffer.byteLength(short) <= 160 && short.startsWith(lead) && short.endsWith(ending);
    }),
    { seed: 26, numRuns: 300 },
  );
  const counties =
    'Wood Lucas Ottawa Sandusky Seneca Hancock Putnam Henry Fulton Williams Defiance Paulding Allen Hardin';
  const placeNames = counties.split(' ').map((name) => `${name} County, OH`);
  const parts = { name: 'Unconfirmed: Tornado Watch', endings: [', until 9:00 PM EDT.'], extra: 'It may be wrong.' };
  assert.is(
    shortForm({ ...parts, placeNames: [...placeNames.slice(0, 2), 'Monroe County, MI'] }),
    'Unconfirmed: Tornado Watch for Wood and Lucas Counties, OH; Monroe County, MI, until 9:00 PM EDT. It may be wrong.',
  );
  assert.match(
    shortForm({ ...parts, placeNames }),
    /Wood, Lucas, .* and Williams Counties, OH and 4 more, until 9:00 PM EDT\.$/,
  );
});

needs(test, 'espeak-ng')('a warning runs each command once, and AllStar gets speech with no codes', () => {
  const cwd = scratch();
  fs.writeFileSync(join(cwd, 'radio.wav'), wavOf(new Scene().alert(header('TOR'))));
  script(cwd, 'asterisk', 'printf "%s\\n" "$@" >> asked');
  script(cwd, 'meshtastic', 'printf "%s\\n" "$@" >> meshed');
  script(cwd, 'sleep', '');
  const commands = [
    ['sh', '-c', 'cat >> got'],
    [recipe('meshtastic.sh'), '--ch-index', '1'],
    [recipe('allstar.sh'), '1999', '.'],
  ];
  const tables = commands.map(
    (each, at) => `[[notify]]\nservice = "command"\ncommand = ${JSON.stringify(each)}\nspeech = ${at === 2}\n`,
  );
  const station = '[station]\nid = "KXYZ"\nlocations = ["039173"]\n[[monitor]]\nname = "radio"\nfile = "radio.wav"\n';
  fs.writeFileSync(join(cwd, 'tocsin.toml'), station + tables.join(''));
  const env = { ...process.env, PATH: `${cwd}:${process.env.PATH}` };
  const { status, stdout } = tocsin(['run', '--config', join(cwd, 'tocsin.toml'), '--replay', START], { env });
  assert.equal([status, stdout.match(/ went to /g)?.length], [0, 3], stdout);

  const read = (name) => fs.readFileSync(join(cwd, name), 'utf8');
  const { body, ...notice } = JSON.parse(read('got'));
  const short = 'REPLAY, not live: Tornado Warning for Wood County, OH, until 2:59 PM EDT.';
  assert.equal(notice, { title: 'Tornado Warning for Wood County, OH', short, urgency: 'urgent', speechFile: null });
  assert.match(body, 'Heard on radio');
  assert.is(read('meshed'), `--ch-index\n1\n--sendtext=${short}\n`);
  const file = `${/^-rx\nrpt localplay 1999 (\/\S+)\n$/.exec(read('asked'))[1]}.wav`;
  const wav = fs.readFileSync(file);
  assert.equal([wav.readUInt16LE(22), wav.readUInt32LE(24), wav.readUInt16LE(34)], [1, 8000, 16]);
  assert.ok(wav.length > 5 * 16_000 && wav.length < 60 * 16_000);
  assert.equal(tocsin(['decode', '--json', file]).lines, []);
});

test("a command's failure is given in its own words, and its speech file goes when it ends", async () => {
  const folder = scratch();
  const command = ['sh', '-c', 'cat > got; cp "$TOCSIN_SPEECH_FILE" copy; echo no radio >&2; exit 3'];
  const result = await send(command, { body: `$(touch x)\n${'é'.repeat(300)}`, speech: Buffer.from('RIFF') }, folder);
  assert.equal(result, { ok: false, reason: 'sh failed (status 3: no radio)' });
  const { short, speechFile } = JSON.parse(fs.readFileSync(join(folder, 'got')));
  assert.ok(short.startsWith('T. $(touch x)') && Buffer.byteLength(short) <= 160);
  assert.equal([fs.readdirSync(folder), fs.existsSync(speechFile)], [['copy', 'got'], false]);
});

needs(
  test,
  'direwolf',
  'kissutil',
  'socat',
  'multimon-ng',
)('APRS: Dire Wolf sends bulletins that multimon-ng reads', async () => {
  const cwd = scratch();
  const start = (program, ...args) => {
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, HOME: cwd },
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    keep({ stop: () => child.kill('SIGKILL') });
    return `/proc/${child.pid}/fd`;
  };
  // It would listen on every address, so its ports are off and KISS goes over a serial cable.
  const settings = ['ADEVICE stdin tx', 'ARATE 22050', 'MYCALL N0CALL', 'AGWPORT 0', 'KISSPORT 0', 'SERIALKISS ./tnc'];
  fs.writeFileSync(join(cwd, 'direwolf.conf'), `${settings.join('\n')}\n`);
  fs.writeFileSync(join(cwd, '.asoundrc'), `pcm.tx { type file; slave.pcm null; file "${cwd}/tx.raw"; format raw }`);
  fs.mkdirSync(join(cwd, 'queue'));
  start('socat', `pty,raw,echo=0,link=${cwd}/tnc`, `pty,raw,echo=0,link=${cwd}/client`);
  await until(() => ['tnc', 'client'].every((name) => fs.existsSync(join(cwd, name))));
  const ends = [
    start('direwolf', '-t', '0', '-c', 'direwolf.conf'),
    start('kissutil', '-p', './client', '-f', 'queue'),
  ];
  const isPlugged = (files) => /\/dev\/pts\//.test(spawnSync('ls', ['-l', files]).stdout);
  await until(() => ends.every(isPlugged));

  const short = 'Flash Flood Warning for Doña Ana, Luna and Otero Counties, NM, until 9:00 PM MDT. {1|~ <0x0d>';
  assert.equal(await send([recipe('aprs.sh'), 'N0CALL-10', 'queue'], { short }, cwd), { ok: true });
  const heard = () => {
    const input = Buffer.concat([fs.readFileSync(join(cwd, 'tx.raw')), Buffer.alloc(22_050)]);
    return execFileSync('multimon-ng', ['-q', '-A', '-t', 'raw', '-'], { input, encoding: 'utf8' }).match(/N0CALL.*/g);
  };
  await until(() => fs.existsSync(join(cwd, 'tx.raw')) && heard()?.length === 2);
  assert.equal(heard(), [
    'N0CALL-10>APZTOC,WIDE2-1::NWS      :1/2 Flash Flood Warning for Dona Ana, Luna and Otero Counties, NM,',
    'N0CALL-10>APZTOC,WIDE2-1::NWS      :2/2 until 9:00 PM MDT. (1/- (0x0d>',
  ]);
});

test.run();
