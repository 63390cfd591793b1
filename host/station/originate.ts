// Makes an alert of the station's own from what an operator asks for.

import { toInt16 } from '../audio/stream.js';
import { MAX_TEXT_LENGTH } from '../cap/shorten.js';
import type { Config } from '../config/schema.js';
import { resample } from '../core/resampler.js';
import { TocsinError } from '../errors.js';
import { capAudio } from '../same/audio-cap.js';
import { eventInfo } from '../same/events.js';
import { formatHeader, formatStation, type SameHeader } from '../same/header.js';
import { formatDuration, formatIssueTime } from '../same/time.js';
import type { StoredAudio } from '../store/entry.js';
import { describeHeader } from './decide/intake.js';
import { speakMessage } from './message/alert-audio.js';
import { RECORDING_RATE_HZ } from './message/recording.js';

export interface Origination {
  /** Such as `RWT`. */
  event: string;
  /** The defaults are the station's own. */
  locations?: readonly string[];
  originator?: string;
  /** Rounded up to what a header can say. The default is 15. */
  durationMinutes?: number;
  /** Spoken after the header's own sentence, unless there is `audio`. A weekly test with neither has no message. */
  text?: string;
  audio?: { samples: Float32Array; sampleRateHz: number };
}

export interface Draft {
  header: SameHeader;
  text: string;
  /** The message alone, with no codes or tones: safe to play to the operator. */
  audio?: StoredAudio;
  /** The message ran past the limit and lost its end. */
  audioCut: boolean;
}

export function draftHeader(request: Origination, { station, output }: Config, nowMs: number): SameHeader {
  const { event, locations = station.locations, originator = station.originator, durationMinutes = 15 } = request;
  if (!output) throw new TocsinError('This station has no output. Add an [output] table to its config.');
  if (typeof event !== 'string' || eventInfo(event).national) {
    throw new TocsinError(
      `A station cannot originate ${JSON.stringify(event)}. Choose a state or local event, or a test.`,
    );
  }
  const [duration, issued] = [formatDuration(durationMinutes), formatIssueTime(new Date(nowMs))];
  const fields = { originator, event, locations, duration, issued, station: formatStation(station.id) };
  return { ...fields, text: formatHeader(fields) };
}

export async function draftAlert(request: Origination, config: Config, nowMs: number): Promise<Draft> {
  const header = draftHeader(request, config, nowMs);
  const { text: more = '' } = request;
  if (typeof more !== 'string' || more.length > MAX_TEXT_LENGTH) {
    throw new TocsinError(`The text must be at most ${MAX_TEXT_LENGTH} characters. Shorten it.`);
  }
  const opening = describeHeader(header, nowMs, config);
  const text = `${opening} ${more.trim()}`.trim();
  const sound = request.audio;
  if (!sound && (more.trim() || header.event !== 'RWT')) {
    const spoken = await speakMessage(header.event, [opening, more], config);
    if (spoken) {
      const audio = { samples: toInt16(spoken.samples), sampleRateHz: RECORDING_RATE_HZ };
      return { header, text, audio, audioCut: spoken.cut };
    }
    if (more.trim()) throw new TocsinError('Speech is turned off, so the text cannot air. Give audio, or no text.');
  }
  if (!sound) return { header, text, audioCut: false };
  const { samples, cut } = capAudio(header.event, sound.samples, sound.sampleRateHz);
  const sampleRateHz = Math.min(Math.round(sound.sampleRateHz), RECORDING_RATE_HZ);
  return {
    header,
    text,
    audio: { samples: toInt16(resample(samples, sound.sampleRateHz, sampleRateHz)), sampleRateHz },
    audioCut: cut,
  };
}
