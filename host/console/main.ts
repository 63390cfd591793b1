// The console's server process. The station starts it, and it ends when the station lets go of it or dies.

import { readdir, writeFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { getPriority, hostname, setPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isLoopback } from './addresses.js';
import type { Setup, ToServer } from './controls.js';
import { Logins } from './logins.js';
import { buildServer } from './server.js';
import { StationLink } from './station-link.js';

const RETRY_MS = 5000;
const NICENESS = 5;
const REMEDIES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop the program that has it, or choose another port',
  EACCES: 'the port needs privileges. Choose one above 1023',
  EADDRNOTAVAIL: 'this machine does not have that address. Choose one that it has',
};

function originOf({ host, tls }: Setup, port: number): string {
  const name = ['0.0.0.0', '::'].includes(host) ? hostname() : host.includes(':') ? `[${host}]` : host;
  return `${tls ? 'https' : 'http'}://${name}:${port}`;
}

/** On a Pi with one core, the audio goes first; and if memory runs short, Linux is to end this and not the station. */
async function yieldToStation(): Promise<void> {
  const niceness = Math.min(19, getPriority() + NICENESS);
  // Linux keeps a priority for each thread, and hashing and garbage collection have threads of their own.
  for (const thread of await readdir('/proc/self/task').catch(() => ['0'])) {
    try {
      setPriority(Number(thread), niceness);
    } catch {
      // It has ended.
    }
  }
  await writeFile('/proc/self/oom_score_adj', '800').catch(() => {});
}

async function serve(link: StationLink): Promise<void> {
  const { host, port, tls, config, settings } = link.setup;
  const announce = (isFirst: boolean) => {
    const address = app.server.address() as AddressInfo | null;
    if (!address) return;
    const origin = originOf(link.setup, address.port);
    const path = logins.linkKey ? `/login?key=${logins.linkKey}` : '/';
    const lines = [
      isFirst && `The console is at ${origin}/`,
      isFirst &&
        !tls &&
        !isLoopback(host) &&
        'Its password crosses the network in the clear. Set console.tls_cert and tls_key.',
      logins.linkKey && `${isFirst ? 'Sign in with this one-time link' : 'The next one-time link'}: ${origin}${path}`,
      logins.fault && `No one can sign in: ${logins.fault}`,
    ].filter(Boolean);
    if (lines.length) void link.call('listening', lines.join('\n'), path);
  };
  const logins = new Logins(config.station.state_dir, isLoopback(host), {
    note: (reason) => void link.call('note', reason),
    linkChanged: () => announce(false),
  });
  const app = buildServer(link, logins);
  while (!app.server.listening) {
    await app.listen({ host: host === 'localhost' ? '127.0.0.1' : host, port }).catch(async ({ code, message }) => {
      const cause = REMEDIES[code] ?? `${message}. Check console.listen`;
      await link.call('failed', `the console cannot listen on ${settings.listen}: ${cause}`);
      await sleep(RETRY_MS);
    });
  }
  announce(true);
  setInterval(() => logins.refresh(), 1000);
  await yieldToStation();
}

let link: StationLink | undefined;
process.on('message', (message: ToServer) => {
  if (!('setup' in message)) return link?.take(message);
  link = new StationLink(message.setup);
  void serve(link);
});
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();
// A terminal and systemd signal the whole group. The station decides what follows.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
