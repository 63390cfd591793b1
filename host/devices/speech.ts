// Text to speech through another program. The text is a stranger's, so it goes to the program's standard input or
// into a file, never onto its command line, and no shell is started.

import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MonoAudio } from '../audio/read.js';
import { baseLanguage, isLanguageTag } from '../cap/languages.js';
import { quote } from '../cap/limits.js';
import { joinSamples } from '../core/samples.js';
import { TocsinError } from '../errors.js';
import { readAudioBytes, readAudioFile } from './read-audio-file.js';

export interface SpeakOptions {
  /** 1 is the usual speed, 1.2 a fifth faster. A voice may ignore it. */
  pace?: number;
  signal?: AbortSignal;
}

export interface Speech {
  /** Rejects if the language has no voice or the program fails. */
  speak(text: string, language: string, options?: SpeakOptions): Promise<MonoAudio>;
}

export interface SpeechOptions {
  /**
   * A program and its arguments. It reads UTF-8 from standard input, or from the file `{input}`, and writes audio to
   * standard output, or to the file `{output}`. `{language}` becomes a tag such as `es-US`, `{voice}` espeak-ng's name
   * for it, `{rate}` words a minute, `{pace}` the speed over the usual one, and `{stretch}` the inverse of that.
   * The default is flite for English where it is installed, and otherwise espeak-ng.
   */
  command?: readonly string[];
  /** For each run of the program. The default is a minute. */
  timeoutMs?: number;
}

const ESPEAK = ['espeak-ng', '--stdin', '--stdout', '-b', '1', '-v', '{voice}', '-s', '{rate}'];
const FLITE = ['flite', '-voice', 'rms', '--setf', 'duration_stretch={stretch}', '-f', '{input}', '-o', '{output}'];
/** flite works much harder than espeak-ng, and on a slow board a warning must not wait long for it. */
const FLITE_TIMEOUT_MS = 30_000;
const SENTENCE_GAP_SECONDS = 0.35;
const ESPEAK_VOICES = new Map([
  ['en', 'en-us'],
  ['es', 'es-419'],
]);
const WORDS_PER_MINUTE = 175;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;

function run(command: string[], text: string, timeout: number, signal?: AbortSignal): Promise<Buffer> {
  const [program = '', ...args] = command;
  const limits = { timeout, signal, killSignal: 'SIGKILL', maxBuffer: MAX_OUTPUT_BYTES } as const;
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, { ...limits, encoding: 'buffer' }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      let cause = `failed: ${quote(stderr.toString('utf8', 0, 200).trim() || `${error.code ?? error.signal}`, 200)}`;
      if (error.code === 'ENOENT') cause = 'is not installed; install it, or set another speech command';
      else if (error.killed) cause = `did not finish in ${timeout / 1000} s`;
      reject(new TocsinError(`${program} ${cause}`));
    });
    // A program that reads {input}, or fails at once, closes the pipe. Its exit status tells which.
    child.stdin?.on('error', () => {}).end(text);
  });
}

function programSpeech(command: readonly string[], timeoutMs: number): Speech {
  const uses = (name: string): boolean => command.some((word) => word.includes(`{${name}}`));
  return {
    async speak(text, language, { pace = 1, signal } = {}) {
      // The tag is the one part of a message that reaches the command line.
      if (!isLanguageTag(language)) throw new TocsinError(`${quote(language)} is not a language tag`);
      // espeak-ng takes [[...]] for phonemes, and control characters for commands.
      const line = `${text.replace(/\p{Cc}/gu, ' ').replace(/\[(?=\[)/g, '[ ')}\n`;
      const folder = uses('input') || uses('output') ? await mkdtemp(join(tmpdir(), 'tocsin-speech-')) : '';
      const [input, output] = [join(folder, 'text.txt'), join(folder, 'speech.wav')];
      const voice = ESPEAK_VOICES.get(baseLanguage(language)) ?? baseLanguage(language);
      const rate = `${Math.round(WORDS_PER_MINUTE * pace)}`;
      const values: Record<string, string> = {
        input,
        output,
        language,
        voice,
        rate,
        pace: pace.toFixed(3),
        stretch: (1 / pace).toFixed(3),
      };
      const fill = (word: string): string =>
        word.replace(/\{(input|output|language|voice|rate|pace|stretch)\}/g, (_, name) => values[name] ?? '');
      try {
        if (uses('input')) await writeFile(input, line);
        const bytes = await run(command.map(fill), line, timeoutMs, signal);
        return await (uses('output') ? readAudioFile(output) : readAudioBytes(bytes)).catch((error: Error) => {
          throw new TocsinError(`${command[0]} gave no usable audio: ${error.message}`);
        });
      } finally {
        if (folder) await rm(folder, { recursive: true, force: true });
      }
    },
  };
}

/** flite reads bytes, and takes each of an accented letter's for a word. */
const inAscii = (text: string): string =>
  text
    .normalize('NFC')
    .replaceAll('ñ', 'ny')
    .normalize('NFKD')
    .replace(/[\p{M}ʻ]/gu, '')
    .replace(/[^ -~]/g, ' ');

/** Asked for a voice that it lacks, flite uses its poorest and says nothing. */
async function hasRms(timeoutMs: number, signal?: AbortSignal): Promise<boolean> {
  return /\brms\b/.test(`${await run(['flite', '-lv'], '', timeoutMs, signal)}`);
}

/** A sentence at a time, with a breath between: flite runs them together, and their first words are then misheard. */
async function speakWithFlite(
  text: string,
  language: string,
  options: SpeakOptions,
  timeoutMs: number,
): Promise<MonoAudio> {
  const endMs = performance.now() + timeoutMs;
  const parts: Float32Array[] = [];
  let sampleRateHz = 0;
  for (const sentence of inAscii(text).split(/(?<=[a-z]{2}[.!?]) (?=[A-Z])/)) {
    const leftMs = Math.max(Math.ceil(endMs - performance.now()), 1);
    const said = await programSpeech(FLITE, leftMs).speak(sentence, language, options);
    const gap = new Float32Array(Math.round((SENTENCE_GAP_SECONDS * sampleRateHz) / (options.pace ?? 1)));
    parts.push(gap, said.samples);
    sampleRateHz = said.sampleRateHz;
  }
  return { samples: joinSamples(parts), sampleRateHz };
}

function installedSpeech(timeoutMs: number): Speech {
  const fliteTimeoutMs = Math.min(timeoutMs, FLITE_TIMEOUT_MS);
  const espeak = programSpeech(ESPEAK, timeoutMs);
  let isFliteUsable: boolean | undefined;
  return {
    async speak(text, language, options = {}) {
      try {
        if (baseLanguage(language) === 'en') {
          isFliteUsable ??= await hasRms(fliteTimeoutMs, options.signal);
          if (isFliteUsable) return await speakWithFlite(text, language, options, fliteTimeoutMs);
        }
      } catch (error) {
        if (options.signal?.aborted || !isLanguageTag(language)) throw error;
        // The rest of the message must not wait for it again.
        isFliteUsable = false;
      }
      return espeak.speak(text, language, options);
    },
  };
}

/** A voice that says the text as it is given: see `spokenForm`. */
export function commandSpeech({ command, timeoutMs = 60_000 }: SpeechOptions = {}): Speech {
  if (command === undefined) return installedSpeech(timeoutMs);
  if (!Array.isArray(command) || !command[0]) {
    throw new TocsinError(
      'A speech command is a list of a program and its arguments, such as ["flite", "-o", "{output}"].',
    );
  }
  return programSpeech(command, timeoutMs);
}
