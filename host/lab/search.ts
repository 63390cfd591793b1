// Finds the bursts in one channel: those that the decoder hears, those that it rightly ignores, and those that it
// would hear at another sample rate.

import { SameDecoder } from '../core/decoder.js';
import type { DecoderEvent } from '../core/events.js';
import type { Span, Track } from '../core/lab.js';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../core/load.js';
import { readBurst } from './burst.js';
import type { BurstReport } from './report.js';
import { overlap } from './survey.js';

export const COMMON_RATES_HZ = [
  8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000, 176_400, 192_000,
];
/** The decoder takes a clock 2% off, so these steps leave no rate out. */
const RATE_STEP = 1.04;
/** Every rate is tried on this many samples, and the common ones on all. */
const FULL_SEARCH_SAMPLES = 6e6;
/** How far a burst may reach beyond what the decoder took of it: a very long preamble, or a long trailer. */
const MAX_OVERHANG_SECONDS = 0.6;
/** With it, a window would have no room for the end of the longest header. */
const MAX_SPAN_SECONDS = 4.4;

export function decodeTrack({ samples, sampleRateHz, build }: Track): DecoderEvent[] {
  const decoder = new SameDecoder({ sampleRateHz, build, bursts: true });
  return [...decoder.push(samples), ...decoder.flush()];
}

function widen(heard: Span, candidates: Span[], all: Span[]): Span {
  const around = candidates.find((span) => overlap(span, heard));
  if (!around || all.some((other) => other !== heard && overlap(around, other))) return heard;
  const offset = Math.max(Math.min(heard.offset, around.offset), heard.offset - MAX_OVERHANG_SECONDS);
  const endOffset = Math.min(Math.max(heard.endOffset, around.endOffset), heard.endOffset + MAX_OVERHANG_SECONDS);
  return endOffset - offset > MAX_SPAN_SECONDS ? heard : { offset, endOffset };
}

/** Reads the bursts among the decoder's `events`, and any in the other `candidates`. In order of time. */
export function readBursts(
  track: Track,
  events: DecoderEvent[],
  candidates: Span[],
  options: { speed: number; plots: boolean },
): BurstReport[] {
  const heard = events.filter((event) => event.type === 'burst');
  const bursts = heard.flatMap(
    (event) => readBurst(track, widen(event, candidates, heard), { ...options, heard: event }) ?? [],
  );
  for (const span of candidates) {
    if (bursts.some((known) => overlap(span, known))) continue;
    const burst = readBurst(track, span, options);
    // Noise may break one burst into several candidates.
    if (burst && !bursts.some((known) => overlap(burst, known))) bursts.push(burst);
  }
  return bursts.sort((a, b) => a.offset - b.offset);
}

/** The bursts that the decoder hears if the track's rate is not what it claims, measured as the track plays. */
export function readAtOtherRates(track: Track, plots: boolean): BurstReport[] {
  const steps = Math.ceil(Math.log(MAX_SAMPLE_RATE_HZ / MIN_SAMPLE_RATE_HZ) / Math.log(RATE_STEP));
  const allRatesHz = Array.from({ length: steps }, (_, i) => MIN_SAMPLE_RATE_HZ * RATE_STEP ** i);
  const searches = [
    { ratesHz: COMMON_RATES_HZ, samples: track.samples },
    { ratesHz: allRatesHz, samples: track.samples.subarray(0, FULL_SEARCH_SAMPLES) },
  ];
  for (const { ratesHz, samples } of searches) {
    const [best] = ratesHz
      .filter((sampleRateHz) => sampleRateHz !== track.sampleRateHz)
      .map((sampleRateHz) => {
        const events = decodeTrack({ ...track, samples, sampleRateHz });
        const sureness = events.reduce((total, event) => total + (event.type === 'burst' ? event.confidence : 0), 0);
        return { sampleRateHz, sureness };
      })
      .sort((a, b) => b.sureness - a.sureness);
    // So many tries could turn up a doubtful burst by chance.
    if (!best || best.sureness < 0.9) continue;
    const events = decodeTrack({ ...track, sampleRateHz: best.sampleRateHz });
    return readBursts(track, events, [], { speed: track.sampleRateHz / best.sampleRateHz, plots });
  }
  return [];
}
