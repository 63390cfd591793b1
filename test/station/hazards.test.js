// One hazard in many messages: what airs, what does not, and what the station says is in force.

import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { alert, area, info, parameter, resource, translate } from '../support/cap.js';
import { needs, shared } from '../support/needs.js';
import { configOf, header, replay, Scene } from '../support/station.js';
import { message, NO_VOICE, onAir, outbreak, rule, timeAt } from '../support/weather.js';

const TOR = { vtec: 'NEW.TO.W.0007' };
const CON = { at: 70, event: 'SVS', vtec: 'CON.TO.W.0007', after: [TOR] };
const EMERGENCY = parameter('tornadoDamageThreat', 'CATASTROPHIC');
const ONLY_TOR = rule('events = ["TOR"]');
const DELAYED = '[[rule]]\nevents = ["TOR"]\naction = "delay"\ndelay_s = 120';
const TWO_COUNTIES = rule('locations = ["039173", "039095"]');
const heard = (seconds, ...headers) =>
  headers.reduce((scene, text) => scene.codes(text), new Scene(8000).silence(seconds));

test('a follow-up leaves a waiting warning alone, whatever the rules make of it', async () => {
  for (const rules of [DELAYED, rule('events = ["SVS"]', 'log') + DELAYED, DELAYED.replace('"TOR"', '"*"')])
    assert.is((await outbreak([TOR, CON], { rules })).sent, 'TOR');
});

test('with no VTEC an Update takes its place and its turn, and airs again only by its own code', async () => {
  const messages = [{}, { at: 70, event: 'SVS', after: [{}] }];
  const waiting = await outbreak(messages, { rules: DELAYED });
  assert.equal(
    [waiting.sent, waiting.codes('updated'), Math.round(waiting.having('airing')[0].seconds)],
    ['SVS', ['TOR'], 121],
  );
  assert.is((await outbreak(messages, { rules: ONLY_TOR })).sent, 'TOR');
  assert.is((await outbreak(messages)).sent, 'TOR SVS');
});

test('an Update that no rule wants leaves the original, unless it leaves our county', async () => {
  const rules = `${DELAYED}\nurgencies = ["Immediate"]`;
  const run = async (update) => {
    const alerts = [message({}), message({ at: 70, after: [{}], ...update }).replace('>Immediate<', '>Future<')];
    return (await replay({ cap: { alerts }, rules, more: NO_VOICE })).codes('sent');
  };
  assert.equal([await run({}), await run({ places: ['039063'] })], [['TOR'], []]);
});

test('a station that starts late airs a warning from its follow-up, and closes the relay for its code', async () => {
  const more = '[[relay]]\nname = "siren"\nrole = "event"\nevents = ["TOR"]';
  for (const rules of [ONLY_TOR, rule('events = ["SVS"]', 'log') + ONLY_TOR]) {
    const run = await outbreak([CON, { ...CON, at: 300 }], { rules, more });
    assert.equal([run.sent, run.having('relay', 'siren').length], ['SVS', 2]);
  }
  assert.is((await outbreak([CON], { rules: rule('events = ["TOR"]', 'log') + rule('') })).sent, '');
});

test('a hazard airs again when it spreads or worsens, or when its rule asks', async () => {
  const EXT = { at: 140, vtec: 'EXT.TO.W.0007', until: 3600, after: [TOR] };
  const cases = [
    [[CON, EXT, { ...CON, at: 210, vtec: 'COR.TO.W.0007' }], TWO_COUNTIES, 'TOR'],
    [
      [
        { at: 70, vtec: 'EXA.TO.W.0007', places: ['039095'] },
        { ...CON, at: 140, places: ['039173', '039095'] },
      ],
      TWO_COUNTIES,
      'TOR TOR',
    ],
    [[{ at: 70, vtec: 'EXA.TO.W.0007', places: ['039173', '039063'] }], TWO_COUNTIES, 'TOR'],
    [
      [
        { ...CON, more: EMERGENCY },
        { ...CON, at: 140, more: EMERGENCY },
      ],
      ONLY_TOR,
      'TOR SVS',
    ],
    [[{ ...CON, description: 'TORNADO EMERGENCY for Bowling Green.' }], ONLY_TOR, 'TOR SVS'],
    [[CON, EXT], rule('repeat = ["extensions"]'), 'TOR TOR'],
    [[CON, { ...CON, id: 'same product' }, EXT], rule('repeat = ["continuations"]'), 'TOR SVS'],
    [
      [
        { id: 'twin', vtec: 'NEW.TO.W.0008' },
        { id: 'other zone', at: 3, ...TOR },
      ],
      ONLY_TOR,
      'TOR TOR',
    ],
  ];
  for (const [index, [rest, rules, sent]] of cases.entries())
    assert.is((await outbreak([TOR, ...rest], { rules })).sent, sent, `case ${index}`);
});

