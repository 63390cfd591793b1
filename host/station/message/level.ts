// Brings a message to the station's loudness with one gain for all of it, and limits the peaks that this leaves.

import type { OutputConfig } from '../../config/output.js';
import type { AudioPieces } from '../../store/entry.js';
import { type Blocks, blocksOf, power } from './clean.js';
import type { Recording } from './recording.js';

export type Levels = Pick<OutputConfig, 'rate_hz' | 'level_dbfs' | 'level_messages' | 'message_dbfs'>;

/** Speech at this RMS level, against the peak of the codes, just reaches that peak. */
const USUAL_MESSAGE_DB = -15;
const MAX_GAIN = 100;
/** About 400 ms, and the gates, are as in ITU-R BS.1770. Its weighting is left out: this is all speech. */
const WINDOW_BLOCKS = 13;
const ABSOLUTE_GATE = 1e-8;
const RELATIVE_GATE = 0.1;
const RELEASE_SECONDS = 0.08;

const toLevel = (decibels: number): number => 10 ** (decibels / 20);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
const wantedLevel = ({ message_dbfs, level_dbfs }: Levels): number =>
  toLevel(message_dbfs ?? level_dbfs + USUAL_MESSAGE_DB);

/** The RMS level of its words, leaving out the pauses. */
export function loudnessOf(audio: AudioPieces): number {
  const powers = Array.from(blocksOf(audio, { isReused: true }), power);
  const windows = powers
    .map((_, at) => mean(powers.slice(at, at + WINDOW_BLOCKS)))
    .filter((each) => each > ABSOLUTE_GATE);
  const gate = RELATIVE_GATE * mean(windows);
  return Math.sqrt(mean(windows.filter((each) => each > gate)));
}

export const gainForStored = (loudness: number, output: Levels): number =>
  output.level_messages && loudness ? Math.min(wantedLevel(output) / loudness, MAX_GAIN) : 1;

/** A live message cannot be measured before it airs, but its sender's header shows how the monitor is set. */
export const gainForLive = ({ burstLevel }: Recording, output: Levels): number =>
  gainForStored(burstLevel * Math.SQRT2 * toLevel(USUAL_MESSAGE_DB), output);

/** No sample passes the peak of the codes. The gain drops at once for a peak, and comes back gently. */
export function* leveled(blocks: Blocks, gain: number, output: Levels): Blocks {
  if (!output.level_messages) return yield* blocks;
  const ceiling = toLevel(output.level_dbfs);
  const release = Math.exp(-1 / (RELEASE_SECONDS * output.rate_hz));
  let peak = 0;
  for (const block of blocks) {
    for (let i = 0; block && i < block.length; i++) {
      const sample = (block[i] as number) * gain;
      peak = Math.max(Math.abs(sample), peak * release);
      block[i] = peak > ceiling ? (sample * ceiling) / peak : sample;
    }
    yield block;
  }
}
