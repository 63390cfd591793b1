// The two-minute limit on an alert's audio message. Everything that sends message audio passes it through here.
//
// Receivers may reset two minutes after a header (47 CFR 11.33(a)(9)), so a longer message would lose its end.
// The rule exempts EAN, and the ECIG guide sets the same limit for recorded and spoken CAP audio.

import { TocsinError } from '../errors.js';

const MAX_MESSAGE_SECONDS = 120;
const FADE_SECONDS = 0.01;

/** The longest audio message that an event may have: Infinity for EAN. */
export function messageLimitSeconds(event: string): number {
  return event === 'EAN' ? Number.POSITIVE_INFINITY : MAX_MESSAGE_SECONDS;
}

/**
 * How long after a header an end of message can still be its own. A message may run well over the limit and yet be
 * one message, but an end of message that comes later than this closes another, whose header was missed.
 */
export const eomReachSeconds = (event: string): number => 5 * messageLimitSeconds(event);

/** The limit for one message that arrives in blocks. What passes does not depend on their sizes. */
export class AudioCap {
  readonly #limitSamples: number;
  readonly #fadeSamples: number;
  #offeredSamples = 0;

  constructor(event: string, sampleRateHz: number) {
    // Any comparison with NaN is false, which would lift the limit.
    if (!(sampleRateHz > 0 && Number.isFinite(sampleRateHz))) {
      throw new TocsinError(`Message audio needs a sample rate in hertz, not ${sampleRateHz}.`);
    }
    this.#limitSamples = Math.floor(messageLimitSeconds(event) * sampleRateHz);
    this.#fadeSamples = Math.ceil(FADE_SECONDS * sampleRateHz);
  }

  /** The time is used up: send the end of message. */
  get full(): boolean {
    return this.#offeredSamples >= this.#limitSamples;
  }

  /** Some audio has been dropped. */
  get cut(): boolean {
    return this.#offeredSamples > this.#limitSamples;
  }

  /** The part of `block` that may be sent. The last 10 ms before the limit fade out; `block` itself is never changed. */
  take(block: Float32Array): Float32Array {
    const room = Math.max(this.#limitSamples - this.#offeredSamples, 0);
    this.#offeredSamples += block.length;
    if (block.length <= room - this.#fadeSamples) return block;
    const kept = block.slice(0, room);
    for (let i = Math.max(room - this.#fadeSamples, 0); i < kept.length; i++) {
      kept[i] = ((kept[i] ?? 0) * (room - 1 - i)) / this.#fadeSamples;
    }
    return kept;
  }
}

/** The limit for a whole message. */
export function capAudio(
  event: string,
  samples: Float32Array,
  sampleRateHz: number,
): { samples: Float32Array; cut: boolean } {
  const cap = new AudioCap(event, sampleRateHz);
  return { samples: cap.take(samples), cut: cap.cut };
}
