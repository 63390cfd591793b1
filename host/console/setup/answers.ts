// What the setup page asks, and the commented config that follows from it. No I/O.

import { z } from 'zod';
import { type Described, startsOf, type Table } from '../../config/description.js';
import { address, between, choice, flag, list, table, text, whole } from '../../config/fields.js';
import { type InputSettings, inputKindOf } from '../../config/inputs.js';
import { describeSchema } from '../../config/schema.js';
import { FIRST_RULE, zoneOf } from '../../config/template.js';
import { settingsText } from '../../config/write.js';
import { describePlace } from '../../same/places.js';
import { PLAIN_DEVICE } from '../locked-settings.js';

/** Nothing here can name a command or a file, so the page has no more power than the console has. */
const device = text('a sound device, such as "plughw:1"', PLAIN_DEVICE);
const frequency = between(24, 1766).or(z.literal('nwr'));
const source = z.union(
  [
    table({ rtl_sdr: between(0, 99), frequency_mhz: frequency }),
    table({ device, channel: whole(1, 2).optional() }),
    table({ url: address }),
  ],
  'a list of dongles, sound devices and streams whose addresses start with http:// or https://',
);

export const SOURCES = z.array(source, 'a list').max(16, 'at most 16');
export const ANSWERS = table({
  role: choice('listener', 'station', 'lab'),
  id: text('a call sign of 1 to 8 ASCII characters', /^(?=.*\S)[ -~]{1,8}$/),
  locations: list(text('six digits', /^\d{6}$/), '["039173"]').max(31, 'at most 31'),
  sources: SOURCES,
  feeds: z.array(choice('nws', 'ipaws'), 'a list'),
  /** Without one, alerts air into a file. */
  output: device.optional(),
  speaker: device.optional(),
  /** The keys of a [[notify]] table, which the config's own schema judges. */
  notify: z
    .record(text('a key', /^[a-z_]+$/), z.union([z.string(), z.boolean(), z.array(z.string())]), 'a table')
    .optional(),
  isShared: flag,
});

export type Answers = z.output<typeof ANSWERS>;
export type Source = Answers['sources'][number];

/** Each is named by its kind, with a number where there are several. */
export function monitorsOf(sources: Source[]): (Source & { name: string })[] {
  const stems = sources.map((each) => inputKindOf(each as InputSettings).offer?.start?.name);
  return sources.map((source, index) => {
    const stem = stems[index];
    const number = stems.slice(0, index + 1).filter((each) => each === stem).length;
    return { name: stems.indexOf(stem) === stems.lastIndexOf(stem) ? `${stem}` : `${stem}-${number}`, ...source };
  });
}

/** A section's first table, as the schema would begin it. */
function startOf(name: string, kind?: string): Table {
  const section = describeSchema().keys?.find(({ key }) => key === name) as Described;
  return startsOf(section).find(({ start }) => !kind || start.kind === kind)?.start ?? {};
}

export function configText(answers: Answers, port: number): string {
  const { role, id, locations, sources, feeds, output, speaker, notify, isShared } = answers;
  const named = locations.map((code) => (describePlace(code).kind === 'county' ? describePlace(code).name : code));
  const values: Table = {
    station: { id, locations: named, ...zoneOf(locations), state_dir: 'state' },
    monitor: monitorsOf(sources),
    feed: [...new Set([...feeds, ...(role === 'lab' ? ['folder'] : [])])].map((kind) => startOf('feed', kind)),
    notify: notify && [notify],
    speaker: speaker ? { device: speaker } : undefined,
    ...(role !== 'listener' && {
      output: output ? { device: output } : { file: 'air.wav' },
      rule: [role === 'lab' ? { ...FIRST_RULE, events: ['*'] } : FIRST_RULE],
    }),
    wea: role === 'lab' ? {} : undefined,
    console: { listen: `${isShared ? '0.0.0.0' : '127.0.0.1'}:${port}` },
  };
  const opening = `# Tocsin station settings, from \`tocsin setup\`. Change them here or in the console's Settings tab.
# Paths are relative to this file. docs/config.md lists every key.`;
  return settingsText(values, {
    opening,
    examples: role === 'station' ? { weekly_test: [startOf('weekly_test')] } : {},
  });
}
