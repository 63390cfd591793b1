import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describeHealth } from '../../dist/fleet/health.js';
import { Ledger } from '../../dist/fleet/ledger.js';
import { HEALTH_EXPIRY_S } from '../../dist/fleet/payloads.js';
import { tally } from '../../dist/fleet/tally.js';
import { statusOf } from '../support/fleet.js';
import { header, relayed, START_MS } from '../support/station.js';

const at = (seconds) => new Date(START_MS + seconds * 1000).toISOString();
const TOR = header('TOR');
const CAP = {
  sender: 'office@example.org',
  identifier: 'A-1',
  sent: '2026-06-08T14:29:40-04:00',
  msgType: 'Alert',
  test: false,
  signature: 'absent',
};

function unit(name, location = '039173', more = {}, delivery = {}) {
  const settings = { station: 'WXYZ/FM', locations: [location], health_s: 60, wea: false };
  const health = describeHealth(statusOf({ time: at(0) }), settings, {
    state: 'running',
    joinedAt: at(-9),
    lastAlert: null,
  });
  return [
    { topic: `tocsin/${name}/status`, payload: 'online' },
    { topic: `tocsin/${name}/health`, payload: JSON.stringify({ ...health, ...more }), ...delivery },
  ];
}

const receipt = (name, seconds, fields) => ({
  topic: `tocsin/${name}/receipt/${seconds}`,
  payload: JSON.stringify({ version: 1, time: at(seconds), ...fields }),
});
const heard = (name, seconds, text = TOR, more = {}) =>
  receipt(name, seconds, { type: 'heard', header: text, via: 'audio', source: 'lp1', ...more });
const wea = (name, seconds, messageId = 4371) => receipt(name, seconds, { type: 'wea', messageId, serial: 7 });

function report(messages, options) {
  const ledger = new Ledger('tocsin');
  for (const message of messages.flat()) ledger.take(message, START_MS);
  return tally(ledger, { nowMs: START_MS, ...options });
}

const missed = (alert) => alert.missed.map(({ unit }) => unit);

const SCENE = [
  unit('a'),
  unit('b', '139173'),
  unit('deaf'),
  unit('off', '039173', { state: 'stopped' }),
  unit('far', '048001'),
  unit('overhears', '039051'),
  unit('new', '039173', { joinedAt: at(500) }),
  unit('wea-only', '039173', { monitors: [], wea: true }),
  heard('a', 0, header('TOR', { period: '0045-1591829' }), { via: 'cap', source: 'ipaws', cap: CAP }),
  heard('a', 5),
  heard('b', 30, relayed(TOR)),
  heard('overhears', 6),
  receipt('a', 12, { type: 'aired', header: relayed(TOR), via: 'audio', source: 'lp1', complete: true }),
].flat();

test('copies by CAP, off air and relayed are one alert, with each path, its delay and who missed it', () => {
  const { alerts, summary } = report(SCENE);
  assert.is(alerts.length, 1);
  assert.equal(
    alerts[0].heard.map(({ unit, via, lateS, behindS, inArea }) => [unit, via, lateS, behindS, inArea]),
    [
      ['a', 'cap', 20, 0, true],
      ['a', 'audio', 25, 5, true],
      ['overhears', 'audio', 26, 6, false],
      ['b', 'audio', 50, 30, true],
    ],
  );
  assert.equal(alerts[0].missed, [
    { unit: 'deaf', down: false },
    { unit: 'off', down: true },
  ]);
  assert.equal([summary.inArea, summary.missed, summary.relay.maxS, summary.endToEnd.maxS], [4, 2, 12, 32]);
  assert.equal(summary.heard.audio, { count: 3, medianS: 26, p95S: 50, maxS: 50 });
});

test('neither the order of delivery nor repeats change the report', () => {
  const shuffled = fc.shuffledSubarray([...SCENE, ...SCENE], { minLength: 2 * SCENE.length });
  fc.assert(
    fc.property(shuffled, (messages) => assert.equal(report(messages), report(SCENE))),
    { seed: 1, numRuns: 40 },
  );
});

