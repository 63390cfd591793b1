// The speaker's own alarm and chime. Their notes are pure, and far from the attention signals (853, 960 and 1050 Hz)
// and from SAME's two (1562.5 and 2083.3 Hz), so that no receiver in the room can mistake them.

import type { Levels } from '../../message/level.js';

/** Hertz and seconds. A rest has 0 Hz. */
type Tune = [number, number][];

const TWO_NOTES: Tune = [
  [1280, 0.2],
  [700, 0.2],
];
const TUNES = {
  alarm: [...TWO_NOTES, ...TWO_NOTES, [0, 0.2]],
  chime: [
    [660, 0.35],
    [523, 0.55],
    [0, 0.3],
  ],
} satisfies Record<string, Tune>;
const FADE_SECONDS = 0.01;

export type Signal = keyof typeof TUNES;

/** One round of a signal, which lasts about a second, a note at a time. */
export function* signalRound(signal: Signal, { rate_hz, level_dbfs }: Levels): Generator<Float32Array> {
  const peak = 10 ** (level_dbfs / 20);
  for (const [hz, seconds] of TUNES[signal] as Tune) {
    const note = new Float32Array(Math.round(seconds * rate_hz));
    for (let i = 0; i < note.length; i++) {
      const at = i / rate_hz;
      const fade = Math.min(1, at / FADE_SECONDS, (seconds - at) / (signal === 'chime' ? seconds : FADE_SECONDS));
      note[i] = peak * fade * Math.sin(2 * Math.PI * hz * at);
    }
    yield note;
  }
}
