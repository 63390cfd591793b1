import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SameDecoder } from '../../../dist/core/decoder.js';
import { openAudioInput } from '../../../dist/devices/input/open.js';
import { startAudioInput } from '../../../dist/devices/input/start.js';
import { alertAudio, RWT, TOR } from '../../support/alerts.js';
import { ffmpeg, toPcm, wav } from '../../support/audio-files.js';
import { scratch } from '../../support/cli.js';
import { sleep, statuses, stopAfterEach, until } from '../../support/events.js';
import { needs } from '../../support/needs.js';
import { startPulse } from '../../support/pulse.js';
import { serve } from '../../support/web-server.js';

const keep = stopAfterEach(test);

/** Starts an input, with a decoder on each channel. */
function listen(input, options) {
  const heard = { ...statuses(), headers: [], frames: 0, longestMs: 0 };
  const decoders = [];
  const onAudio = ({ sampleRateHz, channels }) => {
    heard.frames += channels[0].length;
    heard.longestMs = Math.max(heard.longestMs, (1000 * channels[0].length) / sampleRateHz);
    for (const [channel, samples] of channels.entries()) {
      decoders[channel] ??= new SameDecoder({ sampleRateHz });
      for (const { header } of decoders[channel].push(samples)) if (header) heard.headers.push([channel, header]);
    }
  };
  heard.input = keep(startAudioInput(input, { onAudio, onStatus: heard.onStatus, ...options }));
  return heard;
}

function fifo() {
  const path = join(scratch(), 'pipe');
  execFileSync('mkfifo', [path]);
  return path;
}

test('a file is waited for, paced in short blocks, and ends; pulled, it comes at once', async () => {
  const path = join(scratch(), 'late.wav');
  const heard = listen({ kind: 'file', path });
  assert.match((await heard.reach('lost')).reason, /no such file/);
  const startMs = performance.now();
  writeFileSync(path, wav(toPcm(new Float32Array(22_050))));
  await heard.reach('ended');
  assert.ok(performance.now() - startMs > 990);
  assert.equal([heard.frames, Math.round(heard.longestMs), heard.states()], [22_050, 50, ['lost', 'up', 'ended']]);
  const stream = await openAudioInput({ kind: 'file', path }, new AbortController().signal);
  const lengths = [];
  for await (const { channels } of stream.blocks) lengths.push(channels[0].length);
  stream.close();
  assert.equal(lengths, [22_050]);
});

test('a file that breaks off is not played again', async () => {
  const path = join(scratch(), 'broken.wav');
  writeFileSync(
    path,
    Buffer.concat([wav(toPcm(new Float32Array(2000))), Buffer.from('RIFF\0\0\0\0WAVE\0\0\0\0\0\0\0\0')]),
  );
  const heard = listen({ kind: 'file', path });
  await heard.reach('ended');
  assert.equal([heard.frames, heard.states()], [2000, ['up', 'lost', 'ended']]);
});

test('a named pipe takes one writer after another, and a silent one is not cut off', async () => {
  const path = fifo();
  const heard = listen({ kind: 'file', path }, { stallMs: 200 });
  assert.match((await heard.reach('lost')).reason, /No audio has come/);
  await writeFile(path, wav(toPcm(alertAudio(TOR))));
  await until(() => heard.all.at(-1).reason?.includes('has ended'));
  const writer = createWriteStream(path);
  writer.write(Buffer.alloc(8192));
  await until(() => heard.all.at(-2).state === 'up' && heard.all.at(-1).reason.includes('No audio'));
  await once(writer.end(toPcm(alertAudio(RWT))), 'close');
  await until(() => heard.headers.length === 2);
  assert.equal(heard.headers.flat(), [0, TOR, 0, RWT]);
  assert.ok(heard.longestMs < 101);
});

test('a process with a silent pipe, a silent standard input and an endless pipe still runs and exits', async () => {
  const [silent, endless] = [fifo(), fifo()];
  const writer = spawn('sh', ['-c', 'exec cat /dev/zero >"$0"', endless]);
  const script = `import { startAudioInput } from '${new URL('../../../dist/devices/input/start.js', import.meta.url)}';
    const start = (path) => startAudioInput({ kind: 'file', path }, { onAudio() {}, onStatus() {} });
    const inputs = process.argv.slice(1).concat('-').map(start);
    setTimeout(() => Promise.all(inputs.map((input) => input.stop())).then(() => console.log('stopped')), 300);`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, silent, endless], { timeout: 20_000 });
  const [[printed], [status]] = await Promise.all([once(child.stdout, 'data'), once(child, 'exit')]);
  writer.kill();
  assert.equal([String(printed), status], ['stopped\n', 0]);
});

