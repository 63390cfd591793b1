// From the settings of an audio input to its device.

import type { AudioInput } from '../devices/input/input.js';
import { readInput } from './inputs.js';
import type { AudioInputConfig } from './monitor.js';
import { sharedSettings } from './monitor-source.js';

/** All of `users` name the same device, file or address, which is opened once. */
export const audioInputOf = (users: readonly AudioInputConfig[]): AudioInput =>
  readInput(sharedSettings(users)).input as AudioInput;
