// An alert's message as it goes out: cleaned, leveled and at the output's rate.

import type { OutputConfig } from '../../config/output.js';
import { Resampler } from '../../core/resampler.js';
import type { AudioPieces } from '../../store/entry.js';
import { type Blocks, blocksOf, power, withoutDeadAir, withoutTones } from './clean.js';
import { gainForLive, gainForStored, type Levels, leveled, loudnessOf } from './level.js';
import { isInPrelude, type LiveOutput } from './live.js';
import { NationalMessage } from './national.js';
import type { Recording } from './recording.js';

export interface MessageSource {
  /** It begins while it is still arriving. */
  isLive: boolean;
  audio?: AudioPieces;
  /** The audio is only a voice reading the text, or a recording that broke off. */
  isStandIn: boolean;
  /** The recordings of a national message, which may grow in number while it plays. */
  live(): Recording[];
  /** Another national message is arriving live, and waits for this one. */
  isOutranked(): boolean;
  /** It has moved to another monitor's copy. */
  onSwitch(recording: Recording): void;
  /** It has ended with less than the whole of a national message. */
  onFragment(): void;
}

export interface MessageOutput extends LiveOutput {
  output: OutputConfig;
  steadyMs(): number;
}

/** Against the level of the words, 30 dB down. */
const PAUSE_LEVEL = 0.03;
/** With the pause before the EOM, the air is then dead for under 10 s. */
const MAX_LIVE_SILENCE_MS = 8000;

export function* finished(blocks: Blocks, sampleRateHz: number, gain: number, output: Levels): Blocks {
  function* resampled(): Blocks {
    const resampler = new Resampler(sampleRateHz, output.rate_hz);
    for (const block of blocks) yield block && resampler.push(block);
    yield resampler.end();
  }
  yield* leveled(resampled(), gain, output);
}

export function storedAudio(event: string, audio: AudioPieces, output: OutputConfig): Blocks {
  const loudness = loudnessOf(audio);
  const words = withoutTones(blocksOf(audio), audio.sampleRateHz);
  const blocks = event === 'EAN' ? words : withoutDeadAir(words, PAUSE_LEVEL * loudness);
  return finished(blocks, audio.sampleRateHz, gainForStored(loudness, output), output);
}

function* liveAudio(event: string, national: NationalMessage, source: MessageSource, air: MessageOutput): Blocks {
  const { output, steadyMs, queuedSeconds } = air;
  const airMs = () => steadyMs() + 1000 * queuedSeconds();
  let soundMs = airMs();
  const isDead = (): boolean => {
    if (source.live().every(isInPrelude) && source.live().length && airMs() - soundMs < 4 * MAX_LIVE_SILENCE_MS)
      return false;
    return event !== 'EAN' && airMs() - soundMs > MAX_LIVE_SILENCE_MS;
  };
  for (const stretch of national.stretches()) {
    if (isDead()) return;
    if (!stretch) {
      yield undefined;
      continue;
    }
    const { recording, blocks } = stretch;
    const { sampleRateHz, burstLevel, quietLevel } = recording;
    const gain = gainForLive(recording, output);
    const pausePower = (gain * Math.max(PAUSE_LEVEL * burstLevel, quietLevel)) ** 2;
    source.onSwitch(recording);
    soundMs = airMs();
    for (const block of finished(withoutTones(blocks, sampleRateHz), sampleRateHz, gain, output)) {
      if (block && power(block) > pausePower) soundMs = airMs();
      if (isDead()) return;
      yield block;
    }
  }
}

export function* messageAudio(event: string, source: MessageSource, air: MessageOutput): Blocks {
  const national = new NationalMessage(source.live, air);
  // A voice that reads a national message's text gives way to the message itself.
  const mayGiveWay = event === 'EAN' && source.isStandIn;
  let count = 0;
  for (const block of source.audio ? storedAudio(event, source.audio, air.output) : []) {
    if (mayGiveWay && count++ % 8 === 0 && (source.isOutranked() || national.opening())) break;
    yield block;
  }
  if (!source.isLive && !mayGiveWay) return;
  yield* liveAudio(event, national, source, air);
  if (event === 'EAN' && !national.isWhole) source.onFragment();
}
