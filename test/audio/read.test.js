import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openAudio } from '../../dist/audio/open.js';
import { readAudioBytes, readAudioFile } from '../../dist/devices/read-audio-file.js';
import { TocsinError } from '../../dist/errors.js';
import { chunk, ffmpeg, formatChunk, riff, sox, toPcm, wav } from '../support/audio-files.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';

const RATE_HZ = 22_050;
const SWEEP = Float32Array.from({ length: 2 * RATE_HZ }, (_, i) => 0.6 * Math.sin(0.1 * i + 6e-6 * i * i));
const PCM = toPcm(SWEEP);
const EXACT = Float32Array.from(new Int16Array(PCM.buffer), (word) => word / 32768);
const RAW = { rawRateHz: RATE_HZ };
const folder = scratch();
const source = join(folder, 'sweep.wav');
writeFileSync(source, wav(PCM));

const floats = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);
const made = new Map();

/** The sweep as ffmpeg writes it to a file. */
function convert(args, extension) {
  const path = join(folder, `out.${extension}`);
  if (!made.has(args)) {
    ffmpeg(`-i ${source} ${args} ${path}`);
    made.set(args, readFileSync(path));
  }
  return made.get(args);
}

const mp3 = () => convert('-b:a 64k', 'mp3');
const ogg = () => convert('-c:a libvorbis', 'ogg');
const flac = () => convert('-c:a flac', 'flac');

function assertClose(actual, expected, tolerance, what) {
  assert.is(actual.length, expected.length, `${what}: length`);
  const worst = actual.reduce((most, sample, i) => Math.max(most, Math.abs(sample - expected[i])), 0);
  assert.ok(worst <= tolerance, `${what}: differs by ${worst}`);
}

async function refusal(bytes, options = RAW) {
  const error = await readAudioBytes(Buffer.from(bytes), options).catch((thrown) => thrown);
  assert.instance(error, TocsinError);
  return error.message;
}

/** The first channel, with the bytes arriving in pieces of the given sizes. */
async function trickle(bytes, sizes) {
  let [at, turn] = [0, 0];
  const read = (target) => {
    const count = bytes.copy(target, 0, at, Math.min(bytes.length, at + sizes[turn++ % sizes.length]));
    at += count;
    return count;
  };
  const parts = [];
  for await (const { channels } of (await openAudio({ read, close() {} }, RAW)).blocks) {
    parts.push(new Uint8Array(channels[0].slice().buffer));
  }
  return Buffer.concat(parts);
}

needs(test, 'sox')('every WAV encoding reads as sox reads it', async () => {
  const encodings = ['-b 8', '-b 16', '-b 24', '-b 32', '-e float -b 32', '-e float -b 64', '-e mu-law', '-e a-law'];
  for (const encoding of [...encodings, '-b 24 -c 2', '-b 16 -c 6', '-e mu-law -c 2']) {
    const path = join(folder, 'sox.wav');
    sox(`-D ${source} ${encoding} ${path} gain -n`);
    const { sampleRateHz, samples } = await readAudioFile(path);
    assert.is(sampleRateHz, RATE_HZ);
    assertClose(samples, floats(sox(`${path} -t f32 - remix 1`)), 1e-6, encoding);
  }
});

needs(
  test,
  'sox',
  'ffmpeg',
)('WAV from a pipe, RF64 and broadcast WAV keep every sample and add none', async () => {
  const files = {
    'sox pipe': sox(`-t s16 -r ${RATE_HZ} -c 1 - -t wav -`, PCM),
    'ffmpeg pipe': ffmpeg(`-i ${source} -f wav -`),
    'RF64 pipe': ffmpeg(`-i ${source} -rf64 always -f wav -`),
    RF64: Buffer.concat([convert('-rf64 always', 'wav'), chunk('LIST', 'INFOtrailing')]),
    broadcast: convert('-write_bext 1 -write_peak on -metadata title=Test', 'wav'),
  };
  for (const [name, bytes] of Object.entries(files)) assertClose((await readAudioBytes(bytes)).samples, EXACT, 0, name);
});

test('wrong lengths, odd chunks and joined files lose no audio', async () => {
  const stated = (size) => Buffer.concat([riff(formatChunk(), chunk('data', '', size)), PCM]);
  const files = {
    zero: stated(0),
    short: stated(1001),
    long: stated(PCM.length * 3),
    arecord: stated(0x8000_0000),
    padded: riff(chunk('JUNK', 'abc\0', 3), formatChunk(), chunk('data', PCM), chunk('cue ', 'trailing')),
    unpadded: riff(formatChunk(), chunk('note', 'abc'), chunk('data', PCM)),
    'large chunk': riff(formatChunk(), chunk('JUNK', Buffer.alloc(600_002)), chunk('data', PCM)),
    joined: Buffer.concat([wav(PCM.subarray(0, 5000)), wav(PCM.subarray(5000))]),
    'half a sample': Buffer.concat([stated(0), Buffer.from([7])]),
  };
  for (const [name, bytes] of Object.entries(files)) assertClose((await readAudioBytes(bytes)).samples, EXACT, 0, name);
});

