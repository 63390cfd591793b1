// Finds each hazard's entries in the journal, with those of every hazard that proved to be the same.

import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';

/** A hazard's entries, the oldest first. */
export type Story = [Entry, ...Entry[]];

/** A message that is about no hazard has its verdict within so many entries. */
const VERDICT_WITHIN = 2;

export class Stories {
  /** Hazards that were merged share one list, which begins with the number that stayed in use. */
  readonly #kin = new Map<number, number[]>();

  constructor(private readonly journal: JournalReader) {
    for (const { hazardId, detail } of journal.entries({ events: ['merged'] })) {
      if (!hazardId || !detail?.formerId) continue;
      const ids = [...new Set([...this.#kinOf(hazardId), ...this.#kinOf(detail.formerId)])];
      for (const id of ids) this.#kin.set(id, ids);
    }
  }

  /** The same for all the entries of a story. */
  keyOf({ id, hazardId }: Entry): number {
    return hazardId ? (this.#kinOf(hazardId)[0] ?? hazardId) : -id;
  }

  of(entry: Entry): Story {
    const { id, hazardId, source } = entry;
    if (!hazardId) {
      const next = [...this.journal.entries({ afterId: id, beforeId: id + 1 + VERDICT_WITHIN })];
      const verdict = next.find(({ event }) => event !== 'notice');
      return verdict && /^(rejected|ignored)$/.test(verdict.event) && verdict.source === source
        ? [entry, verdict]
        : [entry];
    }
    const entries = this.#kinOf(hazardId).flatMap((each) => [...this.journal.entries({ hazardId: each })]);
    const [first = entry, ...rest] = entries.sort((a, b) => a.id - b.id);
    return [first, ...rest];
  }

  #kinOf(hazardId: number): number[] {
    return this.#kin.get(hazardId) ?? [hazardId];
  }
}
