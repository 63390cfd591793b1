// The cellular modems and the source of position that feed the station's WEA receiver.

import { basename, join } from 'node:path';
import type { Config } from '../../config/schema.js';
import { type GnssConfig, GPSD_PORT, type ModemConfig } from '../../config/wea.js';
import type { Running, StatusListener } from '../../devices/device.js';
import { parseAddress } from '../../devices/sdr/address.js';
import type { WeaInput } from '../../wea/events.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';

/** A bad cable damages every page, and a tower repeats its pages for hours. */
const NOTICE_GAP_MS = 60_000;

export class WeaDevices {
  #pinFile: string | undefined;
  readonly #modems = new RunningSet((config: ModemConfig) => this.#startModem(config));
  readonly #positions = new RunningSet((config: GnssConfig) => this.#startPosition(config));

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly offer: (input: WeaInput) => void,
  ) {}

  async configure({ wea, station }: Config): Promise<void> {
    // A new state_dir takes effect at the next start.
    this.#pinFile ??= join(station.state_dir, 'refused-pins.json');
    await this.#positions.update(wea?.gnss ? [wea.gnss] : []);
    await this.#modems.update(wea?.modem ?? []);
  }

  async stop(): Promise<void> {
    await Promise.all([this.#modems.stop(), this.#positions.stop()]);
  }

  #startModem({ serial: path, name = basename(path), baud, pin, commands }: ModemConfig): Running {
    const { clock, log } = this.services;
    const source = `modem:${name}`;
    let noticedMs = -Infinity;
    return this.#watched(source, 'the modem is set up for WEA', (onStatus) =>
      this.devices.startModem?.({
        path,
        baudRate: baud,
        pin,
        pinFile: this.#pinFile,
        commands,
        onStatus,
        onPdu: (pdu) => this.offer({ type: 'pdu', pdu, carrier: name }),
        onNotice(reason) {
          if (clock.steadyMs() - noticedMs < NOTICE_GAP_MS) return;
          noticedMs = clock.steadyMs();
          log({ event: 'notice', source, reason });
        },
      }),
    );
  }

  #startPosition({ serial: path, baud, gpsd = '' }: GnssConfig): Running {
    return this.#watched('position', 'the position is known', (onStatus) =>
      this.devices.startPosition?.(
        path ? { kind: 'nmea', path, baudRate: baud } : { kind: 'gpsd', ...parseAddress(gpsd, GPSD_PORT) },
        { onStatus, onFix: (fix) => this.offer({ type: 'fix', ...fix }) },
      ),
    );
  }

  /** These devices are silent between alerts, so the journal says when each begins to work. */
  #watched(source: string, working: string, start: (onStatus: StatusListener) => Running | undefined): Running {
    const { alarms, log } = this.services;
    const running = start((status) => {
      alarms.follow(source)(status);
      if (status.state === 'up') log({ event: 'notice', source, reason: working });
    });
    return {
      async stop() {
        alarms.drop(source);
        await running?.stop();
      },
    };
  }
}
