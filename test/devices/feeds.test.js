import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startFeed } from '../../dist/devices/feeds/start.js';
import { alert, wrap } from '../support/cap.js';
import { scratch } from '../support/cli.js';
import { sleep, statuses, stopAfterEach, until } from '../support/events.js';
import { needs, shared } from '../support/needs.js';
import { serve } from '../support/web-server.js';

const keep = stopAfterEach(test);
const server = async (answer) => keep(await serve(answer));
const cap = (number) => alert({ identifier: `A-${number}`, sent: `2026-06-08T14:${10 + Number(number)}:00-04:00` });
const atom = (...links) =>
  `<feed xmlns="http://www.w3.org/2005/Atom">${links.map((href) => `<entry><link href="${href}"/></entry>`).join('')}</feed>`;
const properties = { sender: 'nws', sent: '2026-06-08T14:29:00-04:00', status: 'Actual', messageType: 'Alert' };
const geojson = (ids, next) =>
  JSON.stringify({ features: ids.map((id) => ({ properties: { id, ...properties } })), pagination: { next } });

/** With no `pollMs`, it polls once and then only when told to. */
function watch(source, options) {
  assert.ok(source.path ?? source.urls.length, 'a test must never reach a real server');
  const seen = { ...statuses(), ids: [], said: [], entries: [] };
  const onEntry = (entry, origin) => {
    seen.entries.push(entry);
    seen.ids.push(entry.alert?.identifier ?? 'fault');
    seen.said.push(origin);
  };
  const onNotice = (text) => seen.said.push(text);
  const feed = keep(startFeed(source, { pollMs: 1e6, onEntry, onNotice, onStatus: seen.onStatus, ...options }));
  return { ...seen, ...feed };
}

test('IPAWS: the index is read when /update changes or on demand, and each alert is fetched once', async () => {
  let numbers = [2, 1];
  let changed = 1;
  const { url, requests } = await server((_, __, { pathname, searchParams }) => {
    if (searchParams.get('pin') !== 'S3&CRET') return 403;
    if (pathname === '/rest/update') return `<feed><updated>${changed}</updated></feed>`;
    return pathname === '/rest/feed' ? atom(...numbers.map((n) => `${url}/rest/eas/${n}`)) : cap(pathname.at(-1));
  });
  const count = (part) => requests.filter((path) => path.includes(part)).length;
  const feed = watch({ kind: 'ipaws', urls: [`${url}/rest/`], pin: 'S3&CRET' }, { pollMs: 30 });
  await until(() => count('update') >= 3);
  assert.equal([feed.ids, count('feed')], [['A-1', 'A-2'], 1]);
  numbers = [3, 2, 1];
  changed++;
  await until(() => feed.ids.length === 3);
  numbers = [4, 3];
  await feed.pollNow();
  assert.equal([feed.ids, count('eas')], [['A-1', 'A-2', 'A-3', 'A-4'], 4]);
  const wrong = watch({ kind: 'ipaws', urls: [`${url}/rest`], pin: 'CRETE' });
  assert.match((await wrong.reach('lost')).reason, /403; check the PIN/);
  assert.not.match(JSON.stringify([feed.said, feed.all, wrong.all]), 'CRET');
});

test('IPAWS: an alert that stalls or has expired holds up no other, and no link leads off the server', async () => {
  const elsewhere = await server(() => cap(9));
  let stalls = true;
  const { url, requests } = await server((_, __, { pathname }) => {
    if (pathname === '/update') return 404;
    if (pathname === '/feed')
      return atom('/eas/1', '/eas/2', `${elsewhere.url}/rest/eas/3`, `${elsewhere.url}/x`, 'file:///x');
    if (pathname === '/eas/1') return stalls ? undefined : cap(1);
    return pathname === '/eas/2' ? 403 : cap(3);
  });
  const feed = watch({ kind: 'ipaws', urls: [url] }, { timeoutMs: 400 });
  assert.match((await feed.reach('lost')).reason, /could not be fetched: no whole answer/);
  assert.equal(feed.ids, ['A-3']);
  stalls = false;
  for (let poll = 0; poll < 4; poll++) await feed.pollNow();
  assert.equal([feed.ids, feed.states(), elsewhere.requests], [['A-3', 'A-1'], ['lost', 'up'], []]);
  assert.is(requests.filter((path) => path === '/eas/2').length, 3);
});

