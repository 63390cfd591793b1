// A recording on its way from one unit to another, in pieces and while it still grows.

import { deEmphasis } from '../../audio/de-emphasis.js';
import { toFloat32, toInt16 } from '../../audio/stream.js';
import { messageLimitSeconds } from '../../same/audio-cap.js';
import type { StoredAudio } from '../../store/entry.js';
import { isImmediate } from '../alert.js';
import { Recording } from '../message/recording.js';
import { watchForCodes } from '../message/stray-codes.js';
import { PIECE_SECONDS, type Piece } from './protocol.js';

type State = Omit<Piece, 'from' | 's16le'>;

/** Audio that falls this far behind the clock is given up, and the alert is spoken from its header. */
const MAX_LAG_MS = 20_000;
/** A header, an attention signal and the pauses around a message take less. */
const MAX_PRELUDE_SECONDS = 90;
/** De-emphasis has forgotten all that lies further back than this. */
const SETTLE_SECONDS = 0.02;

const encode = ({ buffer, byteOffset, byteLength }: Int16Array): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString('base64');

export function stateOf(recording: Recording): State {
  const { length, start, end, ending, eomFrame, hadTone, isNoisy, burstLevel, quietLevel } = recording;
  return { length, start, end, ending, eomFrame, hadTone, isNoisy, burstLevel, quietLevel };
}

/** Narrow FM is given with de-emphasis, as the journal will keep it. */
export function livePiece(recording: Recording, from: number): Piece {
  const to = Math.min(recording.length, from + recording.frames(PIECE_SECONDS));
  const lead = Math.min(from, recording.frames(SETTLE_SECONDS));
  const heard = recording.read(from - lead, to);
  const samples = recording.isEmphasized ? deEmphasis(recording.sampleRateHz)(heard) : heard;
  return { ...stateOf(recording), from, s16le: encode(toInt16(samples.subarray(lead))) };
}

/** The journal has only the message, without what came before it. */
export function storedPiece(state: State, audio: StoredAudio | undefined, wanted: number): Piece {
  const { samples = new Int16Array(), sampleRateHz = 0 } = audio ?? {};
  const [from, end] = [Math.max(wanted, state.start), state.start + samples.length];
  const part = samples.subarray(from - state.start, from - state.start + PIECE_SECONDS * sampleRateHz);
  return { ...state, length: end, end, eomFrame: Math.min(state.eomFrame, end), from, s16le: encode(part) };
}

/** This unit's copy of another's recording. */
export class RecordingCopy {
  readonly recording: Recording;
  readonly #codes: ReturnType<typeof watchForCodes>;
  #dueMs: number;
  #end = Infinity;

  /** Times are steady. */
  constructor(
    private readonly event: string,
    sampleRateHz: number,
    nowMs: number,
  ) {
    const recording = new Recording(sampleRateHz);
    this.recording = recording;
    // The other unit silences codes inside a message only once they have ended, by when they may have been sent.
    this.#codes = watchForCodes(sampleRateHz, (from, to) => {
      if (to > recording.start + recording.frames(0.1) && from < this.#end) recording.mute(from, to);
    });
    this.#dueMs = nowMs + MAX_LAG_MS;
  }

  /** Returns whether there is more to be had at once. */
  take({ from, s16le, length, start, end, ending, ...facts }: Piece, nowMs: number): boolean {
    const { recording } = this;
    const gap = from - recording.length;
    const limit = recording.frames(messageLimitSeconds(this.event) + MAX_PRELUDE_SECONDS);
    if (recording.ending) return false;
    if (gap < 0 || gap > recording.frames(MAX_PRELUDE_SECONDS) || from > limit) return this.giveUp();
    const bytes = new Uint8Array(Buffer.from(s16le, 'base64').subarray(0, 2 * recording.frames(PIECE_SECONDS)));
    const samples = toFloat32(new Int16Array(bytes.buffer, 0, bytes.length >> 1));
    Object.assign(recording, facts, { start: Math.max(recording.start, start) });
    this.#end = end ?? Infinity;
    for (const block of [new Float32Array(gap), samples]) {
      recording.append(block);
      this.#codes.push(block);
    }
    this.#dueMs = Math.min(this.#dueMs + (1000 * samples.length) / recording.sampleRateHz, nowMs + MAX_LAG_MS);
    if (!ending || recording.length < (end ?? length)) return samples.length > 0 && recording.length < length;
    this.#codes.end();
    recording.finish(end ?? length, ending);
    return false;
  }

  isLate(nowMs: number): boolean {
    return nowMs > this.#dueMs;
  }

  /** If a recording breaks off, the alert is spoken from its header. A national message keeps what there is. */
  giveUp(): false {
    const { recording } = this;
    if (!recording.ending) recording.finish(isImmediate(this.event) ? recording.length : 0, 'lost');
    return false;
  }
}
