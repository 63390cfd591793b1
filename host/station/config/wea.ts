// [wea]: the Wireless Emergency Alert receiver, and [wea.speaker], where it sounds.

import { z } from 'zod';
import { WeaReceiver } from '../../wea/receiver.js';
import type { WeaSettings } from '../../wea/settings.js';
import { between, choice, complain, exactlyOne, flag, list, type PathField, table, text, whole } from './fields.js';
import { audioOutput } from './output.js';

const fields = (path: PathField) =>
  table({
    file: path.optional(),
    from_cap: flag.default(true),
    position: z
      .tuple([between(-90, 90), between(-180, 180)], '[latitude, longitude], such as [41.37, -83.65]')
      .optional(),
    accuracy_m: between(0, 100_000).optional(),
    profile: choice('current', 'proposed').optional(),
    languages: list(text('two letters, such as "es"', /^[a-z]{2}$/), '["en", "es"]').optional(),
    options: z.record(z.string(), choice('on', 'off', 'dnd'), 'a table, such as { amber = "off" }').optional(),
    reminders: whole(0, 100).optional(),
    speak: flag.default(false),
    speaker: table(audioOutput(path)).superRefine(exactlyOne('device', 'file')).optional(),
  });

export type WeaConfig = z.output<ReturnType<typeof fields>>;

export function weaSettings({
  position,
  accuracy_m,
  profile,
  languages,
  options,
  reminders,
}: WeaConfig): Partial<WeaSettings> {
  // No one touches an unattended unit, so being idle must not defer an alert.
  const place = { position, positionAccuracyM: accuracy_m, location: position ? 'on' : 'off' } as const;
  return { ...place, profile, languages, options, reminders, idleS: null };
}

export const wea = (path: PathField) =>
  fields(path).superRefine((value, context) => {
    if (value.speak && !value.speaker)
      complain(context, ['speak'], 'needs somewhere to sound. Add a [wea.speaker] table.');
    try {
      if (!context.issues.length) new WeaReceiver(weaSettings(value));
    } catch (error) {
      complain(context, ['options'], `is wrong. ${(error as Error).message}`);
    }
  });
