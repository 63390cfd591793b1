// The receiver's options, as a station's settings give them, with alerts from its feeds.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { alert, area, info, parameter } from '../support/cap.js';
import { configOf, header, replay, Scene, START_MS } from '../support/station.js';
import { pduOf } from '../wea/support.js';

// The replay starts at 14:30 in the station's zone.
const time = (minutes) => new Date(START_MS + minutes * 60_000).toISOString().replace('.000Z', '-00:00');
const around = ([lat, lon]) => `<circle>${lat},${lon} 3</circle>`;
const [HOME, NEAR, TOLEDO, TULSA] = [
  [41.37, -83.65],
  [41.5, -83.6],
  [41.65, -83.6],
  [36.15, -95.99],
];
const [WOOD, LUCAS, TULSA_COUNTY] = ['039173', '039095', '040143'];
const AMBER = { handling: 'Amber' };
const MOVING = { wea: '[wea.gnss]\ngpsd = "127.0.0.1"', devices: { startPosition: () => ({ stop: async () => {} }) } };

/** Its text is its identifier. Times are minutes into the replay. */
function wea(text, { at = 0, until = 600, counties = [WOOD], center, handling, updates, ...fields } = {}) {
  const more = parameter('CMAMtext', text) + parameter('WEAHandling', handling ?? 'Imminent Threat');
  const infos = info({ expires: time(until), areas: area(counties, 'SAME', center ? around(center) : ''), more });
  const update = updates && { msgType: 'Update', references: `office@example.org,${updates},${time(0)}` };
  return alert({ identifier: text, sent: time(at), infos, ...update, ...fields });
}

function cancel(identifier, at, counties) {
  const vtec = parameter('VTEC', '/O.CAN.KCLE.TO.W.0001.000000T0000Z-260608T2000Z/');
  const infos = counties ? info({ areas: area(counties), more: vtec }) : '';
  return wea(`C-${identifier}-${at}`, { at, updates: identifier, msgType: 'Cancel', infos });
}

/** `inputs` are pairs of a minute and what the receiver is given then. `shown` has each text with its minute. */
async function run(alerts, { wea: keys = '', feed, inputs = [], minutes = 0, ...scene } = {}) {
  const result = await replay({
    cap: { alerts, settings: feed },
    rules: '',
    more: `[speech]\nenabled = false\n[wea]\nsound = false\nvibration = false\n${keys}`,
    direct({ station, at }) {
      for (const [minute, input] of inputs) at(minute * 60, () => station.weaInput(input));
      at(minutes * 60, () => {});
    },
    ...scene,
  });
  const presented = result.having('wea').filter(({ detail }) => detail.decision === 'presented');
  return { ...result, shown: presented.map(({ detail, seconds }) => `${detail.text} ${Math.floor(seconds / 60)}`) };
}

const fix = (minute, position, accuracyM = 5) => [minute, { type: 'fix', position, accuracyM }];
const place = (position) => `[[wea.place]]\nname = "School, east"\nposition = [${position}]`;

test('a place of interest brings its alerts, from any county, with a shape or without', async () => {
  const alerts = [
    wea('near', { center: NEAR }),
    wea('toledo', { center: TOLEDO, counties: [LUCAS] }),
    wea('county', { counties: [LUCAS] }),
    wea('state', { counties: ['026000'] }),
    wea('west-lucas', { center: [41.6, -83.85], counties: [LUCAS] }),
  ];
  const keys = `position = [${HOME}]\n`;
  assert.equal((await run(alerts, { wea: keys })).shown, []);
  const { shown, reasons } = await run(alerts, { wea: `${keys}${place(NEAR)}\n${place(TOLEDO)}` });
  assert.equal(shown, ['near 0', 'toledo 0', 'county 0']);
  assert.match(reasons('wea'), 'a place of interest: School, east');
  assert.equal((await run(alerts.slice(1), { wea: place(TOLEDO) })).shown, ['toledo 0', 'county 0']);
});

test('an area that holds the unit is presented, whatever counties the alert names', async () => {
  const alerts = [wea('none', { center: HOME, counties: [] }), wea('other', { center: HOME, counties: [LUCAS] })];
  assert.equal((await run(alerts, { wea: `position = [${HOME}]` })).shown, ['none 0', 'other 0']);
});

