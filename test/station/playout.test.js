// What goes out: the message alone between fresh codes, the two-minute cap, EAN, and the relays.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseHeader } from '../../dist/same/header.js';
import { addHiss } from '../support/air.js';
import { needs } from '../support/needs.js';
import { voice } from '../support/program.js';
import { Random } from '../support/random.js';
import { framesOf, header, relayed, replay, Scene, secondsOf, wavOf } from '../support/station.js';

const scenario = needs(test, 'multimon-ng');
const EAN = header('EAN', { org: 'PEP', places: '000000', from: 'WHITEHSE' });
const near = (value, wanted, within = 0.15) =>
  assert.ok(Math.abs(value - wanted) <= within, `${value} is not ${wanted}`);
/** Seconds of mark and space, which measures the bursts whether or not they decode. */
const burstSeconds = (samples) =>
  new Set([...framesOf(samples, 2083.3, 0.02), ...framesOf(samples, 1562.5, 0.02)]).size / 20;
const span = (run, name) => run.having('relay', name).map(({ seconds }) => seconds);

scenario('the sender’s bursts, tone and EOM stay behind, and the whole message goes', async () => {
  const text = header('TOR');
  const own = burstSeconds((await replay({ monitors: { lp1: new Scene().codes(text) } })).samples);
  const scenes = {
    plain: new Scene().alert(text, { seconds: 3, toneSeconds: 25 }),
    'no tone': new Scene(48_000).alert(text, { seconds: 3, toneSeconds: 0 }),
    weather: new Scene(8000).opening(text, 0).silence(2).tones([1050], 10).silence(4).note(400, 3).silence(2).eom(),
    'first burst lost': new Scene().send([text, text]).note(400, 3).eom(),
    'slow bursts': new Scene().send([text, text, text], { gapSeconds: 2.1 }).note(400, 3).eom(),
  };
  for (const [name, lp1] of Object.entries(scenes)) {
    const { samples, heard } = await replay({ monitors: { lp1 } });
    assert.equal(heard(), [relayed(text), 'NNNN'], name);
    near(secondsOf(samples, 400), 3);
    near(secondsOf(samples, 853), 8);
    near(burstSeconds(samples), own, 0.3);
    assert.is(secondsOf(samples, 1050), 0, name);
    near(samples.length / 22_050, 23.2, 0.4);
  }
});

scenario('a sender’s tone stays behind wherever it comes, and takes no words with it', async () => {
  const text = header('TOR');
  const opening = () => new Scene(8000).opening(text, 0);
  const scenes = {
    short: opening().tones([1050], 1).silence(1).note(400, 12),
    late: opening().note(400, 9).tones([1050], 8).note(400, 3),
    'after words': opening().note(400, 5).tones([1050], 8).note(400, 7),
    second: opening().tones([1050], 8).silence(1).note(400, 2).tones([1050], 8).note(400, 10),
    'after a false start': opening().silence(3).opening(text, 0).tones([1050], 8).note(400, 12),
  };
  for (const [name, scene] of Object.entries(scenes)) {
    const { samples } = await replay({ monitors: { lp1: scene.eom() } });
    assert.equal([secondsOf(samples, 1050), Math.round(secondsOf(samples, 400))], [0, 12], name);
  }
});

scenario('nor does a short tone, or one after a repeated header, pass live', async () => {
  const lp1 = new Scene(8000).opening(EAN, 1).note(400, 40).silence(1).opening(EAN).note(600, 5).eom();
  const { samples } = await replay({ monitors: { lp1 } });
  near(secondsOf(samples, 853), 8);
  near(secondsOf(samples, 600), 5, 0.3);
});

scenario('a copy with words is awaited when another has only codes', async () => {
  const text = header('TOR');
  const run = await replay({ monitors: { lp1: new Scene().codes(text), lp2: new Scene().silence(1).alert(text) } });
  assert.equal([run.aired(), Math.round(secondsOf(run.samples, 400))], ['TOR .', 2]);
});

scenario('the hiss in a weekly test is not taken for a message', async () => {
  const samples = addHiss(new Scene().codes(header('RWT')).render(), 11_025, 18, new Random(2));
  const run = await replay({ monitors: { lp1: new Scene().add(samples) } });
  assert.equal([run.aired(), secondsOf(run.samples, 853)], ['RWT .', 0]);
});

scenario('nor is a click', async () => {
  const run = await replay({ monitors: { lp1: new Scene().opening(header('RWT'), 0).note(400, 0.05).eom() } });
  assert.equal([run.aired(), secondsOf(run.samples, 853)], ['RWT .', 0]);
});

scenario('message audio stops at 120 s, with an EOM or without', async () => {
  for (const event of ['TOR', 'NPT']) {
    const opening = () => new Scene(8000).opening(header(event));
    for (const lp1 of [opening().note(400, 123).eom(), opening().note(400, 200)]) {
      const run = await replay({ monitors: { lp1 } });
      assert.is(run.aired(), `${event} .`);
      const seconds = secondsOf(run.samples, 400);
      assert.ok(seconds > 119.5 && seconds <= 120.05, `${seconds}`);
    }
  }
});

