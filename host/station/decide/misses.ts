// The alarms for alerts that the rules wanted and that have not aired. Each such alert gets an entry that names it.

import type { Copy } from '../alert.js';
import type { Moment } from '../time/clock.js';
import { isInForce, standingsIn } from './course.js';
import { type Decisions, subjectOf } from './events.js';
import type { Hazards } from './hazards.js';
import { keyOf } from './messages.js';

const MAX_DOUBTED = 100;

export class Misses {
  /** The keys of the headers that the `unconfirmed` alarm is about. */
  readonly #doubted = new Set<string>();

  constructor(
    private readonly hazards: Hazards,
    private readonly out: Decisions,
  ) {}

  unaired(copy: Copy, hazardId: number, why: 'expired' | 'clock'): void {
    const cause = { is: 'unaired', header: copy.header.text, source: copy.source, why } as const;
    this.out.add({ type: 'alarm', name: 'unaired', subject: { ...subjectOf(copy), hazardId }, cause });
  }

  /** A poll of the feeds may show whether the alert is real. */
  unconfirmed(copy: Copy, hazardId: number, why: 'recovered' | 'third-burst'): void {
    this.out.add({ type: 'poll' });
    if (this.#doubted.has(keyOf(copy))) return;
    if (this.#doubted.size < MAX_DOUBTED) this.#doubted.add(keyOf(copy));
    const cause = { is: 'doubted', header: copy.header.text, source: copy.source, why } as const;
    this.out.add({ type: 'alarm', name: 'unconfirmed', subject: { ...subjectOf(copy), hazardId }, cause });
  }

  /** The doubt is over once another source has the alert, or it has ended. */
  tick(moment: Moment): void {
    if (!this.#doubted.size) return;
    for (const key of this.#doubted) {
      const hazard = this.hazards.find(key)?.hazard;
      const isLone = hazard?.messages.every(({ isUnconfirmed }) => isUnconfirmed);
      if (!hazard || !isLone || !standingsIn(['000000'], hazard, moment).some(isInForce)) this.#doubted.delete(key);
    }
    if (!this.#doubted.size) this.out.add({ type: 'alarm-over', name: 'unconfirmed' });
  }

  acknowledge(): void {
    this.#doubted.clear();
    for (const name of ['unaired', 'unconfirmed']) this.out.add({ type: 'alarm-over', name });
  }
}
