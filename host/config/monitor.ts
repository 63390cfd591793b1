// [[monitor]] and [programme]: where audio and alerts come from. monitor-inputs.ts says which keys go together.

import { z } from 'zod';
import { IQ_FORMATS } from '../core/radio.js';
import { RTL_TCP_PORT } from '../devices/sdr/tuning.js';
import { UDP_PORT } from '../devices/sdr/udp.js';
import { INPUT_PROTOCOLS } from '../devices/serial/serial.js';
import {
  address,
  baud,
  between,
  choice,
  exactlyOne,
  flag,
  name,
  type PathField,
  sampleRate,
  socketAddress,
  table,
  text,
  whole,
} from './fields.js';

const audioInput = (path: PathField) => ({
  device: text('an ALSA device as `arecord -L` names it, such as "plughw:1"').optional(),
  file: path.optional(),
  url: address.optional(),
  channel: whole(1, 32).optional(),
  channels: whole(1, 32).optional(),
  rate_hz: sampleRate.optional(),
});

const isMegahertz = (value: unknown): boolean => typeof value === 'number' && value >= 0.01 && value <= 10_000;
const MEGAHERTZ = 'a frequency in MHz with no quotes, such as 162.55';

const isDongle = (value: unknown): boolean =>
  (typeof value === 'string' || typeof value === 'number') && /^\w[\w-]{0,63}$/.test(String(value));
const DONGLE = 'the number of a dongle, such as 0, or its serial in quotes';

export const monitor = (path: PathField) =>
  table({
    name,
    ...audioInput(path),
    rate_hz: whole(8000, 20_000_000).optional(),
    serial: path.optional(),
    protocol: choice(...INPUT_PROTOCOLS, 'pcm', 'pcm-u8').optional(),
    baud: baud.optional(),
    udp: socketAddress(UDP_PORT).optional(),
    rtl_tcp: socketAddress(RTL_TCP_PORT).optional(),
    rtl_sdr: z.custom<string | number>(isDongle, DONGLE).transform(String).optional(),
    iq: choice(...IQ_FORMATS, 'wav', 'sigmf').optional(),
    frequency_mhz: z
      .custom<number | 'nwr'>((value) => value === 'nwr' || isMegahertz(value), `${MEGAHERTZ}, or "nwr"`)
      .optional(),
    center_mhz: z.custom<number>(isMegahertz, MEGAHERTZ).optional(),
    fm: choice('narrow', 'broadcast').optional(),
    ppm: between(-1000, 1000).optional(),
    gain_db: between(-10, 60).optional(),
    silence_s: between(0, 604_800).default(120),
    silence_dbfs: between(-90, 0).default(-55),
    expect_tests: flag.default(true),
  }).superRefine(exactlyOne('device', 'file', 'url', 'serial', 'udp', 'rtl_tcp', 'rtl_sdr'));

export const programme = (path: PathField) => table(audioInput(path)).superRefine(exactlyOne('device', 'file', 'url'));

export type MonitorConfig = z.output<ReturnType<typeof monitor>>;
export type AudioInputConfig = z.output<ReturnType<typeof programme>>;
