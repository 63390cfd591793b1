// One activation as a sequence of steps, made only as they are needed, since a live message decides what comes next.

import type { OutputConfig } from '../../config/output.js';
import { attentionPart, endOfMessagePart, headerPart, MAX_ATTENTION_SECONDS } from '../../same/activation.js';
import { AudioCap, messageLimitSeconds } from '../../same/audio-cap.js';
import type { AudioPieces } from '../../store/entry.js';
import type { Blocks } from '../message/clean.js';
import { isInPrelude } from '../message/live.js';
import { type MessageOutput, type MessageSource, messageAudio, storedAudio } from '../message/play.js';
import type { Recording } from '../message/recording.js';
import type { Phase } from '../on-air.js';

/** Audio to play; or a phase, which begins when all before it has played; or undefined, for nothing yet. */
export type Step = Float32Array | Phase | undefined;
export type Steps = Generator<Step, void>;

export interface AirMessage extends MessageSource {
  tone: boolean;
  /** Further languages. */
  afterEom?: AudioPieces;
}

export interface AirContext extends MessageOutput {
  startDelayMs?: number;
}

/** A live message that trickles in gets this much longer on air than its audio may last. */
const STALL_ALLOWANCE_SECONDS = 5;
const FADE_SECONDS = 0.01;

const signalOf = ({ rate_hz, level_dbfs }: OutputConfig) => ({ sampleRateHz: rate_hz, levelDbfs: level_dbfs });
const silence = (ms: number, { rate_hz }: OutputConfig) => new Float32Array(Math.round((ms * rate_hz) / 1000));

/** All message audio passes through here. */
function* capped(blocks: Blocks, event: string, { output, steadyMs }: AirContext): Steps {
  const cap = new AudioCap(event, output.rate_hz);
  const deadlineMs = steadyMs() + (messageLimitSeconds(event) + STALL_ALLOWANCE_SECONDS) * 1000;
  for (const block of blocks) {
    yield block && cap.take(block);
    if (cap.full || (!block && steadyMs() > deadlineMs)) return;
  }
}

/** The time that the output takes to start is part of the lead. */
export function* leadSteps(output: OutputConfig, startDelayMs = 0): Steps {
  yield 'lead';
  yield silence(Math.max(0, output.lead_ms - startDelayMs), output);
}

export function* closingSteps(output: OutputConfig, afterEom: Iterable<Step> = []): Steps {
  yield 'eom';
  yield endOfMessagePart(signalOf(output));
  yield 'after';
  yield* afterEom;
  yield* tailSteps(output);
}

export function* tailSteps(output: OutputConfig): Steps {
  yield 'tail';
  yield silence(output.tail_ms, output);
}

/** A live message is examined as late as possible, when the most is known of it. */
function* linger({ queuedSeconds }: AirContext): Steps {
  while (queuedSeconds() > 0.75) yield undefined;
}

function* liveAttention(event: string, { live }: AirMessage, air: AirContext): Steps {
  const { output } = air;
  const toneOf = (toneSeconds?: number) => attentionPart(output.tone, { ...signalOf(output), toneSeconds });
  const usual = toneOf(output.tone_s);
  if (!usual.length) return;
  yield 'attention';
  const step = Math.round(output.rate_hz / 4);
  const tone = event === 'EAN' ? usual : toneOf(MAX_ATTENTION_SECONDS);
  let at = usual.findLastIndex(Boolean) - step;
  yield tone.subarray(0, at);
  // A sender's tone may last 25 s. Only an EAN may stay silent on air while it waits for that to end.
  for (const last = tone.findLastIndex(Boolean) - 2 * step; at < last; at += step) {
    yield* linger(air);
    if (!live().every(isInPrelude)) break;
    yield tone.subarray(at, at + step);
  }
  const fade = FADE_SECONDS * output.rate_hz;
  yield tone.slice(at, at + step).map((sample, i) => sample * Math.min(1, (step - i) / fade));
  // The usual pause would put the message further behind.
  yield silence(250, output);
  yield* linger(air);
}

export function* activationSteps(header: string, event: string, message: AirMessage, air: AirContext): Steps {
  const { output } = air;
  yield* leadSteps(output, air.startDelayMs);
  yield 'header';
  yield headerPart(header, signalOf(output));
  if (message.isLive) {
    yield* linger(air);
    const isEmpty = ({ end, start, hadTone }: Recording) => end === start && !hadTone;
    if (!message.live().every(isEmpty)) yield* liveAttention(event, message, air);
  } else if (message.tone && output.tone !== 'none') {
    yield 'attention';
    yield attentionPart(output.tone, { ...signalOf(output), toneSeconds: output.tone_s });
  }
  yield 'message';
  yield* capped(messageAudio(event, message, air), event, air);
  const { afterEom } = message;
  yield* closingSteps(output, afterEom ? capped(storedAudio(event, afterEom, output), event, air) : []);
}
