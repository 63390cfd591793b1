// Cuts each message out of a monitor's audio, leaving behind the sender's header bursts, attention signal and EOM.
// Reports lag their audio, so a recording opens from a history, and its start moves on as more is learnt.

import { History } from '../../audio/history.js';
import { type Samples, toFloat32, toInt16 } from '../../audio/stream.js';
import type { DecoderEvent, HeaderEvent } from '../../core/events.js';
import { Resampler } from '../../core/resampler.js';
import { messageLimitSeconds } from '../../same/audio-cap.js';
import { loudSeconds, quietRun, skipShortTone } from './measure.js';
import { RECORDING_RATE_HZ, Recording, type RecordingEnd } from './recording.js';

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
/** Less is a click, which must not earn a weekly test an attention signal. */
const MIN_MESSAGE_SECONDS = 0.35;
const SILENCE_LEVEL = 0.001;
/** The reset is disabled for EAN (47 CFR 11.33(a)(9)), but one that has fallen dead must not hold the air for ever. */
const DEAD_EAN_SECONDS = 600;

interface Capture {
  recording: Recording;
  resampler: Resampler;
  event: string;
  /** The time of the recording's first frame, in the decoder's seconds. */
  originSeconds: number;
  burstLevel: number;
  burstSeconds: number;
  lastSoundFrame: number;
  checkedFrame: number;
}

function rms(samples: Iterable<Int16Array>): number {
  let [energy, count] = [0, 1];
  for (const view of samples) {
    for (const sample of view) energy += sample * sample;
    count += view.length;
  }
  return Math.sqrt(energy / count) / 32768;
}

/** A pause always follows a header burst, and shows the channel's noise. `level` is what is surely no message. */
function levelsOf({ recording, burstLevel }: Capture): { noise: number; level: number } {
  const noise = Math.max(recording.quietLevel, 2 * recording.rms(recording.frames(0.15), recording.frames(0.65)));
  return { noise, level: Math.max(recording.quietLevel, Math.min(noise, burstLevel / 10)) };
}

/** Whether no message comes before a tone that begins at `from`. A header burst too garbled to be reported may. */
function isOpeningTone(capture: Capture, from: number): boolean {
  const { recording, burstSeconds } = capture;
  const { noise, level } = levelsOf(capture);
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
    return this.#capture !== undefined;
  }

  /** Give each block, of a second at most, before the events that it caused. */
  append(samples: Samples): void {
    this.#history.append(toInt16(samples));
    const capture = this.#capture;
    if (!capture) return;
    const { recording } = capture;
    recording.append(capture.resampler.push(toFloat32(samples)));
    if (recording.rms(capture.checkedFrame, recording.length) > SILENCE_LEVEL)
      capture.lastSoundFrame = recording.length;
    capture.checkedFrame = recording.length;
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
    const burstLevel = rms(history.views(Math.max(from - Math.round(rateHz / 4), history.start), from));
    recording.quietLevel = Math.max(burstLevel / 100, SILENCE_LEVEL / 10);
    this.#capture = {
      recording,
      resampler,
      event,
      originSeconds: from / rateHz,
      burstLevel,
      burstSeconds: (PREAMBLE_BYTES + header.header.length) * BYTE_SECONDS,
      lastSoundFrame: 0,
      checkedFrame: 0,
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
    if (!capture) return;
    this.#capture = undefined;
    const { recording } = capture;
    let end = Math.min(
      recording.length,
      seconds === undefined ? Infinity : this.#frameAt(capture, seconds - MARGIN_SECONDS),
    );
    skipShortTone(recording, end);
    const span = Math.max(0, end - recording.start);
    const { noise, level } = levelsOf(capture);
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
