// What one tone, mark or space, looks like in the IQ, as learned from the burst itself.
//
// In a bit that holds the tone, line m is G A(m) exp(j m theta): G is the carrier, theta the tone's phase, and A the
// waveform. A starts as the Bessel functions of the deviation that fits the lines' powers, and is then fitted freely,
// since transmitters pre-emphasize, limit and filter. Theta is followed through the burst, since some encoders' tones
// are not locked to their bits.

import { Floats, floats, rotate } from '../../dsp/floats';
import { MAX_BITS } from '../baseband';
import { LOOK } from '../scratch';
import { Tracker } from './tracker';

/** The modulation index: from 600 Hz of deviation on space to 7.9 kHz on mark. */
const MIN_INDEX: f32 = 0.4;
const MAX_INDEX: f32 = 3.8;

/** The Bessel function J, by its power series. */
function besselJ(order: i32, x: f32): f32 {
  let term: f32 = 1;
  for (let k = 1; k <= order; k++) term *= (0.5 * x) / f32(k);
  let sum = term;
  for (let k = 1; k < 10; k++) {
    term *= (-0.25 * x * x) / f32(k * (k + order));
    sum += term;
  }
  return sum;
}

export class Waveform {
  /** Lines on each side of the carrier, and in all. */
  readonly order: i32;
  readonly width: i32;
  /** In cycles a sample. */
  frequency: f64 = 0;
  /** For each bit, its lines from the lowest, with theta taken out as far as it is known. */
  readonly lineRe: Floats;
  readonly lineIm: Floats;
  /** The probability that this tone is on in each bit, less where the noise is raised. */
  readonly on: Floats = LOOK.take(MAX_BITS);
  /** Each bit through the filter that is matched to the waveform, and the waveform's energy, which is about 1. */
  readonly re: Floats = LOOK.take(MAX_BITS);
  readonly im: Floats = LOOK.take(MAX_BITS);
  energy: f32 = 1;
  private readonly shapeRe: Floats;
  private readonly shapeIm: Floats;
  /** The theta that has been taken out of each bit. */
  private readonly phaseRe: Floats = LOOK.take(MAX_BITS);
  private readonly phaseIm: Floats = LOOK.take(MAX_BITS);
  private readonly powers: Floats;

  constructor(order: i32) {
    const width = 2 * order + 1;
    this.order = order;
    this.width = width;
    this.lineRe = LOOK.take(width * MAX_BITS);
    this.lineIm = LOOK.take(width * MAX_BITS);
    this.shapeRe = floats(width);
    this.shapeIm = floats(width);
    this.powers = floats(order + 1);
  }

  /** The power of line `m` in a bit. */
  @inline power(bit: i32, m: i32): f32 {
    const at = bit * this.width + this.order + m;
    return this.lineRe[at] * this.lineRe[at] + this.lineIm[at] * this.lineIm[at];
  }

  /** That of the two nearest pairs. */
  sidePower(bit: i32): f32 {
    return this.power(bit, -2) + this.power(bit, -1) + this.power(bit, 1) + this.power(bit, 2);
  }

  /** Takes a tone of this phase out of a bit's lines. */
  turn(bit: i32, cos: f32, sin: f32): void {
    const middle = bit * this.width + this.order;
    let re: f32 = 1;
    let im: f32 = 0;
    for (let m = 1; m <= this.order; m++) {
      const next = re * cos - im * sin;
      im = re * sin + im * cos;
      re = next;
      rotate(this.lineRe, this.lineIm, middle + m, re, -im);
      rotate(this.lineRe, this.lineIm, middle - m, re, im);
    }
  }

  /** Starts the waveform as that of a pure tone. `noise` is the power in an idle line. */
  guess(noise: f32, count: i32): void {
    const powers = this.powers;
    powers.fill(0);
    for (let bit = 0; bit < count; bit++) {
      for (let m = -this.order; m <= this.order; m++) powers[abs(m)] += this.on[bit] * (this.power(bit, m) - noise);
    }
    let best = MIN_INDEX;
    let bestFit: f32 = 0;
    for (let index = MIN_INDEX; index < MAX_INDEX; index += 0.1) {
      let fit: f32 = 0;
      let size: f32 = 0;
      for (let m = 0; m <= this.order; m++) {
        const amplitude = besselJ(m, index);
        const share = amplitude * amplitude;
        fit += share * powers[m];
        size += (m ? 2 : 1) * share * share;
      }
      if (fit / sqrt(size) <= bestFit) continue;
      bestFit = fit / sqrt(size);
      best = index;
    }
    for (let m = -this.order; m <= this.order; m++) {
      // exp(j x cos t) is the sum of j^|m| J(|m|, x) exp(j m t).
      const amplitude = abs(m) & 2 ? -besselJ(abs(m), best) : besselJ(abs(m), best);
      this.shapeRe[this.order + m] = m & 1 ? 0 : amplitude;
      this.shapeIm[this.order + m] = m & 1 ? amplitude : 0;
    }
  }

