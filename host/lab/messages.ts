// Groups one channel's bursts into messages, and measures what lies between them.

import type { HeaderEvent } from '../core/events.js';
import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { eomReachSeconds } from '../same/audio-cap.js';
import { parseHeader } from '../same/header.js';
import { messageCause } from './causes.js';
import { checkMessage, type Surroundings } from './checks.js';
import { measureClipping, showsClipping } from './clipping.js';
import { findDamage } from './damage.js';
import { measureEcho } from './echo.js';
import {
  echoInGaps,
  echoOfLast,
  excludeFromNoise,
  quietPower,
  RINGING_SECONDS,
  trimTone,
  withoutCopies,
  withoutOwnCopy,
} from './echo-effects.js';
import { decibels, mean, quantile, round } from './numbers.js';
import type { AttentionReport, BurstReport, EchoReport, MessageReport } from './report.js';
import { overlap, type Survey, secondsOf } from './survey.js';
import { findWhistleHz } from './whistle.js';

/** Two of the longest gaps that the decoder allows: one burst may be lost between two others. */
const MAX_PAUSE_SECONDS = 5;
/** An attention signal later than this after a header is part of the audio, or of something else. */
const MAX_TONE_DELAY_SECONDS = 8;
/** Sound is 4 dB above the noise between bursts, and no more than 35 dB under the bursts. */
const SOUND_OVER_NOISE = 2.5;
const SOUND_UNDER_BURST = 10 ** -3.5;
/** With the threshold this near the bursts' level, speech could hide under it. */
const MAX_THRESHOLD = 0.03;
/** An echo dies away unevenly, and lasts longer after a tone. */
const TAIL_MARGIN = 1.3;
/** A longer one hides a pause of a second. */
const MAX_TAIL_SECONDS = 1 - RINGING_SECONDS;
/** 47 CFR 11.32(a)(8). */
const BAND_HZ = [200, 4000] as const;
/** Three bins then span about 25 Hz, which parts the lines of a preamble. */
const SPURIOUS_FRAME_SECONDS = 0.12;
/** Even noise has 21 dB less in 25 Hz than in 3 kHz, but the highest of many such bands stands out by chance. */
const NOISE_PEAK_DB = -17;
/** An end of message and its echo are over within this. */
const MAX_LOST_BURST_SECONDS = 1.5;

/** What the passes over one channel found. */
export interface Findings {
  track: Track;
  channel: number;
  survey: Survey;
  dataSpans: Span[];
  headers: HeaderEvent[];
  bursts: BurstReport[];
  tones: AttentionReport[];
}

/** Sound on the SAME tones that gave no burst. */
export const unreadSpans = ({ dataSpans, bursts }: Findings): Span[] =>
  dataSpans.filter((span) => !bursts.some((burst) => overlap(span, burst)));

interface Group {
  decoded: HeaderEvent | undefined;
  bursts: BurstReport[];
}

function groupBursts({ bursts, headers }: Findings): Group[] {
  const groups: Group[] = [];
  for (const burst of bursts) {
    const decoded = headers.find((header) => burst.kind === 'header' && overlap(header, burst));
    const group = groups.at(-1);
    const last = group?.bursts.at(-1);
    const isNear = last && burst.offset - last.endOffset <= MAX_PAUSE_SECONDS + secondsOf(burst);
    const isOther = decoded && group?.decoded && decoded !== group.decoded;
    const reachSeconds = eomReachSeconds(parseHeader(group?.decoded?.header ?? last?.text ?? '')?.event ?? '');
    const isOwnEom = last && burst.kind === 'eom' && burst.offset - last.endOffset <= reachSeconds;
    const continues = last?.kind === 'eom' ? burst.kind !== 'header' && isNear : isOwnEom || (isNear && !isOther);
    if (group && last && continues) {
      group.decoded ??= decoded;
      group.bursts.push(burst);
    } else {
      groups.push({ decoded, bursts: [burst] });
    }
  }
  return groups;
}

function markDifferences(burst: BurstReport, header: string): void {
  const places = [...burst.text].flatMap((character, place) => (character === header[place] ? [] : [place]));
  burst.doubtful = [...new Set([...burst.doubtful, ...places])].sort((a, b) => a - b);
}

