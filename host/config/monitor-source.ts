// From the settings of monitors to the input that they share. No I/O.

import type { AudioInput } from '../devices/input/input.js';
import { parseAddress } from '../devices/sdr/address.js';
import { hintsInName, isSigmf } from '../devices/sdr/file.js';
import type { SdrInput } from '../devices/sdr/sdr.js';
import { NWR_CHANNELS_HZ, RTL_TCP_PORT } from '../devices/sdr/tuning.js';
import { UDP_PORT, type UdpInput } from '../devices/sdr/udp.js';
import type { SerialInput } from '../devices/serial/input.js';
import { DEFAULT_BAUD_RATES, SAMPLES_BAUD } from '../devices/serial/serial.js';
import { audioInputOf } from './audio-input.js';
import type { MonitorConfig } from './monitor.js';

export type RadioInput = SdrInput & { channels: number[] };

export type MonitorSource =
  | { is: 'audio'; input: AudioInput }
  | { is: 'udp'; input: UdpInput }
  | { is: 'radio'; input: RadioInput }
  | { is: 'board'; input: Required<SerialInput> };

/** These describe the input itself, so among monitors that share it, any one may give them. */
export const SHARED_KEYS = ['rate_hz', 'protocol', 'baud', 'iq', 'center_mhz', 'fm', 'ppm', 'gain_db'] as const;

/** As in `tocsin decode`. */
const SERIAL_PCM_HZ = 22_050;

const toHz = (megahertz: number): number => Math.round(megahertz * 1e6);

export function inputKey({ device, file, url, serial, udp, rtl_tcp, rtl_sdr }: MonitorConfig): string {
  const sockets = [udp && parseAddress(udp, UDP_PORT), rtl_tcp && parseAddress(rtl_tcp, RTL_TCP_PORT)];
  return JSON.stringify([device, file, url, serial, rtl_sdr, ...sockets]);
}

/** Those that share an input, such as the two channels of a card or the frequencies of one radio. */
export function groupMonitors(monitors: readonly MonitorConfig[]): MonitorConfig[][] {
  const keys = [...new Set(monitors.map(inputKey))];
  return keys.map((key) => monitors.filter((config) => inputKey(config) === key));
}

/** On a radio, a monitor with no one frequency hears all seven weather channels. */
export const frequenciesOf = ({ frequency_mhz }: MonitorConfig): number[] =>
  typeof frequency_mhz === 'number' ? [toHz(frequency_mhz)] : NWR_CHANNELS_HZ;

/** How the status names one of a radio's channels, such as `nwr@162.550`. */
export const channelName = (config: MonitorConfig, frequencyHz: number): string =>
  frequenciesOf(config).length > 1 ? `${config.name}@${(frequencyHz / 1e6).toFixed(3)}` : config.name;

/** IQ would pass for raw audio, and seem to hold no alert, so any sign of it counts. */
const isIq = ({ file, iq, frequency_mhz, center_mhz }: MonitorConfig): boolean =>
  Boolean(iq ?? frequency_mhz ?? center_mhz ?? (file && (isSigmf(file) || hintsInName(file).format)));

export function sourceOf(group: readonly MonitorConfig[]): MonitorSource {
  const shared = <Key extends (typeof SHARED_KEYS)[number]>(key: Key) =>
    group.find((config) => config[key] !== undefined)?.[key];
  const { file, serial, udp, rtl_tcp, rtl_sdr } = group[0] ?? {};
  const [sampleRateHz, iq, centerMhz] = [shared('rate_hz'), shared('iq'), shared('center_mhz')];
  const format = iq === 'wav' || iq === 'sigmf' ? undefined : iq;
  const baudRate = shared('baud') ?? SAMPLES_BAUD;
  const tuning = {
    channels: [...new Set(group.flatMap(frequenciesOf))],
    sampleRateHz,
    centerHz: centerMhz && toHz(centerMhz),
    mode: shared('fm'),
    ppm: shared('ppm'),
  };
  if (rtl_tcp)
    return { is: 'radio', input: { kind: 'rtl_tcp', address: rtl_tcp, gainDb: shared('gain_db'), ...tuning } };
  if (rtl_sdr)
    return { is: 'radio', input: { kind: 'rtl_sdr', dongle: rtl_sdr, gainDb: shared('gain_db'), ...tuning } };
  if (file && group.some(isIq)) return { is: 'radio', input: { kind: 'iq-file', path: file, format, ...tuning } };
  if (serial && format) return { is: 'radio', input: { kind: 'iq-serial', path: serial, baudRate, format, ...tuning } };
  if (udp) {
    const isStereo = group.some(({ channel, channels }) => (channels ?? (channel ? 2 : 1)) > 1);
    return { is: 'udp', input: { address: udp, sampleRateHz, channelCount: isStereo ? 2 : 1 } };
  }
  if (!serial) return { is: 'audio', input: audioInputOf(group) };
  const protocol = shared('protocol') ?? 'raw';
  if (protocol !== 'pcm' && protocol !== 'pcm-u8')
    return { is: 'board', input: { path: serial, protocol, baudRate: shared('baud') ?? DEFAULT_BAUD_RATES[protocol] } };
  const encoding = protocol === 'pcm' ? 's16' : 'u8';
  return {
    is: 'audio',
    input: { kind: 'serial', path: serial, baudRate, sampleRateHz: sampleRateHz ?? SERIAL_PCM_HZ, encoding },
  };
}

/** How many SAME decoders these monitors run. */
export function decoderCount(monitors: readonly MonitorConfig[]): number {
  return groupMonitors(monitors).reduce((count, group) => {
    const { is } = sourceOf(group);
    return count + (is === 'board' ? 0 : is === 'radio' ? group.flatMap(frequenciesOf).length : group.length);
  }, 0);
}
