// Things that run for as long as their settings stay the same, so that a reload disturbs only what it changes.

import type { Running } from '../devices/device.js';

export class RunningSet<Settings, Item extends Running> {
  readonly #byKey = new Map<string, Item>();
  #items: Item[] = [];

  /** Settings are compared as JSON. */
  constructor(private readonly start: (settings: Settings) => Item) {}

  get items(): readonly Item[] {
    return this.#items;
  }

  /** Stops the old ones before it starts the new, since they may want the same device. Calls must not overlap. */
  async update(wanted: readonly Settings[]): Promise<void> {
    const byKey = new Map(wanted.map((settings) => [JSON.stringify(settings), settings]));
    const leaving = [...this.#byKey].filter(([key]) => !byKey.has(key));
    for (const [key] of leaving) this.#byKey.delete(key);
    this.#items = [...this.#byKey.values()];
    if (leaving.length) await Promise.all(leaving.map(([, item]) => item.stop()));
    this.#items = [...byKey].map(([key, settings]) => {
      const item = this.#byKey.get(key) ?? this.start(settings);
      this.#byKey.set(key, item);
      return item;
    });
  }

  stop(): Promise<void> {
    return this.update([]);
  }
}
