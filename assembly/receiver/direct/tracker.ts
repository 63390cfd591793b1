// Follows a phasor from bit to bit, over as many neighbors as it stays steady for.
//
// Each bit's estimate leaves out the bit itself, so a wrong decision cannot confirm itself. That also makes the choice
// of reach a fair test: the one is taken under which the neighbors best predict each bit's phase.

import { Floats, fill } from '../../dsp/floats';
import { MAX_BITS } from '../baseband';
import { LOOK } from '../scratch';

/** What each bit keeps of its neighbor: from 100 bits on each side down to one and a half. */
const KEEPS: StaticArray<f32> = [0.99, 0.97, 0.93, 0.85, 0.7, 0.4];

/** For each bit, the sum of the others, with weights that fall away by `keep` at each. */
export function sumNeighbors(values: Floats, keep: f32, count: i32, out: Floats): void {
  fill(out, 0, 0, count);
  let before: f32 = 0;
  let after: f32 = 0;
  // The tiny term stops a long silence from decaying into denormals, which are slow.
  for (let bit = 0, back = count - 1; bit < count; bit++, back--) {
    out[bit] += before;
    out[back] += after;
    before = keep * before + (values[bit] + 1e-15);
    after = keep * after + (values[back] + 1e-15);
  }
}

export class Tracker {
  /** The input: a measurement for each bit, already multiplied by its weight. */
  readonly re: Floats = LOOK.take(MAX_BITS);
  readonly im: Floats = LOOK.take(MAX_BITS);
  /** The output: the weighted sum of each bit's neighbors. */
  readonly sumRe: Floats = LOOK.take(MAX_BITS);
  readonly sumIm: Floats = LOOK.take(MAX_BITS);

  /** Returns the `keep` that it chose. */
  run(count: i32): f32 {
    let best = 0;
    let bestFit = -f32.MAX_VALUE;
    for (let i = 0; i < KEEPS.length; i++) {
      this.smooth(KEEPS[i], count);
      let fit: f32 = 0;
      for (let bit = 0; bit < count; bit++) {
        const re = this.sumRe[bit];
        const im = this.sumIm[bit];
        fit += (this.re[bit] * re + this.im[bit] * im) / sqrt(re * re + im * im + 1e-30);
      }
      if (fit <= bestFit) continue;
      bestFit = fit;
      best = i;
    }
    this.smooth(KEEPS[best], count);
    return KEEPS[best];
  }

  smooth(keep: f32, count: i32): void {
    sumNeighbors(this.re, keep, count, this.sumRe);
    sumNeighbors(this.im, keep, count, this.sumIm);
  }
}
