// The echo response: what the path makes of an impulse, from 46 ms before the direct sound to half a second after.
//
// It is fitted to the burst's own bits by iterative shrinkage. Each step correlates what is still unexplained with the
// sent signal, whitened so that the tones' strong lines do not swamp the rest, and then keeps of each tap only as much
// as stands above the noise. A few sharp echoes thus cost a few taps, and a dense tail as many as it needs.

import { Fft } from '../../dsp/fft';
import { Floats, floats } from '../../dsp/floats';
import { Complex, MAX_SIZE } from './complex';

/** Taps before the direct sound, in case a strong echo was taken for it, and in all. */
const EARLY = 96;
export const TAPS = 1120;
/** The whitening's floor, against the sent signal's mean spectrum in band, and the step that then makes up its gain. */
const FLOOR: f32 = 0.4;
const STEP: f32 = 1.5;
/** A tap is kept as far as the power round it exceeds the noise by these factors: in 3 taps, or in 2 REACH + 1. */
const SHARP: f32 = 3;
const DENSE: f32 = 1.2;
const REACH = 16;

export class EchoResponse {
  /** Its spectrum, and that of what it leaves unexplained. */
  readonly spectrum: Complex = new Complex(MAX_SIZE);
  readonly error: Complex = new Complex(MAX_SIZE);
  /** What it makes of the sent signal. */
  readonly model: Complex = new Complex(MAX_SIZE);
  /** How many taps it has in effect. */
  freedom: f32 = 0;
  private readonly fft: Fft;
  private readonly taps: Complex = new Complex(TAPS);
  /** The energy of the taps before each, padded by REACH at both ends. */
  private readonly energyBefore: Floats = floats(TAPS + 2 * REACH + 2);
  private size: i32 = 0;

  constructor(fft: Fft) {
    this.fft = fft;
  }

  /** Starts with no response, for spectra of this size. */
  reset(size: i32): void {
    this.size = size;
    this.taps.clear(0, TAPS);
    this.spectrum.clear(0, size);
  }

  /** The share of its energy that has arrived `samples` after the direct sound. */
  arrived(samples: i32): f32 {
    return this.energyBefore[REACH + min(TAPS, EARLY + samples)] / (this.energyBefore[REACH + TAPS] + 1e-30);
  }

  /** The share of its energy that lies more than a bit from its strongest tap. */
  get echoShare(): f32 {
    let strongest = 0;
    for (let i = 1; i < TAPS; i++) if (this.taps.power(i) > this.taps.power(strongest)) strongest = i;
    const direct = this.energyBefore[REACH + strongest + 5] - this.energyBefore[REACH + strongest - 4];
    return 1 - direct / (this.energyBefore[REACH + TAPS] + 1e-30);
  }

  /** Sets `model` and `error`, from the first `count` samples that were heard and the spectrum of what was sent. */
  explain(heard: Complex, count: i32, sent: Complex): void {
    const model = this.model;
    const error = this.error;
    model.setProduct(this.spectrum, sent, 1 / f32(this.size), this.size);
    this.fft.inverse(model.re, model.im, this.size);
    error.setDifference(heard, model, count);
    error.clear(count, this.size);
    this.fft.forward(error.re, error.im, this.size);
  }

  /** One step, after `explain`. `bits` is the sum of the squares of the soft bits that were sent. Uses up `model`. */
  improve(sent: Complex, bits: f32, samples: i32): void {
    const size = this.size;
    const taps = this.taps;
    const change = this.model;
    change.setQuotient(this.error, sent, FLOOR * 4 * bits, STEP / f32(size), size);
    this.fft.inverse(change.re, change.im, size);
    // Every lag that the burst spans gets about the same share of the noise.
    const noise = change.energy(size) / f32(samples) + 1e-30;
    for (let i = 0; i < TAPS; i++) {
      taps.re[i] += change.re[(i - EARLY) & (size - 1)];
      taps.im[i] += change.im[(i - EARLY) & (size - 1)];
    }
    this.shrink(noise);
    this.spectrum.clear(0, size);
    for (let i = 0; i < TAPS; i++) {
      this.spectrum.re[(i - EARLY) & (size - 1)] = taps.re[i];
      this.spectrum.im[(i - EARLY) & (size - 1)] = taps.im[i];
    }
    this.fft.forward(this.spectrum.re, this.spectrum.im, size);
  }

  private shrink(noise: f32): void {
    const taps = this.taps;
    const before = this.energyBefore;
    this.accumulate();
    this.freedom = 0;
    for (let i = 0; i < TAPS; i++) {
      const sharp = (before[REACH + i + 2] - before[REACH + i - 1]) / (3 * SHARP);
      const dense = (before[2 * REACH + i + 1] - before[i]) / ((2 * f32(REACH) + 1) * DENSE);
      const kept: f32 = 1 - noise / max(noise, max(sharp, dense));
      taps.re[i] *= kept;
      taps.im[i] *= kept;
      this.freedom += kept;
    }
    this.accumulate();
  }

  private accumulate(): void {
    let sum: f32 = 0;
    for (let i = 0; i <= TAPS + REACH; i++) {
      this.energyBefore[REACH + i] = sum;
      if (i < TAPS) sum += this.taps.power(i);
    }
  }
}