test('a cancellation never airs, however it is typed, and ends the hazard for its own counties', async () => {
  for (const action of ['CAN', 'EXP', 'UPG']) {
    for (const type of ['Alert', 'Update', 'Cancel']) {
      const run = await outbreak([TOR, { at: 70, type, vtec: `${action}.TO.W.0007` }], { rules: DELAYED });
      // One that will be allowed to expire is in force until then.
      const ended = action === 'EXP' ? [] : ['TOR'];
      assert.equal([run.sent, run.codes('cancelled'), run.codes('ended')], ['', ['TOR'], ended]);
    }
  }
  const both = { ...TOR, places: ['039173', '039063'] };
  const CAN = { at: 70, type: 'Cancel', vtec: 'CAN.TO.W.0007', after: [both] };
  for (const rest of [
    [{ ...CAN, places: ['039063'] }],
    [CAN, { ...CON, id: 'its other zone' }],
    [{ ...CAN, type: 'Alert', productClass: 'T' }],
  ])
    assert.is((await outbreak([both, ...rest], { rules: DELAYED })).sent, 'TOR');
  const upgrade = { at: 70, event: 'HWW', vtec: ['UPG.HW.A.0003', 'NEW.HW.W.0002'] };
  const run = await outbreak([{ event: 'HWA', vtec: 'NEW.HW.A.0003' }, upgrade], {
    rules: DELAYED.replace('"TOR"', '"*"'),
  });
  assert.equal([run.sent, run.reasons('ended')], ['HWW', 'High Wind Watch: it was upgraded']);
});

test('a cancellation that came first still counts after a restart, for a header too', async () => {
  const { folder } = await outbreak([{ at: 70, type: 'Cancel', event: 'SVS', vtec: 'CAN.TO.W.0007', after: [TOR] }]);
  const monitors = { nwr: heard(0, onAir('TOR')) };
  assert.is((await outbreak([], { folder, monitors, start: timeAt(100) })).sent, '');
  assert.is((await outbreak([TOR], { folder, start: timeAt(200) })).sent, '');
});

test("a header with some of a CAP copy's counties is the same hazard, and one with others is not", async () => {
  const places = ['039063', '039173', '039147'];
  const cases = [
    [[{ ...TOR, places }], heard(30, onAir('TOR', '039173-039063')), 'TOR'],
    [[{ ...TOR, places, at: 50 }], heard(0, onAir('TOR', '139173'), onAir('TOR', '039173-039147')), 'TOR TOR'],
    [[{ places, at: 50 }], heard(0, onAir('TOR')), 'TOR'],
    [[TOR, { ...TOR, at: 2, places: ['039063'] }], heard(30, onAir('TOR', '039173-039063')), 'TOR'],
    [[{ ...TOR, places }], heard(30, onAir('TOR', '039173-039051')), 'TOR TOR'],
    [[{ ...CON, at: 300 }], heard(0, onAir('TOR')), 'TOR'],
  ];
  for (const [index, [messages, nwr, sent]] of cases.entries())
    assert.is((await outbreak(messages, { monitors: { nwr } })).sent, sent, `case ${index}`);
  const wider = await outbreak([{ ...TOR, at: 8, places: ['039173', '039095'] }], {
    monitors: { nwr: heard(0, onAir('TOR')) },
    rules: TWO_COUNTIES,
  });
  assert.equal(
    wider.having('sent').map(({ header }) => header.slice(13, 27)),
    ['039173-039095+'],
  );
});

