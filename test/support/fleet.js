// A unit with no station: the real reporter and journal, and entries written by hand.

import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { parseConfig } from '../../dist/config/load.js';
import { Ledger } from '../../dist/fleet/ledger.js';
import { Reporter } from '../../dist/fleet/reporter.js';
import { tally } from '../../dist/fleet/tally.js';
import { watchFleet } from '../../dist/fleet/watch.js';
import { Alarms } from '../../dist/station/services.js';
import { systemClock } from '../../dist/station/time/clock.js';
import { Journal } from '../../dist/store/journal.js';
import { scratch } from './cli.js';

/** A [fleet] table. */
export const fleetTable = (keys) =>
  `[fleet]\n${Object.entries(keys)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
    .join('')}`;

export const statusOf = (more) => ({
  time: new Date().toISOString(),
  startedAt: '2026-06-08T00:00:00.000Z',
  replay: false,
  clockInDoubt: false,
  monitors: [{ name: 'lp1', state: 'up' }],
  feeds: [],
  output: { state: 'none' },
  onAir: null,
  queue: [],
  hazards: [],
  lastAlert: null,
  alarms: [],
  integrity: { state: 'verified', reason: 'every file matches', key: 'ab', pinned: true, digest: 'c'.repeat(64) },
  ...more,
});

export class SimulatedUnit {
  entries = [];

  /** `keys` are its [fleet] table, and `status` replaces parts of the usual one. */
  constructor(keys, { location = '039173', folder = scratch(), clock = systemClock, status } = {}) {
    Object.assign(this, { keys, location, folder, clock, status });
  }

  async start() {
    const { clock } = this;
    const log = (draft) => this.log(draft);
    const alarms = new Alarms(log);
    this.bus = new EventEmitter();
    this.journal = new Journal(this.folder);
    this.reporter = new Reporter({
      journal: this.journal,
      services: { clock, log, alarms },
      status: () => statusOf({ time: new Date(clock.nowMs()).toISOString(), alarms: alarms.list(), ...this.status }),
      on: (name, listener) => this.bus.on(name, listener),
    });
    log({ event: 'start', reason: 'starting', detail: { replay: false } });
    await this.configure();
    return this;
  }

  configure(changes) {
    Object.assign(this.keys, changes);
    const toml = `[station]\nid = "WXYZ/FM"\nlocations = ["${this.location}"]\n${fleetTable(this.keys)}`;
    return this.reporter.configure(parseConfig(toml, join(this.folder, 'tocsin.toml')));
  }

  log(draft) {
    const entry = this.journal.append(draft, this.clock.nowMs());
    this.journal.flush();
    this.entries.push(entry);
    this.bus.emit('entry', entry);
    return entry;
  }

  hear(header) {
    return this.log({ event: 'received', header, source: 'lp1', reason: 'heard', detail: { via: 'audio' } });
  }

  async stop() {
    await this.reporter.stop();
    this.journal.close();
  }
}

/** What a report that starts now sees. */
export async function snapshot(broker) {
  const ledger = new Ledger('tocsin');
  const stopping = new AbortController();
  await watchFleet(broker.access('report'), ledger, { signal: stopping.signal, onCurrent: () => stopping.abort() });
  return tally(ledger, { nowMs: Date.now() });
}
