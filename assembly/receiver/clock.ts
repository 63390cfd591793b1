// Bit timing over a whole burst, with no loop to lock.
//
// The square of the discriminator dips at every change of tone, which puts a spectral line at the bit rate (the
// estimator of Oerder and Meyr). The line's frequency is the baud rate. Its phase, smoothed over the bytes on both
// sides, is the timing: it follows a wandering clock, and steps when samples were dropped.

import { Floats, floats } from '../dsp/floats';
import { CHUNK, MAX_BITS, MAX_BYTES } from './baseband';

const TWO_PI: f32 = 2 * Mathf.PI;
const MAX_RATE_ERROR: f32 = 0.036;
const RATE_STEP: f32 = 0.0008;
/**
 * What a byte keeps of its neighbour in the smoothing. The first spans about 10 bytes on each side, for a weak
 * signal; the others are for a clock that wanders or jumps.
 */
const SMOOTHINGS: StaticArray<f32> = [0.9, 0.75, 0.55];
/** A shorter smoothing must predict the line this much better to be taken. */
const BETTER: f32 = 1.03;

export class BitClock {
  /** The middle of each bit, in samples from the start of the window. */
  readonly centres: Floats = floats(MAX_BITS);
  count: i32 = 0;
  /** Samples in a bit. */
  period: f32 = 4;
  /** The line, summed over each nominal byte. */
  private readonly lineRe: Floats = floats(MAX_BYTES);
  private readonly lineIm: Floats = floats(MAX_BYTES);
  /** The line with a trial rate taken out, and the smoothed sum of the bytes before each. */
  private readonly turnedRe: Floats = floats(MAX_BYTES);
  private readonly turnedIm: Floats = floats(MAX_BYTES);
  private readonly earlierRe: Floats = floats(MAX_BYTES);
  private readonly earlierIm: Floats = floats(MAX_BYTES);
  /** Timing at each byte, in bits, unwrapped. */
  private readonly phase: Floats = floats(MAX_BYTES);
  private readonly trialPhase: Floats = floats(MAX_BYTES);

  /** Finds the bits in the `bytes` nominal bytes of the discriminator's `levels`. */
  run(levels: Floats, bytes: i32): void {
    this.measureLine(levels, bytes);
    let bestFit: f32 = -1e9;
    for (let i = 0; i < SMOOTHINGS.length; i++) {
      // The rate is judged over a longer stretch than the phase, but not so long that a step could cancel the line.
      const rateError = this.estimateRateError(bytes, sqrt(SMOOTHINGS[i]));
      const fit = this.smoothPhase(bytes, rateError, SMOOTHINGS[i]);
      if (fit <= bestFit * BETTER) break;
      bestFit = fit;
      this.period = 4 / (1 + rateError);
      for (let byte = 0; byte < bytes; byte++) this.phase[byte] = this.trialPhase[byte];
    }
    this.placeBits(bytes);
  }

  /** Places `count` bits evenly, the first with its middle at `first`. */
  setSteady(first: f32, period: f32, count: i32): void {
    this.period = period;
    this.count = count;
    for (let bit = 0; bit < count; bit++) this.centres[bit] = first + f32(bit) * period;
  }

  /** The first bit whose middle is at or after `sample`. */
  bitAt(sample: f32): i32 {
    let bit = 0;
    while (bit < this.count && this.centres[bit] < sample) bit++;
    return bit;
  }

  /** Where a bit starts, also for one beyond either end. */
  startOf(bit: i32): f32 {
    const known = max(0, min(bit, this.count - 1));
    return this.centres[known] + (f32(bit - known) - 0.5) * this.period;
  }

  private measureLine(levels: Floats, bytes: i32): void {
    for (let byte = 0; byte < bytes; byte++) {
      let re: f32 = 0;
      let im: f32 = 0;
      for (let i = byte * CHUNK; i < (byte + 1) * CHUNK; i += 4) {
        re += levels[i] * levels[i] - levels[i + 2] * levels[i + 2];
        im += levels[i + 3] * levels[i + 3] - levels[i + 1] * levels[i + 1];
      }
      this.lineRe[byte] = re;
      this.lineIm[byte] = im;
    }
  }

  private estimateRateError(bytes: i32, keep: f32): f32 {
    let best: f32 = 0;
    let bestPower: f32 = 0;
    for (let error = -MAX_RATE_ERROR; error <= MAX_RATE_ERROR; error += RATE_STEP) {
      const power = this.linePower(bytes, keep, error);
      if (power <= bestPower) continue;
      bestPower = power;
      best = error;
    }
    const below = this.linePower(bytes, keep, best - RATE_STEP);
    const above = this.linePower(bytes, keep, best + RATE_STEP);
    const curve = below + above - 2 * bestPower;
    return curve < 0 ? best + RATE_STEP * max<f32>(-1, min<f32>(1, (0.5 * (below - above)) / curve)) : best;
  }

  /** The power through a leaky resonator tuned to this rate error. */
  private linePower(bytes: i32, keep: f32, rateError: f32): f32 {
    const cos = keep * Mathf.cos(8 * TWO_PI * rateError);
    const sin = keep * Mathf.sin(8 * TWO_PI * rateError);
    let re: f32 = 0;
    let im: f32 = 0;
    let power: f32 = 0;
    for (let byte = 0; byte < bytes; byte++) {
      const turnedRe = re * cos - im * sin;
      const turnedIm = re * sin + im * cos;
      power += turnedRe * this.lineRe[byte] + turnedIm * this.lineIm[byte];
      re = turnedRe + this.lineRe[byte];
      im = turnedIm + this.lineIm[byte];
    }
    return power;
  }

  /** Fills `trialPhase`, and returns how well each byte's neighbours predict it. */
  private smoothPhase(bytes: i32, rateError: f32, keep: f32): f32 {
    const turnedRe = this.turnedRe;
    const turnedIm = this.turnedIm;
    let re: f32 = 0;
    let im: f32 = 0;
    for (let byte = 0; byte < bytes; byte++) {
      const angle: f32 = -8 * TWO_PI * rateError * (f32(byte) + 0.5);
      const cos = Mathf.cos(angle);
      const sin = Mathf.sin(angle);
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
      fit += (turnedRe[byte] * aroundRe + turnedIm[byte] * aroundIm) / (Mathf.hypot(aroundRe, aroundIm) + 1e-9);
      const turn = Mathf.atan2(aroundIm + turnedIm[byte], aroundRe + turnedRe[byte]) / TWO_PI - later;
      later += turn - nearest(turn);
      this.trialPhase[byte] = later;
      re = keep * (re + turnedRe[byte]);
      im = keep * (im + turnedIm[byte]);
    }
    return fit;
  }

  private placeBits(bytes: i32): void {
    // The interpolator reaches 4 samples past the half bit.
    const last = f32(bytes * CHUNK - 7);
    let peak: f32 = 0;
    this.count = 0;
    for (let cycle = ceil(this.phase[0]) + 1; this.count < MAX_BITS; cycle++) {
      const position = max<f32>(0, min(f32(bytes - 1), peak / f32(CHUNK) - 0.5));
      const byte = min(i32(position), bytes - 2);
      const phase = this.phase[byte] + (this.phase[byte + 1] - this.phase[byte]) * (position - f32(byte));
      peak = (cycle - phase) * this.period;
      // The discriminator at a sample covers that sample and the three before it.
      if (peak - 1.5 > last) return;
      this.centres[this.count++] = peak - 1.5;
    }
  }
}