test("IPAWS: recent alerts are asked for by the server's clock", async () => {
  const alerts = [cap(1)];
  const { url, requests } = await server((_, response) => {
    response.setHeader('date', 'Mon, 08 Jun 2026 19:00:00 GMT');
    return wrap(...alerts);
  });
  const feed = watch({ kind: 'ipaws', urls: [url], method: 'recent' });
  await feed.reach('up');
  alerts.push(alert({ sent: 'never' }), cap(2));
  for (let poll = 0; poll < 30; poll++) await feed.pollNow();
  assert.equal(feed.ids, ['A-1', 'fault', 'A-2']);
  assert.equal(requests.slice(0, 2), ['/eas/recent/2020-01-01T00:00:00Z', '/eas/recent/2026-06-08T18:30:00Z']);
});

test('IPAWS: the WEA channel is read from its own path, and from no other', async () => {
  const { url, requests } = await server(() => wrap(cap(1)));
  const feed = watch({ kind: 'ipaws', urls: [url], channel: 'wea' });
  await feed.reach('up');
  assert.equal([feed.ids, requests], [['A-1'], ['/PublicWEA/recent/2020-01-01T00:00:00Z']]);
});

test('a poll on demand is a new one, even while another is under way', async () => {
  const held = [];
  const { url, requests } = await server((_, response) => (held.length ? wrap(cap(1)) : void held.push(response)));
  const feed = watch({ kind: 'ipaws', urls: [url], method: 'recent' });
  await until(() => held.length);
  const asked = Promise.all([feed.pollNow(), feed.pollNow()]);
  held[0].end(wrap());
  await asked;
  assert.equal([feed.ids, requests.length], [['A-1'], 2]);
});

test('NWS: it names itself, follows redirects and pages, and stops at a loop', async () => {
  const { url, requests } = await server((request, response, { pathname, searchParams }) => {
    if (request.headers['user-agent'] !== 'tocsin (me@example.org)') return 403;
    if (searchParams.has('message_type')) return geojson([]);
    if (pathname !== '/alerts') return void response.writeHead(301, { location: '/alerts?cursor=1' }).end();
    const page = Number(searchParams.get('cursor'));
    response.setHeader('content-encoding', 'gzip');
    return gzipSync(geojson([`N-${page}`], `${url}/alerts?cursor=${Math.min(3, page + 1)}`));
  });
  const feed = watch({ kind: 'nws', urls: [url], query: { zone: 'OHC173' }, contact: 'me@example.org' });
  await feed.reach('up');
  assert.equal([feed.ids, requests[0], requests.length], [['N-1', 'N-2', 'N-3'], '/alerts/active?zone=OHC173', 5]);
});

test('NWS: cancellations are asked for by place alone, and their failure loses no alert', async () => {
  let cancels = 500;
  const { url, requests } = await server((_, response, { pathname }) => {
    response.setHeader('date', 'Mon, 08 Jun 2026 19:20:00 GMT');
    return pathname === '/alerts' ? cancels : geojson(['N-1']);
  });
  const feed = watch({ kind: 'nws', urls: [url], query: { area: 'OH', code: 'TOR', severity: 'Extreme' } });
  await feed.reach('up');
  assert.match(feed.said.join(), /but not their cancellations.*500/);
  cancels = geojson(['C-1', 'N-1']);
  await feed.pollNow();
  await feed.pollNow();
  assert.equal(feed.ids, ['N-1', 'C-1']);
  assert.is(decodeURIComponent(requests[1]), '/alerts?area=OH&message_type=cancel&start=2026-06-08T18:00:00Z');
});

