// The keys that the Settings tab has forms for. The text has all the rest.

import type { ListedDevice } from '../../../devices/list.js';
import type { FoundDevices } from '../../routes/choosing.js';
import { EXTRAS, newNotify, SERVICES } from './notices.js';
import type { Setting } from './setting.js';
import type { Table } from './toml-edit.js';

export interface Surroundings {
  /** The whole config. */
  values: Table;
  found?: FoundDevices;
  /** For the saved places. */
  weatherQuery?: Table;
  /** Whether the page may not set paths. */
  arePathsLocked: boolean;
}

export interface Section {
  /** The table's key. */
  name: string;
  title: string;
  about?: string;
  /** For [[tables]]: what one of them is called. */
  item?(table: Table, index: number): string;
  /** For a [table] that may be left out: what it is called. */
  single?: string;
  /** What may be added, by its button's words. */
  additions?(around: Surroundings): Record<string, () => Table>;
  settings(table: Table, around: Surroundings): Setting[];
}

const ZONES = ['New_York', 'Chicago', 'Denver', 'Phoenix', 'Los_Angeles', 'Anchorage', 'Puerto_Rico'];
const DAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const NAME: Setting = { key: 'name', label: 'Name', isRequired: true };

const optionsOf = (devices: ListedDevice[] = []): Setting['options'] =>
  devices.map(({ name, description }) => [name, description]);
const among = (table: Table, settings: Setting[]): Setting[] =>
  settings.flatMap((each) => (each.key in table ? { ...each, isRequired: true } : []));

function freeName(stem: string, { values }: Surroundings): string {
  const taken = [values.monitor ?? [], values.feed ?? []].flat().map((each) => (each as Table).name);
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;
  return name;
}

function monitorSettings(table: Table, { found, arePathsLocked: isLocked }: Surroundings): Setting[] {
  const inputs = among(table, [
    { key: 'device', label: 'Sound input', options: optionsOf(found?.inputs.devices) },
    {
      key: 'rtl_sdr',
      label: 'Dongle',
      type: 'number',
      hint: 'Its number or serial.',
      options: optionsOf(found?.dongles.devices),
    },
    { key: 'rtl_tcp', label: 'rtl_tcp server', type: 'number' },
    { key: 'url', label: 'Stream address', placeholder: 'http://', isWide: true },
    { key: 'udp', label: 'UDP port', type: 'number' },
    { key: 'file', label: 'File', isLocked },
    { key: 'serial', label: 'Serial port', isLocked },
  ]);
  const tuning: Setting[] = [
    {
      key: 'frequency_mhz',
      label: 'Frequency, MHz',
      type: 'number',
      placeholder: 'nwr',
      hint: 'Or nwr, for all seven weather channels.',
    },
    { key: 'gain_db', label: 'Gain, dB', type: 'number', placeholder: 'automatic' },
  ];
  const channel: Setting = {
    key: 'channel',
    label: 'Channel',
    type: 'number',
    placeholder: 'both',
    hint: '1 is left and 2 is right.',
  };
  return [
    NAME,
    ...inputs,
    ...('rtl_sdr' in table || 'rtl_tcp' in table ? tuning : 'device' in table ? [channel] : []),
    { key: 'expect_tests', label: 'Expect a weekly test from it', type: 'flag', fallback: true },
  ];
}

function feedSettings(table: Table, { arePathsLocked }: Surroundings): Setting[] {
  const query = table.query as Table | undefined;
  const byKind: Record<string, Setting[]> = {
    nws: [
      query?.area === undefined
        ? { key: 'query.zone', label: 'Counties', placeholder: 'the whole country', hint: 'Such as OHC173,OHC095.' }
        : { key: 'query.area', label: 'States', hint: 'Such as OH,MI.', isRequired: true },
      { key: 'contact', label: 'Your e-mail address', hint: 'The weather service asks for one.' },
    ],
    ipaws: [{ key: 'pin', label: 'PIN, if you have one', type: 'secret' }],
    folder: [{ key: 'path', label: 'Folder', isRequired: true, isLocked: arePathsLocked }],
  };
  return [NAME, ...(byKind[`${table.kind}`] ?? [])];
}

