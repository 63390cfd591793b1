// The log by hazard.

import type { FastifyInstance, FastifyRequest } from 'fastify';
import { table } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import { positionOf } from '../../config/schema.js';
import { DAY, SECOND, wallClock, zoneOf } from '../../station/tell/wall-clock.js';
import { csvLine } from '../../store/csv.js';
import type { Entry } from '../../store/entry.js';
import { needs } from '../guard.js';
import { listedBy, storiesOf, storyOf } from '../hazard-log.js';
import { type HazardRecord, type Story, summarise } from '../hazard-summary.js';
import { areaMap } from '../map.js';
import { journalIn, newestFirst } from '../records.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';
import { count, identifier, WITH_ID } from './query.js';
import { filterOf, openMatches, SEARCH_FIELDS, sendCsv } from './search.js';

export interface HazardPage {
  hazards: HazardRecord[];
  /** Gives the next page, if there is one. */
  beforeId: number | null;
}

export interface HazardStory extends HazardRecord {
  entries: Entry[];
}

const LISTING = table({ ...SEARCH_FIELDS, beforeId: identifier.optional(), limit: count(500).default(50) });
const EXPORT = table(SEARCH_FIELDS);
const COLUMNS = ['time', 'name', 'code', 'places', 'until', 'sources', 'outcome', 'reason', 'text'] as const;

export function hazardRoutes(app: FastifyInstance, link: StationLink): void {
  const journal = () => journalIn(link.config.station.state_dir);

  async function summariser(): Promise<(story: Story) => HazardRecord> {
    const inForce = new Map((await link.snapshot()).status.hazards.map((hazard) => [hazard.id, hazard]));
    return (story) =>
      redacted(summarise(story, link.config.station.locations, inForce.get(story[0].hazardId ?? 0)), link.config);
  }

  function storyAt({ params }: FastifyRequest): Story {
    const { id } = checked(WITH_ID, params);
    const [entry] = journal().entries({ afterId: id - 1, beforeId: id + 1 });
    if (entry && (entry.hazardId || entry.header || entry.event === 'received')) return storyOf(journal(), entry);
    throw new Refusal(404, `There is no hazard ${id}: it may have passed the retention limit.`);
  }

  app.get('/api/hazards', needs('read'), async (request): Promise<HazardPage> => {
    const { beforeId, limit, ...search } = checked(LISTING, request.query);
    const [summary, hazards] = [await summariser(), [] as HazardRecord[]];
    const filter = { ...filterOf(search, link.config), beforeId };
    const matches = openMatches(newestFirst(journal(), listedBy(filter)), search.search, request, link.config);
    for (const [story, { id }] of storiesOf(journal(), matches)) {
      if (hazards.length === limit) return { hazards, beforeId: id + 1 };
      hazards.push(summary(story));
    }
    return { hazards, beforeId: null };
  });

  app.get('/api/hazards.csv', needs('read'), async (request, reply) => {
    const [search, summary, zone] = [checked(EXPORT, request.query), await summariser(), zoneOf(link.config)];
    const filter = filterOf(search, link.config);
    const matches = openMatches(journal().entries(listedBy(filter)), search.search, request, link.config);
    function* lines(): Generator<string> {
      yield csvLine(['localTime', ...COLUMNS]);
      for (const [story] of storiesOf(journal(), matches)) {
        const record = summary(story);
        const local = wallClock(record.time, zone, { ...DAY, ...SECOND, year: 'numeric' });
        yield csvLine([local, ...COLUMNS.map((column) => [record[column]].flat().join('; '))]);
      }
    }
    return sendCsv(reply, 'hazards.csv', lines());
  });

  app.get('/api/hazards/:id', needs('read'), async (request): Promise<HazardStory> => {
    const story = storyAt(request);
    return { ...(await summariser())(story), entries: redacted(story, link.config) };
  });

  app.get('/api/hazards/:id/map', needs('read'), async (request) => {
    const story = storyAt(request);
    // A follow-up trims the polygon, so the first shows all that was warned.
    const shapes = story.find(({ detail }) => detail?.geometries)?.detail?.geometries;
    const map = areaMap(shapes ?? [], (await summariser())(story).locations, positionOf(link.config) ?? null);
    if (!map) throw new Refusal(404, 'That hazard names no county.');
    return map;
  });
}