test("our county goes on the header wherever the alert has it, and `cap` keeps ECIG's", async () => {
  const others = Array.from({ length: 39 }, (_, n) => `026${String(2 * n + 1).padStart(3, '0')}`);
  const cases = [
    [area([...others, '039173']), [...others.slice(0, 30), '039173']],
    [area(['039063']) + area(['039147', '039173']), ['039063', '039173']],
    [area(['OHC063'], 'UGC') + area(['039173']), ['039173']],
  ];
  for (const [areas, wanted] of cases) {
    const run = await outbreak([{ areas }]);
    assert.match(run.having('sent')[0].header, `-TOR-${wanted.join('-')}+`);
    assert.match(run.reasons('notice'), '039173 was put on the header');
    assert.not(translate(message({ areas })).header?.locations.includes('039173'));
  }
});

test("only the weather service's own BLOCKCHANNEL is passed over, and a bad video costs nothing", async () => {
  const more = parameter('BLOCKCHANNEL', 'EAS');
  const video = { at: 3, event: 'EVI', org: 'CIV', more: resource({ mimeType: 'video/x-ipaws-video' }) };
  const run = await outbreak([{ more }, { at: 2, event: 'CEM', org: 'CIV', more }, video], {
    settings: 'block_channel = "except-nws"',
  });
  assert.equal([run.sent, run.codes('ignored')], ['TOR EVI', ['CEM']]);
});

test("a county's Fire Warning airs when the weather service itself has sent it", async () => {
  const fire = message({ event: 'FRW', org: 'CIV', more: parameter('BLOCKCHANNEL', 'EAS') });
  const alerts = [fire.replace('office@example.org', 'w-nws.webmaster@noaa.gov')];
  const run = await replay({ cap: { alerts, settings: 'block_channel = "except-nws"' }, more: NO_VOICE });
  assert.equal(run.codes('sent'), ['FRW']);
});

test('a message that outlasts its hazard does not air after that has ended', async () => {
  const run = await outbreak([{ ...TOR, ends: 600, until: 7200 }], { start: timeAt(900) });
  assert.equal([run.sent, run.having('ignored').map(({ cause }) => cause)], ['', ['hazard-over']]);
});

test('a correction can follow an aborted alert at once, under a header that has not gone out', async () => {
  const run = await outbreak([], {
    direct({ at, station }) {
      const { controls } = station;
      at(1, () => controls.sendTest('a test'));
      at(3, () => controls.abort(1, 'a test'));
      for (const seconds of [12, 30]) at(seconds, () => controls.sendTest('a test'));
    },
  });
  assert.equal(
    [run.having('queued').map(({ header }) => header.slice(-17, -10)), run.sent],
    [['1591830', '1591831'], 'RWT'],
  );
  assert.match(run.reasons('notice'), 'The same alert was originated in this minute');
});

test('an NPT for other states is logged, and one for us goes next', async () => {
  const warnings = [1, 2, 3].map((n) => ({ id: `t${n}`, vtec: `NEW.TO.W.000${n}` }));
  const tests = ['037000', '039000'].map((place, n) => ({ at: 3 + n, event: 'NPT', org: 'PEP', places: [place] }));
  const run = await outbreak([...warnings, ...tests]);
  assert.equal([run.sent, run.codes('ignored')], ['TOR NPT TOR TOR', ['NPT']]);
});

test('a monthly test makes its 60 minutes behind an endless run of warnings', async () => {
  const warnings = Array.from({ length: 200 }, (_, n) => ({ id: `t${n}`, until: 7200, vtec: `NEW.TO.W.${1000 + n}` }));
  const toml = configOf({ cap: {}, output: 'lead_ms = 10000', more: NO_VOICE }).replace('22050', '8000');
  const run = await outbreak([...warnings, { at: 2, event: 'RMT', until: 7200 }], {
    toml,
    direct: ({ station, devices }) =>
      station.on('entry', ({ event, code }) => event === 'sent' && code === 'RMT' && devices.interrupt()),
  });
  const { seconds } = run.having('sent').find(({ code }) => code === 'RMT');
  assert.ok(seconds > 3000 && seconds < 3600, `${seconds}`);
});

