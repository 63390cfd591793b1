// A progress bar on standard error, for a file that takes long enough to wonder about.

import { ERASE_LINE } from '../tell.js';
import { formatClock } from './clock.js';
import type { Output } from './listen.js';

const FIRST_DRAW_MS = 300;
const REDRAW_MS = 100;
/** A fast machine gets through a long file before the first drawing is due, but it should show its work too. */
const LONG_SECONDS = 600;

export function drawBar(share: number, detail: string): string {
  const label = ` ${String(Math.floor(share * 100)).padStart(3)}%  ${detail}`;
  const width = Math.max(1, Math.min(40, (process.stderr.columns || 80) - label.length - 3));
  return `[${'#'.repeat(Math.round(share * width)).padEnd(width, '.')}]${label}`;
}

export function progressBar(): Output {
  return {
    open({ stream, sampleRateHz, startSeconds }) {
      let dueMs = performance.now() + FIRST_DRAW_MS;
      let seconds = startSeconds;
      let state: 'unused' | 'showing' | 'erased' = 'unused';
      const erase = () => {
        if (state !== 'showing') return;
        process.stderr.write(ERASE_LINE);
        state = 'erased';
      };
      return {
        hear(reports, channels) {
          seconds += (channels[0]?.length ?? 0) / sampleRateHz;
          if (reports.length) return erase();
          const share = stream?.progress();
          const due = performance.now() >= dueMs || (state === 'unused' && seconds > LONG_SECONDS);
          if (share === undefined || !due || process.env.TERM === 'dumb') return;
          process.stderr.write(ERASE_LINE + drawBar(share, formatClock(seconds)));
          state = 'showing';
          dueMs = performance.now() + REDRAW_MS;
        },
        end: erase,
      };
    },
  };
}
