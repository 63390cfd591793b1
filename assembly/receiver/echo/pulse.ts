// A bit's four samples are a common pulse, plus a data pulse for a mark or minus it for a space. So what is heard is
// linear in two numbers for each bit: whether it was sent, and which way.
//
// This measures how far either number should move to explain what is left over, with all its echoes gathered in. The
// filter is the linear one of least mean squared error, given how unsure the other bits still are (turbo equalization).

import { Fft } from '../../dsp/fft';
import { Floats } from '../../dsp/floats';
import { CALL } from '../scratch';
import { Complex, MAX_SIZE } from './complex';
import { EchoResponse } from './response';

/** A space, where a mark is 1 throughout: it turns back once, and meets the mark at each end. */
export function spaceRe(i: i32): f32 {
  return (i + 1) & 2 ? -f32(Math.SQRT1_2) : f32(Math.SQRT1_2);
}

export function spaceIm(i: i32): f32 {
  return i & 2 ? f32(Math.SQRT1_2) : -f32(Math.SQRT1_2);
}

export class PulseFilter {
  private readonly fft: Fft;
  /** The pulse's spectrum, for this size of FFT. */
  private readonly spectrum: Complex = new Complex(MAX_SIZE);
  private readonly sign: f32;
  /** At the bit rate: the matched filter's output, and its gain. */
  private readonly matched: Complex = new Complex(MAX_SIZE / 4, CALL.rewind());
  private readonly gains: Floats = CALL.take(MAX_SIZE / 4);

  /** `sign` is 1 for the common pulse and -1 for the data pulse. */
  constructor(fft: Fft, sign: f32) {
    this.fft = fft;
    this.sign = sign;
  }

  /** Returns each bit's move, in shared memory. `noise` is in a sample, and `doubt` the variance in the other bits. */
  run(response: EchoResponse, size: i32, noise: f32, doubt: f32): Floats {
    const matched = this.matched;
    const gains = this.gains;
    const error = response.error;
    const echoed = response.model;
    const bins = size >> 2;
    echoed.setProduct(response.spectrum, this.spectrum, 1, size);
    for (let bin = 0; bin < bins; bin++) {
      let re: f32 = 0;
      let im: f32 = 0;
      let gain: f32 = 0;
      for (let i = 4 * bin; i < 4 * bin + 4; i++) {
        re += error.re[i] * echoed.re[i] + error.im[i] * echoed.im[i];
        im += error.im[i] * echoed.re[i] - error.re[i] * echoed.im[i];
        gain += echoed.power(i);
      }
      matched.re[bin] = re;
      matched.im[bin] = im;
      gains[bin] = gain;
    }
    let total: f32 = 1e-30;
    for (let bin = 0; bin < bins; bin++) {
      // The numbers are real, so a frequency and its negative share their evidence. In the FFT's order they are
      // mirror images within each octave.
      const gain: f32 = 0.5 * (gains[bin] + gains[bin ? (3 << (31 - clz(bin))) - 1 - bin : 0]);
      const weight: f32 = 1 / (2 * noise + doubt * gain);
      matched.re[bin] *= weight;
      matched.im[bin] *= weight;
      total += weight * gain;
    }
    this.fft.inverse(matched.re, matched.im, bins);
    for (let bit = 0; bit < bins; bit++) matched.re[bit] /= total;
    return matched.re;
  }

  /** Starts work on spectra of this size. */
  design(size: i32): void {
    this.spectrum.clear(0, size);
    for (let i = 0; i < 4; i++) {
      this.spectrum.re[i] = 0.5 + 0.5 * this.sign * spaceRe(i);
      this.spectrum.im[i] = 0.5 * this.sign * spaceIm(i);
    }
    this.fft.forward(this.spectrum.re, this.spectrum.im, size);
  }
}
