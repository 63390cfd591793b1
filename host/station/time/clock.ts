// The only source of time in a station, so that a replay can stand in for it.

export interface Clock {
  /** Since 1970. It may be wrong, and may jump. */
  nowMs(): number;
  /** From any origin. It never jumps. */
  steadyMs(): number;
}

export interface Moment {
  nowMs: number;
  clockInDoubt: boolean;
  /** While the clock is in doubt, the true time is at least this, since the journal has an entry of that time. */
  earliestMs: number;
  steadyMs: number;
  /** The clock is believed only because an alert agreed with it, so an alert that disagrees brings back the doubt. */
  isOnlyVouched?: boolean;
  /** The clock reads a time that cannot be right, so it stays in doubt until it is set. */
  isUnset?: boolean;
}

/** The latest time that is known to have passed, even if the clock is in doubt. */
export const certainMs = ({ nowMs, clockInDoubt, earliestMs }: Moment): number => (clockInDoubt ? earliestMs : nowMs);

export const systemClock: Clock = { nowMs: () => Date.now(), steadyMs: () => performance.now() };

export class SimulatedClock implements Clock {
  #elapsedMs = 0;

  /** Changing `startMs` later is a jump. */
  constructor(public startMs: number) {}

  nowMs = (): number => this.startMs + this.#elapsedMs;
  steadyMs = (): number => this.#elapsedMs;

  advance(byMs: number): void {
    this.#elapsedMs += byMs;
  }
}
