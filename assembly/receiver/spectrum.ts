// The spectrum of four bytes' worth of the baseband, through a Hann window.

import { addressOf, dot, Floats, floats, multiply } from '../dsp/floats';
import { Periodogram } from '../dsp/periodogram';
import { Turns } from '../dsp/turns';
import { Baseband, CHUNK, roomToRecall, Samples } from './baseband';
import { CALL } from './scratch';

export const SHORT_SIZE = 4 * CHUNK;

export class ShortSpectrum {
  /** Holds the result, until any stage uses it again. */
  readonly bins: Periodogram;
  private readonly window: Floats = floats(SHORT_SIZE);
  private readonly samples: Samples;

  constructor(bins: Periodogram) {
    this.bins = bins;
    CALL.rewind();
    this.samples = roomToRecall(SHORT_SIZE);
    for (let i = 0; i < SHORT_SIZE; i++) this.window[i] = 0.5 - 0.5 * Turns.cos((f32(i) + 0.5) / f32(SHORT_SIZE));
  }

  /** Takes the samples before index `end`, and returns the mean power of a bin. */
  run(signal: Baseband, end: i32): f32 {
    const window = addressOf(this.window, 0);
    const re = addressOf(this.bins.re, 0);
    const im = addressOf(this.bins.im, 0);
    signal.recall(end - SHORT_SIZE, SHORT_SIZE, this.samples);
    multiply(addressOf(this.samples.re, 0), window, re, SHORT_SIZE);
    multiply(addressOf(this.samples.im, 0), window, im, SHORT_SIZE);
    // By Parseval's theorem.
    const mean = dot(re, re, SHORT_SIZE) + dot(im, im, SHORT_SIZE) + 1e-20;
    this.bins.run(SHORT_SIZE);
    return mean;
  }
}
