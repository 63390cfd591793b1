// Tells signs, character generators and encoders what is on air. Nothing waits for them.

import { basename } from 'node:path';
import type { Config } from '../../config/schema.js';
import type { SerialOutputConfig } from '../../config/serial-output.js';
import type { Running } from '../../devices/device.js';
import { matchesEither } from '../alert.js';
import type { Bus } from '../bus.js';
import type { Devices } from '../devices.js';
import type { AirStatus } from '../on-air.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';

const LAST_EOM_MS = 1000;

export class SerialOutputs {
  readonly #outputs = new RunningSet((config: SerialOutputConfig) => this.#start(config));

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly bus: Bus,
  ) {}

  configure({ serial_output }: Config): Promise<void> {
    return this.#outputs.update(serial_output);
  }

  stop(): Promise<void> {
    return this.#outputs.stop();
  }

  #start({ serial: path, name = basename(path), protocol, baud, events, max_characters }: SerialOutputConfig): Running {
    const source = `serial:${name}`;
    const onStatus = this.services.alarms.follow(source);
    const output = this.devices.openSerialOutput?.({ path, protocol, baudRate: baud, onStatus });
    if (!output) return { stop: async () => {} };
    const watch = (sending: Promise<boolean>, what: string, { header, code, alertId }: AirStatus) =>
      void sending.then((isSent) => {
        const reason = `${what} was not sent to ${path}. Check its cable`;
        if (!isSent) this.services.log({ event: 'notice', source, header, code, alertId, reason });
      });
    let unclosed: AirStatus | undefined;
    const close = (air = unclosed) => {
      unclosed = undefined;
      if (air) watch(output.sendEom(), 'the end of message', air);
    };
    const unsubscribe = this.bus.on('air', (air) => {
      // An encoder that was sent a header would stay on air, so it gets its EOM even when the audio output is lost.
      if (!air || !matchesEither(events, air.code, air.hazardCode)) close();
      // This includes an EOM that a crash kept from being sent.
      else if (air.phase === 'eom') close(air);
      else if (air.phase === 'header') {
        unclosed = air;
        const otherTexts = air.texts?.slice(1).map(({ text }) => text);
        watch(
          output.sendAlert({ header: air.header, text: air.text, otherTexts, maxCharacters: max_characters }),
          'the alert',
          air,
        );
      }
    });
    return {
      stop: async () => {
        unsubscribe();
        // A reload may remove an encoder in the middle of an alert.
        if (unclosed) await Promise.race([output.sendEom(), this.devices.pause(LAST_EOM_MS)]);
        this.services.alarms.drop(source);
        await output.stop();
      },
    };
  }
}
