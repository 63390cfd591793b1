// From the settings of an audio input to its device.

import type { AudioInput } from '../devices/input/input.js';
import type { AudioInputConfig } from './monitor.js';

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
