// Text to speech through another program. The text is a stranger's, so it goes to the program's standard input or
// into a file, never onto its command line, and no shell is started.

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MonoAudio } from '../audio/read.js';
import { baseLanguage, isLanguageTag } from '../cap/languages.js';
import { quote } from '../cap/limits.js';
import { joinSamples } from '../core/samples.js';
import { TocsinError } from '../errors.js';
import { reasonOf } from './device.js';
import { readAudioBytes, readAudioFile } from './read-audio-file.js';
import { runVoice, VoiceHung } from './voice-program.js';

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
  /** For each run of the program. The default is a minute. A run that gives no audio for 9 s ends sooner. */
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
const TIMEOUT_MS = 60_000;
/** A voice that has hung is left alone for so long, so that the rest of a message does not wait for it again. */
const REST_MS = 60_000;

/** Commands that have hung. One that gives nothing until it has read all may be only slow, so it now gets less at once. */
const slowCommands = new Set<string>();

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
        const bytes = await runVoice(command.map(fill), { text: line, timeoutMs, signal, output: folder && output });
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

/** With a breath between the sentences. `voiceFor` is given the time that is left. */
function bySentence(voiceFor: (timeoutMs: number) => Speech, timeoutMs: number): Speech {
  return {
    async speak(text, language, options = {}) {
      const endMs = performance.now() + timeoutMs;
      const parts: Float32Array[] = [];
      let sampleRateHz = 0;
      for (const sentence of text.split(/(?<=[a-z]{2}[.!?]) (?=[A-Z])/)) {
        const leftMs = Math.max(Math.ceil(endMs - performance.now()), 1);
        const said = await voiceFor(leftMs).speak(sentence, language, options);
        const gap = new Float32Array(Math.round((SENTENCE_GAP_SECONDS * sampleRateHz) / (options.pace ?? 1)));
        parts.push(gap, said.samples);
        sampleRateHz = said.sampleRateHz;
      }
      return { samples: joinSamples(parts), sampleRateHz };
    },
  };
}

type Fault = (error: unknown, language: string) => void;

/** `second` speaks when `first` fails in a way that `isPassedOver` accepts. */
function backedUp(first: Speech, second: Speech, onFault: Fault, isPassedOver: (error: unknown) => boolean): Speech {
  let restUntilMs = 0;
  return {
    async speak(text, language, options) {
      try {
        if (performance.now() >= restUntilMs) return await first.speak(text, language, options);
      } catch (error) {
        if (options?.signal?.aborted || !isPassedOver(error)) throw error;
        restUntilMs = performance.now() + REST_MS;
        onFault(error, language);
      }
      return second.speak(text, language, options);
    },
  };
}

function installedSpeech(timeoutMs: number, onFault: Fault = () => {}): Speech {
  const fliteTimeoutMs = Math.min(timeoutMs, FLITE_TIMEOUT_MS);
  const espeak = programSpeech(ESPEAK, timeoutMs);
  // flite runs sentences together, and their first words are then misheard.
  const sentences = bySentence((leftMs) => programSpeech(FLITE, leftMs), fliteTimeoutMs);
  let hasRms = false;
  const flite: Speech = {
    async speak(text, language, options) {
      const listing = { text: '', timeoutMs: fliteTimeoutMs, signal: options?.signal };
      // Asked for a voice that it lacks, flite uses its poorest and says nothing.
      hasRms ||= /\brms\b/.test(`${await runVoice(['flite', '-lv'], listing)}`);
      if (!hasRms) throw new TocsinError('flite lacks its rms voice');
      return sentences.speak(inAscii(text), language, options);
    },
  };
  // flite is optional, so only its hanging is a fault.
  const onHang: Fault = (error, language) => error instanceof VoiceHung && onFault(error, language);
  const english = backedUp(flite, espeak, onHang, () => true);
  return {
    speak: (text, language, options) =>
      (baseLanguage(language) === 'en' ? english : espeak).speak(text, language, options),
  };
}

/**
 * A station's voice for one message. The installed voices stand in for a command that hangs. `onHealth` is given the
 * fault of a voice that hangs or cannot speak English, and nothing when the usual voice has spoken.
 */
export function stationSpeech(command: readonly string[] | undefined, onHealth: (fault?: string) => void): Speech {
  const key = JSON.stringify(command);
  let hasFailed = false;
  const onFault: Fault = (error, language) => {
    // A voice is meant to fail for a language that it lacks.
    if (!(error instanceof VoiceHung) && baseLanguage(language) !== 'en') return;
    hasFailed = true;
    onHealth(reasonOf(error));
  };
  let voice = installedSpeech(TIMEOUT_MS, onFault);
  if (command) {
    const own = (timeoutMs: number) => programSpeech(command, timeoutMs);
    const onHang: Fault = (error, language) => {
      slowCommands.add(key);
      onFault(error, language);
    };
    const first = slowCommands.has(key) ? bySentence(own, TIMEOUT_MS) : own(TIMEOUT_MS);
    voice = backedUp(first, voice, onHang, (error) => error instanceof VoiceHung);
  }
  return {
    async speak(text, language, options) {
      try {
        const said = await voice.speak(text, language, options);
        if (!hasFailed && baseLanguage(language) === 'en') onHealth();
        return said;
      } catch (error) {
        if (!options?.signal?.aborted) onFault(error, language);
        throw error;
      }
    },
  };
}

/** A voice that says the text as it is given: see `spokenForm`. */
export function commandSpeech({ command, timeoutMs = TIMEOUT_MS }: SpeechOptions = {}): Speech {
  if (command === undefined) return installedSpeech(timeoutMs);
  if (!Array.isArray(command) || !command[0]) {
    throw new TocsinError(
      'A speech command is a list of a program and its arguments, such as ["flite", "-o", "{output}"].',
    );
  }
  return programSpeech(command, timeoutMs);
}
