// The audio of one message, which can be read while it is still growing. Positions are in frames from its start.

import { deEmphasis } from '../../audio/de-emphasis.js';
import { toInt16 } from '../../audio/stream.js';
import type { AudioPieces } from '../../store/entry.js';

/** `eom` is the proper one; `header` is the start of another alert; `aired`: the station has sent its own EOM. */
export type RecordingEnd = 'eom' | 'header' | 'time-out' | 'lost' | 'aired';

/** Enough for speech, at half the memory of 48 kHz. */
export const RECORDING_RATE_HZ = 24_000;
/** Only an EAN runs longer. So much of its opening is held, and so much of its latest audio. */
const HELD_SECONDS = 300;

/** Without the mean, since a dead input may sit at a steady offset. */
export function rmsOf(pieces: Iterable<Int16Array>): number {
  let sum = 0;
  let energy = 0;
  let count = 0;
  for (const piece of pieces) {
    for (let i = 0; i < piece.length; i++) {
      const sample = piece[i] as number;
      sum += sample;
      energy += sample * sample;
    }
    count += piece.length;
  }
  return count ? Math.sqrt(Math.max(0, energy / count - (sum / count) ** 2)) / 32768 : 0;
}

export class Recording {
  /** Frames so far. */
  length = 0;
  /** Where the message begins: after the last header burst and any attention signal. */
  start = 0;
  /** Where it ends, once it has. */
  end: number | undefined;
  ending: RecordingEnd | undefined;
  /** Where the EOM began, if one ended it. */
  eomFrame = 0;
  hadTone = false;
  /** The carrier is strong enough for the header, but too weak for speech. */
  isNoisy = false;
  /** It is narrow FM as demodulated, and gets de-emphasis on its way to a listener. */
  isEmphasized = false;
  /** The RMS level of the sender's header, and its signal to noise. A stream has neither. */
  burstLevel = 0;
  snrDb = Infinity;
  /** An RMS level below which there is only the channel's noise. */
  quietLevel = 0.001;
  /** How far playout has read. */
  played = 0;
  /** How many spans have been silenced, and where the latest begins. */
  mutings = 0;
  mutedFrom = 0;
  onEnd: (() => void) | undefined;
  /** A second each. */
  readonly #chunks = new Map<number, Int16Array>();

  constructor(readonly sampleRateHz: number) {}

  frames(seconds: number): number {
    return Math.round(seconds * this.sampleRateHz);
  }

  append(samples: Float32Array): void {
    const words = toInt16(samples);
    const size = this.sampleRateHz;
    for (let at = 0; at < words.length; ) {
      const [index, offset] = [Math.floor(this.length / size), this.length % size];
      const part = words.subarray(at, at + size - offset);
      if (!offset) this.#chunks.set(index, new Int16Array(size));
      if (index >= 2 * HELD_SECONDS) this.#chunks.delete(index - HELD_SECONDS);
      this.#chunks.get(index)?.set(part, offset);
      at += part.length;
      this.length += part.length;
    }
  }

  /** The first position from `frame` on that is still held. */
  heldFrom(frame: number): number {
    const index = Math.floor(frame / this.sampleRateHz);
    return frame >= this.length || this.#chunks.has(index) ? frame : this.length - this.frames(HELD_SECONDS - 10);
  }

  read(from: number, to: number): Float32Array {
    const samples = new Float32Array(Math.max(0, to - from));
    for (const [view, at] of this.#views(from, to)) {
      for (let i = 0; i < view.length; i++) samples[at + i] = (view[i] as number) / 32768;
    }
    return samples;
  }

  mute(from: number, to: number): void {
    for (const [view] of this.#views(from, to)) view.fill(0);
    this.mutings++;
    this.mutedFrom = from;
  }

  rms(from: number, to: number): number {
    return rmsOf(Array.from(this.#views(from, to), ([view]) => view));
  }

  finish(end: number, ending: RecordingEnd): void {
    this.end = Math.max(this.start, Math.min(end, this.length));
    this.ending = ending;
    this.onEnd?.();
  }

  /** The message, or as much of its opening as is held. Undefined if there is none. */
  message(): AudioPieces | undefined {
    const to = Math.min(
      this.end ?? this.length,
      this.frames(this.length < this.frames(2 * HELD_SECONDS) ? Infinity : HELD_SECONDS),
    );
    if (to <= this.start) return undefined;
    const soften = this.isEmphasized && deEmphasis(this.sampleRateHz);
    const pieces = Array.from(this.#views(this.start, to), ([view]) => (soften ? toInt16(soften(view)) : view));
    return { pieces, sampleRateHz: this.sampleRateHz };
  }

  /** Each held piece of a span, with its distance from the span's start. */
  *#views(from: number, to: number): Generator<[Int16Array, number]> {
    const size = this.sampleRateHz;
    for (let at = Math.max(0, from); at < to; at += size - (at % size)) {
      const view = this.#chunks.get(Math.floor(at / size))?.subarray(at % size, (at % size) + to - at);
      if (view) yield [view, at - from];
    }
  }
}
