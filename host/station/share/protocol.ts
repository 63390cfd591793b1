// What one unit asks of another, and the answers. docs/http-api.md has the routes.
//
// The reader keeps no place. It asks for the list, and then for the messages that it has not had, so a gap, a restart
// of either side and a lost answer all mend alike. A message keeps its `id` from unit to unit, which ends any loop.
// A reader skips fields that it does not know, so one may be added. Any other change needs a new `version`.

import { z } from 'zod';
import { parseHeader } from '../../same/header.js';
import { RECORDING_RATE_HZ } from '../message/recording.js';

export const VERSION = 1;
export const MAX_MESSAGES = 5000;
export const MAX_IDS = 50;
/** The limit on `hops`. Units that read only from one another count up to it, a step at each poll, and then give up. */
export const MAX_HOPS = 8;
/** Of audio in one answer. */
export const PIECE_SECONDS = 2;

const text = z.string().max(300);
const id = z.string().regex(/^[\w-]{1,32}$/);
const header = text.refine((value) => parseHeader(value)?.text === value);
const count = z.int().min(0);

/** A unit's own word on its installed files. */
const platform = z.object({ state: text, key: text.nullable() });

const message = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('cap'),
    id,
    /** The XML or JSON as its sender wrote it. */
    document: z.string(),
  }),
  z.object({
    type: z.literal('header'),
    id,
    header,
    validation: z.enum(['matched', 'recovered']),
    /** Who first heard it. Two units may have one station ID, but not one `unit`. */
    heardBy: z.object({ unit: id, station: text, monitor: text }),
    /** A clear third burst that differs from `header`, which was passed on before. */
    third: header.optional(),
    snrDb: z.number().optional(),
    confidence: z.number().optional(),
    /** Of its audio. Absent if there is none. */
    sampleRateHz: z.int().min(8000).max(RECORDING_RATE_HZ).optional(),
  }),
]);

/** A recording as it stands, in frames from its beginning, with the samples that were asked for. */
const piece = z.object({
  from: count,
  /** In base64. */
  s16le: z.string(),
  length: count,
  start: count,
  end: count.optional(),
  ending: z.enum(['eom', 'header', 'time-out', 'lost', 'aired']).optional(),
  eomFrame: count,
  hadTone: z.boolean(),
  isNoisy: z.boolean(),
  burstLevel: z.number().min(0).max(1),
  quietLevel: z.number().min(0).max(1),
});

export const answer = z.object({
  version: z.literal(VERSION),
  platform,
  /** It changes with the list, which is left out for a reader that has it. */
  revision: text.optional(),
  /** The most urgent first. */
  list: z
    .array(z.object({ id, size: count }))
    .max(MAX_MESSAGES)
    .optional(),
  /** How long it is since the unit last heard from all of its sources. Null while one of them is down. */
  behindMs: z.number().min(0).max(Date.UTC(2100, 0)).nullish(),
  /** How many units lie between it and a working monitor or feed: 0 if it has one itself, and null if none has. */
  hops: count.nullish(),
  /** One that cannot be read is null. */
  messages: z.array(message.nullable().catch(null)).max(MAX_IDS).optional(),
  /** Null once the audio is gone. */
  piece: piece.nullish(),
});

export type Platform = z.output<typeof platform>;
export type SharedMessage = z.output<typeof message>;
export type SharedHeader = Extract<SharedMessage, { type: 'header' }>;
export type Piece = z.output<typeof piece>;
export type Answer = z.output<typeof answer>;

/** With neither `ids` nor `audio`, it asks for the list. `state` and `key` are the asker's platform. */
export interface Question {
  state?: string;
  key?: string;
  revision?: string;
  ids?: string[];
  audio?: string;
  from?: number;
}

/** The DHS recommendations' mutual platform check: why a unit that has its builder's key must refuse another. */
export function distrust({ state, key }: Partial<Platform>, builderKey: string | undefined): string | undefined {
  if (!builderKey || (state === 'verified' && key === builderKey.toLowerCase())) return undefined;
  if (state === 'verified') return 'its files are signed with another key';
  if (state === 'checking') return 'its files are still being checked';
  return state === 'failed' ? 'its files failed their check' : 'its files are not signed';
}
