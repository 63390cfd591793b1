// The running station: its parts, the tick that turns them, and the controls for a console or a reporter.
//
//   monitors ─┐                                        ┌─ relays
//   feeds ────┼─ dispatcher ─ rules ─ queue ─ playout ─┤
//   operator ─┘      │                                 └─ output
//   wea ─────────  journal ─ bus ─ hooks, console, fleet

import { setTimeout as sleep } from 'node:timers/promises';
import { TocsinError } from '../errors.js';
import type { Entry, EntryDraft } from '../store/entry.js';
import { Journal } from '../store/journal.js';
import type { JournalReader } from '../store/reader.js';
import type { WeaInput } from '../wea/events.js';
import { type Alert, isImmediate, isWaiting } from './alert.js';
import { Bus, type StationEvents } from './bus.js';
import { loadConfig } from './config/load.js';
import type { Config } from './config/schema.js';
import type { Devices } from './devices.js';
import { Dispatcher, describeHeader } from './dispatcher.js';
import { Feeds } from './feeds.js';
import { Hooks } from './hooks.js';
import { Integrity } from './integrity.js';
import { Monitors } from './monitors.js';
import { type Draft, draftAlert, draftHeader, type Origination } from './originate.js';
import { Output } from './output.js';
import { Playout } from './playout.js';
import { Relays } from './relays.js';
import { type WeeklyReport, weeklyReport } from './report.js';
import type { Moment } from './rules.js';
import { SerialOutputs } from './serial-outputs.js';
import { Alarms, type Services } from './services.js';
import { describeWaiting, type StationStatus } from './status.js';
import { type Button, Switches } from './switches.js';
import { Timekeeper } from './timekeeper.js';
import { Wea, type WeaView } from './wea.js';
import { WeaDevices } from './wea-devices.js';
import { WeaFromCap } from './wea-from-cap.js';
import { DAY_MS } from './week.js';
import { WeeklyTest } from './weekly-test.js';

export interface StationOptions {
  config: Config;
  /** Where `reload` reads from. */
  configFile: string;
  devices: Devices;
}

/** Something that follows the config. `configure` is called at the start and at each reload, never two at once. */
export interface Part {
  configure(config: Config): Promise<void>;
  stop?(): Promise<void>;
}

const BUSY_TICK_MS = 20;
const IDLE_TICK_MS = 250;
const JOURNAL_RETRY_MS = 5000;
const PRUNE_MS = 600_000;
/** An EOM and the longest tail take less. */
const STOP_WAIT_MS = 20_000;
const STARVED_MS = 60_000;

export class Station {
  readonly configFile: string;
  #config: Config;
  readonly #devices: Devices;
  readonly #journal: Journal;
  readonly #bus = new Bus((error) => this.#fail(error));
  readonly #services: Services;
  readonly #timekeeper: Timekeeper;
  readonly #dispatcher: Dispatcher;
  readonly #playout: Playout;
  readonly #output: Output;
  readonly #relays: Relays;
  readonly #switches: Switches;
  readonly #monitors: Monitors;
  readonly #feeds: Feeds;
  readonly #wea: Wea;
  readonly #hooks: Hooks;
  readonly #weeklyTest: WeeklyTest;
  readonly #integrity: Integrity;
  /** In the order of starting: outputs are safe and ready before anything is heard. */
  readonly #parts: Part[];
  readonly #startedMs: number;
  #unpublished: Entry[] = [];
  #timer: { handle: NodeJS.Timeout; isIdle: boolean } | undefined;
  #state: 'new' | 'running' | 'stopping' | 'stopped' = 'new';
  #reloading: Promise<unknown> = Promise.resolve();
  #stopped: Promise<void> | undefined;
  readonly #steadyMs = { flushed: -Infinity, pruned: -Infinity, ticked: 0 };

