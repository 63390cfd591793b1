// Measures attention signals, also those too short or too far off frequency for the decoder to report.

import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { decibels, quantile, round, sum } from './numbers.js';
import type { AttentionReport } from './report.js';
import { overlap, type Survey, secondsOf } from './survey.js';

/** 47 CFR 11.31(a)(2), and weather radio's tone. */
export const NOMINAL_HZ = { eas: [853, 960], nwr: [1050] };
const FRAME_SECONDS = 0.3;
/** How far from nominal a tone is sought. */
const REACH = 0.045;
/** The bins that a tone covers on each side. */
const SKIRT_BINS = 3.5;
const OVER_NOISE = 1.6;
const HARMONICS = [2, 3, 4, 5, 6, 7];
/** The share of the power that the tones must hold, unless the decoder heard them; and how unequal a room may make two. */
const MIN_SHARE = 0.7;
const MIN_BALANCE = 0.003;
const EDGE_STEP_SECONDS = 0.004;
const EDGE_REACH_SECONDS = 0.4;

function peakNear(analyzer: SpectrumAnalyzer, power: Float32Array, nominalHz: number): number {
  const first = Math.round((nominalHz * (1 - REACH)) / analyzer.binHz);
  const near = power.subarray(first, Math.round((nominalHz * (1 + REACH)) / analyzer.binHz) + 1);
  const bin = first + near.indexOf(Math.max(...near));
  const [below = 0, top = 0, above = 0] = [-1, 0, 1].map((side) => Math.log((power[bin + side] ?? 0) + 1e-30));
  const shift = (0.5 * (below - above)) / (below + above - 2 * top);
  return (bin + (Math.abs(shift) <= 0.5 ? shift : 0)) * analyzer.binHz;
}

/** The power of a spectral line, less the noise under it. 0 if the noise alone could have made it. */
export function linePower(analyzer: SpectrumAnalyzer, power: Float32Array, hz: number): number {
  const bin = hz / analyzer.binHz;
  const bins = (reach: number) => power.subarray(Math.round(bin - reach), Math.round(bin + reach) + 1);
  const line = [...bins(SKIRT_BINS)];
  const noise = line.length * quantile(bins(4 * SKIRT_BINS), 0.5);
  return sum(line) > OVER_NOISE * noise ? sum(line) - noise : 0;
}

/** Moves each end of a span to where the tones are at half their amplitude. */
function findEdges({ analyzer, seconds }: Survey, span: Span, frequenciesHz: number[]): Span {
  const skirtHz = 2 * analyzer.binHz;
  const level = (power: Float32Array) =>
    analyzer.band(power, Math.min(...frequenciesHz) - skirtHz, Math.max(...frequenciesHz) + skirtHz);
  const threshold = level(analyzer.over(span)) / 2;
  const edge = (near: number, outwards: number): number => {
    let time = near - outwards * Math.min(EDGE_REACH_SECONDS, secondsOf(span) / 2);
    let last = near;
    // Two tones beat, so one weak frame is not the end.
    for (; outwards * (time - near) < EDGE_REACH_SECONDS; time += outwards * EDGE_STEP_SECONDS) {
      if (level(analyzer.at(time)) > threshold) last = time + (outwards * EDGE_STEP_SECONDS) / 2;
      else if (outwards * (time - last) > analyzer.frameSeconds) break;
    }
    return round(Math.max(0, Math.min(seconds, last)), 3);
  };
  return { offset: edge(span.offset, -1), endOffset: edge(span.endOffset, 1) };
}

function measure(
  analyzer: SpectrumAnalyzer,
  survey: Survey,
  span: Span,
  minShare: number,
): AttentionReport | undefined {
  const power = analyzer.over(span);
  const [best] = (['eas', 'nwr'] as const)
    .map((tone) => {
      const frequenciesHz = NOMINAL_HZ[tone].map((hz) => peakNear(analyzer, power, hz));
      const powers = frequenciesHz.map((hz) => linePower(analyzer, power, hz));
      return { tone, frequenciesHz, powers, total: sum(powers) };
    })
    .filter(({ powers, total }) => Math.min(...powers) > MIN_BALANCE * total)
    .sort((a, b) => b.total - a.total);
  if (!best || best.total < minShare * analyzer.band(power, 250, 3500)) return undefined;
  const edges = findEdges(survey, span, best.frequenciesHz);
  const tones = best.frequenciesHz.map((hz, i) => {
    const own = best.powers[i] as number;
    const harmonics = sum(HARMONICS.map((multiple) => linePower(analyzer, power, multiple * hz)));
    return {
      frequencyHz: round(hz, 2),
      levelDbfs: decibels(own),
      distortionPercent: round(100 * Math.sqrt(harmonics / own), 1),
    };
  });
  return { tone: best.tone, ...edges, seconds: round(secondsOf(edges), 2), tones };
}

/** Every attention signal in a track, in order. `heard` are those that the decoder reported. */
export function measureAttention(track: Track, survey: Survey, heard: Span[]): AttentionReport[] {
  const others = survey.toneSpans().filter((span) => !heard.some((known) => overlap(span, known)));
  if (!heard.length && !others.length) return [];
  const analyzer = new SpectrumAnalyzer(track, FRAME_SECONDS);
  return [...heard, ...others]
    .flatMap((span) => measure(analyzer, survey, span, heard.includes(span) ? 0 : MIN_SHARE) ?? [])
    .sort((a, b) => a.offset - b.offset);
}
