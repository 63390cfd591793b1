// Each notice service, against a stand-in on loopback; mail, ntfy and apprise against the real thing.

import { spawn } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import fc from 'fast-check';
import { SMTPServer } from 'smtp-server';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { destinationsOf } from '../../dist/devices/notices/notice.js';
import { sendNotice } from '../../dist/devices/notices/send.js';
import { stopAfterEach, until } from '../support/events.js';
import { needs } from '../support/needs.js';
import { freePort, serve } from '../support/web-server.js';

const keep = stopAfterEach(test);
const WARNING = { title: 'Tornado Warning for Doña Ana County, NM', body: 'Take cover now.', urgency: 'high' };
const AUDIO = { name: 'message.wav', bytes: Buffer.from('RIFF and so on') };
const send = (target, notice = WARNING) => sendNotice(target, notice, { timeoutMs: 60_000 });

/** `got` holds each request as a Response, which reads JSON and forms. */
async function standIn(status = 200, answer = '', headers = {}) {
  const got = [];
  const server = await serve(async (request, response) => {
    got.push(new Response(await buffer(request), { headers: request.headers }));
    response.writeHead(status, headers).end(answer);
  });
  return { ...keep(server), got, url: `${server.url}/hush-hush` };
}

async function received(service, notice, more) {
  const { url, got } = await standIn();
  assert.equal(await send({ service, url, ...more }, notice), { ok: true });
  return got[0];
}

test('ntfy gets a title, a priority and a token, and the audio as a file', async () => {
  const got = await received('ntfy', WARNING, { token: 'tk_1' });
  const [, title] = /^=\?UTF-8\?B\?(.*)\?=$/.exec(got.headers.get('title'));
  assert.equal(
    [String(Buffer.from(title, 'base64')), got.headers.get('priority'), got.headers.get('authorization')],
    [WARNING.title, '4', 'Bearer tk_1'],
  );
  assert.is(await got.text(), WARNING.body);
  const file = await received('ntfy', { ...WARNING, audio: AUDIO });
  assert.equal([file.headers.get('filename'), await file.text()], ['message.wav', 'RIFF and so on']);
});

test("Discord and Apprise get the audio in a form, and Pushover's emergency has its retry", async () => {
  const discord = await (await received('discord', { ...WARNING, audio: AUDIO })).formData();
  assert.is(JSON.parse(discord.get('payload_json')).content, `**${WARNING.title}**\nTake cover now.`);
  assert.is(await discord.get('files[0]').text(), 'RIFF and so on');
  const apprise = await (await received('apprise', { ...WARNING, audio: AUDIO })).formData();
  assert.equal([apprise.get('type'), apprise.get('attach').name], ['warning', 'message.wav']);
  const keys = { token: 'app', user: 'me' };
  const pushover = await (await received('pushover', { ...WARNING, urgency: 'urgent' }, keys)).formData();
  assert.equal(Object.fromEntries(pushover), {
    ...{ ...keys, title: WARNING.title, message: WARNING.body },
    ...{ priority: '2', retry: '60', expire: '600' },
  });
});

