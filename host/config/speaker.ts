// [speaker]: a weather radio for the house.

import type { z } from 'zod';
import { DEFAULT_LEVEL_DBFS, MIN_LEVEL_DBFS } from '../core/signal.js';
import { wavNameFault } from '../devices/write-wav.js';
import { about } from './about.js';
import { between, complain, exactlyOne, name, type PathField, table } from './fields.js';
import type { MonitorConfig } from './monitor.js';
import { sourceOf } from './monitor-source.js';
import { notify } from './notify.js';
import { audioOutput, type SinkConfig } from './output.js';

/** It chooses as a notice does. */
const { events, locations, in_polygon, quiet_hours, worsening, confirmation, extension, all_clear, alarms } =
  notify.in.shape;

export const speaker = (path: PathField) =>
  table({
    ...audioOutput(path),
    level_dbfs: about(between(MIN_LEVEL_DBFS, 0).default(DEFAULT_LEVEL_DBFS), { label: 'Peak of a warning, dBFS' }),
    lesser_db: about(between(-40, 0).default(-12), {
      label: 'Volume of lesser alerts, dB',
      help: 'How much quieter the rest are than a warning.',
      isCommon: true,
    }),
    ...{ events, locations, in_polygon, quiet_hours },
    repeat_s: about(between(5, 3600).optional(), {
      label: 'Repeat a warning after, seconds',
      help: 'Until someone silences it, or it ends.',
      unset: 'it sounds once',
      example: 60,
      isCommon: true,
    }),
    monitor: about(name.optional(), { label: 'Monitor that the button plays', unset: 'the first with audio' }),
    listen_s: about(between(5, 3600).default(300), { label: 'The broadcast plays for, seconds' }),
    ...{ worsening, confirmation, extension, all_clear, alarms },
  }).superRefine(exactlyOne('device', 'file'));

export type SpeakerConfig = z.output<ReturnType<typeof speaker>>;

interface Settings {
  speaker?: SpeakerConfig;
  monitor: MonitorConfig[];
  wea?: { speaker?: SinkConfig };
  relay: { role: string }[];
  switch: { role: string }[];
}

const audibleMonitors = ({ monitor }: Settings): string[] =>
  monitor.flatMap((each) => (sourceOf([each]).is === 'board' ? [] : each.name));

export const monitorToPlay = (config: Settings): string | undefined =>
  config.speaker?.monitor ?? audibleMonitors(config)[0];

/** Whether [wea.speaker] names the same device or file. */
export const sharesSpeaker = ({ speaker, wea }: Settings): boolean =>
  speaker !== undefined && speaker.device === wea?.speaker?.device && speaker.file === wea?.speaker?.file;

export function checkSpeaker(config: Settings, context: z.RefinementCtx): void {
  const fault = wavNameFault(config.speaker?.file ?? '');
  if (fault) complain(context, ['speaker', 'file'], `has the name of another format. ${fault}.`);
  const wanted = config.speaker?.monitor;
  if (wanted !== undefined && !audibleMonitors(config).includes(wanted)) {
    const remedy = audibleMonitors(config).length ? `Use ${audibleMonitors(config).join(', ')}` : 'Remove it';
    complain(context, ['speaker', 'monitor'], `names "${wanted}", which is no monitor with audio. ${remedy}.`);
  }
  for (const section of config.speaker ? [] : (['relay', 'switch'] as const)) {
    for (const [index, { role }] of config[section].entries())
      if (role === 'speaker') complain(context, [section, index, 'role'], 'is "speaker". Add a [speaker] table.');
  }
}