  /** Takes the state folder, and throws a TocsinError if it cannot. Subscribe, then call `start`. */
  constructor({ config, configFile, devices }: StationOptions) {
    this.configFile = configFile;
    this.#config = config;
    this.#devices = devices;
    const { clock, isReplay } = devices;
    const log = (draft: EntryDraft) => this.log(draft);
    const services = { clock, log, alarms: new Alarms(log) };
    const journal = new Journal(config.station.state_dir);
    const bus = this.#bus;
    this.#services = services;
    this.#journal = journal;
    this.#startedMs = clock.nowMs();
    const past = { lastRunMs: isReplay ? 0 : journal.lastTimeMs(), hasBattery: config.station.clock_has_battery };
    this.#timekeeper = new Timekeeper(services, devices.clockFacts, past, (byMs) => {
      this.#dispatcher.queue.shift(byMs);
      this.#wea.offer({ type: 'clockStep', byMs });
    });
    const dispatcher = new Dispatcher(
      services,
      journal,
      this.#timekeeper,
      () => this.#config,
      () => this.#wake(),
    );
    this.#dispatcher = dispatcher;
    this.#playout = new Playout({
      ...services,
      journal,
      dispatcher,
      config: () => this.#config,
      next: () => this.#next(),
      onAir: (air) => {
        this.#applyRelays();
        journal.isHurried = air !== null && isImmediate(air.code);
        bus.emit('air', air);
        return this.#relays.keyed();
      },
      reopen: () => this.#output.reopen(),
    });
    this.#output = new Output(devices, services, this.#playout);
    this.#relays = new Relays(devices, services);
    this.#switches = new Switches(devices, services, (button, by) => this.#press(button, by));
    this.#monitors = new Monitors(devices, {
      ...services,
      bus,
      isReplay,
      hear: (heard) => this.#guard(() => dispatcher.hear(heard)),
    });
    const weaFromCap = new WeaFromCap(services, journal, (input) => this.#wea.offer(input));
    this.#feeds = new Feeds(devices, services, (entry, feed, origin) => {
      this.#guard(() => dispatcher.takeCap(entry, feed, origin));
      this.#guard(() => weaFromCap.take(entry, feed));
    });
    this.#wea = new Wea(devices, services, journal, bus);
    this.#hooks = new Hooks(devices, services, journal);
    this.#weeklyTest = new WeeklyTest(services, journal, () => this.#sendTest('the weekly schedule'));
    this.#integrity = new Integrity(devices.verifyInstall, services);
    this.#parts = [
      this.#relays,
      new SerialOutputs(devices, services, bus),
      this.#output,
      this.#weeklyTest,
      this.#switches,
      this.#wea,
      new WeaDevices(devices, services, (input) => this.#guard(() => this.#wea.offer(input))),
      weaFromCap,
      this.#feeds,
      this.#monitors,
      this.#integrity,
    ];
  }

  get config(): Config {
    return this.#config;
  }

  /** For parts outside this folder: the clock, the log and the alarms. */
  get services(): Services {
    return this.#services;
  }

  /** Queries, and small values that outlive the run. */
  get journal(): JournalReader & Pick<Journal, 'setting' | 'setSetting'> {
    return this.#journal;
  }

  /** Returns what ends the subscription. */
  on<Name extends keyof StationEvents>(name: Name, listener: (event: StationEvents[Name]) => void): () => void {
    return this.#bus.on(name, listener);
  }

  /** Before `start`: adds a part that starts last and stops first. */
  add(part: Part): void {
    this.#parts.push(part);
  }

  async start(): Promise<void> {
    this.#state = 'running';
    const { station, output } = this.#config;
    await this.#hooks.configure(this.#config);
    const replay = this.#devices.isReplay;
    this.log({ event: 'start', reason: `${station.id} is ${replay ? 'replaying' : 'starting'}`, detail: { replay } });
    const note = (reason: string) => this.log({ event: 'notice', reason });
    if (this.#journal.setAside)
      this.#services.alarms.set('damage', `the journal was damaged, and is now ${this.#journal.setAside}`);
    this.#dispatcher.recover();
    const starting = this.#configure(this.#config);
    this.#reloading = starting.catch(() => {});
    try {
      await starting;
    } catch (error) {
      await this.stop();
      throw error;
    }
    if (!this.#relays.status().some(({ hardware }) => hardware))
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
    const { nowMs, clockInDoubt } = this.#timekeeper.moment();
    return {
      id: this.#config.station.id,
      time: new Date(nowMs).toISOString(),
      startedAt: new Date(this.#startedMs).toISOString(),
      replay: this.#devices.isReplay,
      clockInDoubt,
      holdOff: this.#switches.holdOff,
      monitors: this.#monitors.all.map((monitor) => monitor.status()),
      feeds: this.#feeds.status(),
      output: this.#output.status(),
      relays: this.#relays.status(),
      onAir: this.#playout.air(),
      queue: this.#dispatcher.queue.open.filter(isWaiting).map((alert) => describeWaiting(alert, nowMs)),
      alarms: this.#services.alarms.list(),
      integrity: this.#integrity.status(),
      nextWeeklyTestAt: this.#weeklyTest.nextAt,
    };
  }

  /** The tick turns, and each input that is open is being read. */
  isAlive(): boolean {
    const sinceTickMs = this.#devices.clock.steadyMs() - this.#steadyMs.ticked;
    return sinceTickMs < STARVED_MS && this.#monitors.all.every((monitor) => monitor.starvedMs() < STARVED_MS);
  }

  /**
   * Not once audio has stopped coming altogether, since a fresh start may bring it back. An input that has never worked
   * is no cause, or the restarts would not end; nor is an alert on air cut short for it.
   */
  mayFeedWatchdog(): boolean {
    const monitors = this.#monitors.all;
    const isDeaf = monitors.some(({ hasLostAudio }) => hasLostAudio) && !monitors.some(({ isUp }) => isUp);
    return this.isAlive() && (!isDeaf || this.#playout.isBusy);
  }

  // In each control, `by` says who acted, for the journal. One that cannot be carried out throws a TocsinError.

  /** Lets a held or delayed alert go. */
  forward(alertId: number, by: string): void {
    this.#dispatcher.queue.forward(alertId, by, this.#timekeeper.moment().nowMs);
  }

  hold(alertId: number, by: string): void {
    this.#dispatcher.queue.hold(alertId, by);
  }

  /** Drops a waiting alert, or ends the one on air with an EOM. */
  abort(alertId: number, by: string): void {
    const { queue } = this.#dispatcher;
    if (this.#playout.air()?.alertId === alertId && this.#playout.abort(by)) return;
    queue.end(queue.waiting(alertId), 'aborted', `by ${by}`);
  }

  /** Silences WEA, vouches for the clock, and clears the alarms that nothing else would. */
  acknowledge(by: string): void {
    this.log({ event: 'operator', reason: `acknowledged by ${by}` });
    this.#wea.offer({ type: 'acknowledge' });
    this.#timekeeper.confirm();
    for (const name of ['internal', 'damage']) this.#services.alarms.set(name, undefined);
  }

  /** What `originate` would send now. Nothing airs. */
  preview(request: Origination): Promise<Draft> {
    return draftAlert(request, this.#config, this.#originationTime());
  }

  async originate(request: Origination, by: string): Promise<{ alertId: number; header: string }> {
    const { header, text, audio } = await this.preview(request);
    if (this.#state !== 'running') throw new TocsinError('The station is not running. Start it, and send again.');
    return { alertId: this.#dispatcher.originate(header, text, audio, by), header: header.text };
  }

  weaView(): WeaView | null {
    return this.#wea.view();
  }

  /** A PDU, a position fix or a user's action, for the WEA receiver. */
  weaInput(input: WeaInput): void {
    this.#wea.handle(input);
    this.#wake();
  }

  /** For the week that holds `timeMs`. */
  weeklyReport(timeMs = this.#devices.clock.nowMs()): WeeklyReport {
    return weeklyReport(this.#journal, this.#config, timeMs, this.#devices.clock.nowMs());
  }

  log(draft: EntryDraft): Entry {
    const entry = this.#journal.append(draft, this.#devices.clock.nowMs());
    this.#unpublished.push(entry);
    for (const part of [this.#hooks, this.#relays, this.#weeklyTest]) part.notice(entry);
    this.#wake();
    return entry;
  }

  // A replay turns the station itself, through these three.

  /** Work that takes real time and no simulated time. */
  get pending(): Promise<void> | undefined {
    return this.#dispatcher.contents.pending ?? this.#wea.pending ?? this.#hooks.pending;
  }

  /** `busy` needs frequent ticks; `waiting` has something left to do. */
  get activity(): 'busy' | 'waiting' | 'idle' {
    if (this.#playout.isBusy || this.#wea.isSignalling) return 'busy';
    const owesEom = this.#playout.owesEom && this.#output.status().state === 'up';
    const { queue } = this.#dispatcher;
    const hasAlert = queue.open.some(
      (alert) => isWaiting(alert) && !queue.awaitsClock(alert, this.#timekeeper.isInDoubt),
    );
    return hasAlert || owesEom || this.#hooks.isOwed ? 'waiting' : 'idle';
  }

  tick(): void {
    if (this.#state === 'stopped') return;
    const { queue } = this.#dispatcher;
    const moment = this.#timekeeper.moment();
    this.#guard(() => queue.passTime(moment));
    this.#guard(() => this.#playout.tick());
    this.#guard(() => {
      this.#output.tick();
      this.#feeds.tick(queue.open, moment.nowMs);
      if (this.#state === 'running') this.#weeklyTest.tick(moment);
      this.#wea.tick(moment.nowMs);
    });
    this.#applyRelays();
    this.#guard(() => this.#keepJournal(moment));
    this.#hooks.tick();
    this.#steadyMs.ticked = this.#devices.clock.steadyMs();
    this.#arm(this.activity !== 'busy' && !this.#unpublished.length);
  }

  #next() {
    const { nowMs, clockInDoubt } = this.#timekeeper.moment();
    const awaitsCapPoll = (alert: Alert) => this.#feeds.awaitsPoll(alert, nowMs);
    return this.#dispatcher.queue.next(nowMs, { holdOff: this.#switches.holdOff, clockInDoubt, awaitsCapPoll });
  }

  #applyRelays(): void {
    const pending = this.#dispatcher.queue.open.some(isWaiting);
    this.#relays.apply({
      air: this.#playout.air(),
      pending,
      fault: this.#services.alarms.any,
      weaPulse: this.#wea.pulse,
    });
  }

  /** Listeners hear of an entry only after it is on the disk, so what they are told survives a crash. */
  #keepJournal({ nowMs, clockInDoubt }: Moment): void {
    const journal = this.#journal;
    const [times, steadyMs] = [this.#steadyMs, this.#devices.clock.steadyMs()];
    if (this.#unpublished.length || !journal.fault || steadyMs - times.flushed > JOURNAL_RETRY_MS) {
      times.flushed = steadyMs;
      journal.flush();
    }
    if (steadyMs - times.pruned > PRUNE_MS && !this.#playout.isBusy) {
      times.pruned = steadyMs;
      const { queue } = this.#dispatcher;
      const { keep_days, audio_mb } = this.#config.journal;
      const keepAudioIds = queue.open.flatMap(({ copies }) =>
        copies.flatMap(({ content }) =>
          content.is === 'ready' ? [content.audioId ?? 0, content.afterEomAudioId ?? 0] : [],
        ),
      );
      // A clock that has run ahead must not erase the record.
      const beforeMs = clockInDoubt ? 0 : nowMs - keep_days * DAY_MS;
      journal.prune({ beforeMs, maxAudioBytes: audio_mb * 2 ** 20, keepAudioIds });
      queue.forgetOld(clockInDoubt ? 0 : nowMs);
    }
    const entries = this.#unpublished;
    if (entries.length) this.#unpublished = [];
    for (const entry of entries) this.#bus.emit('entry', entry);
    this.#services.alarms.set('journal', journal.fault);
  }

  #wake(): void {
    if (this.#timer?.isIdle) this.#arm(false, 0);
  }

  #arm(isIdle: boolean, delayMs = isIdle ? IDLE_TICK_MS : BUSY_TICK_MS): void {
    if (this.#devices.isReplay || this.#state === 'stopped') return;
    clearTimeout(this.#timer?.handle);
    this.#timer = { handle: setTimeout(() => this.tick(), delayMs), isIdle };
  }

  /** A fault in one step must not take down the rest. */
  #guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    if (process.env.TOCSIN_DEBUG) console.error(error);
    this.#services.alarms.set(
      'internal',
      `unexpected: ${(error as Error).message}. Set TOCSIN_DEBUG=1 for a stack trace to report`,
    );
  }

  #originationTime(): number {
    const { nowMs } = this.#timekeeper.moment();
    if (!this.#timekeeper.isUnset) return nowMs;
    throw new TocsinError('The clock is not set, so the alert would carry a wrong time. Set the clock first.');
  }

  #sendTest(by: string): void {
    this.#attempt(by, () => {
      const nowMs = this.#originationTime();
      const header = draftHeader({ event: 'RWT' }, this.#config, nowMs);
      this.#dispatcher.originate(header, describeHeader(header, nowMs, this.#config), undefined, by);
    });
  }

  #press(button: Button, by: string): void {
    const waiting = this.status().queue;
    if (button === 'test') this.#sendTest(by);
    else if (button === 'acknowledge') this.acknowledge(by);
    else {
      const isStopped = ({ state }: { state: string }) => state === 'held' || state === 'delayed';
      const id = button === 'abort' ? (this.#playout.air()?.alertId ?? waiting[0]?.id) : waiting.find(isStopped)?.id;
      if (id !== undefined) this.#attempt(by, () => this[button](id, by));
    }
  }

  /** For a control with no one to show an error to. */
  #attempt(by: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.log({ event: 'notice', reason: `${by} had no effect: ${(error as Error).message}` });
    }
  }

  async #configure(config: Config): Promise<void> {
    this.#config = config;
    for (const part of [this.#hooks, ...this.#parts]) await part.configure(config);
  }

  async #reload(by: string, given: Config | undefined): Promise<void> {
    const old = this.#config;
    if (this.#state !== 'running') throw new TocsinError('The station is not running. Start it first.');
    try {
      const config = given ?? (await loadConfig(this.configFile));
      if (config.station.state_dir !== old.station.state_dir) {
        throw new TocsinError('station.state_dir cannot change while the station runs. Restart it to move the folder.');
      }
      await this.#configure(config);
    } catch (error) {
      if (this.#config !== old) await this.#configure(old);
      this.#services.alarms.set('config', undefined);
      this.#services.alarms.set(
        'config',
        `the reload by ${by} failed, and the old settings stay: ${(error as Error).message}`,
      );
      throw error;
    }
    this.#services.alarms.set('config', undefined);
    this.log({ event: 'reload', reason: `the settings were reloaded by ${by}` });
    this.#bus.emit('config', this.#config);
  }

  async #stop(): Promise<void> {
    this.#state = 'stopping';
    await this.#reloading;
    this.#guard(() => this.#playout.halt());
    for (let waitedMs = 0; this.#playout.isBusy && waitedMs < STOP_WAIT_MS; waitedMs += BUSY_TICK_MS) {
      await this.#devices.pause(BUSY_TICK_MS);
      this.tick();
    }
    for (const part of this.#parts.toReversed()) await part.stop?.().catch((error) => this.#fail(error));
    this.#dispatcher.contents.abandon();
    this.log({ event: 'stop', reason: `${this.#config.station.id} has stopped` });
    this.tick();
    await Promise.race([this.#hooks.pending, sleep(2000, undefined, { ref: false })]);
    await this.#hooks.stop();
    this.tick();
    this.#state = 'stopped';
    clearTimeout(this.#timer?.handle);
    this.#journal.close();
  }
}
