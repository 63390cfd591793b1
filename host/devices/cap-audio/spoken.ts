// Reads an alert's script aloud (ECIG 3.5.4).

import type { ScriptLine } from '../../cap/text.js';
import { resample } from '../../core/resampler.js';
import { joinSamples } from '../../core/samples.js';
import { TocsinError } from '../../errors.js';
import { messageLimitSeconds } from '../../same/audio-cap.js';
import type { Speech } from '../speech.js';
import type { CapAudioOptions } from './options.js';

const PAUSE_SECONDS = 1;
/** -60 dBFS. */
const SILENT_LEVEL = 0.001;
/** The instructions come last, so a text that overruns is better read faster than cut; but only so much faster. */
const MAX_PACE = 1.35;
/** A voice's pauses do not shrink as much as its words. */
const PACE_MARGIN = 1.05;

/** A voice leaves silence of its own, which would lengthen the one-second pause. */
function trimSilence(samples: Float32Array): Float32Array {
  const sounds = (sample: number): boolean => Math.abs(sample) > SILENT_LEVEL;
  return samples.subarray(Math.max(samples.findIndex(sounds), 0), samples.findLastIndex(sounds) + 1);
}

export async function speakScript(
  script: ScriptLine[],
  event: string,
  speech: Speech,
  { sampleRateHz, signal }: CapAudioOptions,
): Promise<Float32Array> {
  const limitSamples = messageLimitSeconds(event) * sampleRateHz;

  async function read(pace: number): Promise<Float32Array> {
    const parts: Float32Array[] = [];
    let length = 0;
    for (const line of script) {
      if (length > limitSamples * MAX_PACE) break;
      const voice = line === 'pause' ? undefined : await speech.speak(line.text, line.language, { pace, signal });
      const part = voice
        ? resample(trimSilence(voice.samples), voice.sampleRateHz, sampleRateHz)
        : new Float32Array(PAUSE_SECONDS * sampleRateHz);
      parts.push(part);
      length += part.length;
    }
    return joinSamples(parts);
  }

  const usual = await read(1);
  if (!trimSilence(usual).length) throw new TocsinError('the voice gave only silence');
  if (usual.length <= limitSamples) return usual;
  return read(Math.min(MAX_PACE, (usual.length / limitSamples) * PACE_MARGIN)).catch(() => usual);
}
