// Finds the radio's audio for a header: in the monitors while it is arriving, and afterward in the journal.

import type { AudioPieces } from '../../../store/entry.js';
import type { Journal } from '../../../store/journal.js';
import { keyOf } from '../../decide/messages.js';
import type { Message } from '../../hazard.js';
import type { Heard } from '../../hear/monitor.js';
import type { Recording } from '../../message/recording.js';

export interface Copies {
  /** It grows as other monitors hear the header. */
  arriving: Recording[];
  /** Every copy is mostly noise. */
  isNoisy(): boolean;
  stored(): AudioPieces | undefined;
}

const MAX_NOISY = 200;

export class HeardMessages {
  readonly #arriving = new Map<string, Recording[]>();
  /** The headers whose first recording, which is the one that the journal gives, was mostly noise. */
  readonly #noisy = new Set<string>();

  constructor(private readonly journal: Pick<Journal, 'audio'>) {}

  take(heard: Heard): void {
    const { recording } = heard;
    if (!recording) return;
    const key = keyOf(heard);
    const copies = this.#arriving.get(key) ?? [];
    copies.push(recording);
    this.#arriving.set(key, copies);
    if (this.#noisy.size >= MAX_NOISY) this.#noisy.clear();
    if (copies[0]?.isNoisy) this.#noisy.add(key);
  }

  /** Lets go of the recordings that have ended. */
  tick(): void {
    for (const [key, copies] of this.#arriving) if (copies.every(({ ending }) => ending)) this.#arriving.delete(key);
  }

  copiesOf(message: Message): Copies {
    const arriving = this.#arriving.get(message.key) ?? [];
    return {
      arriving,
      isNoisy: () => (arriving.length ? arriving.every(({ isNoisy }) => isNoisy) : this.#noisy.has(message.key)),
      stored: () => {
        const audio = message.audioId ? this.journal.audio(message.audioId) : undefined;
        return audio && { pieces: [audio.samples], sampleRateHz: audio.sampleRateHz };
      },
    };
  }
}
