// An accepted alert's audio, by the chain of ECIG 3.5.1: what is attached, else speech, else nothing. No failure on
// the way stops the alert. Each one is noted, and the next link takes over.

import { type Arrangement, arrangeLanguages, joinLanguages } from '../../cap/arrange.js';
import { quote } from '../../cap/limits.js';
import type { AcceptedTranslation, Rendition } from '../../cap/translate.js';
import { checkSampleRate } from '../../core/load.js';
import { joinSamples } from '../../core/samples.js';
import { TocsinError } from '../../errors.js';
import { type Activation, buildActivation } from '../../same/activation.js';
import { capAudio } from '../../same/audio-cap.js';
import { checkDictionary } from '../../spoken/dictionary.js';
import { commandSpeech } from '../speech.js';
import { type CapAudioOptions, MAX_HELD_SECONDS } from './options.js';
import { decodeRecording, fetchRecording } from './recording.js';
import { isLocal } from './source.js';
import { speakScript } from './spoken.js';
import { type LiveAudio, openStream } from './stream.js';

export interface CapAudioPart {
  language: string;
  source: 'embedded' | 'download' | 'file' | 'stream' | 'speech';
  /** Null for a live stream. */
  seconds: number | null;
  /** It ran past the limit, and lost its end or, if it is speech, its least needed words. */
  cut: boolean;
}

export interface CapAudio extends Arrangement {
  sampleRateHz: number;
  /** With the option `live`, a stream that has started. It stands in place of `message`. */
  live?: LiveAudio;
  /** One for each language that can be heard, in order. None means codes only. */
  parts: CapAudioPart[];
  /** The first language had audio attached that could not be used; see `judgeDuplicate`. */
  audioFailed: boolean;
  /** Each fall-back and its cause, for the log. */
  notes: string[];
}

interface Sound {
  source: CapAudioPart['source'];
  samples?: Float32Array;
  live?: LiveAudio;
  cut?: boolean;
}

type Attempt = [what: string, get: () => Promise<Sound>];

const MIN_BROKEN_STREAM_SECONDS = 10;

async function record(stream: LiveAudio, sampleRateHz: number, note: (text: string) => void): Promise<Sound> {
  const blocks: Float32Array[] = [];
  let length = 0;
  for await (const block of stream.blocks) {
    blocks.push(block);
    length += block.length;
    if (length >= MAX_HELD_SECONDS * sampleRateHz) break;
  }
  // Nothing has aired yet, and a scrap of a message is worth less than the whole text spoken.
  if (stream.failure && length < MIN_BROKEN_STREAM_SECONDS * sampleRateHz) throw new TocsinError(stream.failure);
  if (stream.failure) note(`the stream ended early: ${stream.failure}`);
  return { source: 'stream', samples: joinSamples(blocks), cut: stream.cut };
}

function attempts(rendition: Rendition, event: string, options: CapAudioOptions, note: (text: string) => void) {
  const { sampleRateHz, speech = commandSpeech() } = options;
  const { kind, uri, base64 } = rendition.audio ?? {};
  const chain: Attempt[] = [];
  const add = (what: string, source: Sound['source'], get: () => Promise<Float32Array>): void => {
    chain.push([what, async () => ({ source, samples: await get() })]);
  };
  if (base64) {
    add('the embedded audio', 'embedded', () => decodeRecording(Buffer.from(base64, 'base64'), event, sampleRateHz));
  }
  if (uri && kind === 'stream') {
    const get = async (): Promise<Sound> => {
      const live = await openStream(uri, event, options);
      return options.live ? { source: 'stream', live } : record(live, sampleRateHz, note);
    };
    chain.push(['the stream', get]);
  } else if (uri) {
    add('the recording', isLocal(uri) ? 'file' : 'download', () => fetchRecording(uri, event, options));
  }
  if (speech) {
    const get = async (): Promise<Sound> => ({
      source: 'speech',
      ...(await speakScript(rendition.script, event, speech, options)),
    });
    chain.push(['speech', get]);
  }
  return chain;
}

async function hear(rendition: Rendition, event: string, options: CapAudioOptions, notes: string[]) {
  const { language } = rendition;
  const note = (text: string): void => void notes.push(`${quote(language).slice(1, -1)}: ${text}`);
  for (const [what, get] of attempts(rendition, event, options, note)) {
    if (options.signal?.aborted) break;
    try {
      const sound = await get();
      if (!sound.samples) return { ...sound, language };
      if (!sound.samples.some(Boolean)) throw new TocsinError('it is silent');
      const capped = capAudio(event, sound.samples, options.sampleRateHz);
      const cut = capped.cut || sound.cut || capped.samples.length >= MAX_HELD_SECONDS * options.sampleRateHz;
      const seconds = Math.round(capped.samples.length / options.sampleRateHz);
      if (cut) note(`${what} was cut ${sound.source === 'speech' ? 'to' : 'at'} ${seconds} s`);
      return { ...sound, language, samples: capped.samples, cut };
    } catch (error) {
      note(`${what} was not used: ${(error as Error).message}`);
    }
  }
  return undefined;
}

/** Rejects only for wrong options, or when `signal` is aborted. */
export async function gatherCapAudio(translation: AcceptedTranslation, options: CapAudioOptions): Promise<CapAudio> {
  const { renditions, fallback, header } = translation;
  const { sampleRateHz } = options;
  checkSampleRate(sampleRateHz);
  checkDictionary(options.dictionary ?? {});
  const notes: string[] = [];
  // Together, so that the time-outs of several languages do not add up.
  const heard = await Promise.all(
    renditions.map((each, index) => hear(each, header.event, index ? { ...options, live: false } : options, notes)),
  );
  if (fallback && !heard.some(Boolean)) heard.push(await hear(fallback, header.event, options, notes));
  const sounds = heard.filter((sound) => sound !== undefined);
  const live = sounds[0]?.live;
  if (options.signal?.aborted) live?.close();
  options.signal?.throwIfAborted();
  if (!sounds.length) notes.push('there is no audio, so the alert goes out as codes only (ECIG 3.5.1(4))');
  const clips = sounds.flatMap(({ samples }) => (samples ? [samples] : []));
  return {
    sampleRateHz,
    ...(live ? { live, afterEom: clips } : arrangeLanguages(header.event, clips, sampleRateHz)),
    parts: sounds.map(({ language, source, samples, cut = false }) => {
      return { language, source, seconds: samples ? samples.length / sampleRateHz : null, cut };
    }),
    audioFailed: Boolean(renditions[0]?.audio) && (heard[0]?.source ?? 'speech') === 'speech',
    notes,
  };
}

/** The whole activation. The attention signal is sent if and only if a message follows it (ECIG 3.2). */
export function capActivation({ header }: AcceptedTranslation, audio: CapAudio): Activation {
  const { message, afterEom, sampleRateHz, parts } = audio;
  if (audio.live)
    throw new TocsinError('A live stream cannot be made into one piece: gather the audio without `live`.');
  const { samples } = buildActivation(header.text, {
    sampleRateHz,
    tone: message ? 'eas' : 'none',
    audio: message && { samples: message, sampleRateHz },
  });
  const whole = afterEom.length ? joinSamples([samples, joinLanguages(afterEom, sampleRateHz)]) : samples;
  return { samples: whole, sampleRateHz, audioCut: parts.some(({ cut }) => cut) };
}
