import { spawn } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { commandSpeech, stationSpeech } from '../../dist/devices/speech.js';
import { writeWav } from '../../dist/devices/write-wav.js';
import { scratch } from '../support/cli.js';
import { until } from '../support/events.js';
import { needs, which } from '../support/needs.js';

const failure = (promise) =>
  promise.then(
    () => 'it spoke',
    (error) => error.message,
  );
const node = (code, ...args) => [process.execPath, '-e', code, ...args];
const seconds = ({ samples, sampleRateHz }) => samples.length / sampleRateHz;

test('the text reaches the program as input, and never as an argument', async () => {
  const folder = scratch();
  const [wav, log, script] = ['a.wav', 'log.json', 'voice.cjs'].map((name) => join(folder, name));
  await writeWav(wav, new Float32Array(8000).fill(0.5), 8000);
  writeFileSync(
    script,
    `const fs = require('node:fs');
    const [wav, log, language, rate, input = 0, output = 1] = process.argv.slice(2);
    fs.writeFileSync(log, JSON.stringify({ language, rate, input, text: fs.readFileSync(input, 'utf8') }));
    fs.writeFileSync(output, fs.readFileSync(wav));`,
  );
  const text = '--version $(echo a) `echo b`; {output} ñ';
  for (const files of [[], ['{input}', '{output}']]) {
    const speech = commandSpeech({ command: [process.execPath, script, wav, log, '{language}', '{rate}', ...files] });
    assert.is(seconds(await speech.speak(text, 'es-US', { pace: 1.2 })), 1);
    const { input, ...seen } = JSON.parse(readFileSync(log));
    assert.equal(seen, { language: 'es-US', rate: '210', text: `${text}\n` });
    assert.not(input && existsSync(input));
    assert.match(await failure(speech.speak('a', '--help')), 'not a language tag');
  }
});

test('a program that is missing, fails, hangs or writes rubbish gives its cause', async () => {
  const speak = (command, timeoutMs) => failure(commandSpeech({ command, timeoutMs }).speak('a', 'en'));
  assert.match(await speak([join(scratch(), 'absent')]), 'is not installed');
  assert.match(await speak(node('console.error("no voice"); process.exit(3)')), 'failed: "no voice"');
  assert.match(await speak(node('setInterval(() => {}, 1000)'), 100), 'did not finish in 0.1 s');
  assert.match(await speak(node('console.log("hello")')), 'no usable audio');
  assert.throws(() => commandSpeech({ command: 'flite' }), /list of a program/);
});

needs(test, 'espeak-ng')(
  'the installed voices speak English and Spanish, and take no text for an option or a code',
  async () => {
    const { speak } = commandSpeech();
    for (const language of ['en-US', 'es-US']) assert.ok(seconds(await speak('--version tornado', language)) > 0.7);
    assert.ok(seconds(await speak('[[ go to the basement now ]]', 'en-US')) > 1);
    assert.match(await failure(speak('a', 'zz')), 'espeak-ng failed');
  },
);

/** A script whose own child hangs, the first time that it is run. After that it speaks, and notes each text. */
function hangingVoice() {
  const folder = scratch();
  const script = `cd "$0"; [ -s pid ] && { tee -a said | espeak-ng --stdout; exit; }; cat >/dev/null; sh -c 'echo $$ > pid; exec sleep 99'; :`;
  const read = (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '');
  const isRunning = () => {
    try {
      return !/\) Z /.test(readFileSync(`/proc/${Number(read('pid'))}/stat`, 'utf8'));
    } catch {
      return false;
    }
  };
  return { command: ['sh', '-c', script, folder], read, isRunning };
}

needs(test, 'espeak-ng')(
  'a voice that hangs is killed, another speaks, and the fault lasts until it works',
  async () => {
    const { command, read, isRunning } = hangingVoice();
    const health = [];
    const voice = stationSpeech(command, (fault) => health.push(fault));
    for (const text of ['Take cover now.', 'Go below.']) assert.ok(seconds(await voice.speak(text, 'en')) > 0.5);
    assert.equal([health, read('said')], [['sh gave no audio for 9 s'], '']);
    await until(() => !isRunning());
    await stationSpeech(command, (fault) => health.push(fault)).speak('Take cover. Go below.', 'en');
    assert.equal([health.slice(1), read('said')], [[undefined], 'Take cover.\nGo below.\n']);
  },
);

test('what a voice started ends with this process, even when that is killed', async () => {
  const { command, isRunning } = hangingVoice();
  const module = new URL('../../dist/devices/speech.js', import.meta.url);
  const code = `import('${module}').then((m) => m.commandSpeech(${JSON.stringify({ command })}).speak('a', 'en'))`;
  const parent = spawn(process.execPath, ['-e', code]);
  await until(isRunning);
  parent.kill('SIGKILL');
  await until(() => !isRunning());
});

/** flite's voices speak at 16 kHz, or its poorest at 8, and espeak-ng at 22.05. */
needs(
  test,
  'flite',
  'espeak-ng',
)("English is read by flite's rms, and by espeak-ng where that is not to be had", async () => {
  const { speak } = commandSpeech();
  const [usual, fast] = [
    await speak('Leave Dona Ana County now', 'en-US'),
    await speak('Leave Dóna Ana County now', 'en', { pace: 1.3 }),
  ];
  assert.equal([usual.sampleRateHz, (await speak('Salga', 'es')).sampleRateHz], [16_000, 22_050]);
  assert.ok(Math.abs(seconds(usual) / seconds(fast) - 1.3) < 0.05);
  const [one, two] = [await speak('Leave now.', 'en'), await speak('Leave now. Leave now.', 'en')];
  assert.is((seconds(two) - 2 * seconds(one)).toFixed(2), '0.35');
  const [{ PATH }, folder] = [process.env, scratch()];
  symlinkSync(which('espeak-ng'), join(folder, 'espeak-ng'));
  process.env.PATH = folder;
  try {
    for (const flite of [undefined, 'echo Voices available: kal', '[ "$1" = -lv ] && echo rms']) {
      if (flite) writeFileSync(join(folder, 'flite'), `#!/bin/sh\n${flite}`, { mode: 0o755 });
      assert.is((await commandSpeech().speak('Go', 'en')).sampleRateHz, 22_050);
    }
  } finally {
    process.env.PATH = PATH;
  }
});

needs(
  test,
  'text2wave',
  'sox',
  'espeak-ng',
)("the manual's recipe speaks both languages, and can hurry", async () => {
  const manual = readFileSync(new URL('../../docs/speech.md', import.meta.url), 'utf8');
  const script = join(scratch(), 'my-voice');
  writeFileSync(script, /^#!\/bin\/sh[^`]+/m.exec(manual)[0], { mode: 0o755 });
  const [, ...args] = JSON.parse(/^command = (.*my-voice.*)/m.exec(manual)[1]);
  const { speak } = commandSpeech({ command: [script, ...args] });
  for (const [language, sampleRateHz] of [
    ['en-US', 32_000],
    ['es-US', 22_050],
  ]) {
    const [usual, fast] = [
      await speak('Doña Ana tornado', language),
      await speak('Doña Ana tornado', language, { pace: 1.3 }),
    ];
    assert.is(usual.sampleRateHz, sampleRateHz);
    assert.ok(seconds(fast) > 0.5 && seconds(usual) / seconds(fast) > 1.2);
  }
});

test.run();
