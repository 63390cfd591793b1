// [station]: who the station is, and how it treats doubt.

import { isLanguageTag } from '../cap/languages.js';
import { checkTimeZone } from '../same/explain.js';
import { timeZoneOf, zoneAbbreviated } from '../same/time-zones.js';
import { choice, flag, list, locationCodes, type PathField, position, table, text } from './fields.js';

function isTimeZone(zone: string): boolean {
  try {
    checkTimeZone(zone);
    return true;
  } catch {
    return false;
  }
}

const ZONE = 'a time zone, such as "America/New_York" or "-05:00"';
const LANGUAGE = 'a language tag, such as "en-US" or "es"';

export const station = (path: PathField) =>
  table({
    id: text('1 to 8 ASCII characters in quotes, such as "WXYZ/FM"', /^(?=.*\S)[ -~]{1,8}$/),
    locations: locationCodes,
    position: position.optional(),
    state_dir: path.prefault('state'),
    originator: choice('EAS', 'CIV', 'WXR', 'PEP').default('EAS'),
    time_zone: text(ZONE)
      .transform((zone) => zoneAbbreviated(zone) ?? zone)
      .refine(isTimeZone, ZONE)
      .optional(),
    languages: list(text(LANGUAGE).refine(isLanguageTag, LANGUAGE), '["en-US", "es"]').default(['en-US']),
    recovered: choice('log', 'hold', 'relay').default('log'),
    clock_in_doubt: choice('relay', 'hold').default('relay'),
    clock_has_battery: flag.default(false),
    repeat_interrupted: flag.default(true),
  }).transform((value) => ({ ...value, time_zone: value.time_zone ?? value.locations.map(timeZoneOf).find(Boolean) }));