test('NWS: cancellations are asked for over the whole of an outage, or since the oldest hazard in force', async () => {
  let [date, isDown] = ['Mon, 08 Jun 2026 19:20:00 GMT', false];
  const { url, requests } = await server((_, response, { pathname }) => {
    response.setHeader('date', date);
    return isDown && pathname === '/alerts' ? 500 : geojson([]);
  });
  const feed = watch({ kind: 'nws', urls: [url] }, { inForceSinceMs: Date.parse('2026-06-07T10:30Z') });
  await feed.reach('up');
  for (const next of [
    ['Tue, 09 Jun 2026 01:00:00 GMT', true],
    ['Tue, 09 Jun 2026 05:10:00 GMT', false],
    ['Tue, 09 Jun 2026 05:11:00 GMT', false],
    ['Tue, 30 Jun 2026 05:11:00 GMT', false],
  ]) {
    [date, isDown] = next;
    await feed.pollNow();
  }
  assert.equal(
    requests.flatMap((path) => /start=2026-(.{8})/.exec(path)?.[1] ?? []),
    ['06-07T09', '06-08T18', '06-08T18', '06-09T04', '06-23T04'],
  );
});

test('NWS: a 400 names its parameter', async () => {
  const parameterErrors = [{ parameter: 'query.limit', message: 'Query parameter "limit" is not recognized' }];
  const { url } = await server((_, response) => {
    response.writeHead(400, { 'content-encoding': 'gzip' });
    return gzipSync(JSON.stringify({ detail: 'Bad Request', parameterErrors }));
  });
  assert.match(
    (await watch({ kind: 'nws', urls: [url] }).reach('lost')).reason,
    /400 for "limit" in the query.*not recognized/,
  );
});

test('IPAWS: a gap longer than the server keeps alerts is told, once', async () => {
  const { url } = await server(() => atom());
  for (const [minutes, said] of [
    [29, []],
    [95, ['It was not read for 95 minutes']],
  ]) {
    const feed = watch({ kind: 'ipaws', urls: [url] }, { lastPollMs: Date.now() - minutes * 60_000 });
    await feed.reach('up');
    await feed.pollNow();
    assert.equal(
      feed.said.map((words) => words.split(',')[0]),
      said,
    );
  }
});

test('NWS: Last-Modified, Cache-Control and Retry-After are obeyed', async () => {
  const modified = 'Mon, 08 Jun 2026 19:00:00 GMT';
  const asked = [];
  const { url } = await server((request, response, { pathname }) => {
    if (pathname === '/alerts') return geojson([]);
    asked.push({ atMs: performance.now(), since: request.headers['if-modified-since'] });
    if (asked.length === 2) return void response.writeHead(429, { 'retry-after': '1' }).end();
    if (asked.length > 2) return 304;
    response.writeHead(200, { 'last-modified': modified, 'cache-control': 'public, max-age=5', age: '4' });
    return geojson(['N-1']);
  });
  const feed = watch({ kind: 'nws', urls: [url] }, { pollMs: 20 });
  assert.match((await feed.reach('lost')).reason, /429/);
  await feed.pollNow();
  await feed.reach('up');
  assert.ok(asked[1].atMs - asked[0].atMs > 990 && asked[2].atMs - asked[1].atMs > 990);
  assert.equal([feed.ids, asked[2].since], [['N-1'], modified]);
});

