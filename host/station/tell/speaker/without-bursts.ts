// Silences SAME bursts by their sound alone. A decoder reports a burst only once it is over, and a garbled one never.

import { type Blocks, power } from '../../message/clean.js';
import { TONE_FRAME_SECONDS } from '../../message/measure.js';

/** A band-pass filter that has mark and space on either side of its peak, each at 86% of its power. */
const CENTER_HZ = 1804;
const QUALITY = 1.4;
/** A burst in noise still has this share of the power, and no sound of speech keeps to that band for so long. */
const BURST_SHARE = 0.55;
/** An EOM, which is the shortest burst, lasts 0.31 s. */
const BURST_BLOCKS = Math.round(0.24 / TONE_FRAME_SECONDS);

function bandShare(block: Float32Array, sampleRateHz: number): number {
  const angle = (2 * Math.PI * CENTER_HZ) / sampleRateHz;
  const width = angle / (2 * QUALITY);
  const [gain, first, second] = [width, 2 * Math.cos(angle), width - 1].map((each) => each / (1 + width)) as number[];
  let [last, earlier, energy] = [0, 0, 0];
  for (let i = 2; i < block.length; i++) {
    const change = (block[i] as number) - (block[i - 2] as number);
    const next = (gain as number) * change + (first as number) * last + (second as number) * earlier;
    earlier = last;
    last = next;
    energy += next * next;
  }
  return energy / (block.length * power(block) + 1e-9);
}

/** Takes blocks of `TONE_FRAME_SECONDS`, and holds back what may be a burst's start. The block on either side goes too. */
export function* withoutBursts(blocks: Blocks, sampleRateHz: number): Blocks {
  const held: Float32Array[] = [];
  let run = 0;
  for (const block of blocks) {
    if (!block) {
      yield block;
      continue;
    }
    const wasBurst = run >= BURST_BLOCKS;
    run = bandShare(block, sampleRateHz) > BURST_SHARE ? run + 1 : 0;
    held.push(block);
    const isBurst = wasBurst || run >= BURST_BLOCKS;
    if (isBurst) for (const each of held) each.fill(0);
    if (isBurst || !run) yield* held.splice(0, held.length - 1);
  }
  yield* held;
}
