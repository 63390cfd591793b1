// Every kind of input, in one table. The checks of the settings, the forms, the template, `decode`, the doctor and the
// station all read it. A new kind needs a row here, its key in monitor.ts, and a driver in devices/. No I/O.

import type { AudioInput } from '../devices/input/input.js';
import { hintsInName, isSigmf } from '../devices/sdr/file.js';
import type { SdrInput } from '../devices/sdr/sdr.js';
import { RTL_TCP_PORT } from '../devices/sdr/tuning.js';
import { UDP_PORT, type UdpInput } from '../devices/sdr/udp.js';
import type { SerialInput } from '../devices/serial/input.js';
import { DEFAULT_BAUD_RATES, SAMPLES_BAUD } from '../devices/serial/serial.js';
import type { Kind } from './description.js';
import type { MonitorConfig } from './monitor.js';

/** Those of one monitor, of all that share an input, or of `decode`. `channels` is then how many to open. */
export type InputSettings = Partial<MonitorConfig>;
export type InputKey = keyof MonitorConfig;
export type RadioInput = SdrInput & { channels: number[] };

export type MonitorSource =
  | { is: 'audio'; input: AudioInput }
  | { is: 'udp'; input: UdpInput }
  | { is: 'radio'; input: RadioInput }
  | { is: 'board'; input: Required<SerialInput> };

export interface InputKind {
  title: string;
  /** The key that names the input. Of the rows that share a key, the first whose `when` holds is meant. */
  key: InputKey;
  when?(settings: InputSettings): unknown;
  /** The further keys that it has a use for. */
  uses: InputKey[];
  /** Another program or machine supplies it. */
  isNetwork?: true;
  /** How to ask `decode` for it, where that can read it. */
  flags?: string;
  /** How the forms and the template offer its key. One of the key's rows has this. */
  offer?: Pick<Kind, 'help' | 'start' | 'isRare'>;
  /** `name` is the value of its key. */
  read(name: string, settings: InputSettings, frequenciesHz: number[]): MonitorSource;
}

const SOUND: InputKey[] = ['channel', 'channels', 'rate_hz'];
const TUNING: InputKey[] = ['frequency_mhz', 'center_mhz', 'fm', 'ppm', 'rate_hz'];
/** As for raw audio in a file. */
const SERIAL_PCM_HZ = 22_050;

export const toHz = (megahertz: number): number => Math.round(megahertz * 1e6);
const rawFormatOf = ({ iq }: InputSettings) => (iq === 'wav' || iq === 'sigmf' ? undefined : iq);

const tuningOf = ({ rate_hz, center_mhz, fm, ppm }: InputSettings, channels: number[]) => ({
  channels,
  sampleRateHz: rate_hz,
  centerHz: center_mhz && toHz(center_mhz),
  mode: fm,
  ppm,
});

