// Makes a station's parts and joins them.
//
//   hear/                       decide/
//   monitors ─┐                    │        ┌─ air/: playout ─ relays, output, serial outputs
//   feeds ────┼─────────────── dispatcher ──┼─ message/: each copy's audio
//   controls ─┘                    │        └─ tell/: notices, the home speaker
//   wea/ ───────────────────── journal ─ bus ─ hooks, console, fleet

import type { Config } from '../config/schema.js';
import type { SameHeader } from '../same/header.js';
import type { Entry, EntryDraft } from '../store/entry.js';
import { Journal } from '../store/journal.js';
import type { Hearing } from './air/monitor-tap.js';
import { Output } from './air/output.js';
import { Playout } from './air/playout.js';
import { Relays } from './air/relays.js';
import { SerialOutputs } from './air/serial-outputs.js';
import { isImmediate, isWaiting } from './alert.js';
import { Bus } from './bus.js';
import { inWords } from './causes.js';
import { Controls } from './controls.js';
import { urgencyOf } from './decide/feed-policy.js';
import type { Devices } from './devices.js';
import { Dispatcher } from './dispatcher.js';
import type { Hazard } from './hazard.js';
import { Feeds } from './hear/feeds.js';
import type { Heard } from './hear/monitor.js';
import { Monitors } from './hear/monitors.js';
import { Switches } from './hear/switches.js';
import { Integrity } from './integrity.js';
import { JournalKeeper } from './journal-keeper.js';
import { Alarms, type Part, type Services } from './services.js';
import { SettingsAlarm } from './settings-alarm.js';
import type { SharedHeader } from './share/protocol.js';
import { Sharing } from './share/sharing.js';
import { UnitReader } from './share/unit-reader.js';
import { DebtBook } from './tell/debt-book.js';
import { Hooks } from './tell/hooks.js';
import { Notices } from './tell/notices.js';
import { Speaker } from './tell/speaker/speaker.js';
import { Timekeeper } from './time/timekeeper.js';
import { WeeklyTest } from './time/weekly-test.js';
import { WeaDevices } from './wea/devices.js';
import { isOnlyForWea, WeaFromCap } from './wea/from-cap.js';
import { Wea } from './wea/wea.js';

export interface Owner {
  config(): Config;
  isRunning(): boolean;
  /** There is work for the next tick. */
  wake(): void;
}

export type Wiring = ReturnType<typeof wire>;

