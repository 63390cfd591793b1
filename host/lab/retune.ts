// Reads bursts whose bit rate and tones are wrong by different amounts.
//
// The demodulator follows a bit rate 3.6% off and tones about 6% off, and another sample rate moves both together. So
// such a burst is read at its own bit rate, with its tones moved to where that rate would put them.

import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { BIT_SECONDS, readBurst, showsFrame } from './burst.js';
import { sum } from './numbers.js';
import type { BurstReport } from './report.js';
import { overlap, secondsOf } from './survey.js';

const CENTER_HZ = 3.5 / BIT_SECONDS;
/** From 0.68 to 1.48 times the proper bit rate, nearest first, in steps that the demodulator can bridge. */
const SPEEDS = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8, -8].map((steps) => 1.05 ** steps);
const BAND_HZ = [900, 3000] as const;
/** An end of message at the highest of those rates. */
const MIN_SECONDS = 0.18;
const MAX_SECONDS = 6.5;
/** Speech gives stretches that no tuning reads, so the search is given up after this many. */
const MAX_FAILED_SEARCHES = 2;
/** A burst is read again if it is this far off, or has this many bytes before its preamble. */
const MAX_ERROR = 0.03;
const MAX_LEADING_BYTES = 3;
/** A reading must be this clean. */
const MIN_SINAD_DB = 3;

interface Tuning {
  speed: number;
  centerHz: number;
}

const tuningOf = ({ baud, markHz, spaceHz }: BurstReport): Tuning => ({
  speed: baud * BIT_SECONDS,
  centerHz: (markHz + spaceHz) / 2,
});

const couldBeBurst = (span: Span): boolean => secondsOf(span) > MIN_SECONDS && secondsOf(span) < MAX_SECONDS;

/** Noise sets the SINAD of a good reading and of a poor one alike, so their doubts and stray bytes count too. */
const meritOf = ({ sinadDb, doubtful, leadingBytes }: BurstReport): number =>
  sinadDb - doubtful.length - leadingBytes.length;

function isSuspect(burst: BurstReport): boolean {
  const { speed, centerHz } = tuningOf(burst);
  const isOff = [speed, centerHz / CENTER_HZ].some((ratio) => Math.abs(ratio - 1) > MAX_ERROR);
  const hasSlipped = burst.preambleBytes < 16 && burst.leadingBytes.length > MAX_LEADING_BYTES;
  return burst.kind === 'unknown' || hasSlipped || (isOff && !burst.tonesLocked);
}

/** The middle of a span's power, which lies between its tones. Squaring keeps the noise from pulling it. */
function findCenterHz(track: Track, span: Span): number {
  const analyzer = new SpectrumAnalyzer(track, 0.004);
  const bins = Array.from(analyzer.over(span), (power, bin) => ({ hz: bin * analyzer.binHz, weight: power ** 2 }));
  const inside = bins.filter(({ hz }) => hz >= BAND_HZ[0] && hz <= BAND_HZ[1]);
  return sum(inside.map(({ hz, weight }) => hz * weight)) / sum(inside.map(({ weight }) => weight)) || CENTER_HZ;
}

/** `bursts` with any that can be read better, and those among the `candidates` that only such a reading finds. */
export function retuneBursts(track: Track, bursts: BurstReport[], candidates: Span[], plots: boolean): BurstReport[] {
  const optionsFor = ({ speed, centerHz }: Tuning) => ({ speed, shiftHz: centerHz / speed - CENTER_HZ, plots });
  const scaled = ({ offset, endOffset }: Span, { speed }: Tuning) => ({
    offset: offset * speed,
    endOffset: endOffset * speed,
  });
  const read = (span: Span, tuning: Tuning) => {
    const burst = readBurst(track, scaled(span, tuning), optionsFor(tuning));
    return burst && burst.kind !== 'unknown' && burst.sinadDb >= MIN_SINAD_DB ? burst : undefined;
  };
  const search = (span: Span): Tuning | undefined => {
    const centerHz = findCenterHz(track, span);
    const [best] = SPEEDS.map((speed) => ({ speed, centerHz }))
      .filter((tuning) => showsFrame(track, scaled(span, tuning), optionsFor(tuning)))
      .flatMap((tuning) => read(span, tuning) ?? [])
      .sort((a, b) => meritOf(b) - meritOf(a));
    return best && tuningOf(best);
  };

  const unread = candidates.filter((span) => !bursts.some((burst) => overlap(span, burst)));
  const suspects = [...bursts.filter(isSuspect), ...unread]
    .filter(couldBeBurst)
    .sort((a, b) => secondsOf(b) - secondsOf(a));
  let result = bursts;
  let tuning: Tuning | undefined;
  let failures = 0;
  const improve = (span: Span, attempt: Tuning | undefined): boolean => {
    const burst = attempt && read(span, attempt);
    const old = result.find((each) => burst && overlap(each, burst) && each.kind !== 'unknown');
    if (!burst || (old && meritOf(burst) < meritOf(old) + 1)) return false;
    const { heard = false, effectiveSnrDb = null } = old ?? {};
    result = [...result.filter((each) => !overlap(each, burst)), { ...burst, heard, effectiveSnrDb }];
    tuning = attempt;
    return true;
  };
  for (const span of suspects) {
    if (!improve(span, tuning) && failures < MAX_FAILED_SEARCHES && !improve(span, search(span))) failures++;
  }
  // The same sender's other bursts may have been misread without showing it, or hidden by one that was.
  for (const span of tuning ? [...candidates.filter(couldBeBurst), ...bursts] : []) {
    if (!result.some((each) => overlap(each, span) && !bursts.includes(each))) improve(span, tuning);
  }
  return result.toSorted((a, b) => a.offset - b.offset);
}
