// Cuts each message out of a monitor's audio, leaving behind the sender's header bursts, attention signal and EOM.
// Reports lag their audio, so a recording opens from a history, and its start moves on as more is learned.

import { History } from '../../audio/history.js';
import { type Samples, toFloat32, toInt16 } from '../../audio/stream.js';
import type { DecoderEvent, HeaderEvent } from '../../core/events.js';
import { Resampler } from '../../core/resampler.js';
import { messageLimitSeconds } from '../../same/audio-cap.js';
import { DEAD_EAN_SECONDS, lastSound, levelsOf, loudSeconds, quietRun, skipShortTone } from './measure.js';
import { RECORDING_RATE_HZ, Recording, type RecordingEnd, rmsOf } from './recording.js';

/** A recovered header is reported up to 3 s after its last burst. */
const HISTORY_SECONDS = 5;
const PREAMBLE_BYTES = 16;
const BYTE_SECONDS = 8 * 0.00192;
const MARGIN_SECONDS = 0.03;
/** The longest gap between header bursts, and between the last of them and a tone. */
const BURST_GAP_SECONDS = 2.5;
const TONE_GAP_SECONDS = 8;
/** When the sender began again with the same header. */
const MAX_TONE_GAP_SECONDS = 30;
/** The longest pause on either side of a message; weather radio leaves 5 s before the voice. */
const PAUSE_SECONDS = 5;
/** Anything shorter is a click, and must not make a weekly test count as having a message. */
const MIN_MESSAGE_SECONDS = 0.35;
const LEAST_LEVEL = 0.0001;

interface Capture {
  recording: Recording;
  resampler: Resampler;
  event: string;
  /** The time of the recording's first frame, in the decoder's seconds. */
  originSeconds: number;
  burstSeconds: number;
  lastSoundFrame: number;
}

/** Whether no message comes before a tone that begins at `from`. A header burst too garbled to be reported may. */
function isOpeningTone(capture: Capture, from: number): boolean {
  const { recording, burstSeconds } = capture;
  const { noise, level } = levelsOf(recording);
  const gap = from - recording.start;
  if (gap > recording.frames(MAX_TONE_GAP_SECONDS)) return false;
  const seconds = loudSeconds(
    recording,
    recording.start,
    from,
    gap < recording.frames(TONE_GAP_SECONDS) ? noise : level,
  );
  return seconds < MIN_MESSAGE_SECONDS + (recording.hadTone ? 0 : burstSeconds);
}

export class Recorder {
  readonly #sampleRateHz: number;
  readonly #history: History;
  #capture: Capture | undefined;

  constructor(sampleRateHz: number) {
    this.#sampleRateHz = sampleRateHz;
    this.#history = new History(HISTORY_SECONDS * sampleRateHz);
  }

  get isRecording(): boolean {
    return this.#capture !== undefined && !this.#capture.recording.ending;
  }

  /** Give each block, of a second at most, before the events that it caused. */
  append(samples: Samples, isSilence: boolean): void {
    this.#history.append(toInt16(samples));
    if (!this.isRecording) this.#capture = undefined;
    const capture = this.#capture;
    if (!capture) return;
    const { recording } = capture;
    recording.append(capture.resampler.push(toFloat32(samples)));
    if (!isSilence) capture.lastSoundFrame = recording.length;
    // 47 CFR 11.33(a)(9): the reset when no EOM comes.
    const limit = recording.start + recording.frames(messageLimitSeconds(capture.event) + PAUSE_SECONDS + 2);
    const isDead = recording.length - capture.lastSoundFrame > recording.frames(DEAD_EAN_SECONDS);
    if (recording.length > limit || isDead) this.finish('time-out');
  }

  begin(header: HeaderEvent, event: string): Recording {
    this.finish('header', header.offset);
    const [history, rateHz] = [this.#history, this.#sampleRateHz];
    const from = Math.min(Math.max(Math.round(header.endOffset * rateHz), history.start), history.end);
    const recording = new Recording(Math.min(rateHz, RECORDING_RATE_HZ));
    const resampler = new Resampler(rateHz, recording.sampleRateHz);
    for (const view of history.views(from, history.end)) recording.append(resampler.push(toFloat32(view)));
    recording.start = recording.frames(MARGIN_SECONDS);
    recording.snrDb = header.snrDb;
    recording.burstLevel = rmsOf(history.views(Math.max(from - Math.round(rateHz / 4), history.start), from));
    recording.quietLevel = Math.max(recording.burstLevel / 100, LEAST_LEVEL);
    this.#capture = {
      recording,
      resampler,
      event,
      originSeconds: from / rateHz,
      burstSeconds: (PREAMBLE_BYTES + header.header.length) * BYTE_SECONDS,
      lastSoundFrame: 0,
    };
    return recording;
  }

  /** Any event but a header. */
  notice(event: DecoderEvent): void {
    if (event.type === 'eom') this.finish('eom', event.offset);
    const capture = this.#capture;
    if (!capture) return;
    const { recording } = capture;
    const from = this.#frameAt(capture, event.offset - MARGIN_SECONDS);
    const to = this.#frameAt(capture, event.endOffset + MARGIN_SECONDS * (event.type === 'tone' ? 2 : 1));
    const gapSeconds = (from - recording.start) / recording.sampleRateHz;
    if (event.type === 'tone' && isOpeningTone(capture, from)) {
      recording.start = Math.max(recording.start, to);
      recording.hadTone = true;
    } else if (
      event.type === 'burst' &&
      event.kind === 'header' &&
      gapSeconds < BURST_GAP_SECONDS &&
      !recording.hadTone
    ) {
      recording.start = Math.max(recording.start, to);
    } else {
      // Codes or a tone inside a message would set off every receiver downstream.
      recording.mute(from, to);
    }
  }

  /** `seconds` is the decoder's time at which the message stopped, if not now. */
  finish(ending: RecordingEnd, seconds?: number): void {
    const capture = this.#capture;
    this.#capture = undefined;
    if (!capture || capture.recording.ending) return;
    const { recording } = capture;
    let end = Math.min(
      recording.length,
      seconds === undefined ? Infinity : this.#frameAt(capture, seconds - MARGIN_SECONDS),
    );
    skipShortTone(recording, end);
    if (ending === 'eom') recording.eomFrame = end;
    // With no EOM, the recording has run on into whatever the receiver gave after it.
    else end = lastSound(recording, end);
    const span = Math.max(0, end - recording.start);
    const { noise, level } = levelsOf(recording);
    const pause = Math.min(span, recording.frames(PAUSE_SECONDS));
    const isEmpty = (quiet: number) =>
      span - quietRun(recording, recording.start, span, quiet) < recording.frames(MIN_MESSAGE_SECONDS);
    if (isEmpty(recording.quietLevel) || (span <= pause && isEmpty(noise))) end = recording.start;
    else {
      const keep = recording.frames(0.1);
      end -= Math.max(0, quietRun(recording, end, -pause, level) - keep);
      recording.start += Math.max(0, quietRun(recording, recording.start, pause, level) - keep);
      if (end - recording.start < recording.frames(MIN_MESSAGE_SECONDS)) end = recording.start;
    }
    recording.finish(end, ending);
  }

  #frameAt({ recording, originSeconds }: Capture, seconds: number): number {
    return recording.frames(seconds - originSeconds);
  }
}
