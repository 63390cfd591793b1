// Searches of the journal, and their export.

import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { text } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import type { Config } from '../../config/schema.js';
import { localMoment } from '../../station/time/week.js';
import type { Entry, EntryFilter } from '../../store/entry.js';
import { timeMs } from './query.js';

const BOUND = 'a day such as 2026-06-08, or a time with its zone, such as 2026-06-08T18:00Z';
const day = text(BOUND, /^\d{4}-\d\d-\d\d$/).refine((value) => !Number.isNaN(Date.parse(value)), BOUND);
const bound = z.union([day, timeMs], BOUND).optional();
const BATCH_LINES = 50;

export const SEARCH_FIELDS = {
  search: text('text of up to 200 characters', /^[^\0]{0,200}$/).optional(),
  since: bound,
  until: bound,
};

type Search = { search?: string; since?: string | number; until?: string | number };

/** A day is in the station's zone, and is included. */
export function filterOf({ search, since, until }: Search, { station }: Config): EntryFilter {
  const moment = (value: Search['since'], minutes: number) =>
    typeof value === 'string' ? localMoment(value, minutes, station.time_zone) : value;
  return { search, sinceMs: moment(since, 0), untilMs: moment(until, 24 * 60) };
}

/** Drops a match in what is blotted out, which would give a secret away a letter at a time. */
export function* openMatches(
  entries: Iterable<Entry>,
  search: string | undefined,
  { caller }: FastifyRequest,
  config: Config,
): Generator<Entry> {
  const shows = (value: unknown): boolean =>
    value && typeof value === 'object'
      ? Object.values(value).some(shows)
      : String(value)
          .toLowerCase()
          .includes(search?.toLowerCase() ?? '');
  for (const entry of entries)
    if (!search || caller.rights.includes('control') || shows(redacted(entry, config))) yield entry;
}

/** A little at a time, so that other clients are served meanwhile. */
export function sendCsv(reply: FastifyReply, name: string, lines: Iterable<string>): FastifyReply {
  async function* batches(): AsyncGenerator<string> {
    // By this mark a spreadsheet knows UTF-8.
    let batch = ['\ufeff'];
    for (const line of lines) {
      if (batch.push(line) < BATCH_LINES) continue;
      yield batch.join('');
      batch = [];
      await setImmediate();
    }
    yield batch.join('');
  }
  reply.type('text/csv; charset=utf-8').header('content-disposition', `attachment; filename="${name}"`);
  return reply.send(Readable.from(batches()));
}
