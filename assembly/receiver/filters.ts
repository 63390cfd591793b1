// The matched filters: what each bit holds at the mark tone, at the space tone, and just outside them.
//
// Each bit is resampled to four points on its own timing. Phases are measured against free-running oscillators and
// not against the bit's start, so jitter in the timing does not become jitter in the phase.

import { Floats, floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { fraction, Turns } from '../dsp/turns';
import { Baseband, MAX_BITS } from './baseband';
import { BitClock } from './clock';
import { Interpolator } from './interpolator';

/** One filter's output for every bit. */
export class Filter {
  readonly re: Floats = floats(MAX_BITS);
  readonly im: Floats = floats(MAX_BITS);
  /** What it is tuned to, in cycles a baseband sample. */
  frequency: f64 = 0;

  @inline power(bit: i32): f32 {
    return this.re[bit] * this.re[bit] + this.im[bit] * this.im[bit];
  }

  @inline powers<T>(bit: i32): T {
    return Lanes.norm(Lanes.at<T>(this.re, bit), Lanes.at<T>(this.im, bit));
  }
}

export class FilterBank {
  readonly mark: Filter = new Filter();
  readonly space: Filter = new Filter();
  /** One baud above mark and one below space. The signal is orthogonal to both, so they hear only noise. */
  readonly above: Filter = new Filter();
  readonly below: Filter = new Filter();
  /** Every bit's first point, then every bit's second, and so on to the fourth. */
  private readonly pointsRe: Floats = floats(4 * MAX_BITS);
  private readonly pointsIm: Floats = floats(4 * MAX_BITS);
  private readonly interpolator: Interpolator;

  constructor(interpolator: Interpolator) {
    this.interpolator = interpolator;
  }

  /** Samples the bits of the window that starts at index `start`, with the tones taken as locked to the clock. */
  run(signal: Baseband, start: i32, clock: BitClock): void {
    for (let point = 0; point < 4; point++) {
      const offset = (f32(point) - 1.5) * 0.25 * clock.period;
      for (let bit = 0; bit < clock.count; bit++)
        this.pointsRe[point * clock.count + bit] = clock.centres[bit] + offset;
    }
    this.interpolator.run(signal, start, this.pointsRe, this.pointsIm, 4 * clock.count);
    const baud = 1 / f64(clock.period);
    this.tune(this.above, 5 * baud - 1, clock);
    this.tune(this.mark, 4 * baud - 1, clock);
    this.tune(this.space, 3 * baud - 1, clock);
    this.tune(this.below, 2 * baud - 1, clock);
  }

  tune(filter: Filter, frequency: f64, clock: BitClock): void {
    filter.frequency = frequency;
    // The oscillator's phase at each bit waits in the output.
    for (let bit = 0; bit < clock.count; bit++) filter.re[bit] = fraction(-frequency * f64(clock.centres[bit]));
    const step = f32(-0.25 * frequency) * clock.period;
    if (ASC_FEATURE_SIMD) this.correlate<v128>(filter, step, clock.count);
    else this.correlate<f32>(filter, step, clock.count);
  }

  /** The oscillator turns by `step` from one point to the next. */
  private correlate<T>(filter: Filter, step: f32, count: i32): void {
    const stepCos = Lanes.splat<T>(Turns.cos(step));
    const stepSin = Lanes.splat<T>(Turns.sin(step));
    for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
      // Horner's rule, from the last point to the first.
      let re = Lanes.at<T>(this.pointsRe, 3 * count + bit);
      let im = Lanes.at<T>(this.pointsIm, 3 * count + bit);
      for (let at = 2 * count + bit; at >= 0; at -= count) {
        const next = Lanes.plus(Lanes.at<T>(this.pointsRe, at), Lanes.differenceOfProducts(re, stepCos, im, stepSin));
        im = Lanes.plus(Lanes.at<T>(this.pointsIm, at), Lanes.sumOfProducts(re, stepSin, im, stepCos));
        re = next;
      }
      const turns = Lanes.minus(Lanes.at<T>(filter.re, bit), Lanes.splat<T>(1.5 * step));
      const cos = Turns.cos(turns);
      const sin = Turns.sin(turns);
      Lanes.put(filter.re, bit, Lanes.differenceOfProducts(re, cos, im, sin));
      Lanes.put(filter.im, bit, Lanes.sumOfProducts(re, sin, im, cos));
    }
  }
}
