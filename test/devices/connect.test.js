// Connecting to a name with several addresses, when the link is slow or an address is dead.

import { spawn } from 'node:child_process';
import dns from 'node:dns';
import { getEventListeners, once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openSocket } from '../../dist/devices/connect.js';
import { exchange } from '../../dist/devices/http.js';
import { keepConnected } from '../../dist/fleet/broker.js';
import { sleep, stopAfterEach } from '../support/events.js';
import { freePort, serve } from '../support/web-server.js';

const keep = stopAfterEach(test);
const resolvingTo =
  (...addresses) =>
  (_host, _options, done) =>
    done(
      null,
      addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 })),
    );

const WEB_SERVER = "require('node:http').createServer((q, r) => r.end())";

/** A server whose queue is full until `release`, so that a handshake's first packet is dropped. */
async function blockedServer(host, port, server = WEB_SERVER) {
  const script = `${server}.listen(
    { host: '${host}', port: ${port}, backlog: 1 },
    () => process.stdout.write('up', () => require('node:fs').readSync(0, Buffer.alloc(1))))`;
  const child = spawn(process.execPath, ['-e', script]);
  await once(child.stdout, 'data');
  const fillers = [0, 1].map(() => connect({ host, port }).on('error', () => {}));
  await Promise.all(fillers.map((socket) => once(socket, 'connect')));
  keep({ stop: () => child.kill('SIGKILL') });
  return { release: () => child.stdin.write('\n') };
}

test('a slow address is not abandoned for one that cannot be reached', async () => {
  const port = await freePort();
  const { release } = await blockedServer('127.0.0.1', port);
  const { lookup } = dns;
  keep({ stop: () => (dns.lookup = lookup) });
  dns.lookup = resolvingTo('127.0.0.1', '::1');
  const url = new URL(`http://slow.test:${port}/`);
  const status = exchange(url, { headers: {}, timeoutMs: 60_000 }, ({ statusCode }) => statusCode);
  await sleep(600);
  release();
  assert.is(await status, 200);
});

test('nor is the slow address of an MQTT broker, or one that follows a dead address', async () => {
  const port = await freePort();
  const accept = "require('node:net').createServer((s) => s.on('error', () => {}).write(Buffer.of(32, 3, 0, 0, 0)))";
  const { release } = await blockedServer('127.0.0.1', port, accept);
  await blockedServer('127.0.0.2', port);
  const { lookup } = dns;
  keep({ stop: () => (dns.lookup = lookup) });
  dns.lookup = resolvingTo('127.0.0.2', '127.0.0.1', '::1');
  setTimeout(release, 600);
  let isConnected = false;
  const link = {
    use: async () => (isConnected = true),
    onFailure: (error) => assert.unreachable(error.message),
    signal: new AbortController().signal,
  };
  await keepConnected({ url: `mqtt://slow.test:${port}` }, { clientId: 'a' }, link);
  assert.ok(isConnected);
});

test('an address that never answers does not hold back the next', async () => {
  const port = Number(new URL(keep(await serve(() => 200)).url).port);
  await blockedServer('127.0.0.2', port);
  const { signal } = new AbortController();
  const socket = await openSocket({ host: 'two.test', port, lookup: resolvingTo('127.0.0.2', '127.0.0.1') }, signal);
  assert.is(socket.remoteAddress, '127.0.0.1');
  assert.is(getEventListeners(signal, 'abort').length, 0);
  socket.destroy();
});

test('when every address fails, the error has a code', async () => {
  const endpoint = { host: 'none.test', port: await freePort(), lookup: resolvingTo('::1', '127.0.0.1') };
  assert.is((await openSocket(endpoint, new AbortController().signal).catch((error) => error)).code, 'ECONNREFUSED');
});

test.run();
