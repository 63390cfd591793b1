// The signal as every stage after the decimator sees it: complex, at exactly four samples to the nominal bit.
//
// Mark is four cycles a bit and space three (47 CFR 11.31(a)(1)), so at this rate mark aliases to DC and space to
// minus a quarter of the rate. No mixer is needed, and a matched filter is four additions.

import { Floats, floats, moveToFront } from '../dsp/floats';

export const BAUD: f64 = 1e6 / 1920;
export const BASEBAND_HZ: f64 = 4 * BAUD;
export const MARK_HZ: f64 = 4 * BAUD;
export const SPACE_HZ: f64 = 3 * BAUD;
/** Samples in a nominal byte. The stages run on chunks of this size, whatever the size of the input's blocks. */
export const CHUNK = 32;

/** The most that is analysed at once: a long preamble, a 252-character header, and slack for a slow clock. */
export const MAX_BYTES = 320;
export const MAX_BITS = 8 * MAX_BYTES + 128;

export const HISTORY = (MAX_BYTES + 32) * CHUNK;
const CAPACITY = 32768;

export class Baseband {
  readonly re: Floats = floats(CAPACITY);
  readonly im: Floats = floats(CAPACITY);
  /** The unfiltered input at the same instants. It serves only to measure the power outside the band. */
  readonly whole: Floats = floats(CAPACITY);
  /** Samples written. The history starts as silence, so a burst may begin on the very first sample. */
  filled: i32 = HISTORY;
  /** Samples that have been through the stages. */
  done: i32 = HISTORY;
  /** The position of element 0, in samples from the start of the input. */
  origin: f64 = -f64(HISTORY);

  /** The position just after the last sample that has been through the stages. */
  get now(): f64 {
    return this.origin + f64(this.done);
  }

  makeRoom(samples: i32): void {
    if (this.filled + samples <= CAPACITY) return;
    const dropped = this.done - HISTORY;
    this.filled -= dropped;
    this.done -= dropped;
    this.origin += f64(dropped);
    moveToFront(this.re, dropped, this.filled);
    moveToFront(this.im, dropped, this.filled);
    moveToFront(this.whole, dropped, this.filled);
  }
}
