// Passes on a message that is still arriving.
//
// The relay's own header and 8 s tone end a few seconds after the sender's, by when the message has begun. Joining it
// live would lose its first words. So it plays from its start and catches up, by closing pauses and by cutting whole
// pitch periods (overlap-add, as in WSOLA), until it is under a second behind.

import { isToneAt, quietRun, skipShortTone, toneShare } from './measure.js';
import type { Recording } from './recording.js';

export interface LiveOptions {
  /** Whether to shorten the audio while it is behind. */
  catchUp: boolean;
  /** Join at the present, in place of the start. */
  join?: boolean;
  /** What has been written to the output and not yet played. */
  queuedSeconds(): number;
  /** Takes back as much of that as it can, and returns how many seconds it took. */
  retract(): number;
}

/**
 * The rest of the delay is spent in the output's queue, where it rides out a stall. An EOM is known 0.4 s after it
 * begins, by when it has been queued but not heard, and is taken back.
 */
const HOLD_BACK_SECONDS = 0.1;
const TARGET_DELAY_SECONDS = 0.78;
const MAX_DELAY_SECONDS = 0.9;
const MAX_QUEUED_SECONDS = 0.75;
const BLOCK_SECONDS = 0.06;
const OVERLAP_SECONDS = 0.008;
const CUT_SECONDS = [0.012, 0.026] as const;
/** What is left of a pause. */
const PAUSE_SECONDS = 0.1;
/** A third header burst and a tone of 25 s are over by then. */
const MAX_PRELUDE_SECONDS = 36;
const OPENING_SECONDS = 4;
const TONE_SPAN_SECONDS = 0.18;

/** The decoder reports a tone only some time after it ends. */
function isInTone(recording: Recording): boolean {
  if (recording.ending || recording.hadTone || recording.length > recording.frames(MAX_PRELUDE_SECONDS)) return false;
  return [0, 0.3, 0.6].some(
    (agoSeconds) =>
      toneShare(recording, recording.length - recording.frames(agoSeconds + TONE_SPAN_SECONDS), TONE_SPAN_SECONDS) >
      0.35,
  );
}

/** A header that comes again inside the message may bring its tone, which cannot wait to be reported. */
function withoutTone(recording: Recording, at: number, block: Float32Array): Float32Array {
  const followsCodes = recording.mutings > 0 && at - recording.mutedFrom < recording.frames(MAX_PRELUDE_SECONDS);
  return followsCodes && (isToneAt(recording, at) || isToneAt(recording, at + block.length)) ? block.fill(0) : block;
}

/** A block with one stretch cut from its end where the waveform repeats, and how far that moves through the audio. */
function shortened(recording: Recording, at: number): [block: Float32Array, advance: number] {
  const [size, overlap] = [recording.frames(BLOCK_SECONDS), recording.frames(OVERLAP_SECONDS)];
  const [least, most] = [recording.frames(CUT_SECONDS[0]), recording.frames(CUT_SECONDS[1])];
  const samples = recording.read(at, at + size + most);
  const sample = (index: number) => samples[index] as number;
  let [cut, smallest] = [most, Infinity];
  for (let lag = most; lag >= least; lag--) {
    let difference = 0;
    for (let i = size - overlap; i < size; i++) difference += (sample(i) - sample(i + lag)) ** 2;
    if (difference < smallest) [cut, smallest] = [lag, difference];
  }
  for (let i = size - overlap; i < size; i++)
    samples[i] = sample(i) + ((sample(i + cut) - sample(i)) * (i - size + overlap)) / overlap;
  return [samples.subarray(0, size), size + cut];
}

/** Yields audio at the recording's rate, or undefined while there is none to give yet. */
export function* playLive(
  recording: Recording,
  { catchUp, join, queuedSeconds, retract }: LiveOptions,
): Generator<Float32Array | undefined> {
  // A monitor that has only just heard the header may have a burst and a tone still to come.
  const isOpening = () =>
    !recording.ending && !recording.hadTone && recording.length - recording.start < recording.frames(OPENING_SECONDS);
  const isUnderWay = join && !isOpening();
  while (join && isOpening()) yield undefined;
  while (isInTone(recording)) yield undefined;
  skipShortTone(recording, recording.end ?? recording.length);
  const { start, length } = recording;
  const livePoint = length - recording.frames(TARGET_DELAY_SECONDS);
  const openingPause = quietRun(recording, start, Math.max(0, livePoint - start)) - recording.frames(PAUSE_SECONDS);
  let at = isUnderWay ? livePoint : start + openingPause;
  let isBehind = false;
  let mutings = recording.mutings;
  const first = Math.max(at, start);
  for (;;) {
    const hasCodesQueued =
      at > (recording.end ?? Infinity) || (mutings !== recording.mutings && at > recording.mutedFrom);
    mutings = recording.mutings;
    // Not while the station's own tone is in the queue too.
    if (hasCodesQueued && at - first >= recording.frames(queuedSeconds())) at -= recording.frames(retract());
    at = recording.played = recording.heldFrom(Math.max(at, recording.start));
    const end = recording.end ?? recording.length - recording.frames(HOLD_BACK_SECONDS);
    if (recording.ending && at >= end) return;
    const queued = queuedSeconds();
    const delaySeconds = recording.ending ? 0 : (recording.length - at) / recording.sampleRateHz + queued;
    // An output that has run dry starts again only with some audio in hand.
    const isFilling = !recording.ending && !queued && delaySeconds < TARGET_DELAY_SECONDS - BLOCK_SECONDS;
    if (at >= end || isFilling || queued > MAX_QUEUED_SECONDS) {
      yield undefined;
      continue;
    }
    isBehind = catchUp && delaySeconds > (isBehind ? TARGET_DELAY_SECONDS : MAX_DELAY_SECONDS);
    if (!isBehind) {
      const block = withoutTone(recording, at, recording.read(at, Math.min(end, at + recording.frames(BLOCK_SECONDS))));
      at += block.length;
      yield block;
      continue;
    }
    const pause = recording.frames(PAUSE_SECONDS);
    const excess = recording.frames(delaySeconds - TARGET_DELAY_SECONDS);
    const quiet = quietRun(recording, at, Math.min(end - at, excess + pause));
    if (quiet > pause) at += quiet - pause;
    else if (end - at < recording.frames(BLOCK_SECONDS + CUT_SECONDS[1])) yield undefined;
    else {
      const [block, advance] = shortened(recording, at);
      withoutTone(recording, at, block);
      at += advance;
      yield block;
    }
  }
}
