// The messages that a unit holds for others, in the journal's settings: each is `shared:N`, and `shared` bounds N.

import type { Journal } from '../../store/journal.js';
import { MAX_MESSAGES, type Piece, type SharedMessage } from './protocol.js';

export interface Kept {
  message: SharedMessage;
  /** The monitor or feed that brought it to this unit. */
  source: string;
  /** Lower is passed on first. */
  rank: number;
  /** It is of no use after this. A header has none until the clock can be believed. */
  untilMs?: number;
  /** Absent until the clock can be believed. */
  forgetMs?: number;
  /** The CAP message's own key. */
  key?: string;
  /** Its recording in the journal, and how that ended. */
  audio?: Omit<Piece, 'from' | 's16le'> & { id?: number };
}

interface Span {
  version: 1;
  first: number;
  next: number;
}

/** All of it is in memory too. */
const MAX_CHARACTERS = 20 << 20;

export const sizeOf = ({ message }: Kept): number => (message.type === 'cap' ? message.document.length : 500);

export class KeptMessages {
  /** The oldest first. */
  readonly #byId = new Map<string, { place: number; kept: Kept }>();
  #next = 0;
  #characters = 0;

  constructor(private readonly journal: Pick<Journal, 'setting' | 'setSetting'>) {
    const { first = 0, next = 0 } = journal.setting<Span>('shared') ?? {};
    for (this.#next = first; this.#next < next; this.#next++) {
      const kept = journal.setting<Kept>(`shared:${this.#next}`);
      if (kept) this.#hold(this.#next, kept);
    }
  }

  get all(): Kept[] {
    return [...this.#byId.values()].map(({ kept }) => kept);
  }

  get(id: string): Kept | undefined {
    return this.#byId.get(id)?.kept;
  }

  /** With no room, those that will soonest be of no use go first. */
  add(kept: Kept): void {
    this.#hold(this.#next++, kept);
    this.save(kept);
    while (this.#characters > MAX_CHARACTERS || this.#byId.size > MAX_MESSAGES)
      this.forget(this.all.reduce((a, b) => ((b.untilMs ?? Infinity) < (a.untilMs ?? Infinity) ? b : a)));
    const [{ place: first } = { place: this.#next }] = this.#byId.values();
    this.journal.setSetting('shared', { version: 1, first, next: this.#next } satisfies Span);
  }

  /** Call it after changing one. */
  save(kept: Kept): void {
    const held = this.#byId.get(kept.message.id);
    if (held) this.journal.setSetting(`shared:${held.place}`, kept);
  }

  forget(kept: Kept): void {
    this.journal.setSetting(`shared:${this.#byId.get(kept.message.id)?.place}`, undefined);
    this.#byId.delete(kept.message.id);
    this.#characters -= sizeOf(kept);
  }

  #hold(place: number, kept: Kept): void {
    this.#byId.set(kept.message.id, { place, kept });
    this.#characters += sizeOf(kept);
  }
}