/** Takes the state folder, and throws a TocsinError if it cannot. */
export function wire(devices: Devices, { config, isRunning, wake }: Owner) {
  const { clock, isReplay } = devices;
  const { state_dir, clock_has_battery } = config().station;
  const journal = new Journal(state_dir);
  const bus = new Bus(fail);
  const keeper = new JournalKeeper(journal, clock, bus);
  const services: Services = { clock, log, alarms: new Alarms(log) };

  function log(draft: EntryDraft): Entry {
    const entry = keeper.append(draft);
    for (const part of [hooks, debts, relays, weeklyTest, dispatcher, sharing]) part.notice(entry);
    wake();
    return entry;
  }

  function fail(error: unknown): void {
    if (process.env.TOCSIN_DEBUG) console.error(error);
    const reason = `unexpected: ${(error as Error).message}. Set TOCSIN_DEBUG=1 for a stack trace to report`;
    services.alarms.set('internal', reason);
  }

  /** A fault in one step must not take down the rest. */
  function guard<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      fail(error);
      return undefined;
    }
  }

  /** With `third`, a clear third burst differs from a header that was heard before. */
  function hear(heard: Heard, third?: SameHeader, passed?: SharedHeader): void {
    speaker.hear(third ? { ...heard, header: third } : heard);
    guard(() => dispatcher.submit(third ? { type: 'third-burst', heard, third } : { type: 'header', heard }));
    guard(() => sharing.keepHeader(heard, third, passed));
  }

  function applyRelays(): void {
    const pending = queue.open.some(isWaiting);
    const [weaPulse, warning] = [wea.pulse, speaker.isWarning];
    relays.apply({ air: playout.air(), pending, fault: services.alarms.any, weaPulse, warning });
  }

  // Entries that were made while the clock was in doubt say nothing of the time.
  const believedMs = journal.setting<number>('believedMs') ?? journal.lastTimeMs();
  const past = { lastRunMs: isReplay ? 0 : believedMs, believedMs, hasBattery: clock_has_battery };
  const timekeeper = new Timekeeper(services, devices.clockFacts, past, {
    onJump(byMs) {
      dispatcher.submit({ type: 'clock-step', byMs });
      wea.offer({ type: 'clockStep', byMs });
    },
    onDoubt: (timeMs) => journal.setSetting('believedMs', timeMs),
  });
  const dispatcher: Dispatcher = new Dispatcher({
    ...services,
    journal,
    timekeeper,
    config,
    wake,
    isHeldOff: () => switches.holdOff,
    askFeeds: (alert) => feeds.ask(alert),
  });
  const { decider, alertAudio } = dispatcher;
  const { queue } = decider;
  const playout: Playout = new Playout({
    ...services,
    journal,
    queue,
    alertAudio,
    config,
    next() {
      const { nowMs, clockInDoubt } = timekeeper.moment();
      const { holdOff } = switches;
      return queue.next(nowMs, { holdOff, clockInDoubt, awaitsCapPoll: (alert) => feeds.awaitsPoll(alert) });
    },
    nameOf: (alert) => decider.nameOf(alert),
    report: (alert, step) => dispatcher.submit({ type: 'air', alert, step }),
    onAir(air) {
      applyRelays();
      journal.isHurried = air !== null && isImmediate(air.code);
      bus.emit('air', air);
      return relays.keyed();
    },
    reopen: () => output.reopen(),
  });
  const hearing: Hearing = {
    bus,
    channelsOf: (name) => monitors.all.flatMap((monitor) => (monitor.name === name ? monitor.status() : [])),
  };
  const output: Output = new Output(devices, services, playout, hearing);
  const relays = new Relays(devices, services);
  const speaker: Speaker = new Speaker(devices, {
    ...{ ...services, journal, hearing },
    debts: { of: (key) => debts.of(key), settle: (key, owed) => debts.settle(key, owed) },
    moment: () => timekeeper.moment(),
  });
  const wea = new Wea(devices, services, journal, bus, (sampleRateHz) => speaker.lend(sampleRateHz));
  const controls = new Controls({ ...services, dispatcher, playout, timekeeper, wea, speaker, config, isRunning });
  const switches = new Switches(devices, services, (button, by) => controls.press(button, by));
  const monitors = new Monitors(devices, {
    ...services,
    bus,
    isReplay,
    hear,
    contradict: hear,
    isNeeded: (name) => alertAudio.isRecordingFrom(name),
  });
  const weaFromCap = new WeaFromCap(services, journal, (input) => wea.offer(input));
  bus.on('position', (position) => weaFromCap.moveTo(position));
  const feeds: Feeds = new Feeds(devices, services, {
    wake,
    journal,
    isClockInDoubt: () => timekeeper.moment().clockInDoubt,
    inForceSinceMs: () =>
      journal.hazards
        .entries<Hazard>()
        .flatMap(([, { places, messages }]) => (places.length ? messages : []))
        .reduce((earliestMs, { sentMs }) => Math.min(earliestMs, sentMs), Infinity),
    urgencyOf,
    readUnit: (options) => new UnitReader({ ...services, sharing, hear, config }, options),
    take(entry, feed, origin) {
      if (isOnlyForWea(entry, feed)) return guard(() => weaFromCap.takeAndLog(entry, feed, origin));
      const decisions = guard(() => dispatcher.submit({ type: 'cap', entry, feed, origin })) ?? [];
      guard(() => weaFromCap.take(entry, feed));
      const rejection = decisions.find((each) => each.type === 'entry' && each.entry.event === 'rejected');
      if (!rejection) guard(() => sharing.keepCap(entry, feed.name));
      return rejection?.type === 'entry' ? inWords(...rejection.causes).reason : undefined;
    },
  });
  const sharing: Sharing = new Sharing({
    ...{ ...services, journal, isReplay, config },
    moment: () => timekeeper.moment(),
    integrity: () => integrity.status(),
    feeds: () => feeds.status(),
  });
  const hooks = new Hooks(devices, services, journal);
  const { sendNotice } = devices;
  const debts: DebtBook = new DebtBook({ ...services, dispatcher, timekeeper, feeds, config, stoppedMs: believedMs });
  const notices: Notices = new Notices({
    ...services,
    journal,
    debts,
    isReplay,
    sendNotice,
    moment: () => timekeeper.moment(),
    catchUp: () => feeds.catchUp(),
  });
  const deliveries = [hooks.deliveries, notices.deliveries];
  const weeklyTest = new WeeklyTest(services, journal, () => controls.sendTest('the weekly schedule'));
  const integrity = new Integrity(devices.verifyInstall, services);
  /** In the order of starting: outputs are safe and ready before anything is heard. */
  const parts: Part[] = [
    relays,
    new SerialOutputs(devices, services, bus),
    output,
    weeklyTest,
    switches,
    wea,
    speaker,
    new WeaDevices(devices, services, (input) => guard(() => wea.offer(input))),
    weaFromCap,
    feeds,
    monitors,
    integrity,
    new SettingsAlarm(services),
  ];
  return {
    ...{ services, journal, keeper, bus, timekeeper, parts, guard, fail },
    ...{ monitors, feeds, sharing, switches, controls, dispatcher, decider, queue, alertAudio },
    ...{ playout, output, speaker, relays, applyRelays, wea, hooks, debts, notices, deliveries, weeklyTest, integrity },
  };
}
