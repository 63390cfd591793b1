// The log, its audio, and the weekly report.

import type { FastifyInstance } from 'fastify';
import { encodeWav } from '../../audio/encode-wav.js';
import { toFloat32 } from '../../audio/stream.js';
import { choice, list, table, text } from '../../config/fields.js';
import { weeklyReport } from '../../station/tell/report.js';
import { ENTRY_EVENTS } from '../../store/entry.js';
import { needs } from '../guard.js';
import { journalIn, latestEntries } from '../records.js';
import { redacted } from '../redact.js';
import { checked, Refusal } from '../refusal.js';
import { sendMedia } from '../send-media.js';
import type { StationLink } from '../station-link.js';
import { count, identifier, timeMs, WITH_ID, words } from './query.js';

const SEARCH = table({
  search: text('text of up to 200 characters', /^[^\0]{0,200}$/).optional(),
  event: words.pipe(list(choice(...ENTRY_EVENTS), 'received,sent')).optional(),
  code: words.optional(),
  source: words.optional(),
  alertId: identifier.optional(),
  since: timeMs.optional(),
  until: timeMs.optional(),
  beforeId: identifier.optional(),
  limit: count(500).default(100),
});
const WEEK = table({ at: timeMs.optional() });

export function journalRoutes(app: FastifyInstance, link: StationLink): void {
  const journal = () => journalIn(link.config.station.state_dir);

  app.get('/api/log', needs('read'), ({ query, caller }) => {
    const { search, event, code, source, since, until, limit, ...ids } = checked(SEARCH, query);
    const codes = code?.map((each) => each.toUpperCase());
    const filter = { ...ids, search, events: event, codes, sources: source, sinceMs: since, untilMs: until };
    const entries = redacted(latestEntries(journal(), filter, limit), link.config);
    if (!search || caller.rights.includes('control')) return { entries };
    // A match in what was blotted out would give a secret away, a letter at a time.
    const shows = (value: unknown): boolean =>
      value && typeof value === 'object'
        ? Object.values(value).some(shows)
        : String(value).toLowerCase().includes(search.toLowerCase());
    return { entries: entries.filter(shows) };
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