test('a flood is decided warning first, and none of it is dropped', async () => {
  const statements = Array.from({ length: 1500 }, (_, n) => ({
    id: `s${n}`,
    event: 'SPS',
    places: ['039173', `04${1000 + n}`],
  }));
  const entries = [...statements, { id: 'last' }].map((each) => readCap(message(each))[0]);
  let deliver;
  const run = await outbreak([], {
    devices: {
      startFeed(_, { onEntry }) {
        deliver = onEntry;
        return { stop: async () => {} };
      },
    },
    direct({ at, devices }) {
      at(1, () => entries.map((entry) => deliver(entry, 'a test')));
      at(20, () => devices.interrupt());
    },
  });
  assert.equal(
    [run.codes('queued')[0], run.codes('queued').length, run.codes('airing')],
    ['TOR', 1501, ['TOR', 'SPS']],
  );
});

test('the hazards in force are listed, those with no EAS code too, and each end is journaled', async () => {
  const heat = alert({
    identifier: 'heat',
    infos: info({ event: 'NWS', more: parameter('VTEC', '/O.NEW.KCLE.XH.W.0001.000000T0000Z-260608T2000Z/') }).replace(
      '>Event<',
      '>Extreme Heat Warning<',
    ),
  });
  const alerts = [
    heat,
    ...[TOR, CON, { at: 2, event: 'SVR', places: ['039063'] }, { at: 3, event: 'RWT' }].map(message),
  ];
  const lists = [];
  const run = await replay({
    cap: { alerts },
    more: NO_VOICE,
    direct: ({ at, station }) =>
      [100, 2000, 6000].map((seconds) => at(seconds, () => lists.push(station.status().hazards))),
  });
  assert.equal(
    lists.map((list) => list.map(({ name }) => name)),
    [['Extreme Heat Warning', 'Tornado Warning'], ['Extreme Heat Warning'], []],
  );
  const { id, ...tornado } = lists[0][1];
  const [since, until] = ['18:30:01', '19:00:00'].map((time) => `2026-06-08T${time}.000Z`);
  assert.equal(tornado, {
    code: 'TOR',
    name: 'Tornado Warning',
    vtec: 'KCLE.TO.W.0007',
    places: ['039173'],
    since,
    until,
    ends: until,
    confirmed: true,
    aired: true,
    placeNames: ['Wood County, OH'],
    severity: 'Extreme',
    urgency: 'urgent',
    text: 'Event.\n\nA tornado was seen.\n\nTake cover now.',
  });
  const story = run.entries
    .filter(({ hazardId, event }) => hazardId === id && event !== 'notice')
    .map(({ event }) => event);
  assert.equal(story, ['received', 'queued', 'airing', 'sent', 'received', 'duplicate', 'ended']);
});

needs(test, 'shared')('of real alerts, each event airs once in each county', async () => {
  const listing = readFileSync(shared('data/nws/active.json'), 'utf8');
  const run = await replay({
    cap: { alerts: [listing], settings: 'block_channel = "except-nws"' },
    rules: rule('locations = ["000000"]', 'hold'),
    more: NO_VOICE,
    start: '2026-06-08T23:00:00Z',
    direct: ({ at, devices }) => at(5, () => devices.interrupt()),
  });
  const coded = JSON.parse(listing)
    .features.map(({ properties }) => properties)
    .filter(({ eventCode }) => eventCode.SAME[0] !== 'NWS');
  const eventOf = ({ parameters, id }) => parameters.VTEC?.[0].slice(7, 21) ?? id;
  const current = coded.filter(({ expires }) => Date.parse(expires) > Date.parse('2026-06-08T23:00:01Z'));
  assert.is(new Set(run.having('held').map(({ hazardId }) => hazardId)).size, new Set(current.map(eventOf)).size);
});

test('a doubted clock does not revive what expired before the last entry, however often the station restarts', async () => {
  const { folder } = await outbreak([], { start: '2026-07-08T18:30:00Z' });
  const fresh = header('SVR', { period: '0030-1891831' });
  for (const wanted of ['SVR', '']) {
    const monitors = { lp1: heard(0, onAir('TOR'), fresh) };
    const run = await outbreak([], {
      folder,
      monitors,
      start: '1970-01-01T00:00:00Z',
      devices: {
        startFeed(_, { onEntry }) {
          onEntry(readCap(message({ event: 'FFW' }))[0], 'a test');
          return { stop: async () => {}, pollNow: async () => {} };
        },
      },
    });
    assert.equal([run.sent, run.codes('ignored')], [wanted, ['FFW', 'TOR']]);
  }
});

test.run();
