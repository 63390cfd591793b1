// Runs commands and webhooks for journal entries. What is owed outlives a restart, so each runs at least once.

import { createHash } from 'node:crypto';
import type { HookConfig } from '../../config/hook.js';
import type { Config } from '../../config/schema.js';
import type { Hook } from '../../devices/hooks/hook.js';
import type { Entry } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import { matchesEither } from '../alert.js';
import type { Devices } from '../devices.js';
import type { Services } from '../services.js';

interface Delivery {
  entryId: number;
  attempts: number;
  /** In steady time. */
  dueMs: number;
}

interface Lane {
  /** Names it across restarts, and holds no part of its address. */
  key: string;
  name: string;
  config: HookConfig;
  owed: Delivery[];
  running?: Promise<void>;
}

const MAX_OWED = 1000;
const MAX_BACK_OFF_MS = 300_000;

const alarmOf = (name: string): string => name.replace(' ', ':');
const isAboutHook = ({ event, source }: Entry): boolean =>
  (event === 'alarm' || event === 'cleared') && Boolean(source?.startsWith('hook:'));

export class Hooks {
  #lanes: Lane[] = [];
  #config: Config | undefined;
  readonly #stopping = new AbortController();

  constructor(
    private readonly devices: Devices,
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

  async configure(config: Config): Promise<void> {
    this.#config = config;
    const before = this.#lanes;
    const counts = new Map<string, number>();
    for (const { name } of before.slice(config.hook.length)) this.services.alarms.drop(alarmOf(name));
    this.#lanes = config.hook.map((hook, index) => {
      const digest = createHash('sha256').update(JSON.stringify([hook.command, hook.url, hook.on, hook.events]));
      const stem = `hook:${digest.digest('hex').slice(0, 16)}`;
      // Two may differ only in their headers. The first keeps the key that release 0.1.0 saved.
      const count = counts.get(stem) ?? 0;
      const key = count ? `${stem}:${count}` : stem;
      counts.set(stem, count + 1);
      if (before[index]?.key !== key) this.services.alarms.drop(alarmOf(`hook ${index + 1}`));
      const saved = this.journal.setting<number[]>(key) ?? [];
      const lane = before.find((each) => each.key === key) ?? {
        key,
        owed: saved.map((entryId) => ({ entryId, attempts: 0, dueMs: 0 })),
      };
      return Object.assign(lane, { name: `hook ${index + 1}`, config: hook });
    });
  }

  /** Call it before the entry is written, so that the two reach the disk together. */
  notice(entry: Entry): void {
    const { id, event, code, source, detail } = entry;
    // A failed hook that ran a hook would never end.
    if (event === 'hook') return;
    for (const lane of this.#lanes) {
      const { on, events } = lane.config;
      if (isAboutHook(entry) && source === alarmOf(lane.name)) continue;
      if ((on && !on.includes(event)) || (events && !(code && matchesEither(events, code, detail?.hazardCode))))
        continue;
      lane.owed = [...lane.owed.slice(1 - MAX_OWED), { entryId: id, attempts: 0, dueMs: 0 }];
      this.#save(lane);
    }
  }

  tick(): void {
    for (const lane of this.#lanes) {
      if (lane.running || this.#stopping.signal.aborted) continue;
      const delivery = lane.owed.find(({ dueMs }) => dueMs <= this.services.clock.steadyMs());
      if (!delivery) continue;
      lane.running = this.#attempt(lane, delivery).finally(() => {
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

  async #attempt(lane: Lane, delivery: Delivery): Promise<void> {
    const { command, url = '', headers, timeout_s, retries } = lane.config;
    const { signal } = this.#stopping;
    const entry = this.journal.entry(delivery.entryId);
    if (entry) {
      const hook: Hook = command
        ? { kind: 'command', command, cwd: this.#config?.folder }
        : { kind: 'webhook', url, headers };
      const event = { ...entry, station: this.#config?.station.id, replay: this.devices.isReplay };
      const environment = {
        TOCSIN_EVENT: entry.event,
        TOCSIN_CODE: entry.code ?? '',
        TOCSIN_HEADER: entry.header ?? '',
      };
      const result = await this.devices.runHook(hook, event, { timeoutMs: timeout_s * 1000, environment, signal });
      if (!result.ok && signal.aborted) return;
      // Two hooks must not keep each other's alarms coming and going.
      const isStillFailing = result.ok && lane.owed.some((each) => each !== delivery && each.attempts > 0);
      if (!isAboutHook(entry) && !isStillFailing && this.#lanes.includes(lane))
        this.services.alarms.set(
          alarmOf(lane.name),
          result.ok ? undefined : `entry ${entry.id} (${entry.event}) was not delivered: ${result.reason}`,
        );
      if (!result.ok && delivery.attempts < retries) {
        delivery.dueMs = this.services.clock.steadyMs() + Math.min(1000 * 2 ** delivery.attempts++, MAX_BACK_OFF_MS);
        return;
      }
      if (!result.ok) {
        const reason = `entry ${entry.id} (${entry.event}) was not delivered in ${retries + 1} attempts: ${result.reason}`;
        this.services.log({ event: 'hook', source: lane.name, reason });
      }
    }
    lane.owed = lane.owed.filter((each) => each !== delivery);
    this.#save(lane);
  }

  #save({ key, owed }: Lane): void {
    this.journal.setSetting(
      key,
      owed.map(({ entryId }) => entryId),
    );
  }
}
