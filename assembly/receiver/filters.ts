// The matched filters: what each bit holds at the mark tone, at the space tone, and just outside them.
//
// Each bit is resampled to four points on its own timing. Phases are measured against free-running oscillators and
// not against the bit's start, so jitter in the timing does not become jitter in the phase.

import { addressOf, dot, Floats, floats } from '../dsp/floats';
import { kaiser, lowPass } from '../dsp/kaiser';
import { Baseband, MAX_BITS } from './baseband';
import { BitClock } from './clock';

const TAPS = 8;
const PHASES = 64;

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
  /** The interpolator, whose passband is centred between the tones: TAPS values for each phase. */
  private readonly tapsRe: Floats = floats(TAPS * PHASES);
  private readonly tapsIm: Floats = floats(TAPS * PHASES);
  private readonly turnRe: Floats = floats(4);
  private readonly turnIm: Floats = floats(4);

  constructor() {
    for (let i = 0; i < TAPS * PHASES; i++) {
      const age = f64(TAPS / 2 - 1 - (i % TAPS)) + (f64(i / TAPS) + 0.5) / f64(PHASES);
      const gain = lowPass(age, 0.5) * kaiser(age / f64(TAPS / 2), 3);
      this.tapsRe[i] = f32(gain * Math.cos((-Math.PI * age) / 4));
      this.tapsIm[i] = f32(gain * Math.sin((-Math.PI * age) / 4));
    }
  }

  /** Samples the bits of the window that starts at index `start`, with the tones taken as locked to the clock. */
  run(signal: Baseband, start: i32, clock: BitClock): void {
    for (let point = 0; point < 4 * clock.count; point++) {
      const time = clock.centres[point >> 2] + (f32(point & 3) - 1.5) * 0.25 * clock.period;
      const whole = floor(time);
      const row = TAPS * min(PHASES - 1, i32((time - whole) * f32(PHASES)));
      const re = addressOf(signal.re, start + i32(whole) + 1 - TAPS / 2);
      const im = addressOf(signal.im, start + i32(whole) + 1 - TAPS / 2);
      const tapsRe = addressOf(this.tapsRe, row);
      const tapsIm = addressOf(this.tapsIm, row);
      this.pointsRe[point] = dot(re, tapsRe, TAPS) - dot(im, tapsIm, TAPS);
      this.pointsIm[point] = dot(re, tapsIm, TAPS) + dot(im, tapsRe, TAPS);
    }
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
