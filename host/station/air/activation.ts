// One activation as a sequence of steps, made only as they are needed, since a live message decides what comes next.

import { toFloat32 } from '../../audio/stream.js';
import type { OutputConfig } from '../../config/output.js';
import { Resampler } from '../../core/resampler.js';
import { attentionPart, endOfMessagePart, headerPart } from '../../same/activation.js';
import { AudioCap, messageLimitSeconds } from '../../same/audio-cap.js';
import type { AudioPieces } from '../../store/entry.js';
import { playLive } from '../message/live.js';
import type { Recording } from '../message/recording.js';
import type { Phase } from '../on-air.js';

/** Audio to play; or a phase, which begins when all before it has played; or undefined, for nothing yet. */
export type Step = Float32Array | Phase | undefined;
export type Steps = Generator<Step, void>;

export type Message = (
  | { kind: 'stored'; tone: boolean; audio?: AudioPieces; afterEom?: AudioPieces }
  | { kind: 'live'; recording: Recording }
) & {
  catchUp?: boolean;
  /** A monitor's recording of the same alert that is still going, for when this message proves not to be the whole. */
  spare?(): Recording | undefined;
};

export interface AirContext {
  output: OutputConfig;
  startDelayMs?: number;
  queuedSeconds(): number;
  retract(): number;
  steadyMs(): number;
}

type Blocks = Iterable<Float32Array | undefined>;

/** A live message that trickles in gets this much longer on air than its audio may last. */
const STALL_ALLOWANCE_SECONDS = 5;

const signalOf = ({ rate_hz, level_dbfs }: OutputConfig) => ({ sampleRateHz: rate_hz, levelDbfs: level_dbfs });
const silence = (ms: number, { rate_hz }: OutputConfig) => new Float32Array(Math.round((ms * rate_hz) / 1000));

function* resampled(blocks: Blocks, fromHz: number, toHz: number): Blocks {
  const resampler = new Resampler(fromHz, toHz);
  for (const block of blocks) yield block && resampler.push(block);
  yield resampler.end();
}

function* blocksOf({ pieces }: AudioPieces): Blocks {
  for (const piece of pieces) yield toFloat32(piece);
}

function* messageBlocks(message: Message, { output, queuedSeconds, retract }: AirContext): Blocks {
  const { catchUp = false, spare } = message;
  if (message.kind === 'stored' && message.audio) {
    yield* resampled(blocksOf(message.audio), message.audio.sampleRateHz, output.rate_hz);
  }
  let recording = message.kind === 'live' ? message.recording : spare?.();
  for (let join = false; recording; join = true) {
    yield* resampled(
      playLive(recording, { catchUp, join, queuedSeconds, retract }),
      recording.sampleRateHz,
      output.rate_hz,
    );
    recording = recording.ending === 'eom' ? undefined : spare?.();
  }
}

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

export function* activationSteps(header: string, event: string, message: Message, air: AirContext): Steps {
  const { output } = air;
  yield* leadSteps(output, air.startDelayMs);
  yield 'header';
  yield headerPart(header, signalOf(output));
  // The later that a live message is looked at, the more is known of it.
  const linger = function* (): Steps {
    while (message.kind === 'live' && air.queuedSeconds() > 0.75) yield undefined;
  };
  yield* linger();
  const isEmpty = ({ end, start, hadTone }: Recording) => end === start && !hadTone;
  if (message.kind === 'stored' ? message.tone : !isEmpty(message.recording)) {
    const tone = attentionPart(output.tone, { ...signalOf(output), toneSeconds: output.tone_s });
    // The pause after it would put a live message further behind.
    const length = message.kind === 'live' ? tone.findLastIndex(Boolean) + output.rate_hz / 4 : tone.length;
    if (tone.length) yield 'attention';
    yield tone.subarray(0, length);
    yield* linger();
  }
  yield 'message';
  yield* capped(messageBlocks(message, air), event, air);
  const audio = message.kind === 'stored' && message.afterEom;
  yield* closingSteps(
    output,
    audio ? capped(messageBlocks({ kind: 'stored', tone: false, audio }, air), event, air) : [],
  );
}
