import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWav } from '../../dist/audio/encode-wav.js';
import { capActivation, gatherCapAudio } from '../../dist/devices/cap-audio/gather.js';
import { buildActivation } from '../../dist/same/activation.js';
import { alert, HEADER, info, resource, translate } from '../support/cap.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

const RATE = 8000;
const DOWNLOAD = { download: { allowPrivate: ['127.0.0.1'] } };
const withMp3 = needs(test, 'sox');
const hum = (seconds) => new Float32Array(Math.round(seconds * RATE)).fill(0.25);
const wav = async (seconds) => Buffer.from(await encodeWav(hum(seconds), RATE));
const embedded = async (seconds, fields) => resource({ derefUri: (await wav(seconds)).toString('base64'), ...fields });
const synth = (type, seconds) =>
  execFileSync('sox', `-n -r 16000 -c 1 -t ${type} - synth ${seconds} sine 440 vol 0.5`.split(' '));

/** Two seconds for any text, with silence around it as real voices leave. */
const voice = (languages = ['en-US', 'es-US'], seconds = 2) => ({
  said: [],
  async speak(text, language, { pace }) {
    if (!languages.includes(language)) throw new Error('no such voice');
    this.said.push(text);
    const samples = new Float32Array(Math.round((seconds / pace + 1) * RATE));
    samples.set(hum(seconds / pace), 1000);
    return { samples, sampleRateHz: RATE };
  },
});

const gather = (infos, options, languages) =>
  gatherCapAudio(translate(alert({ infos }), { languages }), { sampleRateHz: RATE, speech: voice(), ...options });
const summary = ({ parts }) =>
  parts.map(({ source, seconds, cut }) => `${source} ${Math.round(seconds)}${cut ? ' cut' : ''}`).join(', ');

let requests = [];
let handle;
const server = createServer((request, response) => {
  requests.push(request.url);
  handle(response);
});
const linked = (path, fields) => resource({ uri: `http://127.0.0.1:${server.address().port}${path}`, ...fields });
const streamed = (event) => info({ event, more: linked('/live', { mimeType: 'audio/x-ipaws-streaming-audio' }) });

function forever(bytes) {
  return (response) => {
    const more = () => response.write(bytes, (error) => error || setImmediate(more));
    more();
  };
}

test.before(() => once(server.listen(0, '127.0.0.1'), 'listening'));
test.before.each(() => {
  requests = [];
});
test.after(() => server.close().closeAllConnections());

test('3.5.1 attached audio, else speech, else codes only', async () => {
  const speech = voice();
  assert.is(summary(await gather(info({ more: await embedded(3) }))), 'embedded 3');
  assert.is(
    summary(await gather(info({ senderName: null, description: null, instruction: null }), { speech })),
    'speech 2',
  );
  assert.match(speech.said[0], /^The National Weather Service .* twenty twenty-six\.$/);
  for (const none of [false, voice([])]) {
    const { message, notes } = await gather(info(), { speech: none });
    assert.is(message, undefined);
    assert.match(notes.at(-1), 'codes only');
  }
});

test('3.2 the attention signal is sent if and only if there is a message', async () => {
  const sampleRateHz = RATE;
  const activation = async (speech) => capActivation(translate(alert()), await gather(info(), { speech })).samples;
  const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));
  const audio = { samples: hum(2), sampleRateHz };
  assert.ok(same(await activation(false), buildActivation(HEADER, { sampleRateHz, tone: 'none' }).samples));
  assert.ok(same(await activation(voice()), buildActivation(HEADER, { sampleRateHz, tone: 'eas', audio }).samples));
});

test('3.5.1 the first suitable resource, and no other', async () => {
  handle = (response) => response.writeHead(404).end();
  const unsuitable =
    (await embedded(4, { mimeType: 'video/x-ipaws-video' })) +
    (await embedded(5, { resourceDesc: 'Siren', mimeType: 'audio/wav' }));
  const mislabeled = await embedded(6, { resourceDesc: 'A broadcast resource' });
  assert.is(summary(await gather(info({ more: unsuitable }))), 'speech 2');
  assert.is(summary(await gather(info({ more: unsuitable + mislabeled }))), 'embedded 6');
  assert.is(
    summary(await gather(info({ more: mislabeled + (await embedded(7)) + (await embedded(8)) }))),
    'embedded 7',
  );
  const audio = await gather(info({ more: linked('/first') + linked('/second') }), DOWNLOAD);
  assert.equal([summary(audio), audio.audioFailed, requests], ['speech 2', true, ['/first']]);
});

