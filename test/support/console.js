// A real `tocsin run` with its console on a free loopback port, and a client that sends exactly what it is told.

import { renameSync, writeFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { dirname, join } from 'node:path';
import { digest, hashPassword, newSecret, writeCredentials } from '../../dist/console/credentials.js';
import { until } from './events.js';
import { startStation } from './live-station.js';
import { stage } from './station.js';

/** Resolves with `status`, `headers`, `bytes`, `text` and, if it is JSON, `json`. An object body goes as JSON. */
export function send(origin, method, path, { body, token, headers, ...options } = {}) {
  const isJson = body !== undefined && !Buffer.isBuffer(body) && typeof body !== 'string';
  const all = {
    ...(isJson && { 'content-type': 'application/json' }),
    ...(token && { authorization: `Bearer ${token}` }),
    ...headers,
  };
  return new Promise((resolve, reject) => {
    const open = origin.startsWith('https') ? httpsRequest : httpRequest;
    const request = open(origin + path, { method, headers: all, agent: false, ...options }, (response) =>
      response.toArray().then((parts) => {
        const bytes = Buffer.concat(parts);
        const json = /json/.test(response.headers['content-type']) && bytes.length ? JSON.parse(bytes) : undefined;
        resolve({ status: response.statusCode, headers: response.headers, bytes, text: String(bytes), json });
      }, reject),
    );
    request.on('error', reject).end(isJson ? JSON.stringify(body) : body);
  });
}

/** `scene` is as for `stage`, and `settings` are further keys of [console]. There is a token of each scope. */
export async function startConsole({ settings = '', more = '', password, ...scene } = {}) {
  const configFile = stage({ ...scene, more: `${more}\n[console]\nlisten = "127.0.0.1:0"\n${settings}\n` });
  const folder = dirname(configFile);
  const tokens = { full: newSecret(), read: newSecret(), display: newSecret() };
  await writeCredentials(join(folder, 'state'), {
    version: 1,
    password: password && (await hashPassword(password)),
    tokens: Object.entries(tokens).map(([scope, token]) => ({ name: scope, scope, sha256: digest(token) })),
  });
  const station = startStation(configFile);
  let told = '';
  station.child.stderr.on('data', (text) => (told += text));
  await station.reach('start');
  await until(() => /is at .*\n/.test(told)).catch(() => {
    throw new Error(`The console did not start: ${told}`);
  });
  const latest = (pattern) => [...told.matchAll(pattern)].at(-1)?.[1];
  const origin = () => latest(/is at (\S+)\//g);
  let dropped = 0;
  return {
    ...station,
    configFile,
    folder,
    tokens,
    origin,
    told: () => told,
    link: () => latest(/link: (\S+)/g),
    send: (...args) => send(origin(), ...args),
    get: async (path) => (await send(origin(), 'GET', path)).json,
    /** With the full token, and never so fast as to be refused. */
    async change(method, path, body) {
      for (;;) {
        const response = await send(origin(), method, path, { body, token: tokens.full });
        if (response.status !== 429) return response;
        await new Promise((resolve) => setTimeout(resolve, 200));
      }
    },
    /** Puts a CAP message into the folder feed. */
    drop(xml) {
      writeFileSync(join(folder, 'next.xml'), xml);
      renameSync(join(folder, 'next.xml'), join(folder, 'inbox', `dropped-${++dropped}.xml`));
    },
  };
}

export const INBOX = { settings: 'poll_s = 0.1' };
export const NO_SPEECH = '[speech]\nenabled = false\n';
