// Each notice service, against a stand-in on loopback; e-mail against a real server, and the real apprise program.

import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import fc from 'fast-check';
import { SMTPServer } from 'smtp-server';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { REQUESTS } from '../../dist/devices/notices/requests.js';
import { sendNotice } from '../../dist/devices/notices/send.js';
import { stopAfterEach } from '../support/events.js';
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

test("no text passes a service's limit, or breaks a header", () => {
  const words = fc.tuple(fc.string({ unit: 'grapheme', minLength: 1 }), fc.nat(900)).map(([s, n]) => s.repeat(n));
  const property = fc.property(words, words, (title, body) => {
    const build = (service) => REQUESTS[service]({ title, body, urgency: 'high' }, {});
    assert.ok(build('ntfy').body.length <= 4096);
    assert.match(build('ntfy').headers.title, /^[ -~]*$/);
    assert.ok(build('discord').body.content.length <= 2000);
    const form = build('pushover').body;
    assert.ok([...form.get('title')].length <= 250 && [...form.get('message')].length <= 1024);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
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

test('e-mail logs in, attaches the audio and takes no header from the text; a wrong password is final', async () => {
  const mails = [];
  const smtp = new SMTPServer({
    ...{ allowInsecureAuth: true, disableReverseLookup: true, disabledCommands: ['STARTTLS'] },
    onAuth: ({ password }, _, done) => (password === 'right' ? done(null, { user: 1 }) : done(new Error('No'))),
    onData: (stream, _, done) => text(stream).then((mail) => done(null, void mails.push(mail))),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  keep({ stop: () => smtp.close() });
  const url = `smtp://127.0.0.1:${smtp.server.address().port}`;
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

test.run();
