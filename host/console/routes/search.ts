// Searches of the journal, and their export.

import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { text } from '../../config/fields.js';
import type { Config } from '../../config/schema.js';
import type { Period } from '../../station/record/log.js';
import { localMoment } from '../../station/time/week.js';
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

type Search = { since?: string | number; until?: string | number };

/** A day is in the station's zone, and is included. */
export function periodOf({ since, until }: Search, { station }: Config): Period {
  const moment = (value: Search['since'], minutes: number) =>
    typeof value === 'string' ? localMoment(value, minutes, station.time_zone) : value;
  return { sinceMs: moment(since, 0), untilMs: moment(until, 24 * 60) };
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
