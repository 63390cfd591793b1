// Calls an address for as long as the station can hear and deliver. Whoever watches that address raises the alarm when
// the calls stop, which a dead station cannot do for itself.

import type { Config } from '../config/schema.js';
import { reasonOf } from '../devices/device.js';
import type { HookResult } from '../devices/hooks/hook.js';
import { ask, resultOf } from '../devices/notices/web.js';
import type { Part } from '../station/services.js';
import type { Station } from '../station/station.js';
import { impediment } from './impediment.js';

const NAME = 'heartbeat';
const TIMEOUT_MS = 10_000;
/** A call that was held back, or that failed, is due again sooner than a whole period. */
const [HELD_MS, RETRY_MS] = [1000, 15_000];
const FAILURES_TO_ALARM = 3;
/** Inputs take some time to open, which is not worth an entry. */
const STARTING_MS = 30_000;

type Watched = Pick<Station, 'config' | 'services' | 'status' | 'isAlive'>;

/** The answer's words are left out, since they may quote the address, which is a secret. */
const call = (url: URL, signal: AbortSignal): Promise<HookResult> =>
  ask(url, {}, { timeoutMs: TIMEOUT_MS, signal }).then(
    (answer) => resultOf(answer, undefined),
    (error) => ({ ok: false, reason: reasonOf(error) }),
  );

export class Heartbeat implements Part {
  #settings: Config['heartbeat'];
  #stopping: AbortController | undefined;
  #timer: NodeJS.Timeout | undefined;
  #failures = 0;
  /** The cause of a pause that the journal has been told of. */
  #toldCause: string | undefined;
  #quietUntilMs = 0;

  constructor(private readonly station: Watched) {}

  async configure({ heartbeat }: Config): Promise<void> {
    if (JSON.stringify(heartbeat) === JSON.stringify(this.#settings)) return;
    await this.stop();
    this.#settings = heartbeat;
    if (!heartbeat) return;
    this.#stopping = new AbortController();
    const { signal } = this.#stopping;
    this.#quietUntilMs = this.station.services.clock.steadyMs() + STARTING_MS;
    const next = (waitMs: number): void => {
      if (signal.aborted) return;
      this.#timer = setTimeout(() => this.#beat(heartbeat, signal).then(next), waitMs).unref();
    };
    next(Math.min(HELD_MS, 1000 * heartbeat.every_s));
  }

  async stop(): Promise<void> {
    clearTimeout(this.#timer);
    this.#stopping?.abort();
    this.#settings = undefined;
    this.#failures = 0;
    this.station.services.alarms.drop(NAME);
  }

  /** Returns the time until the next. */
  async #beat({ url, every_s }: NonNullable<Config['heartbeat']>, signal: AbortSignal): Promise<number> {
    const { station } = this;
    const { clock, alarms } = station.services;
    const [everyMs, beganMs] = [1000 * every_s, clock.steadyMs()];
    const cause = station.isAlive() ? impediment(station.status(), station.config) : 'the station has stalled';
    if (!cause) this.#quietUntilMs = 0;
    if (beganMs >= this.#quietUntilMs) this.#tell(cause);
    if (cause) return Math.min(HELD_MS, everyMs);

    const address = new URL(url);
    const result = await call(address, signal);
    if (signal.aborted) return 0;
    this.#failures = result.ok ? 0 : this.#failures + 1;
    if (result.ok) alarms.set(NAME, undefined);
    else if (result.isFinal || this.#failures >= FAILURES_TO_ALARM)
      alarms.set(NAME, `the heartbeat does not reach ${address.host}: ${result.reason}`);
    const periodMs = result.ok || result.isFinal ? everyMs : Math.min(Math.max(RETRY_MS, result.restMs ?? 0), everyMs);
    return Math.max(0, beganMs + periodMs - clock.steadyMs());
  }

  #tell(cause: string | undefined): void {
    if (cause === this.#toldCause) return;
    this.#toldCause = cause;
    const reason = cause ? `the heartbeat has stopped, because ${cause}` : 'the heartbeat has started again';
    this.station.services.log({ event: 'notice', source: NAME, reason });
  }
}