test('the mixdown survives opposite phase and an unused channel', async () => {
  const silence = new Float32Array(SWEEP.length);
  for (const right of [SWEEP, SWEEP.map((sample) => -sample), silence]) {
    assertClose((await readAudioBytes(wav(toPcm(SWEEP, right), { channels: 2 }))).samples, SWEEP, 1e-4, 'stereo');
  }
});

test('samples that are not finite become silence, and maxSeconds stops early', async () => {
  const bytes = wav(Buffer.from(Float32Array.of(0.5, NaN, -Infinity, -0.25).buffer), { tag: 3, bits: 32 });
  assert.equal([...(await readAudioBytes(bytes)).samples], [0.5, 0, 0, -0.25]);
  assertClose((await readAudioBytes(wav(PCM), { maxSeconds: 1 })).samples, EXACT.subarray(0, RATE_HZ), 0, 'cut');
});

needs(test, 'ffmpeg')('MP3 and MP2 read as ffmpeg reads them, whatever stands around the frames', async () => {
  assertClose(
    (await readAudioBytes(mp3())).samples,
    floats(ffmpeg('-i - -f f32le -', mp3())).subarray(0, SWEEP.length),
    1e-3,
    'MP3',
  );
  const bare = convert('-q:a 4 -write_xing 0 -id3v2_version 0', 'mp3');
  const expected = (await readAudioBytes(bare)).samples;
  assertClose(expected, floats(ffmpeg('-f mp3 -i - -f f32le -', bare)), 1e-3, 'bare');
  // Cover art may hold anything, frames included.
  const tag = Buffer.concat([Buffer.from('ID3\x03\0\0\0\x14\0\0', 'latin1'), Buffer.alloc(20 << 14, bare)]);
  const tagged = Buffer.concat([tag, Buffer.alloc(5000), bare, Buffer.from('TAG'.padEnd(128))]);
  assertClose((await readAudioBytes(tagged)).samples, expected, 0, 'tagged');
  const broken = Buffer.concat([bare.subarray(333), Buffer.alloc(3000, 0xff), tag, bare]);
  assert.ok(Math.abs((await readAudioBytes(broken)).samples.length - 2 * expected.length) < 4000);
  assert.ok((await readAudioBytes(Buffer.concat([mp3(), mp3()]))).samples.length >= 2 * SWEEP.length);
  const padded = join(folder, 'padded.mp3');
  writeFileSync(padded, Buffer.concat([Buffer.alloc(9000), bare]));
  assertClose((await readAudioFile(padded)).samples, expected, 0, 'padded');
  const inWav = convert('-c:a mp2 -ar 48000', 'wav');
  assertClose((await readAudioBytes(inWav)).samples, floats(ffmpeg('-i - -f f32le -', inWav)), 1e-3, 'MP2 in WAV');
});

needs(
  test,
  'sox',
  'ffmpeg',
)('Ogg and FLAC are cut into pieces without a seam', async () => {
  const long = join(folder, 'long.wav');
  sox(`-n -r 44100 -b 16 ${long} synth 14 sine 300-3000 synth 14 square amod 3 vol 0.5`);
  const piped = ffmpeg(`-i ${long} -f flac -`);
  assertClose((await readAudioBytes(piped)).samples, floats(sox(`${long} -t f32 -`)), 0, 'FLAC');
  for (const bytes of [sox(`${long} -t ogg -`), ffmpeg(`-i ${long} -c:a libvorbis -page_duration 30000 -f ogg -`)]) {
    const expected = floats(sox('-t ogg - -t f32 -', bytes));
    const { samples } = await readAudioBytes(bytes);
    assert.ok(samples.length - expected.length < 2048, 'at most one block of padding');
    assertClose(samples.subarray(0, expected.length), expected, 1e-3, 'Ogg');
  }
  const once = (await readAudioBytes(ogg())).samples.length;
  assert.is((await readAudioBytes(Buffer.concat([ogg(), ogg()]))).samples.length, 2 * once);
  for (const bytes of [piped, sox(`${long} -t ogg -`)]) {
    const whole = (await readAudioBytes(bytes)).samples.length;
    const hurt = Buffer.from(bytes).fill(0, bytes.length >> 2, (bytes.length >> 2) + 300);
    assert.ok((await readAudioBytes(hurt)).samples.length > 0.7 * whole, 'damage costs only its own part');
    assert.ok((await readAudioBytes(bytes.subarray(0, bytes.length >> 1))).samples.length > 0.25 * whole, 'cut off');
  }
});

