// Connects the monitors to their inputs.

import { pickChannel } from '../../audio/mixdown.js';
import type { AudioBlock } from '../../audio/stream.js';
import type { MonitorConfig } from '../../config/monitor.js';
import {
  channelName,
  frequenciesOf,
  groupMonitors,
  inputKey,
  type RadioInput,
  sourceOf,
} from '../../config/monitor-source.js';
import type { Config } from '../../config/schema.js';
import type { ChannelLevel } from '../../core/radio.js';
import type { Running } from '../../devices/device.js';
import type { AudioInputOptions } from '../../devices/input/input.js';
import { modeOf } from '../../devices/sdr/tuning.js';
import type { SerialInput } from '../../devices/serial/input.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import { Monitor, type MonitorContext, type Reception } from './monitor.js';

/** Monitors that share one input, such as the two channels of a card. */
interface Group extends Running {
  monitors: Monitor[];
}

interface Tap {
  monitor: Monitor;
  /** From 1. */
  channel?: number;
  reception?(): Reception;
}

/** Almost no header decodes below this, and noise alone stays well under it. */
const MIN_CARRIER_DB = -8;

function toGroup(monitors: Monitor[], input: Running | undefined): Group {
  return {
    monitors,
    async stop() {
      const stopped = input?.stop();
      for (const monitor of monitors) monitor.close();
      await stopped;
    },
  };
}

function feed({ monitor, channel, reception }: Tap, block: AudioBlock): void {
  try {
    const samples = pickChannel(block, channel);
    if (!samples)
      throw new Error(`its input has no channel ${channel}. Set channel to ${block.channels.length} or less`);
    monitor.setStatus({ state: 'up' });
    monitor.audio(samples, block.sampleRateHz, reception?.());
  } catch (error) {
    monitor.setStatus({ state: 'lost', reason: (error as Error).message });
  }
}

const listenersOf = (taps: Tap[]): AudioInputOptions => ({
  onAudio(block) {
    for (const tap of taps) feed(tap, block);
  },
  onStatus(status) {
    if (status.state !== 'up') for (const { monitor } of taps) monitor.setStatus(status);
  },
});

function startRadio(input: RadioInput, configs: MonitorConfig[], devices: Devices, context: MonitorContext): Group {
  let levels: ChannelLevel[] = [];
  const taps = configs.flatMap((config) => {
    const indexes = frequenciesOf(config).map((hz) => input.channels.indexOf(hz));
    const hasCarrier = () => indexes.some((index) => (levels[index]?.cnrDb ?? 0) > MIN_CARRIER_DB);
    return frequenciesOf(config).map((frequencyHz): Tap => {
      const index = input.channels.indexOf(frequencyHz);
      const radio = { label: channelName(config, frequencyHz), frequencyHz };
      return {
        monitor: new Monitor({ ...config, radio, isEmphasized: modeOf(input) === 'narrow' }, context),
        channel: index + 1,
        reception: () => ({ level: levels[index], hasCarrier: hasCarrier() }),
      };
    });
  });
  const { onAudio, onStatus } = listenersOf(taps);
  const radio = devices.startSdrInput(input, {
    onStatus,
    onAudio(block) {
      levels = radio.levels();
      onAudio(block);
    },
  });
  return toGroup(
    taps.map(({ monitor }) => monitor),
    radio,
  );
}

function startBoard(input: SerialInput, monitors: Monitor[], devices: Devices): Group {
  const board = devices.startSerialInput?.(input, {
    onEvent(event) {
      for (const monitor of monitors) monitor.report(event, input.protocol);
    },
    onStatus(status) {
      for (const monitor of monitors) monitor.setStatus(status);
    },
  });
  return toGroup(monitors, board);
}

function startGroup(configs: MonitorConfig[], devices: Devices, context: MonitorContext): Group {
  const { is, input } = sourceOf(configs);
  if (is === 'radio') return startRadio(input, configs, devices, context);
  const taps = configs.map((config) => ({ monitor: new Monitor(config, context), channel: config.channel }));
  const monitors = taps.map(({ monitor }) => monitor);
  if (is === 'board') return startBoard(input, monitors, devices);
  if (is === 'udp') return toGroup(monitors, devices.startUdpAudio?.(input, listenersOf(taps)));
  const onOverrun = () => {
    for (const monitor of monitors) monitor.overrun();
  };
  const watched = input.kind === 'device' ? { ...input, onOverrun } : input;
  return toGroup(monitors, devices.startAudioInput(watched, listenersOf(taps)));
}

/** A change to these is no reason to open an input again. */
const UNWATCHED = { silence_s: 0, silence_dbfs: -90, expect_tests: false };

export class Monitors {
  /** A change of settings that is under way. */
  pending: Promise<void> | undefined;
  readonly #groups: RunningSet<MonitorConfig[], Group>;
  readonly #latest = new Map<string, MonitorConfig>();
  #running: MonitorConfig[][] = [];
  #wanted: MonitorConfig[][] = [];
  /** The groups that keep their old settings until the alert that they are recording has ended. */
  #kept: MonitorConfig[][] = [];

  constructor(
    devices: Devices,
    private readonly context: Omit<MonitorContext, 'silenceOf'>,
  ) {
    const silenceOf = (name: string) => this.#latest.get(name) ?? UNWATCHED;
    this.#groups = new RunningSet((configs) => startGroup(configs, devices, { ...context, silenceOf }));
  }

  get all(): Monitor[] {
    return this.#groups.items.flatMap(({ monitors }) => monitors);
  }

  /** A monitor that is recording an alert keeps its old settings until the message ends. */
  async configure({ monitor }: Config): Promise<void> {
    for (const config of monitor) this.#latest.set(config.name, config);
    this.#wanted = groupMonitors(monitor.map((config) => ({ ...config, ...UNWATCHED })));
    await this.pending;
    await this.#change();
    for (const { name } of this.#kept.flat())
      this.context.log({ event: 'notice', source: name, reason: 'its new settings wait until its alert has ended' });
  }

  tick(): void {
    if (this.pending || this.#kept.every((group) => this.#isNeeded(group))) return;
    this.#change().catch(({ message }) =>
      this.context.alarms.set('config', `a monitor's new settings failed: ${message}`),
    );
  }

  async stop(): Promise<void> {
    this.#kept = [];
    await this.pending;
    await this.#groups.stop();
  }

  #isNeeded(group: MonitorConfig[]): boolean {
    return group.some(({ name }) => this.context.isNeeded(name));
  }

  #change(): Promise<void> {
    const wanted = this.#wanted.map((group) => JSON.stringify(group));
    this.#kept = this.#running.filter((group) => !wanted.includes(JSON.stringify(group)) && this.#isNeeded(group));
    const kept = this.#kept.flat();
    const clashes = (config: MonitorConfig) =>
      kept.some((old) => old.name === config.name || inputKey(old) === inputKey(config));
    this.#running = [...this.#kept, ...this.#wanted.filter((group) => !group.some(clashes))];
    const changing = this.#groups.update(this.#running).finally(() => {
      this.pending = undefined;
    });
    this.pending = changing.catch(() => {});
    return changing;
  }
}
