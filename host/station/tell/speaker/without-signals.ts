// Silences SAME bursts and attention signals by their sound alone, even under noise. A decoder reports one only once it
// is over, and a garbled or short one never.

import { type Blocks, power } from '../../message/clean.js';
import { TONE_FRAME_SECONDS, toneShare } from '../../message/measure.js';

/** A band-pass filter that has mark and space on either side of its peak, each at 86% of its power. */
const CENTER_HZ = 1804;
const QUALITY = 1.4;
/** A burst that is off frequency still has this share of the power, and no speech keeps to that band for so long. */
const BAND_SHARE = 0.55;
/** An EOM, which is the shortest burst, lasts 0.31 s. */
const BURST_SECONDS = 0.24;
/** Tones that are 10 dB under the noise still have this share. Half of a burst's power lies in its two tones. */
const LINE_SHARE = 0.04;
const BESIDE_HZ = 50;
/** Recorded and synthetic speech keep that share for up to 0.33 s in the attention tones, and 0.12 s in a burst's. */
const SIGNALS = [
  { tonesHz: [853, 960], seconds: 0.42 },
  { tonesHz: [1050], seconds: 0.42 },
  { tonesHz: [1562.5, 2083.3], seconds: BURST_SECONDS },
];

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

/** A loud note that is only near a tone spills into it, and is stronger beside it. */
function hasLines(block: Float32Array, sampleRateHz: number, tonesHz: number[]): boolean {
  const share = toneShare(block, sampleRateHz, tonesHz);
  const besideHz = tonesHz.flatMap((hz) => [hz - BESIDE_HZ, hz + BESIDE_HZ]);
  return share > LINE_SHARE && 2 * share > toneShare(block, sampleRateHz, besideHz);
}

/** Holds back what may be the start of a run of such blocks, and silences a long one with the block on either side. */
function* withoutRuns(blocks: Blocks, isLike: (block: Float32Array) => boolean, leastSeconds: number): Blocks {
  const least = Math.round(leastSeconds / TONE_FRAME_SECONDS);
  const held: Float32Array[] = [];
  let run = 0;
  for (const block of blocks) {
    if (!block) {
      yield block;
      continue;
    }
    const wasLong = run >= least;
    run = isLike(block) ? run + 1 : 0;
    held.push(block);
    const isLong = wasLong || run >= least;
    if (isLong) for (const each of held) each.fill(0);
    if (isLong || !run) yield* held.splice(0, held.length - 1);
  }
  yield* held;
}

/** Takes blocks of `TONE_FRAME_SECONDS`. */
export function withoutSignals(blocks: Blocks, sampleRateHz: number): Blocks {
  const inBand = (block: Float32Array) => bandShare(block, sampleRateHz) > BAND_SHARE;
  return SIGNALS.reduce(
    (rest, { tonesHz, seconds }) => withoutRuns(rest, (block) => hasLines(block, sampleRateHz, tonesHz), seconds),
    withoutRuns(blocks, inBand, BURST_SECONDS),
  );
}
