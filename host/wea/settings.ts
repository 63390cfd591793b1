// A receiver's settings: their defaults, the check on what is given, and which alerts they let through.

import { isLatLon, type LatLon } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import type { WeaClass, WeaProfile } from './classes.js';
import {
  allowedChoices,
  choiceFor,
  defaultOptions,
  menuFor,
  type WeaChoice,
  type WeaOption,
  type WeaOptions,
} from './options.js';
import { isQuietHours, type QuietHours } from './quiet.js';

/** `notify` is a short, ordinary notification in place of the WEA signal. */
export type WeaSignal = 'wea' | 'notify' | 'none';

export interface WeaSettings {
  profile: WeaProfile;
  options: WeaOptions;
  /** Preferred languages. They choose among the additional-language identifiers only (RQMT-1310). */
  languages: string[];
  location: 'on' | 'off';
  /** Where a device that never moves is. With null, the position comes from `fix` inputs. */
  position: LatLon | null;
  positionAccuracyM: number;
  /** How long to wait for a fix when the alert does not say. */
  waitS: number;
  sound: boolean;
  vibration: boolean;
  /** During a call or other session (RQMT-1240, RQMT-1290). */
  busySound: WeaSignal;
  busyVibration: WeaSignal;
  /** How many times an unacknowledged alert signals again, and how far apart (RQMT-1230, RQMT-1280). */
  reminders: number;
  reminderS: number;
  /** The menu of the rules in force has no `dnd`. With this, the classes that the proposal defers wait under them too. */
  deferLessSevere: boolean;
  quietHours: QuietHours | null;
  /** After this long untouched the device counts as not to be disturbed. With null it never does. */
  idleS: number | null;
  /** Places of interest, whose alerts are presented wherever the device is (DHS 2.7). */
  places: { name: string; position: LatLon }[];
  /** Present an update to a presented alert even outside its area (DHS 2.7). */
  followUpdates: boolean;
  /** Know an alert from another carrier by its content, since each numbers alerts its own way (DHS 2.8). */
  mergeCarriers: boolean;
}

const DEFAULTS: WeaSettings = {
  profile: 'current',
  options: {},
  languages: ['en'],
  location: 'on',
  position: null,
  positionAccuracyM: 0,
  waitS: 30,
  sound: true,
  vibration: true,
  busySound: 'notify',
  busyVibration: 'notify',
  reminders: 5,
  reminderS: 120,
  deferLessSevere: false,
  quietHours: null,
  idleS: 3600,
  places: [],
  followUpdates: false,
  mergeCarriers: false,
};

type Check = [accepts: (value: unknown) => boolean, wanted: string];

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const oneOf = (...values: unknown[]): Check => [(value) => values.includes(value), values.join(' or ')];
const between = (min: number, max: number): Check => [
  (value) => typeof value === 'number' && value >= min && value <= max,
  `a number from ${min} to ${max}`,
];
const orNull = ([accepts, wanted]: Check): Check => [(value) => value === null || accepts(value), `${wanted}, or null`];
const listOf = ([accepts, wanted]: Check): Check => [
  (value) => Array.isArray(value) && value.every(accepts),
  `a list of ${wanted}`,
];

const CHECKS: Record<keyof WeaSettings, Check> = {
  profile: oneOf('current', 'proposed'),
  options: [isRecord, 'an object such as {"amber": "off"}'],
  languages: listOf([
    (code) => typeof code === 'string' && /^[a-z]{2}$/.test(code),
    'two-letter codes, such as en and es',
  ]),
  location: oneOf('on', 'off'),
  position: orNull([isLatLon, '[latitude, longitude] in degrees']),
  positionAccuracyM: between(0, 1e7),
  waitS: between(1, 254),
  sound: oneOf(true, false),
  vibration: oneOf(true, false),
  busySound: oneOf('wea', 'notify', 'none'),
  busyVibration: oneOf('wea', 'notify', 'none'),
  reminders: between(0, 10_000),
  reminderS: between(15, 86_400),
  deferLessSevere: oneOf(true, false),
  quietHours: orNull([isQuietHours, 'such as {"from": "22:00", "to": "07:00", "timeZone": "America/Chicago"}']),
  idleS: orNull(between(1, 86_400)),
  places: listOf([
    (place) => isRecord(place) && typeof place.name === 'string' && isLatLon(place.position),
    '{name, position: [latitude, longitude]}',
  ]),
  followUpdates: oneOf(true, false),
  mergeCarriers: oneOf(true, false),
};

