// Undoes what an echo does to the other measurements: it repeats bursts, lengthens the tone, and passes for noise.

import { type Span, SpectrumAnalyzer, type Track } from '../core/lab.js';
import { readBurst } from './burst.js';
import { isSingle } from './damage.js';
import { decibels, quantile, round, sum } from './numbers.js';
import type { AttentionReport, BurstReport, EchoReport } from './report.js';
import { type Survey, secondsOf } from './survey.js';

/** Left out beside a burst or tone, for the ringing of filters and codecs. */
export const RINGING_SECONDS = 0.1;
/** How far an echo may move a burst's measured ends. */
const SLACK_SECONDS = 0.05;
/** An echo as long as this may fall on the next burst that was sent. */
const GAP_SECONDS = 1;
/** A spare burst that is this much weaker than the strongest of its kind is a copy, however late. */
const WEAKER_DB = 3;
/** Short enough to time an edge, and long enough to part the two attention tones. */
const FRAME_SECONDS = 0.07;
const STEP_SECONDS = 0.005;
/** The tone starts at this share of its greatest power, and ends when its amplitudes move by this share. */
const START_SHARE = 0.12;
const END_CHANGE = 0.3;
const LOUD_COPY_DB = -10;
const SILENT_SHARE = 0.01;
const QUIET_SECONDS = 0.2;
/** The survey's band is a little wider than the 3 kHz in which noise is stated. */
const NOISE_BAND_SHARE = 3000 / 3250;
const MAX_SNR_DB = 100;

const levelOf = ({ markDbfs, spaceDbfs }: BurstReport): number => (markDbfs + spaceDbfs) / 2;

/** The bursts that were sent. One that overlaps another, or follows it by no more than the echo, is its copy. */
export function withoutCopies(bursts: BurstReport[], echo: EchoReport | null): BurstReport[] {
  const sent: BurstReport[] = [];
  for (const burst of bursts) {
    const kind = bursts.filter((other) => other.kind === burst.kind);
    const isWeak = levelOf(burst) < Math.max(...kind.map(levelOf)) - WEAKER_DB;
    const last = sent.at(-1);
    const isCopyOf = (other: BurstReport, { strongestMs }: EchoReport) =>
      other.kind === burst.kind && Math.abs(burst.endOffset - other.endOffset - strongestMs / 1000) < SLACK_SECONDS;
    const isLate = echo && echo.lengthMs > 1000 * (GAP_SECONDS - SLACK_SECONDS);
    const isAtDelay = echo && (isWeak || !isLate) && sent.some((other) => isCopyOf(other, echo));
    const isInTail = last && echo && burst.offset < last.endOffset + echo.lengthMs / 1000 + SLACK_SECONDS;
    const isOverlapping = last && burst.offset < last.endOffset - SLACK_SECONDS;
    const isSpare = kind.length > 3 && isWeak && burst.kind === 'eom';
    const isCopy = isOverlapping || isAtDelay || isSpare || (isInTail && (isWeak || burst.kind === 'unknown'));
    if (!isCopy) sent.push(burst);
    else if (isOverlapping && burst.kind === last.kind && levelOf(burst) > levelOf(last) + WEAKER_DB) {
      sent[sent.length - 1] = burst;
    }
  }
  return sent;
}

/** An echo too late to show in the headers still shows as a copy of the last end of message. */
export function echoOfLast(all: BurstReport[], sent: BurstReport[]): EchoReport | null {
  const [copy, last] = [all.at(-1) as BurstReport, sent.at(-1) as BurstReport];
  if (copy.offset < last.endOffset || copy.kind !== 'eom' || last.kind !== 'eom') return null;
  const delayMs = Math.round(1000 * (copy.endOffset - last.endOffset));
  return { levelDb: round(levelOf(copy) - levelOf(last), 1), strongestMs: delayMs, lengthMs: delayMs };
}

/**
 * An echo too weak to show in the bursts, or a sender too unsteady for that, still leaves the SAME tones sounding in
 * every gap. `level` is the bursts' power, and `threshold` that of sound.
 */
export function echoInGaps(survey: Survey, bursts: BurstReport[], level: number, threshold: number): EchoReport | null {
  const found = bursts.flatMap(({ offset, gapSeconds }) => {
    if (gapSeconds === null || gapSeconds < 4 * RINGING_SECONDS) return [];
    const gap = { offset: offset - gapSeconds + RINGING_SECONDS / 2, endOffset: offset - RINGING_SECONDS };
    const sound = survey.sound(gap, threshold);
    const seconds = (sound?.endOffset ?? 0) - (offset - gapSeconds);
    const isTail =
      sound && seconds > RINGING_SECONDS && sound.offset < gap.offset + RINGING_SECONDS && survey.isData(sound);
    return [isTail ? { seconds, powers: survey.powers(sound) } : undefined];
  });
  const tails = found.filter((tail) => tail !== undefined);
  if (tails.length < Math.max(2, found.length)) return null;
  const median = (read: (tail: (typeof tails)[number]) => number) => quantile(tails.map(read), 0.5);
  const strongest = median(({ powers }) => quantile(powers, 0.9));
  const lengthMs = Math.round(1000 * median(({ seconds }) => seconds));
  const isLevel = median(({ powers }) => quantile(powers, 0.3)) > strongest / 2;
  return { levelDb: decibels(strongest / level), strongestMs: isLevel ? lengthMs : 0, lengthMs };
}

