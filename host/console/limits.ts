// How often a client may try a password, and how often it may change something. Times are steady, in milliseconds.

const FREE_ATTEMPTS = 5;
const FIRST_LOCK_MS = 60_000;
const LONGEST_LOCK_MS = 15 * 60_000;
const FORGET_MS = 3_600_000;
const MAX_KEYS = 10_000;

function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > MAX_KEYS) map.delete(map.keys().next().value as string);
}

/** A token bucket for each key. */
export class RateLimit {
  /** When each bucket will be full again. */
  readonly #fullMs = new Map<string, number>();

  constructor(
    private readonly burst: number,
    private readonly everyMs: number,
  ) {}

  /** 0 if it may go ahead, or else how long to wait. */
  take(key: string, nowMs: number): number {
    const fullMs = Math.max(this.#fullMs.get(key) ?? nowMs, nowMs) + this.everyMs;
    const waitMs = fullMs - nowMs - this.burst * this.everyMs;
    if (waitMs > 0.001) return waitMs;
    remember(this.#fullMs, key, fullMs);
    return 0;
  }
}

/** An attempt counts as wrong from its start, so that many at once gain nothing. */
export class LoginAttempts {
  readonly #byAddress = new Map<string, { count: number; lastMs: number }>();

  waitMs(address: string, nowMs: number): number {
    const { count = 0, lastMs = 0 } = this.#byAddress.get(address) ?? {};
    if (count < FREE_ATTEMPTS) return 0;
    return Math.max(0, lastMs + Math.min(FIRST_LOCK_MS * 2 ** (count - FREE_ATTEMPTS), LONGEST_LOCK_MS) - nowMs);
  }

  /** Returns whether the address is now locked out. */
  begin(address: string, nowMs: number): boolean {
    const known = this.#byAddress.get(address);
    const count = known && nowMs - known.lastMs < FORGET_MS ? known.count + 1 : 1;
    remember(this.#byAddress, address, { count, lastMs: nowMs });
    return count >= FREE_ATTEMPTS;
  }

  succeed(address: string): void {
    this.#byAddress.delete(address);
  }
}
