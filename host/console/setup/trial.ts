// Opens the sources that the setup page has chosen, as the station would, for their levels.

import { settingsText } from '../../config/write.js';
import { Bus } from '../../station/bus.js';
import type { Devices } from '../../station/devices.js';
import type { MonitorStatus } from '../../station/hear/monitor.js';
import { Monitors } from '../../station/hear/monitors.js';
import { Alarms, type Log } from '../../station/services.js';
import { monitorsOf, type Source } from './answers.js';
import { parseSetup } from './parse.js';

/** A page that has stopped asking has moved on, and the devices are let go. */
const IDLE_MS = 5000;
const ANY_STATION = { id: 'SETUP', locations: ['000000'] };

export class Trial {
  readonly #monitors: Monitors;
  #changing: Promise<unknown> = Promise.resolve();
  #idle: NodeJS.Timeout | undefined;

  constructor(devices: Devices) {
    // There is no journal yet, and nothing that is heard goes further.
    const log: Log = (draft) => ({ id: 0, time: '', header: null, ...draft });
    const ignore = () => {};
    this.#monitors = new Monitors(devices, {
      clock: devices.clock,
      log,
      alarms: new Alarms(log),
      bus: new Bus(ignore),
      isReplay: false,
      hear: ignore,
      contradict: ignore,
      isNeeded: () => false,
    });
  }

  /** For each source: its one status, or a radio's seven. Any other source is closed. */
  async levels(sources: Source[]): Promise<MonitorStatus[][]> {
    clearTimeout(this.#idle);
    if (sources.length) this.#idle = setTimeout(() => this.close(), IDLE_MS).unref();
    const monitor = monitorsOf(sources);
    const config = parseSetup(settingsText({ station: ANY_STATION, monitor }, { opening: '' }), 'setup');
    const changing = this.#changing.then(() => this.#monitors.configure(config));
    this.#changing = changing.catch(() => {});
    await changing;
    const all = this.#monitors.all.map((monitor) => monitor.status());
    return monitor.map((wanted) => all.filter(({ name }) => name.split('@')[0] === wanted.name));
  }

  async close(): Promise<void> {
    await this.levels([]);
  }
}