needs(test, 'ffmpeg')('FLAC files that were joined end to end are all read, whatever their rates', async () => {
  const other = convert('-c:a flac -ar 8000', 'flac');
  const parts = await Promise.all([flac(), other, flac()].map((bytes) => trickle(bytes, [1e6])));
  for (const sizes of [[1e6], [flac().length + 3, 700]])
    assert.ok(Buffer.concat(parts).equals(await trickle(Buffer.concat([flac(), other, flac()]), sizes)));
});

needs(test, 'ffmpeg')('the samples do not depend on how the bytes arrive', async () => {
  for (const bytes of [PCM, convert('-c:a pcm_s24le -ac 2', 'wav'), mp3(), ogg(), flac()]) {
    const whole = await trickle(bytes, [1e6]);
    const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 9000 })));
    const same = async (list) => whole.equals(await trickle(bytes, [...list, 501]));
    await fc.assert(fc.asyncProperty(sizes, same), { seed: 1, numRuns: 8 });
  }
});

test('raw audio stays raw, however it starts', async () => {
  const startsLikeFrame = Buffer.concat([Buffer.from([0xff, 0xfb, 0x90, 0x00]), PCM]);
  // A tone whose period divides 384 bytes repeats this header exactly where each next frame would be.
  const period = toPcm(Float32Array.from({ length: 48 }, (_, i) => 0.2 * Math.sin((i * Math.PI) / 24 - 0.157)));
  period.set([0xff, 0xfb, 0x94, 0xff]);
  const steady = [Buffer.alloc(20_000, period), Buffer.alloc(9000), Buffer.alloc(9000, 0xff), Buffer.alloc(9000, 'G ')];
  for (const bytes of [startsLikeFrame, ...steady, Buffer.concat([Buffer.from('ID3!'), PCM])]) {
    assert.is((await readAudioBytes(bytes, RAW)).samples.length, bytes.length / 2);
  }
  const noise = fc.record({ seed: fc.integer({ min: 1, max: 2 ** 30 }), bits: fc.integer({ min: 1, max: 16 }) });
  const staysRaw = async ({ seed, bits }) => {
    const next = () => (seed = (seed * 48_271) % 2_147_483_647);
    const words = Int16Array.from({ length: 8000 }, () => (next() % 2 ** bits) - 2 ** (bits - 1));
    return (await readAudioBytes(new Uint8Array(words.buffer), RAW)).samples.length === words.length;
  };
  await fc.assert(fc.asyncProperty(noise, staysRaw), { seed: 1, numRuns: 300 });
});

test('what is not audio is refused by name', async () => {
  const text = 'ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-\r\nDoña Ana County\r\n';
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [
    text,
    `\ufeff${text}`,
    'hi\n',
    Buffer.from(text, 'latin1'),
    utf16,
    Buffer.from(utf16).swap16(),
  ]) {
    assert.match(await refusal(bytes), 'text, not audio');
  }
  assert.match(await refusal(gzipSync(PCM)), 'an archive');
  assert.match(await refusal('%PDF-1.7'), 'a document');
  assert.match(await refusal(''), 'empty');
  assert.match(await refusal(PCM, {}), 'not WAV, MP3');
  assert.match(
    (await readAudioFile(join(folder, 'none.wav')).catch((error) => error)).message,
    /none.wav: .*no such file/,
  );
  assert.match((await readAudioFile(folder).catch((error) => error)).message, 'a folder');
});

needs(test, 'ffmpeg')('an image is refused as one', async () => {
  for (const codec of ['png', 'mjpeg', 'bmp']) {
    assert.match(await refusal(ffmpeg(`-f lavfi -i testsrc -frames 1 -c:v ${codec} -f image2pipe -`)), 'an image');
  }
});

test('an impossible WAV header is refused', async () => {
  for (const rateHz of [0, 1, 7999, 192_001, 2 ** 32 - 1])
    assert.match(await refusal(wav(PCM, { rateHz })), `${rateHz} Hz`);
  for (const channels of [0, 65_535]) assert.match(await refusal(wav(PCM, { channels })), `${channels} channels`);
  assert.match(await refusal(wav(PCM, { bits: 0 })), '0-bit');
  assert.match(await refusal(wav(PCM).subarray(0, 30)), 'damaged');
  assert.match(await refusal(riff(chunk('data', PCM))), 'no format chunk');
  assert.match(await refusal(wav('')), 'no audio');
});

needs(test, 'ffmpeg')('damaged files give audio or a clear error, and nothing else', async () => {
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(90), fc.nat(5000)), fc.nat(255)), { maxLength: 6 });
  for (const original of [wav(PCM), mp3(), ogg(), flac()]) {
    const survives = async (changes, length) => {
      const bytes = Buffer.from(original.subarray(0, length));
      for (const [at, value] of changes) bytes[at] = value;
      const result = await readAudioBytes(bytes).catch((error) => error);
      return result instanceof TocsinError || result.samples.every(Number.isFinite);
    };
    await fc.assert(fc.asyncProperty(edits, fc.nat(12_000), survives), {
      seed: 1,
      numRuns: 60,
    });
  }
});

test.run();
