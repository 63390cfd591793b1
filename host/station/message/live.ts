// Passes on one recording while it is still arriving, at a steady delay.
//
// The relay's own header and 8 s tone end a few seconds after the sender's, by when the message has begun. So that no
// word is lost, it plays from its start and stays that far behind.

import { deEmphasis } from '../../audio/de-emphasis.js';
import { levelsOf, quietRun, skipShortTone, TONE_FRAME_SECONDS, toneShareAt } from './measure.js';
import type { Recording } from './recording.js';

export interface LiveOutput {
  /** What has been written to the output and not yet played. */
  queuedSeconds(): number;
  /** Takes back as much of that as it can, and returns how many seconds it took. */
  retract(): number;
}

/**
 * The rest of the least delay is spent in the output's queue, where it rides out a stall. An EOM is known 0.4 s after
 * it begins, by when it may have been queued but not heard, and is taken back.
 */
const HOLD_BACK_SECONDS = 0.1;
const LEAST_DELAY_SECONDS = 0.75;
/** This much of the pause before the first word is kept. */
const PAUSE_SECONDS = 0.1;
/** A third header burst and a tone of 25 s are over by then. */
const MAX_PRELUDE_SECONDS = 36;
/** A third burst or a tone begins within this time of the burst before it. */
const OPENING_SECONDS = 4;

/** Whether the sender's bursts or tone may still be going. The decoder reports a tone only some time after it ends. */
export function isInPrelude(recording: Recording): boolean {
  const { ending, hadTone, length, start } = recording;
  if (ending || hadTone || length > recording.frames(MAX_PRELUDE_SECONDS)) return false;
  if (length - start < recording.frames(OPENING_SECONDS)) return true;
  const shareAt = (agoSeconds: number) => toneShareAt(recording, length - recording.frames(agoSeconds));
  return [0.1, 0.4, 0.7].some((ago) => shareAt(ago) + shareAt(ago + 0.05) + shareAt(ago + 0.1) > 1.05);
}

/** Where the first word is, or undefined while there is none. */
export function firstSound(recording: Recording): number | undefined {
  if (isInPrelude(recording)) return undefined;
  const end = recording.end ?? recording.length;
  skipShortTone(recording, end);
  const at =
    recording.start +
    quietRun(recording, recording.start, Math.max(0, end - recording.start), levelsOf(recording).level);
  return at + recording.frames(PAUSE_SECONDS) < end ? at : undefined;
}

export const openingOf = (recording: Recording, soundFrame: number): number =>
  Math.max(recording.start, soundFrame - recording.frames(PAUSE_SECONDS));

/**
 * Yields audio at the recording's rate, or undefined while there is none to give yet. `recording.played` follows it.
 * It stops at the recording's end, or when `isDone` says so.
 */
export function* playLive(
  recording: Recording,
  from: number,
  { queuedSeconds, retract }: LiveOutput,
  isDone: () => boolean,
): Generator<Float32Array | undefined> {
  const size = recording.frames(TONE_FRAME_SECONDS);
  const soften = recording.isEmphasized ? deEmphasis(recording.sampleRateHz) : undefined;
  let at = from;
  let mutings = recording.mutings;
  for (;;) {
    const hasCodesQueued =
      at > (recording.end ?? Infinity) || (mutings !== recording.mutings && at > recording.mutedFrom);
    mutings = recording.mutings;
    // Nothing is taken back while the station's own tone, or another copy, is in the queue too.
    if (hasCodesQueued && at - from >= recording.frames(queuedSeconds())) at -= recording.frames(retract());
    at = recording.played = recording.heldFrom(Math.max(at, recording.start));
    if (at >= (recording.end ?? Infinity) || isDone()) return;
    const aheadSeconds = (recording.length - at) / recording.sampleRateHz;
    const queued = queuedSeconds();
    // An output that has run dry starts again only with some audio in hand.
    const neededSeconds = queued ? HOLD_BACK_SECONDS + TONE_FRAME_SECONDS : LEAST_DELAY_SECONDS;
    if (queued > LEAST_DELAY_SECONDS || (!recording.ending && aheadSeconds < neededSeconds)) yield undefined;
    else {
      const block = recording.read(at, Math.min(at + size, recording.end ?? Infinity));
      at += block.length;
      yield soften?.(block) ?? block;
    }
  }
}
