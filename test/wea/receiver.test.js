import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { generateTone } from '../../dist/core/tones.js';
import { encodeWea } from '../../dist/wea/codec.js';
import { findLinks } from '../../dist/wea/links.js';
import { WeaReceiver } from '../../dist/wea/receiver.js';
import { weaTimeline } from '../../dist/wea/signals.js';
import {
  AREA,
  Device,
  HOUR,
  INSIDE,
  idsWith,
  MINUTE,
  OUTSIDE,
  pduOf,
  range,
  SECOND,
  START_MS,
  square,
  whamOf,
} from './support.js';

const fenced = { geometries: AREA };
const WHAM = whamOf([[4371, 0x4010]]);
const signalsOf = (device) => device.events('signal').map(({ sound, vibration }) => `${sound} ${vibration}`);

// Options

test('RQMT-0460, 0490, 0500, 0640, 1020, 1030, 1090, 1120, 1180, 1190: all but tests, exercises and carrier messages are on at first', () => {
  assert.equal(idsWith('presented'), [...range(4370, 4379), 4396]);
  assert.equal(idsWith('discarded'), [4380, 4381, 4382, 4398]);
});

test('RQMT-0060, 0650, 1060, 1070, 1080, 1100, 1170: each opt-out stops its own alerts and no others', () => {
  const stopped = (option) =>
    idsWith('discarded', { options: { [option]: 'off' } }).filter((id) => !idsWith('discarded').includes(id));
  assert.equal(['severe', 'extreme', 'amber', 'publicSafety'].map(stopped), [
    range(4373, 4378),
    range(4371, 4378),
    [4379],
    [4396],
  ]);
});

test('RQMT-0050, 0450, 0470, 0480, 0510, 0520, 0660, 1040, 1110: a class that is on is presented like any alert', () => {
  for (const [option, messageId] of [
    ['localTest', 4398],
    ['monthlyTest', 4380],
    ['publicSafety', 4396],
  ]) {
    const device = new Device({ position: INSIDE });
    device.send({ type: 'choose', option, value: 'on' });
    assert.is(device.hear({ messageId, ...fenced }), 'presented');
    assert.equal(signalsOf(device), ['wea wea']);
    assert.is(device.hear({ messageId, serial: 1, geometries: [square(0, 0)] }), 'held');
  }
});

test('RQMT-0010, 1050: a National Alert cannot be turned off', () => {
  assert.equal(
    idsWith('presented', { options: { extreme: 'off', amber: 'off', publicSafety: 'off' }, languages: [] }),
    [4370],
  );
  assert.throws(() => new Device({ options: { national: 'off' } }), /always presented/);
  assert.throws(() => new Device().send({ type: 'choose', option: 'national', value: 'off' }), /always presented/);
});

test('RQMT-1160, 1180, 1190: the menu is that of Annex A, without the hidden classes', () => {
  const device = new Device();
  const menu = () => device.receiver.menu().map(({ option, value, choices }) => `${option} ${value} ${choices}`);
  const choose = (option, value) => device.send({ type: 'choose', option, value });
  assert.equal(menu(), [
    'national on on',
    'severe on on,off',
    'extreme on on',
    'amber on on,off',
    'publicSafety on on,off',
    'localTest off on,off',
    'monthlyTest off on,off',
  ]);
  assert.throws(() => choose('extreme', 'off'), /does not offer/);
  assert.throws(() => choose('exercise', 'on'), /does not offer/);
  assert.throws(() => choose('amber', 'dnd'), /on or off/);
  choose('severe', 'off');
  choose('extreme', 'off');
  assert.is(device.hear(), 'discarded');
  choose('severe', 'on');
  assert.is(device.hear(), 'presented');
});

// Languages

test('RQMT-0530, 0540, 1300, 1310, 1320, 1330, 1340, 1350, 1360: preferred languages choose among the additional identifiers only', () => {
  const options = { localTest: 'on', monthlyTest: 'on', exercise: 'on', operator: 'on' };
  const presented = (languages, language) =>
    range(4370, 4399).filter(
      (messageId) => new Device({ options, languages }).hear({ messageId, language }) === 'presented',
    );
  const main = [...range(4370, 4382), 4396, 4398];
  assert.equal(presented(undefined, 'es'), main);
  assert.equal(presented(['es'], 'en'), main);
  assert.equal(presented(['en'], null), main);
  for (const language of ['es', 'fr', null]) assert.equal(presented(['es', 'fr'], language), range(4370, 4399));
  assert.equal(presented(undefined, 'en'), range(4370, 4399));
});

