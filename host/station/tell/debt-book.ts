// Asks the decider what each audience is owed, and gives it what only the running station knows.

import type { Config } from '../../config/schema.js';
import type { Entry } from '../../store/entry.js';
import { audiencesOf } from '../audience.js';
import type { Debts, Surroundings } from '../decide/audiences.js';
import type { Decider } from '../decide/decider.js';
import type { Input } from '../decide/events.js';
import type { Owed } from '../decide/owed.js';
import type { FeedStatus, Feeds } from '../hear/feeds.js';
import type { Services } from '../services.js';
import type { Timekeeper } from '../time/timekeeper.js';

export interface DebtBookContext extends Services {
  dispatcher: { decider: Pick<Decider, 'owed'>; submit(input: Input): unknown };
  timekeeper: Timekeeper;
  feeds: Feeds;
  config(): Config;
  /** When the last run made its last entry. */
  stoppedMs: number;
}

/** An answer is good for this long, unless the journal has had an entry since. */
const FRESH_MS = 1000;
/** How long the feeds get for their first poll. */
const FIRST_POLL_MS = 15_000;
/** A part that has started gets this long to show its fault again. A monitor also gets its `silence_s`. */
const RELAPSE_MS = 60_000;

export class DebtBook {
  #keys: string[] = [];
  readonly #answers = new Map<string, { debts: Debts; steadyMs: number }>();
  readonly #startedMs: number;
  /** The alarms that this run has taken down: `cleared`, or else the steady time at which their part stopped. */
  readonly #lowered = new Map<string, 'cleared' | number>();

  constructor(private readonly context: DebtBookContext) {
    this.#startedMs = context.clock.steadyMs();
  }

  /** Whether something waits for its time to come. */
  get isPutOff(): boolean {
    return this.#keys.some((key) => this.of(key).later.length > 0);
  }

  async configure(config: Config): Promise<void> {
    this.#keys = audiencesOf(config).map(({ key }) => key);
    this.#answers.clear();
  }

  notice({ event, cause, source = '' }: Entry): void {
    this.#answers.clear();
    if (event === 'cleared')
      this.#lowered.set(source, cause === 'alarm-over' ? 'cleared' : this.context.clock.steadyMs());
  }

  of(audience: string): Debts {
    const { clock, dispatcher, timekeeper } = this.context;
    const answer = this.#answers.get(audience);
    if (answer && clock.steadyMs() < answer.steadyMs + FRESH_MS) return answer.debts;
    const moment = timekeeper.moment();
    const debts = dispatcher.decider.owed(audience, moment, this.#surroundings());
    this.#answers.set(audience, { debts, steadyMs: moment.steadyMs });
    return debts;
  }

  /** Records that it has been delivered. */
  settle(audience: string, owed: Owed): void {
    this.context.dispatcher.submit({ type: 'told', audience, owed });
    this.#answers.clear();
  }

  #surroundings(): Surroundings {
    const { clock, feeds, config, stoppedMs } = this.context;
    const { monitor: monitors, feed: wanted } = config();
    const [alarms, statuses] = [this.context.alarms.list(), feeds.status()];
    const runMs = clock.steadyMs() - this.#startedMs;
    const hasStarted = statuses.length === wanted.length && statuses.every(({ state }) => state !== 'starting');
    const hasPolled = ({ kind, state, lastGoodPollAt }: FeedStatus, untilMs: number) =>
      state === 'up' && (kind === 'folder' || Date.parse(lastGoodPollAt ?? '') >= untilMs);
    const isStarting = runMs < FIRST_POLL_MS && (!hasStarted || feeds.hasBacklog);
    return {
      alarms,
      isStarting,
      hasHeard(source, untilMs) {
        if (isStarting || feeds.hasBacklog) return false;
        if (monitors.some(({ name }) => name === source)) {
          const wasDown = untilMs > stoppedMs && untilMs < clock.nowMs() - runMs;
          return !wasDown && !alarms.some(({ name }) => name === `monitor:${source}`);
        }
        const own = statuses.filter(({ name }) => name === source);
        return (own.length ? own : statuses).every((status) => hasPolled(status, untilMs));
      },
      quietOf: (name) => {
        const since = this.#lowered.get(name) ?? this.#startedMs;
        if (since === 'cleared') return since;
        const silenceS = monitors.find((each) => name === `monitor:${each.name}`)?.silence_s ?? 0;
        return clock.steadyMs() > since + RELAPSE_MS + 1000 * silenceS ? 'not raised' : undefined;
      },
    };
  }
}