const between = (from: number, to: number): Span => ({
  offset: from + RINGING_SECONDS,
  endOffset: to - RINGING_SECONDS,
});
const tonePower = ({ markDbfs, spaceDbfs }: BurstReport): number => 10 ** (Math.max(markDbfs, spaceDbfs) / 10);

/** The strongest component outside the band in the cleanest burst, and what the gaps hold at that frequency. */
function measureSpurious(track: Track, bursts: BurstReport[], gaps: Span[]): Surroundings['spurious'] {
  const burst = bursts.toSorted((a, b) => b.snrDb - a.snrDb)[0] as BurstReport;
  const analyzer = new SpectrumAnalyzer(track, SPURIOUS_FRAME_SECONDS);
  const power = analyzer.over(burst);
  const around = (spectrum: Float32Array, hz: number) =>
    analyzer.band(spectrum, hz - analyzer.binHz, hz + analyzer.binHz);
  const [strongest] = Array.from(power, (_, bin) => bin * analyzer.binHz)
    .filter((hz) => hz > 0 && (hz < BAND_HZ[0] || hz > BAND_HZ[1]))
    .map((hz) => ({ hz, power: around(power, hz) }))
    .sort((a, b) => b.power - a.power) as [{ hz: number; power: number }];
  const [gap] = gaps;
  return {
    frequencyHz: Math.round(strongest.hz),
    levelDb: decibels(strongest.power / tonePower(burst)),
    backgroundDb:
      gap &&
      Math.max(decibels(around(analyzer.over(gap), strongest.hz) / tonePower(burst)), NOISE_PEAK_DB - burst.snrDb),
  };
}

const meanPower = (bursts: BurstReport[]): number => mean(bursts.map(tonePower));
const soundThreshold = (noise: number, level: number): number =>
  Math.max(SOUND_OVER_NOISE * noise, SOUND_UNDER_BURST * level);

const withGaps = (bursts: BurstReport[]): BurstReport[] =>
  bursts.map((burst, i) => {
    const before = bursts[i - 1];
    return { ...burst, gapSeconds: before?.kind === burst.kind ? round(burst.offset - before.endOffset, 3) : null };
  });

/** The bursts as they were sent, with the gaps between them, and their echo. */
function separateEcho({ track, survey }: Findings, group: Group, plots: boolean) {
  const measured = measureEcho(track, withoutCopies(group.bursts, null), group.decoded?.header, plots);
  const late = measured ? null : echoOfLast(group.bursts, withoutCopies(group.bursts, null));
  const sent = withoutCopies(group.bursts, measured ?? late);
  const bursts = withGaps(measured ? sent.map((burst) => withoutOwnCopy(track, burst, measured, plots)) : sent);
  const level = meanPower(bursts);
  const threshold = soundThreshold(quietPower(survey, bursts), level);
  return { bursts, echo: measured ?? late ?? echoInGaps(survey, bursts, level, threshold) };
}

/** The power over which there is sound, and how long after any sound its echo stays over that. */
function findThreshold(survey: Survey, bursts: Span[], gaps: Span[], level: number, echo: EchoReport | null) {
  const over = (noise: number) => soundThreshold(noise, level);
  const inGaps = over(
    quantile(
      gaps.map((gap) => quantile(survey.powers(gap), 0.75)),
      0.5,
    ) || 0,
  );
  if (!echo) return { threshold: inGaps, tailSeconds: 0 };
  // The gaps show how long the echo of a burst can be heard, unless it lasts right through them.
  const withTail = (threshold: number) => {
    const tails = gaps.map((gap) => (survey.sound(gap, threshold)?.endOffset ?? 0) - gap.offset);
    const seconds = TAIL_MARGIN * (RINGING_SECONDS + Math.max(0, ...tails));
    return { threshold, tailSeconds: Math.max(seconds, echo.lengthMs / 1000) };
  };
  const quiet = withTail(Math.min(inGaps, over(quietPower(survey, bursts))));
  return quiet.tailSeconds < MAX_TAIL_SECONDS ? quiet : withTail(inGaps);
}