test('RQMT-1130, 1140, 1150: an opt-out holds in every language', () => {
  const device = new Device({ languages: ['es'], options: { amber: 'off' } });
  assert.equal(
    [4379, 4392, 4397].map((messageId) => device.hear({ messageId, language: 'es' })),
    ['discarded', 'discarded', 'presented'],
  );
});

test('RQMT-0550, 0560, 0570, 0580, 0590, 0600: each language stands alone', () => {
  const device = new Device({ languages: ['es', 'fr'] });
  const all = [{ messageId: 4384, language: 'es' }, {}, { messageId: 4384, language: 'fr' }];
  assert.equal(
    all.map((message) => device.hear(message)),
    Array(3).fill('presented'),
  );
  assert.equal(
    all.map((message) => device.hear(message)),
    Array(3).fill('duplicate'),
  );
  assert.is(device.hear({ messageId: 4384, language: null, text: 'á' }), 'duplicate');
  assert.is(device.receiver.unacknowledged().length, 3);
});

// Duplicates

test('RQMT-0610, 0620, 0630: a duplicate is the same identifier and serial number, whatever the text', () => {
  const device = new Device();
  assert.is(device.hear({ text: 'x'.repeat(360) }), 'presented');
  assert.is(
    device.hear(encodeWea({ messageId: 4371, serial: 0x4010, language: 'en', text: 'Short' }, { format: 'gsm' })[0]),
    'duplicate',
  );
  for (const other of [{ serial: 0x4011 }, { serial: 0x0010 }, { messageId: 4372 }])
    assert.is(device.hear(other), 'presented');
  device.wait(24 * HOUR);
  assert.is(device.hear(), 'duplicate');
  device.wait(1);
  assert.is(device.hear(), 'presented');
});

test('RQMT-0220, 1010: duplicates, held alerts, pages and choices outlast a restart', () => {
  const device = new Device();
  const pages = encodeWea({ messageId: 4372, serial: 1, text: 'x'.repeat(100) }, { format: 'gsm' });
  device.hear({ serial: 2 });
  device.fix(OUTSIDE);
  device.hear(fenced);
  device.hear(pages[1]);
  device.send({ type: 'choose', option: 'amber', value: 'off' });
  device.send({ type: 'settings', settings: { sound: false, vibration: false, languages: ['es'] } });
  const before = device.receiver.settings();
  device.restart();
  assert.equal(device.receiver.settings(), before);
  assert.equal(
    [device.hear({ serial: 2 }), device.hear(pages[0]), device.hear(WHAM), device.fix(INSIDE)],
    ['duplicate', 'presented', '', 'presented'],
  );
  assert.is(new WeaReceiver({ waitS: 5 }, device.receiver.save()).settings().waitS, 5);
});

// Geofencing

test('RQMT-0730, 0735: with no area, or location off, an alert is presented at once', () => {
  assert.is(new Device({ position: OUTSIDE }).hear(), 'presented');
  assert.is(new Device({ position: OUTSIDE, location: 'off' }).hear(fenced), 'presented');
  const device = new Device();
  assert.equal(
    [device.hear(fenced), device.send({ type: 'settings', settings: { location: 'off' } })],
    ['', 'presented'],
  );
});

test('RQMT-0670, 0720, 0760, 0770: an alert is presented inside any one of 10 shapes with 100 coordinates', () => {
  const ring = (lat) => range(0, 10).map((i) => [lat + 0.4 * Math.sin(i * 0.57), -97 + 0.4 * Math.cos(i * 0.57)]);
  const geometries = [
    ...range(30, 38).map((lat) => ({ type: 'polygon', points: ring(lat) })),
    { type: 'circle', center: [39, -97], radiusM: 40_000 },
  ];
  for (const lat of range(30, 39)) {
    assert.is(new Device({ position: [lat, -97] }).hear({ geometries }), 'presented');
    assert.is(new Device({ position: [lat + 0.5, -97] }).hear({ geometries }), 'held');
  }
});

test('RQMT-0740: with no fix in the wait time the alert is presented', () => {
  for (const [waitS, expectedS] of [
    [5, 5],
    [254, 254],
    [255, 30],
    [null, 30],
  ]) {
    const device = new Device();
    device.fix(OUTSIDE);
    device.wait(MINUTE);
    assert.is(device.hear({ ...fenced, waitS }), '');
    assert.is(device.events('locate')[0].untilMs, device.nowMs + expectedS * SECOND);
    assert.equal(
      [device.hear(fenced), device.wait(expectedS * SECOND - 1), device.wait(1)],
      ['duplicate', '', 'presented'],
    );
  }
  assert.is(new Device({ position: OUTSIDE }).hear({ ...fenced, waitS: 0 }), 'presented');
});

