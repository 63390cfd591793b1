// An EAS activation as audio, in the order of 47 CFR 11.31(c):
//
//   header  header  header  attention signal  message  NNNN  NNNN  NNNN
//
// Every part ends with the pause that must follow it, so a station can play the parts one after another.

import { modulateBurst } from '../core/modulator.js';
import { resample } from '../core/resampler.js';
import { joinSamples } from '../core/samples.js';
import type { SignalOptions } from '../core/signal.js';
import { generateTone } from '../core/tones.js';
import { TocsinError } from '../errors.js';
import { capAudio } from './audio-cap.js';
import { END_OF_MESSAGE, parseHeader, type SameHeader } from './header.js';

export type AttentionTone = 'eas' | 'nwr' | 'none';

export interface AttentionOptions extends SignalOptions {
  /** From 8 to 25 (47 CFR 11.31(c)). The default is 8 for `eas` and 10 for `nwr`. */
  toneSeconds?: number;
}

export interface ActivationOptions extends AttentionOptions {
  /** The default is `eas`, but `none` for a weekly test with no message (47 CFR 11.61). */
  tone?: AttentionTone;
  /** The message, in mono at any rate. */
  audio?: { samples: Float32Array; sampleRateHz: number };
}

export interface Activation {
  samples: Float32Array;
  sampleRateHz: number;
  /** The message ran past the limit and was cut. */
  audioCut: boolean;
}

export const MIN_ATTENTION_SECONDS = 8;
export const MAX_ATTENTION_SECONDS = 25;

const PAUSE_SECONDS = 1;
/** Weather radio leaves longer between its tone and the voice. */
const NWR_VOICE_PAUSE_SECONDS = 3;
/** Players and sound cards often swallow the start of a file. */
const LEAD_IN_SECONDS = 0.5;

function silence(seconds: number, { sampleRateHz }: SignalOptions): Float32Array {
  return new Float32Array(Math.ceil(seconds * sampleRateHz));
}

function threeBursts(text: string, options: SignalOptions): Float32Array {
  const burst = modulateBurst(text, options);
  const pause = silence(PAUSE_SECONDS, options);
  return joinSamples([burst, pause, burst, pause, burst, pause]);
}

/** Liberal, since a relay must pass on what it heard. `formatHeader` is the strict check for a new header. */
function readHeader(text: string): SameHeader {
  const header = typeof text === 'string' ? parseHeader(text) : undefined;
  if (header && header.text === text) return header;
  throw new TocsinError(`${JSON.stringify(text)} is not a SAME header: make one with formatHeader.`);
}

/** The three header bursts. */
export function headerPart(header: string, options: SignalOptions): Float32Array {
  return threeBursts(readHeader(header).text, options);
}

/** The attention signal. Empty for `none`. */
export function attentionPart(tone: AttentionTone, options: AttentionOptions): Float32Array {
  if (tone === 'none') return new Float32Array(0);
  if (tone !== 'eas' && tone !== 'nwr') {
    throw new TocsinError(`An activation cannot have the tone ${JSON.stringify(tone)}: use eas, nwr or none.`);
  }
  const { toneSeconds } = options;
  if (toneSeconds !== undefined && !(toneSeconds >= MIN_ATTENTION_SECONDS && toneSeconds <= MAX_ATTENTION_SECONDS)) {
    throw new TocsinError(
      `An attention signal cannot last ${toneSeconds} s: use ${MIN_ATTENTION_SECONDS} to ${MAX_ATTENTION_SECONDS} s.`,
    );
  }
  const signal = generateTone(tone, { ...options, durationSeconds: toneSeconds });
  return joinSamples([signal, silence(tone === 'nwr' ? NWR_VOICE_PAUSE_SECONDS : PAUSE_SECONDS, options)]);
}

/** The three end-of-message bursts. It opens with a pause too, since a streamed message brings none of its own. */
export function endOfMessagePart(options: SignalOptions): Float32Array {
  const bursts = threeBursts(END_OF_MESSAGE, options);
  return joinSamples([silence(PAUSE_SECONDS, options), bursts]);
}

/** A whole activation. The message is capped and resampled, and keeps its own level. */
export function buildActivation(header: string, options: ActivationOptions): Activation {
  const { event } = readHeader(header);
  const { audio, sampleRateHz, toneSeconds } = options;
  const tone = options.tone ?? (event === 'RWT' && !audio && toneSeconds === undefined ? 'none' : 'eas');
  const opening = [headerPart(header, options), attentionPart(tone, options)];
  const capped = audio && capAudio(event, audio.samples, audio.sampleRateHz);
  const message = capped ? [resample(capped.samples, audio.sampleRateHz, sampleRateHz, options)] : [];
  const samples = joinSamples([silence(LEAD_IN_SECONDS, options), ...opening, ...message, endOfMessagePart(options)]);
  return { samples, sampleRateHz, audioCut: capped?.cut ?? false };
}
