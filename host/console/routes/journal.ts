// The log, its audio, and the weekly report.

import type { FastifyInstance } from 'fastify';
import type { z } from 'zod';
import { encodeWav } from '../../audio/encode-wav.js';
import { toFloat32 } from '../../audio/stream.js';
import { choice, list, table } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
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
import { filterOf, openMatches, SEARCH_FIELDS, sendCsv } from './search.js';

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

  function entryFilter({ event, code, source, alertId, ...search }: z.output<typeof EXPORT>): EntryFilter {
    const codes = code?.map((each) => each.toUpperCase());
    return { ...filterOf(search, link.config), events: event, codes, sources: source, alertId };
  }

  app.get('/api/log', needs('read'), (request) => {
    const { beforeId, limit, ...wanted } = checked(SEARCH, request.query);
    const found = showable(newestFirst(journal(), { ...entryFilter(wanted), beforeId }));
    const entries: Entry[] = [];
    for (const entry of openMatches(found, wanted.search, request, link.config))
      if (entries.push(entry) === limit) break;
    return { entries: redacted(entries, link.config) };
  });

  app.get('/api/log.csv', needs('read'), (request, reply) => {
    const filter = entryFilter(checked(EXPORT, request.query));
    function* lines(): Generator<string> {
      yield ENTRY_CSV_HEADING;
      for (const entry of openMatches(showable(journal().entries(filter)), filter.search, request, link.config))
        yield entryCsv(redacted(entry, link.config));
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
