// Headers whose bursts disagree: recovered ones, and a third burst that contradicts the first two.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { relayed, Scene } from '../support/station.js';
import { onAir, outbreak } from '../support/weather.js';

const sending = (bursts, seconds = 0) =>
  new Scene(8000).silence(seconds).send(bursts).tones([1050], 8).note(400, 2).eom();
const spoilt = (text, places) =>
  places.map((at) => `${text.slice(0, at)}${text[at] === '1' ? '3' : '1'}${text.slice(at + 1)}`);
const headers = (run) => run.having('sent').map(({ header }) => header);
const TOR = onAir('TOR');

test('two monitors that recover one header confirm it; one that recovers it twice does not', async () => {
  const [lp1, lp2] = [
    sending(spoilt(TOR, [14, 22, 28])),
    sending(spoilt(onAir('TOR', '039173', 'WBBB/FM '), [15, 18, 27]), 3),
  ];
  const run = await outbreak([], { monitors: { lp1, lp2 } });
  assert.equal([headers(run), run.having('cleared', 'unconfirmed').length], [[relayed(TOR)], 1]);
  assert.is((await outbreak([], { monitors: { lp1: lp1.add(lp1.render()) } })).sent, '');
});

test('a lone recovered header that the rules want raises an alarm that names it, and polls the feeds', async () => {
  for (const [places, wanted] of [
    ['039173', 1],
    ['039063', 0],
  ]) {
    let polls = 0;
    const run = await outbreak([], {
      monitors: { lp1: sending(spoilt(onAir('TOR', places), [14, 22, 28])) },
      devices: { startFeed: () => ({ stop: async () => {}, pollNow: async () => polls++ }) },
    });
    assert.equal(
      [run.sent, polls, run.having('alarm').map(({ header }) => header)],
      ['', wanted, Array(wanted).fill(TOR)],
    );
  }
});

test('a clear third burst corrects what has not aired', async () => {
  const cases = [
    [onAir('TOR', '039171'), TOR, [TOR], 0],
    [onAir('SVR'), TOR, [TOR], 0],
    [TOR, onAir('TOR', '039171'), [], 1],
    // There is no such county or event, so it is the third that is wrong.
    [TOR, onAir('TOR', '039172'), [TOR], 0],
    [TOR, onAir('TOP'), [TOR], 0],
  ];
  for (const [matched, third, aired, alarms] of cases) {
    const run = await outbreak([], { monitors: { lp1: sending([matched, matched, third]) } });
    assert.equal([headers(run), run.having('alarm').length], [aired.map(relayed), alarms], third);
    assert.ok(run.entries.some(({ header, reason }) => header === third && reason.includes('third burst contradicts')));
    assert.is(run.having('recorded').at(-1).header, aired[0] ?? third);
  }
});

test('it does not overrule another monitor, nor send a national message twice', async () => {
  const lp1 = sending([TOR, TOR, onAir('TOR', '039171')], 5);
  assert.equal(headers(await outbreak([], { monitors: { lp1, lp2: sending([TOR, TOR, TOR]) } })), [relayed(TOR)]);
  const [wrong, right] = [onAir('EAN', '001000'), onAir('EAN', '000000')];
  const monitors = { lp1: sending([wrong, wrong, right]), lp2: sending([right, right, right], 3) };
  assert.is((await outbreak([], { monitors })).sent, 'EAN');
});

test.run();
