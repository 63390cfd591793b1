// Finds the bursts in one channel: those that the decoder hears, those that it rightly ignores, and those that it
// would hear at another sample rate.

import { SameDecoder } from '../core/decoder.js';
import type { DecoderEvent } from '../core/events.js';
import type { Span, Track } from '../core/lab.js';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../core/load.js';
import { BIT_SECONDS, readBurst } from './burst.js';
import { typical } from './damage.js';
import { COMMON_RATES_HZ } from './rates.js';
import type { BurstReport } from './report.js';
import { overlap } from './survey.js';

/** The decoder takes a clock 2% off, so these steps leave no rate out. */
const RATE_STEP = 1.04;
const MAX_MEASURED_SPEED_ERROR = 0.035;
/** Enough where bursts were read at the stated rate, however badly. */
const NEAR_SPEEDS = [0.93, 1.07];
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

function readAt(track: Track, sampleRateHz: number, plots: boolean): BurstReport[] {
  const events = decodeTrack({ ...track, sampleRateHz });
  return readBursts(track, events, [], { speed: track.sampleRateHz / sampleRateHz, plots });
}

const isReadable = (rateHz: number): boolean => rateHz >= MIN_SAMPLE_RATE_HZ && rateHz <= MAX_SAMPLE_RATE_HZ;

/** Bursts that play well off speed are measured badly, and some are missed, so they are read again at their own. */
export function correctSpeed(track: Track, bursts: BurstReport[], plots: boolean): BurstReport[] {
  const [cleanest] = bursts.filter(({ heard }) => heard).sort((a, b) => b.sinadDb - a.sinadDb);
  const speed = (cleanest?.baud ?? Number.NaN) * BIT_SECONDS;
  const rateHz = track.sampleRateHz / speed;
  if (!(Math.abs(speed - 1) > MAX_MEASURED_SPEED_ERROR && isReadable(rateHz))) return bursts;
  const again = readAt(track, rateHz, plots).map((burst) => {
    const { heard = false, effectiveSnrDb = null } = bursts.find((first) => overlap(first, burst)) ?? {};
    return { ...burst, heard, effectiveSnrDb };
  });
  const rest = bursts.filter((first) => !again.some((burst) => overlap(first, burst)));
  return [...again, ...rest].sort((a, b) => a.offset - b.offset);
}

/** The bursts that the decoder hears if the track's rate is not what it claims, measured as the track plays. */
export function readAtOtherRates(track: Track, reach: 'near' | 'all', plots: boolean): BurstReport[] {
  const steps = Math.ceil(Math.log(MAX_SAMPLE_RATE_HZ / MIN_SAMPLE_RATE_HZ) / Math.log(RATE_STEP));
  const allRatesHz = Array.from({ length: steps }, (_, i) => MIN_SAMPLE_RATE_HZ * RATE_STEP ** i);
  const near = [
    { ratesHz: NEAR_SPEEDS.map((speed) => track.sampleRateHz / speed).filter(isReadable), samples: track.samples },
  ];
  const all = [
    { ratesHz: COMMON_RATES_HZ, samples: track.samples },
    { ratesHz: allRatesHz, samples: track.samples.subarray(0, FULL_SEARCH_SAMPLES) },
  ];
  for (const { ratesHz, samples } of reach === 'near' ? near : all) {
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
    const rough = readAt(track, best.sampleRateHz, plots);
    // The best of the steps may still be at the edge of what the decoder follows.
    const speed = typical(rough, 'baud') * BIT_SECONDS;
    const rateHz = track.sampleRateHz / speed;
    const canRefine = Math.abs(rateHz / best.sampleRateHz - 1) > 0.01 && isReadable(rateHz);
    const exact = canRefine ? readAt(track, rateHz, plots) : [];
    return exact.length >= rough.length ? exact : rough;
  }
  return [];
}