test('a national alert is for everyone, and updates, cancels and tests are counted apart', () => {
  const { alerts, summary } = report([
    unit('a'),
    unit('far', '048001'),
    heard('a', 1, header('NPT', { org: 'PEP', places: '011001' })),
    heard('a', 2, TOR, { via: 'cap', cap: { ...CAP, msgType: 'Update' } }),
    heard('a', 3, null, { via: 'cap', cap: { ...CAP, identifier: 'A-2', msgType: 'Cancel' } }),
    heard('a', 4, header('TOR', { period: '0100-1591829' }).replace('+0100', '+0600')),
  ]);
  assert.equal(alerts.map(missed), [['far'], [], [], []]);
  assert.equal([summary.alerts, summary.updates, summary.cancels, summary.tests], [1, 1, 1, 1]);
});

test('a WEA alert is missed by sensors of the same county and carrier, and its serial can be used again', () => {
  const sensor = (name, location, carrier = 'one') => unit(name, location, { wea: true, carrier });
  const { alerts } = report([
    [
      sensor('a'),
      sensor('b'),
      sensor('c'),
      sensor('rival', '039173', 'two'),
      sensor('far', '048001'),
      unit('eas'),
    ].flat(),
    [wea('a', 1), wea('b', 4), wea('a', 9, 4370), wea('c', 200_000)],
  ]);
  assert.equal(alerts.map(missed), [['c'], ['b', 'c', 'far'], ['a', 'b']]);
  assert.equal(alerts[0].heard[1], {
    unit: 'b',
    time: at(4),
    via: 'wea',
    source: 'one',
    lateS: null,
    behindS: 3,
    inArea: true,
  });
});

test("a unit is down by its will or its silence, which the broker's clock measures and not its own", () => {
  const aged = (ageS) => ({ isRetained: true, expiryS: HEALTH_EXPIRY_S - ageS });
  const { units } = report(
    [
      unit('lost'),
      { topic: 'tocsin/lost/status', payload: 'offline' },
      unit('silent', '039173', {}, aged(200)),
      unit('slow-clock', '039173', { time: at(-3610) }, aged(10)),
    ],
    { expected: ['absent'] },
  );
  assert.equal(
    units.map(({ reason }) => reason),
    ['never seen', 'lost', 'silent', null],
  );
  assert.is(units[3].clockAheadS, -3600);
});

test('a field of any wrong shape is skipped, and never stops the report', () => {
  const originals = SCENE.filter(({ payload }) => payload.startsWith('{'));
  fc.assert(
    fc.property(fc.constantFrom(...originals), fc.nat(), fc.jsonValue(), ({ topic, payload }, index, value) => {
      const fields = JSON.parse(payload);
      const key = Object.keys(fields)[index % Object.keys(fields).length];
      const { alerts } = report([SCENE, { topic, payload: JSON.stringify({ ...fields, [key]: value }) }]);
      assert.ok(alerts[0].heard.length >= 3);
    }),
    { seed: 2, numRuns: 200 },
  );
  const later = [heard('a', 1, TOR, { version: 2 }), heard('a', 2, TOR, { added: 1 })];
  const { alerts, summary } = report([...later, heard('a', 3, TOR, { time: '2026-02-30T00:00:00Z' })]);
  assert.equal([alerts[0].firstAt, summary.unreadable], [at(2), 2]);
});

test('what the broker has dropped or let expire is forgotten', () => {
  const ledger = new Ledger('tocsin');
  ledger.take({ ...heard('a', 1), expiryS: 5 }, 0);
  ledger.take(heard('b', 1), 0);
  ledger.take({ ...heard('b', 1), payload: '' }, 0);
  ledger.expire(4000);
  assert.equal([...ledger.units.keys()], ['a']);
  ledger.expire(5000);
  assert.is(ledger.units.size, 0);
});

test.run();
