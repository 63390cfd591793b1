// A picture of a stretch of one channel, as levels.

import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import type { Spectrogram } from './report.js';

const COLUMNS = 1000;
const ROWS = 200;
const TOP_HZ = 4000;
const RANGE_DB = 60;
/** Long enough to part 853 Hz from 960 Hz. */
const FRAME_SECONDS = 0.06;
const MAX_FRAMES_A_COLUMN = 6;
/** So that the dither of a silent file is not shown as if it were loud. */
const MIN_TOP_POWER = 1e-7;

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function drawSpectrogram(track: Track, channel: number, span: Span): Spectrogram {
  const analyzer = new SpectrumAnalyzer(track, FRAME_SECONDS);
  const columnSeconds = (span.endOffset - span.offset) / COLUMNS;
  const powers = new Float32Array(COLUMNS * ROWS);
  let top = MIN_TOP_POWER;
  for (let column = 0; column < COLUMNS; column++) {
    const offset = span.offset + column * columnSeconds;
    const spectrum = analyzer.over({ offset, endOffset: offset + columnSeconds }, MAX_FRAMES_A_COLUMN);
    for (let row = 0; row < ROWS; row++) {
      const power = spectrum[Math.round(((row + 0.5) * TOP_HZ) / ROWS / analyzer.binHz)] || 0;
      powers[row * COLUMNS + column] = power;
      top = Math.max(top, power);
    }
  }
  const levels = Uint8ClampedArray.from(powers, (power) => 255 * (1 + (10 * Math.log10(power / top)) / RANGE_DB));
  const size = { columns: COLUMNS, rows: ROWS, topHz: TOP_HZ, rangeDb: RANGE_DB };
  return { ...span, channel, ...size, levels: toBase64(new Uint8Array(levels.buffer)) };
}
