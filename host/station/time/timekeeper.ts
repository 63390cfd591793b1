// Watches the clock for the running station, and raises its alarms.

import type { Services } from '../services.js';
import type { Moment } from './clock.js';
import { ClockWatch } from './clock-watch.js';

/** What the operating system knows of the clock. */
export interface ClockFacts {
  /** A time before this cannot be right. */
  earliestMs: number;
  /** Differs after each reboot, where the system has such a thing. */
  bootId?: string;
  /** When a time service last set the clock, by that clock: null if it has not yet, undefined if there is none. */
  synchronizedMs(): number | null | undefined;
}

export interface Past {
  /** As `believedMs`, but 0 in a replay, which may start at any time. */
  lastRunMs: number;
  /** The latest time that an earlier run had reason to believe, or 0. */
  believedMs: number;
  /** The clock runs while the power is off, and needs no time service. */
  hasBattery: boolean;
}

export interface ClockListener {
  onJump(byMs: number): void;
  /** Called with the last believable time when a doubt begins, and with nothing when there is no doubt. */
  onDoubt(believedMs: number | undefined): void;
}

const YEAR_MS = 366 * 86_400_000;
const POLL_MS = 5000;
const REMEDY =
  'Meanwhile an expired alert may air, and no weekly test is sent. Set the clock, or acknowledge this alarm if the time is right';

export class Timekeeper {
  readonly #services: Services;
  readonly #facts: ClockFacts;
  readonly #watch: ClockWatch;
  readonly #onJump: (byMs: number) => void;
  readonly #onDoubt: (believedMs: number | undefined) => void;
  #polledMs = 0;
  #isOnlyVouched = false;
  /** Adding this to the steady time gives a time that is known to have passed. */
  #believedOffsetMs: number | undefined;
  #wasInDoubt: boolean | undefined;

  constructor(
    services: Services,
    facts: ClockFacts,
    { lastRunMs, believedMs, hasBattery }: Past,
    { onJump, onDoubt }: ClockListener,
  ) {
    const { clock } = services;
    this.#services = services;
    this.#facts = facts;
    this.#onJump = onJump;
    this.#onDoubt = onDoubt;
    this.#believedOffsetMs = believedMs ? believedMs - clock.steadyMs() : undefined;
    this.#watch = new ClockWatch(clock.nowMs(), clock.steadyMs(), facts.earliestMs);
    if (clock.nowMs() < lastRunMs - 60_000) this.#watch.suspect("the clock is behind the journal's last entry");
    if (lastRunMs && clock.nowMs() > lastRunMs + YEAR_MS)
      this.#watch.suspect("the clock is over a year past the journal's last entry");
    if (!hasBattery && facts.synchronizedMs() === null)
      this.#watch.suspect('the time service has not set the clock since boot');
  }

  get bootId(): string | undefined {
    return this.#facts.bootId;
  }

  get isInDoubt(): boolean {
    return Boolean(this.#watch.doubt);
  }

  /** Checks the clock first, so that nothing is decided between a jump and its discovery. */
  moment(): Moment {
    const { clock, alarms, log } = this.#services;
    const [nowMs, steadyMs] = [clock.nowMs(), clock.steadyMs()];
    const byMs = this.#watch.read(nowMs, steadyMs);
    if (byMs) {
      log({ event: 'notice', source: 'clock', reason: `the clock was moved by ${Math.round(byMs / 1000)} s` });
      this.#polledMs = steadyMs;
      this.#onJump(byMs);
    }
    if ((this.#watch.doubt || this.#isOnlyVouched) && steadyMs - this.#polledMs > POLL_MS) {
      this.#polledMs = steadyMs;
      if (Math.abs((this.#facts.synchronizedMs() ?? -Infinity) - nowMs) < 3 * POLL_MS) this.confirm();
    }
    const { doubt } = this.#watch;
    alarms.set('clock', doubt && `${doubt}. ${REMEDY}`);
    const clockInDoubt = Boolean(doubt);
    if (!clockInDoubt) this.#believedOffsetMs = nowMs - steadyMs;
    const earliestMs = this.#believedOffsetMs === undefined ? 0 : Math.round(this.#believedOffsetMs + steadyMs);
    if (clockInDoubt !== this.#wasInDoubt) this.#onDoubt(clockInDoubt ? earliestMs : undefined);
    this.#wasInDoubt = clockInDoubt;
    return {
      nowMs,
      clockInDoubt,
      earliestMs,
      steadyMs,
      isOnlyVouched: this.#isOnlyVouched,
      isUnset: this.#watch.isUnset,
    };
  }

  /** A time service or an operator has said that the clock is right. */
  confirm(): void {
    this.#watch.confirm();
    this.#isOnlyVouched = false;
    this.#services.alarms.set('alert-time', undefined);
  }

  /** A new alert agrees with the clock. That is weaker evidence: it may have been issued long before it came. */
  vouch(): void {
    const isOnlyVouched = this.#isOnlyVouched || this.isInDoubt;
    this.confirm();
    this.#isOnlyVouched = isOnlyVouched;
  }

  /** An alert's time is so far from the clock's that the clock may be at fault. */
  disagree(source: string): void {
    if (this.#isOnlyVouched) this.#watch.suspect(`an alert from ${source} disagrees with the clock`);
    else
      this.#services.alarms.set(
        'alert-time',
        `an alert from ${source} was refused for its time. Check this station's clock`,
      );
  }
}
