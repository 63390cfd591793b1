// Lets `tocsin doctor` see a running station with no console, no network and no writes to the SD card. A socket in the
// state folder answers each connection with the status as JSON. It reads nothing, so nothing can be asked of it.

import { once } from 'node:events';
import { closeSync, openSync, rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import type { Part } from './services.js';
import type { StationStatus } from './status.js';

const NAME = 'station.sock';
/** The system silently cuts a socket's path that is longer than this. */
const MAX_PATH_BYTES = 100;
const TIMEOUT_MS = 5000;
const MAX_CONNECTIONS = 8;

/** A deep folder is reached through a descriptor, which must stay open for as long as the path is used. */
function socketPath(stateDir: string): { path: string; release(): void } {
  const path = join(stateDir, NAME);
  if (Buffer.byteLength(path) <= MAX_PATH_BYTES) return { path, release() {} };
  const folder = openSync(stateDir, 'r');
  return { path: `/proc/self/fd/${folder}/${NAME}`, release: () => closeSync(folder) };
}

/** For a station that holds the state folder's lock. Where no socket can be made, the station runs without. */
export function statusSocket(status: () => StationStatus): Part {
  let server: Server | undefined;
  return {
    async configure({ station }) {
      if (server) return;
      server = createServer({ pauseOnConnect: true }, (socket) => {
        const close = () => socket.destroy();
        socket.on('error', close).setTimeout(TIMEOUT_MS, close).end(JSON.stringify(status()), close);
      });
      server.maxConnections = MAX_CONNECTIONS;
      try {
        const { path, release } = socketPath(station.state_dir);
        server.on('error', () => {}).on('close', release);
        // A station that was killed leaves its socket behind.
        rmSync(path, { force: true, recursive: true });
        await once(server.listen(path).unref(), 'listening');
      } catch {
        // `tocsin doctor` then says that it cannot ask.
      }
    },
    async stop() {
      server?.close();
    },
  };
}

/** Rejects with the system's error: ENOENT or ECONNREFUSED if no station listens. */
export async function askStatus(stateDir: string): Promise<StationStatus> {
  const { path, release } = socketPath(stateDir);
  try {
    const socket = connect(path);
    socket.setTimeout(TIMEOUT_MS, () => socket.destroy(Object.assign(new Error('no answer'), { code: 'ETIMEDOUT' })));
    return (await json(socket)) as StationStatus;
  } finally {
    release();
  }
}
