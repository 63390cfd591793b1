// The file that `tocsin init` writes. Every line that is commented out with "#" and no space is a working setting.

import { describePlace } from '../same/places.js';
import { timeZoneOf } from '../same/time-zones.js';
import { settingsText } from './write.js';

/** The names of profiles in hw/. */
interface BoardNames {
  audio?: string;
  relays?: string;
}

/** What a new station relays: every warning, and the emergencies whose codes end in another letter. */
export const FIRST_RULE = { events: ['??W', 'TOR', 'SVR', 'CEM', 'CAE', 'EVI', 'LAE'], action: 'relay' };

/** Named boards are listened to at once. Going on air is left to the owner, who has yet to set a call sign. */
export function configTemplate(id: string, locations: readonly string[], { audio, relays }: BoardNames = {}): string {
  const values = {
    station: { id, locations: [...locations], state_dir: 'state', ...zoneOf(locations) },
    monitor: [{ name: 'lp1', device: audio ? 'board' : 'default' }],
    output: { file: 'air.wav' },
    rule: [FIRST_RULE],
    hardware: (audio ?? relays) === undefined ? undefined : { audio, relays },
  };
  const opening = `# Tocsin station settings, for ${locations.map((code) => describePlace(code).name).join('; ')}.
# Paths are relative to this file. docs/config.md lists every key.
# To use a setting, remove the # before it and before its [table].`;
  const examples = {
    rule: [{ events: ['??A'], action: 'delay', delay_s: 60 }],
    notify: [{ service: 'ntfy', url: 'https://ntfy.example.org/a-name-no-one-will-guess' }],
    wea: [{ quiet_hours: { from: '22:00', to: '07:00' } }],
    relay: [{ role: 'on_air', ...(relays ? { channel: 1 } : { line: 26, active_low: true }) }],
  };
  return settingsText(values, { opening, isWhole: true, examples });
}

export function zoneOf(locations: readonly string[]): { time_zone?: string } {
  const zone = locations.map(timeZoneOf).find(Boolean);
  return zone ? { time_zone: zone } : {};
}
