// Progress through many files, and a count of what they gave, on standard error.

import { counted } from '../print.js';
import { ERASE_LINE, tell } from '../tell.js';
import { formatClock } from './clock.js';
import type { Output } from './listen.js';
import { drawBar } from './progress.js';

const REDRAW_MS = 200;
/** A log gets a line now and then in place of a bar. */
const LOG_EVERY_MS = 10_000;

export interface Tally extends Output {
  /** Counts a file, or a share of one, as read, though its results may still be waiting their turn. */
  advance(share: number): void;
}

/** With `summary`, it ends by saying what the files gave, and how many others were passed over. */
export function tally(total: number, summary?: { otherFiles: number }): Tally {
  const counts = { decoded: 0, nothing: 0, failed: 0 };
  const startMs = performance.now();
  const hasBar = process.stderr.isTTY && process.env.TERM !== 'dumb';
  let [finished, messages, isShowing] = [0, 0, false];
  const show = () => {
    const label = `${Math.floor(finished + 1e-6)} of ${total} files, ${formatClock((performance.now() - startMs) / 1000)}`;
    if (hasBar) process.stderr.write(ERASE_LINE + drawBar(finished / total, label));
    else if (summary) tell(label);
    isShowing = hasBar;
  };
  const erase = () => {
    if (isShowing) process.stderr.write(ERASE_LINE);
    isShowing = false;
  };
  const makeWay = () => process.stdout.isTTY && erase();
  const timer = setInterval(show, hasBar ? REDRAW_MS : LOG_EVERY_MS).unref();
  return {
    advance(share) {
      const isFirst = finished === 0;
      finished = Math.min(total, finished + share);
      if (isFirst && hasBar) show();
    },
    open: () => ({
      hear(reports) {
        if (reports.length) makeWay();
        messages += reports.filter(({ event, wanted }) => wanted && event.type === 'header').length;
      },
    }),
    finish(_, { status }) {
      makeWay();
      counts[status]++;
    },
    async close() {
      clearInterval(timer);
      erase();
      if (!summary || !total) return;
      const { decoded, nothing, failed } = counts;
      const done = decoded + nothing + failed;
      const sentences = [
        `${counted(messages, 'message')} in ${done < total ? `the first ${done} of ` : ''}${counted(total, 'recording')}.`,
        nothing && `${nothing} gave no header: \`tocsin analyze FILE\` says why.`,
        failed && `${failed} could not be read.`,
        summary.otherFiles && `Passed over ${counted(summary.otherFiles, 'other file')}.`,
      ];
      tell(sentences.filter(Boolean).join(' '));
    },
  };
}
