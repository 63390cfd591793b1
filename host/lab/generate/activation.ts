// An activation with known faults: what the sender does, then the path, then noise, and last the recorder's level.

import type { Keying, SignalGenerator, Strip } from '../../core/generator.js';
import type { AttentionTone } from '../../same/activation.js';
import { END_OF_MESSAGE } from '../../same/header.js';
import { NOMINAL_HZ } from '../attention.js';
import { BIT_SECONDS } from '../burst.js';
import { PREAMBLE } from '../framing.js';
import { speech } from './sounds.js';

/** A sender's habits. With none it keeps every rule. */
export interface Sender extends Partial<Pick<Keying, 'spaceGain' | 'phase' | 'wow' | 'wowHz'>> {
  /** These scale the bit rate and the tones together, the bit rate alone, and the tones alone. */
  clockRatio?: number;
  baudRatio?: number;
  toneRatio?: number;
  /** Moves both tones, as a mistuned sideband receiver does. */
  shiftHz?: number;
  preambleBytes?: number;
  /** Other bytes, before the preamble and after the text. */
  leadingBytes?: number[];
  trailingBytes?: number[];
  /** Between two bursts of a kind; and before and after the attention signal and the speech. */
  gapSeconds?: number;
  pauseSeconds?: number;
}

/** The audio as it left the sender, with marks of unit amplitude, and the parts of it that are header bursts. */
export interface Transmission {
  generator: SignalGenerator;
  audio: Strip;
  headerBursts: Strip[];
}

/** What a path does to the audio, in place. */
export type Damage = (transmission: Transmission) => void;

export interface Activation {
  /** The text of each header burst, one character a byte. A null is a burst that was lost, and leaves its time empty. */
  headers: (string | null)[];
  eoms: number;
  attention?: { tone: Exclude<AttentionTone, 'none'>; seconds: number; errorHz?: number };
  speechSeconds?: number;
  sender?: Sender;
  damages?: Damage[];
  /** White noise, against a mark as it left the sender. */
  ebN0Db?: number;
  /** The level of a mark. What passes full scale is clipped. Without it, the highest sample is at `PEAK`. */
  levelDbfs?: number;
}

export const MARK_HZ = 4 / BIT_SECONDS;
const SPACE_HZ = 3 / BIT_SECONDS;
/** Of full scale, or on a carrier, of full deviation. */
export const PEAK = 0.8;
/** The silence at each end. It is long enough to show that no burst was cut off. */
const MARGIN_SECONDS = 2;
/** With no end of message, it is longer than any pause, to show that none was coming. */
const UNENDED_SECONDS = 6;

export function keyBurst(generator: SignalGenerator, text: string, sender: Sender = {}): Strip {
  const { clockRatio = 1, baudRatio = 1, toneRatio = 1, shiftHz = 0, preambleBytes = 16 } = sender;
  const { leadingBytes = [], trailingBytes = [], spaceGain = 1, phase = 'continuous', wow = 0, wowHz = 1.5 } = sender;
  const characters = [...text].map((character) => character.charCodeAt(0));
  const bytes = [...leadingBytes, ...Array<number>(preambleBytes).fill(PREAMBLE), ...characters, ...trailingBytes];
  const [markHz, spaceHz] = [MARK_HZ * clockRatio * toneRatio + shiftHz, SPACE_HZ * clockRatio * toneRatio + shiftHz];
  const baud = (clockRatio * baudRatio) / BIT_SECONDS;
  return generator.burst(bytes, { baud, markHz, spaceHz, spaceGain, phase, wow, wowHz });
}

function send(generator: SignalGenerator, activation: Activation): Transmission {
  const { headers, eoms, attention, speechSeconds, sender = {} } = activation;
  const { gapSeconds = 1, pauseSeconds = 1 } = sender;
  const samplesIn = (seconds: number) => Math.round(seconds * generator.sampleRateHz);
  const parts: { at: number; sound: Strip }[] = [];
  let end = 0;
  const append = (sound: Strip, afterSeconds: number) => {
    const at = end + samplesIn(parts.length ? afterSeconds : MARGIN_SECONDS);
    parts.push({ at, sound });
    end = at + sound.length;
  };
  for (const text of headers) {
    const burst = keyBurst(generator, text ?? headers.find(Boolean) ?? '', sender);
    append(text === null ? burst.amplify(0) : burst, gapSeconds);
  }
  if (attention) {
    const frequenciesHz = NOMINAL_HZ[attention.tone];
    const tone = generator.silence(samplesIn(attention.seconds));
    for (const hz of frequenciesHz) tone.addSine(hz + (attention.errorHz ?? 0), 1 / frequenciesHz.length);
    append(tone, pauseSeconds);
  }
  if (speechSeconds) {
    const voice = speech(generator, samplesIn(speechSeconds));
    append(voice.amplify(0.9 / voice.peak), pauseSeconds);
  }
  for (let i = 0; i < eoms; i++) append(keyBurst(generator, END_OF_MESSAGE, sender), i ? gapSeconds : pauseSeconds);
  const audio = generator.silence(end + samplesIn(eoms ? MARGIN_SECONDS : UNENDED_SECONDS));
  const placed = parts.map(({ at, sound }) => audio.part(at, sound.length).add(sound));
  return { generator, audio, headerBursts: placed.slice(0, headers.length) };
}

/** Audio within full scale, and the level that its marks came to. */
export function makeActivation(
  generator: SignalGenerator,
  activation: Activation,
): { audio: Strip; levelDbfs: number; isClipped: boolean } {
  const { damages = [], ebN0Db, levelDbfs } = activation;
  const transmission = send(generator, activation);
  const { audio } = transmission;
  for (const damage of damages) damage(transmission);
  if (ebN0Db !== undefined) {
    const noisePerHz = (0.5 * BIT_SECONDS) / 10 ** (ebN0Db / 10);
    audio.addNoise(Math.sqrt((noisePerHz * generator.sampleRateHz) / 2));
  }
  const peak = audio.peak || 1;
  const gain = levelDbfs === undefined ? PEAK / peak : 10 ** (levelDbfs / 20);
  return { audio: audio.amplify(gain, 1), levelDbfs: 20 * Math.log10(gain), isClipped: gain * peak > 1.001 };
}
