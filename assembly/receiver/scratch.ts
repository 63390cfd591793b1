// Working memory, shared by stages that never run at the same time.
//
// A stage takes its arrays when it is made, and the next stage takes the same ones. So they hold rubbish whenever the
// stage starts work. They are slices (../dsp/floats.ts), with no `length` and no methods.

import { Floats, floats, slice } from '../dsp/floats';
import { IS_SMALL } from './size';

export class Arena {
  private readonly length: i32;
  private start: Floats | null = null;
  private used: i32 = 0;

  constructor(length: i32) {
    this.length = length;
  }

  /** What is taken from now on shares its memory with all that was taken before. */
  rewind(): Arena {
    this.used = 0;
    return this;
  }

  /** Traps if the arena is too small, which can only happen while the receiver is being made. */
  take(length: i32): Floats {
    if (!this.start) this.start = floats(this.length);
    const taken = slice(changetype<Floats>(this.start), this.used);
    this.used += (length + 3) & ~3;
    if (this.used > this.length) unreachable();
    return taken;
  }
}

/** For what lasts through one look by one demodulator, or one recovery by the combiner. */
export const LOOK = new Arena(IS_SMALL ? 14_080 : 201_000);
/** For what lasts through one call to a stage, which meanwhile calls no other that uses this arena. */
export const CALL = new Arena(IS_SMALL ? 5_200 : 34_944);
