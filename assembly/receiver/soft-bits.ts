// What a demodulator makes of a window that holds a burst.

import { Floats, floats } from '../dsp/floats';
import { MAX_BITS } from './baseband';
import { BitClock } from './bit-clock';

export abstract class SoftBits {
  readonly clock: BitClock = new BitClock();
  /** P(mark) - P(space) for each bit, from -1 to 1. */
  readonly soft: Floats = floats(MAX_BITS);
  /** The probability that each bit holds signal. */
  readonly present: Floats = floats(MAX_BITS);

  /** Over bits `from` to `to`, as a power ratio. */
  abstract ebN0(from: i32, to: i32): f32;
}