test('3.5.1 a download that is slow, too large or not audio gives way to speech', async () => {
  const cases = [
    [() => {}, { downloadTimeoutMs: 100 }, 'within 0.1 s'],
    [(response) => response.write('RIFF'), { downloadTimeoutMs: 100 }, 'within 0.1 s'],
    [forever(Buffer.alloc(4096)), { download: { ...DOWNLOAD.download, maxBytes: 9000 } }, 'limit of 9000'],
    [(response) => response.end('<html>Not found</html>'), {}, 'not audio'],
  ];
  for (const [handler, options, cause] of cases) {
    handle = handler;
    const audio = await gather(info({ more: linked('/a') }), { ...DOWNLOAD, ...options });
    assert.is(summary(audio), 'speech 2');
    assert.match(audio.notes[0], cause);
  }
});

test('3.5.2 nothing is fetched unless asked for, and nothing private unless allowed', async () => {
  const bytes = await wav(3);
  handle = (response) => response.end(bytes);
  const infos = info({ more: linked('/a', { derefUri: 'bm90IGF1ZGlv' }) });
  assert.match((await gather(infos)).notes[1], 'not turned on');
  assert.match((await gather(infos, { download: {} })).notes[1], 'private address');
  assert.equal(requests, []);
  assert.is(summary(await gather(infos, DOWNLOAD)), 'download 3');
});

test('3.5.2 a local file is read only inside the allowed folder', async () => {
  const outside = scratch();
  const audioFolder = join(outside, 'audio');
  mkdirSync(audioFolder);
  for (const path of [join(outside, 'secret.wav'), join(audioFolder, 'a b.wav')]) writeFileSync(path, await wav(3));
  symlinkSync(join(outside, 'secret.wav'), join(audioFolder, 'link.wav'));
  const from = async (uri, options) => summary(await gather(info({ more: resource({ uri }) }), options));
  for (const uri of ['a%20b.wav', join(audioFolder, 'a b.wav'), pathToFileURL(join(audioFolder, 'a b.wav'))]) {
    assert.equal([await from(uri, { audioFolder }), await from(uri, DOWNLOAD)], ['file 3', 'speech 2']);
  }
  for (const uri of [
    '../secret.wav',
    '%2e%2e/secret.wav',
    'link.wav',
    '.',
    pathToFileURL(join(outside, 'secret.wav')),
  ]) {
    assert.is(await from(uri, { audioFolder }), 'speech 2');
  }
});

withMp3('3.5.2 the format is told by content', async () => {
  const from = async (type) => {
    const more = resource({
      mimeType: 'audio/x-ipaws-audio-wav',
      size: 1,
      derefUri: synth(type, 3).toString('base64'),
    });
    return summary(await gather(info({ more })));
  };
  assert.equal([await from('mp3'), await from('flac')], ['embedded 3', 'speech 2']);
});

test('3.5.2 two minutes, except for EAN', async () => {
  const more = await embedded(130);
  const audio = await gather(info({ more }));
  assert.equal([summary(audio), audio.message.length], ['embedded 120 cut', 120 * RATE]);
  assert.is(summary(await gather(info({ event: 'EAN', more }))), 'embedded 130');
});

withMp3('3.5.3 a stream is taken to its end or to two minutes', async () => {
  const mp3 = synth('mp3', 15);
  handle = (response) => response.end(mp3);
  assert.is(summary(await gather(streamed('TOR'), DOWNLOAD)), 'stream 15');
  handle = forever(mp3);
  const audio = await gather(streamed('TOR'), DOWNLOAD);
  assert.equal([summary(audio), audio.message.length], ['stream 120 cut', 120 * RATE]);
});

withMp3('3.5.3 a stream that does not start gives way to speech, and one that stalls ends', async () => {
  const mp3 = synth('mp3', 15);
  handle = (response) => response.flushHeaders();
  const silent = await gather(streamed('EAN'), { ...DOWNLOAD, streamTimeoutMs: 100 });
  assert.equal(
    [summary(silent), silent.notes],
    ['speech 2', ['en-US: the stream was not used: it did not start within 0.1 s']],
  );
  handle = (response) => response.write(mp3);
  const stalled = await gather(streamed('EAN'), { ...DOWNLOAD, streamTimeoutMs: 1500 });
  assert.equal([summary(stalled), stalled.notes], ['stream 15', ['en-US: the stream ended early: it stalled']]);
});

