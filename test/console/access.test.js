// Who may do what, against a real `tocsin run`.

import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch, tocsin } from '../support/cli.js';
import { NO_SPEECH, send, startConsole } from '../support/console.js';
import { until } from '../support/events.js';
import { startStation } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { stage } from '../support/station.js';
import { serve } from '../support/web-server.js';

const PASSWORD = 'qv7-Lzr0 ñ k2Tw-98xh';
const SECRET = 'k3y-0f-th3-f33d';
const CHANGES = [
  ...['alerts', 'alerts/preview', 'alerts/1/forward', 'alerts/1/hold', 'alerts/1/abort', 'acknowledge'].map((path) => [
    'POST',
    path,
  ]),
  ...['demonstration', 'settings/check', 'lab', 'alarms/acknowledge', 'record/causes', 'record/signatures'].map(
    (path) => ['POST', path],
  ),
  ['PUT', 'settings'],
  ['GET', 'settings'],
  ['GET', 'devices'],
  ['GET', 'places?search=wood'],
  ['POST', 'settings/notice'],
];
const WEA_CHANGES = [
  ['POST', 'wea/alerts/1/acknowledge'],
  ['DELETE', 'wea/alerts/1'],
  ['POST', 'wea/interact'],
  ['PUT', 'wea/options/amber'],
  ['PATCH', 'wea/settings'],
];
const READS = [
  '/healthz',
  '/metrics',
  '/api/status',
  '/api/alerts',
  '/api/log',
  '/api/report',
  '/api/record',
  '/api/hazards',
  '/api/hazards.csv',
  '/api/log.csv',
  '/api/crawl',
  '/api/choices',
  '/api/wea',
];

let unit;
let secure;
let feedServer;
const statusOf = async (...args) => (await unit.send(...args)).status;
const cookieOf = ({ headers }) => headers['set-cookie']?.[0].split(';')[0];
const access = (args, input) => tocsin(['access', ...args, '--config', unit.configFile], { input });
const noted = (pattern) => until(() => unit.having('operator').some(({ reason }) => pattern.test(reason)));

test.before(async () => {
  feedServer = await serve(() => 500);
  const feed = `[[feed]]\nname = "ipaws"\nkind = "ipaws"\nurls = ["${feedServer.url}/${SECRET}/feed"]\npin = "${SECRET}"`;
  unit = await startConsole({
    more: `${NO_SPEECH}[wea]\n${feed}`,
    settings: 'hosts = ["eas.example.org"]\nupload_mb = 1\nallow = ["127.0.0.4/31"]',
  });
});
test.after(() => Promise.all([unit.stop(), secure?.stop(), feedServer.stop()]));

test('on loopback, reading needs no login and every change does', async () => {
  for (const path of READS) assert.is(await statusOf('GET', path), 200, path);
  for (const [method, path] of [...CHANGES, ...WEA_CHANGES]) {
    const body = method === 'GET' || method === 'DELETE' ? undefined : { event: 'RWT' };
    for (const token of [undefined, 'wrong'])
      assert.is(await statusOf(method, `/api/${path}`, { body, token }), 401, path);
    assert.is(await statusOf(method, `/api/${path}`, { body, token: unit.tokens.read }), 403, path);
  }
  for (const [method, path] of CHANGES)
    assert.is(await statusOf(method, `/api/${path}`, { token: unit.tokens.display }), 403, path);
  assert.equal(unit.having('queued'), []);
});

test('through a proxy or by another name, even reading needs a login', async () => {
  for (const headers of [{ 'x-forwarded-for': '192.0.2.7' }, { host: 'eas.example.org' }]) {
    assert.is(await statusOf('GET', '/', { headers }), 200);
    for (const path of READS) {
      assert.is(await statusOf('GET', path, { headers }), 401, path);
      assert.is(await statusOf('GET', path, { headers, token: unit.tokens.read }), 200, path);
      assert.is(
        await statusOf('GET', path, { headers, token: unit.tokens.display }),
        ['/api/wea', '/api/crawl'].includes(path) ? 200 : 403,
        path,
      );
    }
  }
});

