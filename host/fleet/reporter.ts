// A unit's side of the fleet. It only publishes: it subscribes to nothing, and its type holds none of the station's
// controls, so nothing on a broker can put audio on air.

import type { FleetConfig } from '../config/fleet.js';
import type { Config } from '../config/schema.js';
import { RunningSet } from '../station/running-set.js';
import type { Part } from '../station/services.js';
import type { UnitSettings } from './health.js';
import type { Observed, Uplink } from './uplink.js';

type Sections = Pick<Config, 'station' | 'wea'> & { fleet?: FleetConfig };

function settingsOf({ fleet, station, wea }: Sections): UnitSettings | undefined {
  if (!fleet) return undefined;
  const unit = fleet.unit ?? station.id.trim().replace(/[^\w-]/g, '-');
  return { ...fleet, unit, station: station.id, locations: station.locations, wea: wea !== undefined };
}

/** Add it to every station: until there is a [fleet] table, it loads nothing more. */
export class Reporter implements Part {
  #uplinks: RunningSet<UnitSettings, Uplink> | undefined;
  #isStarting = true;

  constructor(private readonly station: Observed) {}

  async configure(config: Sections): Promise<void> {
    const settings = settingsOf(config);
    const isStarting = this.#isStarting;
    this.#isStarting = false;
    if (settings && !this.#uplinks && !this.station.status().replay) await this.#load(isStarting);
    await this.#uplinks?.update(settings ? [settings] : []);
  }

  async stop(): Promise<void> {
    await this.#uplinks?.stop();
  }

  async #load(isStarting: boolean): Promise<void> {
    const { station } = this;
    // Inputs start first, and may have heard something already.
    const [before] = station.journal.entries({ last: 1, events: isStarting ? ['start'] : undefined });
    const [{ Outbox }, { Uplink }] = await Promise.all([import('./outbox.js'), import('./uplink.js')]);
    const joinedMs = before && isStarting ? Date.parse(before.time) : station.services.clock.nowMs();
    const outbox = new Outbox(station.journal, before?.id ?? 0, joinedMs);
    const uplinks = new RunningSet((settings: UnitSettings) => new Uplink(station, outbox, settings));
    this.#uplinks = uplinks;
    station.on('entry', (entry) => {
      outbox.notice(entry);
      uplinks.items[0]?.wake();
    });
    station.on('air', () => uplinks.items[0]?.wake());
  }
}