test('RQMT-0750: only a fix better than 0.1 mile, and clear of the edge, holds an alert', () => {
  const after = (...fixes) => {
    const device = new Device();
    device.hear(fenced);
    return [...fixes.map((fix) => device.fix(...fix)), device.wait(30 * SECOND)].join('|');
  };
  assert.is(after([OUTSIDE, 160]), 'held|');
  assert.is(after([OUTSIDE, 161]), '|presented');
  assert.is(after([OUTSIDE, 2000], [OUTSIDE, 20]), '|held|');
  assert.is(after([INSIDE, 2000]), 'presented|');
  assert.is(after([[36.0005, -97.5], 100]), '|presented');
  assert.is(after([[36.0005, -97.5], 30]), 'held|');
  assert.is(new Device({ position: OUTSIDE, positionAccuracyM: 500 }).hear(fenced), 'presented');
});

test('RQMT-0680: an alert that the settings stop asks for no position', () => {
  const device = new Device({ options: { extreme: 'off' } });
  assert.equal([device.hear(fenced), device.events('locate')], ['discarded', []]);
});

test('RQMT-0780: a held alert shows nowhere and makes no signal', () => {
  const device = new Device({ position: OUTSIDE });
  assert.equal([device.hear({ ...fenced, text: 'Secret' }), device.hear(fenced)], ['held', 'duplicate']);
  device.send({ type: 'delete', id: 1 });
  const { receiver } = device;
  assert.equal(
    [receiver.history(), receiver.unacknowledged(), receiver.deferredCount(), signalsOf(device)],
    [[], [], 0, []],
  );
  assert.not.match(JSON.stringify(device.log), 'Secret');
  device.send({ type: 'settings', settings: { position: INSIDE } });
  assert.equal([device.hear(WHAM), device.last.alert.text], ['presented', 'Secret']);
});

test('RQMT-0790: a WHAM has the held alerts that it lists tested again', () => {
  const device = new Device();
  device.fix(OUTSIDE);
  device.hear(fenced);
  device.hear({ ...fenced, serial: 2 });
  assert.is(device.hear(WHAM), 'held');
  device.wait(MINUTE);
  assert.equal([device.fix(INSIDE), device.hear(fenced), device.hear(WHAM)], ['', 'duplicate', 'presented']);
  assert.equal([device.last.serial, device.last.alert.receivedAtMs], [0x4010, START_MS]);
  assert.equal([device.hear(WHAM), device.last.messageId], ['discarded', 4400]);
  device.send({ type: 'settings', settings: { options: { extreme: 'off' } } });
  assert.is(device.hear(whamOf([[4371, 2]])), 'discarded');
  assert.is(device.receiver.history().length, 1);
});

test('a WHAM of type 2 tests each alert against all their areas, for the longest of their waits', () => {
  for (const [type, expected] of [
    [1, 'presented held'],
    [2, 'presented presented'],
  ]) {
    const device = new Device();
    device.fix(OUTSIDE);
    device.hear({ ...fenced, serial: 1, waitS: 5 });
    device.hear({ geometries: [square(0, 0)], serial: 2, waitS: 60 });
    device.wait(MINUTE);
    device.hear(
      whamOf(
        [
          [4371, 1],
          [4371, 2],
        ],
        type,
      ),
    );
    assert.equal([device.wait(59 * SECOND), device.fix(INSIDE)], ['', expected]);
  }
});

test('a shared area too large to test presents its alerts', () => {
  const device = new Device({ position: OUTSIDE });
  const geometries = [
    { type: 'polygon', points: range(1, 51_000).map((i) => [Math.sin(i / 9000), Math.cos(i / 9000)]) },
  ];
  for (const serial of [1, 2])
    assert.is(device.send({ type: 'message', message: { messageId: 4371, serial, text: 'x', geometries } }), 'held');
  assert.is(
    device.hear(
      whamOf(
        [
          [4371, 1],
          [4371, 2],
        ],
        2,
      ),
    ),
    'presented presented',
  );
});

