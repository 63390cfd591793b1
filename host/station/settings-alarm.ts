// Keeps an alarm raised for as long as something in the settings would silence the station.

import type { Config } from '../config/schema.js';
import { silencingWarnings } from '../config/warnings.js';
import type { Services } from './services.js';

export class SettingsAlarm {
  #reason = '';

  constructor(private readonly services: Services) {}

  async configure(config: Config): Promise<void> {
    const reason = (await silencingWarnings(config)).map(({ text }) => text).join('. Also, ');
    if (!reason) this.services.alarms.set('settings', undefined);
    else if (reason !== this.#reason) this.services.alarms.raise('settings', reason);
    this.#reason = reason;
  }
}