export const INPUTS: InputKind[] = [
  {
    title: 'a sound input',
    key: 'device',
    uses: SOUND,
    offer: {
      help: 'A receiver on a sound input. For two on one input, give each a monitor, with channel = 1 or 2.',
      start: { name: 'receiver', device: 'default' },
    },
    read: (device, { rate_hz, channels = 1 }) => ({
      is: 'audio',
      input: { kind: 'device', device, sampleRateHz: rate_hz, channelCount: channels },
    }),
  },
  {
    title: 'an IQ file',
    key: 'file',
    // IQ would pass for raw audio, and seem to hold no alert, so any sign of it counts.
    when: ({ file = '', iq, frequency_mhz, center_mhz }) =>
      iq ?? frequency_mhz ?? center_mhz ?? (isSigmf(file) || hintsInName(file).format),
    uses: [...TUNING, 'iq'],
    flags: 'a file of IQ',
    read: (path, settings, hz) => ({
      is: 'radio',
      input: { kind: 'iq-file', path, format: rawFormatOf(settings), ...tuningOf(settings, hz) },
    }),
  },
  {
    title: 'an audio file',
    key: 'file',
    uses: SOUND,
    offer: { start: { name: 'recording' }, isRare: true },
    read: (path, { rate_hz }) => ({ is: 'audio', input: { kind: 'file', path, rawRateHz: rate_hz } }),
  },
  {
    title: 'a stream',
    key: 'url',
    uses: SOUND,
    isNetwork: true,
    offer: { help: "A radio's stream, over HTTP or HTTPS.", start: { name: 'stream' } },
    read: (url, { rate_hz }) => ({ is: 'audio', input: { kind: 'url', url, rawRateHz: rate_hz } }),
  },
  {
    title: 'serial IQ',
    key: 'serial',
    when: rawFormatOf,
    uses: [...TUNING, 'iq', 'baud'],
    flags: '--serial with --iq u8, s8, s16 or f32',
    read: (path, settings, hz) => ({
      is: 'radio',
      input: {
        kind: 'iq-serial',
        path,
        baudRate: settings.baud ?? SAMPLES_BAUD,
        format: rawFormatOf(settings) ?? 'u8',
        ...tuningOf(settings, hz),
      },
    }),
  },
  {
    title: 'serial audio',
    key: 'serial',
    when: ({ protocol }) => protocol?.startsWith('pcm'),
    uses: ['protocol', 'baud', 'rate_hz'],
    flags: '--serial with --protocol pcm',
    read: (path, { protocol, baud = SAMPLES_BAUD, rate_hz = SERIAL_PCM_HZ }) => ({
      is: 'audio',
      input: {
        kind: 'serial',
        path,
        baudRate: baud,
        sampleRateHz: rate_hz,
        encoding: protocol === 'pcm' ? 's16' : 'u8',
      },
    }),
  },
  {
    title: 'a decoder board',
    key: 'serial',
    uses: ['protocol', 'baud'],
    flags: '--serial',
    offer: {
      help: 'A decoder board (docs/serial.md). It gives no audio, so its alerts are spoken.',
      start: { name: 'board' },
    },
    read(path, settings) {
      const protocol = (settings.protocol ?? 'raw') as SerialInput['protocol'];
      return { is: 'board', input: { path, protocol, baudRate: settings.baud ?? DEFAULT_BAUD_RATES[protocol] } };
    },
  },
  {
    title: 'UDP audio',
    key: 'udp',
    uses: SOUND,
    isNetwork: true,
    flags: '--udp',
    offer: { help: 'Audio from gqrx or SDR++.', start: { name: 'gqrx', udp: UDP_PORT } },
    read: (address, { rate_hz, channels = 1 }) => ({
      is: 'udp',
      input: { address, sampleRateHz: rate_hz, channelCount: channels > 1 ? 2 : 1 },
    }),
  },
  {
    title: 'an rtl_tcp server',
    key: 'rtl_tcp',
    uses: [...TUNING, 'gain_db'],
    isNetwork: true,
    flags: '--rtl-tcp',
    offer: {
      help: 'A radio that rtl_tcp serves (docs/sdr.md). Monitors that name the same one share it.',
      start: { name: 'sdr', rtl_tcp: `127.0.0.1:${RTL_TCP_PORT}` },
    },
    read: (address, settings, hz) => ({
      is: 'radio',
      input: { kind: 'rtl_tcp', address, gainDb: settings.gain_db, ...tuningOf(settings, hz) },
    }),
  },
  {
    title: 'a dongle',
    key: 'rtl_sdr',
    uses: [...TUNING, 'gain_db'],
    offer: {
      help: 'A dongle, for which the station runs rtl_sdr. frequency_mhz = "nwr" is all seven weather channels.',
      start: { name: 'radio', rtl_sdr: 0 },
    },
    read: (dongle, settings, hz) => ({
      is: 'radio',
      input: { kind: 'rtl_sdr', dongle, gainDb: settings.gain_db, ...tuningOf(settings, hz) },
    }),
  },
];

export const SOURCE_KEYS = [...new Set(INPUTS.map(({ key }) => key))];
const FURTHER_KEYS = [...new Set(INPUTS.flatMap(({ uses }) => uses))];

/** The settings must name an input, as the schema makes sure. */
export const inputKindOf = (settings: InputSettings): InputKind =>
  INPUTS.find(({ key, when }) => settings[key] !== undefined && (!when || when(settings))) as InputKind;

/** The keys that are set and do nothing, which would leave the user believing that they had. */
export const idleKeys = ({ uses }: InputKind, settings: InputSettings): InputKey[] =>
  FURTHER_KEYS.filter((key) => settings[key] !== undefined && !uses.includes(key));

export function readInput(settings: InputSettings, frequenciesHz: number[] = []): MonitorSource {
  const { key, read } = inputKindOf(settings);
  return read(String(settings[key]), settings, frequenciesHz);
}

/** For the description of a table that takes these inputs: a kind for each key that names one. */
export function inputKinds(sourceKeys = SOURCE_KEYS): Record<string, Kind> {
  const kinds = INPUTS.filter(({ key, offer }) => offer && sourceKeys.includes(key)).map(
    ({ key, title, offer, uses }) => {
      const all = INPUTS.filter((each) => each.key === key).flatMap((each) => each.uses);
      const keys = Object.fromEntries(all.map((each) => [each, {}]));
      const tuning = uses.includes('frequency_mhz') && { frequency_mhz: { isCommon: true } };
      return [key, { title, ...offer, keys: { [key]: { isRequired: true }, ...keys, ...tuning } }];
    },
  );
  return Object.fromEntries(kinds);
}
