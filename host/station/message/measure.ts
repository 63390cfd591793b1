// Tells what a stretch of a recording holds: quiet, hiss, an attention signal, or something else.

import type { Recording } from './recording.js';

const LEVEL_SECONDS = 0.02;
export const TONE_FRAME_SECONDS = 0.03;
const ATTENTION_HZ = [853, 960, 1050];
/** Speech does not keep so much of its power in the attention tones for so long. */
const PURE_SHARE = 0.7;
const MIN_TONE_SECONDS = 0.3;
const MAX_PAUSE_BEFORE_TONE_SECONDS = 5;
const MIN_SOUND_SECONDS = 0.06;
/** Speech varies more than this from one tenth of a second to another, and a note is more like itself a moment later. */
const HISS_STEADINESS = 1.25;
const HISS_LIKENESS = 0.2;
/** Weather radio pauses for up to 5 s. */
const HOLE_SECONDS = 8;
/** The reset is disabled for EAN (47 CFR 11.33(a)(9)), but one that has fallen dead must not hold the air forever. */
export const DEAD_EAN_SECONDS = 600;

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

/** The share of some audio's power that lies in the attention tones, or in others. It should be `TONE_FRAME_SECONDS` long. */
export function toneShare(samples: Float32Array, sampleRateHz: number, tonesHz = ATTENTION_HZ): number {
  let total = 1e-9;
  let inTones = 0;
  for (let i = 0; i < samples.length; i++) total += (samples[i] as number) ** 2;
  for (const hz of tonesHz) {
    const feedback = 2 * Math.cos((2 * Math.PI * hz) / sampleRateHz);
    let last = 0;
    let earlier = 0;
    for (let i = 0; i < samples.length; i++) {
      const next = (samples[i] as number) + feedback * last - earlier;
      earlier = last;
      last = next;
    }
    inTones += (2 * (last * last + earlier * earlier - feedback * last * earlier)) / (samples.length || 1);
  }
  return inTones / total;
}

export const toneShareAt = (recording: Recording, frame: number): number =>
  toneShare(recording.read(frame, frame + recording.frames(TONE_FRAME_SECONDS)), recording.sampleRateHz);

const isToneAt = (recording: Recording, frame: number): boolean => toneShareAt(recording, frame) > PURE_SHARE;

/** A pause always follows a header burst, and shows the channel's noise. Anything below `level` is taken for noise. */
export function levelsOf(recording: Recording): { noise: number; level: number } {
  const { quietLevel, burstLevel } = recording;
  const noise = Math.max(quietLevel, burstLevel && 2 * recording.rms(recording.frames(0.15), recording.frames(0.65)));
  return { noise, level: Math.max(quietLevel, Math.min(noise, burstLevel / 10)) };
}

/** Whether the second from `from` is noise alone, as from a receiver with no carrier: steady, and with no pitch. */
function isHiss(recording: Recording, from: number): boolean {
  const tenth = recording.frames(0.1);
  const levels = Array.from({ length: 10 }, (_, index) =>
    recording.rms(from + index * tenth, from + (index + 1) * tenth),
  );
  if (Math.max(...levels) > HISS_STEADINESS * Math.min(...levels)) return false;
  const samples = recording.read(from, from + 2 * tenth);
  const likeness = (lag: number): number => {
    let sum = 0;
    for (let i = lag; i < samples.length; i++) sum += (samples[i] as number) * (samples[i - lag] as number);
    return Math.abs(sum);
  };
  const limit = HISS_LIKENESS * likeness(0);
  for (let seconds = 0.0025; seconds < 0.015; seconds *= 1.07)
    if (likeness(recording.frames(seconds)) > limit) return false;
  return true;
}

/** Whether a span holds anything but quiet and hiss. */
export function hasSound(recording: Recording, from: number, to: number): boolean {
  const { level } = levelsOf(recording);
  const second = recording.frames(1);
  for (let at = from; at < to; at += second) {
    const isLoud = loudSeconds(recording, at, Math.min(at + second, to), level) >= MIN_SOUND_SECONDS;
    if (isLoud && !isHiss(recording, Math.max(0, Math.min(at, to - second)))) return true;
  }
  return false;
}

/** Where the sound before `end` stops, to within a second; or the message's start, if there is none. */
export function lastSound(recording: Recording, end: number): number {
  const second = recording.frames(1);
  let at = end;
  while (at > recording.start && !hasSound(recording, Math.max(recording.start, at - second), at)) at -= second;
  return Math.max(at, recording.start);
}

/** Whether the receiver fell silent, or to hiss, for a good part of a message that then went on to its EOM. */
export function hasHole(recording: Recording): boolean {
  const span = recording.frames(HOLE_SECONDS);
  // Codes and tones that were silenced inside the message would look like such a gap.
  const hasSilenced = recording.mutings > Number(recording.mutedFrom >= recording.eomFrame);
  if (hasSilenced || recording.end === recording.start) return false;
  for (
    let at = recording.heldFrom(recording.start);
    at + span < recording.eomFrame;
    at = recording.heldFrom(at + span / 4)
  )
    if (!hasSound(recording, Math.round(at), Math.round(at + span))) return true;
  return false;
}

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
  // A tone that comes after words is a part of the message.
  if (loudSeconds(recording, recording.start, from - step, recording.rms(from, to) / 4) > MIN_TONE_SECONDS) return;
  recording.start = Math.min(end, to + step);
  recording.hadTone = true;
}