test('every kind of failure hands over to the backup, and the first address is taken back', async () => {
  const backup = await server(() => geojson(['N-1']));
  const failures = [
    [() => 500, /answered 500/],
    [() => undefined, /no whole answer/],
    [(response) => void response.write('{"features":['), /no whole answer/],
    [(response) => void response.destroy(), /ECONNRESET/],
    [(response) => void response.socket.end('rubbish\r\n\r\n'), /request failed/],
    [() => '<html><body>Sign in</body></html>', /not CAP/],
    [() => '{"title":"Unexpected Problem"}', /Unexpected Problem/],
    [() => '', /empty/],
    [() => Buffer.alloc(17 << 20, 32), /over 16 MB/],
    [(response) => response.setHeader('content-encoding', 'gzip') && gzipSync(Buffer.alloc(17 << 20)), /over 16 MB/],
    [(response) => void response.writeHead(302, { location: backup.url }).end(), /redirected to another/],
    [(response) => void response.writeHead(302, { location: '/again' }).end(), /more than 5 times/],
  ];
  for (const [fail, reason] of failures) {
    let failing = true;
    const first = await server((_, response) => (failing ? fail(response) : geojson(['N-1', 'N-2'])));
    const feed = watch(
      { kind: 'nws', urls: [first.url, backup.url] },
      { timeoutMs: /whole/.test(reason) ? 400 : 9000 },
    );
    await feed.pollNow();
    assert.match(feed.said.at(-1), reason);
    failing = false;
    for (let poll = 0; poll < 6; poll++) await feed.pollNow();
    assert.equal([feed.ids, feed.states(), feed.said.at(-1)], [['N-1', 'N-2'], ['up'], `Now using ${first.url}/.`]);
  }
});

test('a stop ends a request that hangs, and a bad address is a status', async () => {
  const { url, requests } = await server(() => undefined);
  const feed = watch({ kind: 'ipaws', urls: [url] }, { timeoutMs: 1e6 });
  await until(() => requests.length);
  await Promise.all([feed.pollNow(), feed.stop()]);
  assert.equal(feed.all, []);
  assert.match((await watch({ kind: 'nws', urls: ['no address'] }).reach('lost')).reason, /Address 1: .*http:/);
});

test('a folder: a half-written file is waited for, and one that stays broken is one fault', async () => {
  const path = join(scratch(), 'inbox');
  const feed = watch({ kind: 'folder', path });
  const poll = async (times = 1) => {
    while (times--) await feed.pollNow();
    return feed.ids.splice(0);
  };
  assert.match((await feed.reach('lost')).reason, /create it/);
  mkdirSync(join(path, 'sub'), { recursive: true });
  execFileSync('mkfifo', [join(path, 'pipe.xml')]);
  const whole = wrap(cap(1), cap(2));
  writeFileSync(join(path, 'both.xml'), whole.slice(0, -200));
  writeFileSync(join(path, 'next.xml.part'), cap(3));
  assert.equal(await poll(3), ['A-1']);
  appendFileSync(join(path, 'both.xml'), whole.slice(-200));
  assert.equal(await poll(8), ['A-2']);
  writeFileSync(join(path, 'broken.xml'), cap(4).slice(0, 90));
  assert.equal(await poll(12), ['fault']);
  writeFileSync(join(path, 'broken.xml'), cap(5));
  writeFileSync(join(path, 'z.cap'), cap(4));
  assert.equal(await poll(2), ['A-4', 'A-5']);
  rmSync(path, { recursive: true });
  await poll();
  assert.equal(feed.states(), ['lost', 'up', 'lost']);
});

test('an entry that could not be handed on comes again', async () => {
  const path = scratch();
  writeFileSync(join(path, 'a.xml'), cap(1));
  const { url } = await server((_, __, { pathname }) => (pathname === '/eas/1' ? cap(1) : atom('/eas/1')));
  for (const source of [
    { kind: 'folder', path },
    { kind: 'ipaws', urls: [url] },
  ]) {
    let calls = 0;
    const feed = watch(source, { pollMs: 10, onEntry: () => assert.ok(calls++) });
    await feed.reach('up');
    await until(() => calls >= 2);
    await sleep(50);
    assert.is(calls, 2);
  }
});

needs(test, 'shared')('real alerts keep their signatures on the way', async () => {
  const { url } = await server(() => readFileSync(shared('data/cap/ipaws-alerts-wrapper.xml')));
  const feed = watch({ kind: 'ipaws', urls: [url], method: 'recent' });
  await feed.reach('up');
  assert.ok(feed.entries.length > 1);
  assert.ok(feed.entries.every(({ kind, signature }) => kind === 'alert' && signature.status !== 'absent'));
});

test.run();
