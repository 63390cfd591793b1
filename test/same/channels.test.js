import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { MultiChannelDecoder } from '../../dist/same/channels.js';
import { alertAudio, RATE_HZ, RWT, TOR } from '../support/alerts.js';

const tor = alertAudio(TOR, { tone: 'eas' });
const rwt = alertAudio(RWT);

function decode(tracks, cuts = [1e9]) {
  const length = Math.max(...tracks.map((track) => track.length));
  const channels = tracks.map((track) => Float32Array.from({ length }, (_, i) => track[i] ?? 0));
  const decoder = new MultiChannelDecoder({ sampleRateHz: RATE_HZ, channelCount: channels.length });
  const events = [];
  for (let at = 0, turn = 0; at < length; ) {
    const end = at + cuts[turn++ % cuts.length];
    events.push(...decoder.push(channels.map((samples) => samples.subarray(at, end))));
    at = end;
  }
  return [...events, ...decoder.flush()];
}

const summary = (events) => events.map((event) => `${event.channel} ${event.header ?? event.type}`);
const delayed = (samples, seconds) => [...new Float32Array(Math.round(seconds * RATE_HZ)), ...samples];
const muted = (samples, fromSeconds, toSeconds) => samples.slice().fill(0, fromSeconds * RATE_HZ, toSeconds * RATE_HZ);
const ONCE = [`0 ${TOR}`, '0 tone', '0 eom'];

test('an alert on both channels is reported once, in phase, opposed or delayed', () => {
  for (const right of [tor, tor.map((sample) => -sample), delayed(tor, 0.7)]) {
    assert.equal(summary(decode([tor, right])), ONCE);
  }
});

test('an alert on one channel names that channel', () => {
  assert.equal(summary(decode([[], [], rwt])), [`2 ${RWT}`, '2 eom']);
});

test('channels that hear different bursts still make one message', () => {
  const seconds = tor.length / RATE_HZ;
  const withoutFirstBursts = muted(muted(tor, 0, 2), seconds - 4.4, seconds - 3.2);
  assert.equal(summary(decode([tor, withoutFirstBursts])), ONCE);
});

test('an ending heard only on the other channel ends the message', () => {
  assert.equal(summary(decode([muted(rwt, 6.5, 99), muted(rwt, 0, 6.5)])), [`0 ${RWT}`, '0 eom']);
});

test('two stations at once are both reported, each with its ending', () => {
  assert.equal(summary(decode([alertAudio(TOR), rwt])).sort(), [`0 ${TOR}`, '0 eom', `1 ${RWT}`, '1 eom']);
});

test('the same header sent again later is a new message', () => {
  assert.equal(summary(decode([rwt, delayed(rwt, 30)])), [`0 ${RWT}`, '0 eom', `1 ${RWT}`, '1 eom']);
});

test('the result does not depend on the cuts between blocks', () => {
  const tracks = [delayed(rwt, 0.03), rwt, alertAudio(TOR)];
  const whole = decode(tracks);
  const cuts = fc.array(fc.integer({ min: 1, max: 30_000 }), { minLength: 1 });
  fc.assert(
    fc.property(cuts, (sizes) => assert.equal(decode(tracks, sizes), whole)),
    { seed: 1, numRuns: 15 },
  );
});

test('blocks of the wrong shape are refused', () => {
  const decoder = new MultiChannelDecoder({ sampleRateHz: RATE_HZ, channelCount: 2 });
  assert.throws(() => decoder.push([rwt]), /2 arrays/);
  assert.throws(() => decoder.push([rwt, tor]), /one length/);
  assert.throws(() => new MultiChannelDecoder({ sampleRateHz: RATE_HZ, channelCount: 0 }), /channel count/);
});

test.run();
