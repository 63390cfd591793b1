// When to signal: once for each presented alert, again as reminders, and never two signals on top of each other.

import type { WeaEvent } from './events.js';
import type { WeaSettings } from './settings.js';
import { occupiesMs, signalsFor, strongest, weaTimeline } from './signals.js';
import { classOf, type Entry, type Status } from './state.js';

export type Unacknowledged = Entry & { status: Extract<Status, { is: 'presented' }> };

export const isUnacknowledged = (entry: Entry): entry is Unacknowledged =>
  entry.status.is === 'presented' && !entry.status.acknowledged;

export class Attention {
  /** In a call or other session. */
  busy = false;
  #playing: { fromMs: number; untilMs: number; ids: number[] } | undefined;

  /** `mayRemind` says whether an alert that has signaled may do so again now. */
  advance(
    alerts: readonly Unacknowledged[],
    settings: WeaSettings,
    nowMs: number,
    mayRemind: (entry: Entry) => boolean,
  ): WeaEvent[] {
    const events: WeaEvent[] = [];
    const reminderMs = settings.reminderS * 1000;
    const playing = this.#playing;
    if (playing && (nowMs >= playing.untilMs || nowMs < playing.fromMs)) this.#playing = undefined;
    else if (playing && !alerts.some((entry) => playing.ids.includes(entry.id))) events.push(...this.stop());

    for (const { status } of alerts) {
      // A clock that went back must not put a signal off.
      if (status.signalDueMs !== null)
        status.signalDueMs = Math.min(status.signalDueMs, nowMs + (status.signals ? reminderMs : 0));
    }
    // RQMT-0990: an alert that comes during a signal extends it, by following straight on.
    if (this.#playing) return events;
    const due = alerts.filter(({ status }) => status.signalDueMs !== null && status.signalDueMs <= nowMs);
    const sounding = due.filter(
      (entry) => !entry.status.signals || (entry.status.signals <= settings.reminders && mayRemind(entry)),
    );
    const reminder = sounding.every(({ status }) => status.signals > 0);
    for (const { status } of due)
      status.signalDueMs = ++status.signals > settings.reminders ? null : nowMs + reminderMs;

    const signals = strongest(
      sounding.map((entry) => signalsFor(classOf(entry, settings.profile), settings, this.busy)),
    );
    if (!occupiesMs(signals)) return events;
    const ids = sounding.map((entry) => entry.id);
    this.#playing = { fromMs: nowMs, untilMs: nowMs + occupiesMs(signals), ids };
    return [
      ...events,
      { type: 'signal', ids: [...ids], reminder, ...signals, timeline: weaTimeline(signals.vibration) },
    ];
  }

  stop(): WeaEvent[] {
    const events: WeaEvent[] = this.#playing ? [{ type: 'silence' }] : [];
    this.#playing = undefined;
    return events;
  }

  shift(byMs: number): void {
    const playing = this.#playing;
    if (playing) this.#playing = { ...playing, fromMs: playing.fromMs + byMs, untilMs: playing.untilMs + byMs };
  }

  nextWakeMs(alerts: readonly Unacknowledged[]): number {
    const dueMs = Math.min(...alerts.map(({ status }) => status.signalDueMs ?? Infinity));
    return Math.max(dueMs, this.#playing?.untilMs ?? -Infinity);
  }
}
