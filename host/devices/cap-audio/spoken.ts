// Reads a script aloud within the time that a message may take (ECIG 3.5.4): faster first, and only then shorter.

import type { MonoAudio } from '../../audio/read.js';
import { joinPassages, type ScriptLine } from '../../cap/script.js';
import { resampleAll, resampledLength } from '../../core/resampler.js';
import { TocsinError } from '../../errors.js';
import { capAudio, messageLimitSeconds } from '../../same/audio-cap.js';
import { lengthOf, type Reading, readingOf, shortenReading } from '../../spoken/reading.js';
import type { Speech } from '../speech.js';
import type { CapAudioOptions } from './options.js';

export interface Spoken {
  samples: Float32Array;
  /** Words were left out for want of time. */
  cut: boolean;
}

interface Take {
  /** Each at its voice's own rate. Only the take that is kept is resampled. */
  parts: MonoAudio[];
  /** Over the limit where it is more than 1. */
  shareOfLimit: number;
}

const PAUSE_SECONDS = 1;
/** -60 dBFS. */
const SILENT_LEVEL = 0.001;
/** Any faster, and more is lost to the listener than a cut would take. */
const MAX_PACE = 1.35;
/** A voice's pauses do not shrink as much as its words. */
const PACE_MARGIN = 1.02;
/** Some words take longer than their letters suggest. It grows with each cut that was not enough. */
const CUT_MARGIN = 1.05;
const MAX_CUTS = 3;

/** A voice leaves silence of its own, which would lengthen the one-second pause. */
function trimSilence(samples: Float32Array): Float32Array {
  const sounds = (sample: number): boolean => Math.abs(sample) > SILENT_LEVEL;
  return samples.subarray(Math.max(samples.findIndex(sounds), 0), samples.findLastIndex(sounds) + 1);
}

export async function speakScript(
  script: readonly ScriptLine[],
  event: string,
  speech: Speech,
  { sampleRateHz, dictionary, signal }: Pick<CapAudioOptions, 'sampleRateHz' | 'dictionary' | 'signal'>,
): Promise<Spoken> {
  const limitSamples = messageLimitSeconds(event) * sampleRateHz;

  async function read(reading: Reading, pace: number): Promise<Take> {
    const lines = joinPassages(reading);
    const parts: MonoAudio[] = [];
    let length = 0;
    for (const line of lines) {
      // Each line is a process, and the time that the rest would take can be reckoned.
      if (length > limitSamples * MAX_PACE) break;
      const voice = line === 'pause' ? undefined : await speech.speak(line.text, line.language, { pace, signal });
      parts.push(
        voice
          ? { samples: trimSilence(voice.samples), sampleRateHz: voice.sampleRateHz }
          : { samples: new Float32Array(PAUSE_SECONDS * sampleRateHz), sampleRateHz },
      );
      length = resampledLength(parts, sampleRateHz);
    }
    const shareRead = lengthOf(lines.slice(0, parts.length)) / lengthOf(lines);
    return { parts, shareOfLimit: length / limitSamples / shareRead };
  }

  const whole = readingOf(script, dictionary);
  let [reading, pace] = [whole, 1];
  let take = await read(reading, pace);
  if (!take.parts.some(({ samples }) => trimSilence(samples).length))
    throw new TocsinError('the voice gave only silence');
  try {
    for (let tries = 0; take.shareOfLimit > 1 && pace < MAX_PACE; tries++) {
      // A voice that two tries have not hurried enough may be ignoring the pace.
      pace = tries < 2 ? Math.min(MAX_PACE, pace * take.shareOfLimit * PACE_MARGIN) : MAX_PACE;
      take = await read(reading, pace);
    }
    for (let cuts = 0; take.shareOfLimit > 1 && cuts < MAX_CUTS; cuts++) {
      const shorter = shortenReading(reading, lengthOf(reading) / take.shareOfLimit / CUT_MARGIN ** (cuts + 0.5));
      if (shorter === reading) break;
      take = await read(shorter, pace);
      reading = shorter;
    }
  } catch {
    // The last take, with its end cut off, is better than none.
    signal?.throwIfAborted();
  }
  const { samples, cut } = capAudio(event, resampleAll(take.parts, sampleRateHz), sampleRateHz);
  return { samples, cut: cut || reading !== whole };
}
