// What units publish. All of it is retained, so a report that starts late still sees it.
//
//   PREFIX/UNIT/status       `online` or `offline`; the last will
//   PREFIX/UNIT/health       Health
//   PREFIX/UNIT/receipt/ID   Receipt; sent again, it has the same ID and so replaces itself
//
// A reader skips fields that it does not know, so one may be added. Any other change needs a new `version`.

import { z } from 'zod';
import { UNIT_NAME } from '../config/fleet.js';
import { parseHeader } from '../same/header.js';
import { MAX_RELATED } from '../station/decide/ties.js';

export const MAX_PACKET_BYTES = 65_536;
const MAX_TEXT = 300;
export const MAX_SOURCES = 64;
export const MAX_ALARMS = 20;
export const MAX_HAZARDS = 20;
export const MAX_HAZARD_PLACES = 10;
export const MAX_PLACES = 2000;
/** A broker counts this down, which tells a message's age whatever the clocks of the unit and the reader say. */
export const HEALTH_EXPIRY_S = 366 * 86_400;
/** Intervals without health after which a unit counts as down. */
export const SILENT_INTERVALS = 3;

const version = z.literal(1);
const text = z.string().max(MAX_TEXT);
const time = z.iso.datetime().max(30);
const header = text.refine((value) => parseHeader(value)?.text === value);
const sixteenBits = z.int().min(0).max(0xffff);
const places = z.array(z.string().regex(/^\d{6}$/)).max(MAX_PLACES);
const sources = z.array(z.object({ name: text, state: text })).max(MAX_SOURCES);

const health = z.object({
  version,
  time,
  state: z.enum(['running', 'stopped']),
  station: text,
  software: text,
  locations: places,
  /** When it began to report. It cannot have missed an alert from before then. */
  joinedAt: time,
  startedAt: time,
  /** The next comes within this time. */
  intervalS: z.number().min(1).max(86_400),
  clockInDoubt: z.boolean(),
  monitors: sources,
  feeds: sources,
  output: text,
  wea: z.boolean(),
  carrier: text.nullable(),
  onAir: z.boolean(),
  queued: z.int().min(0),
  alarms: z.array(z.object({ name: text, reason: text, since: time })).max(MAX_ALARMS),
  platform: z.object({ state: text, reason: text.nullable(), key: text.nullish(), digest: text.nullish() }).nullable(),
  /** In force in its places, the most urgent first. Release 0.1.0 gives none. */
  hazards: z
    .array(
      z.object({
        code: text.nullable(),
        name: text,
        places: z.array(text).max(MAX_HAZARD_PLACES),
        until: time,
        confirmed: z.boolean(),
        // Earlier releases give none of these.
        id: z.int().optional(),
        since: time.optional(),
        ends: time.nullish(),
        severity: text.nullish(),
        urgency: text.optional(),
        text: z.string().optional(),
      }),
    )
    .max(MAX_HAZARDS)
    .optional(),
  lastAlert: z.object({ time, header, code: text, name: text, hazardId: z.int().optional() }).nullable(),
});

const ties = z.object({
  action: z.enum(['new', 'update', 'continuation', 'extension', 'correction', 'end']),
  vtec: z.object({ event: text, code: text.optional() }).optional(),
  follows: text.optional(),
  related: z.array(text).max(MAX_RELATED).optional(),
  ends: time.nullish(),
  locations: places.optional(),
});

const cap = z.object({
  ...{ sender: text, identifier: text, sent: text, msgType: text, test: z.boolean(), signature: text },
  /** Earlier releases give none, and a receipt counts without them. */
  ties: ties.optional().catch(undefined),
});

const receipt = z.discriminatedUnion('type', [
  z
    .object({
      version,
      type: z.literal('heard'),
      time,
      /** Null for a CAP message that yields none, such as a Cancel. */
      header: header.nullable(),
      via: text,
      source: text,
      validation: text.optional(),
      cap: cap.optional(),
    })
    .refine((value) => value.header || value.cap),
  z.object({ version, type: z.literal('aired'), time, header, via: text, source: text, complete: z.boolean() }),
  z.object({ version, type: z.literal('wea'), time, messageId: sixteenBits, serial: sixteenBits }),
]);

export type Health = z.output<typeof health>;
export type Receipt = z.output<typeof receipt>;
export type CapReceipt = z.output<typeof cap>;

/** Undefined if they are past a receipt's limits. */
export const readTies = (value: unknown): CapReceipt['ties'] => ties.safeParse(value).data;

/** A null value is a retained message that has been removed. */
export type Publication = { unit: string } & (
  | { kind: 'status'; value: 'online' | 'offline' | null }
  | { kind: 'health'; value: Health | null }
  | { kind: 'receipt'; id: string; value: Receipt | null }
);

export const topicOf = (prefix: string, unit: string, ...rest: string[]): string => [prefix, unit, ...rest].join('/');

export const clip = (value: unknown): string => String(value ?? '').slice(0, MAX_TEXT);

function parse<Value>(schema: z.ZodType<Value>, payload: string): Value | null | undefined {
  try {
    return payload ? schema.safeParse(JSON.parse(payload)).data : null;
  } catch {
    return undefined;
  }
}

/** Undefined for rubbish, and for a version that this release does not know. */
export function readPublication(prefix: string, topic: string, payload: string): Publication | undefined {
  if (!topic.startsWith(`${prefix}/`) || payload.length > MAX_PACKET_BYTES) return undefined;
  const [unit = '', kind, id, ...extra] = topic.slice(prefix.length + 1).split('/');
  if (!UNIT_NAME.test(unit) || extra.length) return undefined;
  if (kind === 'receipt' && UNIT_NAME.test(id ?? '')) {
    const value = parse(receipt, payload);
    return value === undefined ? undefined : { unit, kind, id: String(id), value };
  }
  if (kind === 'health' && id === undefined) {
    const value = parse(health, payload);
    return value === undefined ? undefined : { unit, kind, value };
  }
  const isStatus = kind === 'status' && id === undefined;
  if (isStatus && (payload === 'online' || payload === 'offline' || payload === ''))
    return { unit, kind, value: payload || null };
  return undefined;
}
