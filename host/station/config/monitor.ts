// [[monitor]] and [programme]: where audio comes from.

import type { z } from 'zod';
import { address, between, exactlyOne, flag, name, type PathField, sampleRate, table, text, whole } from './fields.js';

const audioInput = (path: PathField) => ({
  device: text('an ALSA device as `arecord -L` names it, such as "plughw:1"').optional(),
  file: path.optional(),
  url: address.optional(),
  channel: whole(1, 32).optional(),
  channels: whole(1, 32).optional(),
  rate_hz: sampleRate.optional(),
});

export const monitor = (path: PathField) =>
  table({
    name,
    ...audioInput(path),
    silence_s: between(0, 604_800).default(120),
    silence_dbfs: between(-90, 0).default(-55),
    expect_tests: flag.default(true),
  }).superRefine(exactlyOne('device', 'file', 'url'));

export const programme = (path: PathField) => table(audioInput(path)).superRefine(exactlyOne('device', 'file', 'url'));

export type MonitorConfig = z.output<ReturnType<typeof monitor>>;
export type AudioInputConfig = z.output<ReturnType<typeof programme>>;
