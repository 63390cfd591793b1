// [wea]: the Wireless Emergency Alert receiver, with its modems, its source of position and its speaker.

import { z } from 'zod';
import { WeaReceiver } from '../wea/receiver.js';
import type { WeaSettings } from '../wea/settings.js';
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

const modem = (path: PathField) =>
  table({
    name: name.optional(),
    serial: path,
    baud: baud.optional(),
    pin: text('4 to 8 digits in quotes', /^\d{4,8}$/).optional(),
    commands: list(text('an AT command, such as "AT+QGPS=1"', /^AT[ -~]*$/i), '["AT+QGPS=1"]').optional(),
  });

const gnss = (path: PathField) =>
  table({ serial: path.optional(), baud: baud.optional(), gpsd: socketAddress(GPSD_PORT).optional() })
    .superRefine(exactlyOne('serial', 'gpsd'))
    .superRefine((value, context) => {
      if (value.gpsd && value.baud) complain(context, ['baud'], 'has no effect on gpsd. Remove it.');
    });

const place = table({
  name: text('a name of up to 60 characters, such as "School"', /^(?=.*\S)\P{Cc}{1,60}$/u),
  position,
});
const signal = choice('wea', 'notify', 'none');

const fields = (path: PathField) =>
  table({
    file: path.optional(),
    from_cap: flag.default(true),
    position: position.optional(),
    accuracy_m: between(0, 100_000).optional(),
    profile: choice('current', 'proposed').optional(),
    languages: list(text('two letters, such as "es"', /^[a-z]{2}$/), '["en", "es"]').optional(),
    options: z.record(z.string(), choice('on', 'off', 'dnd'), 'a table, such as { amber = "off" }').optional(),
    reminders: whole(0, 100).optional(),
    reminder_s: between(15, 86_400).optional(),
    sound: flag.optional(),
    vibration: flag.optional(),
    busy_sound: signal.optional(),
    busy_vibration: signal.optional(),
    wait_s: between(1, 254).optional(),
    follow_updates: flag.default(false),
    quiet_hours: quietHours.optional(),
    idle_s: between(1, 86_400).optional(),
    place: tables(place),
    modem: tables(modem(path)),
    gnss: gnss(path).optional(),
    speak: flag.default(false),
    speaker: table(audioOutput(path)).superRefine(exactlyOne('device', 'file')).optional(),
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
