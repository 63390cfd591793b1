// The alarms for alerts that the rules wanted and that have not aired. Each such alert gets an entry that names it.

import type { Copy } from '../alert.js';
import type { Finding } from '../decide/hazards.js';
import { keyOf } from '../decide/messages.js';
import type { Alarms } from '../services.js';

const MAX_DOUBTED = 100;

export class Misses {
  /** The keys of the headers that the `unconfirmed` alarm is about. */
  readonly #doubted = new Set<string>();

  constructor(
    private readonly alarms: Alarms,
    private readonly find: (key: string) => Finding | undefined,
  ) {}

  unaired(copy: Copy, hazardId: number, why: string): void {
    this.#raise('unaired', copy, hazardId, `did not air: ${why}. Look in the journal for the cause, then acknowledge`);
  }

  unconfirmed(copy: Copy, hazardId: number, why: string): void {
    if (this.#doubted.has(keyOf(copy))) return;
    if (this.#doubted.size < MAX_DOUBTED) this.#doubted.add(keyOf(copy));
    this.#raise('unconfirmed', copy, hazardId, `was not relayed, since ${why}. Check whether the alert is real`);
  }

  /** The doubt is over once another source has the alert, or it has ended. */
  tick(): void {
    if (!this.#doubted.size) return;
    for (const key of this.#doubted) {
      const { state, messages = [] } = this.find(key)?.hazard ?? {};
      if (state === 'ended' || !messages.length || messages.some(({ isUnconfirmed }) => !isUnconfirmed))
        this.#doubted.delete(key);
    }
    if (!this.#doubted.size) this.alarms.set('unconfirmed', undefined);
  }

  acknowledge(): void {
    this.#doubted.clear();
    for (const name of ['unaired', 'unconfirmed']) this.alarms.set(name, undefined);
  }

  #raise(name: string, { header, source }: Copy, hazardId: number, words: string): void {
    this.alarms.raise(name, `${header.text} from ${source} ${words}`, {
      header: header.text,
      code: header.event,
      hazardId,
    });
  }
}
