// The first-run page on a unit. This process has no output and no relay: the station is started after it has ended.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveSetup } from '#host/console/setup/server.js';
import { setupCode, spendCode } from './setup-code.js';

interface Offer {
  etc: string;
  /** What the station will be given as its config. */
  link: string;
  host: string;
  port: number;
  onLink(link: string): void;
}

const POLL_MS = 500;

/** Resolves with true once the page has written the settings, and with false if they come in some other way. */
export async function offerSetup({ etc, link, host, port, onLink }: Offer): Promise<boolean> {
  const file = join(etc, 'tocsin.toml');
  let isDone = false;
  const server = await serveSetup({
    configFile: link,
    port,
    unit: { host, file, code: setupCode(etc) },
    onLink,
    async startStation() {
      isDone = true;
      return '/';
    },
  });
  while (!isDone && (server.isFinishing() || !existsSync(file))) await sleep(POLL_MS);
  spendCode(etc);
  await server.close();
  return isDone;
}