test('a place that a reload adds gets the alerts that are already in force', async () => {
  const { shown } = await run(
    [wea('near', { center: NEAR }), wea('tulsa', { center: TULSA, counties: [TULSA_COUNTY] })],
    {
      wea: `position = [${HOME}]`,
      direct({ station, at }) {
        const more = `[speech]\nenabled = false\n[wea]\nposition = [${HOME}]\n${place(NEAR)}\n${place(TULSA)}`;
        at(60, () => station.reload('a test', parseConfig(configOf({ cap: {}, rules: '', more }), station.configFile)));
        at(300, () => {});
      },
    },
  );
  assert.equal(shown.map((each) => each.split(' ')[0]).sort(), ['near', 'tulsa']);
});

test('follow_updates shows an update that has moved on, but not that of an alert that was held', async () => {
  const alerts = [
    wea('here', { center: HOME }),
    wea('held', { center: NEAR }),
    wea('moved', { at: 5, updates: 'here', center: TOLEDO, counties: [LUCAS] }),
    wea('held-moved', { at: 5, updates: 'held', center: TOLEDO, counties: [LUCAS] }),
  ];
  assert.equal((await run(alerts, { wea: `position = [${HOME}]` })).shown, ['here 0']);
  const { shown } = await run(alerts, { wea: `position = [${HOME}]\nfollow_updates = true` });
  assert.equal(shown, ['here 0', 'moved 5']);
});

for (const profile of ['current', 'proposed']) {
  test(`${profile}: quiet hours keep a less severe alert for as long as it is in force, and never a warning`, async () => {
    const alerts = [
      wea('tornado'),
      wea('amber', AMBER),
      wea('expires', { ...AMBER, until: 20 }),
      wea('cancelled', AMBER),
      wea('replaced', AMBER),
      wea('update', { ...AMBER, at: 2, updates: 'replaced' }),
      cancel('cancelled', 3),
      wea('later', { ...AMBER, at: 160 }),
    ];
    const keys = `profile = "${profile}"\nquiet_hours = { from = "14:00", to = "17:00" }`;
    assert.equal((await run(alerts, { wea: keys })).shown, ['tornado 0', 'amber 150', 'update 150', 'later 160']);
  });
}

test('a deferred alert outlasts a restart, and so does the do-not-disturb switch', async () => {
  const alerts = [wea('amber', { ...AMBER, at: 1 })];
  const first = await run(alerts, { inputs: [[0, { type: 'doNotDisturb', on: true }]] });
  const inputs = [[5, { type: 'doNotDisturb', on: false }]];
  const second = await run(alerts, { folder: first.folder, start: time(200), inputs });
  assert.equal([first.shown, second.shown], [[], ['amber 5']]);
});

test("the menu's choice says which alerts wait, and idle_s makes an untouched unit wait", async () => {
  const alerts = [wea('tornado', { at: 20 }), wea('amber', { ...AMBER, at: 20 })];
  const keys = 'profile = "proposed"\n';
  assert.equal((await run(alerts, { wea: keys })).shown, ['tornado 20', 'amber 20']);
  const inputs = [
    [0, { type: 'choose', option: 'extreme', value: 'dnd' }],
    [0, { type: 'choose', option: 'amber', value: 'on' }],
    [30, { type: 'interact' }],
  ];
  assert.equal((await run(alerts, { wea: `${keys}idle_s = 600`, inputs })).shown, ['amber 20', 'tornado 30']);
});

test('a moving unit is shown a held alert when it drives in, unless the alert has ended', async () => {
  const inArea = { at: 1, center: NEAR };
  const alerts = [
    wea('current', inArea),
    wea('expired', { ...inArea, until: 5 }),
    wea('cancelled', { center: NEAR }),
    cancel('cancelled', 3),
    wea('replaced', { center: NEAR }),
    wea('elsewhere', { at: 1, updates: 'replaced', center: [41.2, -83.5] }),
  ];
  const inputs = [fix(0, HOME), fix(1, HOME), fix(6, HOME, 5000), fix(10, NEAR), fix(11, NEAR)];
  const { shown, having } = await run(alerts, { ...MOVING, inputs });
  assert.equal(shown, ['current 10']);
  assert.is(having('wea').filter(({ detail }) => detail.decision === 'held').length, 5);
});

