// The running station: its start, reloads and stop, and the tick that drives its parts. wiring.ts makes those parts.

import { setTimeout as sleep } from 'node:timers/promises';
import { loadConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import type { Entry, EntryDraft } from '../store/entry.js';
import type { Journal } from '../store/journal.js';
import type { JournalReader } from '../store/reader.js';
import type { WeaInput } from '../wea/events.js';
import { isWaiting } from './alert.js';
import type { StationEvents } from './bus.js';
import type { Controls } from './controls.js';
import type { Devices } from './devices.js';
import { inService } from './record/past-settings.js';
import { type WeeklyReport, weeklyReport } from './record/week.js';
import type { Part, Services } from './services.js';
import type { Answer, Question } from './share/protocol.js';
import { describeStation, type StationStatus } from './status.js';
import { BUSY_TICK_MS, Ticker } from './ticker.js';
import type { WeaView } from './wea/wea.js';
import { type Wiring, wire } from './wiring.js';

export interface StationOptions {
  config: Config;
  /** Where `reload` reads from. */
  configFile: string;
  devices: Devices;
}

/** An EOM and the longest tail take less. */
const STOP_WAIT_MS = 20_000;
const STARVED_MS = 60_000;

export class Station {
  readonly configFile: string;
  readonly controls: Controls;
  /** For parts outside this folder: the clock, the log and the alarms. */
  readonly services: Services;
  /** Queries, and small values that outlive the run. */
  readonly journal: JournalReader & Pick<Journal, 'setting' | 'setSetting'>;
  #config: Config;
  readonly #devices: Devices;
  readonly #wiring: Wiring;
  readonly #ticker: Ticker;
  readonly #startedMs: number;
  #state: 'new' | 'running' | 'stopping' | 'stopped' = 'new';
  #reloading: Promise<unknown> = Promise.resolve();
  #stopped: Promise<void> | undefined;
  #tickedMs = 0;

  /** Takes the state folder, and throws a TocsinError if it cannot. Subscribe, then call `start`. */
  constructor({ config, configFile, devices }: StationOptions) {
    this.configFile = configFile;
    this.#config = config;
    this.#devices = devices;
    this.#startedMs = devices.clock.nowMs();
    this.#ticker = new Ticker(devices.isReplay ? undefined : () => this.tick());
    this.#wiring = wire(devices, {
      config: () => this.#config,
      isRunning: () => this.#state === 'running',
      wake: () => this.#ticker.wake(),
    });
    ({ controls: this.controls, services: this.services, journal: this.journal } = this.#wiring);
  }

  get config(): Config {
    return this.#config;
  }

  /** Returns a function that ends the subscription. */
  on<Name extends keyof StationEvents>(name: Name, listener: (event: StationEvents[Name]) => void): () => void {
    return this.#wiring.bus.on(name, listener);
  }

  /** Before `start`: adds a part that starts last and stops first. */
  add(part: Part): void {
    this.#wiring.parts.push(part);
  }

  async start(): Promise<void> {
    const { hooks, dispatcher, relays, journal } = this.#wiring;
    this.#state = 'running';
    const { station, output } = this.#config;
    await hooks.configure(this.#config);
    const replay = this.#devices.isReplay;
    this.log({
      event: 'start',
      reason: `${station.id} is ${replay ? 'replaying' : 'starting'}`,
      detail: { replay, ranUntilMs: journal.setting<number>('ranUntilMs'), ...inService(this.#config) },
    });
    const note = (reason: string) => this.log({ event: 'notice', reason });
    dispatcher.submit({ type: 'start', hasAudio: (id) => journal.hasAudio(id) });
    const starting = this.#configure(this.#config);
    this.#reloading = starting.catch(() => {});
    try {
      await starting;
    } catch (error) {
      await this.stop();
      throw error;
    }
    if (!relays.status().some(({ hardware }) => hardware))
      note('no GPIO hardware is in use: relay changes are only logged');
    if (!output) note('there is no [output], so alerts are logged and none can air');
    else if (!this.#config.rule.length) note('there is no [[rule]], so only EAN, NPT and RMT are relayed');
    this.tick();
  }

  /** Closes what is on air with an EOM, and leaves every line safe. What waits is kept for the next run. */
  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  /** Reads the config again, or takes this one. If it is bad, the old settings stay and the error is thrown. */
  reload(by: string, config?: Config): Promise<void> {
    const reloading = this.#reloading.then(() => this.#reload(by, config));
    this.#reloading = reloading.catch(() => {});
    return reloading;
  }

  status(): StationStatus {
    const { id } = this.#config.station;
    return describeStation(this.#wiring, { id, startedMs: this.#startedMs, replay: this.#devices.isReplay });
  }

  /** Whether the tick is running, and each open input is being read. */
  isAlive(): boolean {
    const sinceTickMs = this.#devices.clock.steadyMs() - this.#tickedMs;
    return sinceTickMs < STARVED_MS && this.#wiring.monitors.all.every((monitor) => monitor.starvedMs() < STARVED_MS);
  }

  /**
   * False when a local input's audio has stopped and no other has any, since a restart may bring it back. An input that
   * never worked does not count, or the restarts would not end, and neither does a remote server. It stays true while a
   * restart would cut an alert, the program or a stream.
   */
  mayFeedWatchdog(): boolean {
    const { monitor, program, output } = this.#config;
    const monitors = this.#wiring.monitors.all;
    const local = monitor.flatMap(({ name, url, udp, rtl_tcp }) => ((url ?? udp ?? rtl_tcp) ? [] : name));
    const isDeaf =
      monitors.some(({ name, hasLostAudio }) => hasLostAudio && local.includes(name)) &&
      !monitors.some(({ isUp }) => isUp);
    const hasListeners =
      Boolean(program ?? output?.icecast) || this.#wiring.playout.isBusy || this.#wiring.speaker.isBusy;
    return this.isAlive() && (!isDeaf || hasListeners);
  }

  /** For another unit's feed. Throws a TocsinError if that unit is refused. */
  answerUnit(question: Question): Answer {
    return this.#wiring.sharing.answer(question);
  }

  weaView(): WeaView | null {
    return this.#wiring.wea.view();
  }

  /** A PDU, a position fix or a user's action, for the WEA receiver. */
  weaInput(input: WeaInput): void {
    this.#wiring.wea.handle(input);
    this.#ticker.wake();
  }

  /** For the week that holds `timeMs`. */
  weeklyReport(timeMs = this.#devices.clock.nowMs()): WeeklyReport {
    return weeklyReport(this.journal, this.#config, timeMs, this.#devices.clock.nowMs());
  }

  log(draft: EntryDraft): Entry {
    return this.services.log(draft);
  }

  // A replay drives the station itself, through `tick`, `pending` and `activity`.

  /** Work that takes real time and no simulated time. */
  get pending(): Promise<void> | undefined {
    const { alertAudio, monitors, wea, speaker, deliveries } = this.#wiring;
    return [alertAudio, monitors, wea, speaker, ...deliveries].find(({ pending }) => pending)?.pending;
  }

  /** `busy` needs frequent ticks; `waiting` has something left to air, and `owing` something to deliver. */
  get activity(): 'busy' | 'waiting' | 'owing' | 'idle' {
    const { playout, wea, speaker, output, queue, timekeeper, deliveries, debts, feeds } = this.#wiring;
    if (playout.isBusy || wea.isSignaling || speaker.isBusy || feeds.hasBacklog) return 'busy';
    const owesEom = playout.owesEom && output.status().state === 'up';
    const hasAlert = queue.open.some((alert) => isWaiting(alert) && !queue.awaitsClock(alert, timekeeper.isInDoubt));
    if (hasAlert || owesEom) return 'waiting';
    return deliveries.some(({ isOwed }) => isOwed) || debts.isPutOff ? 'owing' : 'idle';
  }

  tick(): void {
    if (this.#state === 'stopped') return;
    const { guard, timekeeper, dispatcher, playout, output, monitors, feeds, weeklyTest, wea } = this.#wiring;
    const { speaker, applyRelays, keeper, journal, deliveries } = this.#wiring;
    const moment = timekeeper.moment();
    guard(() => feeds.tick(moment.nowMs));
    guard(() => dispatcher.tick());
    guard(() => playout.tick());
    guard(() => {
      output.tick();
      monitors.tick();
      if (this.#state === 'running') weeklyTest.tick(moment);
      wea.tick(moment.nowMs);
    });
    guard(() => speaker.tick());
    applyRelays();
    guard(() => {
      keeper.publish();
      if (!playout.isBusy) keeper.pruneIfDue(dispatcher, this.#config.journal, moment);
      for (const reason of journal.damage.splice(0)) this.services.alarms.raise('damage', reason);
      this.services.alarms.set('journal', journal.fault);
    });
    for (const each of deliveries) guard(() => each.tick());
    this.#tickedMs = this.#devices.clock.steadyMs();
    this.#ticker.next(this.activity !== 'busy' && !keeper.hasUnpublished);
  }

  async #configure(config: Config): Promise<void> {
    this.#config = config;
    const { dispatcher, hooks, debts, notices, parts } = this.#wiring;
    for (const part of [dispatcher, hooks, debts, notices, ...parts]) await part.configure(config);
  }

  async #reload(by: string, given: Config | undefined): Promise<void> {
    const old = this.#config;
    const { alarms } = this.services;
    if (this.#state !== 'running') throw new TocsinError('The station is not running. Start it first.');
    try {
      const config = given ?? (await loadConfig(this.configFile));
      if (config.station.state_dir !== old.station.state_dir) {
        throw new TocsinError('station.state_dir cannot change while the station runs. Restart it to move the folder.');
      }
      await this.#configure(config);
    } catch (error) {
      if (this.#config !== old) await this.#configure(old);
      alarms.set('config', undefined);
      alarms.set('config', `the reload by ${by} failed, and the old settings stay: ${(error as Error).message}`);
      throw error;
    }
    alarms.set('config', undefined);
    this.log({ event: 'reload', reason: `the settings were reloaded by ${by}`, detail: inService(this.#config) });
    this.#wiring.bus.emit('config', this.#config);
  }

  async #stop(): Promise<void> {
    const { guard, fail, playout, parts, alertAudio, deliveries, journal } = this.#wiring;
    this.#state = 'stopping';
    await this.#reloading;
    guard(() => playout.halt());
    for (let waitedMs = 0; playout.isBusy && waitedMs < STOP_WAIT_MS; waitedMs += BUSY_TICK_MS) {
      await this.#devices.pause(BUSY_TICK_MS);
      this.tick();
    }
    for (const part of parts.toReversed()) await part.stop?.().catch(fail);
    alertAudio.abandon();
    this.log({ event: 'stop', reason: `${this.#config.station.id} has stopped` });
    this.tick();
    await Promise.race([Promise.all(deliveries.map(({ pending }) => pending)), sleep(2000, undefined, { ref: false })]);
    await Promise.all(deliveries.map((each) => each.stop()));
    this.tick();
    this.#state = 'stopped';
    this.#ticker.stop();
    journal.close();
  }
}
