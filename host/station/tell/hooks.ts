// Runs commands and webhooks for journal entries. What is owed outlives a restart, so each runs at least once.

import type { HookConfig } from '../../config/hook.js';
import type { Config } from '../../config/schema.js';
import type { Hook } from '../../devices/hooks/hook.js';
import type { Entry } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import { matchesEither } from '../alert.js';
import { destinationKeys } from '../audience.js';
import type { Devices } from '../devices.js';
import type { Services } from '../services.js';
import { Deliveries, isDeliveryAlarm, type Route } from './deliveries.js';

const MAX_OWED = 1000;

const isAboutDelivery = (entry: Entry | undefined): boolean =>
  (entry?.event === 'alarm' || entry?.event === 'cleared') && isDeliveryAlarm(entry.source);

export class Hooks {
  /** Of the ids of entries. */
  readonly deliveries: Deliveries<number>;
  #hooks: { config: HookConfig; route: Route<number> }[] = [];
  readonly #owed = new Map<string, number[]>();

  constructor(
    private readonly devices: Devices,
    services: Services,
    private readonly journal: Journal,
  ) {
    this.deliveries = new Deliveries(services);
  }

  async configure(settings: Config): Promise<void> {
    const keys = destinationKeys(
      'hook',
      settings.hook.map(({ command, url, on, events }) => [command, url, on, events]),
    );
    this.#hooks = settings.hook.map((config, index) => {
      const key = keys[index] as string;
      const route: Route<number> = {
        ...{ key, name: `hook ${index + 1}`, alarm: `hook:${index + 1}`, maxBackOffMs: 300_000 },
        owed: () => this.#owed.get(key) ?? [],
        idOf: (id) => id,
        describe: (id) => `entry ${id} (${this.journal.entry(id)?.event})`,
        attempt: (id, signal) => this.#run(config, settings, id, signal),
        givesUp: ({ isFinal }, attempts) => isFinal || attempts > config.retries,
        settle: (id) =>
          this.#owe(
            key,
            route.owed().filter((each) => each !== id),
          ),
        isWatched: (id) => !isAboutDelivery(this.journal.entry(id)),
      };
      this.#owed.set(key, this.journal.setting<number[]>(key) ?? []);
      return { config, route };
    });
    this.deliveries.configure(this.#hooks.map(({ route }) => route));
  }

  notice(entry: Entry): void {
    const { id, event, code, source, detail } = entry;
    // A hook's failure runs no hook, or failures would never end.
    if (event === 'hook') return;
    for (const { config, route } of this.#hooks) {
      const { on, events } = config;
      if (isAboutDelivery(entry) && source === route.alarm) continue;
      if ((!on || on.includes(event)) && (!events || (code && matchesEither(events, code, detail?.hazardCode))))
        this.#owe(route.key, [...route.owed(), id].slice(-MAX_OWED));
    }
  }

  /** The list reaches the disk together with the entry that changed it. */
  #owe(key: string, ids: number[]): void {
    this.#owed.set(key, ids);
    this.journal.setSetting(key, ids);
  }

  async #run({ command, url = '', headers, timeout_s }: HookConfig, settings: Config, id: number, signal: AbortSignal) {
    const entry = this.journal.entry(id);
    if (!entry) return { ok: true } as const;
    const hook: Hook = command ? { kind: 'command', command, cwd: settings.folder } : { kind: 'webhook', url, headers };
    const event = { ...entry, station: settings.station.id, replay: this.devices.isReplay };
    const environment = { TOCSIN_EVENT: entry.event, TOCSIN_CODE: entry.code ?? '', TOCSIN_HEADER: entry.header ?? '' };
    return this.devices.runHook(hook, event, { timeoutMs: timeout_s * 1000, environment, signal });
  }
}
