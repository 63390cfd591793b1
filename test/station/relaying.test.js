// Replays of the rules, with multimon-ng as the receiver downstream.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseHeader } from '../../dist/same/header.js';
import { needs } from '../support/needs.js';
import { header, RELAY_ALL, relayed, replay, Scene, secondsOf } from '../support/station.js';

const scenario = needs(test, 'multimon-ng');
const sequence = (...headers) => headers.reduce((scene, text) => scene.codes(text), new Scene());
const HOLD_ALL = '[[rule]]\naction = "hold"\n';

scenario('an alert is relayed with only its station ID changed', async () => {
  const text = header('TOR', { places: '039051-139173' });
  const run = await replay({ monitors: { lp1: new Scene().alert(text) } });
  assert.equal(run.heard(), [relayed(text), 'NNNN']);
  const story = run.entries.filter(({ header }) => header).map(({ event }) => event);
  assert.equal(story, ['received', 'queued', 'recorded', 'airing', 'sent']);
  assert.match(run.reasons('notice'), 'no GPIO hardware');
});

scenario('everything is logged, and only what is current and local airs', async () => {
  const run = await replay({
    monitors: {
      lp1: sequence(
        header('TOR', { period: '0015-1591814' }),
        header('SVR', { period: '0030-1591847' }),
        header('FFW', { period: '0030-1591845' }),
        header('FLW', { places: '039051' }),
        header('BZW', { places: '039000' }),
        header('CEM', { places: '000000' }),
        header('WSW', { places: '026000' }),
        header('EQW', { period: '0005-832300' }),
      ),
    },
  });
  assert.is(run.having('received').length, 8);
  assert.is(run.aired(), 'FFW . BZW . CEM . EQW .');
  assert.equal(run.codes('ignored'), ['TOR', 'SVR', 'FLW', 'WSW']);
  assert.match(run.reasons('ignored'), /expired.*\n.*future.*\n.*outside.*\n.*outside/);
  assert.is(run.having('alarm', 'alert-time').length, 1);
});

scenario('parts of a county match themselves and the whole', async () => {
  const lp1 = sequence(header('TOR', { places: '139173' }), header('SVR', { places: '939173' }), header('FFW'));
  const run = await replay({ monitors: { lp1 }, rules: '[[rule]]\nlocations = ["139173"]\naction = "relay"' });
  assert.is(run.aired(), 'TOR . FFW .');
});

scenario('the first rule that matches decides, by originator, event and source', async () => {
  const rules = `[[rule]]\nevents = ["SVR"]\nsources = ["lp2"]\naction = "log"
[[rule]]\noriginators = ["CIV"]\naction = "delay"\ndelay_s = 90
[[rule]]\nevents = ["??W", "svr"]\naction = "relay"`;
  const lp1 = sequence(header('CEM', { org: 'CIV' }), header('FFW'), header('TOA'), header('SVR'));
  const run = await replay({ monitors: { lp1, lp2: sequence(header('SVR')) }, rules });
  assert.is(run.aired(), 'FFW . SVR . CEM .');
  assert.equal(
    run.having('airing').map(({ source }) => source),
    ['lp1', 'lp1', 'lp1'],
  );
  const waited = run.having('airing')[2].seconds - run.having('queued')[0].seconds;
  assert.ok(waited >= 90 && waited < 91, `${waited}`);
});

scenario('required events air whatever the rules say', async () => {
  const lp1 = sequence(
    header('RWT'),
    header('RMT', { places: '039000' }),
    header('RMT', { places: '026000' }),
    header('NPT', { org: 'PEP', places: '000000' }),
  )
    .silence(20)
    .codes(header('EAN', { org: 'PEP', places: '011001' }));
  const run = await replay({ monitors: { lp1 }, rules: '[[rule]]\naction = "log"' });
  assert.is(run.aired(), 'RMT . NPT . EAN .');
  assert.is(secondsOf(run.samples, 853), 0);
});

scenario('a held alert airs if forwarded, and otherwise expires; a monthly test goes by itself', async () => {
  const run = await replay({
    monitors: { lp1: sequence(header('TOR'), header('SVR'), header('FFW'), header('RMT', { period: '0200-1591829' })) },
    rules: HOLD_ALL,
    direct: ({ station, at }) =>
      at(60, () => {
        const { queue, relays } = station.status();
        assert.equal(
          queue.map(({ code, state }) => `${code} ${state}`),
          ['TOR held', 'SVR held', 'FFW held', 'RMT held'],
        );
        assert.ok(relays.find(({ role }) => role === 'pending').active);
        station.controls.forward(queue[1].id, 'a test');
        station.controls.abort(queue[2].id, 'a test');
        assert.throws(() => station.controls.forward(queue[2].id, 'a test'), /not waiting/);
      }),
  });
  assert.is(run.aired(), 'SVR . RMT .');
  assert.equal([run.codes('expired'), run.codes('aborted')], [['TOR'], ['FFW']]);
  assert.ok(run.having('sent')[1].seconds < 3600);
});

