// How a relayed message sounds: which copy, how loud, and with what left out.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { addHiss, toInt16 } from '../support/air.js';
import { wav } from '../support/audio-files.js';
import { resource } from '../support/cap.js';
import { Random } from '../support/random.js';
import { AIR_HZ, framesOf, header, replay, Scene, secondsOf, wavOf } from '../support/station.js';
import { outbreak } from '../support/weather.js';

const TOR = header('TOR');
const near = (value, wanted, within) => assert.ok(Math.abs(value - wanted) <= within, `${value} is not ${wanted}`);
const opening = (text = TOR, toneSeconds = 8) => new Scene(8000).opening(text, toneSeconds);
const atLevel = (scene, level) => ({
  monitors: { lp1: scene },
  files: { 'lp1.wav': wav(Buffer.from(toInt16(scene.render(), level).buffer), { rateHz: scene.rateHz }) },
});

/** RMS, of the second that follows the first of the note. */
function dbfsOf({ samples }, hz) {
  const from = Math.round((framesOf(samples, hz)[0] + 1) * AIR_HZ);
  const power = samples.subarray(from, from + AIR_HZ).reduce((sum, sample) => sum + (sample / 32768) ** 2, 0) / AIR_HZ;
  return 10 * Math.log10(power);
}

test('the cleanest copy airs, though it is a little behind', async () => {
  const weak = new Scene(8000).add(addHiss(new Scene(8000).alert(TOR).render(), 8000, 16, new Random(1)));
  const run = await replay({ monitors: { weak, clean: new Scene(8000).silence(4).alert(TOR) } });
  assert.equal(
    run.having('sent').map(({ source }) => source),
    ['clean'],
  );
});

test('a copy with a hole in it gives way to one without', async () => {
  const monitors = { lp1: opening().note(400, 2).silence(15).note(400, 2).eom(), lp2: opening().note(600, 20).eom() };
  assert.is((await replay({ monitors })).having('sent')[0].source, 'lp2');
});

test('a message airs at the set loudness whatever the monitor gives, and a level far out raises an alarm', async () => {
  for (const text of [TOR, header('EAN')]) {
    const scene = opening(text).note(400, 4).eom();
    const [usual, low] = [await replay(atLevel(scene, 0.7)), await replay(atLevel(scene, 0.02))];
    near(dbfsOf(low, 400), dbfsOf(usual, 400), 0.5);
    assert.equal([usual.reasons('alarm'), low.having('alarm').map(({ source }) => source)], ['', ['level:lp1']]);
  }
  const scene = opening().note(400, 4).eom();
  near(dbfsOf(await replay(atLevel(scene, 0.1)), 400), -16.5, 0.5);
  near(dbfsOf(await replay({ ...atLevel(scene, 0.1), output: 'message_dbfs = -24' }), 400), -24, 0.5);
  near(dbfsOf(await replay({ ...atLevel(scene, 0.1), output: 'level_messages = false' }), 400), -29, 0.5);
  const square = new Scene(8000).add(scene.render().map((sample) => Math.max(-1, Math.min(1, 9 * sample))));
  assert.match((await replay(atLevel(square, 1))).reasons('alarm'), 'clipped');
});

test('no peak passes the level of the codes', async () => {
  const soft = new Scene(8000)
    .note(400, 5)
    .render()
    .map((sample) => sample / 30);
  const lp1 = opening().add(soft).note(700, 0.004).add(soft).eom();
  const { samples } = await replay({ monitors: { lp1 }, output: 'level_dbfs = -12' });
  assert.ok(samples.every((sample) => Math.abs(sample) <= 32768 * 10 ** (-12 / 20) + 40));
  near(dbfsOf({ samples }, 400), -27, 2);
});

test('no dead air goes out: not after a lost EOM, in the middle, as hiss, or in a CAP recording', async () => {
  const random = new Random(2);
  const hiss = Float32Array.from({ length: 130 * 8000 }, () => 0.2 * random.normal());
  const paused = (scene) => scene.note(400, 2).silence(40).note(400, 2);
  const runs = [
    await replay({ monitors: { lp1: opening().note(400, 4).silence(130) } }),
    await replay({ monitors: { lp1: opening().note(400, 4).add(hiss) } }),
    await replay({ monitors: { lp1: paused(opening()).eom() } }),
    await outbreak([{ more: resource({ derefUri: wavOf(paused(new Scene(8000))).toString('base64') }) }]),
  ];
  for (const { samples } of runs) {
    near(secondsOf(samples, 400), 4, 0.3);
    assert.ok(samples.length / AIR_HZ < 30, `${samples.length / AIR_HZ}`);
  }
});

test('no second tone goes out, however short, live or not', async () => {
  for (const text of [TOR, header('EAN')]) {
    for (const toneSeconds of [0.8, 8]) {
      const { samples } = await replay({
        monitors: { lp1: opening(text).tones([1050], toneSeconds).note(400, 3).eom() },
      });
      assert.ok(secondsOf(samples, 1050) <= 0.1, `${text} ${toneSeconds}`);
      near(secondsOf(samples, 400), 3, 0.2);
    }
  }
});

test("a weekly test whose EOM is lost never takes the other station's program with it", async () => {
  const RWT = header('RWT');
  const scenes = [
    opening(RWT, 0).silence(3).note(700, 130),
    opening(RWT).note(700, 130),
    opening(RWT, 0).note(700, 20).codes(TOR),
  ];
  for (const lp1 of scenes) {
    const run = await replay({ monitors: { lp1 } });
    assert.equal(
      [run.codes('sent').includes('RWT'), secondsOf(run.samples, 700), secondsOf(run.samples, 853)],
      [true, 0, 0],
    );
  }
});

test.run();
