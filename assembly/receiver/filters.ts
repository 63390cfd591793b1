// The matched filters: what each bit holds at the mark tone, at the space tone, and just outside them.
//
// Each bit is resampled to four points on its own timing. Phases are measured against free-running oscillators and
// not against the bit's start, so jitter in the timing does not become jitter in the phase.

import { Floats, slice } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Turns } from '../dsp/turns';
import { Baseband, roomToRecall, Samples, SEGMENT_BITS } from './baseband';
import { BitClock } from './bit-clock';
import { Interpolator } from './interpolator';
import { CALL, LOOK } from './scratch';
import { IS_SMALL } from './size';

/** The clock can run slow, and its phase can slip by up to half a bit in a byte. */
const MAX_SEGMENT_SAMPLES = 5 * SEGMENT_BITS;

/** One filter's output for every bit. */
export class Filter {
  readonly re: Floats = LOOK.take(SEGMENT_BITS);
  readonly im: Floats = LOOK.take(SEGMENT_BITS);
  /** What it is tuned to, in cycles a baseband sample. */
  frequency: f32 = 0;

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
  private readonly pointsRe: Floats;
  private readonly pointsIm: Floats;
  private readonly samples: Samples;
  private readonly interpolator: Interpolator;
  /** The bits that were sampled: their middles, how many, and their length. */
  private centers: Floats;
  private count: i32 = 0;
  private period: f32 = 4;

  /** `points` is room for 8 floats a bit, which is in use until the last `tune`. */
  constructor(interpolator: Interpolator, points: Floats) {
    this.interpolator = interpolator;
    this.pointsRe = points;
    this.pointsIm = slice(points, 4 * SEGMENT_BITS);
    this.centers = points;
    CALL.rewind();
    this.samples = roomToRecall(MAX_SEGMENT_SAMPLES);
  }

  /** Samples `count` bits from bit `first` of the window at index `start`, with the tones taken as locked to the clock. */
  run(signal: Baseband, start: i32, clock: BitClock, first: i32, count: i32): void {
    const centers = slice(clock.centers, first);
    const from = IS_SMALL ? i32(centers[0]) : 0;
    this.centers = centers;
    this.count = count;
    this.period = clock.period;
    for (let point = 0; point < 4; point++) {
      const offset = (f32(point) - 1.5) * 0.25 * clock.period;
      for (let bit = 0; bit < count; bit++) this.pointsRe[point * count + bit] = centers[bit] + offset;
    }
    signal.recall(start + from, min(MAX_SEGMENT_SAMPLES, i32(centers[count - 1]) - from), this.samples);
    this.interpolator.run(this.samples, -from, this.pointsRe, this.pointsIm, 4 * count);
    const baud: f32 = 1 / clock.period;
    this.tune(this.above, 5 * baud - 1);
    this.tune(this.mark, 4 * baud - 1);
    this.tune(this.space, 3 * baud - 1);
    this.tune(this.below, 2 * baud - 1);
  }

  tune(filter: Filter, frequency: f32): void {
    filter.frequency = frequency;
    const step: f32 = -0.25 * frequency * this.period;
    if (ASC_FEATURE_SIMD) this.correlate<v128>(filter, step, this.count);
    else this.correlate<f32>(filter, step, this.count);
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
      const atMiddle = Lanes.times(Lanes.at<T>(this.centers, bit), Lanes.splat<T>(-filter.frequency));
      const turns = Lanes.minus(atMiddle, Lanes.splat<T>(1.5 * step));
      const cos = Turns.cos(turns);
      const sin = Turns.sin(turns);
      Lanes.put(filter.re, bit, Lanes.differenceOfProducts(re, cos, im, sin));
      Lanes.put(filter.im, bit, Lanes.sumOfProducts(re, sin, im, cos));
    }
  }
}
