// The guard is tested on address strings, and against servers that this file starts on loopback.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openDownload, publicOnly } from '../../dist/devices/download.js';
import { isPublicAddress } from '../../dist/devices/public-address.js';
import { readAtMost } from '../../dist/devices/read-bytes.js';

const OURS = { allowPrivate: ['127.0.0.1'] };
let connections = 0;
let port;
const server = createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
  if (pathname === '/to') response.writeHead(302, { location: searchParams.get('to') }).end();
  else if (pathname === '/loop') response.writeHead(301, { location: '/loop' }).end();
  else if (pathname === '/short')
    response.writeHead(200, { 'content-length': 99 }).write('x', () => response.destroy());
  else if (pathname === '/long') response.writeHead(200).write(Buffer.alloc(5000));
  else response.writeHead(pathname === '/ok' ? 200 : 404).end('body');
}).on('connection', () => connections++);

const get = (address, policy) =>
  openDownload(address, policy, AbortSignal.timeout(20_000))
    .then((source) => readAtMost(source, 1e6))
    .then(String, (error) => error.message);
const here = (path, host = '127.0.0.1') => `http://${host}:${port}${path}`;

test.before(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  port = server.address().port;
});
test.after(() => server.close().closeAllConnections());

test('which addresses are public', () => {
  const closed = `0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.255.0.9 169.254.1.1 172.16.0.1 172.31.255.255 192.168.1.1
    198.18.0.1 224.0.0.1 255.255.255.255 :: ::1 ::ffff:127.0.0.1 ::ffff:a00:1 ::10.0.0.1 fe80::1 fe80::1%eth0 fc00::1
    fd12::1 ff02::1 2002:7f00:1:: 2001::1 64:ff9b::7f00:1 64:ff9b::10.0.0.1 64:ff9b:1::1 name 1.2.3`;
  const open = '9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 2600::1 64:ff9b::b00:1';
  assert.equal(closed.split(/\s+/).filter(isPublicAddress), []);
  assert.equal(open.split(' ').filter(isPublicAddress), open.split(' '));
});

test('a name passes only if every one of its addresses is public', () => {
  const outcome = (addresses, options) => {
    const found = addresses.map((address) => ({ address, family: 4 }));
    let answer;
    publicOnly((_host, _options, done) => done(null, found))('name', options, (error, ...rest) => {
      answer = error?.message ?? rest;
    });
    return answer;
  };
  assert.equal(outcome(['11.0.0.1'], {}), ['11.0.0.1', 4]);
  assert.equal(outcome(['11.0.0.1'], { all: true }), [[{ address: '11.0.0.1', family: 4 }]]);
  assert.match(outcome(['11.0.0.1', '10.0.0.1'], {}), 'private address');
  assert.match(outcome([], {}), 'no address');
});

test('no spelling of a private address is connected to', async () => {
  for (const host of ['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '0177.0.0.1', '[::ffff:127.0.0.1]']) {
    assert.match(await get(here('/ok', host), {}), 'private address');
  }
  assert.match(await get(here('/ok'), { allowPrivate: ['localhost'] }), 'private address');
  assert.is(connections, 0);
  assert.is(await get(here('/ok'), OURS), 'body');
  assert.is(await get(here('/ok'), { allowPrivate: true }), 'body');
});

test('each redirect is checked again', async () => {
  assert.is(await get(here('/to?to=/ok'), OURS), 'body');
  connections = 0;
  assert.match(await get(here(`/to?to=${here('/ok', 'localhost')}`), OURS), 'private address');
  assert.is(connections, 1);
  assert.match(await get(here(`/to?to=${import.meta.url}`), OURS), 'only http and https');
  assert.match(await get(here('/loop'), OURS), 'more than 5 times');
});

test('errors, a body cut short and one over the cap all fail', async () => {
  assert.match(await get(here('/gone'), OURS), 'answered 404');
  assert.match(await get(here('/short'), OURS), 'connection failed');
  assert.match(await get(here('/long'), { ...OURS, maxBytes: 4000 }), 'limit of 4000 bytes');
  assert.match(await get(here('/ok').replace('http', 'https'), OURS), 'connection failed');
  assert.match(await get('http://', OURS), 'not a web address');
});

test.run();
