// Finds clipping. Flat tops show it only until a codec, a filter or a new sample rate rounds them. What lasts is the
// third-order distortion: the bursts' third harmonics, and the attention tones' products, which lie inside the band.

import { measureLevels, type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { linePower } from './attention.js';
import { decibels, quantile, round, sum } from './numbers.js';
import type { AttentionReport, BurstReport, MessageReport } from './report.js';
import { secondsOf } from './survey.js';

export const MAX_CLIPPED_PERCENT = 0.01;
/** A sine spends under 1% of its time within this much of its peak. */
const CEILING = 0.9999;
const FLAT_TOP_SECONDS = 0.0001;
const CLIPPED_BURST_SHARE = 0.15;
/** Third-order products of this amplitude come with 0.8 dB of clipping. Under the second, there is surely none. */
const CLIPPED_RATIO = 0.03;
const CLEAN_RATIO = 0.006;
/** A product must stand this far over what lies beside it. */
const OVER_BACKGROUND = 8;
const HALF_BAND_HZ = 130;
/** A codec spreads flat tops over about this much of their height. */
const SPREAD = 0.1;
/** A tone can pass full scale only by having its tops cut. */
const OVER_FULL_SCALE_DB = 0.3;
/** Noise that is 20 dB weaker at one frequency than at another has been through a filter. */
const FILTERED_SHARE = 0.01;

export type Clipping = Pick<MessageReport, 'peakDbfs' | 'clippedPercent' | 'clippingSign'>;

const part = (track: Track, { offset, endOffset }: Span): Track => ({
  ...track,
  samples: track.samples.subarray(Math.floor(offset * track.sampleRateHz), Math.ceil(endOffset * track.sampleRateHz)),
});

function countFlatTops(whole: Track, bursts: Track[], peak: number): number {
  // The ceiling is the message's own peak: clipped audio may have been turned down, and a codec's noise can carry
  // audio that was never clipped over full scale.
  const ceiling = CEILING * peak;
  const minRun = Math.max(3, Math.ceil(FLAT_TOP_SECONDS * whole.sampleRateHz));
  const { atCeiling, inFlatTops } = measureLevels(whole, ceiling, minRun);
  // At a low sample rate a clipped tone has no three samples in a row on one top.
  const isSquared = bursts.some(
    (burst) => measureLevels(burst, ceiling).atCeiling > CLIPPED_BURST_SHARE * burst.samples.length,
  );
  return isSquared ? atCeiling : inFlatTops;
}

/** The share of a sine's time that is clipped, if its third harmonic has this amplitude against its first. */
function clippedShare(ratio: number): number {
  // The sine meets the ceiling at `angle`, and these are the Fourier coefficients of what is left.
  const ratioAt = (angle: number) =>
    (Math.sin(2 * angle) / 6 + Math.sin(4 * angle) / 12) / (angle + Math.sin(2 * angle) / 2);
  const shares = Array.from({ length: 99 }, (_, i) => (i + 1) / 100);
  return shares.find((share) => ratioAt(((1 - share) * Math.PI) / 2) >= ratio) ?? 1;
}

/** The third harmonic of space, as an amplitude against it. 0 if it does not stand out. */
function burstDistortion(track: Track, burst: BurstReport): number {
  const analyzer = new SpectrumAnalyzer(track, 0.03);
  const power = analyzer.over(burst);
  const near = (multiple: number, width: number) =>
    analyzer.band(power, multiple * burst.spaceHz - width, multiple * burst.spaceHz + width);
  // No harmonic of either tone falls at 2.33 times space, and a sender's own skirts are higher there than further out.
  const third = near(3, HALF_BAND_HZ);
  return third > OVER_BACKGROUND * near(2.33, HALF_BAND_HZ) ? Math.sqrt(third / near(1, HALF_BAND_HZ)) : 0;
}

/** The same for two tones' products, or for the third harmonic of one. */
function toneDistortion(track: Track, attention: AttentionReport): number {
  const analyzer = new SpectrumAnalyzer(track, 0.3);
  const power = analyzer.over(attention);
  const [low = 0, high] = attention.tones.map(({ frequencyHz }) => frequencyHz);
  const products = high ? [2 * low - high, 2 * high - low] : [3 * low];
  const total = (frequenciesHz: number[]) => sum(frequenciesHz.map((hz) => linePower(analyzer, power, hz)));
  // Other sound makes lines too, but not just there, and clipping makes both products alike.
  const background = Math.max(...[-75, -50, -25, 25, 50].map((by) => total(products.map((hz) => hz + by))));
  const own = products.length * Math.min(...products.map((hz) => total([hz])));
  return own > OVER_BACKGROUND * background ? Math.sqrt(own / total(high ? [low, high] : [low])) : 0;
}

/** The samples that crowd just under the highest, where those of any sound that was not held down thin out. */
function countCrowded(audio: Track): { count: number; peak: number } {
  const { peak } = measureLevels(audio);
  const above = Array.from({ length: 7 }, (_, i) => measureLevels(audio, peak * (1 - i * SPREAD)).atCeiling);
  const bands = above.slice(1).map((count, i) => count - (above[i] as number));
  const fullest = Math.max(...bands.slice(0, 4));
  const band = bands.indexOf(fullest);
  const isCrowded = fullest > 100 && fullest > 1.3 * Math.min(...bands.slice(band + 1));
  return { count: isCrowded ? (above[band + 1] as number) : 0, peak };
}

/** Whether the recording reaches up to the products that clipping would leave. The noise in a gap shows any filter. */
export function showsClipping(
  track: Track,
  { bursts, attention }: Pick<MessageReport, 'bursts' | 'attention'>,
  gap: Span | undefined,
): boolean {
  if (attention?.tone === 'eas') return true;
  const lowestHz = attention?.tones[0]?.frequencyHz ?? (bursts[0] as BurstReport).spaceHz;
  if (3 * lowestHz + HALF_BAND_HZ > track.sampleRateHz / 2) return false;
  if (!gap) return true;
  const analyzer = new SpectrumAnalyzer(track, 0.03);
  const power = analyzer.over(gap);
  // The median leaves out hum, whistles and the echo of a tone.
  const noiseAt = (hz: number) => {
    const binAt = (share: number) => Math.round((share * hz) / analyzer.binHz);
    return quantile([...power.subarray(binAt(0.95), binAt(1.05) + 1)], 0.5);
  };
  return noiseAt(3 * lowestHz) >= FILTERED_SHARE * Math.min(noiseAt(lowestHz), noiseAt((2 * lowestHz) / 3));
}

export function measureClipping(
  track: Track,
  { bursts, attention, audio, ...span }: Span & Pick<MessageReport, 'bursts' | 'attention' | 'audio'>,
): Clipping {
  const whole = part(track, span);
  const { peak } = measureLevels(whole);
  const percentOf = (count: number) => round((100 * count) / whole.samples.length, 2);
  const found = (count: number, sign: Clipping['clippingSign']): Clipping => ({
    peakDbfs: decibels(peak ** 2),
    clippedPercent: percentOf(count),
    clippingSign: percentOf(count) ? sign : null,
  });
  const flatTops = countFlatTops(
    whole,
    bursts.map((burst) => part(track, burst)),
    peak,
  );
  if (percentOf(flatTops) > MAX_CLIPPED_PERCENT) return found(flatTops, 'flat-tops');

  const cleanest = bursts.toSorted((a, b) => b.sinadDb - a.sinadDb)[0] as BurstReport;
  const burstDbfs = Math.max(cleanest.markDbfs, cleanest.spaceDbfs);
  const toneRatio = attention ? toneDistortion(track, attention) : 0;
  const tonePeak = sum(attention?.tones.map(({ levelDbfs }) => 10 ** (levelDbfs / 20)) ?? []);
  // A clipper would have caught a tone that is as loud, so harmonics in the bursts alone are then the encoder's.
  const isToneSpared = toneRatio < CLEAN_RATIO && tonePeak > 0.9 * 10 ** (burstDbfs / 20);
  const seen = isToneSpared ? 0 : burstDistortion(track, cleanest);
  const burstRatio = Math.max(seen, burstDbfs > OVER_FULL_SCALE_DB && !isToneSpared ? CLIPPED_RATIO : 0);
  const clippedIn = (spans: Span[], ratio: number) =>
    ratio < CLIPPED_RATIO ? 0 : clippedShare(ratio) * sum(spans.map(secondsOf)) * track.sampleRateHz;
  const distorted = clippedIn(bursts, burstRatio) + clippedIn(attention ? [attention] : [], toneRatio);
  if (distorted) return found(distorted, 'distortion');

  const crowded = audio && countCrowded(part(track, audio));
  if (crowded?.count) return found(crowded.count, crowded.peak > 1 ? 'full-scale' : 'crowded-peaks');
  return found(flatTops, 'flat-tops');
}
