// The month's record, and what a person adds to it.

import type { FastifyInstance, FastifyReply } from 'fastify';
import { table, text } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import { MONTH_PATTERN, type MonthRecord, monthOf, monthRecord } from '../../station/record/month.js';
import { explain, signWeek } from '../../station/record/remarks.js';
import { zoneOf } from '../../station/time/wall-clock.js';
import type { EntryDraft } from '../../store/entry.js';
import { needs } from '../guard.js';
import { journalIn } from '../records.js';
import { checked } from '../refusal.js';
import type { StationLink } from '../station-link.js';

const month = text('a month, such as 2026-06', MONTH_PATTERN);
const name = text('a name of up to 80 characters', /^\s*[^\p{Cc}\s]\P{Cc}{0,79}$/u).trim();
const MONTH = table({ month: month.optional() });
const CAUSE = table({
  month,
  period: text('the period of a miss or an outage'),
  subject: text('the subject of a miss or an outage'),
  cause: text('text of up to 1,000 characters', /^\s*[^\s\0][^\0]{0,999}$/).trim(),
  name,
});
const SIGNATURE = table({ month, week: text('the date of a Sunday, such as 2026-06-07', /^\d{4}-\d\d-\d\d$/), name });

export function recordRoutes(app: FastifyInstance, link: StationLink): void {
  let adding: Promise<unknown> = Promise.resolve();

  async function recordOf(wanted?: string): Promise<MonthRecord> {
    const { config } = link;
    const nowMs = Date.parse((await link.snapshot()).status.time);
    return monthRecord(journalIn(config.station.state_dir), config, wanted ?? monthOf(nowMs, zoneOf(config)), nowMs);
  }

  /** One at a time, so that two people cannot both sign a week. */
  async function add(reply: FastifyReply, wanted: string, draft: (record: MonthRecord) => EntryDraft) {
    const added = adding.then(async () => link.call('record', draft(await recordOf(wanted))));
    adding = added.catch(() => {});
    return reply.code(201).send(await added);
  }

  app.get('/api/record', needs('read'), async ({ query }) =>
    redacted(await recordOf(checked(MONTH, query).month), link.config),
  );

  app.post('/api/record/causes', ({ body, caller }, reply) => {
    const { month, ...explanation } = checked(CAUSE, body);
    return add(reply, month, (record) => explain(record, explanation, caller.by));
  });

  app.post('/api/record/signatures', ({ body, caller }, reply) => {
    const { month, week, name } = checked(SIGNATURE, body);
    return add(reply, month, (record) => signWeek(record, week, name, caller.by));
  });
}
