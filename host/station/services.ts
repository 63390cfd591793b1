// The little that every part of a station needs: the time, the journal's next line, and the alarms.

import type { Config } from '../config/schema.js';
import type { StatusListener } from '../devices/device.js';
import type { Details } from '../store/details.js';
import type { Entry, EntryDraft, EntrySubject } from '../store/entry.js';
import { inWords } from './causes.js';
import type { Clock } from './time/clock.js';

export type Log = (draft: EntryDraft) => Entry;

export interface Alarm {
  /** Such as `clock`, `journal`, `output` or `monitor:lp1`. */
  name: string;
  reason: string;
  since: string;
  /** The header of the latest alert, for an alarm that names alerts. */
  header?: string;
}

export class Alarms {
  readonly #raised = new Map<string, Alarm>();

  constructor(private readonly log: Log) {}

  get any(): boolean {
    return this.#raised.size > 0;
  }

  list(): Alarm[] {
    return [...this.#raised.values()].map((alarm) => ({ ...alarm }));
  }

  /** Raises it with a reason, and clears it with none. Only a change of state is logged. The fault began `lateS` ago. */
  set(name: string, reason: string | undefined, lateS = 0): void {
    const alarm = this.#raised.get(name);
    if (alarm && reason) alarm.reason = reason;
    else if (reason) this.raise(name, reason, lateS ? { detail: { lateS } } : {});
    else this.#clear(name, 'alarm-over');
  }

  /** As `set`, for an alarm that can have one cause after another. Each is logged. */
  raise(
    name: string,
    reason: string,
    more: EntrySubject & Pick<EntryDraft, 'cause'> & { detail?: Details['alarm'] } = {},
  ): void {
    const alarm: Alarm = { name, reason, since: this.#raised.get(name)?.since ?? '' };
    if (more.header) alarm.header = more.header;
    // The alarm is raised before it is logged, since a listener to the journal may look at the alarms.
    this.#raised.set(name, alarm);
    const { time } = this.log({ ...more, event: 'alarm', source: name, reason });
    alarm.since ||= time;
  }

  /** For a part that is stopping. Its fault may well remain, so the journal must not say that it is over. */
  drop(name: string): void {
    this.#clear(name, 'alarm-unwatched');
  }

  /** For a device whose loss is all that needs watching. */
  follow(name: string): StatusListener {
    return (status) => this.set(name, status.state === 'lost' ? status.reason : undefined);
  }

  #clear(name: string, is: 'alarm-over' | 'alarm-unwatched'): void {
    if (this.#raised.delete(name)) this.log({ event: 'cleared', source: name, ...inWords({ is }) });
  }
}

export interface Services {
  clock: Clock;
  log: Log;
  alarms: Alarms;
}

/** Something that follows the config. `configure` is called at the start and at each reload, never two at once. */
export interface Part {
  configure(config: Config): Promise<void>;
  stop?(): Promise<void>;
}
