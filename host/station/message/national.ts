// Makes one message of all the copies of an EAN or NPT that are arriving. It plays the cleanest that has sound, moves
// to another where that one fails, and ends at the first EOM of any.

import { type Alignment, align } from './align.js';
import type { Blocks } from './clean.js';
import { firstSound, type LiveOutput, openingOf, playLive } from './live.js';
import { DEAD_EAN_SECONDS, hasSound, lastSound, levelsOf, quietRun } from './measure.js';
import type { Recording } from './recording.js';

/** A stretch of the message from one copy. Play it to its end before asking for the next. */
export interface Stretch {
  recording: Recording;
  blocks: Blocks;
}

interface Place {
  recording: Recording;
  frame: number;
}

/** A copy is looked at again after so much time. */
const CHECK_SECONDS = 0.25;
/** A pause is a failure when it lasts this long, and another copy has sound in so many of its seconds. */
const GAP_SECONDS = 2;
const SOUNDING_SECONDS = 2;
/** After this the copies have nothing more in common to be aligned by. */
const ALIGN_SECONDS = 40;
/** More silence than this before the EOM means that the end was lost. */
const LAST_PAUSE_SECONDS = 8;
/** The station that lost its EOM sent one too, which must not go out. */
const EOM_MARGIN_SECONDS = 0.3;
/** Copies are equally clean from here up. */
const CLEAN_DB = 25;

const seconds = ({ sampleRateHz }: Recording, frames: number): number => frames / sampleRateHz;
const cleanestFirst = (copies: Recording[]): Recording[] =>
  copies.toSorted((a, b) => Math.min(b.snrDb, CLEAN_DB) - Math.min(a.snrDb, CLEAN_DB));

export class NationalMessage {
  /** It ran to an EOM, with sound up to there. */
  isWhole = false;
  #next: Place | undefined;

  constructor(
    private readonly copies: () => Recording[],
    private readonly output: LiveOutput & { steadyMs(): number },
  ) {}

  /** Where to begin, once some copy has got to its words. */
  opening(): Place | undefined {
    for (const recording of cleanestFirst(this.copies())) {
      const frame = firstSound(recording);
      if (frame !== undefined && hasSound(recording, frame, recording.end ?? recording.length))
        return { recording, frame: openingOf(recording, frame) };
    }
    return undefined;
  }

  /** Yields undefined while there is nothing to play yet. */
  *stretches(): Generator<Stretch | undefined> {
    for (this.#next = this.opening(); !this.#next; this.#next = this.opening()) {
      const copies = this.copies();
      this.isWhole = copies.some(
        ({ ending, eomFrame, start, sampleRateHz }) =>
          ending === 'eom' && eomFrame - start < LAST_PAUSE_SECONDS * sampleRateHz,
      );
      if (
        copies.every(({ ending }) => ending) ||
        (copies.some(({ ending }) => ending === 'eom') &&
          copies.every((each) => each.ending || each.length > each.frames(ALIGN_SECONDS)))
      )
        return;
      yield* this.#wait();
    }
    while (this.#next) {
      const { recording, frame } = this.#next;
      this.#next = undefined;
      yield { recording, blocks: this.#play(recording, frame) };
    }
  }

  *#wait(): Generator<undefined> {
    const untilMs = this.output.steadyMs() + CHECK_SECONDS * 1000;
    while (this.output.steadyMs() < untilMs) yield undefined;
  }

  *#play(recording: Recording, from: number): Blocks {
    const others = () => cleanestFirst(this.copies().filter((each) => each !== recording));
    const gap = recording.frames(GAP_SECONDS);
    const alignments = new Map<Recording, Alignment>();
    let endFrame: number | undefined;
    /** Where its sound stopped, while it has none. */
    let dead: { frame: number; sinceMs: number } | undefined;
    let checked = { atMs: -Infinity, length: -1, grewMs: 0 };