test('RQMT-0800: a held alert is kept for 24 hours', () => {
  const device = new Device({ position: OUTSIDE });
  device.hear(fenced);
  device.wait(24 * HOUR);
  assert.is(device.hear(WHAM), 'held');
  device.wait(1);
  assert.equal([device.hear(WHAM), device.receiver.save().entries], ['discarded', []]);
});

test('a malformed or empty warning area presents the alert; a malformed PDU is reported', () => {
  const device = new Device({ position: OUTSIDE });
  assert.equal([device.hear(pduOf(fenced).subarray(0, 20)), device.events('malformed').length], ['', 1]);
  assert.is(device.hear(pduOf(fenced).subarray(0, -3)), 'presented');
  assert.match(device.last.reason, 'malformed');
  assert.is(device.hear({ serial: 2, geometries: [{ type: 'circle', center: INSIDE, radiusM: 0 }] }), 'presented');
});

test('an alert that lacks a page is never presented, and is reported in the end', () => {
  const device = new Device();
  device.hear(encodeWea({ messageId: 4371, serial: 1, text: 'x'.repeat(200) }, { format: 'gsm' })[1]);
  assert.equal([device.wait(HOUR), device.last.reason], ['discarded', 'incomplete: page 1, 3 of 3 never came']);
});

// Presenting

test('RQMT-0080, 0270: the history keeps an alert for 24 hours or until it is deleted', () => {
  const device = new Device();
  device.hear({ text: 'First' });
  device.wait(HOUR);
  device.hear({ serial: 2, text: 'Second' });
  device.hear({ serial: 3, text: 'Third' });
  device.send({ type: 'acknowledge' });
  device.send({ type: 'delete', id: device.last.alert.id });
  assert.not.match(JSON.stringify(device.receiver.save()), 'Third');
  assert.is(device.hear({ serial: 3 }), 'duplicate');
  const texts = (ms) => device.wait(ms) + device.receiver.history().map((alert) => alert.text);
  assert.equal([texts(23 * HOUR), texts(1), texts(HOUR)], ['Second,First', 'Second', '']);
  assert.is(device.receiver.nextWakeMs(), null);
});

test('RQMT-0230, 0830, 0980: the text is presented as received, with its class and the signal', () => {
  const device = new Device();
  const text = ' ¡Evacúe! <b>Now</b>\nSee ready.gov ';
  device.hear({ text, language: 'es' });
  const { alert } = device.last;
  assert.equal(
    [alert.text, alert.name.en, alert.links[0].href, signalsOf(device)],
    [text, 'Extreme Alert', 'https://ready.gov/', ['wea wea']],
  );
});

test('RQMT-0890, 0900, 0920: other broadcasts neither stop an alert nor displace it', () => {
  const device = new Device();
  assert.equal(
    [50, 4370, 4352, 4371, 4401].map((messageId) => device.hear({ messageId })),
    ['discarded', 'presented', 'discarded', 'presented', 'discarded'],
  );
  assert.is(device.receiver.unacknowledged().length, 2);
});

test('RQMT-0990, 1000: several alerts stay until each is acknowledged, National first, and extend the signal', () => {
  const device = new Device();
  for (const messageId of [4379, 4370, 4371]) device.hear({ messageId }) && device.wait(SECOND);
  const waiting = () => device.receiver.unacknowledged().map((alert) => alert.messageId);
  assert.equal(waiting(), [4370, 4371, 4379]);
  device.wait(MINUTE);
  assert.equal(
    device.events('signal').map(({ atMs, ids }) => [atMs, ids]),
    [
      [0, [1]],
      [11_000, [2, 3]],
    ],
  );
  device.send({ type: 'acknowledge', id: 2 });
  assert.equal(waiting(), [4371, 4379]);
});

test('RQMT-0110, 0130, 0160: the cadence is 2, 1 and 1 s, twice, and is in step with the attention signal', () => {
  const device = new Device();
  device.hear();
  const { timeline } = device.events('signal')[0];
  assert.equal(
    timeline.map(({ atMs, durationMs }) => [atMs, atMs + durationMs]),
    [
      [0, 2000],
      [2500, 3500],
      [4000, 5000],
      [5500, 7500],
      [8000, 9000],
      [9500, 10_500],
    ],
  );
  const tone = generateTone('wea', { sampleRateHz: 8000 });
  for (let ms = 0; ms < 10_500; ms += 100) {
    const sounding = tone.subarray((ms + 20) * 8, (ms + 80) * 8).some(Boolean);
    assert.is(
      sounding,
      timeline.some(({ atMs, durationMs }) => ms >= atMs && ms < atMs + durationMs),
    );
  }
  assert.equal(weaTimeline('none'), []);
});

