// Calls the station's tick: often while there is work, seldom while there is none, and at once when some arrives.

export const BUSY_TICK_MS = 20;
const IDLE_TICK_MS = 250;

export class Ticker {
  #timer: { handle: NodeJS.Timeout; isIdle: boolean } | undefined;

  /** With no `tick`, as in a replay, it does nothing. */
  constructor(private tick: (() => void) | undefined) {}

  next(isIdle: boolean, delayMs = isIdle ? IDLE_TICK_MS : BUSY_TICK_MS): void {
    clearTimeout(this.#timer?.handle);
    this.#timer = this.tick && { handle: setTimeout(this.tick, delayMs), isIdle };
  }

  wake(): void {
    if (this.#timer?.isIdle) this.next(false, 0);
  }

  stop(): void {
    this.tick = undefined;
    this.next(true);
  }
}
