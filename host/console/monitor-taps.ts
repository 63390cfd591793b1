// Keeps a little of a monitor's audio for as long as the console's server goes on asking for it. This runs on the
// station's thread, so with no listener it costs one look-up a block, and it never waits for anyone.

import { type Samples, toInt16 } from '../audio/stream.js';
import type { AudioPieces } from '../store/entry.js';

/** A server that has not asked for so long has gone, or lost its listeners. */
const MAX_KEPT_SECONDS = 2;

export class MonitorTaps {
  readonly #taps = new Map<string, AudioPieces & { frames: number }>();

  take(name: string, samples: Samples, sampleRateHz: number): void {
    const tap = this.#taps.get(name);
    if (!tap) return;
    if (tap.sampleRateHz !== sampleRateHz) Object.assign(tap, { sampleRateHz, pieces: [] });
    // The input may use its block again.
    tap.pieces.push(samples instanceof Int16Array ? samples.slice() : toInt16(samples));
    tap.frames += samples.length;
    if (tap.frames > MAX_KEPT_SECONDS * sampleRateHz) this.#taps.delete(name);
  }

  /** What has come since the last call. */
  collect(name: string): AudioPieces {
    const { sampleRateHz = 0, pieces = [] } = this.#taps.get(name) ?? {};
    this.#taps.set(name, { sampleRateHz, pieces: [], frames: 0 });
    return { sampleRateHz, pieces };
  }
}