withMp3('3.5.3 an EAN stream passes live and without limit, until it is let go', async () => {
  const mp3 = synth('mp3', 15);
  let dropped;
  handle = (response) => {
    dropped = new Promise((resolve) => response.on('close', resolve));
    forever(mp3)(response);
  };
  const download = { ...DOWNLOAD.download, maxBytes: 1000 };
  const { live, message } = await gather(streamed('EAN'), { download, live: true });
  let length = 0;
  for await (const block of live.blocks) {
    length += block.length;
    if (length > 150 * RATE) break;
  }
  assert.equal([message, length > 150 * RATE, live.failure], [undefined, true, undefined]);
  await dropped;
});

test('a signal ends the wait', async () => {
  const controller = new AbortController();
  handle = () => controller.abort(new Error('pre-empted'));
  const gathered = gather(info({ more: linked('/a') }), { ...DOWNLOAD, signal: controller.signal });
  assert.is(await gathered.catch((error) => error.message), 'pre-empted');
});

test('3.5.4 speech reads the text, with exactly one second at each ellipsis', async () => {
  const speech = voice();
  const { message } = await gather(info({ description: '* Go. '.repeat(400) }), { speech });
  assert.equal([message.indexOf(0), message.lastIndexOf(0) + 1, message.length], [2 * RATE, 3 * RATE, 5 * RATE]);
  assert.match(speech.said[0], 'Cleveland Ohio. Go. Go.');
  assert.is(speech.said[1], 'Take cover now.');
});

test('3.5.4 speech that overruns is read faster, and then cut', async () => {
  const spoken = async (seconds, event) =>
    summary(await gather(info({ event }), { speech: voice(['en-US'], seconds) }));
  assert.equal(
    [await spoken(140), await spoken(200), await spoken(200, 'EAN')],
    ['speech 118', 'speech 120 cut', 'speech 200'],
  );
});

test('3.5.4 a cut takes from the description, and the instructions are heard whole', async () => {
  const fields = { description: 'Rain is falling. '.repeat(70), instruction: 'Leave Lima now. Call 911.' };
  const spoken = async (secondsPerLetter, obeysPace = true) => {
    const said = [];
    const speak = async (text, _, { pace }) => {
      said.push({ text, pace });
      return { samples: hum((text.length * secondsPerLetter) / (obeysPace ? pace : 1)), sampleRateHz: RATE };
    };
    const { parts } = await gather(info(fields), { speech: { speak }, dictionary: { Lima: 'Lye-ma' } });
    assert.ok(parts[0].seconds > 105 && parts[0].seconds < 120, `${parts[0].seconds} s`);
    assert.match(said.at(-1).text, /Leave Lye-ma now. Call nine one one.$/);
    return [parts[0].cut, said.at(-1).pace === 1.35];
  };
  assert.equal(await spoken(0.09), [false, false]);
  assert.equal(await spoken(0.2), [true, true]);
  assert.equal(await spoken(0.09, false), [true, true]);
  assert.match(await gather(info(), { dictionary: { Lima: 3 } }).catch(({ message }) => message), '"Lima" must be');
});

test('3.7 languages share the message, or follow the EOM when they do not fit', async () => {
  const both = async (english, spanish, event) => {
    const infos =
      info({ event, more: await embedded(english) }) +
      info({ event, language: 'es-US', more: await embedded(spanish) });
    const audio = await gather(infos, {}, ['es', 'en']);
    return { audio, seconds: [audio.message, ...audio.afterEom].map(({ length }) => length / RATE) };
  };
  assert.equal((await both(50, 69)).seconds, [120]);
  assert.equal((await both(130, 130, 'EAN')).seconds, [261]);
  const { audio, seconds } = await both(130, 70);
  assert.equal(seconds, [70, 120]);
  const { samples } = capActivation(translate(alert()), audio);
  const throughEom = capActivation(translate(alert()), { ...audio, afterEom: [] }).samples;
  assert.equal([samples.length - throughEom.length, samples[throughEom.length]], [120 * RATE, audio.afterEom[0][0]]);
});

test('3.7 with no voice for the primary language, the English block is heard', async () => {
  const heard = async (more) => {
    const { parts } = await gather(info({ language: 'es-US' }) + info({ more }), { speech: voice(['en-US']) }, ['es']);
    return parts.map(({ language, source }) => `${language} ${source}`);
  };
  assert.equal([await heard(''), await heard(await embedded(1))], [['en-US speech'], ['en-US embedded']]);
});

test.run();
