// Undoes what an echo does to the other measurements: it repeats bursts, lengthens the tone, and passes for noise.

import { type Span, SpectrumAnalyser, type Track } from '../core/lab.js';
import { isSingle } from './damage.js';
import { decibels, quantile, round, sum } from './numbers.js';
import type { AttentionReport, BurstReport, EchoReport } from './report.js';
import { type Survey, secondsOf } from './survey.js';

/** A copy may be timed by where it starts to be the stronger, and not by its own start. */
const SLACK_SECONDS = 0.05;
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
    const delaySeconds = burst.offset - (last?.offset ?? -Infinity);
    const isAtDelay = echo && Math.abs(delaySeconds - echo.strongestMs / 1000) < SLACK_SECONDS;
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
  const analyser = new SpectrumAnalyser(track, FRAME_SECONDS);
  const powersAt = (time: number) => {
    const power = analyser.at(time);
    return tone.tones.map(({ frequencyHz: hz }) => analyser.band(power, hz - analyser.binHz, hz + analyser.binHz));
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