test("no text passes a service's limit, or breaks a header", async () => {
  const { url, got } = await standIn();
  const words = fc.tuple(fc.string({ unit: 'grapheme', minLength: 1 }), fc.nat(900)).map(([s, n]) => s.repeat(n));
  const property = fc.asyncProperty(words, words, async (title, body) => {
    const sent = (service) => send({ service, url }, { title, body, urgency: 'high' }).then(() => got.pop());
    const ntfy = await sent('ntfy');
    assert.ok((await ntfy.arrayBuffer()).byteLength <= 4096);
    assert.match(ntfy.headers.get('title'), /^[ -~]*$/);
    assert.ok((await (await sent('discord')).json()).content.length <= 2000);
    const form = await (await sent('pushover')).formData();
    assert.ok([...form.get('title')].length <= 250 && [...form.get('message')].length <= 1024);
    const apprise = await (await sent('apprise')).json();
    assert.ok(apprise.body.length <= 1024 && apprise.title.length + apprise.body.length < 2000);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('Discord is asked in its present version, by a client that names itself as it requires', async () => {
  const { url, got, requests } = await standIn();
  await send({ service: 'discord', url: new URL('/api/webhooks/1/key?thread_id=2', url).href });
  assert.equal(requests, ['/api/v10/webhooks/1/key?thread_id=2&wait=true']);
  assert.match(got[0].headers.get('user-agent'), /^DiscordBot \(\S+, \d+\.\d+\.\d+\)$/);
});

test("Apprise's 424 is tried again only if its log shows that no service got the notice", async () => {
  const failed = ['WARNING', '2026-06-08 18:30:00,000', 'Failed to send Slack notification: error=500.'];
  const went = ['INFO', '2026-06-08 18:30:00,000', 'Sent Discord notification.'];
  const error = 'One or more notification could not be sent';
  for (const [details, isPartial, words] of [
    [[went, failed], true, /not sent again.*Failed to send Slack/],
    [[failed], undefined, /424: Failed to send Slack/],
    [undefined, true, /not sent again.*One or more/],
  ]) {
    const { url, requests } = await standIn(424, JSON.stringify({ error, details }));
    const result = await send({ service: 'apprise', url });
    assert.equal([result.ok, result.isPartial, requests], [false, isPartial, ['/hush-hush?tag=all']]);
    assert.match(result.reason, words);
  }
  const { url, requests } = await standIn();
  await send({ service: 'apprise', url: `${url}?tag=storms` });
  assert.equal(requests, ['/hush-hush?tag=storms']);
});

needs(test, 'ntfy')("a real ntfy server's daily limit is kept for warnings", async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [`--listen-http=${address}`, '--visitor-message-daily-limit=10'];
  const server = spawn('ntfy', ['serve', ...flags], { stdio: 'ignore' });
  keep({ stop: () => server.kill('SIGKILL') });
  await until(() => fetch(`http://${address}/v1/health`).catch(() => false));
  const target = { service: 'ntfy', url: `http://${address}/storms/` };
  const refusals = [];
  for (const urgency of ['low', 'normal', 'high']) {
    let result = { ok: true };
    while (result.ok) result = await send(target, { ...WARNING, urgency });
    refusals.push([result.putOffMs, result.restMs, Boolean(result.isFinal)]);
    assert.match(result.reason, urgency === 'high' ? /daily message quota/ : /of the day's 10 messages are left/);
  }
  assert.equal(refusals, [
    [900_000, undefined, false],
    [900_000, undefined, false],
    [undefined, 60_000, false],
  ]);
  const kept = (await (await fetch(`http://${address}/storms/json?poll=1`)).text())
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.equal(
    kept.map(({ priority }) => priority),
    [2, 2, 2, 2, 2, 3, 3, 4, 4, 4],
  );
  assert.is(kept[0].title, WARNING.title);
});

test('alert text cannot ping a channel or add a header', async () => {
  const notice = { title: 'a\r\nX-Evil: 1', body: '@everyone <!channel> <@U1> [a](http://b)', urgency: 'high' };
  assert.not((await received('ntfy', notice)).headers.has('x-evil'));
  const discord = await (await received('discord', notice)).json();
  assert.equal(discord.allowed_mentions, { parse: [] });
  assert.not.match(discord.content, /@everyone|[^\\]\[/);
  assert.not.match((await (await received('slack', notice)).json()).text, /<|@everyone/);
  assert.not.match((await (await received('apprise', notice)).json()).body, /@everyone|<[!@]/);
});

test('a rate limit is waited out, a refusal is final, and no reason holds a secret', async () => {
  const cases = [
    ['discord', [429, '{"message":"Slow down","retry_after":2.5}'], [false, 2500], /429: Slow down/],
    ['slack', [429, '', { 'retry-after': '7' }], [false, 7000], /429/],
    ['slack', [404, 'no_service'], [true, 0], /no_service/],
    ['ntfy', [403, '{"error":"no access to hush-hush"}'], [true, 0], /no access/],
    ['pushover', [500], [false, 5000], /500/],
    ['apprise', [204], [true, undefined], /no services/],
    ['ntfy', [302, '', { location: '/elsewhere' }], [true, 0], /redirects/],
  ];
  for (const [service, answer, fate, words] of cases) {
    const { ok, isFinal, restMs, reason } = await send({ service, url: (await standIn(...answer)).url });
    assert.equal([ok, isFinal, restMs], [false, ...fate], reason);
    assert.match(reason, words);
    assert.not.match(reason, 'hush');
  }
  const { ok, isFinal } = await send({ service: 'ntfy', url: `http://127.0.0.1:${await freePort()}/topic` });
  assert.not(ok || isFinal);
});

/** `mails` holds the text of each that it took. */
async function mailServer(options) {
  const mails = [];
  const smtp = new SMTPServer({
    ...{ disableReverseLookup: true, authOptional: true, logger: false, closeTimeout: 1, ...options },
    onData: (stream, _, done) => text(stream).then((mail) => done(null, void mails.push(mail))),
  });
  await once(smtp.on('error', () => {}).listen(0, '127.0.0.1'), 'listening');
  keep({ stop: () => smtp.close() });
  return { mails, url: `${options.secure ? 'smtps' : 'smtp'}://127.0.0.1:${smtp.server.address().port}` };
}

test('each recipient of a mail is a destination, with a fate of its own and the same sender', async () => {
  const codes = { 'b@example.org': 451, 'c@example.org': 550 };
  const { url, mails } = await mailServer({
    onRcptTo: ({ address }, _, done) =>
      done(codes[address] && Object.assign(new Error('Not now'), { responseCode: codes[address] })),
  });
  const table = { service: 'email', url, to: ['a@example.org', 'b@example.org', 'c@example.org', 'd@example.org'] };
  const { signal } = new AbortController();
  const fates = [];
  for (const { target, recipient } of destinationsOf(table)) {
    const { ok, isFinal } = await sendNotice(target, WARNING, { timeoutMs: 60_000, signal });
    fates.push(`${recipient[0]} ${ok ? 'went' : isFinal ? 'refused' : 'again'}`);
  }
  assert.equal(fates, ['a went', 'b again', 'c refused', 'd went']);
  assert.match(mails[1], /^From: Tocsin <a@example.org>/m);
  assert.is(getEventListeners(signal, 'abort').length, 0);
  assert.match((await send(table)).reason, 'not for b@example.org, c@example.org');
  assert.equal(destinationsOf({ service: 'ntfy', url }), [{ target: { service: 'ntfy', url } }]);
});

test('a relay on this machine may insist on TLS, with a certificate of its own', async () => {
  const onMailFrom = (_, { secure }, done) => done(secure ? null : new Error('Must issue STARTTLS first'));
  for (const secure of [false, true]) {
    const { url } = await mailServer({ onMailFrom, secure });
    assert.equal(await send({ service: 'email', url, to: ['me@example.org'] }), { ok: true });
  }
});

test('e-mail logs in, attaches the audio and takes no header from the text; a wrong password is final', async () => {
  const { url, mails } = await mailServer({
    ...{ allowInsecureAuth: true, disabledCommands: ['STARTTLS'] },
    onAuth: ({ password }, _, done) => (password === 'right' ? done(null, { user: 1 }) : done(new Error('No'))),
  });
  const target = { service: 'email', url, to: ['me@example.org'], user: 'me', password: 'right' };
  assert.equal(await send(target, { ...WARNING, title: 'Flood\r\nBcc: a@example.org', audio: AUDIO }), { ok: true });
  for (const line of [/^To: me@example.org/m, /^Importance: High/m, /filename=message.wav/, /^Take cover now/m])
    assert.match(mails[0], line);
  assert.not.match(mails[0], /^Bcc/m);
  assert.ok((await send({ ...target, password: 'wrong' })).isFinal);
});

needs(test, 'apprise')('the apprise program delivers the words and the audio', async () => {
  const { url, got } = await standIn();
  const target = { service: 'apprise', url: url.replace('http', 'json') };
  assert.equal(await send(target, { ...WARNING, audio: AUDIO }), { ok: true });
  const { title, message, type, attachments } = await got[0].json();
  assert.equal([title, message, type], [WARNING.title, WARNING.body, 'warning']);
  assert.is(attachments[0].base64, AUDIO.bytes.toString('base64'));
});

needs(test, 'apprise')(
  'the apprise program cuts a long warning, gives it priority, and says why it failed',
  async () => {
    const { url, got } = await standIn();
    const long = { title: 'Tornado Emergency', body: 'Take cover now. '.repeat(5000), urgency: 'urgent' };
    assert.equal(await send({ service: 'apprise', url: url.replace('http', 'gotify') }, long), { ok: true });
    assert.is((await got[0].json()).priority, 10);
    assert.equal(await send({ service: 'apprise', url: `${url.replace('http', 'ntfy')}?mode=private` }, long), {
      ok: true,
    });
    assert.ok(['max', '5'].includes(got[1].headers.get('x-priority')));
    assert.ok((await got[1].json()).message.length <= 1700);
    const broken = await standIn(500);
    const { reason, isFinal } = await send({ service: 'apprise', url: broken.url.replace('http', 'json') });
    assert.match(reason, /Failed to send JSON.*500/);
    assert.not(isFinal);
  },
);

test.run();
