// From the settings of monitors to the input that they share. No I/O.

import { parseAddress } from '../devices/sdr/address.js';
import { NWR_CHANNELS_HZ, RTL_TCP_PORT } from '../devices/sdr/tuning.js';
import { UDP_PORT } from '../devices/sdr/udp.js';
import { type InputSettings, type MonitorSource, readInput, SOURCE_KEYS, toHz } from './inputs.js';
import type { MonitorConfig } from './monitor.js';

export type { MonitorSource, RadioInput } from './inputs.js';

/** These describe the input itself, so among monitors that share it, any one may give them. */
export const SHARED_KEYS = ['rate_hz', 'protocol', 'baud', 'iq', 'center_mhz', 'fm', 'ppm', 'gain_db'] as const;

const USUAL_PORTS: Record<string, number> = { udp: UDP_PORT, rtl_tcp: RTL_TCP_PORT };

/** Equal for monitors that name one input, however its address is written. */
export function inputKey(config: MonitorConfig): string {
  const inFull = (name: unknown, port?: number) => (name && port ? parseAddress(String(name), port) : name);
  return JSON.stringify(SOURCE_KEYS.map((key) => inFull(config[key], USUAL_PORTS[key])));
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

/** The settings of the input that these share: each key as the first to give it has it. */
export function sharedSettings(group: readonly InputSettings[]): InputSettings {
  const given = group
    .toReversed()
    .flatMap((config) => Object.entries(config).filter(([, value]) => value !== undefined));
  // Opened as mono, a stereo card would mix its two receivers.
  const counts = group.map(({ channel, channels }) => channels ?? (channel ? Math.max(channel, 2) : 1));
  return { ...Object.fromEntries(given), channels: Math.max(...counts) };
}

export const sourceOf = (group: readonly MonitorConfig[]): MonitorSource =>
  readInput(sharedSettings(group), [...new Set(group.flatMap(frequenciesOf))]);

/** How many SAME decoders these monitors run. */
export function decoderCount(monitors: readonly MonitorConfig[]): number {
  return groupMonitors(monitors).reduce((count, group) => {
    const { is } = sourceOf(group);
    return count + (is === 'board' ? 0 : is === 'radio' ? group.flatMap(frequenciesOf).length : group.length);
  }, 0);
}
