// Finds a steady tone among the SAME tones. The decoder removes one, but the measurements cannot.

import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { quantile } from './numbers.js';

const FRAME_SECONDS = 0.03;
/** The band in which the bursts are measured. */
const BAND_HZ = [800, 3000] as const;
/** It counts from 20 dB under the bursts, and 15 dB over the quiet parts of the band. */
const MIN_LEVEL = 0.01;
const MIN_CONTRAST = 30;
/** It is sought from this near to a burst to this far, and may have moved this much from one side to the other. */
const [NEAR_SECONDS, FAR_SECONDS] = [0.1, 0.4];
const MAX_DRIFT_HZ = 120;

/** The frequency of a tone that sounds both before and after a burst whose power is `level`. */
export function findWhistleHz(track: Track, { offset, endOffset }: Span, level: number): number | undefined {
  const analyzer = new SpectrumAnalyzer(track, FRAME_SECONDS);
  const [first, end] = BAND_HZ.map((hz) => Math.round(hz / analyzer.binHz)) as [number, number];
  const lineIn = (span: Span) => {
    const power = analyzer.over(span).subarray(first, end);
    const strongest = Math.max(...power);
    const isLine = 2 * strongest > MIN_LEVEL * level && strongest > MIN_CONTRAST * quantile(power, 0.25);
    return isLine ? (first + power.indexOf(strongest)) * analyzer.binHz : Number.NaN;
  };
  const before = lineIn({ offset: offset - FAR_SECONDS, endOffset: offset - NEAR_SECONDS });
  const after = lineIn({ offset: endOffset + NEAR_SECONDS, endOffset: endOffset + FAR_SECONDS });
  return Math.abs(before - after) < MAX_DRIFT_HZ ? 10 * Math.round((before + after) / 20) : undefined;
}
