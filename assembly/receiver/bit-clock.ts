// When each bit of a window was sent.

import { Floats, floats } from '../dsp/floats';
import { MAX_BITS } from './baseband';

export class BitClock {
  /** The middle of each bit, in samples from the start of the window. */
  readonly centers: Floats = floats(MAX_BITS);
  /** A multiple of 4. */
  count: i32 = 0;
  /** Samples in a bit. */
  period: f32 = 4;

  /** Places `count` bits evenly, the first with its middle at `first`. */
  setSteady(first: f32, period: f32, count: i32): void {
    this.period = period;
    this.count = count;
    for (let bit = 0; bit < count; bit++) this.centers[bit] = first + f32(bit) * period;
  }

  /** The first bit whose middle is at or after `sample`. */
  bitAt(sample: f32): i32 {
    let bit = 0;
    while (bit < this.count && this.centers[bit] < sample) bit++;
    return bit;
  }

  /** Where a bit starts, also for one beyond either end. */
  startOf(bit: i32): f32 {
    const known = max(0, min(bit, this.count - 1));
    return this.centers[known] + (f32(bit - known) - 0.5) * this.period;
  }
}
