// Watches the clock for the running station, and raises its alarms.

import { ClockWatch } from './clock-watch.js';
import type { Moment } from './rules.js';
import type { Services } from './services.js';

/** What the operating system knows of the clock. */
export interface ClockFacts {
  /** A time before this cannot be right. */
  earliestMs: number;
  /** When a time service last set the clock, by that clock: null if it has not yet, undefined if there is none. */
  synchronisedMs(): number | null | undefined;
}

const POLL_MS = 5000;
const REMEDY = 'Alerts are not refused for their time. Set the clock, or acknowledge this if it is right';

export class Timekeeper {
  readonly #services: Services;
  readonly #facts: ClockFacts;
  readonly #watch: ClockWatch;
  readonly #onJump: (byMs: number) => void;
  #polledMs = 0;

  /** `lastRunMs` is the time of the journal's last entry. */
  constructor(services: Services, facts: ClockFacts, lastRunMs: number, onJump: (byMs: number) => void) {
    const { clock } = services;
    this.#services = services;
    this.#facts = facts;
    this.#onJump = onJump;
    this.#watch = new ClockWatch(clock.nowMs(), clock.steadyMs(), facts.earliestMs);
    if (clock.nowMs() < lastRunMs - 60_000) this.#watch.suspect("the clock is behind the journal's last entry");
    if (facts.synchronisedMs() === null) this.#watch.suspect('the time service has not set the clock since boot');
  }

  get isUnset(): boolean {
    return this.#watch.isUnset;
  }

  /** Looks first, so that nothing is judged between a jump and its discovery. */
  moment(): Moment {
    const { clock, alarms, log } = this.#services;
    const [nowMs, steadyMs] = [clock.nowMs(), clock.steadyMs()];
    const byMs = this.#watch.read(nowMs, steadyMs);
    if (byMs) {
      log({ event: 'notice', source: 'clock', reason: `the clock was moved by ${Math.round(byMs / 1000)} s` });
      this.#polledMs = steadyMs;
      this.#onJump(byMs);
    }
    if (this.#watch.doubt && steadyMs - this.#polledMs > POLL_MS) {
      this.#polledMs = steadyMs;
      if (Math.abs((this.#facts.synchronisedMs() ?? -Infinity) - nowMs) < 3 * POLL_MS) this.confirm();
    }
    const { doubt } = this.#watch;
    alarms.set('clock', doubt && `${doubt}. ${REMEDY}`);
    return { nowMs, clockInDoubt: Boolean(doubt) };
  }

  confirm(): void {
    this.#watch.confirm();
    this.#services.alarms.set('alert-time', undefined);
  }

  /** An alert was refused by so wide a margin that the clock may be at fault. */
  disagree(source: string): void {
    this.#services.alarms.set(
      'alert-time',
      `an alert from ${source} was refused for its time. Check this station's clock`,
    );
  }
}