/** A checked copy of some settings, without those that are undefined. */
export function checkSettings(given: unknown): Partial<WeaSettings> {
  if (!isRecord(given)) throw new TocsinError('The WEA settings must be an object.');
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [key, value] of entries) {
    if (!Object.hasOwn(CHECKS, key)) {
      throw new TocsinError(`There is no WEA setting ${JSON.stringify(key)}: use ${Object.keys(CHECKS).join(', ')}.`);
    }
    const [accepts, wanted] = CHECKS[key as keyof WeaSettings];
    if (!accepts(value)) throw new TocsinError(`The WEA setting ${key} must be ${wanted}.`);
  }
  return structuredClone(Object.fromEntries(entries));
}

export function checkOptions(profile: WeaProfile, options: WeaOptions = {}): void {
  for (const [option, choice] of Object.entries(options)) {
    if (option === 'national') throw new TocsinError('National Alerts are always presented, and have no option.');
    const allowed = allowedChoices(profile, option);
    if (!allowed.length) {
      const names = Object.keys(defaultOptions(profile)).join(', ');
      throw new TocsinError(`The ${profile} profile has no option ${JSON.stringify(option)}: use ${names}.`);
    }
    if (!allowed.includes(choice)) {
      throw new TocsinError(`In the ${profile} profile, the option ${option} must be ${allowed.join(' or ')}.`);
    }
  }
}

export function overlay(lower: Partial<WeaSettings>, upper: Partial<WeaSettings>): Partial<WeaSettings> {
  return { ...lower, ...upper, options: { ...lower.options, ...upper.options } };
}

/** Fills in the defaults. A choice left over from the other profile gives way to this one's default. */
export function withDefaults(given: Partial<WeaSettings>): WeaSettings {
  const settings = { ...DEFAULTS, ...given };
  const usable = Object.entries(settings.options).filter(([option, choice]) =>
    allowedChoices(settings.profile, option).includes(choice),
  );
  return { ...settings, options: { ...defaultOptions(settings.profile), ...Object.fromEntries(usable) } };
}

/** The settings that a pick in the options menu changes. */
export function menuChanges(
  { profile, options }: WeaSettings,
  option: WeaOption,
  value: WeaChoice,
): Partial<WeaSettings> {
  checkOptions(profile, { [option]: value });
  const menu = menuFor(profile, options);
  if (!menu.some((item) => item.option === option && item.choices.includes(value))) {
    throw new TocsinError(`The menu does not offer ${option} ${value} now: it is hidden, or another option rules it.`);
  }
  // Under Annex A, `severe` is the switch for both. While that shows off, turning on `extreme` must leave it so.
  if (option === 'severe' && value === 'on') return { options: { severe: 'on', extreme: 'on' } };
  const bothShowsOff = menu.some((item) => item.option === 'severe' && item.value === 'off');
  return { options: { ...(option === 'extreme' && bothShowsOff && { severe: 'off' }), [option]: value } };
}

/** Why the settings keep an alert from being presented, if they do. */
export function refusalOf(
  kind: WeaClass,
  language: string | null,
  { options, languages }: WeaSettings,
): string | undefined {
  const { choice, option } = choiceFor(kind, options);
  if (choice === 'off') return `the ${option} option is off (RQMT-0010)`;
  // RQMT-0530: the main identifiers are presented in whatever language they come.
  if (!kind.additionalLanguage) return undefined;
  if (language ? languages.includes(language) : languages.some((code) => code !== 'en')) return undefined;
  return `${language ?? 'an unnamed additional language'} is not a preferred language (RQMT-0540)`;
}