scenario('an EAN is unlimited, keeps its first words, and stays a steady time behind', async () => {
  const random = new Random(3);
  const speech = (seconds) => voice(seconds * 11_025, { rateHz: 11_025, random }).map((sample) => sample / 12);
  for (const toneSeconds of [8, 25]) {
    const lp1 = new Scene().opening(EAN, toneSeconds).note(3400, 1).add(speech(20));
    const markSeconds = lp1.render().length / lp1.rateHz;
    lp1.note(3700, 1).note(400, 130).eom();
    let airedAt;
    const run = await replay({
      monitors: { lp1 },
      direct: ({ station, devices }) =>
        station.on('air', (air) => {
          if (air?.phase === 'eom') airedAt = devices.clock.steadyMs() / 1000;
        }),
    });
    assert.equal(run.heard(), [relayed(EAN), 'NNNN']);
    assert.ok(secondsOf(run.samples, 3400) >= 0.6);
    near(secondsOf(run.samples, 400, 0.9), 130, 0.3);
    near(secondsOf(run.samples, 853), 8, 0.3);
    // The output runs without a break from the mark to the EOM, so the mark's time on air can be counted back.
    const markOnAir = airedAt - (run.samples.length / 22_050 - 4.93 - framesOf(run.samples, 3700)[0]);
    near(markOnAir - markSeconds, toneSeconds === 8 ? 2.8 : 0.8, 0.4);
    near(framesOf(run.samples, 3700)[0] - framesOf(run.samples, 3400)[0], 21);
    near(span(run, 'on_air')[0], lp1.bursts[1][1] / lp1.rateHz + 0.15);
    const afterMessage = run.samples.subarray(Math.round(framesOf(run.samples, 400).at(-1) * 22_050));
    near(burstSeconds(afterMessage), 1.05, 0.2);
  }
});

scenario('an EAN pre-empts an alert, which gets its EOM and airs again afterward', async () => {
  const monitors = (atSeconds) => ({
    lp1: new Scene().alert(header('TOR'), { seconds: 20 }),
    lp2: new Scene().silence(atSeconds).alert(EAN, { hz: 600, seconds: 10 }),
  });
  // In the header, the tone and the message.
  for (const atSeconds of [39.5, 45, 55]) {
    const run = await replay({ monitors: monitors(atSeconds) });
    assert.is(run.aired(), 'TOR . EAN . TOR .');
    assert.equal(
      [run.codes('interrupted'), run.codes('closed'), run.codes('sent')],
      [['TOR'], ['TOR'], ['EAN', 'TOR']],
    );
    assert.ok(run.having('airing')[1].seconds - run.having('queued')[1].seconds < 5.5);
    assert.is(span(run, 'on_air').length, 2);
  }
  assert.is((await replay({ monitors: monitors(55), station: 'repeat_interrupted = false' })).aired(), 'TOR . EAN .');
  // In its EOM, the alert is complete.
  assert.is((await replay({ monitors: monitors(71) })).aired(), 'TOR . EAN .');
});

scenario('an EAN goes on from another monitor when its own is lost, and ends when all are', async () => {
  const monitors = {
    lp1: new Scene().opening(EAN).note(400, 20),
    lp2: new Scene().silence(1).opening(EAN).note(600, 50),
  };
  const run = await replay({ monitors });
  assert.is(run.aired(), 'EAN .');
  near(secondsOf(run.samples, 600), 31, 1.5);
});

scenario('a header repeated inside an EAN does not end it', async () => {
  const lp1 = new Scene().opening(EAN).note(400, 20).silence(1).opening(EAN, 0).note(600, 10).eom();
  const run = await replay({ monitors: { lp1 } });
  // Each burst is silenced as soon as it is known, so none goes out whole.
  assert.equal(run.heard().filter(parseHeader), [relayed(EAN)]);
  assert.equal(run.codes('sent'), ['EAN']);
  near(secondsOf(run.samples, 600), 10, 0.3);
});

scenario('an EAN that is first heard damaged airs, once, when its header comes again whole', async () => {
  const damaged = [14, 16, 18].map((at) => `${EAN.slice(0, at)}7${EAN.slice(at + 1)}`);
  const lp1 = new Scene(8000).send(damaged).silence(8).alert(EAN, { seconds: 10 });
  for (const recovered of ['log', 'hold', 'relay']) {
    const run = await replay({ monitors: { lp1 }, station: `recovered = "${recovered}"` });
    assert.is(run.having('received')[0].detail.validation, 'recovered');
    assert.equal([run.heard().filter(parseHeader), run.codes('sent')], [[relayed(EAN)], ['EAN']], recovered);
    assert.ok(secondsOf(run.samples, 400) > 7, recovered);
    near(secondsOf(run.samples, 853), 8);
  }
});

