// Bit timing over a whole burst, with no loop to lock.
//
// The square of the discriminator dips at every change of tone, which puts a spectral line at the bit rate (the
// estimator of Oerder and Meyr). The line's frequency is the baud rate. Its phase, smoothed over the bytes on both
// sides, is the timing: it follows a wandering clock, and steps when samples were dropped.

import { Floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Turns } from '../dsp/turns';
import { CHUNK, MAX_BITS, MAX_BYTES } from './baseband';
import { BitClock } from './bit-clock';
import { CALL, LOOK } from './scratch';

const TWO_PI: f32 = 2 * Mathf.PI;
/** The rates that are tried: 3.6% to each side, and a step more for the interpolation. */
const RATES = 96;
const RATE_STEP: f32 = 0.0008;
const MIN_RATE_ERROR: f32 = -47 * RATE_STEP;
/**
 * What a byte keeps of its neighbor in the smoothing. The first spans about 10 bytes on each side, for a weak
 * signal; the others are for a clock that wanders, jumps or flutters.
 */
const SMOOTHINGS: StaticArray<f32> = [0.9, 0.75, 0.55, 0.3];
/** A shorter smoothing must predict the line this much better to be taken. */
const BETTER: f32 = 1.03;
/** Under flutter the fit can fall a little and rise again. Below this share of the best, it will not. */
const HOPELESS: f32 = 0.8;
/**
 * What a byte keeps when the rate is judged. That of an unsteady clock is judged over stretches so short that it is
 * their mean.
 */
const STEADY_RATE_KEEP: f32 = 0.95;
const UNSTEADY_RATE_KEEP: f32 = 0.6;

export class ClockRecovery {
  /** The line, summed over each nominal byte. */
  private readonly lineRe: Floats = LOOK.take(MAX_BYTES);
  private readonly lineIm: Floats = LOOK.take(MAX_BYTES);
  /** The line with a trial rate taken out, and the smoothed sum of the bytes before each. */
  private readonly turnedRe: Floats = CALL.rewind().take(MAX_BYTES);
  private readonly turnedIm: Floats = CALL.take(MAX_BYTES);
  private readonly earlierRe: Floats = CALL.take(MAX_BYTES);
  private readonly earlierIm: Floats = CALL.take(MAX_BYTES);
  /** The line's power at each trial rate. */
  private readonly powers: Floats = CALL.take(RATES);
  /** Timing at each byte, in bits, unwrapped. */
  private readonly phase: Floats = CALL.take(MAX_BYTES);
  private readonly trialPhase: Floats = CALL.take(MAX_BYTES);

  /** Finds the bits in the `bytes` nominal bytes that were measured. */
  run(bytes: i32, clock: BitClock): void {
    let bestFit: f32 = -1e9;
    for (let i = 0; i < SMOOTHINGS.length; i++) {
      const rateError = this.estimateRateError(bytes, i > 0 ? UNSTEADY_RATE_KEEP : STEADY_RATE_KEEP);
      const fit = this.smoothPhase(bytes, rateError, SMOOTHINGS[i]);
      if (fit < bestFit * HOPELESS) break;
      if (fit <= bestFit * BETTER) continue;
      bestFit = fit;
      clock.period = 4 / (1 + rateError);
      for (let byte = 0; byte < bytes; byte++) this.phase[byte] = this.trialPhase[byte];
    }
    this.placeBits(bytes, clock);
  }

  /** Takes the discriminator's `levels` for the `bytes` nominal bytes from byte `first`. */
  measure(levels: Floats, first: i32, bytes: i32): void {
    for (let byte = 0; byte < bytes; byte++) {
      let re: f32 = 0;
      let im: f32 = 0;
      for (let i = byte * CHUNK; i < (byte + 1) * CHUNK; i += 4) {
        re += levels[i] * levels[i] - levels[i + 2] * levels[i + 2];
        im += levels[i + 3] * levels[i + 3] - levels[i + 1] * levels[i + 1];
      }
      this.lineRe[first + byte] = re;
      this.lineIm[first + byte] = im;
    }
  }

  private estimateRateError(bytes: i32, keep: f32): f32 {
    const powers = this.powers;
    if (ASC_FEATURE_SIMD) this.measurePowers<v128>(bytes, keep);
    else this.measurePowers<f32>(bytes, keep);
    let best = RATES / 2 - 1;
    for (let rate = 2; rate < RATES - 3; rate++) if (powers[rate] > powers[best]) best = rate;
    const curve = powers[best - 1] + powers[best + 1] - 2 * powers[best];
    const offset: f32 =
      curve < 0 ? max<f32>(-1, min<f32>(1, (0.5 * (powers[best - 1] - powers[best + 1])) / curve)) : 0;
    return MIN_RATE_ERROR + RATE_STEP * (f32(best) + offset);
  }

