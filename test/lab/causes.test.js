// The report tells what the path and the recorder did from what the encoder did.

import { execFileSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SameDecoder } from '../../dist/core/decoder.js';
import { readAudioFile } from '../../dist/devices/read-audio-file.js';
import { renderLabHtml } from '../../dist/lab/html.js';
import { renderLabText } from '../../dist/lab/text.js';
import { Air, toInt16 } from '../support/air.js';
import { TOR } from '../support/alerts.js';
import { addNoise, analyze, SENDERS } from '../support/lab.js';
import { needs, shared } from '../support/needs.js';
import { voice } from '../support/program.js';
import { Random } from '../support/random.js';

const RATE_HZ = 16_000;

/** `paths` are pairs of a delay in milliseconds and a gain. */
function record({ sender = {}, paths = [], snrDb = 25 }) {
  const random = new Random(1);
  const dry = new Air(RATE_HZ, random).message(TOR, sender).silence(1).render();
  const wet = dry.slice();
  for (const [ms, gain] of paths) {
    const delay = Math.round((ms * RATE_HZ) / 1000);
    for (let n = delay; n < wet.length; n++) wet[n] += gain * dry[n - delay];
  }
  return addNoise(wet, RATE_HZ, snrDb, random).map((sample) => sample / 8);
}

/** A tail that falls by 60 dB in a second, with `levelDb` of power in all. */
function room(levelDb) {
  const random = new Random(2);
  const paths = Array.from({ length: 100 }, () => random.between(3, 500)).map((ms) => [
    ms,
    random.normal() * 10 ** (-0.003 * ms),
  ]);
  const scale = Math.sqrt(10 ** (levelDb / 10) / paths.reduce((total, [, gain]) => total + gain ** 2, 0));
  return paths.map(([ms, gain]) => [ms, scale * gain]);
}

const ffmpeg = (input, from, to) =>
  execFileSync('ffmpeg', ['-v', 'error', ...from, '-i', '-', ...to, '-'], { input, maxBuffer: 1 << 26 });

const failures = ({ messages }) =>
  messages.flatMap(({ checks }) => checks.filter(({ result }) => result === 'fail').map(({ id }) => id));

test('a second copy is measured and drawn, and no sender seems to have one', () => {
  for (const [ms, gain] of [
    [4, 0.4],
    [37, 0.5],
    [260, 0.7],
  ]) {
    const report = analyze(record({ paths: [[ms, gain]] }), RATE_HZ, { plots: ms === 37 });
    const { strongestMs, levelDb } = report.messages[0].echo;
    assert.equal([strongestMs, failures(report)], [ms, []]);
    assert.ok(Math.abs(levelDb - 20 * Math.log10(gain)) < 0.5, `${levelDb} dB`);
    assert.is(renderLabHtml(report).includes('<svg class="echo"'), ms === 37);
  }
  for (const [name, sender] of Object.entries(SENDERS))
    assert.is(analyze(record({ sender }), RATE_HZ).messages[0].echo, null, name);
});

test('bursts that match through a room are not doubted, and the room fails no check', () => {
  const samples = record({ paths: room(-2) });
  const report = analyze(samples, RATE_HZ);
  const [{ validation, bursts, audio, echo, effectiveSnrDb }] = report.messages;
  assert.equal([validation, audio, failures(report)], ['matched', null, []]);
  assert.equal(
    bursts.slice(0, 3).map(({ doubtful, tonesLocked }) => [doubtful, tonesLocked]),
    Array(3).fill([[], true]),
  );
  assert.ok(Math.abs(echo.levelDb + 2) < 1.5 && echo.lengthMs > 80, JSON.stringify(echo));
  assert.is(effectiveSnrDb, new SameDecoder({ sampleRateHz: RATE_HZ }).push(samples)[0].snrDb);
});

test('echo is named where it stops the decoder, and noise where there is none', () => {
  assert.is(analyze(record({ paths: room(0), snrDb: 0 }), RATE_HZ).cause.code, 'echo');
  assert.is(analyze(record({ snrDb: -3 }), RATE_HZ).cause.code, 'noise');
});

