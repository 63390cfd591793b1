// Time limits for downloads and streams.

import { TocsinError } from '../../errors.js';

/** A time limit that can be set again, and that also ends when the caller's signal does. */
export class Deadline {
  readonly #controller = new AbortController();
  readonly #outer: AbortSignal | undefined;
  readonly #forward = (): void => this.#controller.abort(this.#outer?.reason);
  #timer: NodeJS.Timeout | undefined;

  constructor(outer: AbortSignal | undefined) {
    this.#outer = outer;
    if (outer?.aborted) this.#forward();
    outer?.addEventListener('abort', this.#forward);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  set(delayMs: number, reason: string): void {
    this.pause();
    this.#timer = setTimeout(() => this.#controller.abort(new TocsinError(reason)), delayMs);
  }

  pause(): void {
    clearTimeout(this.#timer);
  }

  /** Also ends whatever still uses the signal. */
  close(): void {
    this.pause();
    this.#outer?.removeEventListener('abort', this.#forward);
    this.#controller.abort();
  }
}
