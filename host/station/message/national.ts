// Makes one message of all the copies of an EAN or NPT that are arriving. It plays the cleanest that has sound, moves
// to another where that one fails, and ends at the first EOM of any.

import { CLEAN_DB } from '../alert.js';
import { type Alignment, align } from './align.js';
import type { Blocks } from './clean.js';
import { firstSound, type LiveOutput, openingOf, playLive } from './live.js';
import { DEAD_EAN_SECONDS, hasHole, hasSound, lastSound, levelsOf, quietRun } from './measure.js';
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

/** What is known of the copy that is playing. Times are steady. */
interface Playing extends Place {
  checkedMs: number;
  /** Its length when it last grew, and when that was. */
  grown: { frames: number; atMs: number };
  /** Where its sound stopped, while it has none. */
  dead?: { frame: number; sinceMs: number };
  /** Where another copy's EOM falls in it. */
  endFrame?: number;
  alignments: Map<Recording, Alignment>;
}

const CHECK_MS = 250;
/** A pause is a failure when it lasts this long, and another copy has sound in so many of its seconds. */
const GAP_SECONDS = 2;
const SOUNDING_SECONDS = 2;
/** One copy is never further behind another than this, so after it an alignment needs no second look. */
const MAX_LAG_SECONDS = 40;
/** More silence than this before the EOM means that the end was lost. */
const LAST_PAUSE_SECONDS = 8;
/** A station whose EOM was not decoded still sent one, and its sound must not go on air. */
const EOM_MARGIN_SECONDS = 0.3;

const seconds = ({ sampleRateHz }: Recording, frames: number): number => frames / sampleRateHz;
const endOf = ({ end, length }: Recording): number => end ?? length;
const hasEom = ({ ending }: Recording): boolean => ending === 'eom';

function soundEnd(recording: Recording, until: number): number {
  const at = lastSound(recording, until);
  return at - quietRun(recording, at, -Math.min(recording.frames(1), at - recording.start), levelsOf(recording).level);
}

/** Whether so many of a span's seconds hold sound. The start of each is left out, since an alignment is never exact. */
function soundsIn(recording: Recording, from: number, until: number, wantedSeconds: number): boolean {
  const second = recording.frames(1);
  let count = 0;
  for (let at = from; at + second / 2 <= until && count < wantedSeconds; at += second)
    count += Number(hasSound(recording, at + (second >> 2), Math.min(until, at + second)));
  return count >= wantedSeconds;
}

