// From the settings of an audio input to its device, and from the device's blocks to one channel.

import { mixdown } from '../devices/audio/mixdown.js';
import { type AudioBlock, type Samples, toFloat32 } from '../devices/audio/stream.js';
import type { AudioInput } from '../devices/input/input.js';
import type { AudioInputConfig } from './config/monitor.js';

/** All of `users` name the same device, file or address, which is opened once. */
export function audioInputOf(users: readonly AudioInputConfig[]): AudioInput {
  const { device, file, url = '' } = users[0] ?? {};
  const rateHz = users.find(({ rate_hz }) => rate_hz)?.rate_hz;
  if (file) return { kind: 'file', path: file, rawRateHz: rateHz };
  if (!device) return { kind: 'url', url, rawRateHz: rateHz };
  // Opened as mono, a stereo card would mix its two receivers.
  const counts = users.map(({ channel, channels }) => channels ?? (channel ? Math.max(channel, 2) : 1));
  return { kind: 'device', device, sampleRateHz: rateHz, channelCount: Math.max(...counts) };
}

/** Channels count from 1; with none, all are mixed. Undefined if the audio has no such channel. */
export function pickChannel({ channels }: AudioBlock, channel: number | undefined): Samples | undefined {
  if (channel) return channels[channel - 1];
  return channels.length === 1 ? channels[0] : mixdown(channels.map(toFloat32));
}