scenario('an abort, and a stop, close the alert with an EOM; only the stopped one airs again', async () => {
  const monitors = { lp1: new Scene().alert(header('TOR'), { seconds: 20 }) };
  const aborted = await replay({
    monitors,
    direct: ({ station, at }) =>
      at(58, () => {
        const { alertId, phase, messageSeconds, limitSeconds } = station.status().onAir;
        assert.equal([phase, Math.round(messageSeconds), limitSeconds], ['message', 6, 120]);
        station.controls.abort(alertId, 'a test');
      }),
  });
  assert.equal([aborted.aired(), aborted.codes('sent')], ['TOR .', []]);
  let hazards;
  const direct = ({ station, at }) => at(1, () => ({ hazards } = station.status()));
  assert.is((await replay({ monitors, folder: aborted.folder, direct })).aired(), '');
  assert.is(hazards[0].aired, false);

  const stopped = await replay({ monitors, direct: ({ devices, at }) => at(58, () => devices.interrupt()) });
  assert.is(stopped.aired(), 'TOR .');
  assert.ok(secondsOf(stopped.samples, 400) < 8);
  const resumed = await replay({ folder: stopped.folder, start: '2026-06-08T18:35:00Z' });
  assert.is(resumed.aired(), 'TOR .');
  near(secondsOf(resumed.samples, 400), 20);
});

scenario('relays follow their roles, with lead and tail', async () => {
  const relays = ['role = "on_air"', 'role = "pending"', 'role = "attention"'];
  relays.push(
    'name = "siren"\nrole = "event"\nevents = ["TOR"]\npulse_s = 3',
    'name = "svr"\nrole = "event"\nevents = ["SVR"]',
  );
  const run = await replay({
    monitors: { lp1: new Scene().alert(header('TOR')).silence(40).codes(header('SVR')) },
    output: 'lead_ms = 2000\ntail_ms = 1500',
    more: relays.map((keys) => `[[relay]]\n${keys}`).join('\n'),
  });
  const [on, off, ...second] = span(run, 'on_air');
  near(run.samples.findIndex(Boolean) / 22_050, 2, 0.01);
  near(off - run.having('sent')[0].seconds, 1.5);
  near(span(run, 'attention')[0] - on, framesOf(run.samples, 853)[0]);
  const queued = run.having('queued')[0].seconds;
  assert.equal(span(run, 'pending').slice(0, 2), [queued, on]);
  near(span(run, 'siren')[1], queued + 3);
  assert.equal([span(run, 'siren').length, span(run, 'svr')], [2, second]);
});

scenario('the program passes through, and is replaced during an alert', async () => {
  const run = await replay({
    monitors: { lp1: new Scene().alert(header('TOR')) },
    more: '[programme]\nfile = "music.wav"',
    files: { 'music.wav': wavOf(new Scene(16_000).note(700, 60)) },
  });
  assert.is(run.aired(), 'TOR .');
  const [on, off] = span(run, 'on_air');
  const music = framesOf(run.samples, 700);
  assert.equal(
    music.filter((seconds) => seconds > on + 0.1 && seconds < off - 0.2),
    [],
  );
  near(music.length / 20, 60 - (off - on), 0.5);
});

scenario('a silent monitor raises an alarm, and the others go on', async () => {
  const monitors = { lp1: new Scene().silence(130).note(400, 1), lp2: new Scene().note(400, 122).codes(header('TOR')) };
  const run = await replay({ monitors });
  assert.equal(
    run.having('alarm').map(({ source, seconds }) => [source, Math.round(seconds)]),
    [['monitor:lp1', 120]],
  );
  assert.equal(span(run, 'fault').map(Math.floor), [120, 130]);
  assert.is(run.aired(), 'TOR .');
});

scenario('switches send a test, hold off, forward and abort', async () => {
  const lines = {};
  const press = (line) => () => [true, false].map(lines[line]);
  const run = await replay({
    monitors: { lp1: new Scene().silence(30).codes(header('TOR')).codes(header('SVR')).codes(header('FFW')) },
    rules: '[[rule]]\nevents = ["TOR"]\naction = "relay"\n[[rule]]\naction = "hold"',
    more: ['test', 'hold_off', 'forward', 'abort']
      .map((role, line) => `[[switch]]\nrole = "${role}"\nline = ${line}`)
      .join('\n'),
    devices: {
      watchGpioInput({ line, onChange }) {
        lines[line] = onChange;
        return { stop: async () => {} };
      },
    },
    direct: ({ at }) => {
      at(0.1, press(0));
      at(5, press(0));
      at(20, () => lines[1](true));
      at(100, () => lines[1](false));
      at(130, press(3));
      at(131, press(2));
    },
  });
  assert.is(run.aired(), 'RWT . TOR . FFW .');
  assert.equal(
    run.having('airing').map(({ seconds }) => Math.round(seconds)),
    [5, 100, 131],
  );
});

test.run();
