// Makes the speaker's sound, a step at a time: a signal, what and where, and then the message.

import { toInt16 } from '../../../audio/stream.js';
import type { Config } from '../../../config/schema.js';
import type { AudioPieces } from '../../../store/entry.js';
import type { Steps } from '../../air/activation.js';
import { textOf } from '../../decide/summary.js';
import { speechOf } from '../../message/alert-audio.js';
import type { Blocks } from '../../message/clean.js';
import type { Levels } from '../../message/level.js';
import { isInPrelude } from '../../message/live.js';
import type { Alarms } from '../../services.js';
import type { Copies } from './heard.js';
import { type Playing, playArriving, playStored } from './radio.js';
import { type Signal, signalRound } from './sounds.js';
import type { HazardOwed } from './turns.js';

/** Words that a voice is working on. If it fails, it is done with no audio. */
interface Utterance {
  isDone: boolean;
  audio?: AudioPieces;
}

/** The alarm sounds until the voice is ready, within these limits. With no voice at all it sounds for longer. */
const ALARM_ROUNDS = { least: 3, voiceless: 8, most: 15 };
const MAX_TONE_MS = 25_000;
const BREATH_SECONDS = 0.5;
/** The weather service puts a blank line and a bullet into the middle of its first sentence. */
const PARAGRAPH_END = /(?<![a-z])\n\n|\n\n(?!\*)/;

/** One for each thing that is sounded. */
export class Announcer {
  readonly #stopping = new AbortController();
  readonly #speaking = new Set<Promise<void>>();
  /** It remembers that it has hung, so that each paragraph does not wait for it again. */
  #voice: ReturnType<typeof speechOf> | undefined;

  constructor(
    private readonly config: Config,
    private readonly output: Omit<Playing, 'levels'>,
    private readonly alarms?: Alarms,
  ) {}

  /** Speech that is being made. */
  get pending(): Promise<void> | undefined {
    return [...this.#speaking][0];
  }

  stop(): void {
    this.#stopping.abort();
  }

  /** The phase `message` follows it. */
  *opening(signal: Signal, words: string, levels: Levels): Steps {
    const said = this.#prepare(words);
    const { least, voiceless, most } = ALARM_ROUNDS;
    const rounds = () => (signal === 'chime' ? 1 : !said.isDone ? most : said.audio ? least : voiceless);
    for (let round = 0; round < rounds(); round++) yield* signalRound(signal, levels);
    yield* this.#say(said, levels);
    yield 'message';
  }

  /** Silence during the sender's attention signal would pass for the end, and a short alarm may not wake a sleeper. */
  *alarmThroughTone({ arriving }: Copies, levels: Levels): Blocks {
    // A recording that has stopped growing never leaves its prelude.
    const untilMs = this.output.steadyMs() + MAX_TONE_MS;
    while (arriving.length && arriving.every(isInPrelude) && this.output.steadyMs() < untilMs) {
      if (this.output.isDry()) yield* signalRound('alarm', levels);
      else yield undefined;
    }
  }

  /** The sender's text, or else the radio's message. Where that has no words, `heading` is said once more. */
  *details({ hazard, standing: { message } }: HazardOwed, heading: string, copies: Copies, levels: Levels): Blocks {
    if (message.form === 'cap') return yield* this.#read(textOf(message, hazard).split(PARAGRAPH_END), levels);
    // With no voice, noise with words in it is better than nothing.
    const isUseless = copies.isNoisy() && this.config.speech.enabled;
    const arriving = () => copies.arriving.filter(({ isNoisy }) => !isNoisy || copies.isNoisy());
    if (!isUseless && copies.arriving.length) {
      if (yield* playArriving(arriving, { ...this.output, levels })) return;
    } else if (!isUseless) {
      const stored = copies.stored();
      if (stored) return yield* playStored(stored, levels);
    }
    yield* this.#read([`${isUseless ? 'The radio is too weak for its message to be heard. ' : ''}${heading}`], levels);
  }

  /** Each paragraph is said once, and is made while the one before it is heard. */
  *#read(paragraphs: string[], levels: Levels): Blocks {
    const [first, ...rest] = new Set(paragraphs.filter(Boolean));
    let next = first === undefined ? undefined : this.#prepare(first);
    while (next) {
      const said = next;
      while (!said.isDone) yield undefined;
      next = rest.length ? this.#prepare(rest.shift() as string) : undefined;
      yield* this.#say(said, levels);
    }
  }

  *#say(said: Utterance, levels: Levels): Blocks {
    while (!said.isDone) yield undefined;
    if (!said.audio) return;
    yield* playStored(said.audio, levels);
    yield new Float32Array(Math.round(BREATH_SECONDS * levels.rate_hz));
  }

  #prepare(words: string): Utterance {
    const said: Utterance = { isDone: false };
    const speak = async () => {
      this.#voice ??= speechOf(this.config, this.alarms);
      const voice = await this.#voice;
      if (!voice) return;
      const { samples, sampleRateHz } = await voice.speak(words, 'en', { signal: this.#stopping.signal });
      said.audio = { pieces: [toInt16(samples)], sampleRateHz };
    };
    // The voice raises its own alarm when it fails.
    const speaking = speak()
      .catch(() => {})
      .finally(() => {
        said.isDone = true;
        this.#speaking.delete(speaking);
      });
    this.#speaking.add(speaking);
    return said;
  }
}
