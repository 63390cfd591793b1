// Times as the clock on the station's wall shows them. The console's pages use this too.

import { parseZone } from '../../cap/local-time.js';
import { zoneLabel } from '../../same/time-zones.js';

export const DAY = { month: 'short', day: 'numeric' } as const;
export const MINUTE = { hour: 'numeric', minute: '2-digit' } as const;
export const SECOND = { ...MINUTE, second: '2-digit' } as const;

/** Making a format costs far more than using it. */
const formats = new Map<string, Intl.DateTimeFormat>();

let systemZone: string | undefined;

/** The zone that the settings name, or else this computer's. */
export function zoneOf({ station }: { station: { time_zone?: string } }): string {
  if (station.time_zone) return station.time_zone;
  // An unknown TZ gives no name, or one that Intl itself refuses.
  systemZone ??= (new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC').replace('Etc/Unknown', 'UTC');
  return systemZone;
}

function makeFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat(locale, options);
  } catch {
    // An old browser may not know a new zone. Its own will do, if it is named.
    return new Intl.DateTimeFormat(locale, { ...options, timeZone: undefined, timeZoneName: 'short' });
  }
}

/** `zone` is a name or an offset. */
export function wallClock(
  time: string | number,
  zone: string,
  parts: Intl.DateTimeFormatOptions,
  locale = 'en-US',
): string {
  const parsed = parseZone(zone);
  // Node 20 takes no offset for a zone.
  const isOffset = typeof parsed === 'number';
  const options = isOffset ? { ...parts, timeZone: 'UTC', timeZoneName: undefined } : { ...parts, timeZone: zone };
  const key = JSON.stringify([locale, options]);
  const format = formats.get(key) ?? makeFormat(locale, options);
  formats.set(key, format);
  const text = format.format(new Date(time).getTime() + (isOffset ? parsed * 60_000 : 0));
  return text.replaceAll('\u202f', ' ').replace(/GMT[+-]\d+$/, (offset) => zoneLabel(zone) ?? offset);
}
