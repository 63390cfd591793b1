// Puts the server together: its limits, its guard, its errors and its routes.

import type { Socket } from 'node:net';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import { TocsinError } from '../errors.js';
import { isLoopback } from './addresses.js';
import { guard, type Listening } from './guard.js';
import type { Logins } from './logins.js';
import { Refusal } from './refusal.js';
import { alertRoutes } from './routes/alerts.js';
import { backupRoutes } from './routes/backup.js';
import { choosingRoutes } from './routes/choosing.js';
import { hazardRoutes } from './routes/hazards.js';
import { healthRoutes } from './routes/health.js';
import { journalRoutes } from './routes/journal.js';
import { labRoutes } from './routes/lab.js';
import { listenRoutes } from './routes/listen.js';
import { messageRoutes } from './routes/messages.js';
import { CONSOLE_PAGES, pageRoutes } from './routes/pages.js';
import { recordRoutes } from './routes/record.js';
import { sessionRoutes } from './routes/session.js';
import { settingsRoutes } from './routes/settings.js';
import { stationRoutes } from './routes/station.js';
import { weaRoutes } from './routes/wea.js';
import type { StationLink } from './station-link.js';

const MAX_CONNECTIONS = 900;
/** So that one machine cannot take them all. Loopback is exempt, since a proxy there speaks for everyone. */
const MAX_CONNECTIONS_EACH = 64;
const HEADERS_MS = 10_000;
const IDLE_MS = 120_000;
const REQUEST_MS = 300_000;

function limitConnections({ server }: FastifyInstance): void {
  const counts = new Map<string, number>();
  server.maxConnections = MAX_CONNECTIONS;
  server.headersTimeout = HEADERS_MS;
  server.on('connection', (socket: Socket) => {
    const address = socket.remoteAddress ?? '';
    const count = counts.get(address) ?? 0;
    if (count >= MAX_CONNECTIONS_EACH && !isLoopback(address)) return void socket.destroy();
    counts.set(address, count + 1);
    socket.on('close', () => {
      const left = (counts.get(address) ?? 1) - 1;
      if (left) counts.set(address, left);
      else counts.delete(address);
    });
  });
}

function refusalFor(error: FastifyError, limitBytes: number): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof TocsinError) return new Refusal(422, error.message);
  const { statusCode = 500 } = error;
  if (statusCode === 413) {
    const limit = limitBytes >= 2 ** 20 ? `${+(limitBytes / 2 ** 20).toFixed(1)} MB` : `${limitBytes} bytes`;
    return new Refusal(
      413,
      `The request is over the limit of ${limit}. Send less; for a recording, see console.upload_mb.`,
    );
  }
  if (statusCode === 415) return new Refusal(415, 'The body must be JSON. Send "Content-Type: application/json".');
  if (statusCode < 500) return new Refusal(statusCode, `${error.message}. Correct the request.`);
  if (process.env.TOCSIN_DEBUG) console.error(error);
  return new Refusal(500, 'Something unexpected went wrong. Set TOCSIN_DEBUG=1 for a stack trace to report.');
}

/** With no routes yet. */
export function guardedServer(listening: Listening, logins: Logins): FastifyInstance {
  const { tls } = listening;
  const transport = { connectionsCheckingInterval: 2000 };
  const app = Fastify({
    ...(tls ? { https: { ...tls, ...transport, handshakeTimeout: HEADERS_MS } } : { http: transport }),
    bodyLimit: 8192,
    connectionTimeout: IDLE_MS,
    requestTimeout: REQUEST_MS,
    keepAliveTimeout: 15_000,
    forceCloseConnections: true,
  }) as unknown as FastifyInstance;
  limitConnections(app);
  guard(app, listening, logins);

  // No form can send JSON, which is one more bar to a request from another site.
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body: string, done) =>
    body ? void parseJson(request, body, done) : done(null, {}),
  );
  app.setNotFoundHandler(() => {
    throw new Refusal(404, 'There is no such route. See docs/http-api.md.');
  });
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const { status, message, more } = refusalFor(error, request.routeOptions.bodyLimit);
    if (more.retryAfterSeconds) reply.header('retry-after', more.retryAfterSeconds);
    return reply.code(status).send({ error: message, ...more });
  });
  return app;
}

export function buildServer(link: StationLink, logins: Logins): FastifyInstance {
  const app = guardedServer(link.setup, logins);
  pageRoutes(app, CONSOLE_PAGES);
  sessionRoutes(app, logins, Boolean(link.setup.tls));
  choosingRoutes(app);
  for (const routes of [
    healthRoutes,
    stationRoutes,
    alertRoutes,
    listenRoutes,
    messageRoutes,
    journalRoutes,
    hazardRoutes,
    recordRoutes,
    settingsRoutes,
    backupRoutes,
    labRoutes,
    weaRoutes,
  ])
    routes(app, link);
  return app;
}