test('fast and slow audio is read, and called so, on both sides of what the decoder follows', () => {
  for (const clock of [0.944, 0.948, 1.05, 1.056]) {
    const report = analyze(record({ sender: { clock }, snrDb: 14 }), RATE_HZ);
    assert.is(report.messages[0].header ?? report.cause.header, TOR, `${clock}`);
    assert.equal(failures(report), ['baud', 'mark', 'space'], `${clock}`);
    assert.match(renderLabText(report), `${(100 * Math.abs(clock - 1)).toFixed(1)}% ${clock > 1 ? 'fast' : 'slow'}`);
  }
});

needs(test, 'ffmpeg')("a codec's damage is not laid to the encoder", () => {
  const pcm = (type) => ['-f', type, '-ar', String(RATE_HZ)];
  for (const codec of [
    ['-f', 'mp3', '-ar', '8000', '-b:a', '8k'],
    ['-f', 'opus', '-b:a', '6k'],
  ]) {
    const squeezed = ffmpeg(toInt16(record({ snrDb: 60 }), 0.5), pcm('s16le'), codec);
    const report = analyze(new Float32Array(new Uint8Array(ffmpeg(squeezed, [], pcm('f32le'))).buffer), RATE_HZ);
    assert.equal([report.cause.code, failures(report)], ['distortion', []], codec[1]);
  }
});

needs(test, 'ffmpeg')('clipping is found after a codec or a filter, and neither is taken for it', () => {
  const pcm = ['-f', 'f32le', '-ar', String(RATE_HZ)];
  const clippingOf = ({ bursts, speech, tones }, codec) => {
    const air = new Air(RATE_HZ, new Random(3)).silence(1).send([TOR, TOR, TOR]);
    if (tones) air.tones(tones, 8).silence(1);
    const speechAt = air.render().length;
    const dry = air
      .silence(speech ? 5 : 0)
      .send(['NNNN'])
      .render()
      .map((sample) => bursts * sample);
    if (speech)
      dry.set(
        voice(4 * RATE_HZ, air).map((sample) => speech * sample),
        speechAt,
      );
    const clipped = dry.map((sample) => Math.max(-1, Math.min(1, sample)));
    const samples = new Float32Array(new Uint8Array(ffmpeg(ffmpeg(clipped, pcm, codec), [], pcm)).buffer);
    return analyze(samples, RATE_HZ).messages[0].checks.find(({ id }) => id === 'clipping').result;
  };
  const mp3 = ['-f', 'mp3', '-b:a', '64k'];
  const telephone = ['-af', 'highpass=300,lowpass=3000,lowpass=3000,lowpass=3000,volume=0.3', '-f', 'wav'];
  for (const [sound, codec, result] of [
    [{ bursts: 0.9, tones: [853, 960], speech: 0.1 }, mp3, 'pass'],
    [{ bursts: 2 }, ['-af', 'volume=0.3', ...mp3], 'fail'],
    [{ bursts: 1.5, tones: [853, 960] }, telephone, 'fail'],
    [{ bursts: 0.5, tones: [853, 960], speech: 0.8 }, mp3, 'fail'],
  ]) {
    assert.is(clippingOf(sound, codec), result, JSON.stringify(sound));
  }
});

needs(test, 'shared')('recordings made elsewhere get the same verdicts', async () => {
  const reportOn = async (name) => {
    const { samples, sampleRateHz } = await readAudioFile(shared('cases/inputs', name));
    return analyze(samples, sampleRateHz);
  };
  const [squeezed, echoing] = await Promise.all(['low-rate.mp3', 'reverb-three-equal-bursts.flac'].map(reportOn));
  assert.equal([squeezed.cause.code, squeezed.messages[0].echo, failures(squeezed)], ['distortion', null, []]);
  assert.equal([Boolean(echoing.messages[0].echo), failures(echoing)], [true, []]);
  assert.not.match(renderLabText(echoing), 'doubtful');
  for (const [name, expected] of Object.entries({
    'no-eom-then-second.flac': ['eom-bursts'],
    'mild-echo.flac': [],
    'clipped.mp3': ['clipping'],
    'baud-480.flac': ['baud'],
    'baud-550.flac': ['baud'],
  })) {
    assert.equal(failures(await reportOn(name)), expected, name);
  }
});

test.run();