/** `room` runs from the message before to the one after, which is `next`. */
function measureMessage(
  findings: Findings,
  group: Group,
  room: Span,
  next: Group | undefined,
  plots: boolean,
): MessageReport {
  const nextOffset = room.endOffset;
  const { track, channel, survey, tones } = findings;
  const { decoded } = group;
  const whistleHz = findWhistleHz(track, group.bursts[0] as BurstReport, meanPower(group.bursts));
  // A whistle fills the gaps, and would pass for an echo.
  const { bursts, echo } = whistleHz
    ? { bursts: withGaps(group.bursts), echo: null }
    : separateEcho(findings, group, plots);
  const [first, last] = [bursts[0] as BurstReport, bursts.at(-1) as BurstReport];
  const headers = bursts.filter(({ kind }) => kind === 'header');
  const headerEnd = headers.at(-1)?.endOffset;
  const eomStart = bursts.find(({ kind }) => kind === 'eom')?.offset;
  const bodyEnd = eomStart ?? nextOffset;
  if (decoded) for (const burst of headers) markDifferences(burst, decoded.header);

  const gaps = bursts.flatMap(({ offset, gapSeconds }) =>
    (gapSeconds ?? 0) > 0.4 ? [between(offset - (gapSeconds ?? 0), offset)] : [],
  );
  const level = meanPower(bursts);
  const { threshold, tailSeconds } = findThreshold(survey, bursts, gaps, level, echo);
  const soundIn = (from: number, to: number) => survey.sound(between(from + tailSeconds, to), threshold);
  if (echo) excludeFromNoise(bursts, quietPower(survey, bursts));

  const follows = ({ offset }: Span) =>
    headerEnd !== undefined &&
    offset > headerEnd - RINGING_SECONDS &&
    offset < Math.min(bodyEnd, headerEnd + MAX_TONE_DELAY_SECONDS);
  const heardTone = tones.find(follows) ?? null;
  const attention = heardTone && echo ? trimTone(track, heardTone, echo, tailSeconds) : heardTone;
  const sound = headerEnd === undefined ? undefined : soundIn(attention?.endOffset ?? headerEnd, bodyEnd);
  const unread = unreadSpans(findings).filter((each) => overlap(each, room));
  const isLostBurst = (span: Span) =>
    echo && secondsOf(span) < MAX_LOST_BURST_SECONDS && unread.some((each) => overlap(each, span));
  const audio =
    sound && !isLostBurst(sound)
      ? { offset: round(sound.offset, 2), endOffset: round(sound.endOffset, 2), seconds: round(secondsOf(sound), 2) }
      : null;
  const span = {
    offset: first.offset,
    endOffset: Math.max(last.endOffset, attention?.endOffset ?? 0, audio?.endOffset ?? 0),
  };
  const message = {
    ...span,
    channel,
    channels: [channel],
    header: decoded?.header ?? null,
    validation: decoded?.validation ?? null,
    effectiveSnrDb: decoded?.snrDb ?? null,
    cause: decoded ? null : messageCause({ bursts, echo, whistleHz, unread }, track.sampleRateHz),
    bursts,
    attention,
    audio,
    echo,
    whistleHz: whistleHz ?? null,
    ...measureClipping(track, { ...span, bursts, attention, audio }),
  };
  const surroundings: Surroundings = {
    sampleRateHz: track.sampleRateHz,
    recordingSeconds: survey.seconds,
    damage: findDamage(bursts, echo, whistleHz),
    hearsSpeech: threshold < MAX_THRESHOLD * level && tailSeconds < MAX_TAIL_SECONDS,
    // An echo fills the gaps with the SAME tones, and hides the noise.
    showsClipping: showsClipping(track, message, echo ? undefined : gaps[0]),
    isHeaderNext: next?.bursts[0]?.kind === 'header',
    tailSeconds,
    nextOffset,
    soundAfter: soundIn(last.endOffset, Math.min(nextOffset, last.endOffset + 2))?.offset,
    spurious: measureSpurious(track, bursts, gaps),
  };
  return { ...message, checks: checkMessage(message, surroundings) };
}

export function measureMessages(findings: Findings, plots: boolean): MessageReport[] {
  const groups = groupBursts(findings);
  return groups.map((group, i) => {
    const offset = groups[i - 1]?.bursts.at(-1)?.endOffset ?? 0;
    const endOffset = groups[i + 1]?.bursts[0]?.offset ?? findings.survey.seconds;
    return measureMessage(findings, group, { offset, endOffset }, groups[i + 1], plots);
  });
}
