// Delivers what is owed to the outside, one thing at a time for each destination, with retries. What is owed is asked
// for afresh each time, and is kept by whoever owes it.

import type { HookResult } from '../../devices/hooks/hook.js';
import type { Services } from '../services.js';

export type Failure = Extract<HookResult, { ok: false }>;

/** One destination. */
export interface Route<Item> {
  key: string;
  /** Such as `hook 1`, for the journal; and `hook:1`, for its alarm. */
  name: string;
  alarm?: string;
  maxBackOffMs: number;
  /** The least time between two deliveries. */
  gapMs?: number;
  /** What may go now, the most urgent first. */
  owed(): readonly Item[];
  idOf(item: Item): string | number;
  describe(item: Item): string;
  /** Work that may change what is owed, if there is any. */
  beforeRetry?(): Promise<void> | undefined;
  attempt(item: Item, signal: AbortSignal): Promise<HookResult>;
  /** Whether to try no more. */
  givesUp(failure: Failure, attempts: number): boolean;
  /** It has been delivered, or given up. */
  settle(item: Item): void;
  /** Whether its fate may raise or clear the alarm. */
  isWatched(item: Item): boolean;
}

/** An item that has failed. It is due again at a steady time. */
interface Retry {
  attempts: number;
  dueMs: number;
  isRefused: boolean;
}

interface Lane<Item> {
  route: Route<Item>;
  retries: Map<string | number, Retry>;
  restUntilMs: number;
  running?: Promise<void>;
}

/** A failure to deliver this kind of alarm raises no alarm, or two failing destinations would never stop. */
export const isDeliveryAlarm = (name = ''): boolean => /^(hook|notify):/.test(name);

export class Deliveries<Item> {
  #lanes: Lane<Item>[] = [];
  readonly #stopping = new AbortController();

  constructor(private readonly services: Services) {}

  /** Resolves when some attempt ends. Undefined if none is under way. */
  get pending(): Promise<void> | undefined {
    return this.#lanes.find(({ running }) => running)?.running;
  }

  /** Whether something is owed that its destination has not refused. */
  get isOwed(): boolean {
    return this.#lanes.some(({ route, retries }) =>
      route.owed().some((item) => !retries.get(route.idOf(item))?.isRefused),
    );
  }

  /** New settings may have mended a destination, so all is tried again at once. */
  configure(routes: Route<Item>[]): void {
    const before = this.#lanes;
    const gone = before.filter(
      ({ route }) => !routes.some(({ key, alarm }) => key === route.key && alarm === route.alarm),
    );
    const alarms = gone.flatMap(({ route }) => route.alarm ?? []);
    this.#lanes = routes.map((route) => {
      const lane = before.find((each) => each.route.key === route.key) ?? { route, retries: new Map(), restUntilMs: 0 };
      for (const retry of lane.retries.values()) retry.dueMs = 0;
      return Object.assign(lane, { route });
    });
    for (const alarm of alarms) this.services.alarms.drop(alarm);
  }

  tick(): void {
    const steadyMs = this.services.clock.steadyMs();
    for (const lane of this.#lanes) {
      const { route, retries } = lane;
      if (lane.running || steadyMs < lane.restUntilMs || this.#stopping.signal.aborted) continue;
      const item = route.owed().find((each) => (retries.get(route.idOf(each))?.dueMs ?? 0) <= steadyMs);
      if (item === undefined) continue;
      const work = (retries.has(route.idOf(item)) && route.beforeRetry?.()) || this.#attempt(lane, item);
      lane.running = work
        .catch((error) => {
          // After a fault in the station's own code, the lane rests before it tries again.
          lane.restUntilMs = steadyMs + route.maxBackOffMs;
          this.services.alarms.set('internal', `unexpected: ${error.message}`);
        })
        .finally(() => {
          lane.running = undefined;
          this.tick();
        });
    }
  }

  /** What has not been delivered is left for the next run. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(this.#lanes.map(({ running }) => running));
  }

  async #attempt(lane: Lane<Item>, item: Item): Promise<void> {
    const { clock, alarms, log } = this.services;
    const { signal } = this.#stopping;
    const { retries } = lane;
    const id = lane.route.idOf(item);
    const before = retries.get(id);
    const result = await lane.route
      .attempt(item, signal)
      .catch(({ message }): HookResult => ({ ok: false, reason: message }));
    if (!result.ok && signal.aborted) return;
    const { route } = lane;
    const [steadyMs, attempts] = [clock.steadyMs(), (before?.attempts ?? 0) + 1];
    const isSettled = result.ok || route.givesUp(result, attempts);
    const what = result.ok ? '' : `${route.describe(item)} was not delivered`;
    if (isSettled) route.settle(item);
    const owed = new Set(route.owed().map(route.idOf));
    for (const each of retries.keys()) if (!owed.has(each) || each === id) retries.delete(each);
    if (route.alarm && route.isWatched(item) && this.#lanes.includes(lane) && !(result.ok && retries.size))
      alarms.set(route.alarm, result.ok ? undefined : `${what}: ${result.reason}`);
    lane.restUntilMs = steadyMs + Math.max(route.gapMs ?? 0, (!result.ok && result.restMs) || 0);
    if (result.ok) return;
    if (isSettled || (result.isFinal && !before?.isRefused))
      log({ event: 'hook', source: route.name, reason: `${what} in ${attempts} attempts: ${result.reason}` });
    if (isSettled) return;
    const dueMs = Math.max(retryTime(lane, result, attempts, steadyMs), steadyMs + (result.putOffMs ?? 0));
    retries.set(id, { attempts, dueMs, isRefused: Boolean(result.isFinal) });
  }
}

function retryTime<Item>(
  { route, retries }: Lane<Item>,
  { isFinal }: Failure,
  attempts: number,
  steadyMs: number,
): number {
  const { maxBackOffMs } = route;
  // A service may ban whoever sends it too much that it refuses, so all such items share one attempt in each period.
  if (isFinal) return steadyMs + maxBackOffMs * (1 + [...retries.values()].filter(({ isRefused }) => isRefused).length);
  const backOffMs = 1000 * 2 ** (attempts - 1);
  // In a long outage all fall due together, so that they go in the order of their urgency when it ends.
  return backOffMs < maxBackOffMs ? steadyMs + backOffMs : (Math.floor(steadyMs / maxBackOffMs) + 1) * maxBackOffMs;
}
