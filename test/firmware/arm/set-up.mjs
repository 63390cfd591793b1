// Runs inside the emulated Pi: answers the first-run page over loopback, by the unit's .local name, as a browser would.

import { request } from 'node:http';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const password = 'qv7-Lzr0-k2Tw-98xh';
let cookie = '';

const ask = (path, body) =>
  new Promise((resolve) => {
    const headers = { host: `${hostname()}.local:8520`, 'content-type': 'application/json', cookie };
    const options = { host: '127.0.0.1', port: 8520, path, method: body ? 'POST' : 'GET', headers, agent: false };
    request(options, async (response) => {
      cookie = response.headers['set-cookie']?.[0].split(';')[0] ?? cookie;
      const text = (await response.toArray()).join('');
      resolve({ status: response.statusCode, ...(text.startsWith('{') && JSON.parse(text)) });
    })
      .on('error', () => resolve({}))
      .end(JSON.stringify(body));
  });

const sources = [{ device: 'plughw:CARD=Rx,DEV=1' }];
const answers = { role: 'listener', id: 'HOME', locations: ['039173'], sources, feeds: [], isShared: true, password };
while (!(await ask('/api/setup')).isUnit) await sleep(500);
const refused = await ask('/api/setup/finish', answers);
await ask((await ask('/api/setup/code', { code: process.argv[2] })).path);
const finished = await ask('/api/setup/finish', answers);
while (!(await ask('/api/session')).hasPassword) await sleep(500);
console.log(refused.status, finished.status, (await ask('/api/session', { password })).status);
