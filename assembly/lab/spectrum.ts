// A power spectrum averaged over frames (Welch's method).

import { Fft } from '../dsp/fft';
import { Floats, floats } from '../dsp/floats';
import { kaiser } from '../dsp/kaiser';
import { Periodogram } from '../dsp/periodogram';

/** Leakage is 66 dB down, and a tone covers three bins on each side. */
const BETA: f64 = 9;

export class Spectrum {
  readonly frame: Floats;
  /** From DC to just under half the rate. The bins of a full-scale sine add up to 1. The host clears it. */
  readonly power: Floats;
  private readonly window: Floats;
  private readonly periodogram: Periodogram;

  /** `size` is a power of two, up to 65,536. */
  constructor(size: i32) {
    const window = floats(size);
    let energy: f64 = 0;
    for (let n = 0; n < size; n++) {
      window[n] = f32(kaiser((2 * f64(n) + 1) / f64(size) - 1, BETA));
      energy += f64(window[n] * window[n]);
    }
    for (let n = 0; n < size; n++) window[n] *= f32(2 / sqrt(energy * f64(size)));
    this.window = window;
    this.frame = floats(size);
    this.power = floats(size / 2);
    this.periodogram = new Periodogram(new Fft(size), size);
  }

  /** Adds the spectrum of `frame`, less its DC. NaN and infinity count as silence. */
  add(weight: f32): void {
    const size = this.frame.length;
    const periodogram = this.periodogram;
    let sum: f32 = 0;
    let weights: f32 = 0;
    for (let n = 0; n < size; n++) {
      periodogram.re[n] = abs(this.frame[n]) <= f32.MAX_VALUE ? this.frame[n] * this.window[n] : 0;
      periodogram.im[n] = 0;
      sum += periodogram.re[n];
      weights += this.window[n];
    }
    const dc = sum / weights;
    for (let n = 0; n < size; n++) periodogram.re[n] -= dc * this.window[n];
    periodogram.run(size);
    for (let bin = 0; bin < size / 2; bin++) this.power[bin] += weight * periodogram.power(bin);
  }
}
