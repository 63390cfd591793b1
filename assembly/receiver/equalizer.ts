// Takes out what a bit's neighbors leave in its filter: echoes, ringing, and leakage from the other tone.
//
// While both tones are locked to the bit clock, all of that is linear in the bits. It is fitted by least squares
// to the soft decisions. A term that does not stand clear of the noise is left out, so a clean channel loses nothing.
// It reaches 10 ms. Longer echoes are left to ./echo.

import { Floats } from '../dsp/floats';
import { SEGMENT_BITS } from './baseband';
import { Carrier } from './carrier';
import { CALL } from './scratch';

/** Terms 0 to TERMS - 1 are the bits from one ahead to five behind. The bit's own place holds the leakage. */
const TERMS = 7;
const OWN = 1;
/** A term is kept when its square is this many times its variance. */
const SIGNIFICANT: f32 = 5;

export class Equalizer {
  /** The input: how far each bit is coherent and free of crashes. */
  readonly trust: Floats = CALL.rewind().take(SEGMENT_BITS);
  /** What the steady carrier does not explain, relative to that carrier. */
  private readonly errorRe: Floats = CALL.take(SEGMENT_BITS);
  private readonly errorIm: Floats = CALL.take(SEGMENT_BITS);
  private readonly gainRe: Floats = CALL.take(SEGMENT_BITS);
  private readonly gainIm: Floats = CALL.take(SEGMENT_BITS);
  private readonly weight: Floats = CALL.take(SEGMENT_BITS);
  private readonly term: Floats = CALL.take(SEGMENT_BITS);

  /** Corrects the filter of `carrier` in place. */
  run(carrier: Carrier, other: Carrier, count: i32): void {
    const filter = carrier.filter;
    const steady = carrier.steady;
    for (let bit = 0; bit < count; bit++) {
      const gainRe = steady.re[bit] / (steady.weight[bit] + 1);
      const gainIm = steady.im[bit] / (steady.weight[bit] + 1);
      const power = gainRe * gainRe + gainIm * gainIm + 1e-24;
      this.gainRe[bit] = gainRe;
      this.gainIm[bit] = gainIm;
      this.errorRe[bit] = (filter.re[bit] * gainRe + filter.im[bit] * gainIm) / power - carrier.on[bit];
      this.errorIm[bit] = (filter.im[bit] * gainRe - filter.re[bit] * gainIm) / power;
      this.weight[bit] = this.trust[bit] * power;
    }
    // Neighboring bits are correlated, most of all in the preamble, so the terms are fitted in turn, repeatedly.
    for (let pass = 0; pass < 4; pass++) {
      let changed = false;
      for (let term = 0; term < TERMS; term++) if (this.remove(term, carrier, other, count)) changed = true;
      if (!changed) return;
    }
  }

  private remove(term: i32, carrier: Carrier, other: Carrier, count: i32): bool {
    let energy: f32 = 0;
    let re: f32 = 0;
    let im: f32 = 0;
    let spread: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      const at = bit + OWN - term;
      const value: f32 = at < 0 || at >= count ? 0 : term === OWN ? other.on[at] : carrier.on[at] - other.on[at];
      const weighted = this.weight[bit] * value;
      const partRe = weighted * this.errorRe[bit];
      const partIm = weighted * this.errorIm[bit];
      this.term[bit] = value;
      energy += weighted * value;
      re += partRe;
      im += partIm;
      spread += partRe * partRe + partIm * partIm;
    }
    if (!(re * re + im * im > SIGNIFICANT * spread && energy > 0)) return false;
    re /= energy;
    im /= energy;
    const filter = carrier.filter;
    for (let bit = 0; bit < count; bit++) {
      this.errorRe[bit] -= re * this.term[bit];
      this.errorIm[bit] -= im * this.term[bit];
      // Leakage comes off every bit alike, since taking it off by the bit's own decision would confirm that decision.
      const amount = term === OWN ? carrier.on[bit] + other.on[bit] : this.term[bit];
      filter.re[bit] -= amount * (re * this.gainRe[bit] - im * this.gainIm[bit]);
      filter.im[bit] -= amount * (re * this.gainIm[bit] + im * this.gainRe[bit]);
    }
    return true;
  }
}
