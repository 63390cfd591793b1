// The first-run page's server. It has the console's guard and one-time link, and hands its port over to the station's
// console at the end, so that one address, or one SSH tunnel, serves throughout. Only a unit's listens beyond loopback.

import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { table, text } from '../../config/fields.js';
import type { Config } from '../../config/schema.js';
import { TocsinError } from '../../errors.js';
import { realDevices } from '../../station/devices.js';
import { trySpeaker } from '../../station/tell/speaker/trial.js';
import { needs } from '../guard.js';
import { Logins } from '../logins.js';
import { checked, Refusal } from '../refusal.js';
import { choosingRoutes, tryNotice } from '../routes/choosing.js';
import { pageRoutes } from '../routes/pages.js';
import { sessionRoutes } from '../routes/session.js';
import { guardedServer } from '../server.js';
import { ANSWERS, type Answers, configText, SOURCES } from './answers.js';
import { codeRoute } from './code.js';
import { install } from './install.js';
import { parseSetup } from './parse.js';
import { restoreRoute } from './restore.js';
import { Trial } from './trial.js';

export interface SetupOptions {
  configFile: string;
  /** Without one, the console's usual port, or any if that is taken. */
  port?: number;
  /** For a unit with no screen: where to listen, the code that it asks for, and the file that `configFile` links to. */
  unit?: { host: string; code: string; file: string };
  /** Takes each one-time link. */
  onLink(link: string): void;
  /** Resolves with the path by which the browser enters the console, once that listens. */
  startStation(config: Config): Promise<string>;
}

export interface SetupServer {
  isFinishing(): boolean;
  /** Lets the requests in hand end. */
  close(): Promise<void>;
}

export interface Summary {
  file: string;
  text: string;
}

const USUAL_PORT = 8520;
const LAST_ANSWER_MS = 3000;
const LEVELS = table({ sources: SOURCES });
const FINISH = ANSWERS.extend({ password: text('text', /^/).optional() });

/** Resolves once it listens. */
export async function serveSetup(options: SetupOptions): Promise<SetupServer> {
  const { configFile, port: wantedPort, unit, onLink, startStation } = options;
  const { host = '127.0.0.1', file = resolve(configFile) } = unit ?? {};
  const devices = await realDevices();
  const trial = new Trial(devices);
  /** A test of the speaker that is playing. It never rejects. */
  let playing: Promise<unknown> | undefined;
  let port = 0;
  let isFinishing = false;
  const announce = () => onLink(`http://${host}:${port}/login?key=${logins.linkKey}`);
  const logins = new Logins(undefined, true, { note() {}, linkChanged: announce });
  const app = guardedServer({ host, settings: {} }, logins);
  pageRoutes(app, [['/', 'setup', 'Set up Tocsin']]);
  sessionRoutes(app, logins, false);
  choosingRoutes(app);
  app.get('/api/setup', needs('public'), () => ({ isUnit: Boolean(unit) }));
  if (unit) codeRoute(app, logins, unit.code);

  function judge(answers: Answers): Summary & { config: Config } {
    if (isFinishing) throw new Refusal(409, 'The station is starting. Wait for it.');
    const toml = configText(unit ? { ...answers, isShared: true } : answers, port);
    const config = parseSetup(toml, configFile);
    if (config.notify.some(({ command }) => command))
      throw new Refusal(422, 'The page may not set a command. Finish the setup, and then add it to the file.');
    return { file, text: toml, config };
  }

  if (unit) {
    restoreRoute(app, configFile, async (work) => {
      if (isFinishing) throw new Refusal(409, 'The station is starting. Wait for it.');
      isFinishing = true;
      try {
        const restored = await work();
        await startStation(restored.config);
        return restored;
      } catch (error) {
        isFinishing = false;
        throw error;
      }
    });
  }

  app.post('/api/setup/levels', async ({ body }) => ({
    levels: isFinishing ? [] : await trial.levels(checked(LEVELS, body).sources),
  }));

  app.post('/api/setup/check', ({ body }): Summary => {
    return { file, text: judge(checked(ANSWERS, body)).text };
  });

  app.post('/api/setup/notice', async ({ body }, reply) => {
    const { config } = judge(checked(ANSWERS, body));
    if (!config.notify[0]) throw new Refusal(400, 'notify must be given.');
    await tryNotice(config.notify[0], config);
    return reply.code(204).send();
  });

  app.post('/api/setup/speaker', async ({ body }, reply) => {
    const { config } = judge(checked(ANSWERS, body));
    if (!config.speaker) throw new Refusal(400, 'speaker must be given.');
    if (playing) throw new Refusal(429, 'A test is playing. Wait for it.', { retryAfterSeconds: 10 });
    const test = trySpeaker(config, config.speaker, devices).finally(() => (playing = undefined));
    playing = test.catch(() => {});
    await test.catch(({ message }) => Promise.reject(new Refusal(422, message)));
    return reply.code(204).send();
  });

  app.post('/api/setup/finish', async ({ body }, reply) => {
    const { password, ...answers } = checked(FINISH, body);
    const { text: toml, config } = judge(answers);
    if ((unit || answers.isShared) && !password)
      throw new Refusal(422, 'A console that other machines can reach needs a password (47 CFR 11.35(d)). Set one.');
    isFinishing = true;
    try {
      const path = await install({ file, toml, config, password }, async () => {
        await Promise.all([trial.close(), playing]);
        // This request's own connection stays open.
        app.server.close();
        return startStation(config);
      });
      reply.raw.on('finish', () => app.server.closeIdleConnections());
      return reply.header('connection', 'close').send({ path });
    } catch (error) {
      // The page keeps its answers, and can try again.
      if (!app.server.listening) await once(app.server.listen(port, host), 'listening');
      isFinishing = false;
      throw error;
    }
  });

  const listen = (on: number) => app.listen({ host, port: on });
  await listen(wantedPort ?? USUAL_PORT).catch(({ code }) => {
    if (wantedPort === undefined) return listen(0);
    throw new TocsinError(`Cannot listen on port ${wantedPort} (${code}). Choose another with --port.`);
  });
  ({ port } = app.server.address() as AddressInfo);
  announce();
  const closed = new Promise((resolve) => app.server.once('close', resolve));
  return {
    isFinishing: () => isFinishing,
    async close() {
      await trial.close();
      if (isFinishing) await Promise.race([closed, sleep(LAST_ANSWER_MS, undefined, { ref: false })]);
      await app.close();
    },
  };
}
