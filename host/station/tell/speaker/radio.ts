// What the speaker plays of the radio: a message as it arrives, one that is stored, or the broadcast itself. All of it
// loses its SAME bursts and attention signals twice over: where a decoder found them, and wherever it sounds like one.

import { type AudioBlock, toFloat32 } from '../../../audio/stream.js';
import type { AudioPieces } from '../../../store/entry.js';
import { type Blocks, blocksOf } from '../../message/clean.js';
import { gainForLive, gainForStored, type Levels, loudnessOf } from '../../message/level.js';
import { type LiveOutput, playLive } from '../../message/live.js';
import { NationalMessage } from '../../message/national.js';
import { finished } from '../../message/play.js';
import { Recording } from '../../message/recording.js';
import { watchForCodes } from '../../message/stray-codes.js';
import { withoutSignals } from './without-signals.js';

/** How the speaker is set, and how its output stands. */
export interface Playing {
  levels: Levels;
  isDry(): boolean;
  steadyMs(): number;
}

/** Live audio plays this far behind the decoder, which by then has reported an EOM. */
const DELAY_SECONDS = 1.5;
/** Goes ahead of live audio when the output has run dry, against the jitter between its blocks. */
const CUSHION_SECONDS = 0.6;
/** A third burst, a tone of 25 s and the pause after it are over by then. */
const FIRST_WORD_MS = 40_000;
/** The broadcast has no header to show its level. Speech on a receiver that is well set has about this RMS. */
const BROADCAST_LOUDNESS = 0.12;
/** With `DELAY_SECONDS` in hand, nothing that has been queued ever needs to be taken back. */
const UNQUEUED: LiveOutput = { queuedSeconds: () => 0, retract: () => 0 };

const cleaned = (blocks: Blocks, sampleRateHz: number, gain: number, levels: Levels): Blocks =>
  finished(withoutSignals(blocks, sampleRateHz), sampleRateHz, gain, levels);

export const playStored = (audio: AudioPieces, levels: Levels): Blocks =>
  cleaned(blocksOf(audio), audio.sampleRateHz, gainForStored(loudnessOf(audio), levels), levels);

function* behind(recording: Recording, blocks: Blocks): Blocks {
  for (const block of blocks) {
    yield block;
    while (!recording.ending && recording.length - recording.played < recording.frames(DELAY_SECONDS)) yield undefined;
  }
}

function* playGrowing(recording: Recording, blocks: Blocks, gain: number, { levels, isDry }: Playing): Blocks {
  for (const block of cleaned(behind(recording, blocks), recording.sampleRateHz, gain, levels)) {
    if (block?.length && isDry()) yield new Float32Array(Math.round(CUSHION_SECONDS * levels.rate_hz));
    yield block;
  }
}

/** From its first word, in the cleanest of its copies. Returns whether it had any. */
export function* playArriving(
  copies: () => Recording[],
  playing: Playing,
): Generator<Float32Array | undefined, boolean> {
  const { levels, steadyMs } = playing;
  const giveUpMs = steadyMs() + FIRST_WORD_MS;
  let hadWords = false;
  for (const stretch of new NationalMessage(copies, { ...UNQUEUED, steadyMs }).stretches()) {
    if (stretch) {
      const { recording, blocks } = stretch;
      yield* playGrowing(recording, blocks, gainForLive(recording, levels), playing);
      // An EOM passes for a first word until the decoder has reported it.
      hadWords ||= recording.end !== recording.start;
    } else if (!hadWords && steadyMs() > giveUpMs) break;
    else yield undefined;
  }
  return hadWords;
}

/** A monitor's audio from now on. */
export class Broadcast {
  #heard: { recording: Recording; watch: ReturnType<typeof watchForCodes> } | undefined;

  take({ channels: [samples], sampleRateHz }: AudioBlock): void {
    if (!samples) return;
    if (this.#heard?.recording.sampleRateHz !== sampleRateHz) {
      const recording = new Recording(sampleRateHz);
      this.#heard?.recording.finish(Infinity, 'lost');
      this.#heard = { recording, watch: watchForCodes(sampleRateHz, (from, to) => recording.mute(from, to)) };
    }
    const floats = toFloat32(samples);
    this.#heard.recording.append(floats);
    this.#heard.watch.push(floats);
  }

  /** It has no end of its own. */
  *play(playing: Playing): Blocks {
    for (;;) {
      const { recording } = this.#heard ?? {};
      if (recording) {
        const blocks = playLive(recording, 0, UNQUEUED, () => false);
        yield* playGrowing(recording, blocks, gainForStored(BROADCAST_LOUDNESS, playing.levels), playing);
      }
      yield undefined;
    }
  }
}