test('RQMT-1200, 1210, 1250, 1260: muted sound or vibration stays so, even for a National Alert', () => {
  const signals = (settings) => {
    const device = new Device(settings);
    assert.is(device.hear({ messageId: 4370 }), 'presented');
    return signalsOf(device);
  };
  assert.equal([{ sound: false }, { vibration: false }, { sound: false, vibration: false }].map(signals), [
    ['none wea'],
    ['wea none'],
    [],
  ]);
});

test('RQMT-0020, 0030, 0040, 0120, 0140, 0330, 0810, 0820, 1240, 1290: a busy device presents at once, with the chosen signal', () => {
  for (const busySound of ['none', 'notify', 'wea']) {
    for (const busyVibration of ['none', 'notify', 'wea']) {
      const device = new Device({ busySound, busyVibration });
      device.send({ type: 'busy', on: true });
      assert.is(device.hear(), 'presented');
      device.wait(MINUTE);
      device.send({ type: 'busy', on: false });
      device.hear({ serial: 2 });
      assert.equal(
        signalsOf(device),
        [`${busySound} ${busyVibration}`, 'wea wea'].filter((pair) => pair !== 'none none'),
      );
    }
  }
});

test('RQMT-0260, 1230, 1280: reminders repeat until acknowledged, which also stops the signal', () => {
  const ignored = new Device({ reminders: 2, reminderS: 60 });
  ignored.hear();
  ignored.wait(HOUR);
  assert.equal(
    ignored.events('signal').map(({ atMs, reminder }) => [atMs, reminder]),
    [
      [0, false],
      [MINUTE, true],
      [2 * MINUTE, true],
    ],
  );
  assert.is(ignored.receiver.unacknowledged().length, 1);
  const device = new Device();
  device.hear();
  device.wait(2 * MINUTE + SECOND);
  device.send({ type: 'acknowledge', id: 1 });
  device.wait(HOUR);
  assert.equal(
    device.log.map(({ type }) => type),
    ['decision', 'signal', 'signal', 'silence'],
  );
});

test('RQMT-0070, 0320, 0840: web addresses and telephone numbers are found', () => {
  const cases = {
    'See https://example.org/a?b=1. Or (www.example.com/x), READY.GOV, bit.ly/3aB.': [
      'https://example.org/a?b=1',
      'https://www.example.com/x',
      'https://ready.gov/',
      'https://bit.ly/3aB',
    ],
    'Call 911, 9-1-1 or (202) 555-0143; 1-202-555-0144, 202.555.0145, 2025550146.': [
      'tel:911',
      'tel:911',
      'tel:+12025550143',
      'tel:+12025550144',
      'tel:+12025550145',
      'tel:+12025550146',
    ],
    'Dial 511. Llame al 211. Call 555-0143 or 1-800-THE-LOST. +44 20 7946 0000': [
      'tel:511',
      'tel:211',
      'tel:5550143',
      'tel:+18008435678',
      'tel:+442079460000',
    ],
    'Leave now.It is 8:00 PM on 2026-06-08 at 411 Main St, US-311, LIC/911-ABC, 800-1200 hrs, 35.2025550143, 911th Ave':
      [],
    'javascript:alert(1) ftp://example.org //example.org someone@example.org': [],
    'https://example.org/202-555-0143': ['https://example.org/202-555-0143'],
  };
  for (const [text, hrefs] of Object.entries(cases)) {
    const links = findLinks(text);
    assert.equal(
      links.map((link) => link.href),
      hrefs,
    );
    for (const link of links) assert.is(text.slice(link.start, link.end), link.text);
  }
});

// The clock, saved state and bad input

test('a clock that goes back delays no alert, and one that is set loses none', () => {
  const device = new Device();
  device.hear({ serial: 2 });
  device.hear(fenced);
  device.nowMs = 0;
  device.send({ type: 'tick' });
  assert.is(device.wait(30 * SECOND), 'presented');
  assert.is(device.receiver.history().length, 2);
  const unset = new Device();
  unset.nowMs = 0;
  unset.hear();
  unset.nowMs = START_MS;
  unset.send({ type: 'clockStep', byMs: START_MS });
  assert.equal([unset.hear(), unset.receiver.unacknowledged()[0].receivedAtMs], ['duplicate', START_MS]);
});