/** Where the EOM that `other` heard falls in a recording. */
function eomIn(recording: Recording, other: Recording): number {
  const roughly = recording.frames(seconds(other, endOf(other)) - align(recording, other, 0).offsetSeconds);
  const { offsetSeconds, isSure } = align(recording, other, Math.min(roughly, recording.length));
  const frame = recording.frames(seconds(other, other.eomFrame) - offsetSeconds - EOM_MARGIN_SECONDS);
  // The other station may have joined late, and then its EOM came at about the same moment as this one's.
  return isSure || !other.burstLevel ? frame : Math.max(frame, recording.length - recording.frames(1));
}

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
    for (const recording of this.#cleanestFirst()) {
      const frame = firstSound(recording);
      if (frame !== undefined && hasSound(recording, frame, endOf(recording)))
        return { recording, frame: openingOf(recording, frame) };
    }
    return undefined;
  }

  /** Yields undefined while there is nothing to play yet. */
  *stretches(): Generator<Stretch | undefined> {
    for (this.#next = this.opening(); !this.#next; this.#next = this.opening()) {
      const copies = this.copies();
      // Its sender may have given it no words.
      this.isWhole = copies.some(
        (each) => hasEom(each) && seconds(each, each.eomFrame - each.start) < LAST_PAUSE_SECONDS,
      );
      const patienceSeconds = copies.some(hasEom) ? MAX_LAG_SECONDS : DEAD_EAN_SECONDS;
      if (copies.every((each) => each.ending || seconds(each, each.length) > patienceSeconds)) return;
      yield* this.#wait();
    }
    while (this.#next) {
      const place: Place = this.#next;
      this.#next = undefined;
      yield { recording: place.recording, blocks: this.#play(place) };
    }
  }

  #cleanestFirst(except?: Recording): Recording[] {
    const clarity = ({ snrDb }: Recording) => Math.min(snrDb, CLEAN_DB);
    return this.copies()
      .filter((each) => each !== except)
      .sort((a, b) => clarity(b) - clarity(a));
  }

  *#wait(): Generator<undefined> {
    for (const untilMs = this.output.steadyMs() + CHECK_MS; this.output.steadyMs() < untilMs; ) yield undefined;
  }

  *#play(place: Place): Blocks {
    const { recording, frame } = place;
    const playing: Playing = { ...place, checkedMs: -Infinity, grown: { frames: -1, atMs: 0 }, alignments: new Map() };
    yield* playLive(recording, frame, this.output, () => this.#isDone(playing));
    if (this.#next) return;
    const dead = {
      frame: soundEnd(recording, Math.min(recording.played, endOf(recording))),
      sinceMs: this.output.steadyMs(),
    };
    const eomFrame = hasEom(recording) ? recording.eomFrame : playing.endFrame;
    const isAtEom = seconds(recording, (eomFrame ?? Infinity) - dead.frame) < LAST_PAUSE_SECONDS;
    this.isWhole = isAtEom;
    if (!recording.ending || (isAtEom && hasEom(recording))) return;
    // It broke off, and another copy may have the rest, or may yet get it.
    for (playing.dead = dead; ; yield* this.#wait()) {
      this.#next = this.#standIn(playing, Infinity);
      const others = this.#cleanestFirst(recording);
      const waitedSeconds = (this.output.steadyMs() - dead.sinceMs) / 1000;
      this.isWhole ||= others.some((each) => hasEom(each) && !hasHole(each));
      if (
        this.#next ||
        this.copies().some(hasEom) ||
        others.every(({ ending }) => ending) ||
        waitedSeconds > DEAD_EAN_SECONDS
      )
        return;
    }
  }

  /** Whether to leave the copy that is playing. It sets `#next` if there is another to go on with. */
  #isDone(playing: Playing): boolean {
    const { recording } = playing;
    const { played, length } = recording;
    const nowMs = this.output.steadyMs();
    const isAtEnd = () => played >= (playing.endFrame ?? Infinity);
    if (nowMs - playing.checkedMs < CHECK_MS) return isAtEnd() && !playing.dead;
    playing.checkedMs = nowMs;
    if (length !== playing.grown.frames) playing.grown = { frames: length, atMs: nowMs };
    const ended = playing.endFrame === undefined && this.#cleanestFirst(recording).find(hasEom);
    if (ended) playing.endFrame = eomIn(recording, ended);

    const gap = recording.frames(GAP_SECONDS);
    const until = Math.min(played + gap, length);
    const isStalled = !recording.ending && until < played + gap && nowMs - playing.grown.atMs > GAP_SECONDS * 1000;
    if (!isStalled && (until - gap < playing.frame || hasSound(recording, until - gap, until))) {
      playing.dead = undefined;
      return isAtEnd();
    }
    playing.dead ??= { frame: Math.max(playing.frame, soundEnd(recording, until)), sinceMs: nowMs };
    this.#next = this.#standIn(playing, isStalled ? Infinity : seconds(recording, until - playing.dead.frame));
    const isOver = isAtEnd() || (isStalled && playing.endFrame !== undefined);
    return Boolean(this.#next) || isOver || nowMs - playing.dead.sinceMs > DEAD_EAN_SECONDS * 1000;
  }

  /** The moment at which the playing copy fell dead, in another that has sound in the time since. */
  #standIn({ recording, dead, alignments }: Playing, spanSeconds: number): Place | undefined {
    for (const other of this.#cleanestFirst(recording)) {
      if (!dead || firstSound(other) === undefined) continue;
      const isSettled = this.output.steadyMs() - dead.sinceMs > MAX_LAG_SECONDS * 1000;
      const alignment = (isSettled && alignments.get(other)) || align(recording, other, dead.frame);
      alignments.set(other, alignment);
      const frame = Math.max(other.start, other.frames(seconds(recording, dead.frame) + alignment.offsetSeconds));
      const until = Math.min(endOf(other), frame + other.frames(spanSeconds));
      // After a long silence in every copy, the message goes on from where its sound came back.
      const from = isSettled ? Math.max(frame, until - other.frames(2 * SOUNDING_SECONDS)) : frame;
      if (soundsIn(other, from, until, spanSeconds === Infinity ? 1 : SOUNDING_SECONDS))
        return { recording: other, frame: from };
    }
    return undefined;
  }
}
