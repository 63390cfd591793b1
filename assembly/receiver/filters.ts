// The matched filters: what each bit holds at the mark tone, at the space tone, and just outside them.
//
// Each bit is resampled to four points on its own timing. Phases are measured against free-running oscillators and
// not against the bit's start, so jitter in the timing does not become jitter in the phase.

import { addressOf, dot, Floats, floats } from '../dsp/floats';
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
}

export class FilterBank {
  readonly mark: Filter = new Filter();
  readonly space: Filter = new Filter();
  /** One baud above mark and one below space. The signal is orthogonal to both, so they hear only noise. */
  readonly above: Filter = new Filter();
  readonly below: Filter = new Filter();
  /** Four points for each bit. */
  private readonly pointsRe: Floats = floats(4 * MAX_BITS);
  private readonly pointsIm: Floats = floats(4 * MAX_BITS);
  private readonly interpolator: Interpolator;
  private readonly turnRe: Floats = floats(4);
  private readonly turnIm: Floats = floats(4);

  constructor(interpolator: Interpolator) {
    this.interpolator = interpolator;
  }

  /** Samples the bits of the window that starts at index `start`, with the tones taken as locked to the clock. */
  run(signal: Baseband, start: i32, clock: BitClock): void {
    for (let point = 0; point < 4 * clock.count; point++) {
      this.pointsRe[point] = clock.centres[point >> 2] + (f32(point & 3) - 1.5) * 0.25 * clock.period;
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
    for (let i = 0; i < 4; i++) {
      const angle = -2 * Math.PI * frequency * (f64(i) - 1.5) * 0.25 * f64(clock.period);
      this.turnRe[i] = f32(Math.cos(angle));
      this.turnIm[i] = f32(Math.sin(angle));
    }
    const turnRe = addressOf(this.turnRe, 0);
    const turnIm = addressOf(this.turnIm, 0);
    for (let bit = 0; bit < clock.count; bit++) {
      const pointsRe = addressOf(this.pointsRe, 4 * bit);
      const pointsIm = addressOf(this.pointsIm, 4 * bit);
      const re = dot(pointsRe, turnRe, 4) - dot(pointsIm, turnIm, 4);
      const im = dot(pointsRe, turnIm, 4) + dot(pointsIm, turnRe, 4);
      const cycles = frequency * f64(clock.centres[bit]);
      const angle = f32(2 * Math.PI * (nearest(cycles) - cycles));
      const cos = Mathf.cos(angle);
      const sin = Mathf.sin(angle);
      filter.re[bit] = re * cos - im * sin;
      filter.im[bit] = re * sin + im * cos;
    }
  }
}
