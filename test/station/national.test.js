// The national message is one program, made of whichever copies have it.

import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { Random } from '../support/random.js';
import { framesOf, replay, Scene, secondsOf, wavOf } from '../support/station.js';
import { message, onAir } from '../support/weather.js';

const EAN = onAir('EAN', '000000');
const near = (value, wanted, within = 0.4, what = '') =>
  assert.ok(Math.abs(value - wanted) <= within, `${what} ${value} is not ${wanted}`);
const opening = (lagSeconds = 0, toneSeconds = 8, text = EAN) =>
  new Scene(8000).silence(lagSeconds).opening(text, toneSeconds);
const onAirSeconds = (run) => run.having('sent')[0].seconds - run.having('airing')[0].seconds;
const hiss = (seconds, level) => {
  const random = new Random(1);
  return Float32Array.from({ length: seconds * 8000 }, () => level * random.normal());
};
/** Thirty seconds of uneven syllables, with a mark of its own in the last second. */
const SPEECH = (() => {
  const [scene, random] = [new Scene(8000), new Random(4)];
  while (scene.render().length < 29.5 * 8000)
    scene.note(400, random.between(0.2, 0.7)).silence(random.between(0.05, 0.3));
  return scene.note(3400, 1).render().subarray(4000);
})();
const part = (fromSeconds, toSeconds = Infinity) => SPEECH.subarray(fromSeconds * 8000, toSeconds * 8000);
const spanOf = ({ samples }) => framesOf(samples, 3400).at(-1) - framesOf(samples, 400)[0];

test('it airs at its own pace, pauses and all, and two sound copies do not disturb it', async () => {
  const words = (scene) => scene.note(400, 4).silence(6).note(400, 4).silence(3).note(3400, 1).eom();
  near(spanOf(await replay({ monitors: { lp1: words(opening()), lp2: words(opening(2, 12)) } })), 18, 0.15);
});

test('it goes on from another copy with no word lost or doubled, when its own mutes, hisses or ends', async () => {
  const whole = await replay({ monitors: { lp1: opening().add(SPEECH).eom() } });
  const failures = {
    mutes: (scene) => scene.silence(60),
    hisses: (scene) => scene.add(hiss(60, 0.2)),
    ends: (scene) => scene,
  };
  const others = { behind: opening(3).add(SPEECH).eom(), 'joined late': opening(4).add(part(4)).eom() };
  for (const [how, fail] of Object.entries(failures)) {
    for (const [which, lp2] of Object.entries(others)) {
      const run = await replay({ monitors: { lp1: fail(opening().add(part(0, 12))), lp2 } });
      assert.equal(run.codes('sent'), ['EAN'], `${how}, ${which}`);
      near(secondsOf(run.samples, 400), secondsOf(whole.samples, 400), 1.2, `${how}, ${which}:`);
      near(secondsOf(run.samples, 3400), 1, 0.15);
      assert.match(run.reasons('notice'), 'goes on from lp2');
    }
  }
});

test("it ends at any copy's EOM, with none of the other station's program", async () => {
  for (const [ownLag, otherLag] of [
    [0, 1],
    [0, 0],
    [1.5, 0],
  ]) {
    const lp1 = opening(ownLag).add(SPEECH).silence(5).note(700, 40);
    const run = await replay({ monitors: { lp1, lp2: opening(otherLag).add(SPEECH).eom() } });
    assert.equal([run.codes('sent'), secondsOf(run.samples, 700)], [['EAN'], 0]);
    near(secondsOf(run.samples, 3400), 1, 0.15);
  }
});

test('it ends after ten minutes of what the monitor calls silence', async () => {
  const run = await replay({ monitors: { lp1: opening().note(400, 5).add(hiss(660, 0.002)) } });
  near(onAirSeconds(run), 625, 10);
});

test('it outranks a spoken text, whenever it comes and whatever its header', async () => {
  const files = { 'voice.wav': wavOf(new Scene(8000).note(660, 30)) };
  const alerts = [message({ event: 'EAN', places: ['000000'] })];
  const cases = [
    [2, EAN, 1],
    [70, EAN, 2],
    [20, EAN.replace('1591830', '1591831'), 2],
  ];
  for (const [lagSeconds, text, airings] of cases) {
    const { folder } = await replay({ files });
    const monitors = { lp1: opening(lagSeconds, 8, text).note(400, 20).eom() };
    const run = await replay({
      folder,
      cap: { alerts },
      monitors,
      more: `[speech]\ncommand = ["cat", "${folder}/voice.wav"]`,
    });
    assert.is(run.codes('sent').length, airings);
    near(secondsOf(run.samples, 400), 20);
    assert.is(secondsOf(run.samples, 660) > 29, lagSeconds === 70);
  }
});

test('a fragment does not bar a whole copy, and a whole one bars the rest', async () => {
  const whole = (lagSeconds) => opening(lagSeconds).note(600, 10).eom();
  const run = await replay({ monitors: { lp1: opening().note(400, 3), lp2: whole(40), lp3: whole(90) } });
  assert.equal(
    run.having('sent').map(({ source }) => source),
    ['lp1', 'lp2'],
  );
  near(secondsOf(run.samples, 600), 10);
});

test('it survives a reload that changes or removes its monitor', async () => {
  const edits = [
    (toml) => toml.replace('name = "lp1"', 'name = "lp1"\nsilence_s = 300'),
    (toml) => toml.replace(/\[\[monitor]]\n.*\n.*/, ''),
  ];
  for (const [index, edit] of edits.entries()) {
    let monitors;
    const run = await replay({
      monitors: { lp1: opening().note(400, 30).eom() },
      direct({ station, at }) {
        at(25, () =>
          station.reload('a test', parseConfig(edit(readFileSync(station.configFile, 'utf8')), station.configFile)),
        );
        at(70, () => (monitors = station.status().monitors.length));
      },
    });
    assert.equal([run.having('reload').length, monitors], [1, 1 - index]);
    near(secondsOf(run.samples, 400), 30);
  }
});

test('a national test whose source dies is closed within ten seconds, and a long tone leaves no gap', async () => {
  const NPT = onAir('NPT', '000000');
  const run = await replay({ monitors: { lp1: opening(0, 25, NPT).note(400, 3).silence(130) } });
  near(secondsOf(run.samples, 400), 3);
  assert.ok(secondsOf(run.samples, 853) > 20 && secondsOf(run.samples, 853) <= 25);
  assert.ok(onAirSeconds(run) < 6.5 + 25 + 3 + 10 + 4, `${onAirSeconds(run)}`);
});

test.run();
