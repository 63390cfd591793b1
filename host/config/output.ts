// [output]: where alerts go.

import type { z } from 'zod';
import { DEFAULT_LEVEL_DBFS, MIN_LEVEL_DBFS } from '../core/signal.js';
import { MAX_ATTENTION_SECONDS, MIN_ATTENTION_SECONDS } from '../same/activation.js';
import { between, choice, exactlyOne, flag, type PathField, sampleRate, table, text } from './fields.js';

export const audioOutput = (path: PathField) => ({
  device: text('a device as `aplay -L` names it, such as "default"').optional(),
  file: path.optional(),
  rate_hz: sampleRate.default(48_000),
  level_dbfs: between(MIN_LEVEL_DBFS, 0).default(DEFAULT_LEVEL_DBFS),
});

export const output = (path: PathField) =>
  table({
    ...audioOutput(path),
    tone: choice('eas', 'nwr', 'none').default('eas'),
    tone_s: between(MIN_ATTENTION_SECONDS, MAX_ATTENTION_SECONDS).optional(),
    level_messages: flag.default(true),
    message_dbfs: between(MIN_LEVEL_DBFS, -3).optional(),
    lead_ms: between(0, 10_000).default(500),
    tail_ms: between(0, 10_000).default(0),
  }).superRefine(exactlyOne('device', 'file'));

export type OutputConfig = z.output<ReturnType<typeof output>>;
export type SinkConfig = Pick<OutputConfig, 'device' | 'file' | 'rate_hz'>;
