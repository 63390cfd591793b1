// The log by hazard.

import { setImmediate } from 'node:timers/promises';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { choice, table } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import { positionOf } from '../../config/schema.js';
import { watchedPlaces } from '../../station/decide/rules.js';
import { hasAired, hasNotAired, latestStories, matchesSearch, storiesInOrder } from '../../station/record/log.js';
import { LOG_CSV_HEADING, rowCsv } from '../../station/record/log-csv.js';
import { type HazardRecord, type Present, summarize } from '../../station/record/row.js';
import { Stories, type Story } from '../../station/record/stories.js';
import { zoneOf } from '../../station/time/wall-clock.js';
import type { Entry } from '../../store/entry.js';
import { needs } from '../guard.js';
import { areaMap } from '../map.js';
import { journalIn } from '../records.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';
import { count, identifier, WITH_ID } from './query.js';
import { periodOf, SEARCH_FIELDS, sendCsv } from './search.js';

export interface HazardPage {
  hazards: HazardRecord[];
  /** Gives the next page, if there is one. */
  beforeId: number | null;
}

export interface HazardStory extends HazardRecord {
  entries: Entry[];
}

const FIELDS = { ...SEARCH_FIELDS, aired: choice('yes', 'no').optional() };
const LISTING = table({ ...FIELDS, beforeId: identifier.optional(), limit: count(500).default(50) });
const EXPORT = table(FIELDS);
/** A search reads no more hazards than this for one page, and lets other clients in between batches. */
const MAX_SEARCHED = 10_000;
const BATCH = 50;

function isWanted({ search, aired }: z.output<typeof EXPORT>, row: HazardRecord, story: Story): boolean {
  if (aired && !(aired === 'yes' ? hasAired : hasNotAired)(row)) return false;
  return !search || matchesSearch(search, row, story);
}

export function hazardRoutes(app: FastifyInstance, link: StationLink): void {
  const journal = () => journalIn(link.config.station.state_dir);

  async function summarizer(): Promise<(story: Story) => HazardRecord> {
    const { hazards, queue, onAir } = (await link.snapshot()).status;
    const [start] = journal().entries({ events: ['start'], last: 1 });
    const present: Present = {
      inForce: hazards,
      // The status may be a moment older than the journal, so it can speak only for the alerts of earlier runs.
      hasLost: ({ alertId, entry }) =>
        entry.id < (start?.id ?? 0) && alertId !== onAir?.alertId && !queue.some(({ id }) => id === alertId),
    };
    const home = watchedPlaces(link.config);
    // A search sees only this, or it would give a secret away a word at a time.
    return (story) => redacted(summarize(story, home, present), link.config);
  }

  function storyAt({ params }: FastifyRequest): Story {
    const { id } = checked(WITH_ID, params);
    const [entry] = journal().entries({ afterId: id - 1, beforeId: id + 1 });
    if (entry && (entry.hazardId || entry.header || entry.event === 'received'))
      return new Stories(journal()).of(entry);
    throw new Refusal(404, `There is no hazard ${id}: it may have passed the retention limit.`);
  }

  app.get('/api/hazards', needs('read'), async (request): Promise<HazardPage> => {
    const { beforeId, limit, ...wanted } = checked(LISTING, request.query);
    const { sinceMs, untilMs } = periodOf(wanted, link.config);
    const summary = await summarizer();
    const page: HazardPage = { hazards: [], beforeId: null };
    let searched = 0;
    for (const story of latestStories(journal(), { sinceMs, untilMs }, beforeId)) {
      const row = summary(story);
      const isMatch = isWanted(wanted, row, story);
      if ((isMatch && page.hazards.length === limit) || ++searched > MAX_SEARCHED || request.socket.destroyed) {
        page.beforeId = row.id + 1;
        break;
      }
      if (isMatch) page.hazards.push(row);
      if (searched % BATCH === 0) await setImmediate();
    }
    // The clock may have been set back.
    page.hazards.sort((a, b) => b.time.localeCompare(a.time));
    return page;
  });

  app.get('/api/hazards.csv', needs('read'), async (request, reply) => {
    const [wanted, summary, zone] = [checked(EXPORT, request.query), await summarizer(), zoneOf(link.config)];
    const { sinceMs, untilMs } = periodOf(wanted, link.config);
    function* lines(): Generator<string> {
      yield LOG_CSV_HEADING;
      for (const story of storiesInOrder(journal(), { sinceMs, untilMs })) {
        const row = summary(story);
        // Even an empty line counts toward a batch, so a long search holds up no one.
        yield isWanted(wanted, row, story) ? rowCsv(row, zone) : '';
      }
    }
    return sendCsv(reply, 'hazards.csv', lines());
  });

  app.get('/api/hazards/:id', needs('read'), async (request): Promise<HazardStory> => {
    const story = storyAt(request);
    return { ...(await summarizer())(story), entries: redacted(story, link.config) };
  });

  app.get('/api/hazards/:id/map', needs('read'), async (request) => {
    const story = storyAt(request);
    // A follow-up trims the polygon, so the first shows all that was warned.
    const shapes = story.find(({ detail }) => detail?.geometries)?.detail?.geometries;
    const map = areaMap(shapes ?? [], (await summarizer())(story).locations, positionOf(link.config) ?? null);
    if (!map) throw new Refusal(404, 'That hazard names no county.');
    return map;
  });
}
