// The whole config: its sections, and the mistakes that lie between them.

import { realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { z } from 'zod';
import type { LatLon } from '../core/geofence.js';
import { journalPath } from '../store/database.js';
import { about, describe } from './about.js';
import { webConsole } from './console.js';
import type { Described } from './description.js';
import type { VariableUse } from './environment.js';
import { FEED_KINDS, feed } from './feed.js';
import { complain, exactlyOne, table, tables, text } from './fields.js';
import { fleet } from './fleet.js';
import { relay, switchLine } from './gpio.js';
import { applyHardware, hardware, verify } from './hardware.js';
import { heartbeat } from './heartbeat.js';
import { hook } from './hook.js';
import { inputKinds, SOURCE_KEYS } from './inputs.js';
import { journal } from './journal.js';
import { checkCarried, monitor, program } from './monitor.js';
import { checkMonitorInputs } from './monitor-inputs.js';
import { NOTIFY_KINDS, notify, notifyNames } from './notify.js';
import { output } from './output.js';
import { rule } from './rule.js';
import { serialOutput } from './serial-output.js';
import { checkSerialPorts } from './serial-ports.js';
import { checkSpeaker, sharesSpeaker, speaker } from './speaker.js';
import { speech } from './speech.js';
import { station } from './station.js';
import { wea } from './wea.js';
import { weeklyTest } from './weekly-test.js';

/** The program takes some of a monitor's inputs, and has no name. */
const PROGRAM_KINDS = Object.fromEntries(
  Object.entries(inputKinds(['url', 'device', 'file'])).map(
    ([key, { help, start: { name, ...start } = {}, ...kind }]) => [key, { ...kind, start }],
  ),
);

function sections(folder: string) {
  const resolved = text('a path in quotes', /^[^\0]+$/).transform((value) =>
    value === '-' ? value : resolve(folder, value),
  );
  const path = about(resolved, { isGuarded: true });
  return table({
    station: about(station(path), { label: 'Station', isCommon: true }),
    monitor: about(tables(monitor(path).superRefine(exactlyOne(...SOURCE_KEYS))), {
      label: 'Monitors',
      help: 'The radios and streams that the station listens to.',
      isCommon: true,
      item: 'Monitor',
      kinds: inputKinds(),
    }),
    feed: about(tables(feed(path)), {
      label: 'Feeds',
      help: 'Sources of alerts as text (CAP). All but a folder use the network.',
      isCommon: true,
      item: 'Feed',
      ...FEED_KINDS,
    }),
    output: about(output(path).optional(), {
      label: 'Output',
      help: 'Where alerts go, with their codes and tones. With none, nothing airs.',
      isCommon: true,
      item: 'Audio output',
      kinds: {
        device: { title: 'a sound output', start: { device: 'default' } },
        icecast: { title: 'an Icecast stream', start: { icecast: { url: '' } }, isRare: true },
      },
    }),
    rule: about(tables(rule), {
      label: 'Rules',
      help: 'The first rule that matches an alert decides. With no match it is only logged. National alerts and monthly tests always air.',
      isCommon: true,
      item: 'Rule',
      isOrdered: true,
      kinds: { action: { title: 'a rule', start: { events: ['??A'], action: 'log' } } },
    }),
    notify: about(tables(notify), {
      label: 'Notices',
      help: 'A message to your phone or mailbox for each hazard. It needs no output and no rule.',
      isCommon: true,
      item: 'Notices by',
      ...NOTIFY_KINDS,
    }),
    speaker: about(speaker(path).optional(), {
      label: 'Speaker',
      help: 'A weather radio for the house: an alarm, then the alert in words. It plays no alert codes or tones.',
      isCommon: true,
      item: 'Speaker',
      kinds: { device: { title: 'a speaker', start: { device: 'default' } } },
    }),
    serial_output: about(tables(serialOutput(path)), {
      label: 'Signs',
      help: 'A sign or a character generator is sent each alert as it airs.',
      item: 'Sign',
      kinds: { serial: { title: 'a sign' } },
    }),
    program: about(program(path).optional(), {
      label: 'Program audio',
      help: 'What the output carries between alerts.',
      formerName: 'programme',
      kinds: { ...PROGRAM_KINDS, monitor: { title: "a monitor's audio", keys: { monitor: { isRequired: true } } } },
    }),
    speech: about(speech.prefault({}), { label: 'Speech', help: 'The voice for alerts that bring no audio.' }),
    weekly_test: about(weeklyTest.optional(), {
      label: 'Weekly test',
      help: 'The station sends its own, at a random time within these hours.',
      isCommon: true,
      item: 'Schedule',
      kinds: {
        days: { title: 'a schedule', start: { days: ['mon', 'tue', 'wed', 'thu', 'fri'], from: '09:00', to: '17:00' } },
      },
    }),
    hardware: about(hardware.optional(), { label: 'Boards', help: 'The boards on a Pi (docs/hardware.md).' }),
    verify: about(verify.optional(), {
      label: 'Integrity check',
      help: 'Whose signature on the installed files to trust.',
    }),
    relay: about(tables(relay(path)), {
      label: 'Relays',
      help: 'Lines that close to switch a transmitter, a lamp or a siren.',
      item: 'Relay',
      kinds: { role: { title: 'a relay', start: { role: 'on_air' } } },
    }),
    switch: about(tables(switchLine), {
      label: 'Switches',
      help: 'Buttons on GPIO lines.',
      item: 'Switch',
      kinds: { role: { title: 'a switch', start: { role: 'abort', active_low: true } } },
    }),
    wea: about(wea(path).optional(), {
      label: 'Wireless Emergency Alerts',
      help: 'They are shown on the display, and never go on air.',
      item: 'Receiver',
      kinds: { wea: { title: 'the receiver' } },
    }),
    hook: about(tables(hook), {
      label: 'Hooks',
      help: 'Each passes entries of the journal to a command or a webhook.',
      item: 'Hook',
      kinds: {
        command: { title: 'a command', keys: { command: { isRequired: true } } },
        url: { title: 'a webhook', keys: { url: { isRequired: true }, headers: {} }, isRare: true },
      },
    }),
    fleet: about(fleet(path).optional(), {
      label: 'Fleet',
      help: 'Reports health and each alert to an MQTT broker, for tocsin fleet and Home Assistant.',
      item: 'Broker',
      kinds: { url: { title: 'a broker' } },
    }),
    heartbeat: about(heartbeat.optional(), {
      label: 'Heartbeat',
      help: 'Calls an address while the station can hear and deliver, so that another machine can tell you if it dies.',
      item: 'Heartbeat',
      kinds: { url: { title: 'a heartbeat' } },
    }),
    journal: about(journal.prefault({}), { label: 'Journal', help: 'How much is kept.' }),
    console: about(webConsole(path).optional(), { label: 'Console', help: 'The web page.', isGuarded: true }),
  });
}

let description: Described | undefined;

/** Every section and key, with its label, its help and its default. */
export function describeSchema(): Described {
  description ??= describe(sections('/'));
  return description;
}

type Sections = z.output<ReturnType<typeof sections>>;

/** Keys are as in the file, with defaults filled in and paths made absolute. `folder` holds the file. */
export type Config = Sections & { folder: string; warning?: string; written?: Written; variables?: VariableUse[] };

/** What the file says, where the settings no longer show it and a warning needs it. */
export interface Written {
  timeZone?: string;
  /** The locations of five digits, which may be meant as ZIP codes. */
  shortCodes: string[];
  /** The locations that were given by name, which may be meant as towns. */
  names?: string[];
  /** By section: the former name that the file gives it. */
  sections?: Record<string, string>;
}

/** Where the station stands, for warnings that have a polygon. */
export const positionOf = ({ station, wea }: Pick<Sections, 'station' | 'wea'>): LatLon | undefined =>
  station.position ?? wea?.position;

type Use = [path: PropertyKey[], value: string | undefined];

/** Complains of each of `uses` that repeats an earlier one, or one of `taken`. */
function distinct(context: z.RefinementCtx, uses: Use[], message: string, taken: (string | undefined)[] = []): void {
  const seen = new Set(taken);
  for (const [path, value] of uses) {
    if (value !== undefined && seen.has(value)) complain(context, path, message);
    seen.add(value);
  }
}

function realPath(path: string | undefined): string | undefined {
  try {
    return path && realpathSync(path);
  } catch {
    return path;
  }
}

function crossCheck(config: Sections, context: z.RefinementCtx, configFile: string): void {
  if (!applyHardware(config, context)) return;
  const sources = (['monitor', 'feed'] as const).flatMap((section) =>
    config[section].map(({ name }, index): Use => [[section, index, 'name'], name]),
  );
  distinct(context, sources, 'is already in use. Give each monitor and feed a name of its own.');
  const known = sources.map(([, name]) => name);
  for (const [index, { sources = [] }] of config.rule.entries()) {
    for (const source of sources.filter((name) => !known.includes(name))) {
      complain(
        context,
        ['rule', index, 'sources'],
        `names "${source}", which is no monitor or feed. ${known.length ? `Use ${known.join(', ')}` : 'Add one of that name'}.`,
      );
    }
  }
  for (const [index, { name, channel }] of config.feed.entries()) {
    if (channel !== 'wea') continue;
    const path = ['feed', index, 'channel'];
    if (!config.wea?.from_cap)
      complain(context, path, 'is "wea", but nothing would show its alerts. Add a [wea] table, with from_cap on.');
    if (config.rule.some(({ sources }) => sources?.includes(name)))
      complain(context, path, 'is "wea", which never airs, but a rule names this feed. Take it out of the rule.');
  }
  const targets = notifyNames(config.notify).map((name, index): Use => [['notify', index, 'name'], name]);
  distinct(context, targets, 'is already in use. Give each a name of its own.');
  const checkPolygon = (path: PropertyKey[], { in_polygon = false } = {}) => {
    if (in_polygon && !positionOf(config))
      complain(context, [...path, 'in_polygon'], 'needs a position. Add position = [41.37, -83.65] to [station].');
  };
  for (const section of ['rule', 'notify'] as const)
    for (const [index, each] of config[section].entries()) checkPolygon([section, index], each);
  checkPolygon(['speaker'], config.speaker);
  checkSpeaker(config, context);
  const lines = (['relay', 'switch'] as const).flatMap((section) =>
    config[section].map(
      ({ chip, line }, index): Use => [[section, index, 'line'], line?.toString().concat(`@${chip}`)],
    ),
  );
  distinct(context, lines, 'is already in use. Give each relay and switch a line of its own.');

  if (checkMonitorInputs(config.monitor, context)) checkSerialPorts(config, realPath, context);
  const portNames = (path: string[], users: { name?: string; serial: string }[] = []) =>
    users.map(({ serial, name = basename(serial) }, index): Use => [[...path, index, 'name'], name]);
  for (const uses of [
    portNames(['serial_output'], config.serial_output),
    portNames(['wea', 'modem'], config.wea?.modem),
  ])
    distinct(context, uses, 'is already in use. Give each a name of its own.');

  const { output, program, wea } = config;
  const inputs = [...config.monitor, program, wea].map((input) => realPath(input?.file));
  const files: Use[] = [
    [['output', 'file'], realPath(output?.file)],
    [['wea', 'speaker', 'file'], realPath(wea?.speaker?.file)],
    [['speaker', 'file'], sharesSpeaker(config) ? undefined : realPath(config.speaker?.file)],
  ];
  distinct(context, files, 'is also an input or another output. Choose a file of its own.', inputs);
  const journalFile = journalPath(config.station.state_dir);
  const own = [configFile, journalFile, `${journalFile}-wal`, `${journalFile}-shm`].map(realPath);
  for (const [path, file] of files) {
    if (file === '-') complain(context, path, 'cannot be standard output. Name a WAV file.');
    if (own.includes(file)) complain(context, path, 'would overwrite these settings or the journal. Name a WAV file.');
  }
  for (const [use, why] of [
    [[['wea', 'speaker', 'device'], wea?.speaker?.device], 'where WEA must never go'],
    [[['speaker', 'device'], config.speaker?.device], 'which carries alert codes'],
  ] satisfies [Use, string][])
    distinct(context, [use], `is the air output, ${why}. Choose another device.`, [output?.device]);

  if (program?.monitor !== undefined) checkCarried(program.monitor, config.monitor, context);
  if (program && output?.icecast?.connect === 'alerts' && !(output.device ?? output.file))
    complain(
      context,
      ['output', 'icecast', 'connect'],
      'is "alerts", so the program audio would go nowhere. Set "always", or remove [program].',
    );
  if (output) return;
  const remedy = 'but nothing can air. Add an [output] table with a file or a device.';
  for (const [index, { action }] of config.rule.entries()) {
    if (action !== 'log') complain(context, ['rule', index, 'action'], `is "${action}", ${remedy}`);
  }
  if (config.serial_output.length) complain(context, ['serial_output', 0], `is told of what airs, ${remedy}`);
  for (const key of ['program', 'weekly_test'] as const) if (config[key]) complain(context, [key], `is set, ${remedy}`);
}

export const configSchema = (file: string) =>
  sections(dirname(file))
    .superRefine((config, context) => crossCheck(config, context, file), { when: ({ issues }) => !issues.length })
    .transform((config): Config => ({ ...config, folder: dirname(file) }));
