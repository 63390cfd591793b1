// Buttons and switches on GPIO lines.

import type { SwitchConfig } from '../../config/gpio.js';
import type { Config } from '../../config/schema.js';
import type { Running } from '../../devices/device.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';

export type Button = Exclude<SwitchConfig['role'], 'hold_off'>;

/** A button that is found down when its line opens is stuck or miswired, and must not send a test at every boot. */
const SETTLE_MS = 1000;

export class Switches {
  readonly #switches = new RunningSet((config: SwitchConfig) => this.#start(config));

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly press: (button: Button, by: string) => void,
  ) {}

  get holdOff(): boolean {
    return this.#switches.items.some(({ holdsOff }) => holdsOff);
  }

  configure(config: Config): Promise<void> {
    return this.#switches.update(config.switch);
  }

  stop(): Promise<void> {
    return this.#switches.stop();
  }

  #start({ role, chip, line, active_low, bias }: SwitchConfig): Running & { holdsOff: boolean } {
    const { clock, log, alarms } = this.services;
    const source = `${role}@${line}`;
    let openedMs = clock.steadyMs();
    const item = {
      holdsOff: false,
      async stop() {
        alarms.drop(`switch:${source}`);
        await watch?.stop();
      },
    };
    const watch = this.devices.watchGpioInput?.({
      chip,
      line,
      activeLow: active_low,
      bias,
      onStatus(status) {
        openedMs = clock.steadyMs();
        alarms.follow(`switch:${source}`)(status);
      },
      onChange: (active) => {
        if (role === 'hold_off') {
          item.holdsOff = active;
          log({ event: 'operator', source, reason: `hold-off is ${active ? 'on' : 'off'}` });
        } else if (active && clock.steadyMs() - openedMs < SETTLE_MS) {
          log({
            event: 'notice',
            source,
            reason: 'the button was already down, and is ignored. Check its wiring and active_low',
          });
        } else if (active) this.press(role, `the ${role} button`);
      },
    });
    return item;
  }
}