needs(test, 'ffmpeg')('an MP3 stream is joined in mid-frame, and reopened after a stall and a refusal', async () => {
  const mp3 = (header) =>
    ffmpeg('-i - -b:a 64k -f mp3 -', wav(Buffer.concat([Buffer.alloc(44_100), toPcm(alertAudio(header))])));
  const answers = [mp3(TOR).subarray(1001), 503, mp3(RWT)];
  const server = keep(
    await serve((request, response) => {
      if (request.headers.authorization !== `Basic ${btoa('me:secret')}`) return 401;
      const answer = answers.shift() ?? 404;
      if (typeof answer === 'number') return answer;
      response.writeHead(200, { 'content-type': 'audio/mpeg', 'icy-name': 'LP-1' }).write(answer);
    }),
  );
  const heard = listen({ kind: 'url', url: server.url.replace('//', '//me:secret@') }, { stallMs: 500 });
  await until(() => heard.headers.length === 2);
  assert.equal(heard.headers.flat(), [0, TOR, 0, RWT]);
  assert.equal(heard.states(), ['up', 'lost', 'lost', 'up']);
  assert.match(heard.all[2].reason, /answered 503/);
});

test('a recording at an address plays once, whether or not it declares its length', async () => {
  const bytes = wav(Buffer.concat([Buffer.alloc(44_100), toPcm(alertAudio(TOR))]));
  const server = keep(
    await serve((_, response, { pathname }) => {
      if (pathname === '/list.m3u') return 'whole\n';
      if (pathname === '/jingle.m3u') return 'whole\ngone\n';
      if (pathname === '/chunked') response.write(bytes);
      return { '/whole': bytes, '/chunked': '' }[pathname] ?? 404;
    }),
  );
  for (const name of ['whole', 'list.m3u', 'chunked', 'jingle.m3u']) {
    server.requests.length = 0;
    const heard = listen({ kind: 'url', url: `${server.url}/${name}` });
    if (name === 'whole' || name === 'list.m3u') await heard.reach('ended');
    else await until(() => server.requests.filter((path) => path === `/${name}`).length > 2);
    assert.is(heard.headers.length, 1, name);
  }
});

test('a stream of unknown format is refused, not taken for noise', async () => {
  const server = keep(await serve(() => Buffer.alloc(9000, 1)));
  assert.match((await listen({ kind: 'url', url: server.url }).reach('lost')).reason, /not WAV, MP3/);
});

test('a card that records at another rate is refused', async () => {
  const { PATH } = process.env;
  const folder = scratch();
  const warning = 'Warning: rate is not accurate (requested = 48000Hz, got = 44100Hz)';
  writeFileSync(join(folder, 'arecord'), `#!/bin/sh\necho '${warning}' >&2\nexec /bin/sleep 60`, { mode: 0o755 });
  process.env.PATH = folder;
  const lost = await listen({ kind: 'device', device: 'hw:1' })
    .reach('lost')
    .finally(() => (process.env.PATH = PATH));
  assert.match(lost.reason, /records at 44100 Hz, not 48000/);
});

needs(
  test,
  'pulseaudio',
  'arecord',
)('each channel of a device is heard, and it is reopened when it returns', async () => {
  const pulse = keep(await startPulse(['hat']));
  Object.assign(process.env, pulse.env);
  const heard = listen({ kind: 'device', device: 'hat_in', channelCount: 2 });
  await heard.reach('up');
  await pulse.stop();
  assert.match((await heard.reach('lost')).reason, /Cannot record from hat_in/);
  await pulse.start();
  await heard.reach('up');
  await pulse.play(
    'hat',
    toPcm(...[TOR, RWT].map((header) => alertAudio(header, { sampleRateHz: 48_000 }).subarray(0, 220_000))),
    2,
  );
  await until(() => heard.headers.length === 2);
  assert.equal(heard.headers.sort().flat(), [0, TOR, 1, RWT]);
  await heard.input.stop();
  const { frames } = heard;
  await sleep(100);
  assert.is(heard.frames, frames);
});

test.run();
