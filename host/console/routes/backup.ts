// The whole station as one download. It holds every secret, so it needs a full login.

import { finished } from 'node:stream/promises';
import type { FastifyInstance } from 'fastify';
import { Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';

export function backupRoutes(app: FastifyInstance, link: StationLink): void {
  let isBusy = false;

  app.get('/api/backup', { exposeHeadRoute: false }, async ({ caller, socket }, reply) => {
    // Each one keeps a copy of the journal on the station's disk.
    if (isBusy) throw new Refusal(429, 'A backup is being made. Wait for it to end.', { retryAfterSeconds: 10 });
    isBusy = true;
    try {
      const { withBackup, workFolderFor } = await import('../../backup/make.js');
      // Nothing is sent while the journal is copied, which can take a small Pi longer than a connection may idle.
      const idleMs = socket.timeout ?? 0;
      socket.setTimeout(0);
      const workFolder = await workFolderFor(link.config.station.state_dir);
      await withBackup(link.setup.configFile, workFolder, async ({ manifest, bytes }) => {
        socket.setTimeout(idleMs);
        const name = `tocsin-${manifest.station.trim().replace(/\W/g, '-')}-${manifest.madeAt.slice(0, 10)}.tar.gz`;
        await link.call('note', `${caller.by} asked for a backup`);
        reply.type('application/gzip').header('content-disposition', `attachment; filename="${name}"`).send(bytes);
        await finished(reply.raw).catch(() => {});
      });
    } finally {
      isBusy = false;
    }
    return reply;
  });
}
