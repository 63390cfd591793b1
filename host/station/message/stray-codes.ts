// Finds SAME bursts and attention signals in audio that came with a CAP alert. On air, they would start or end an alert
// in every receiver downstream.

import { SameDecoder } from '../../core/decoder.js';
import type { DecoderEvent } from '../../core/events.js';

const MARGIN_SECONDS = 0.03;

/** Give it one stream's audio, in order. `silence` is called with each span, in frames, once it has ended. */
export function watchForCodes(sampleRateHz: number, silence: (from: number, to: number) => void) {
  const decoder = new SameDecoder({ sampleRateHz, bursts: true });
  const frameAt = (seconds: number) => Math.max(0, Math.round(seconds * sampleRateHz));
  const handle = (events: DecoderEvent[]) => {
    for (const { type, offset, endOffset } of events)
      if (type === 'burst' || type === 'tone')
        silence(frameAt(offset - MARGIN_SECONDS), frameAt(endOffset + 2 * MARGIN_SECONDS));
  };
  return { push: (samples: Float32Array) => handle(decoder.push(samples)), end: () => handle(decoder.flush()) };
}

/** In place. Returns whether there were any. */
export function silenceCodes(samples: Float32Array, sampleRateHz: number): boolean {
  let isFound = false;
  const watch = watchForCodes(sampleRateHz, (from, to) => {
    samples.fill(0, from, to);
    isFound = true;
  });
  watch.push(samples);
  watch.end();
  return isFound;
}
