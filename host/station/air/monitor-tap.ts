// A monitor's audio, for people to listen to. Of a radio's several channels it follows the strongest.

import type { AudioBlock } from '../../audio/stream.js';
import type { Running } from '../../devices/device.js';
import type { Bus } from '../bus.js';
import type { MonitorStatus } from '../hear/monitor.js';

export interface Hearing {
  bus: Bus;
  /** One for each channel of the monitor that has this name. */
  channelsOf(name: string): MonitorStatus[];
}

/** Another channel must be this much stronger to be chosen, so that two of about one strength do not take turns. */
const MARGIN_DB = 6;

/** It never leaves a channel in the middle of an alert. */
export function chooseChannel(channels: readonly MonitorStatus[], current: string | undefined): string | undefined {
  const merit = ({ name, radio, receiving }: MonitorStatus): number =>
    name !== current ? (radio?.cnrDb ?? -100) : receiving ? Infinity : (radio?.cnrDb ?? -100) + MARGIN_DB;
  return channels.toSorted((a, b) => merit(b) - merit(a))[0]?.name;
}

export function tapMonitor(name: string, { bus, channelsOf }: Hearing, onAudio: (block: AudioBlock) => void): Running {
  let chosen: string | undefined;
  const unsubscribe = bus.on('audio', ({ name: channel, samples, sampleRateHz }) => {
    if (channel !== name && !channel.startsWith(`${name}@`)) return;
    const channels = channelsOf(name);
    // The choice changes only at the first channel's block, so that no block is lost or doubled.
    if (channel === channels[0]?.name) chosen = chooseChannel(channels, chosen);
    if (channel === chosen) onAudio({ channels: [samples], sampleRateHz });
  });
  return { stop: async () => unsubscribe() };
}
