// Finds where the preamble gives way to text, and whether that text is a header or an end of message.
//
// Evidence is in nats against random bits. The preamble and the text are scored on the same byte boundaries, which
// is what rejects senders with start and stop bits or the wrong bit order.

import { Exponential } from '../dsp/exponential';
import { Floats, fill } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Grammar, Shape } from './grammar';
import { CALL } from './scratch';
import { SoftBits } from './soft-bits';

export enum Kind {
  /** No text that can be told. */
  Unknown,
  Header,
  Eom,
}

export const PREAMBLE = 0xab;
/** ZCZC-ORG-EEE-PSSCCC, which every header starts with. */
export const OPENING_PLACES = 19;
/** The text starts no later than this in a window. */
const MAX_LEAD_BITS = 448;
/** No one bit may count for more than 4.6 nats against a pattern: real channels make confident errors. */
const MAX_TRUST: f32 = 0.99;

/** NNNN gives 19 nats at best. A lone end of message counts, so it needs its preamble and a clear lead too. */
const EOM_TEXT: f32 = 9;
const EOM_PREAMBLE: f32 = 12;
const EOM_TOTAL: f32 = 34;
const EOM_LEAD: f32 = 12;
const HEADER_TEXT: f32 = 10;
const HEADER_TOTAL: f32 = 26;
const RUINED_START: f32 = 6;
/** Twice the number of wrong bits to be expected. */
const MAX_CLEAR_DOUBT: f32 = 1e-3;

export class Framer {
  kind: Kind = Kind.Unknown;
  /** The first bit of the preamble, and of the text. */
  preambleStart: i32 = 0;
  textStart: i32 = 0;
  /** For an end of message: the evidence for NNNN over a header or any other text. */
  eomLead: f32 = 0;
  /** For the preamble and the opening of the text together. */
  evidence: f32 = 0;
  readonly bits: SoftBits;
  private readonly grammar: Grammar;
  private readonly shape: Shape = new Shape();
  private earliest: f32 = 0;
  private latest: f32 = 0;
  /** The evidence for a byte of preamble at each bit, and for each kind of text starting there. */
  private readonly asPreamble: Floats = CALL.rewind().take(MAX_LEAD_BITS + 4);
  private readonly asOpening: Floats = CALL.take(MAX_LEAD_BITS + 4);
  private readonly asEom: Floats = CALL.take(MAX_LEAD_BITS + 4);
  private readonly asZczc: Floats = CALL.take(MAX_LEAD_BITS + 4);
  /** Set by `preambleBefore`. */
  private runStart: i32 = 0;

  constructor(grammar: Grammar, bits: SoftBits) {
    this.grammar = grammar;
    this.bits = bits;
  }

  /** The text is to be sought between these times, in samples from the start of the window. */
  limit(earliest: f32, latest: f32): void {
    this.earliest = earliest;
    this.latest = latest;
  }

  run(): void {
    const clock = this.bits.clock;
    const last = min(min(clock.bitAt(this.latest), MAX_LEAD_BITS), clock.count - 32);
    this.kind = Kind.Unknown;
    let best: f32 = 0;
    const first = clock.bitAt(this.earliest);
    if (ASC_FEATURE_SIMD) this.score<v128>(first, last);
    else this.score<f32>(first, last);
    for (let start = first; start <= last; start++) {
      const header = this.asOpening[start];
      const eom = this.asEom[start];
      if (header < HEADER_TEXT && eom < EOM_TEXT) continue;
      const preamble = this.preambleBefore(start);
      const eomLead = eom - this.asZczc[start];
      const isEom = eom >= EOM_TEXT && eomLead >= EOM_LEAD && preamble >= max(EOM_PREAMBLE, EOM_TOTAL - eom);
      const isHeader = header >= max(HEADER_TEXT, HEADER_TOTAL - preamble);
      const total = preamble + (isEom ? eom : header);
      if (!(isEom || isHeader) || total <= best) continue;
      best = total;
      this.kind = isEom ? Kind.Eom : Kind.Header;
      this.preambleStart = this.runStart;
      this.textStart = start;
      this.eomLead = min(eom, eomLead);
    }
    this.evidence = best;
  }

