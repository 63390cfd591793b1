// What the setup page asks, and the commented config that follows from it. No I/O.

import { z } from 'zod';
import { address, between, choice, flag, list, table, text } from '../../config/fields.js';
import { weatherQuery } from '../../config/warnings.js';
import { describePlace } from '../../same/places.js';
import { timeZoneOf } from '../../same/time-zones.js';
import { PLAIN_DEVICE } from '../locked-settings.js';

/** Nothing here can name a command or a file, so the page has no more power than the console has. */
const device = text('a sound device, such as "plughw:1"', PLAIN_DEVICE);
const frequency = between(24, 1766).or(z.literal('nwr'));
const source = z.union(
  [table({ rtl_sdr: between(0, 99), frequency_mhz: frequency }), table({ device }), table({ url: address })],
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
  /** The keys of a [[notify]] table, which the config's own schema judges. */
  notify: z
    .record(text('a key', /^[a-z_]+$/), z.union([z.string(), z.boolean(), z.array(z.string())]), 'a table')
    .optional(),
  isShared: flag,
});

export type Answers = z.output<typeof ANSWERS>;
export type Source = Answers['sources'][number];

type Value = string | number | boolean | string[];

const valueText = (value: Value): string =>
  Array.isArray(value) ? `[${value.map(valueText).join(', ')}]` : JSON.stringify(value).replaceAll('\x7f', '\\u007f');
const keyLines = (keys: Record<string, Value>): string =>
  Object.entries(keys)
    .map(([key, value]) => `${key} = ${valueText(value)}`)
    .join('\n');

/** By its kind, with a number where there are several. */
export function monitorNames(sources: Source[]): string[] {
  const kinds = sources.map((each) => ('rtl_sdr' in each ? 'radio' : 'device' in each ? 'receiver' : 'stream'));
  return kinds.map((kind, index) => {
    const isOnly = kinds.indexOf(kind) === kinds.lastIndexOf(kind);
    return isOnly ? kind : `${kind}-${kinds.slice(0, index + 1).filter((each) => each === kind).length}`;
  });
}

export function monitorsText(sources: Source[]): string[] {
  const names = monitorNames(sources);
  return sources.map((each, index) => {
    const comment =
      'rtl_sdr' in each
        ? 'A dongle, for which the station runs rtl_sdr. frequency_mhz = "nwr" is all seven weather channels.'
        : 'device' in each
          ? 'A receiver on a sound input. With two on one input, add channel = 1 or 2 to each.'
          : 'A stream.';
    return `# ${comment}\n[[monitor]]\n${keyLines({ name: names[index] ?? '', ...each })}`;
  });
}

function feedsText({ role, feeds, locations }: Answers): (string | false)[] {
  const [key, value] = Object.entries(weatherQuery(locations) ?? {})[0] ?? [];
  return [
    feeds.includes('nws') &&
      `# The weather service's alerts, from api.weather.gov.
[[feed]]
name = "weather"
kind = "nws"${key ? `\nquery = { ${key} = "${value}" }  # change this with the station's locations` : ''}`,
    feeds.includes('ipaws') &&
      `# FEMA's IPAWS, which 47 CFR 11.52 has a broadcaster poll. docs/feeds.md says how to check its signatures.
[[feed]]
name = "ipaws"
kind = "ipaws"`,
    role === 'lab' &&
      `# CAP files that are put into this folder.
[[feed]]
name = "inbox"
kind = "folder"
path = "inbox"

# Shows those with WEA text on the console's WEA display.
[wea]`,
  ];
}

function airText({ role, output }: Answers): string[] {
  if (role === 'listener') return [];
  const events = role === 'lab' ? ['*'] : ['??W', 'TOR', 'SVR', 'CEM', 'CAE', 'EVI', 'LAE'];
  const rest = `# Sends a Required Weekly Test at a random time within these hours, once you remove the # marks.
#[weekly_test]
#days = ["mon", "tue", "wed", "thu", "fri"]
#from = "09:00"
#to = "17:00"`;
  return [
    `# Where alerts go, with their codes and tones: a sound device (see \`tocsin devices\`) or a file.
[output]
${keyLines(output ? { device: output } : { file: 'air.wav' })}`,
    `# The first rule that matches decides: "log", "relay", "delay" or "hold". With no match an alert is only logged.
# EAN, NPT and RMT are always relayed.
[[rule]]
${keyLines({ events, action: 'relay' })}`,
    ...(role === 'station' ? [rest] : []),
  ];
}

export function configText(answers: Answers, port: number): string {
  const { id, locations, sources, notify, isShared } = answers;
  const zone = locations.map(timeZoneOf).find(Boolean);
  const parts = [
    `# Tocsin station settings, from \`tocsin setup\`. Change them here or in the console's Settings tab.
# Paths are relative to this file. docs/config.md lists every key.
#
# Tocsin is not FCC-certified. Transmitting EAS tones outside an alert or a test is illegal (47 CFR 11.45).`,
    `[station]
id = ${valueText(id)}  # up to 8 characters
locations = ${valueText(locations.map((code) => (describePlace(code).kind === 'county' ? describePlace(code).name : code)))}  # \`tocsin places\` finds others
${zone ? `time_zone = "${zone}"` : '#time_zone = "America/New_York"'}
state_dir = "state"  # holds the journal and the password's hash`,
    ...monitorsText(sources),
    ...feedsText(answers),
    ...airText(answers),
    notify &&
      `# A notice for each hazard. To have fewer, add a list such as events = ["TOR", "SVR"].\n[[notify]]\n${keyLines(notify)}`,
    `# The web page. Other machines can reach "0.0.0.0", which needs a password (\`tocsin access password\`).
[console]
listen = "${isShared ? '0.0.0.0' : '127.0.0.1'}:${port}"`,
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
