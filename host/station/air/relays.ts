// The relay lines. Each one's level is worked out afresh from the station's state, so none can be left closed.

import { lineName, type RelayConfig } from '../../config/gpio.js';
import type { Config } from '../../config/schema.js';
import type { Running } from '../../devices/device.js';
import type { OutputLine } from '../../devices/gpio/gpio.js';
import type { Entry } from '../../store/entry.js';
import { matchesEither } from '../alert.js';
import type { Devices } from '../devices.js';
import type { AirStatus } from '../on-air.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';

export interface RelayState {
  air: AirStatus | null;
  pending: boolean;
  fault: boolean;
  weaPulse: boolean;
  /** The home speaker is giving a warning. */
  warning: boolean;
}

export interface RelayStatus {
  name: string;
  role: RelayConfig['role'];
  active: boolean;
  /** False when its changes are only logged. */
  hardware: boolean;
}

interface Relay extends Running {
  config: RelayConfig;
  status: RelayStatus;
  pulseUntilMs: number;
  /** Resolves when the line has reached its level. */
  set(active: boolean): Promise<void>;
}

const STAND_INS = (['on_air', 'pending', 'attention', 'fault'] as const).map((role) => ({ role, active_low: false }));

function isActive(
  { config, pulseUntilMs }: Relay,
  { air, pending, fault, weaPulse, warning }: RelayState,
  steadyMs: number,
): boolean {
  switch (config.role) {
    case 'on_air':
      return air !== null;
    case 'pending':
      return pending;
    case 'attention':
      return air?.phase === 'attention';
    case 'fault':
      return fault;
    case 'wea':
      return weaPulse;
    case 'speaker':
      return warning;
    case 'event':
      return config.pulse_s
        ? steadyMs < pulseUntilMs
        : air !== null && matchesEither(config.events, air.code, air.hazardCode);
  }
}

export class Relays {
  readonly #relays = new RunningSet((config: RelayConfig) => this.#start(config));

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
  ) {}

  status(): RelayStatus[] {
    return this.#relays.items.map(({ status }) => ({ ...status }));
  }

  apply(state: RelayState): void {
    const steadyMs = this.services.clock.steadyMs();
    for (const relay of this.#relays.items) void relay.set(isActive(relay, state, steadyMs));
  }

  /** Resolves when the lines that put audio on the air have followed the last `apply`. */
  async keyed(): Promise<void> {
    const lines = this.#relays.items.filter(({ config }) => config.role === 'on_air');
    await Promise.all(lines.map((relay) => relay.set(relay.status.active)));
  }

  /** Starts the timed pulses for an alert that has just been accepted, whether or not there is an output to air it. */
  notice({ event, cause, code, detail }: Entry): void {
    if (!code || (event !== 'queued' && event !== 'held' && cause !== 'no-output')) return;
    for (const relay of this.#relays.items) {
      const { events, pulse_s } = relay.config;
      if (pulse_s && matchesEither(events, code, detail?.hazardCode))
        relay.pulseUntilMs = this.services.clock.steadyMs() + pulse_s * 1000;
    }
  }

  configure({ relay }: Config): Promise<void> {
    return this.#relays.update(relay.length ? relay : STAND_INS);
  }

  stop(): Promise<void> {
    return this.#relays.stop();
  }

  #openLine({ chip, line, active_low, serial, signal = 'rts' }: RelayConfig, alarm: string): OutputLine | undefined {
    const onStatus = this.services.alarms.follow(alarm);
    if (serial) return this.devices.openSerialLine?.({ path: serial, line: signal, onStatus });
    if (line === undefined) return undefined;
    return this.devices.openGpioOutput?.({ chip, line, activeLow: active_low, onStatus });
  }

  #start(config: RelayConfig): Relay {
    const { alarms, log } = this.services;
    const [{ role }, name] = [config, lineName(config)];
    const line = this.#openLine(config, `relay:${name}`);
    const status = { name, role, active: false, hardware: Boolean(line) };
    let settled = Promise.resolve();
    const set = (active: boolean): Promise<void> => {
      if (active === status.active) return settled;
      status.active = active;
      settled = line?.set(active) ?? settled;
      log({
        event: 'relay',
        source: name,
        reason: `${active ? 'on' : 'off'}${line ? '' : ' (no hardware)'}`,
        detail: { role, active },
      });
      return settled;
    };
    return {
      config,
      status,
      pulseUntilMs: 0,
      set,
      async stop() {
        void set(false);
        await line?.stop();
        alarms.drop(`relay:${name}`);
      },
    };
  }
}
