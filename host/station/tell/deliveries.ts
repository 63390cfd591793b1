// Delivers things to the outside, with retries. What is owed outlives a restart, so each is delivered at least once.

import { createHash } from 'node:crypto';
import type { HookResult } from '../../devices/hooks/hook.js';
import type { Entry } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import type { Services } from '../services.js';

/** One destination. Items are stored as JSON. */
export interface Route<Item> {
  /** From `routeKeys`. */
  key: string;
  /** Such as `hook 1`, for the journal; and `hook:1`, for its alarm. */
  name: string;
  alarm?: string;
  maxOwed: number;
  maxBackOffMs: number;
  retries: number;
  /** The least time between two deliveries. */
  gapMs?: number;
  attempt(item: Item, signal: AbortSignal): Promise<HookResult>;
  describe(item: Item): string;
  /** Lower goes first, and is the last to be dropped for want of room. */
  rank?(item: Item): number;
  timing?(item: Item): 'now' | 'later' | 'never';
  /** Whether its fate may raise or clear the alarm. */
  isWatched?(item: Item): boolean;
}

interface Delivery<Item> {
  item: Item;
  attempts: number;
  /** In steady time. */
  dueMs: number;
}

interface Lane<Item> {
  route: Route<Item>;
  owed: Delivery<Item>[];
  restUntilMs: number;
  running?: Promise<void>;
}

/** Names for destinations that last across restarts, and hold no part of an address. The same twice get a number. */
export function routeKeys(kind: string, identities: unknown[]): string[] {
  const stems = identities.map(
    (each) => `${kind}:${createHash('sha256').update(JSON.stringify(each)).digest('hex').slice(0, 16)}`,
  );
  return stems.map((stem, index) => {
    const count = stems.slice(0, index).filter((each) => each === stem).length;
    return count ? `${stem}:${count}` : stem;
  });
}

/** Two destinations must not keep each other's alarms coming and going, so such an entry's own fate raises none. */
export const isAboutDelivery = (entry: Entry | undefined): boolean =>
  (entry?.event === 'alarm' || entry?.event === 'cleared') && /^(hook|notify):/.test(entry.source ?? '');

export class Deliveries<Item> {
  #lanes: Lane<Item>[] = [];
  readonly #stopping = new AbortController();

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
  ) {}

  /** Resolves when some attempt ends. Undefined if none is under way. */
  get pending(): Promise<void> | undefined {
    return this.#lanes.find(({ running }) => running)?.running;
  }

  get isOwed(): boolean {
    return this.#lanes.some(({ owed }) => owed.length);
  }

  owedTo(key: string): Item[] {
    return this.#lanes.find(({ route }) => route.key === key)?.owed.map(({ item }) => item) ?? [];
  }

  configure(routes: Route<Item>[]): void {
    const before = this.#lanes;
    const gone = before.filter(
      ({ route }) => !routes.some(({ key, alarm }) => key === route.key && alarm === route.alarm),
    );
    const alarms = gone.flatMap(({ route }) => route.alarm ?? []);
    this.#lanes = routes.map((route) => {
      const saved = () =>
        (this.journal.setting<Item[]>(route.key) ?? []).map((item) => ({ item, attempts: 0, dueMs: 0 }));
      return Object.assign(before.find((lane) => lane.route.key === route.key) ?? { owed: saved(), restUntilMs: 0 }, {
        route,
      });
    });
    for (const alarm of alarms) this.services.alarms.drop(alarm);
  }

  /** Call it before the journal is next written, so that the item and its cause reach the disk together. */
  add(key: string, item: Item): void {
    const lane = this.#lanes.find(({ route }) => route.key === key);
    if (!lane) return;
    const { owed, route } = lane;
    const rankOf = (each: Item) => route.rank?.(each) ?? 0;
    owed.splice(owed.findLastIndex((each) => rankOf(each.item) <= rankOf(item)) + 1, 0, {
      item,
      attempts: 0,
      dueMs: 0,
    });
    if (owed.length > route.maxOwed) {
      const lastRank = rankOf((owed.at(-1) as Delivery<Item>).item);
      owed.splice(
        owed.findIndex((each) => rankOf(each.item) === lastRank),
        1,
      );
    }
    this.#save(lane);
  }

  tick(): void {
    const steadyMs = this.services.clock.steadyMs();
    for (const lane of this.#lanes) {
      if (lane.running || !lane.owed.length || steadyMs < lane.restUntilMs || this.#stopping.signal.aborted) continue;
      const timing = ({ item }: Delivery<Item>) => lane.route.timing?.(item) ?? 'now';
      const delivery = lane.owed.find((each) => each.dueMs <= steadyMs && timing(each) !== 'later');
      if (!delivery) continue;
      const work =
        timing(delivery) === 'never'
          ? this.#giveUp(lane, delivery, 'before it was out of date')
          : this.#attempt(lane, delivery);
      lane.running = work.finally(() => {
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

  async #attempt(lane: Lane<Item>, delivery: Delivery<Item>): Promise<void> {
    const { clock, alarms } = this.services;
    const { signal } = this.#stopping;
    const { item } = delivery;
    const result = await lane.route
      .attempt(item, signal)
      .catch(({ message }): HookResult => ({ ok: false, reason: message }));
    if (!result.ok && signal.aborted) return;
    const { alarm, gapMs = 0, retries, maxBackOffMs, describe, isWatched = () => true } = lane.route;
    const isStillFailing = result.ok && lane.owed.some((each) => each !== delivery && each.attempts > 0);
    if (alarm && isWatched(item) && !isStillFailing && this.#lanes.includes(lane))
      alarms.set(alarm, result.ok ? undefined : `${describe(item)} was not delivered: ${result.reason}`);
    lane.restUntilMs = clock.steadyMs() + Math.max(gapMs, (!result.ok && result.restMs) || 0);
    if (result.ok) this.#remove(lane, delivery);
    else if (!result.isFinal && delivery.attempts < retries)
      delivery.dueMs = clock.steadyMs() + Math.min(1000 * 2 ** delivery.attempts++, maxBackOffMs);
    else await this.#giveUp(lane, delivery, `in ${delivery.attempts + 1} attempts: ${result.reason}`);
  }

  async #giveUp(lane: Lane<Item>, delivery: Delivery<Item>, how: string): Promise<void> {
    const { name, describe } = lane.route;
    this.#remove(lane, delivery);
    this.services.log({ event: 'hook', source: name, reason: `${describe(delivery.item)} was not delivered ${how}` });
  }

  #remove(lane: Lane<Item>, delivery: Delivery<Item>): void {
    lane.owed = lane.owed.filter((each) => each !== delivery);
    this.#save(lane);
  }

  #save({ route, owed }: Lane<Item>): void {
    this.journal.setSetting(
      route.key,
      owed.map(({ item }) => item),
    );
  }
}