test('state of version 1 opens, and other things are refused', () => {
  const entry = {
    ...{
      id: 4,
      messageId: 4371,
      serial: 0x4010,
      language: 'en',
      text: 'Kept',
      geometries: AREA,
      waitS: null,
      places: [],
    },
    copies: [{ carrier: '', serial: 0x4010, textHash: '0', short: true }],
    ...{ receivedAtMs: START_MS, lastHeardMs: START_MS, status: { is: 'held' } },
  };
  const saved = {
    version: 1,
    changes: { sound: false },
    nextId: 5,
    entries: [entry],
    pageSets: [],
    doNotDisturb: false,
    idleSinceMs: START_MS,
    awakeUntilMs: null,
  };
  const [decision, signal] = new WeaReceiver({ position: INSIDE }, saved).handle(
    { type: 'pdu', pdu: WHAM },
    START_MS + HOUR,
  );
  assert.equal([decision.alert.text, decision.alert.id, signal.sound], ['Kept', 4, 'none']);
  assert.throws(() => new WeaReceiver({}, { ...saved, version: 2 }), /later Tocsin/);
  for (const bad of [
    null,
    'x',
    {},
    { ...saved, entries: [{ ...entry, status: { is: 'lost' } }] },
    { ...saved, pageSets: [{}] },
  ]) {
    assert.throws(() => new WeaReceiver({}, bad), /damaged/);
  }
});

test('a wrong setting or input is refused by name, and changes nothing', () => {
  assert.throws(() => new Device({ langauges: [] }), /no WEA setting "langauges"/);
  assert.throws(() => new Device({ position: [-97, 35] }), /position/);
  assert.throws(() => new Device({ quietHours: { from: '22:00', to: '07:00', timeZone: 'Mars' } }), /quietHours/);
  const device = new Device();
  device.hear(fenced);
  const before = device.receiver.save();
  device.nowMs += HOUR;
  const inputs = [
    null,
    {},
    { type: 'fix', position: INSIDE },
    { type: 'delete' },
    { type: 'pdu' },
    { type: 'message' },
    { type: 'settings', settings: { sound: 0 } },
  ];
  for (const input of inputs)
    assert.throws(
      () => device.send(input),
      (error) => error.name === 'TocsinError',
    );
  assert.throws(() => device.receiver.handle({ type: 'tick' }), /time/);
  assert.equal(device.receiver.save(), before);
});

test('a flood is held in bounded memory, and the newest alert is still presented', () => {
  const device = new Device({ sound: false, vibration: false });
  for (const serial of range(1, 1010))
    assert.is(device.send({ type: 'message', message: { messageId: 4371, serial, text: 'x' } }), 'presented');
  assert.is(device.receiver.save().entries.length, 1000);
});

test('whatever happens, no alert is presented twice or goes unsettled, and restarts change no decision', () => {
  const ids = fc.tuple(fc.constantFrom(4370, 4371, 4379), fc.nat(2));
  const step = fc.oneof(
    fc.tuple(ids, fc.boolean()).map(
      ([[messageId, serial], area]) =>
        (device) =>
          device.hear({ messageId, serial, ...(area && fenced) }),
    ),
    ids.map((id) => (device) => device.hear(whamOf([id]))),
    // A fix is not saved, so each is left to grow old.
    fc
      .tuple(fc.constantFrom(INSIDE, OUTSIDE), fc.constantFrom(10, 500))
      .map((fix) => (device) => device.fix(...fix) + device.wait(6 * SECOND)),
    fc.constantFrom(SECOND, MINUTE, 31 * MINUTE).map((ms) => (device) => device.wait(ms)),
    fc
      .constantFrom(
        { type: 'interact' },
        { type: 'acknowledge' },
        { type: 'delete', id: 1 },
        { type: 'doNotDisturb', on: true },
        { type: 'doNotDisturb', on: false },
      )
      .map((input) => (device) => device.send(input)),
  );
  const property = fc.property(
    fc.constantFrom('current', 'proposed'),
    fc.array(step, { maxLength: 40, size: 'max' }),
    (profile, steps) => {
      const [steady, restarted] = [new Device({ profile }), new Device({ profile })];
      for (const act of [...steps, (device) => device.wait(2 * HOUR)]) {
        restarted.restart();
        assert.is(act(restarted), act(steady));
      }
      const presented = steady.log.flatMap(({ alert }) => (alert ? `${alert.messageId}/${alert.serial}` : []));
      assert.is(new Set(presented).size, presented.length);
      assert.ok(steady.receiver.save().entries.every(({ status }) => !['locating', 'deferred'].includes(status.is)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test.run();
