// Bit timing over a whole burst, with no loop to lock.
//
// The square of the discriminator dips at every change of tone, which puts a spectral line at the bit rate (the
// estimator of Oerder and Meyr). The line's frequency is the baud rate. Its phase, smoothed over the bytes on both
// sides, is the timing: it follows a wandering clock, and steps when samples were dropped.

import { addressOf, Floats, floats } from '../dsp/floats';
import { Baseband, CHUNK, MAX_BITS, MAX_BYTES } from './baseband';
import { discriminate } from './search';

const TWO_PI: f32 = 2 * Mathf.PI;
const MAX_RATE_ERROR: f32 = 0.036;
const RATE_STEP: f32 = 0.0008;
/** The line is summed coherently over this many bytes only, so that a step in timing cannot cancel it. */
const SEGMENT_BYTES = 32;
/** What a byte keeps of its neighbour in the smoothing: about 10 bytes count on each side. */
const SMOOTHING: f32 = 0.9;

export class BitClock {
  /** The middle of each bit, in samples from the start of the window. */
  readonly centres: Floats = floats(MAX_BITS);
  count: i32 = 0;
  /** Samples in a bit. */
  period: f32 = 4;
  /** The line, summed over each nominal byte. */
  private readonly lineRe: Floats = floats(MAX_BYTES);
  private readonly lineIm: Floats = floats(MAX_BYTES);
  private readonly earlierRe: Floats = floats(MAX_BYTES);
  private readonly earlierIm: Floats = floats(MAX_BYTES);
  /** Timing at each byte, in bits, unwrapped. */
  private readonly phase: Floats = floats(MAX_BYTES);

  /** Finds the bits in the `bytes` nominal bytes from index `start`. */
  run(signal: Baseband, start: i32, bytes: i32): void {
    this.measureLine(signal, start, bytes);
    const rateError = this.estimateRateError(bytes);
    this.period = 4 / (1 + rateError);
    this.smoothPhase(bytes, rateError);
    this.placeBits(bytes);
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

  private measureLine(signal: Baseband, start: i32, bytes: i32): void {
    for (let byte = 0; byte < bytes; byte++) {
      let re: f32 = 0;
      let im: f32 = 0;
      for (let i = 0; i < CHUNK; i++) {
        const at = start + byte * CHUNK + i;
        const level = discriminate(addressOf(signal.re, at), addressOf(signal.im, at));
        const signed = i & 2 ? -level * level : level * level;
        if (i & 1) im -= signed;
        else re += signed;
      }
      this.lineRe[byte] = re;
      this.lineIm[byte] = im;
    }
  }

  private estimateRateError(bytes: i32): f32 {
    let best: f32 = 0;
    let bestPower: f32 = 0;
    for (let error = -MAX_RATE_ERROR; error <= MAX_RATE_ERROR; error += RATE_STEP) {
      const power = this.linePower(bytes, error);
      if (power <= bestPower) continue;
      bestPower = power;
      best = error;
    }
    const below = this.linePower(bytes, best - RATE_STEP);
    const above = this.linePower(bytes, best + RATE_STEP);
    const curve = below + above - 2 * bestPower;
    return curve < 0 ? best + RATE_STEP * max<f32>(-1, min<f32>(1, (0.5 * (below - above)) / curve)) : best;
  }

  /** The power through a leaky resonator tuned to this rate error. */
  private linePower(bytes: i32, rateError: f32): f32 {
    const keep: f32 = 1 - 2 / f32(SEGMENT_BYTES);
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

  private smoothPhase(bytes: i32, rateError: f32): void {
    let re: f32 = 0;
    let im: f32 = 0;
    for (let byte = 0; byte < bytes; byte++) {
      const angle: f32 = -8 * TWO_PI * rateError * (f32(byte) + 0.5);
      const cos = Mathf.cos(angle);
      const sin = Mathf.sin(angle);
      const lineRe = this.lineRe[byte];
      this.lineRe[byte] = lineRe * cos - this.lineIm[byte] * sin;
      this.lineIm[byte] = lineRe * sin + this.lineIm[byte] * cos;
      this.earlierRe[byte] = re;
      this.earlierIm[byte] = im;
      re = SMOOTHING * (re + this.lineRe[byte]);
      im = SMOOTHING * (im + this.lineIm[byte]);
    }
    re = 0;
    im = 0;
    let later: f32 = 0;
    for (let byte = bytes - 1; byte >= 0; byte--) {
      re = SMOOTHING * re + this.lineRe[byte];
      im = SMOOTHING * im + this.lineIm[byte];
      const turn = Mathf.atan2(im + this.earlierIm[byte], re + this.earlierRe[byte]) / TWO_PI - later;
      later += turn - nearest(turn);
      this.phase[byte] = later;
    }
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
