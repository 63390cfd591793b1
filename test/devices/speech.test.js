import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { commandSpeech } from '../../dist/devices/speech.js';
import { writeWav } from '../../dist/devices/write-wav.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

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
  'espeak-ng speaks English and Spanish, and takes no text for an option or a code',
  async () => {
    const { speak } = commandSpeech();
    for (const language of ['en-US', 'es-US']) assert.ok(seconds(await speak('--version tornado', language)) > 0.7);
    assert.ok(seconds(await speak('[[ go to the basement now ]]', 'en-US')) > 1);
    assert.match(await failure(speak('a', 'zz')), 'espeak-ng failed');
  },
);

test.run();