scenario('nothing airs after it expires', async () => {
  const rules = '[[rule]]\naction = "delay"\ndelay_s = 300';
  const run = await replay({ monitors: { lp1: sequence(header('TOR', { period: '0015-1591817' })) }, rules });
  assert.equal([run.aired(), run.codes('expired')], ['', ['TOR']]);
});

scenario('a recovered header is logged, and relayed only by choice', async () => {
  const text = header('TOR');
  const spoil = (at) => `${text.slice(0, at)}${text[at] === '1' ? '3' : '1'}${text.slice(at + 1)}`;
  const monitors = {
    lp1: new Scene()
      .send([spoil(14), spoil(22), spoil(28)])
      .tones([1050], 8)
      .silence(3)
      .note(400, 2)
      .eom(),
  };
  const logged = await replay({ monitors });
  assert.equal(
    logged.having('received').map(({ header, detail }) => [header, detail.validation]),
    [[text, 'recovered']],
  );
  assert.equal([logged.aired(), logged.codes('ignored')], ['', ['TOR']]);
  assert.equal((await replay({ monitors, station: 'recovered = "hold"' })).codes('held'), ['TOR']);
  const run = await replay({ monitors, station: 'recovered = "relay"' });
  assert.equal(run.heard(), [relayed(text), 'NNNN']);
  assert.is(secondsOf(run.samples, 1050), 0);
});

scenario('duplicates on six monitors, and after a restart, air once', async () => {
  const copy = (n) =>
    new Scene(undefined, n).silence(n * n).alert(header('TOR', { from: `RELAY${n}  ` }), { hz: 400 + 40 * n });
  const monitors = Object.fromEntries([0, 1, 2, 3, 4, 7].map((n) => [`m${n}`, copy(n)]));
  const first = await replay({ monitors });
  assert.is(first.aired(), 'TOR .');
  assert.equal([first.having('received').length, first.having('duplicate').length], [6, 5]);
  const second = await replay({ monitors: { m0: copy(0).codes(header('SVR')) }, folder: first.folder });
  assert.is(second.aired(), 'SVR .');
  assert.match(second.reasons('duplicate'), 'the same header was sent');
});

scenario('a copy that ran to its EOM is taken over one that broke off', async () => {
  const monitors = {
    lp1: new Scene().opening(header('TOR')).note(400, 2),
    lp2: new Scene().silence(2).alert(header('TOR'), { hz: 600, seconds: 5 }),
  };
  const run = await replay({ monitors });
  assert.is(run.aired(), 'TOR .');
  assert.equal([secondsOf(run.samples, 400), Math.round(secondsOf(run.samples, 600))], [0, 5]);
});

scenario('the queue is by priority, then first in, first out', async () => {
  const monitors = {
    lp1: new Scene().alert(header('FLW'), { seconds: 30, toneSeconds: 0 }),
    lp2: ['RWT', 'SVA', 'FFW', 'SVR'].reduce((scene, event) => scene.codes(header(event)), new Scene().silence(36)),
    lp3: new Scene().silence(70).codes(header('TOR')),
  };
  assert.is((await replay({ monitors })).aired(), 'FLW . TOR . FFW . SVR . SVA . RWT .');
  const rules = `[[rule]]\nevents = ["RWT"]\naction = "relay"\npriority = 1\n${RELAY_ALL}`;
  assert.is((await replay({ monitors, rules })).aired(), 'FLW . RWT . TOR . FFW . SVR . SVA .');
});

scenario('an unset clock raises an alarm and drops nothing', async () => {
  const monitors = { lp1: sequence(header('TOR')) };
  const run = await replay({ monitors, start: '1970-01-01T00:00:10Z' });
  assert.is(run.aired(), 'TOR .');
  assert.match(run.reasons('alarm'), 'the clock is not set');
  assert.match(run.reasons('queued'), 'clock is in doubt');
  const held = await replay({ monitors, start: '1970-01-01T00:00:10Z', station: 'clock_in_doubt = "hold"' });
  assert.equal(held.codes('held'), ['TOR']);
});

