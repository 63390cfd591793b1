import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { configOf, replay } from '../support/station.js';

const LOST = { state: 'lost', reason: 'unplugged' };
const BLOCK = { channels: [new Int16Array(800)], sampleRateHz: 8000 };

/** Each step is given two inputs to drive by hand, and the station. Returns whether the watchdog is fed after each. */
async function fedAfter(steps, { source = (name) => `file = "${name}.wav"`, output } = {}) {
  const inputs = [];
  const fed = [];
  const more = ['a', 'b'].map((name) => `[[monitor]]\nname = "${name}"\n${source(name)}`).join('\n');
  await replay({
    toml: configOf({ more, output }),
    devices: { startAudioInput: (_, listeners) => inputs.push(listeners) && { stop: async () => {} } },
    direct({ station, at }) {
      for (const [index, step] of steps.entries()) {
        at(2 * index + 1, () => step(inputs, station));
        at(2 * index + 2, () => fed.push(station.mayFeedWatchdog()));
      }
    },
  });
  return fed;
}

test('the watchdog goes unfed when the last monitor loses its audio, until one has it again', async () => {
  const fed = await fedAfter([
    (inputs) => inputs.map((input) => input.onAudio(BLOCK)),
    ([a]) => a.onStatus(LOST),
    ([, b]) => b.onStatus(LOST),
    ([a]) => a.onAudio(BLOCK),
  ]);
  assert.equal(fed, [true, true, false, true]);
});

test('inputs that have never worked cause no restart', async () => {
  assert.equal(await fedAfter([(inputs) => inputs.map((input) => input.onStatus(LOST))]), [true]);
});

test('neither does a lost stream, nor any loss while a program passes through', async () => {
  const lose = ([a]) => [a.onAudio(BLOCK), a.onStatus(LOST)];
  assert.equal(await fedAfter([lose], { source: (name) => `url = "http://127.0.0.1:1/${name}"` }), [true]);
  const loseEach = (inputs) => inputs.map((input) => lose([input]));
  assert.equal(await fedAfter([loseEach], { output: '[programme]\nfile = "music.wav"' }), [true]);
});

test('an alert on air is not cut short for it', async () => {
  const fed = await fedAfter([
    ([a]) => a.onAudio(BLOCK),
    ([a]) => a.onStatus(LOST),
    (_, station) => void station.controls.originate({ event: 'RWT' }, 'a test'),
  ]);
  assert.equal(fed, [true, false, true]);
});

test.run();
