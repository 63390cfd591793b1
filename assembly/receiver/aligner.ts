// Lines a burst up with what is expected of it, before it is combined with others.
//
// Dropped or repeated samples shift all the bits after them, and interference can forge a stretch of confident
// ones. A Viterbi search, a character at a time, follows the shift or declares rubbish. Rubbish is erased, and so
// is the neighborhood of every change, whose exact place is unknown.

import { Exponential } from '../dsp/exponential';
import { addressOf, Floats, fill } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Burst, PLACES } from './burst';
import { CALL } from './scratch';

/** In bits. Under half a location's 56, so that a shift is never taken for another place in the list. */
const MAX_SHIFT = 27;
const RUBBISH = 2 * MAX_SHIFT + 1;
const STATES = RUBBISH + 1;
const PADDED_BITS = 8 * PLACES + STATES + 8;
/** In nats. */
const SHIFT_COST: f32 = 13;
const RUBBISH_COST: f32 = 8;
const MAX_TRUST: f32 = 0.99;

export class Aligner {
  private readonly scores: Floats = CALL.rewind().take(STATES);
  /** The burst's soft bits with MAX_SHIFT of nothing before them, and how one place agrees at each shift. */
  private readonly padded: Floats = CALL.take(PADDED_BITS);
  private readonly agreements: Floats = CALL.take(STATES);
  /** For each place: the best state before it, and a bit for each state that was entered from that one. */
  private readonly leaders: StaticArray<u8> = new StaticArray<u8>(PLACES);
  private readonly entered: StaticArray<u64> = changetype<StaticArray<u64>>(CALL.take(2 * PLACES));
  private readonly path: StaticArray<u8> = new StaticArray<u8>(PLACES);

  /** `expected` is P(1) - P(0) for each bit of `length` characters. A change from `firmFrom` on ends the burst. */
  run(burst: Burst, expected: Floats, length: i32, firmFrom: i32, out: Burst): void {
    this.search(burst, expected, length);
    out.places = 0;
    for (let place = 0; place < PLACES; place++) {
      const state = i32(this.path[min(place, length - 1)]);
      const from = 8 * place + (state === RUBBISH ? 0 : state - MAX_SHIFT);
      if (from + 8 > 8 * burst.places) break;
      for (let bit = 0; bit < 8; bit++) {
        out.soft[8 * place + bit] = state === RUBBISH || from < 0 ? 0 : burst.soft[from + bit];
      }
      out.present[place] = burst.present[max(0, from + 4) >> 3];
      out.places++;
    }
    for (let place = 1; place < length; place++) {
      const before = i32(this.path[place - 1]);
      const after = i32(this.path[place]);
      if (before === after) continue;
      const lostBits = before === RUBBISH || after === RUBBISH ? 0 : max(0, before - after);
      const margin = 1 + (lostBits + 4) / 8;
      fill(out.soft, 0, 8 * max(0, place - margin), 8 * min(PLACES, place + margin));
      if (place >= firmFrom) out.places = min(out.places, place - margin);
    }
  }

  private search(burst: Burst, expected: Floats, length: i32): void {
    const scores = this.scores;
    const agreements = this.agreements;
    fill(scores, -1000, 0, STATES);
    scores[MAX_SHIFT] = 0;
    let leader = MAX_SHIFT;
    memory.copy(addressOf(this.padded, MAX_SHIFT), addressOf(burst.soft, 0), 32 * burst.places);
    fill(this.padded, 0, 0, MAX_SHIFT);
    fill(this.padded, 0, MAX_SHIFT + 8 * burst.places, PADDED_BITS);
    for (let place = 0; place < length; place++) {
      const lead = scores[leader];
      const from = leader;
      let entered: u64 = 0;
      if (ASC_FEATURE_SIMD) this.compare<v128>(expected, 8 * place);
      else this.compare<f32>(expected, 8 * place);
      for (let state = 0; state < STATES; state++) {
        const entry = lead - (state === RUBBISH || from === RUBBISH ? RUBBISH_COST : SHIFT_COST);
        if (entry > scores[state]) {
          scores[state] = entry;
          entered |= u64(1) << u64(state);
        }
        if (state !== RUBBISH) scores[state] += agreements[state];
      }
      for (let state = 0; state < STATES; state++) if (scores[state] > scores[leader]) leader = state;
      this.leaders[place] = u8(from);
      this.entered[place] = entered;
    }
    for (let place = length - 1; place >= 0; place--) {
      this.path[place] = u8(leader);
      if ((this.entered[place] >> u64(leader)) & 1) leader = this.leaders[place];
    }
  }

  private compare<T>(expected: Floats, first: i32): void {
    const agreements = this.agreements;
    const a = MAX_TRUST * expected[first];
    const b = MAX_TRUST * expected[first + 1];
    const c = MAX_TRUST * expected[first + 2];
    const d = MAX_TRUST * expected[first + 3];
    const e = MAX_TRUST * expected[first + 4];
    const f = MAX_TRUST * expected[first + 5];
    const g = MAX_TRUST * expected[first + 6];
    let at = addressOf(this.padded, first);
    for (let state = 0; state < RUBBISH; state += Lanes.count<T>(), at += sizeof<T>()) {
      let ratio = Lanes.times(agreement(a, load<T>(at)), agreement(b, load<T>(at, 4)));
      ratio = Lanes.times(Lanes.times(ratio, agreement(c, load<T>(at, 8))), agreement(d, load<T>(at, 12)));
      ratio = Lanes.times(Lanes.times(ratio, agreement(e, load<T>(at, 16))), agreement(f, load<T>(at, 20)));
      Lanes.put(agreements, state, Exponential.log(Lanes.times(ratio, agreement(g, load<T>(at, 24)))));
    }
  }
}

/** The likelihood of what was heard of a bit, over that of a random bit. */
function agreement<T>(expected: f32, heard: T): T {
  return Lanes.plus(Lanes.splat<T>(1), Lanes.times(Lanes.splat<T>(expected), heard));
}
