// [output]: where alerts go.

import type { z } from 'zod';
import { DEFAULT_LEVEL_DBFS, MIN_LEVEL_DBFS } from '../core/signal.js';
import { MAX_ATTENTION_SECONDS, MIN_ATTENTION_SECONDS } from '../same/activation.js';
import { about } from './about.js';
import {
  between,
  choice,
  complain,
  exactlyOne,
  flag,
  type PathField,
  sampleRate,
  table,
  text,
  whole,
} from './fields.js';

export const audioOutput = (path: PathField) => ({
  device: about(text('a device as `aplay -L` names it, such as "default"').optional(), {
    label: 'Sound output',
    help: 'Alerts are played aloud on it.',
    suggests: 'outputs',
    replaces: 'file',
    isCommon: true,
  }),
  file: about(path.optional(), {
    label: 'Output file',
    help: 'A WAV file. With a device in its place (see tocsin devices), alerts are played aloud.',
  }),
  rate_hz: about(sampleRate.default(48_000), { label: 'Sample rate, Hz' }),
  level_dbfs: about(between(MIN_LEVEL_DBFS, 0).default(DEFAULT_LEVEL_DBFS), { label: 'Peak of codes and tones, dBFS' }),
});

const MOUNT = 'an address with a mount and no login, such as "http://icecast.example.org:8000/live.mp3"';
const isMount = (url: string): boolean => /^https?:\/\/[^\s/?#@]+\/[^\s?#@]+$/i.test(url) && URL.canParse(url);

const icecast = (path: PathField) =>
  table({
    url: about(text(MOUNT, /^/).refine(isMount, MOUNT), {
      label: 'Icecast address',
      help: 'Include the mount, such as /live.mp3.',
      example: 'http://icecast.example.org:8000/live.mp3',
      secret: 'maybe',
    }),
    username: about(text('text in quotes').default('source'), { label: 'Source user', secret: 'maybe' }),
    password: about(text('text in quotes').optional(), {
      label: 'Source password',
      example: "the server's source password",
      secret: 'always',
      isCommon: true,
    }),
    password_file: about(path.optional(), { label: 'Password file', help: 'In place of the password.' }),
    bitrate_kbps: about(whole(16, 320).optional(), { label: 'Bit rate, kbit/s', unset: '64 a channel' }),
    name: about(text('text in quotes').optional(), {
      label: "Stream's name",
      help: 'Listeners see this between alerts.',
      unset: 'the call sign',
    }),
    connect: about(choice('always', 'alerts').default('always'), {
      label: 'Connect',
      help: 'A fallback in Liquidsoap needs a stream that connects only for alerts.',
      options: { always: 'Always', alerts: 'Only while an alert airs' },
    }),
  }).superRefine(exactlyOne('password', 'password_file'));

export const output = (path: PathField) =>
  table({
    ...audioOutput(path),
    channels: about(whole(1, 2).default(1), { label: 'Channels', help: '2 is stereo.', isCommon: true }),
    icecast: about(icecast(path).optional(), {
      label: 'Icecast stream',
      help: 'Sends the output to an Icecast server too. It needs ffmpeg.',
      isCommon: true,
    }),
    tone: about(choice('eas', 'nwr', 'none').default('eas'), {
      label: 'Attention signal',
      isCommon: true,
      options: { eas: 'Two tones (EAS)', nwr: '1050 Hz (weather radio)', none: 'None' },
    }),
    tone_s: about(between(MIN_ATTENTION_SECONDS, MAX_ATTENTION_SECONDS).optional(), {
      label: 'Attention signal, seconds',
      unset: '8, or 10 for 1050 Hz',
    }),
    level_messages: about(flag.default(true), { label: 'Bring speech to one level' }),
    message_dbfs: about(between(MIN_LEVEL_DBFS, -3).optional(), {
      label: 'Level of speech, dBFS',
      unset: '15 below the peak',
    }),
    lead_ms: about(between(0, 10_000).default(500), {
      label: 'Lead, ms',
      help: 'The pause between closing the on-air relay and sending the first code.',
      isCommon: true,
    }),
    tail_ms: about(between(0, 10_000).default(0), {
      label: 'Tail, ms',
      help: 'How long the relay stays closed after the end.',
    }),
    /** False for a station that only has to log weekly tests, such as LPFM: 47 CFR 11.61(a)(2). */
    expect_tests: about(flag.default(true), {
      label: 'Expect to send a weekly test',
      help: 'Turn it off at a station that only has to log them.',
    }),
  }).superRefine((value, context) => {
    if (value.device ?? value.file) exactlyOne('device', 'file')(value, context);
    else if (!value.icecast)
      complain(context, [], 'needs one of device, file, or an [output.icecast] table. Add one.', { missing: 'device' });
  });

export type OutputConfig = z.output<ReturnType<typeof output>>;
export type SinkConfig = Pick<OutputConfig, 'device' | 'file' | 'rate_hz'> & { channels?: number };
