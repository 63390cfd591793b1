// Soft bits from the filters' outputs, each as reliable as it claims to be.
//
// Four accounts of a bit compete: no signal; a tone of unknown phase; a tone that continues its near neighbours;
// a tone that continues the whole burst. A hidden Markov model, run forward and backward, weighs them bit by bit.
// Detection is therefore coherent where the burst is coherent and not elsewhere, and a dropout says nothing.

import { Floats, floats } from '../dsp/floats';
import { MAX_BITS } from './baseband';
import { Carrier, Neighbourhood } from './carrier';
import { Noise } from './noise';
import { SoftBits } from './soft-bits';

const ABSENT = 0;
const INCOHERENT = 1;
const MOVING = 2;
const STEADY = 3;
const STATES = 4;

/** The chance, at each bit, of passing to a given other state. */
const SWITCH: f32 = 3e-4;
/** A signal that is present is taken to have at least this Eb/N0, which is what tells it from none. */
const MIN_SNR: f32 = 2;
/** The share of a tone's power that no estimate is trusted to predict. */
const MODEL_ERROR: f32 = 0.004;

/** 2 would be exact for Gaussian scatter. Real scatter has a long tail towards zero, which is where errors come from. */
const SCATTER_GAIN: f32 = 3.5;

/** ln I0(x), within 0.02. */
function logBessel(x: f32): f32 {
  if (x > 3) return x - 0.5 * Mathf.log(2 * Mathf.PI * x) + 0.14 / x;
  const quarter: f32 = 0.25 * x * x;
  return Mathf.log(1 + quarter * (1 + quarter * (0.25 + quarter * (1 / 36 + quarter / 576))));
}

/** The log-likelihood ratio of a tone that continues `around` against no tone. All powers are in units of `floor`. */
function coherentScore(carrier: Carrier, around: Neighbourhood, bit: i32, floor: f32, rise: f32, level: f32): f32 {
  const doubt: f32 = 1 / (around.weight[bit] + 1 / level);
  const re = around.re[bit] * doubt;
  const im = around.im[bit] * doubt;
  const missRe = carrier.filter.re[bit] - re;
  const missIm = carrier.filter.im[bit] - im;
  const power = re * re + im * im + 1e-24;
  const across = rise + doubt + (MODEL_ERROR * power) / floor;
  const along = across + (SCATTER_GAIN * carrier.scatter * power) / floor;
  const missAlong = ((missRe * re + missIm * im) / power) * (missRe * re + missIm * im);
  const miss = missAlong / along + (missRe * missRe + missIm * missIm - missAlong) / across;
  return (carrier.filter.power(bit) / rise - miss) / floor - 0.5 * Mathf.log((across / rise) * (along / rise));
}

export class Detector {
  /** The probability that each bit continues the whole burst's phase. */
  readonly steady: Floats = floats(MAX_BITS);
  /** For each bit and state, the likelihood of mark and of space. */
  private readonly ifMark: Floats = floats(STATES * MAX_BITS);
  private readonly ifSpace: Floats = floats(STATES * MAX_BITS);
  /** For each bit, the probability of each state given the bits before it. */
  private readonly forward: Floats = floats(STATES * MAX_BITS);
  private readonly belief: Floats = floats(STATES);

  /** Decides every bit, and updates each carrier's `on`. Until phases are known, `coherent` is false. */
  run(mark: Carrier, space: Carrier, noise: Noise, coherent: bool, out: SoftBits): void {
    const count = out.clock.count;
    const ifMark = this.ifMark;
    const ifSpace = this.ifSpace;
    const states = coherent ? STATES : INCOHERENT + 1;
    this.score(mark, noise.mark, noise.rise, ifMark, count, coherent);
    this.score(space, noise.space, noise.rise, ifSpace, count, coherent);
    for (let row = 0; row < STATES * count; row += STATES) {
      let top: f32 = 0;
      for (let i = row; i < row + states; i++) top = max(top, max(ifMark[i], ifSpace[i]));
      for (let state = 0; state < STATES; state++) {
        const i = row + state;
        ifMark[i] = state >= states || ifMark[i] < top - 30 ? 0 : Mathf.exp(ifMark[i] - top);
        ifSpace[i] = state >= states || ifSpace[i] < top - 30 ? 0 : Mathf.exp(ifSpace[i] - top);
      }
    }

    const belief = this.belief;
    belief.fill(1 / f32(STATES));
    for (let row = 0; row < STATES * count; row += STATES) {
      for (let state = 0; state < STATES; state++) this.forward[row + state] = belief[state];
      this.advance(row);
    }
    belief.fill(1 / f32(STATES));
    for (let bit = count - 1; bit >= 0; bit--) {
      const row = STATES * bit;
      let marks: f32 = 0;
      let spaces: f32 = 0;
      for (let state = INCOHERENT; state < STATES; state++) {
        const prior = this.forward[row + state] * belief[state];
        marks += prior * ifMark[row + state];
        spaces += prior * ifSpace[row + state];
      }
      const total = marks + spaces + 2 * this.forward[row + ABSENT] * belief[ABSENT] * ifMark[row + ABSENT];
      const steady = this.forward[row + STEADY] * belief[STEADY] * (ifMark[row + STEADY] + ifSpace[row + STEADY]);
      mark.on[bit] = marks / total;
      space.on[bit] = spaces / total;
      out.soft[bit] = (marks - spaces) / total;
      out.present[bit] = (marks + spaces) / total;
      this.steady[bit] = steady / total;
      this.advance(row);
    }
  }

  /** Takes one bit's evidence into `belief`, then lets the state change. */
  private advance(row: i32): void {
    const belief = this.belief;
    let total: f32 = 0;
    for (let state = 0; state < STATES; state++) {
      belief[state] *= this.ifMark[row + state] + this.ifSpace[row + state];
      total += belief[state];
    }
    const scale: f32 = (1 - f32(STATES) * SWITCH) / total;
    for (let state = 0; state < STATES; state++) belief[state] = belief[state] * scale + SWITCH;
  }

  /** For each bit and state, the log-likelihood ratio of this tone being on against its being off. */
  private score(carrier: Carrier, floor: f32, rises: Floats, out: Floats, count: i32, coherent: bool): void {
    for (let bit = 0; bit < count; bit++) {
      const row = STATES * bit;
      const rise = rises[bit];
      const level = max(MIN_SNR, carrier.level.re[bit] / (carrier.level.weight[bit] + 0.1) / floor - 1);
      const snr = level / rise;
      out[row + ABSENT] = 0;
      out[row + INCOHERENT] = logBessel(2 * sqrt((snr * carrier.filter.power(bit)) / (floor * rise))) - snr;
      if (!coherent) continue;
      out[row + MOVING] = coherentScore(carrier, carrier.moving, bit, floor, rise, level);
      out[row + STEADY] = coherentScore(carrier, carrier.steady, bit, floor, rise, level);
    }
  }
}
