// [output]: where alerts go.

import type { z } from 'zod';
import { DEFAULT_LEVEL_DBFS, MIN_LEVEL_DBFS } from '../core/signal.js';
import { MAX_ATTENTION_SECONDS, MIN_ATTENTION_SECONDS } from '../same/activation.js';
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
  device: text('a device as `aplay -L` names it, such as "default"').optional(),
  file: path.optional(),
  rate_hz: sampleRate.default(48_000),
  level_dbfs: between(MIN_LEVEL_DBFS, 0).default(DEFAULT_LEVEL_DBFS),
});

const MOUNT = 'an address with a mount and no login, such as "http://icecast.example.org:8000/live.mp3"';
const isMount = (url: string): boolean => /^https?:\/\/[^\s/?#@]+\/[^\s?#@]+$/i.test(url) && URL.canParse(url);

const icecast = (path: PathField) =>
  table({
    url: text(MOUNT, /^/).refine(isMount, MOUNT),
    username: text('text in quotes').default('source'),
    password: text('text in quotes').optional(),
    password_file: path.optional(),
    bitrate_kbps: whole(16, 320).optional(),
    name: text('text in quotes').optional(),
    connect: choice('always', 'alerts').default('always'),
  }).superRefine(exactlyOne('password', 'password_file'));

export const output = (path: PathField) =>
  table({
    ...audioOutput(path),
    channels: whole(1, 2).default(1),
    icecast: icecast(path).optional(),
    tone: choice('eas', 'nwr', 'none').default('eas'),
    tone_s: between(MIN_ATTENTION_SECONDS, MAX_ATTENTION_SECONDS).optional(),
    level_messages: flag.default(true),
    message_dbfs: between(MIN_LEVEL_DBFS, -3).optional(),
    lead_ms: between(0, 10_000).default(500),
    tail_ms: between(0, 10_000).default(0),
    /** False for a station that only has to log weekly tests, such as LPFM: 47 CFR 11.61(a)(2). */
    expect_tests: flag.default(true),
  }).superRefine((value, context) => {
    if (value.device ?? value.file) exactlyOne('device', 'file')(value, context);
    else if (!value.icecast) complain(context, [], 'needs one of device, file, or an [output.icecast] table. Add one.');
  });

export type OutputConfig = z.output<ReturnType<typeof output>>;
export type SinkConfig = Pick<OutputConfig, 'device' | 'file' | 'rate_hz'> & { channels?: number };