  /** The power through a leaky resonator tuned to each rate. */
  private measurePowers<T>(bytes: i32, keep: f32): void {
    const powers = this.powers;
    const lineRe = this.lineRe;
    const lineIm = this.lineIm;
    for (let rate = 0; rate < RATES; rate++) powers[rate] = 8 * (MIN_RATE_ERROR + RATE_STEP * f32(rate));
    for (let rate = 0; rate < RATES; rate += Lanes.count<T>()) {
      const cos = Lanes.times(Lanes.splat<T>(keep), Turns.cos(Lanes.at<T>(powers, rate)));
      const sin = Lanes.times(Lanes.splat<T>(keep), Turns.sin(Lanes.at<T>(powers, rate)));
      let re = Lanes.splat<T>(0);
      let im = re;
      let power = re;
      for (let byte = 0; byte < bytes; byte++) {
        const turnedRe = Lanes.differenceOfProducts(re, cos, im, sin);
        const turnedIm = Lanes.sumOfProducts(re, sin, im, cos);
        const newRe = Lanes.splat<T>(lineRe[byte]);
        const newIm = Lanes.splat<T>(lineIm[byte]);
        power = Lanes.plus(power, Lanes.sumOfProducts(turnedRe, newRe, turnedIm, newIm));
        re = Lanes.plus(turnedRe, newRe);
        im = Lanes.plus(turnedIm, newIm);
      }
      Lanes.put(powers, rate, power);
    }
  }

  /** Fills `trialPhase`, and returns how well each byte's neighbors predict it. */
  private smoothPhase(bytes: i32, rateError: f32, keep: f32): f32 {
    const turnedRe = this.turnedRe;
    const turnedIm = this.turnedIm;
    let re: f32 = 0;
    let im: f32 = 0;
    for (let byte = 0; byte < bytes; byte++) {
      const turns: f32 = -8 * rateError * (f32(byte) + 0.5);
      const cos = Turns.cos(turns);
      const sin = Turns.sin(turns);
      turnedRe[byte] = this.lineRe[byte] * cos - this.lineIm[byte] * sin;
      turnedIm[byte] = this.lineRe[byte] * sin + this.lineIm[byte] * cos;
      this.earlierRe[byte] = re;
      this.earlierIm[byte] = im;
      re = keep * (re + turnedRe[byte]);
      im = keep * (im + turnedIm[byte]);
    }
    re = 0;
    im = 0;
    let later: f32 = 0;
    let fit: f32 = 0;
    for (let byte = bytes - 1; byte >= 0; byte--) {
      const aroundRe = re + this.earlierRe[byte];
      const aroundIm = im + this.earlierIm[byte];
      fit +=
        (turnedRe[byte] * aroundRe + turnedIm[byte] * aroundIm) /
        (sqrt(aroundRe * aroundRe + aroundIm * aroundIm) + 1e-9);
      const turn = Mathf.atan2(aroundIm + turnedIm[byte], aroundRe + turnedRe[byte]) / TWO_PI - later;
      later += turn - nearest(turn);
      this.trialPhase[byte] = later;
      re = keep * (re + turnedRe[byte]);
      im = keep * (im + turnedIm[byte]);
    }
    return fit;
  }

  private placeBits(bytes: i32, clock: BitClock): void {
    // The interpolator reaches 4 samples past the half bit.
    const last = f32(bytes * CHUNK - 7);
    let peak: f32 = 0;
    clock.count = 0;
    for (let cycle = ceil(this.phase[0]) + 1; clock.count < MAX_BITS; cycle++) {
      const position = Lanes.most<f32>(0, Lanes.least(f32(bytes - 1), peak / f32(CHUNK) - 0.5));
      const byte = min(i32(position), bytes - 2);
      const phase = this.phase[byte] + (this.phase[byte + 1] - this.phase[byte]) * (position - f32(byte));
      peak = (cycle - phase) * clock.period;
      // The discriminator at a sample covers that sample and the three before it.
      if (peak - 1.5 > last) break;
      clock.centers[clock.count++] = peak - 1.5;
    }
    clock.count &= ~3;
  }
}
