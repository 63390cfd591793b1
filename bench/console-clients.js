// The load for console.bench.js, aimed at the loopback console that it started: a fixed number of clients that flood,
// and of clients that crawl. It ends when told to, or with its parent.

import { once } from 'node:events';
import { Agent } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { send } from '../test/support/console.js';
import { Scene, wavOf } from '../test/support/station.js';

const [FLOODERS_EACH, CRAWLERS_EACH] = [3, 100];

process.on('disconnect', () => process.exit());
const [{ origin, token }] = await once(process, 'message');
const { host, port } = new URL(origin);
const agent = new Agent({ keepAlive: true });
const recording = wavOf(new Scene().note(400, 10));
const statuses = {};
const startMs = performance.now();

const FLOODS = [
  ...['/healthz', '/metrics', '/api/status', '/api/alerts', '/api/wea', '/api/log?search=tornado', '/api/audio/1'].map(
    (path) => ['GET', path],
  ),
  ['POST', '/api/session', { body: { password: 'not the password' } }],
  ['POST', '/api/alerts', { body: { event: 'RWT' } }],
  ['POST', '/api/acknowledge', { token }],
  ['POST', '/api/alerts/preview', { token, body: { event: 'DMO', audio: recording.toString('base64') } }],
  ['POST', '/api/lab', { token, body: recording }],
];
/** Headers that never end, a body that never ends, and answers that are never read. */
const CRAWLS = [
  [`GET /api/status HTTP/1.1\r\nHost: ${host}\r\nX-Slow: `, 'a'],
  [
    `POST /api/session HTTP/1.1\r\nHost: ${host}\r\nContent-Type: application/json\r\nContent-Length: 8000\r\n\r\n`,
    ' ',
  ],
  [`GET /api/audio/1 HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(5), ''],
];

async function flood([method, path, options]) {
  for (;;) {
    const { status } = await send(origin, method, path, { agent, ...options }).catch(() => ({ status: 'dropped' }));
    statuses[status] = (statuses[status] ?? 0) + 1;
  }
}

async function crawl([opening, more]) {
  for (;;) {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    socket.write(opening);
    while (!socket.destroyed) await sleep(1000).then(() => socket.write(more));
  }
}

for (let n = 0; n < FLOODERS_EACH; n++) FLOODS.forEach(flood);
for (let n = 0; n < CRAWLERS_EACH; n++) CRAWLS.forEach(crawl);
await sleep(2000);
process.send('loaded');
await once(process, 'message');
process.send({ seconds: (performance.now() - startMs) / 1000, statuses }, () => process.exit());