scenario('a jump of the clock raises an alarm, and loses neither what waits nor what comes', async () => {
  for (const byMs of [40 * 86_400_000, -7_200_000]) {
    const run = await replay({
      monitors: { lp1: sequence(header('TOR')).silence(10).codes(header('SVR')) },
      rules: '[[rule]]\naction = "delay"\ndelay_s = 30',
      direct: ({ devices, at }) => at(15, () => (devices.clock.startMs += byMs)),
    });
    assert.is(run.aired(), 'TOR . SVR .');
    assert.match(run.reasons('alarm'), 'the clock jumped');
  }
});

scenario('the alarm for an unset clock ends when the clock is set', async () => {
  const run = await replay({
    monitors: { lp1: new Scene().silence(5).codes(header('TOR', { period: '0015-1591700' })) },
    start: '1970-01-01T00:00:00Z',
    direct: ({ devices, at }) => at(1, () => (devices.clock.startMs = Date.parse('2026-06-08T18:30Z'))),
  });
  assert.equal([run.having('cleared', 'clock').length, run.aired()], [1, '']);
});

scenario('an alert from before a reboot waits for the clock, and then airs only if it is still current', async () => {
  for (const [setTo, aired] of [
    ['2026-06-08T18:40Z', 'TOR .'],
    ['2026-06-11T18:40Z', ''],
    [undefined, ''],
  ]) {
    const { folder } = await replay({
      monitors: { lp1: sequence(header('TOR')) },
      rules: '[[rule]]\naction = "delay"\ndelay_s = 60',
      direct: ({ devices, at }) => at(20, () => devices.interrupt()),
    });
    const run = await replay({
      folder,
      start: '1970-01-01T00:00:00Z',
      direct: ({ devices, at }) => setTo && at(30, () => (devices.clock.startMs = Date.parse(setTo))),
    });
    assert.equal([run.aired(), run.having('expired').length], [aired, Number(Boolean(setTo && !aired))]);
    assert.match(run.reasons('notice'), 'waits until the clock is set');
  }
});

scenario('weekly tests come once a week, at varied times within the allowed hours', async () => {
  const run = await replay({
    start: '2026-10-18T04:00:00Z',
    more: '[weekly_test]\ndays = ["tue", "thu"]\nfrom = "09:00"\nto = "11:30"',
    direct: ({ at }) => at(28 * 86_400, () => {}),
  });
  assert.is(run.aired(), 'RWT . RWT . RWT . RWT .');
  assert.is(secondsOf(run.samples, 853), 0);
  const format = {
    timeZone: 'America/New_York',
    weekday: 'short',
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
  };
  const times = run.having('airing').map(({ time }) => new Date(time).toLocaleString('en-US', format));
  for (const time of times) assert.match(time, /^(Tue|Thu),? (09:..|10:..|11:[0-3].)$/);
  assert.is(new Set(times).size, 4);
  assert.equal(parseHeader(run.heard()[0]).locations, ['039173']);
});

scenario('a monthly test stands for the weekly one', async () => {
  const run = await replay({
    monitors: { lp1: sequence(header('RMT')) },
    more: '[weekly_test]\ndays = ["fri"]',
    direct: ({ at }) => at(5 * 86_400, () => {}),
  });
  assert.is(run.aired(), 'RMT .');
});

scenario('an operator previews and originates an alert, once a minute', async () => {
  const audio = { samples: new Scene().note(500, 3).render(), sampleRateHz: 11_025 };
  const request = { event: 'LAE', locations: ['039051'], durationMinutes: 50, audio };
  let checks;
  const run = await replay({
    direct: ({ station, at }) => {
      at(1, () => {
        checks = (async () => {
          const refusal = (wanted) => station.controls.originate(wanted, 'a test').catch(({ message }) => message);
          assert.match((await station.controls.preview(request)).text, 'Local Area Emergency for Fulton County');
          assert.is(station.status().queue.length, 0);
          await station.controls.originate(request, 'a test');
          assert.match(await refusal(request), 'in this minute');
          assert.match(await refusal({ event: 'EAN' }), 'cannot originate');
          assert.match(await refusal({ event: 'RWT', locations: ['Ohio'] }), 'six digits');
        })();
      });
      for (let seconds = 2; seconds < 40; seconds++) at(seconds, () => {});
    },
  });
  await checks;
  assert.equal(run.heard(), ['ZCZC-EAS-LAE-039051+0100-1591830-WXYZ/FM -', 'NNNN']);
  assert.is(Math.round(secondsOf(run.samples, 500)), 3);
});

test.run();