test('only listed addresses and this machine are answered, whatever token another holds', async () => {
  const from = (localAddress, path) => statusOf('GET', path, { localAddress, token: unit.tokens.full });
  for (const path of ['/', '/api/status'])
    assert.equal(await Promise.all([1, 3, 5, 6].map((last) => from(`127.0.0.${last}`, path))), [200, 403, 200, 403]);
});

test('a name that was rebound to this machine gets nothing', async () => {
  for (const host of ['other.example.org', 'localhost.example.org:80', '127.0.0.1.example.org', 'a@127.0.0.1'])
    for (const path of ['/', '/healthz', '/api/alerts'])
      assert.is(await statusOf('GET', path, { headers: { host }, token: unit.tokens.full }), 403, host);
  for (const host of ['localhost:1', '[::1]:1', 'LOCALHOST.'])
    assert.is(await statusOf('GET', '/healthz', { headers: { host } }), 200, host);
});

test('a request from another site is refused, even with a login', async () => {
  const { full: token } = unit.tokens;
  for (const headers of [
    { origin: 'http://other.example.org' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', 'sec-fetch-mode': 'navigate' },
  ]) {
    assert.is(await statusOf('POST', '/api/alerts', { body: { event: 'RWT' }, headers, token }), 403);
    assert.is(await statusOf('GET', '/api/alerts', { headers, token }), 403);
  }
  const asForm = { body: '{"event":"RWT"}', headers: { 'content-type': 'text/plain' }, token };
  assert.is(await statusOf('POST', '/api/alerts', asForm), 415);
  const followed = await unit.send('GET', '/', {
    headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' },
  });
  assert.match(followed.headers['content-security-policy'], /default-src 'none'.*frame-ancestors 'none'/);
  assert.is(followed.status, 200);
  assert.equal(unit.having('queued'), []);
});

test('an upload over the limit is refused from its length alone', async () => {
  const headers = { 'content-length': 2 ** 21, 'content-type': 'application/json' };
  for (const path of ['/api/lab', '/api/alerts', '/api/session']) {
    const { status, json } = await unit.send('POST', path, { body: '{', headers, token: unit.tokens.full });
    assert.is(status, 413, path);
    assert.match(json.error, /over the limit of/);
  }
});

test("a feed's secrets reach no reader, nor can a search find them", async () => {
  await unit.reach('alarm', { source: 'feed:ipaws' });
  await unit.change('POST', '/api/acknowledge');
  assert.ok((await unit.get('/api/wea')).inputLost);
  for (const path of READS) assert.not.match((await unit.send('GET', path)).text, SECRET, path);
  assert.equal(await unit.get(`/api/log?search=${SECRET}`), { entries: [] });
});

test('a flood of changes is slowed', async () => {
  const statuses = await Promise.all(
    Array.from({ length: 60 }, () => statusOf('POST', '/api/wea/interact', { token: unit.tokens.display })),
  );
  assert.equal([...new Set(statuses)].sort(), [204, 429]);
});

test('the one-time link signs in once, and stays out of the journal', async () => {
  const link = unit.link();
  await send(link, 'HEAD', '');
  const first = await send(link, 'GET', '');
  assert.match(first.headers['set-cookie'][0], /HttpOnly; SameSite=Strict/);
  assert.is(cookieOf(await send(link, 'GET', '')), undefined);
  const headers = { cookie: cookieOf(first), origin: unit.origin() };
  assert.is(await statusOf('POST', '/api/acknowledge', { headers }), 204);
  await noted(/^acknowledged by the console at 127.0.0.1/);
  assert.is.not(unit.link(), link);
  assert.not.match(JSON.stringify(unit.entries), 'key=');
  await unit.send('DELETE', '/api/session', { headers });
  assert.is(await statusOf('POST', '/api/acknowledge', { headers }), 401);
});

test('only a display token signs in from an address', async () => {
  assert.is(cookieOf(await unit.send('GET', `/login?key=${unit.tokens.full}`)), undefined);
  const kiosk = await unit.send('GET', `/login?key=${unit.tokens.display}`);
  assert.is(kiosk.headers.location, '/display');
  assert.is((await unit.send('GET', '/api/session', { headers: { cookie: cookieOf(kiosk) } })).json.scope, 'display');
});

test('a token works from when it is made until it is revoked', async () => {
  const [token] = access(['token', 'automation']).lines;
  assert.is(await statusOf('POST', '/api/acknowledge', { token }), 204);
  await noted(/^acknowledged by the token "automation"/);
  assert.match(access(['token', 'automation']).stderr, /There is a token named/);
  assert.is(access(['revoke', 'automation']).status, 0);
  assert.is(await statusOf('POST', '/api/acknowledge', { token }), 401);
  await noted(/"automation" was revoked/);
});

test('a password has 15 characters, is stored hashed, and ends the links and the logins', async () => {
  const headers = { cookie: cookieOf(await send(unit.link(), 'GET', '')) };
  const short = access(['password'], 'fourteen-chars\n');
  assert.equal([short.status, /has 14 characters/.test(short.stderr)], [1, true]);
  assert.is(access(['password'], `\ufeff${PASSWORD} \r\n`).status, 0);
  const file = join(unit.folder, 'state', 'access.json');
  assert.is(statSync(file).mode & 0o777, 0o600);
  for (const secret of [PASSWORD.slice(0, 8), unit.tokens.full]) assert.not.match(readFileSync(file, 'utf8'), secret);
  assert.is(await statusOf('POST', '/api/acknowledge', { headers }), 401);
  assert.is(cookieOf(await send(unit.link(), 'GET', '')), undefined);
  const login = await unit.send('POST', '/api/session', { body: { password: PASSWORD.normalize('NFD') } });
  assert.is(await statusOf('GET', '/api/settings', { headers: { cookie: cookieOf(login) } }), 200);
});

test('five wrong passwords lock an address out, even when they come at once', async () => {
  const tries = await Promise.all(
    Array.from({ length: 12 }, (_, n) => statusOf('POST', '/api/session', { body: { password: `guess ${n}` } })),
  );
  assert.equal(tries.sort(), [...Array(5).fill(401), ...Array(7).fill(429)]);
  const { status, headers } = await unit.send('POST', '/api/session', { body: { password: PASSWORD } });
  assert.equal([status, Number(headers['retry-after']) > 30], [429, true]);
  await noted(/127.0.0.1 is locked out/);
});

test('off loopback with no password, the console does not listen, and the station runs on', async () => {
  const station = startStation(stage({ more: '[console]\nlisten = "0.0.0.0:0"' }));
  const { reason } = await station.reach('alarm', { source: 'console' });
  assert.match(reason, /console.listen .* no password is set. Run `tocsin access password/);
  await station.reach('notice');
  assert.is(await station.stop('SIGTERM'), 0);
});

test('a port in use is an alarm, and the station runs on', async () => {
  const station = startStation(stage({ more: `[console]\nlisten = "${new URL(unit.origin()).host}"` }));
  assert.match((await station.reach('alarm', { source: 'console' })).reason, /the port is in use/);
  assert.is(await station.stop('SIGTERM'), 0);
});

needs(test, 'openssl')('TLS by setting; a bad key is refused, and the server ends with a killed station', async () => {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(scratch(), name));
  const subject = ['-subj', '/CN=tocsin', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const kind = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
  execFileSync('openssl', ['req', '-x509', ...kind, ...subject, '-out', cert, '-keyout', key], { stdio: 'ignore' });
  secure = await startConsole({ settings: `tls_cert = "${cert}"\ntls_key = "${key}"` });
  const ca = readFileSync(cert);
  assert.match((await send(secure.link(), 'GET', '', { ca })).headers['set-cookie'][0], /; Secure$/);

  writeFileSync(key, 'not a key');
  secure.child.kill('SIGHUP');
  assert.match((await secure.reach('alarm', { source: 'config' })).reason, /tls_key cannot be used/);
  assert.is((await secure.send('GET', '/healthz', { ca })).json.status, 'degraded');
  // This waits for the server too, which shares the station's standard error.
  await secure.stop('SIGKILL');
  assert.is(await secure.send('GET', '/healthz', { ca }).catch(({ code }) => code), 'ECONNREFUSED');
});

test.run();
