// Fits the audio of several languages around the end of message (ECIG 3.7, rendering rule 2c).

import { joinSamples } from '../core/samples.js';
import { messageLimitSeconds } from '../same/audio-cap.js';

export interface Arrangement {
  /** What goes between the attention signal and the EOM. With none, the alert is sent as codes only. */
  message?: Float32Array;
  /** Further languages that did not fit, to be played in order after the EOM. */
  afterEom: Float32Array[];
}

const GAP_SECONDS = 1;

export function joinLanguages(clips: Float32Array[], sampleRateHz: number): Float32Array {
  const gap = new Float32Array(Math.round(GAP_SECONDS * sampleRateHz));
  return joinSamples(clips.flatMap((clip, index) => (index ? [gap, clip] : [clip])));
}

/** `clips` are in order of preference, and each is already within the limit. */
export function arrangeLanguages(event: string, clips: Float32Array[], sampleRateHz: number): Arrangement {
  const [first, ...others] = clips;
  if (!others.length) return { message: first, afterEom: [] };
  const seconds = clips.reduce((sum, clip) => sum + clip.length / sampleRateHz, others.length * GAP_SECONDS);
  if (seconds > messageLimitSeconds(event)) return { message: first, afterEom: others };
  return { message: joinLanguages(clips, sampleRateHz), afterEom: [] };
}
