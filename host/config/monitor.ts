// [[monitor]] and [program]: where audio and alerts come from. inputs.ts says which keys go together.

import { z } from 'zod';
import { IQ_FORMATS } from '../core/radio.js';
import { RTL_TCP_PORT } from '../devices/sdr/tuning.js';
import { UDP_PORT } from '../devices/sdr/udp.js';
import { INPUT_PROTOCOLS } from '../devices/serial/serial.js';
import { about } from './about.js';
import {
  address,
  baud,
  between,
  choice,
  complain,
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
  device: about(text('an ALSA device as `arecord -L` names it, such as "plughw:1"').optional(), {
    label: 'Sound input',
    suggests: 'inputs',
  }),
  file: about(path.optional(), { label: 'File', help: 'An audio file or a named pipe.', example: 'input.wav' }),
  url: about(address.optional(), {
    label: 'Stream address',
    example: 'http://radio.example.org:8000/live.mp3',
    secret: 'maybe',
  }),
  channel: about(whole(1, 32).optional(), {
    label: 'Channel',
    help: '1 is left and 2 is right.',
    unset: 'both',
    isCommon: true,
  }),
  channels: about(whole(1, 32).optional(), { label: 'Channels of the input', unset: '2 with a channel, or else 1' }),
  rate_hz: about(sampleRate.optional(), { label: 'Sample rate, Hz', unset: 'automatic' }),
});

const isMegahertz = (value: unknown): boolean => typeof value === 'number' && value >= 0.01 && value <= 10_000;
const MEGAHERTZ = 'a frequency in MHz with no quotes, such as 162.55';

const isDongle = (value: unknown): boolean =>
  (typeof value === 'string' || typeof value === 'number') && /^\w[\w-]{0,63}$/.test(String(value));
const DONGLE = 'the number of a dongle, such as 0, or its serial in quotes';

export const monitor = (path: PathField) =>
  table({
    name: about(name, { label: 'Name' }),
    ...audioInput(path),
    rate_hz: about(whole(8000, 20_000_000).optional(), { label: 'Sample rate, Hz', unset: 'automatic' }),
    serial: about(path.optional(), {
      label: 'Serial port',
      help: 'tocsin devices lists them.',
      example: '/dev/ttyUSB0',
    }),
    protocol: about(choice(...INPUT_PROTOCOLS, 'pcm', 'pcm-u8').optional(), {
      label: 'Protocol',
      fallback: 'raw',
      isCommon: true,
    }),
    baud: about(baud.optional(), { label: 'Speed, baud', unset: "the protocol's" }),
    udp: about(socketAddress(UDP_PORT).optional(), { label: 'UDP port' }),
    rtl_tcp: about(socketAddress(RTL_TCP_PORT).optional(), { label: 'rtl_tcp server' }),
    rtl_sdr: about(z.custom<string | number>(isDongle, DONGLE).transform(String).optional(), {
      label: 'Dongle',
      help: 'Its number or serial.',
      control: 'number',
      suggests: 'dongles',
    }),
    iq: about(choice(...IQ_FORMATS, 'wav', 'sigmf').optional(), {
      label: 'IQ format',
      unset: 'Not IQ, or told by its name',
    }),
    frequency_mhz: about(
      z.custom<number | 'nwr'>((value) => value === 'nwr' || isMegahertz(value), `${MEGAHERTZ}, or "nwr"`).optional(),
      {
        label: 'Frequency, MHz',
        help: 'One frequency, or nwr for all seven weather channels.',
        control: 'number',
        fallback: 'nwr',
      },
    ),
    center_mhz: about(z.custom<number>(isMegahertz, MEGAHERTZ).optional(), {
      label: 'Center frequency, MHz',
      control: 'number',
      unset: 'automatic',
    }),
    fm: about(choice('narrow', 'broadcast').optional(), { label: 'Kind of FM', unset: 'By the frequency' }),
    ppm: about(between(-1000, 1000).optional(), { label: "Tuner's error, ppm", fallback: 0 }),
    gain_db: about(between(-10, 60).optional(), { label: 'Gain, dB', unset: 'automatic' }),
    silence_s: about(between(0, 604_800).default(120), {
      label: 'Alarm after silence of, seconds',
      help: '0 turns the alarm off.',
    }),
    silence_dbfs: about(between(-90, 0).default(-55), { label: 'Silence is below, dBFS' }),
    expect_tests: about(flag.default(true), { label: 'Expect a weekly test from it', isCommon: true }),
  });

export const program = (path: PathField) =>
  table({
    ...audioInput(path),
    monitor: about(name.optional(), { label: 'Monitor', help: 'Its name.', example: 'radio' }),
  })
    .superRefine(exactlyOne('device', 'file', 'url', 'monitor'))
    .superRefine((value, context) => {
      for (const key of ['channel', 'channels', 'rate_hz'] as const)
        if (value.monitor && value[key])
          complain(context, [key], 'cannot stand beside monitor. Set it on the monitor.');
    });

/** The monitor that the program carries must be there, and have audio. */
export function checkCarried(wanted: string, monitors: readonly MonitorConfig[], context: z.RefinementCtx): void {
  const audible = monitors.flatMap(({ name, serial, protocol }) =>
    !serial || protocol?.startsWith('pcm') ? name : [],
  );
  const remedy = audible.length ? `Use ${audible.join(', ')}` : 'Add one of that name';
  if (!audible.includes(wanted))
    complain(context, ['program', 'monitor'], `names "${wanted}", which is no monitor with audio. ${remedy}.`);
}

export type MonitorConfig = z.output<ReturnType<typeof monitor>>;
export type ProgramConfig = z.output<ReturnType<typeof program>>;
export type AudioInputConfig = Omit<ProgramConfig, 'monitor'>;
