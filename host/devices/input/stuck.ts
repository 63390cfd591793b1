// Notices audio that is loud enough and yet not live: one buffer played again and again, as a failed driver or receiver
// leaves it, or samples that come much faster than their rate.

import type { Samples } from '../../audio/stream.js';

/** Live audio never repeats so many samples exactly, if they start at a peak. */
const MARK_SAMPLES = 32;
const LONGEST_LOOP_SECONDS = 10;

/** Each sample of a sine is a fixed multiple of the one before, less the one before that, to within its rounding. */
function isPureTone(block: Samples): boolean {
  let [middles, products, sides] = [0, 0, 0];
  for (let at = 1; at + 1 < block.length; at++) {
    const [middle, side] = [block[at] as number, (block[at - 1] as number) + (block[at + 1] as number)];
    middles += middle * middle;
    products += middle * side;
    sides += side * side;
  }
  const step = block instanceof Int16Array ? 1 : 1 / 32768;
  return middles > 0 && sides - (products * products) / middles < 2 * step * step * block.length;
}

/** Takes a mark from the audio and waits for it to come again, then takes another, for as long as each one does. */
export class LoopWatch {
  #mark: Samples | undefined;
  /** How much of the mark stood at the end of the last block. */
  #matched = 0;
  #waitedSeconds = 0;
  #loopedSeconds = 0;

  /** Returns how long the audio has been repeating itself. */
  push(block: Samples, sampleRateHz: number, isSilent: boolean): number {
    this.#waitedSeconds += block.length / sampleRateHz;
    if (this.#waitedSeconds > LONGEST_LOOP_SECONDS) {
      this.#mark = undefined;
      this.#waitedSeconds = this.#loopedSeconds = 0;
    } else if (!this.#mark) {
      if (!isSilent) this.#takeMark(block);
    } else if (this.#finds(this.#mark, block)) {
      this.#mark = undefined;
      // A line-up tone repeats too, but someone is sending it on purpose.
      if (!isPureTone(block)) this.#loopedSeconds += this.#waitedSeconds;
      this.#waitedSeconds = 0;
    }
    return this.#loopedSeconds;
  }

  #takeMark(block: Samples): void {
    let peakAt = 0;
    for (let at = 0; at + MARK_SAMPLES <= block.length; at++)
      if ((block[at] as number) >= (block[peakAt] as number)) peakAt = at;
    const mark = block.slice(peakAt, peakAt + MARK_SAMPLES);
    // Clipped audio does repeat one value.
    if (mark.length === MARK_SAMPLES && mark.some((sample) => sample !== mark[0])) this.#mark = mark;
    this.#matched = 0;
  }

  #finds(mark: Samples, block: Samples): boolean {
    const goesOn = (at: number, from: number) => {
      let count = from;
      while (count < MARK_SAMPLES && block[at + count - from] === mark[count]) count++;
      this.#matched = at + count - from === block.length ? count : 0;
      return count === MARK_SAMPLES;
    };
    if (this.#matched && goesOn(0, this.#matched)) return true;
    const first = mark[0] as number;
    for (let at = block.indexOf(first); at >= 0 && !this.#matched; at = block.indexOf(first, at + 1))
      if (goesOn(at, 0)) return true;
    return false;
  }
}

const WINDOW_MS = 5000;
/** A stream rightly comes in a lump at its start and after a stall, but not for so many windows in a row. */
const FAST_WINDOWS = 3;
/** Stereo that is read as mono comes at twice its rate. */
const MAX_SPEED = 1.7;

export class PaceWatch {
  #startMs: number | undefined;
  #seconds = 0;
  #fastWindows = 0;
  #speed = 1;

  /** Returns how many times too fast the audio comes, or undefined if it does not. */
  push(seconds: number, steadyMs: number): number | undefined {
    this.#startMs ??= steadyMs;
    if (steadyMs - this.#startMs >= WINDOW_MS) {
      this.#speed = (1000 * this.#seconds) / (steadyMs - this.#startMs);
      this.#fastWindows = this.#speed > MAX_SPEED ? this.#fastWindows + 1 : 0;
      this.#startMs = steadyMs;
      this.#seconds = 0;
    }
    this.#seconds += seconds;
    return this.#fastWindows >= FAST_WINDOWS ? this.#speed : undefined;
  }
}
