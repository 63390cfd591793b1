// Tells what a stretch of a recording holds: quiet, an attention signal, or something else.

import type { Recording } from './recording.js';

const LEVEL_SECONDS = 0.02;
const TONE_FRAME_SECONDS = 0.03;
/** Speech does not keep so much of its power in the attention tones for so long. */
const PURE_SHARE = 0.7;
const MIN_TONE_SECONDS = 0.3;
const MAX_PAUSE_BEFORE_TONE_SECONDS = 5;

/** How many quiet frames lie next to `from`, in one direction and up to `limit`. */
export function quietRun(recording: Recording, from: number, limit: number, level = recording.quietLevel): number {
  const step = recording.frames(LEVEL_SECONDS) * Math.sign(limit);
  let run = 0;
  while (step && Math.abs(run + step) <= Math.abs(limit)) {
    const [a, b] = [from + run, from + run + step];
    if (recording.rms(Math.min(a, b), Math.max(a, b)) > level) break;
    run += step;
  }
  return Math.abs(run);
}

/** How much of a span is above a level. */
export function loudSeconds(recording: Recording, from: number, to: number, level: number): number {
  const step = recording.frames(LEVEL_SECONDS);
  let count = 0;
  for (let at = from; at + step <= to; at += step) if (recording.rms(at, at + step) > level) count++;
  return count * LEVEL_SECONDS;
}

/** The share of a span's power that lies in the attention tones. */
export function toneShare(recording: Recording, from: number, seconds: number): number {
  const size = recording.frames(TONE_FRAME_SECONDS);
  let [inTones, total] = [0, 1e-9];
  for (let frame = 0; frame < Math.round(seconds / TONE_FRAME_SECONDS); frame++) {
    const samples = recording.read(from + frame * size, from + (frame + 1) * size);
    for (const sample of samples) total += sample * sample;
    for (const hz of [853, 960, 1050]) {
      const feedback = 2 * Math.cos((2 * Math.PI * hz) / recording.sampleRateHz);
      let [last, earlier] = [0, 0];
      for (const sample of samples) [last, earlier] = [sample + feedback * last - earlier, last];
      inTones += (2 * (last * last + earlier * earlier - feedback * last * earlier)) / size;
    }
  }
  return inTones / total;
}

export const isToneAt = (recording: Recording, frame: number): boolean =>
  toneShare(recording, frame, TONE_FRAME_SECONDS) > PURE_SHARE;

/** Moves the start past an attention signal that was too short for the decoder to report. */
export function skipShortTone(recording: Recording, end: number): void {
  if (recording.hadTone) return;
  const step = recording.frames(TONE_FRAME_SECONDS);
  const latest = Math.min(end, recording.start + recording.frames(MAX_PAUSE_BEFORE_TONE_SECONDS));
  let from = recording.start;
  while (from < latest && !isToneAt(recording, from)) from += step;
  let to = from;
  while (to < end && isToneAt(recording, to)) to += step;
  if (to - from < recording.frames(MIN_TONE_SECONDS)) return;
  // After words, it is a part of the message.
  if (loudSeconds(recording, recording.start, from - step, recording.rms(from, to) / 4) > MIN_TONE_SECONDS) return;
  recording.start = Math.min(end, to + step);
  recording.hadTone = true;
}