/** A burst whose copy runs on from it may have been read as one, with the copy's text. This reads it at its own. */
export function withoutOwnCopy(track: Track, burst: BurstReport, echo: EchoReport, plots: boolean): BurstReport {
  if (!burst.leadingBytes.length || burst.kind === 'unknown') return burst;
  const { kind, text, offset, heard, effectiveSnrDb } = burst;
  const span = { offset, endOffset: burst.endOffset - echo.strongestMs / 1000 };
  const sent = { type: 'burst', kind, text, ...span, confidence: 0, snrDb: 0 } as const;
  const again = secondsOf(span) > 0 && readBurst(track, span, { heard: sent, speed: 1, plots });
  return again && again.preambleBytes > burst.preambleBytes ? { ...again, heard, effectiveSnrDb } : burst;
}

/** The power in the quietest moment beside the bursts, which the echo has not reached or has left. */
export function quietPower(survey: Survey, bursts: Span[]): number {
  const moments = bursts.flatMap(({ offset, endOffset }) => [offset - QUIET_SECONDS - 0.03, endOffset + 0.03]);
  const powers = moments.map((offset) => quantile(survey.powers({ offset, endOffset: offset + QUIET_SECONDS }), 0.6));
  return Math.min(...powers.filter((power) => !Number.isNaN(power)));
}

export function excludeFromNoise(bursts: BurstReport[], quiet: number): void {
  for (const burst of bursts) {
    const snrDb = Math.min(MAX_SNR_DB, levelOf(burst) - decibels(NOISE_BAND_SHARE * quiet));
    burst.snrDb = round(Math.max(burst.snrDb, snrDb), 1);
  }
}

/**
 * The tone as it was sent. An echo adds to it or takes from it, so half its steady level marks neither end. It starts
 * with its first sound, and ends when the steady level first changes, either way.
 */
export function trimTone(track: Track, tone: AttentionReport, echo: EchoReport, reachSeconds: number): AttentionReport {
  const reach = reachSeconds + 2 * FRAME_SECONDS;
  if (secondsOf(tone) < 2 * reach + 0.5) return tone;
  const analyzer = new SpectrumAnalyzer(track, FRAME_SECONDS);
  const powersAt = (time: number) => {
    const power = analyzer.at(time);
    return tone.tones.map(({ frequencyHz: hz }) => analyzer.band(power, hz - analyzer.binHz, hz + analyzer.binHz));
  };
  const around = (time: number) =>
    Array.from({ length: Math.round((2 * reach) / STEP_SECONDS) }, (_, i) => {
      const at = time - reach + i * STEP_SECONDS;
      return { at, powers: powersAt(at) };
    });
  const opening = around(tone.offset).map(({ at, powers }) => ({ at, power: sum(powers) }));
  const loudest = Math.max(...opening.map(({ power }) => power));
  const offset = Math.max(0, opening.find(({ power }) => power > START_SHARE * loudest)?.at ?? tone.offset);
  const steady = [0, 1, 2, 3, 4].map((i) => powersAt(tone.endOffset - reach - i * FRAME_SECONDS));
  const amplitudes = tone.tones.map((_, i) => Math.sqrt(sum(steady.map((each) => each[i] as number)) / steady.length));
  const hasChanged = (powers: number[]) =>
    sum(powers.map((power, i) => Math.abs(Math.sqrt(power) - (amplitudes[i] as number)))) >
    END_CHANGE * sum(amplitudes);
  const closing = around(tone.endOffset);
  const changeOffset = closing.find(({ powers }) => hasChanged(powers))?.at ?? tone.endOffset;
  // A loud copy alone can be as strong as it was together with the tone. The first change is then the copy's own end.
  const after = sum(powersAt(changeOffset + FRAME_SECONDS));
  const isCopysEnd = echo.levelDb > LOUD_COPY_DB && isSingle(echo) && after < SILENT_SHARE * loudest;
  const endOffset =
    changeOffset - (isCopysEnd && echo.strongestMs > 2000 * FRAME_SECONDS ? echo.strongestMs / 1000 : 0);
  return { ...tone, offset: round(offset, 3), endOffset: round(endOffset, 3), seconds: round(endOffset - offset, 2) };
}