  /** Gives the tracker each bit's theta, from the beat between neighboring lines, which needs no carrier. */
  measureBeat(tracker: Tracker, count: i32): void {
    for (let bit = 0; bit < count; bit++) {
      let beatRe: f32 = 0;
      let beatIm: f32 = 0;
      let lastRe: f32 = 0;
      let lastIm: f32 = 0;
      for (let line = 0, at = bit * this.width; line < this.width; line++, at++) {
        const re = this.lineRe[at] * this.shapeRe[line] + this.lineIm[at] * this.shapeIm[line];
        const im = this.lineIm[at] * this.shapeRe[line] - this.lineRe[at] * this.shapeIm[line];
        beatRe += re * lastRe + im * lastIm;
        beatIm += im * lastRe - re * lastIm;
        lastRe = re;
        lastIm = im;
      }
      tracker.re[bit] = this.on[bit] * beatRe;
      tracker.im[bit] = this.on[bit] * beatIm;
      this.phaseRe[bit] = 1;
      this.phaseIm[bit] = 0;
    }
  }

  /** The same, many times more exactly, once the carrier is known and theta nearly so. */
  measurePhase(carrierRe: Floats, carrierIm: Floats, tracker: Tracker, count: i32): void {
    let stiffness: f32 = 0;
    for (let line = 0; line < this.width; line++) {
      const m = f32(line - this.order);
      stiffness += m * m * (this.shapeRe[line] * this.shapeRe[line] + this.shapeIm[line] * this.shapeIm[line]);
    }
    for (let bit = 0; bit < count; bit++) {
      let re: f32 = 0;
      let im: f32 = 0;
      for (let line = 0, at = bit * this.width; line < this.width; line++, at++) {
        const m = f32(line - this.order);
        re += m * (this.lineRe[at] * this.shapeRe[line] + this.lineIm[at] * this.shapeIm[line]);
        im += m * (this.lineIm[at] * this.shapeRe[line] - this.lineRe[at] * this.shapeIm[line]);
      }
      const along = stiffness * (carrierRe[bit] * carrierRe[bit] + carrierIm[bit] * carrierIm[bit]);
      tracker.re[bit] = this.on[bit] * along;
      tracker.im[bit] = this.on[bit] * (im * carrierRe[bit] - re * carrierIm[bit]);
      rotate(tracker.re, tracker.im, bit, this.phaseRe[bit], this.phaseIm[bit]);
    }
  }

  /** Takes out the theta that the tracker finds in its measurements. */
  follow(tracker: Tracker, count: i32): void {
    tracker.run(count);
    for (let bit = 0; bit < count; bit++) {
      const scale: f32 =
        1 / sqrt(tracker.sumRe[bit] * tracker.sumRe[bit] + tracker.sumIm[bit] * tracker.sumIm[bit] + 1e-36);
      const re = scale * tracker.sumRe[bit];
      const im = scale * tracker.sumIm[bit];
      this.turn(bit, re * this.phaseRe[bit] + im * this.phaseIm[bit], im * this.phaseRe[bit] - re * this.phaseIm[bit]);
      this.phaseRe[bit] = re;
      this.phaseIm[bit] = im;
    }
  }

  /** Fits the waveform to the bits, by least squares. */
  learn(carrierRe: Floats, carrierIm: Floats, count: i32): void {
    let total: f32 = 1e-9;
    this.shapeRe.fill(0);
    this.shapeIm.fill(0);
    for (let bit = 0; bit < count; bit++) {
      const re = this.on[bit] * carrierRe[bit];
      const im = this.on[bit] * carrierIm[bit];
      total += re * carrierRe[bit] + im * carrierIm[bit];
      for (let line = 0, at = bit * this.width; line < this.width; line++, at++) {
        this.shapeRe[line] += this.lineRe[at] * re + this.lineIm[at] * im;
        this.shapeIm[line] += this.lineIm[at] * re - this.lineRe[at] * im;
      }
    }
    this.scale(1 / total, 0);
  }

  /** Multiplies the waveform by a complex number. */
  scale(re: f32, im: f32): void {
    for (let line = 0; line < this.width; line++) rotate(this.shapeRe, this.shapeIm, line, re, im);
  }

  /** Runs the matched filter. */
  match(count: i32): void {
    this.energy = 1e-9;
    for (let line = 0; line < this.width; line++) {
      this.energy += this.shapeRe[line] * this.shapeRe[line] + this.shapeIm[line] * this.shapeIm[line];
    }
    for (let bit = 0; bit < count; bit++) {
      let re: f32 = 0;
      let im: f32 = 0;
      for (let line = 0, at = bit * this.width; line < this.width; line++, at++) {
        re += this.lineRe[at] * this.shapeRe[line] + this.lineIm[at] * this.shapeIm[line];
        im += this.lineIm[at] * this.shapeRe[line] - this.lineRe[at] * this.shapeIm[line];
      }
      this.re[bit] = re;
      this.im[bit] = im;
    }
  }
}
