// The container's health check. It judges as the heartbeat does, and needs no console. Docker shows what it prints.

import { existsSync } from 'node:fs';
import { loadConfig } from '#host/config/load.js';
import { impediment } from '#host/heartbeat/impediment.js';
import { askStatus } from '#host/station/status-socket.js';

async function fault(): Promise<string | undefined> {
  if (!existsSync('tocsin.toml')) return 'the station is not set up. Its one-time code is in the log';
  const config = await loadConfig('tocsin.toml', { needsSecrets: false });
  const status = await askStatus(config.station.state_dir).catch(({ code }) => {
    throw new Error(`the station does not answer (${code})`);
  });
  return impediment(status, config);
}

const reason = await fault().catch(({ message }) => message as string);
console.log(reason ?? 'the station can hear and deliver');
process.exitCode = reason ? 1 : 0;
