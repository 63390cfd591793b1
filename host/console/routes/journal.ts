// The log, its audio, and the weekly report.

import type { FastifyInstance } from 'fastify';
import type { z } from 'zod';
import { encodeWav } from '../../audio/encode-wav.js';
import { toFloat32 } from '../../audio/stream.js';
import { choice, list, table } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import { entryMatches, keyTextOf } from '../../station/record/log.js';
import { weeklyReport } from '../../station/record/week.js';
import { ENTRY_CSV_HEADING, entryCsv } from '../../store/csv.js';
import { ENTRY_EVENTS, type Entry, type EntryFilter } from '../../store/entry.js';
import { newestFirst } from '../../store/reader.js';
import { needs } from '../guard.js';
import { journalIn, showable } from '../records.js';
import { checked, Refusal } from '../refusal.js';
import { sendMedia } from '../send-media.js';
import type { StationLink } from '../station-link.js';
import { count, identifier, timeMs, WITH_ID, words } from './query.js';
import { periodOf, SEARCH_FIELDS, sendCsv } from './search.js';

const FIELDS = {
  ...SEARCH_FIELDS,
  event: words.pipe(list(choice(...ENTRY_EVENTS), 'received,sent')).optional(),
  code: words.optional(),
  source: words.optional(),
  alertId: identifier.optional(),
};
const EXPORT = table(FIELDS);
const SEARCH = table({ ...FIELDS, beforeId: identifier.optional(), limit: count(500).default(100) });
const WEEK = table({ at: timeMs.optional() });

export function journalRoutes(app: FastifyInstance, link: StationLink): void {
  const journal = () => journalIn(link.config.station.state_dir);

  function entryFilter({ event, code, source, alertId, search, ...period }: z.output<typeof EXPORT>): EntryFilter {
    const codes = code?.map((each) => each.toUpperCase());
    return {
      ...periodOf(period, link.config),
      search: search && keyTextOf(search),
      events: event,
      codes,
      sources: source,
      alertId,
    };
  }

  /** A search sees only what is shown, or it would give a secret away a word at a time. */
  function* matching(entries: Iterable<Entry>, search = ''): Generator<Entry> {
    for (const entry of showable(entries)) {
      const shown = redacted(entry, link.config);
      if (!search || entryMatches(search, shown)) yield shown;
    }
  }

  app.get('/api/log', needs('read'), (request) => {
    const { beforeId, limit, ...wanted } = checked(SEARCH, request.query);
    const found = newestFirst(journal(), { ...entryFilter(wanted), beforeId });
    const entries: Entry[] = [];
    for (const entry of matching(found, wanted.search)) if (entries.push(entry) === limit) break;
    return { entries };
  });

  app.get('/api/log.csv', needs('read'), (request, reply) => {
    const wanted = checked(EXPORT, request.query);
    function* lines(): Generator<string> {
      yield ENTRY_CSV_HEADING;
      for (const entry of matching(journal().entries(entryFilter(wanted)), wanted.search)) yield entryCsv(entry);
    }
    return sendCsv(reply, 'journal.csv', lines());
  });

  app.get('/api/audio/:id', needs('read'), async ({ params }, reply) => {
    const { id } = checked(WITH_ID, params);
    const audio = journal().audio(id);
    if (!audio) throw new Refusal(404, `There is no audio ${id}: it may have passed the retention limit.`);
    reply.header('content-disposition', `inline; filename="message-${id}.wav"`);
    return sendMedia(reply, 'audio/wav', await encodeWav(toFloat32(audio.samples), audio.sampleRateHz));
  });

  app.get('/api/report', needs('read'), async ({ query }) => {
    const nowMs = Date.parse((await link.snapshot()).status.time);
    return redacted(weeklyReport(journal(), link.config, checked(WEEK, query).at ?? nowMs, nowMs), link.config);
  });
}