    /** The same moment in another copy that has sound where this one has none. */
    const standIn = (frame: number, spanSeconds: number, isFresh: boolean): Place | undefined => {
      for (const other of others().filter((each) => firstSound(each) !== undefined)) {
        if (isFresh || !alignments.has(other)) alignments.set(other, align(recording, other, frame));
        const { offsetSeconds = 0 } = alignments.get(other) ?? {};
        const at = Math.max(other.start, other.frames(seconds(recording, frame) + offsetSeconds));
        const until = Math.min(other.end ?? other.length, at + other.frames(spanSeconds));
        const second = other.frames(1);
        let sounding = 0;
        for (
          let each = Math.max(at, until - other.frames(ALIGN_SECONDS));
          each + second / 2 <= until && sounding < SOUNDING_SECONDS;
          each += second
        )
          sounding += Number(hasSound(other, each + second / 4, Math.min(until, each + second)));
        if (sounding >= (spanSeconds === Infinity ? 1 : SOUNDING_SECONDS)) return { recording: other, frame: at };
      }
      return undefined;
    };

    const isDone = (): boolean => {
      const { played, length } = recording;
      const nowMs = this.output.steadyMs();
      if (played >= (endFrame ?? Infinity) && !dead) return true;
      if (nowMs - checked.atMs < CHECK_SECONDS * 1000) return false;
      checked = { atMs: nowMs, length, grewMs: length === checked.length ? checked.grewMs : nowMs };
      endFrame ??= this.#otherEom(recording, others());
      const isStalled = !recording.ending && nowMs - checked.grewMs > GAP_SECONDS * 1000 && length - played < gap;
      const until = Math.min(played + gap, length);
      if (!isStalled && (until - gap < from || hasSound(recording, until - gap, until))) dead = undefined;
      else dead ??= { frame: Math.max(from, soundEnd(recording, until)), sinceMs: nowMs };
      if (!dead) return false;
      const deadSeconds = (nowMs - dead.sinceMs) / 1000;
      this.#next = standIn(
        dead.frame,
        isStalled ? Infinity : seconds(recording, until - dead.frame),
        deadSeconds < ALIGN_SECONDS,
      );
      return (
        Boolean(this.#next) ||
        played >= (endFrame ?? Infinity) ||
        (isStalled && endFrame !== undefined) ||
        deadSeconds > DEAD_EAN_SECONDS
      );
    };

    yield* playLive(recording, from, this.output, isDone);
    if (this.#next) return;
    const stop = soundEnd(recording, Math.min(recording.played, recording.end ?? Infinity));
    const eomFrame = recording.ending === 'eom' ? recording.eomFrame : endFrame;
    this.isWhole =
      eomFrame !== undefined && seconds(recording, eomFrame - stop) < LAST_PAUSE_SECONDS && recording.ending !== 'lost';
    if (this.isWhole || !recording.ending) return;
    // It broke off, and a copy that runs behind it may yet bring the rest.
    for (const sinceMs = this.output.steadyMs(); ; yield* this.#wait()) {
      const waitedSeconds = (this.output.steadyMs() - sinceMs) / 1000;
      this.#next = standIn(stop, Infinity, waitedSeconds < ALIGN_SECONDS);
      const hasEom = this.copies().some(({ ending }) => ending === 'eom');
      this.isWhole = hasEom && recording.ending === 'lost';
      const isOver = others().every(({ ending }) => ending) || waitedSeconds > (hasEom ? 0 : DEAD_EAN_SECONDS);
      if (this.#next || isOver) return;
    }
  }

  /** Where another copy's EOM falls in this one. */
  #otherEom(recording: Recording, others: Recording[]): number | undefined {
    const other = others.find(({ ending }) => ending === 'eom');
    if (!other) return undefined;
    const eomSeconds = seconds(other, other.eomFrame);
    const roughly = recording.frames(seconds(other, other.end ?? 0) - align(recording, other, 0).offsetSeconds);
    const { offsetSeconds, isSure } = align(recording, other, Math.min(roughly, recording.length));
    const frame = recording.frames(eomSeconds - offsetSeconds - EOM_MARGIN_SECONDS);
    // The other station may have joined late, and then its EOM came at about the same moment as this one's.
    return isSure || !other.burstLevel ? frame : Math.max(frame, recording.length - recording.frames(1));
  }
}

function soundEnd(recording: Recording, until: number): number {
  const at = lastSound(recording, until);
  return at - quietRun(recording, at, -Math.min(recording.frames(1), at - recording.start), levelsOf(recording).level);
}