export const SECTIONS: Section[] = [
  {
    name: 'station',
    title: 'Station',
    settings: () => [
      { key: 'id', label: 'Call sign or name', hint: 'Up to 8 characters.', isRequired: true },
      {
        key: 'time_zone',
        label: 'Time zone',
        placeholder: "the first county's",
        options: [...ZONES.map((city): [string] => [`America/${city}`]), ['Pacific/Honolulu']],
      },
      { key: 'languages', label: 'Languages', type: 'list', placeholder: 'en-US', hint: 'Such as en-US, es.' },
      { key: 'position', label: 'Latitude and longitude', type: 'numbers', hint: 'Such as 41.37, -83.65.' },
    ],
  },
  {
    name: 'monitor',
    title: 'Monitors',
    about: 'The radios and streams that the station listens to.',
    item: ({ name }, index) => `Monitor ${name || index + 1}`,
    additions: (around) => ({
      'Add a dongle': () => ({ name: freeName('radio', around), rtl_sdr: 0 }),
      'Add a sound input': () => ({
        name: freeName('receiver', around),
        device: around.found?.inputs.devices[0]?.name ?? 'default',
      }),
      'Add a stream': () => ({ name: freeName('stream', around), url: '' }),
    }),
    settings: monitorSettings,
  },
  {
    name: 'feed',
    title: 'Feeds',
    about: 'Alerts in CAP, most of them over the internet.',
    item: ({ name }, index) => `Feed ${name || index + 1}`,
    additions: (around) => ({
      'Add the weather service': () => ({ name: freeName('weather', around), kind: 'nws', query: around.weatherQuery }),
      'Add IPAWS': () => ({ name: freeName('ipaws', around), kind: 'ipaws' }),
    }),
    settings: feedSettings,
  },
  {
    name: 'notify',
    title: 'Notices',
    about: "One for each hazard in the station's places.",
    item: ({ name, service }) => `Notices by ${name ?? SERVICES[`${service}`]?.title ?? service}`,
    additions: () =>
      Object.fromEntries(
        Object.entries(SERVICES).map(([service, { title }]) => [`Add ${title}`, () => newNotify(service)]),
      ),
    settings: ({ service }) => [
      ...(SERVICES[`${service}`]?.settings ?? []),
      {
        key: 'events',
        label: 'Only these events',
        type: 'list',
        placeholder: 'every hazard',
        hint: 'Codes or names, such as TOR, Extreme Heat Warning.',
        isWide: true,
      },
      { key: 'quiet_hours.from', label: 'Quiet from', hint: 'Such as 22:00. Warnings still come.' },
      { key: 'quiet_hours.to', label: 'Quiet until', hint: 'Such as 07:00.' },
      { key: 'in_polygon', label: "Only when the warned area covers the station's position", type: 'flag' },
      ...EXTRAS,
      { key: 'weekly_report', label: 'Also the weekly report', type: 'flag' },
    ],
  },
  {
    name: 'output',
    title: 'Output',
    single: 'Audio output',
    about: 'Where alerts go, with their codes and tones. With none, nothing airs.',
    additions: ({ found }) => ({
      'Add a sound output': () => ({ device: found?.outputs.devices[0]?.name ?? 'default' }),
      'Add an Icecast stream': () => ({ icecast: { url: '' } }),
    }),
    settings: (table, { found, arePathsLocked }) => [
      ...among(table, [
        { key: 'device', label: 'Sound output', options: optionsOf(found?.outputs.devices) },
        { key: 'file', label: 'Output file', isLocked: arePathsLocked },
      ]),
      {
        key: 'tone',
        label: 'Attention signal',
        type: 'choice',
        fallback: 'eas',
        options: [
          ['eas', 'Two tones (EAS)'],
          ['nwr', '1050 Hz (weather radio)'],
          ['none', 'None'],
        ],
      },
      {
        key: 'lead_ms',
        label: 'Lead, ms',
        type: 'number',
        placeholder: '500',
        hint: 'From the relay to the first burst.',
      },
      { key: 'channels', label: 'Channels', type: 'number', placeholder: '1', hint: '2 is stereo.' },
      {
        key: 'icecast.url',
        label: 'Icecast address, to stream it',
        placeholder: 'http://HOST:8000/live.mp3',
        isWide: true,
      },
      ...(table.icecast && !(table.icecast as Table).password_file
        ? [{ key: 'icecast.password', label: 'Source password', type: 'secret' } as const]
        : []),
    ],
  },
  {
    name: 'rule',
    title: 'Rules',
    about: 'The first that matches decides. With no match an alert is logged. EAN, NPT and RMT always air.',
    item: (_, index) => `Rule ${index + 1}`,
    additions: () => ({ 'Add a rule': () => ({ events: ['TOR'], action: 'log' }) }),
    settings: ({ action, delay_s }) => [
      {
        key: 'events',
        label: 'Events',
        type: 'list',
        placeholder: 'all',
        hint: 'Codes such as TOR. ??W is any that ends in W.',
      },
      {
        key: 'action',
        label: 'Action',
        type: 'choice',
        options: [
          ['relay', 'Relay at once'],
          ['delay', 'Relay after a delay'],
          ['hold', 'Hold for an operator'],
          ['log', 'Only log'],
        ],
      },
      ...(action === 'delay' || delay_s !== undefined
        ? [{ key: 'delay_s', label: 'Delay, seconds', type: 'number' } as const]
        : []),
    ],
  },
  {
    name: 'weekly_test',
    title: 'Weekly test',
    single: 'Schedule',
    about: 'The station can send its own, at a random time within these hours.',
    additions: () => ({
      'Schedule a weekly test': () => ({ days: ['mon', 'tue', 'wed', 'thu', 'fri'], from: '09:00', to: '17:00' }),
    }),
    settings: () => [
      {
        key: 'days',
        label: 'Days',
        type: 'checks',
        options: DAYS.map((day) => [day.toLowerCase(), day]),
        fallback: DAYS.map((day) => day.toLowerCase()),
        isWide: true,
      },
      { key: 'from', label: 'From', placeholder: '00:00' },
      { key: 'to', label: 'To', placeholder: '24:00' },
    ],
  },
];
