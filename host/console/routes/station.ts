// The station as it is now.

import type { FastifyInstance } from 'fastify';
import { choice, table } from '../../config/fields.js';
import { redacted } from '../../config/redact.js';
import { type EventInfo, eventInfo, ORIGINATOR_CODES, PART_11_CODES, type Significance } from '../../same/events.js';
import { weatherQuery } from '../../same/place-codes.js';
import { describePlace } from '../../same/places.js';
import type { HazardStatus } from '../../station/decide/summary.js';
import type { LanguageText } from '../../station/on-air.js';
import { significanceOf } from '../../station/record/row.js';
import type { StationStatus } from '../../station/status.js';
import { SPEAKER_ACTIONS } from '../../station/tell/speaker/actions.js';
import { zoneOf } from '../../station/time/wall-clock.js';
import { needs } from '../guard.js';
import { checked } from '../refusal.js';
import type { StationLink } from '../station-link.js';

export interface Status extends StationStatus {
  lastEntryId: number;
  timeZone: string;
  hazards: (HazardStatus & { significance: Significance })[];
  /** Null with no WEA receiver. */
  weaUnacknowledged: number | null;
  demonstration: boolean;
  /** For the codes that are on air or waiting. */
  events: Record<string, EventInfo>;
}

export interface Choices {
  events: EventInfo[];
  originators: readonly string[];
  originator: string;
  locations: { code: string; name: string }[];
  /** For an `nws` feed of those places. */
  weatherQuery: Record<string, string> | null;
}

export interface Crawl {
  alert: { id: number; name: string; significance: Significance; isNational: boolean; texts: LanguageText[] } | null;
  /** The last alert to have aired whole, whose crawl may run on to its end. */
  lastSentId: number | null;
}

const SPEAKER = table({ action: choice(...SPEAKER_ACTIONS).default('press') });
const DEMONSTRATION = table({ kind: choice('eas', 'wea') });

export function stationRoutes(app: FastifyInstance, link: StationLink): void {
  app.get('/api/status', needs('read'), async (): Promise<Status> => {
    const { status, lastEntryId, canDemonstrate } = await link.snapshot();
    const codes = [...status.queue, status.onAir].flatMap((alert) => alert?.code ?? []);
    return {
      ...redacted(status, link.config),
      lastEntryId,
      timeZone: zoneOf(link.config),
      hazards: status.hazards.map((hazard) => ({
        ...hazard,
        significance: significanceOf(hazard.code, hazard.name),
      })),
      weaUnacknowledged: (await link.weaView())?.unacknowledged.length ?? null,
      demonstration: canDemonstrate,
      events: Object.fromEntries(codes.map((code) => [code, eventInfo(code)])),
    };
  });

  app.get('/api/crawl', needs('viewWea'), async (): Promise<Crawl> => {
    const { status, lastSentId } = await link.snapshot();
    if (!status.onAir) return { alert: null, lastSentId };
    const { significance } = eventInfo(status.onAir.hazardCode || status.onAir.code);
    const { name, text, texts = [{ language: 'en-US', text }] } = status.onAir;
    const isNational = status.onAir.code === 'EAN';
    return { alert: { id: status.onAir.alertId, name, significance, isNational, texts }, lastSentId };
  });

  app.get('/api/choices', needs('read'), (): Choices => {
    const { originator, locations } = link.config.station;
    return {
      events: PART_11_CODES.map(eventInfo).filter(({ national }) => !national),
      originators: ORIGINATOR_CODES.filter((code) => code !== 'EAN'),
      originator,
      locations: locations.map((code) => ({ code, name: describePlace(code).name })),
      weatherQuery: weatherQuery(locations) ?? null,
    };
  });

  app.post('/api/acknowledge', async ({ caller }, reply) => {
    await link.call('acknowledge', caller.by);
    return reply.code(204).send();
  });

  app.post('/api/alarms/acknowledge', async ({ caller }, reply) => {
    await link.call('acknowledgeAlarms', caller.by);
    return reply.code(204).send();
  });

  app.post('/api/speaker', async ({ body, caller }, reply) => {
    await link.call('speaker', checked(SPEAKER, body ?? {}).action, caller.by);
    return reply.code(204).send();
  });

  app.post('/api/demonstration', async ({ body, caller }, reply) => {
    await link.call('demonstrate', checked(DEMONSTRATION, body).kind, caller.by);
    return reply.code(204).send();
  });
}
