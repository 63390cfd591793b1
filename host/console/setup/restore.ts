// A unit's first-run page takes a backup, for a new card. A backup can name commands, which the page's questions cannot,
// but whoever has the one-time code has the card itself.

import type { FastifyInstance } from 'fastify';
import { OccupiedError, type Restored, restore } from '../../backup/restore.js';
import { parseListen } from '../../config/console.js';
import { choice, table } from '../../config/fields.js';
import type { Config } from '../../config/schema.js';
import { isLoopback } from '../addresses.js';
import { readCredentials } from '../credentials.js';
import { checked, Refusal } from '../refusal.js';

export interface RestoreAnswer {
  station: string;
  madeAt: string;
  notes: string[];
  /** Null if no other machine will reach the console. */
  console: { port: number; isSecure: boolean } | null;
}

const QUERY = table({ replace: choice('true').optional() });
/** Half a gigabyte takes a small Pi's Wi-Fi some time. */
const UPLOAD_MS = 3_600_000;

function consoleOf({ console: settings, station }: Config): RestoreAnswer['console'] {
  const listen = settings && parseListen(settings.listen);
  if (!listen || isLoopback(listen.host)) return null;
  try {
    return readCredentials(station.state_dir).password
      ? { port: listen.port, isSecure: Boolean(settings.tls_cert) }
      : null;
  } catch {
    return null;
  }
}

/** `finishWith` runs the work unless the setup is already ending, and then starts the station. */
export function restoreRoute(
  app: FastifyInstance,
  configFile: string,
  finishWith: (work: () => Promise<Restored>) => Promise<Restored>,
): void {
  app.server.requestTimeout = UPLOAD_MS;
  app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('application/octet-stream', (_request, _body, done) => done(null));
    scope.post('/api/setup/restore', async ({ query, raw }): Promise<RestoreAnswer> => {
      const mayReplace = Boolean(checked(QUERY, query).replace);
      // Nothing is sent while the backup is checked.
      raw.once('end', () => raw.socket.setTimeout(UPLOAD_MS));
      try {
        const source = raw.iterator({ destroyOnReturn: false });
        const { manifest, config, notes } = await finishWith(() => restore(source, { configFile, mayReplace }));
        return { station: manifest.station, madeAt: manifest.madeAt, notes, console: consoleOf(config) };
      } catch (error) {
        throw error instanceof OccupiedError ? new Refusal(412, error.message) : error;
      } finally {
        // A browser reads no answer until it has sent all of its file.
        raw.resume();
      }
    });
  });
}
