// Tells a preamble from a chord that the searches took for one, at a hundredth of the cost of demodulating it.
//
// A preamble repeats with each byte, so its spectrum is a comb: a line every 65 Hz, from below space to above mark.
// A room changes the lines' heights and cannot move them. A chord has lines in a few of those places, and the rest
// of its power elsewhere. Every line counts alike, however strong.

import { Floats, floats } from '../dsp/floats';
import { Baseband, CHUNK } from './baseband';
import { SHORT_SIZE, ShortSpectrum } from './spectrum';

/** Bins from one line to the next. Mark's line is in bin 0, and space's is the eighth below. */
const SPACING = SHORT_SIZE / CHUNK;
const FIRST_BIN = -10 * SPACING - 1;
const LINES = 12;
/** The spectra that are judged together, and the samples from one to the next. */
const SPECTRA = 4;
const STEP = 3 * CHUNK;
/** The scores needed by what the search for 0xAB half believes, and by what merely repeats. */
export const MIN_COMB_IF_POSSIBLE: f32 = 0.06;
export const MIN_COMB_IF_REPEATING: f32 = 0.25;

export class CombTest {
  private readonly spectrum: ShortSpectrum;
  /** The contrast of every other line, for each bin at which the first may lie: a sender's clock moves them. */
  private readonly contrasts: Floats = floats(2 * SPACING);

  constructor(spectrum: ShortSpectrum) {
    this.spectrum = spectrum;
  }

  /**
   * Scores the 13 bytes before position `end`: how far the lines stand above their gaps, times their band's share of the
   * power. A clean preamble has nearly 1, and noise 0 or less.
   */
  run(signal: Baseband, end: f64): f32 {
    const bins = this.spectrum.bins;
    const contrasts = this.contrasts;
    let inBand: f32 = 0;
    let total: f32 = 0;
    contrasts.fill(0);
    for (let i = 0; i < SPECTRA; i++) {
      total += f32(SHORT_SIZE) * this.spectrum.run(signal, i32(end - signal.origin) - i * STEP);
      for (let bin = FIRST_BIN; bin < FIRST_BIN + SPACING * LINES; bin++) {
        const line = bins.power(bin);
        const gap: f32 = 0.5 * (bins.power(bin - SPACING / 2) + bins.power(bin + SPACING / 2));
        contrasts[bin & (2 * SPACING - 1)] += (line - gap) / (line + gap + 1e-24);
        inBand += line;
      }
    }
    // The harmonics of a low C stand on every other line, so the worse half counts.
    let best: f32 = 0;
    for (let i = 0; i < SPACING; i++) best = max(best, min(contrasts[i], contrasts[i + SPACING]));
    return (best / f32((SPECTRA * LINES) / 2)) * (inBand / total);
  }
}
