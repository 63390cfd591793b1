import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SameDecoder } from '../../../dist/core/decoder.js';
import { withoutTitles } from '../../../dist/devices/icy.js';
import { openWatchedStream } from '../../../dist/devices/input/stream.js';
import { alertAudio, RWT, startDecode, TOR } from '../../support/alerts.js';
import { ffmpeg, toPcm, wav } from '../../support/audio-files.js';
import { scratch } from '../../support/cli.js';
import { sleep, stopAfterEach } from '../../support/events.js';
import { needs } from '../../support/needs.js';
import { freePort, serve } from '../../support/web-server.js';

const keep = stopAfterEach(test);
const recording = (header) => wav(Buffer.concat([Buffer.alloc(88_200), toPcm(alertAudio(header))]));

/** The headers in a stream, until it ends or has given `count`; then its error, if it has one. */
async function hear(url, { count = Infinity, stallMs } = {}) {
  const heard = [];
  let stream;
  let decoder;
  try {
    stream = await openWatchedStream(url, undefined, new AbortController().signal, stallMs);
    for await (const { sampleRateHz, channels } of stream.blocks) {
      decoder ??= new SameDecoder({ sampleRateHz });
      for (const { type, header } of decoder.push(channels[0])) if (type === 'header') heard.push(header);
      if (heard.length >= count) break;
    }
  } catch (error) {
    heard.push(error.message);
  }
  stream?.close();
  return heard;
}

test('playlists are followed through redirects, nesting and dead entries, and played to their end', async () => {
  const dead = `http://127.0.0.1:${await freePort()}/live`;
  const pages = {
    '/lists/a.pls': Buffer.from(`\ufeff[playlist]\r\nFile1=${dead}\r\nFile2=gone\r\nFile3=b.m3u\r\n`, 'utf16le'),
    '/lists/b.m3u': '\ufeff../tor\n/rwt\n',
    '/tor': recording(TOR),
    '/rwt': recording(RWT),
    '/loop.m3u': 'loop.m3u\nloop.m3u?2\nloop.m3u?3\n',
    '/page': '<!DOCTYPE html><html><body>Listen live</body></html>',
  };
  const server = keep(
    await serve((_, response, { pathname }) => {
      if (pathname === '/listen') response.setHeader('location', '/lists/a.pls');
      return pathname === '/listen' ? 302 : (pages[pathname] ?? 404);
    }),
  );
  assert.equal(await hear(`${server.url}/listen`), [TOR, RWT]);
  assert.match((await hear(`${server.url}/loop.m3u`))[0], 'only to more playlists');
  assert.match((await hear(`${server.url}/page`))[0], 'a web page');
});

test('ICY 200 OK is taken, in any pieces and with any headers', async () => {
  const answers = [
    ['I', 'CY 200 OK\r\nicy-notice1:<BR>Winamp\nbad header\n', '\n', recording(TOR)],
    ['ICY 401 No\r\n\r\n'],
  ];
  const server = createServer(async (socket) => {
    await once(socket.setNoDelay(), 'data');
    for (const piece of answers.shift()) await sleep(5, socket.write(piece));
    socket.end();
  }).listen(0, '127.0.0.1');
  keep({ stop: () => server.close() });
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;
  assert.equal(await hear(url), [TOR]);
  assert.match((await hear(url))[0], 'answered 401');
});

test('titles come out of a stream wherever its chunks are cut, and leave its audio whole', async () => {
  const tag = (text) => Buffer.concat([Buffer.of(2), Buffer.from(text), Buffer.alloc(32)]).subarray(0, 33);
  const parts = ['abcde', tag("StreamTitle='Añil';"), 'fghij', Buffer.of(0), 'klmno', tag("StreamTitle='a';b';"), 'p'];
  const bytes = Buffer.concat(parts.map((part) => Buffer.from(part)));
  for (let size = 1; size < bytes.length; size++) {
    const chunks = [];
    for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
    const titles = [];
    const audio = await text(withoutTitles(chunks, 5, (title) => titles.push(title)));
    assert.equal([audio, titles], ['abcdefghijklmnop', ['Añil', "a';b"]]);
  }
});

test('a stall ends the stream with its reason, after what came before it', async () => {
  const server = keep(await serve((_, response) => void response.write(recording(TOR))));
  const [header, error] = await hear(server.url, { stallMs: 1000 });
  assert.is(header, TOR);
  assert.match(error, 'No audio has come for 1 s');
});

needs(test, 'ffmpeg')('AAC, Opus and HLS are heard while they are still open, and HLS cannot name a file', async () => {
  const folder = scratch();
  const outputs = `${folder}/a.aac -compression_level 0 ${folder}/a.opus -hls_list_size 0 -hls_time 4 ${folder}/a.m3u8`;
  ffmpeg(`-i - ${outputs}`, recording(TOR));
  const file = (name) => readFileSync(join(folder, name));
  const server = keep(
    await serve((_, response, { pathname }) => {
      if (pathname === '/aac') return void response.write(file('a.aac').subarray(7));
      if (pathname === '/opus') return void response.write(file('a.opus'));
      if (pathname === '/master') return '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=64000\na.m3u8\n';
      if (pathname === '/local') return String(file('a.m3u8')).replaceAll(/^a/gm, `file:${folder}/a`);
      if (pathname === '/bare') return String(file('a.m3u8')).replaceAll('.ts', '');
      return file(pathname.replace(/\d$/, '$&.ts').replace('m3u8.ts', 'm3u8'));
    }),
  );
  for (const name of ['aac', 'opus']) assert.equal(await hear(`${server.url}/${name}`, { count: 1 }), [TOR], name);
  for (const name of ['master', 'bare']) assert.equal(await hear(`${server.url}/${name}`), [TOR], name);
  const run = startDecode([`${server.url.replace('//', '//me:secret@')}/local`]);
  assert.equal([await run.ended, run.stdout], [1, '']);
  assert.match(run.stderr, 'local: ffmpeg could not read it as HLS');
  assert.not.match(run.stderr, 'secret');
});

test.run();
