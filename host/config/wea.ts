// [wea]: the Wireless Emergency Alert receiver, with its modems, its source of position and its speaker.

import { z } from 'zod';
import { WeaReceiver } from '../wea/receiver.js';
import { type WeaSettings, withDefaults } from '../wea/settings.js';
import { about } from './about.js';
import {
  baud,
  between,
  choice,
  complain,
  exactlyOne,
  flag,
  list,
  name,
  type PathField,
  position,
  quietHours,
  socketAddress,
  table,
  tables,
  text,
  whole,
} from './fields.js';

import { audioOutput } from './output.js';

export const GPSD_PORT = 2947;
/** The receiver applies these itself. */
const DEFAULTS = withDefaults({});

const modem = (path: PathField) =>
  table({
    name: about(name.optional(), { label: 'Name', unset: "the port's" }),
    serial: about(path, { label: 'Serial port', example: '/dev/ttyUSB2' }),
    baud: about(baud.optional(), { label: 'Speed, baud', fallback: 115_200 }),
    pin: about(text('4 to 8 digits in quotes', /^\d{4,8}$/).optional(), {
      label: "SIM's PIN",
      secret: 'always',
      isCommon: true,
    }),
    commands: about(list(text('an AT command, such as "AT+QGPS=1"', /^AT[ -~]*$/i), '["AT+QGPS=1"]').optional(), {
      label: 'Further AT commands',
      help: 'Such as ["AT+QGPS=1"].',
      control: 'toml',
      secret: 'maybe',
      isGuarded: true,
    }),
  });

const gnss = (path: PathField) =>
  table({
    serial: about(path.optional(), { label: "NMEA receiver's port" }),
    baud: about(baud.optional(), { label: 'Its speed, baud', fallback: 9600 }),
    gpsd: about(socketAddress(GPSD_PORT).optional(), {
      label: 'gpsd server',
      help: 'In place of a port.',
      example: '127.0.0.1:2947',
      isCommon: true,
    }),
  })
    .superRefine(exactlyOne('serial', 'gpsd'))
    .superRefine((value, context) => {
      if (value.gpsd && value.baud) complain(context, ['baud'], 'has no effect on gpsd. Remove it.');
    });

const place = table({
  name: about(text('a name of up to 60 characters, such as "School"', /^(?=.*\S)\P{Cc}{1,60}$/u), {
    label: 'Name',
    example: 'School',
  }),
  position: about(position, { label: 'Position', help: 'Such as 41.5, -83.6.', example: [41.5, -83.6] }),
});
const signal = choice('wea', 'notify', 'none');

