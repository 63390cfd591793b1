// [station]: who the station is, and how it treats doubt.

import { isLanguageTag } from '../cap/languages.js';
import { checkTimeZone } from '../same/explain.js';
import { timeZoneOf, zoneAbbreviated } from '../same/time-zones.js';
import { about } from './about.js';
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
const US_ZONES = [
  ...['New_York', 'Chicago', 'Denver', 'Phoenix', 'Los_Angeles', 'Anchorage', 'Puerto_Rico'].map(
    (city) => `America/${city}`,
  ),
  'Pacific/Honolulu',
];
const IN_DOUBT = { log: 'Only log it', hold: 'Hold it for an operator', relay: 'Follow the rules' };
const LANGUAGE = 'a language tag, such as "en-US" or "es"';

export const station = (path: PathField) =>
  table({
    id: about(text('1 to 8 ASCII characters in quotes, such as "WXYZ/FM"', /^(?=.*\S)[ -~]{1,8}$/), {
      label: 'Call sign or name',
      help: 'Up to 8 characters.',
    }),
    locations: about(locationCodes, {
      label: 'Places',
      help: 'Your counties, by name or code. tocsin places finds them.',
    }),
    position: about(position.optional(), {
      label: 'Latitude and longitude',
      help: 'Such as 41.37, -83.65. It tells whether a warned area covers you.',
      example: [41.37, -83.65],
      isCommon: true,
    }),
    state_dir: about(path.prefault('state'), { label: 'State folder', help: 'It holds the journal.' }),
    originator: about(choice('EAS', 'CIV', 'WXR', 'PEP').default('EAS'), {
      label: 'Originator',
      help: "The code that the station's own alerts are sent with.",
    }),
    time_zone: about(
      text(ZONE)
        .transform((zone) => zoneAbbreviated(zone) ?? zone)
        .refine(isTimeZone, ZONE)
        .optional(),
      {
        label: 'Time zone',
        unset: "the first county's",
        example: 'America/New_York',
        isCommon: true,
        options: Object.fromEntries(US_ZONES.map((zone) => [zone, ''])),
      },
    ),
    languages: about(list(text(LANGUAGE).refine(isLanguageTag, LANGUAGE), '["en-US", "es"]').default(['en-US']), {
      label: 'Languages',
      help: 'The languages to air, in order, such as en-US, es.',
      isCommon: true,
    }),
    recovered: about(choice('log', 'hold', 'relay').default('log'), {
      label: 'A header whose three copies all differ',
      options: IN_DOUBT,
    }),
    clock_in_doubt: about(choice('relay', 'hold').default('relay'), {
      label: 'An alert that seems expired while the clock is in doubt',
      options: { relay: IN_DOUBT.relay, hold: IN_DOUBT.hold },
    }),
    clock_has_battery: about(flag.default(false), { label: 'The clock is right at boot, with no time service' }),
    repeat_interrupted: about(flag.default(true), { label: 'Air an alert again if a national message cut it short' }),
  }).transform((value) => ({ ...value, time_zone: value.time_zone ?? value.locations.map(timeZoneOf).find(Boolean) }));