test('a moving unit gets the alerts of the counties that it drives to, and no others for want of a fix', async () => {
  const alerts = [
    wea('shape', { center: TULSA, counties: [TULSA_COUNTY] }),
    wea('county', { counties: [LUCAS] }),
    wea('cancelled', { counties: [LUCAS] }),
    cancel('cancelled', 1),
    wea('far', { counties: ['006037'] }),
  ];
  const { shown } = await run(alerts, { ...MOVING, inputs: [fix(5, HOME), fix(10, TOLEDO), fix(20, TULSA)] });
  assert.equal(shown, ['county 10', 'shape 20']);
});

test('a warning that is cancelled for another county stands here', async () => {
  const both = { ...AMBER, counties: [WOOD, LUCAS] };
  const alerts = [wea('stands', both), cancel('stands', 1, [LUCAS]), wea('ends', both), cancel('ends', 1, [WOOD])];
  const keys = 'quiet_hours = { from = "14:00", to = "14:40" }';
  assert.equal((await run(alerts, { wea: keys, minutes: 11 })).shown, ['stands 10']);
  // After a restart the cancellations are decided first.
  assert.equal((await run(alerts, { start: time(20) })).shown, ['stands 0']);
});

test('the wait for a fix, the reminders and the gentle signal have keys', async () => {
  const signals = [];
  const keys =
    'profile = "proposed"\nwait_s = 90\nreminders = 1\nreminder_s = 60\nbusy_vibration = "wea"\nsound = false';
  await run([wea('amber', { ...AMBER, center: NEAR })], {
    devices: MOVING.devices,
    more: `[speech]\nenabled = false\n[wea]\n${keys}\n${MOVING.wea}`,
    direct({ station, devices, at }) {
      const halfMinutes = () => Math.floor((devices.clock.nowMs() - START_MS) / 30_000);
      station.on(
        'wea',
        ({ type, sound, vibration }) => type === 'signal' && signals.push([halfMinutes(), sound, vibration]),
      );
      at(600, () => {});
    },
  });
  assert.equal(signals, [
    [3, 'none', 'wea'],
    [5, 'none', 'wea'],
  ]);
});

test('an alert from a file of broadcasts and from a feed is shown once', async () => {
  const files = { 'pdus.txt': Buffer.from(pduOf({ text: 'both' })).toString('hex') };
  assert.equal((await run([wea('both')], { wea: 'file = "pdus.txt"', files })).shown, ['both 0']);
});

test('the WEA channel never airs, starts no hazard, and neither cancels nor delays what was heard', async () => {
  const ean = wea('national').replace('TOR', 'EAN').replace('WXR', 'PEP');
  const { shown, having, reasons } = await run([wea('tornado'), ean, wea('far', { counties: [LUCAS] }), '<alert'], {
    feed: 'channel = "wea"\nblock_channel = "ignore"',
    rules: undefined,
    monitors: { lp1: new Scene().codes(header('SVR')) },
  });
  assert.equal(shown.sort(), ['national 0', 'tornado 0']);
  assert.equal(
    having('airing').map(({ code, source, seconds }) => [code, source, seconds < 13]),
    [['SVR', 'lp1', true]],
  );
  assert.ok(having('received', 'inbox').every(({ hazardId, code }) => !hazardId && !code));
  assert.match(reasons('ignored'), 'not shown as WEA: it is for other places');
  assert.is(having('rejected', 'inbox').length, 1);
  assert.equal((await run([wea('tornado')], { feed: 'channel = "wea"\nsignature = "signed"' })).shown, []);
});

test('settings that could do nothing are refused', () => {
  const feed = '[[feed]]\nname = "phones"\nkind = "ipaws"\nchannel = "wea"\n';
  for (const [more, mistake] of [
    [feed, /feed.channel is "wea", but nothing would show/],
    [`${feed}method = "index"\n[wea]`, /feed.method cannot be "index"/],
    [`${feed}[wea]\n[[rule]]\nsources = ["phones"]\naction = "relay"`, /never airs, but a rule names/],
    ['[wea]\nquiet_hours = { from = "7:00", to = "07:00" }', /wea.quiet_hours ends when it begins/],
    ['[[wea.place]]\nname = "School"', /wea.place.position is missing/],
  ])
    assert.throws(() => parseConfig(configOf({ more }), 'tocsin.toml'), mistake);
});

test.run();