const fields = (path: PathField) =>
  table({
    file: about(path.optional(), { label: 'File of cell broadcasts', help: 'In hex, one a line.' }),
    from_cap: about(flag.default(true), { label: 'Take alerts from the feeds', isCommon: true }),
    position: about(position.optional(), {
      label: 'Position',
      help: 'Such as 41.37, -83.65. With none, every alert is shown.',
    }),
    accuracy_m: about(between(0, 100_000).optional(), {
      label: 'Accuracy of the position, meters',
      fallback: DEFAULTS.positionAccuracyM,
    }),
    profile: about(choice('current', 'proposed').optional(), { label: 'Rules to follow', fallback: DEFAULTS.profile }),
    languages: about(list(text('two letters, such as "es"', /^[a-z]{2}$/), '["en", "es"]').optional(), {
      label: 'Languages',
      help: 'Such as en, es.',
      fallback: DEFAULTS.languages,
    }),
    options: about(z.record(z.string(), choice('on', 'off', 'dnd'), 'a table, such as { amber = "off" }').optional(), {
      label: 'Kinds of alert',
      help: 'Such as { amber = "off" }.',
    }),
    reminders: about(whole(0, 100).optional(), { label: 'Reminders', fallback: DEFAULTS.reminders }),
    reminder_s: about(between(15, 86_400).optional(), { label: 'Remind every, seconds', fallback: DEFAULTS.reminderS }),
    sound: about(flag.optional(), { label: 'Sound the signal', fallback: DEFAULTS.sound }),
    vibration: about(flag.optional(), { label: 'Vibrate', fallback: DEFAULTS.vibration }),
    busy_sound: about(signal.optional(), { label: 'Sound while busy', fallback: DEFAULTS.busySound }),
    busy_vibration: about(signal.optional(), { label: 'Vibration while busy', fallback: DEFAULTS.busyVibration }),
    wait_s: about(between(1, 254).optional(), { label: 'Wait for a position, seconds', fallback: DEFAULTS.waitS }),
    follow_updates: about(flag.default(false), { label: 'Show updates to an alert, even outside its area' }),
    quiet_hours: about(quietHours.optional(), {
      label: 'Quiet hours',
      help: 'Less severe alerts wait until the quiet hours end.',
      example: { from: '22:00', to: '07:00' },
    }),
    idle_s: about(between(1, 86_400).optional(), {
      label: 'Do not disturb after, seconds',
      help: 'Counted from the last touch.',
      unset: 'never',
    }),
    place: about(tables(place), {
      label: 'Places of interest',
      help: 'Alerts for these places are shown too.',
      item: 'Place',
      kinds: { place: { title: 'a place of interest' } },
    }),
    modem: about(tables(modem(path)), {
      label: 'Modems',
      help: 'One for each carrier.',
      item: 'Modem',
      kinds: { modem: { title: 'a modem' } },
    }),
    gnss: about(gnss(path).optional(), { label: 'Position receiver', help: 'For a unit that moves.' }),
    speak: about(flag.default(false), { label: 'Read each alert aloud' }),
    speaker: about(table(audioOutput(path)).superRefine(exactlyOne('device', 'file')).optional(), {
      label: 'Speaker',
      help: 'Where the signal sounds. It cannot be the air output.',
    }),
  });

export type WeaConfig = z.output<ReturnType<typeof fields>>;
export type ModemConfig = WeaConfig['modem'][number];
export type GnssConfig = NonNullable<WeaConfig['gnss']>;

/** `timeZone` is that of the quiet hours. */
export function weaSettings(config: WeaConfig, timeZone = 'UTC'): Partial<WeaSettings> {
  const { position, profile, languages, options, reminders, sound, vibration, quiet_hours } = config;
  return {
    ...{ profile, languages, options, reminders, sound, vibration, position },
    positionAccuracyM: config.accuracy_m,
    location: position || config.gnss ? 'on' : 'off',
    waitS: config.wait_s,
    reminderS: config.reminder_s,
    busySound: config.busy_sound,
    busyVibration: config.busy_vibration,
    places: config.place,
    followUpdates: config.follow_updates,
    // Each carrier, and CAP, numbers alerts its own way, so one's serial number must not hide another's alert (DHS 2.8).
    mergeCarriers: config.modem.length > 0 || config.file !== undefined,
    deferLessSevere: true,
    quietHours: quiet_hours && { ...quiet_hours, timeZone },
    // No one touches an unattended unit, so being idle defers nothing unless it is asked to.
    idleS: config.idle_s ?? null,
  };
}

export const wea = (path: PathField) =>
  fields(path).superRefine((value, context) => {
    for (const key of ['position', 'accuracy_m']) {
      if (value.gnss && key in value) complain(context, [key], 'cannot stand beside [wea.gnss]. Keep one of them.');
    }
    if (value.quiet_hours && value.quiet_hours.from === value.quiet_hours.to)
      complain(context, ['quiet_hours'], 'ends when it begins. Give two different times.');
    if (value.speak && !value.speaker)
      complain(context, ['speak'], 'needs somewhere to sound. Add a [wea.speaker] table.');
    try {
      if (!context.issues.length) new WeaReceiver(weaSettings(value));
    } catch (error) {
      complain(context, ['options'], `is wrong. ${(error as Error).message}`);
    }
  });
