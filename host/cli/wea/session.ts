// Drives a receiver by this computer's clock, or by the times in a scenario.

import { setTimeout as sleep } from 'node:timers/promises';
import type { PositionFix } from '../../devices/gnss/gnss.js';
import type { WeaEvent, WeaInput } from '../../wea/events.js';
import type { WeaReceiver } from '../../wea/receiver.js';

export class Session {
  /** Undefined while this computer's clock is in use. */
  #scenarioMs: number | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastMs: number | undefined;
  #reported = 0;
  /** Sent with the first input and not before, since a scenario's first line sets the clock. */
  #opening: WeaInput | undefined;

  /** `keep` is called when the receiver's state is worth saving. */
  constructor(
    readonly receiver: WeaReceiver,
    private readonly report: (event: WeaEvent, nowMs: number) => void,
    private readonly keep: () => void,
    { startMs, doNotDisturb }: { startMs: number | undefined; doNotDisturb: boolean },
  ) {
    this.#scenarioMs = startMs;
    this.#opening = { type: 'doNotDisturb', on: doNotDisturb };
  }

  get nowMs(): number {
    return this.#scenarioMs ?? Date.now();
  }

  /** Returns why a PDU was malformed, if it was. */
  send(input: WeaInput): string | undefined {
    const opening = this.#opening;
    this.#opening = undefined;
    if (opening) this.send(opening);
    const { nowMs } = this;
    const events = this.receiver.handle(input, nowMs);
    this.#lastMs = nowMs;
    this.#reported += events.length;
    for (const event of events) if (event.type !== 'malformed') this.report(event, nowMs);
    return events.find((event) => event.type === 'malformed')?.reason;
  }

  /** Fixes come every second, and few of them change anything worth saving. */
  sendFix(fix: PositionFix): void {
    const wakeMs = this.receiver.nextWakeMs();
    const reported = this.#reported;
    this.send({ type: 'fix', ...fix });
    if (this.#reported !== reported || this.receiver.nextWakeMs() !== wakeMs) this.rest();
  }

  /** Resolves when no alert waits for a fix any more. */
  async located(): Promise<void> {
    while (this.#waits().length) await sleep(100);
  }

  /** Moves to a scenario's time, through everything that falls due on the way. */
  advanceTo(timeMs: number): void {
    for (
      let wakeMs = this.receiver.nextWakeMs();
      wakeMs !== null && wakeMs <= timeMs;
      wakeMs = this.receiver.nextWakeMs()
    ) {
      this.#scenarioMs = Math.max(wakeMs, this.#lastMs ?? wakeMs);
      this.send({ type: 'tick' });
    }
    this.#scenarioMs = timeMs;
  }

  /** The input has paused: saves, and on the real clock arranges to wake. */
  rest(): void {
    this.keep();
    clearTimeout(this.#timer);
    const wakeMs = this.receiver.nextWakeMs();
    if (wakeMs === null || this.#scenarioMs !== undefined) return;
    const wake = (): void => {
      this.send({ type: 'tick' });
      this.rest();
    };
    // Waking at least once a minute notices a clock that has been set.
    this.#timer = setTimeout(wake, Math.min(wakeMs - Date.now(), 60_000)).unref();
  }

  /** No fix can come now, so alerts that wait for one have their time run out at once. */
  end(): void {
    clearTimeout(this.#timer);
    this.send({ type: 'tick' });
    const waits = this.#waits();
    if (waits.length) this.advanceTo(Math.max(...waits));
    this.keep();
  }

  #waits(): number[] {
    return this.receiver.save().entries.flatMap(({ status }) => (status.is === 'locating' ? status.untilMs : []));
  }
}
