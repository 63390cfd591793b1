// The last steps before any message goes out, whatever its source. Each takes blocks of `TONE_FRAME_SECONDS`, and
// passes on the undefined that a live message yields while it waits.

import type { AudioPieces } from '../../store/entry.js';
import { TONE_FRAME_SECONDS, toneShare } from './measure.js';

export type Blocks = Iterable<Float32Array | undefined>;

/** A tone in noise still has this share of the power, and no vowel keeps to one of its frequencies for so long. */
const TONE_SHARE = 0.5;
const TONE_BLOCKS = Math.round(0.36 / TONE_FRAME_SECONDS);
const MAX_PAUSE_BLOCKS = Math.round(4 / TONE_FRAME_SECONDS);

/** With `isReused`, each block overwrites the last, and reading a whole message leaves no garbage. */
export function* blocksOf({ pieces, sampleRateHz }: AudioPieces, { isReused = false } = {}): Generator<Float32Array> {
  const size = Math.round(TONE_FRAME_SECONDS * sampleRateHz);
  let block = new Float32Array(size);
  let filled = 0;
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; ) {
      const count = Math.min(size - filled, piece.length - at);
      copyAsFloats(block, filled, piece.subarray(at, at + count));
      at += count;
      filled = (filled + count) % size;
      if (filled) continue;
      yield block;
      if (!isReused) block = new Float32Array(size);
    }
  }
  if (filled) yield block.subarray(0, filled);
}

function copyAsFloats(block: Float32Array, at: number, words: Int16Array): void {
  for (let i = 0; i < words.length; i++) block[at + i] = (words[i] as number) / 32768;
}

/** The mean is left out, since a steady offset makes no sound. */
export function power(block: Float32Array): number {
  let sum = 0;
  let energy = 0;
  for (let i = 0; i < block.length; i++) {
    sum += block[i] as number;
    energy += (block[i] as number) ** 2;
  }
  return block.length ? energy / block.length - (sum / block.length) ** 2 : 0;
}

/** Silences any attention signal: a second one would set off receivers again. It holds back what may be its start. */
export function* withoutTones(blocks: Blocks, sampleRateHz: number): Blocks {
  const held: Float32Array[] = [];
  let run = 0;
  for (const block of blocks) {
    if (!block) {
      yield block;
      continue;
    }
    run = toneShare(block, sampleRateHz) > TONE_SHARE ? run + 1 : 0;
    held.push(block);
    if (run >= TONE_BLOCKS) for (const tone of held) tone.fill(0);
    if (!run || run >= TONE_BLOCKS) yield* held.splice(0);
  }
  yield* held;
}

/** Shortens each long pause to a few seconds. `quietLevel` is RMS. */
export function* withoutDeadAir(blocks: Blocks, quietLevel: number): Blocks {
  let run = 0;
  for (const block of blocks) {
    if (block) run = power(block) > quietLevel ** 2 ? 0 : run + 1;
    if (!block || run <= MAX_PAUSE_BLOCKS) yield block;
  }
}