  /** Whether the text leaves no doubt, up to where the signal ends. No other account of it could then do better. */
  get isClear(): bool {
    if (this.kind !== Kind.Header) return this.kind === Kind.Eom;
    const bits = this.bits;
    let end = bits.clock.count;
    while (end > this.textStart && bits.present[end - 1] < 0.99) end--;
    let doubt: f32 = 0;
    for (let bit = this.textStart; bit < end - 8; bit++) doubt += 1 - abs(bits.soft[bit]);
    return doubt < MAX_CLEAR_DOUBT;
  }

  /** The evidence for the best run of preamble bytes that ends at bit `end`. */
  private preambleBefore(end: i32): f32 {
    let total: f32 = 0;
    let best: f32 = 0;
    this.runStart = end;
    for (let start = end - 8; start >= 0 && total > best - 25; start -= 8) {
      total += this.asPreamble[start];
      // Noise before the burst agrees a little by chance, and is not preamble.
      if (total < best + 2) continue;
      best = total;
      this.runStart = start;
    }
    return best;
  }

  private score<T>(first: i32, last: i32): void {
    for (let start = 0; start < last; start += Lanes.count<T>()) {
      Lanes.put(this.asPreamble, start, this.byteAt<T>(start, PREAMBLE, 8));
    }
    // Bits past the end say nothing.
    fill(this.bits.soft, 0, this.bits.clock.count, last + 8 * OPENING_PLACES + 4);
    for (let start = first; start <= last; start += Lanes.count<T>()) {
      Lanes.put(this.asOpening, start, this.opening<T>(start));
      Lanes.put(this.asEom, start, this.textAt<T>(start, 'NNNN'));
      Lanes.put(this.asZczc, start, this.textAt<T>(start, 'ZCZC'));
    }
  }

  /** The evidence for the best run of a header's opening: a click or a slip may have ruined either end of it. */
  private opening<T>(start: i32): T {
    const soft = this.bits.soft;
    const one = Lanes.splat<T>(1);
    let total = Lanes.splat<T>(0);
    let best = total;
    for (let place = 0; place < OPENING_PLACES; place++) {
      const slot = this.shape.slotAt(place);
      let ratio = one;
      for (let bit = 0; bit < 7; bit++) {
        const expected = Lanes.splat<T>(MAX_TRUST * this.grammar.leaning(slot, bit));
        ratio = Lanes.times(ratio, Lanes.plus(one, Lanes.times(expected, Lanes.at<T>(soft, start + 8 * place + bit))));
      }
      total = Lanes.plus(total, Exponential.log(Lanes.plus(ratio, Lanes.splat<T>(0.01))));
      total = Lanes.most(Lanes.splat<T>(-RUINED_START), total);
      best = Lanes.most(best, total);
    }
    return best;
  }

  private textAt<T>(start: i32, text: string): T {
    let total = Lanes.splat<T>(0);
    for (let place = 0; place < text.length; place++) {
      total = Lanes.plus(total, this.byteAt<T>(start + 8 * place, text.charCodeAt(place), 7));
    }
    return total;
  }

  private byteAt<T>(start: i32, value: i32, bits: i32): T {
    const one = Lanes.splat<T>(1);
    let ratio = one;
    for (let bit = 0; bit < bits; bit++) {
      const expected = Lanes.splat<T>((value >> bit) & 1 ? MAX_TRUST : -MAX_TRUST);
      ratio = Lanes.times(ratio, Lanes.plus(one, Lanes.times(expected, Lanes.at<T>(this.bits.soft, start + bit))));
    }
    return Exponential.log(ratio);
  }
}
