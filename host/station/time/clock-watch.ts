// Whether the clock can be believed. A Pi has no clock battery: it starts in 1970, or at the time of its last
// shutdown, and jumps when the network sets it. No I/O: readings come in as arguments.

/** Time services step a clock by less than this in the ordinary way. */
const JUMP_MS = 60_000;

export class ClockWatch {
  /** Why the clock is in doubt, while it is. */
  doubt: string | undefined;
  readonly #earliestMs: number;
  #offsetMs: number;
  #isUnset: boolean;

  /** A time before `earliestMs` cannot be right. */
  constructor(nowMs: number, steadyMs: number, earliestMs: number) {
    this.#earliestMs = earliestMs;
    this.#offsetMs = nowMs - steadyMs;
    this.#isUnset = nowMs < earliestMs;
    if (this.#isUnset) this.doubt = `the clock is not set: it reads ${new Date(nowMs).toISOString()}`;
  }

  get isUnset(): boolean {
    return this.#isUnset;
  }

  /** Returns how far the clock has jumped since the last reading, or 0. */
  read(nowMs: number, steadyMs: number): number {
    const byMs = Math.round(nowMs - steadyMs - this.#offsetMs);
    this.#offsetMs = nowMs - steadyMs;
    if (Math.abs(byMs) < JUMP_MS) return 0;
    const wasUnset = this.#isUnset;
    this.#isUnset = nowMs < this.#earliestMs;
    const jump = `the clock jumped ${byMs > 0 ? 'forward' : 'back'} by ${Math.round(Math.abs(byMs) / 1000)} s`;
    this.doubt = wasUnset && !this.#isUnset ? undefined : jump;
    return byMs;
  }

  suspect(reason: string): void {
    this.doubt ??= reason;
  }

  /** A time service, a current alert or an operator has shown the clock to be right. */
  confirm(): void {
    if (!this.#isUnset) this.doubt = undefined;
  }
}
