// The signal as every stage after the decimator sees it: complex, at exactly four samples to the nominal bit.
//
// Mark is four cycles a bit and space three (47 CFR 11.31(a)(1)), so at this rate mark aliases to DC and space to
// minus a quarter of the rate. No mixer is needed, and a matched filter is four additions.

import { Floats, floats, moveToFront, slice, zeros } from '../dsp/floats';
import { imaginaryPart, packIq, realPart } from '../dsp/iq-word';
import { CALL } from './scratch';
import { IS_SMALL } from './size';

export const BAUD: f64 = 1e6 / 1920;
export const BASEBAND_HZ: f64 = 4 * BAUD;
export const MARK_HZ: f64 = 4 * BAUD;
export const SPACE_HZ: f64 = 3 * BAUD;
/** Samples in a nominal byte. The stages run on chunks of this size, whatever the size of the input's blocks. */
export const CHUNK = 32;

/** The most that is analyzed at once: a long preamble, a 252-character header, and slack for a slow clock. */
export const MAX_BYTES = 320;
export const MAX_BITS = 8 * MAX_BYTES + 128;
/** The most bits that the demodulator works on at once. */
export const SEGMENT_BITS = IS_SMALL ? 352 : MAX_BITS;

/** How far back a look can reach. */
export const HISTORY = (MAX_BYTES + 4) * CHUNK;
/** How much of that is kept as floats. The small receiver packs the rest into half the space. */
const RECENT = IS_SMALL ? 5 * CHUNK : HISTORY;
/** Room for a block at the lowest rate, and more, so that the history is seldom moved. */
const ROOM = IS_SMALL ? 7 * CHUNK : 384 * CHUNK;
/** How far the filters reach beyond the samples that they are asked about. */
const REACH = 8;

/** A stretch of the baseband. */
export class Samples {
  re: Floats;
  im: Floats;

  constructor(re: Floats, im: Floats) {
    this.re = re;
    this.im = im;
  }
}

/** Where `recall` can put `count` samples. */
export function roomToRecall(count: i32): Samples {
  const length = IS_SMALL ? count + 2 * REACH : 0;
  return new Samples(slice(CALL.take(length), REACH), slice(CALL.take(length), REACH));
}

export class Baseband {
  readonly re: Floats = floats(RECENT + ROOM);
  readonly im: Floats = floats(RECENT + ROOM);
  /**
   * The unfiltered input at the same instants, with no history. It serves only to measure the power outside the band.
   */
  readonly whole: Floats = slice(floats(ROOM), -RECENT);
  /** Samples written. The history starts as silence, so a burst may begin on the very first sample. */
  filled: i32 = RECENT;
  /** Samples that have been through the stages. */
  done: i32 = RECENT;
  /** The position of element 0, in samples from the start of the input. */
  origin: f64 = -f64(RECENT);
  /** In the small receiver: a ring of the history, and the place in it of the sample at `done`. */
  private readonly packed: StaticArray<u32> = zeros<u32>(IS_SMALL ? HISTORY : 0);
  private head: i32 = 0;

  /** The position just after the last sample that has been through the stages. */
  get now(): f64 {
    return this.origin + f64(this.done);
  }

  makeRoom(samples: i32): void {
    if (this.filled + samples <= RECENT + ROOM) return;
    const dropped = this.done - RECENT;
    this.filled -= dropped;
    this.done -= dropped;
    this.origin += f64(dropped);
    moveToFront(this.re, dropped, this.filled);
    moveToFront(this.im, dropped, this.filled);
    moveToFront(slice(this.whole, RECENT), dropped, this.filled - RECENT);
  }

  /** Adds the chunk that ends at `done` to the history, once no stage will change it. */
  keepChunk(): void {
    if (!IS_SMALL) return;
    for (let i = this.done - CHUNK; i < this.done; i++) this.packed[this.head++] = packIq(this.re[i], this.im[i]);
    if (this.head === HISTORY) this.head = 0;
  }

  /** Makes `out` the `count` samples of the history from index `start`, which may be negative. */
  recall(start: i32, count: i32, out: Samples): void {
    if (!IS_SMALL) {
      out.re = slice(this.re, start);
      out.im = slice(this.im, start);
      return;
    }
    let at = (this.head + 2 * HISTORY + start - REACH - this.done) % HISTORY;
    for (let i = -REACH; i < count + REACH; i++) {
      out.re[i] = realPart(this.packed[at]);
      out.im[i] = imaginaryPart(this.packed[at]);
      if (++at === HISTORY) at = 0;
    }
  }
}
