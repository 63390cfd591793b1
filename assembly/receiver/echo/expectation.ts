// What the preamble and the grammar say of each bit, before it is heard.
//
// Over half of a header's bits are known this way. They serve only to learn the echoes and to take them out of other
// bits: what is reported of a bit never includes what was expected of it.

import { Floats, fill } from '../../dsp/floats';
import { MAX_BITS } from '../baseband';
import { Burst } from '../burst';
import { Framer, Kind, OPENING_PLACES, PREAMBLE } from '../framing';
import { Grammar } from '../grammar';
import { MIN_TAIL_FIT, Reader } from '../reader';
import { LOOK } from '../scratch';

/** Senders depart from the grammar, and the framing may be wrong. */
const TRUST: f32 = 0.97;

export class Expectation {
  /** P(mark) - P(space). */
  readonly leaning: Floats = LOOK.take(MAX_BITS);
  /** The bit after the last of the text, with a station ID of full length. 0 until that is known. */
  end: i32 = 0;
  private readonly grammar: Grammar;
  private readonly reader: Reader;
  private readonly burst: Burst = new Burst(LOOK);

  constructor(grammar: Grammar, reader: Reader) {
    this.grammar = grammar;
    this.reader = reader;
  }

  /** Expects a preamble from bit `from` to bit `to`, and nothing else. */
  setPreamble(from: i32, to: i32): void {
    fill(this.leaning, 0, 0, MAX_BITS);
    this.end = 0;
    for (let bit = from; bit < to; bit++) this.leaning[bit] = (PREAMBLE >> ((bit - to) & 7)) & 1 ? TRUST : -TRUST;
  }

  /** Expects what the framer has found, in a burst that starts at bit `from`. */
  update(framer: Framer, from: i32): void {
    const start = framer.textStart;
    this.setPreamble(max(from, framer.preambleStart), start);
    if (framer.kind === Kind.Eom) {
      this.end = start + 32;
      return;
    }
    const burst = this.burst;
    const reader = this.reader;
    burst.fill(framer.bits, start);
    reader.readAlone(burst);
    const hasTail = reader.tailFit >= MIN_TAIL_FIT;
    if (hasTail) this.end = start + 8 * reader.shape.fullLength;
    const places = min(burst.places, hasTail ? reader.shape.length : OPENING_PLACES);
    // The eighth bit may be either, but a sender keeps to one.
    let eighth: f32 = 0;
    for (let place = 0; place < places; place++) eighth += burst.soft[8 * place + 7] / f32(places);
    for (let place = 0; place < places; place++) {
      const slot = reader.shape.slotAt(place);
      for (let bit = 0; bit < 7; bit++) this.leaning[start + 8 * place + bit] = TRUST * this.grammar.leaning(slot, bit);
      this.leaning[start + 8 * place + 7] = TRUST * eighth;
    }
  }
}
