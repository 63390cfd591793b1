// What `tocsin decode` says when it hears no header.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Pace, RateSearch } from '../../../dist/cli/decode/wrong-rate.js';
import { Air, anyHeader, toInt16 } from '../../support/air.js';
import { alertAudio, startDecode, TOR, until } from '../../support/alerts.js';
import { toPcm } from '../../support/audio-files.js';
import { tocsin } from '../../support/cli.js';
import { addNoise } from '../../support/lab.js';
import { Random } from '../../support/random.js';

test('it points to analyze, and that is no failure', () => {
  const { status, stdout, stderr } = tocsin(['decode'], { input: Buffer.alloc(88_200) });
  assert.equal([status, stdout], [0, '']);
  assert.match(stderr, /No alert was heard in 0:02 of audio, read as raw s16le mono at 22050 Hz.*tocsin analyze/);
});

test("rtl_fm's default rate is named once, while the pipe is still open", async () => {
  const run = startDecode([]);
  run.child.stdin.write(toPcm(alertAudio(TOR, { sampleRateHz: 24_000 })));
  await until(() => run.stderr.includes('Give --rate 24000'));
  run.child.stdin.end();
  assert.equal([await run.ended, run.stdout, run.stderr.trim().split('\n').length], [0, '', 1]);
});

test('each common rate is found in noise, and noise alone has none', () => {
  const random = new Random(1);
  for (const rateHz of [8000, 11_025, 12_000, 16_000, 24_000, 32_000, 44_100, 48_000, 96_000]) {
    const samples = new Air(rateHz, random).silence(5).message(anyHeader(random)).render();
    assert.is(new RateSearch(22_050).push(toInt16(addNoise(samples, rateHz, 25, random))), rateHz);
  }
  assert.is(new RateSearch(22_050).push(toInt16(addNoise(new Float32Array(5e5), 22_050, 0, random))), undefined);
});

test('the pace of a live pipe gives its rate, and that of a replay gives none', () => {
  const verdicts = (rateAt) => {
    const pace = new Pace();
    const found = new Set();
    for (let nowMs = 0; nowMs < 35_000; nowMs += 4096e3 / rateAt(nowMs)) found.add(pace.push(4096, nowMs));
    return [...found].filter(Boolean);
  };
  assert.equal(
    verdicts(() => 24_010),
    [24_000],
  );
  assert.equal(
    verdicts(() => 900_000),
    [],
  );
  assert.equal(
    verdicts((nowMs) => (nowMs < 10_000 ? 48_000 : 22_050)),
    [22_050],
  );
});

test.run();
