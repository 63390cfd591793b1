import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { classifyWea } from '../../dist/wea/classes.js';
import { AREA, Device, HOUR, idsWith, MINUTE, OUTSIDE, range, START_MS } from './support.js';

const profile = 'proposed';
const DND = { type: 'doNotDisturb', on: true };
const amber = { messageId: 4379 };
const MAIN = [...range(4370, 4382), 4396, 4398];
const TESTS = [4380, 4381, 4382, 4398];

test("Appendix A's defaults, signals and colors", () => {
  assert.equal(idsWith('presented', { profile }), [...range(4370, 4379), 4396]);
  assert.equal(idsWith('deferred', { profile }, DND), [4377, 4378, 4379, 4396]);
  assert.equal(idsWith('deferred', {}, DND), []);
  const notified = MAIN.filter((messageId) => {
    const device = new Device({
      profile,
      options: { localTest: 'on', monthlyTest: 'on', exercise: 'on', operator: 'on' },
    });
    device.hear({ messageId });
    const [{ sound, vibration, timeline }] = device.events('signal');
    assert.equal([vibration, timeline.length], [sound, sound === 'wea' ? 6 : 2]);
    return sound === 'notify';
  });
  assert.equal(notified, [4377, 4378, 4379, 4396]);
  const colors = 'black purple purple orange orange red red yellow yellow blue green grey grey blue green';
  assert.is(MAIN.map((id) => classifyWea(id, profile).color).join(' '), colors);
  assert.is([...range(4383, 4395), 4397, 4399].map((id) => classifyWea(id, profile).color).join(' '), colors);
});

test('classes have their proposed names, in English and Spanish', () => {
  const names = (id) => Object.values(classifyWea(id, profile).name);
  assert.equal(names(4370), ['National Emergency Alert', 'Advertencia nacional de emergencia']);
  for (const id of [4371, 4377, 4384]) assert.equal(names(id), ['Emergency Alert', 'Advertencia de emergencia']);
  for (const id of [4372, 4378, 4391])
    assert.equal(names(id), ['Weather or Natural Hazard Alert', 'Advertencia de clima o peligro natural']);
  assert.equal(names(4392), [
    'Missing or Wanted Person Information',
    'Información sobre personas desaparecidas o buscadas',
  ]);
  assert.equal(
    [classifyWea(4379).name.en, classifyWea(4372).certainty, classifyWea(4400)],
    ['AMBER Alert', 'likely', undefined],
  );
});

test('each nested option governs what section 4.1 says', () => {
  const stopped = (option) =>
    idsWith('discarded', { profile, options: { [option]: 'off' } }).filter((id) => !TESTS.includes(id));
  assert.equal(['extreme', 'severeEmergency', 'severeNatural', 'severeExpected'].map(stopped), [
    range(4371, 4378),
    [4373, 4375, 4377],
    [4374, 4376, 4378],
    [4377, 4378],
  ]);
  assert.equal(idsWith('presented', { profile, options: { extreme: 'dnd' } }, DND), [4370]);
});

test("the menu is table 10's, and an option rules those nested in it", () => {
  const device = new Device({ profile });
  const menu = () =>
    device.receiver
      .menu()
      .map(({ option, depth, value, choices }) => `${'>'.repeat(depth)}${option} ${value} ${choices}`);
  const initial = menu();
  assert.equal(initial, [
    'national on on',
    'extreme on on,dnd,off',
    '>severeEmergency on on,dnd,off',
    '>severeNatural on on,dnd,off',
    '>>severeExpected dnd on,dnd,off',
    'amber dnd on,dnd,off',
    'publicSafety dnd on,dnd,off',
    'localTest off on,off',
  ]);
  device.send({ type: 'choose', option: 'extreme', value: 'off' });
  assert.equal(menu().slice(2, 5), ['>severeEmergency off off', '>severeNatural off off', '>>severeExpected off off']);
  device.send({ type: 'choose', option: 'extreme', value: 'on' });
  assert.equal(menu(), initial);
  device.send({ type: 'choose', option: 'amber', value: 'dnd' });
  device.send({ type: 'settings', settings: { profile: 'current' } });
  assert.is(device.receiver.settings().options.amber, 'on');
});

function deferring(settings) {
  const device = new Device({ profile, ...settings });
  device.send(DND);
  assert.is(device.hear(amber), 'deferred');
  return device;
}

test('a deferred alert is silent, and is presented with its first time at a touch or when do-not-disturb ends', () => {
  for (const input of [{ type: 'interact' }, { ...DND, on: false }]) {
    const device = deferring();
    for (let i = 0; i < 10; i++) assert.is(device.wait(50 * MINUTE) + device.hear(amber), 'duplicate');
    assert.equal([device.events('signal'), device.receiver.history(), device.receiver.deferredCount()], [[], [], 1]);
    assert.is(device.send(input), 'presented');
    assert.equal([device.last.alert.receivedAtMs, device.events('signal')[0].sound], [START_MS, 'notify']);
  }
});

test('a deferred alert that ceases to be broadcast is stale, and only in the history', () => {
  const device = deferring();
  assert.equal([device.wait(HOUR), device.wait(1), device.send({ type: 'interact' })], ['', 'discarded', '']);
  const [{ receivedAtMs, presentedAtMs }] = device.receiver.history();
  assert.equal([receivedAtMs, presentedAtMs, device.receiver.unacknowledged()], [START_MS, null, []]);
  assert.is(device.hear(amber), 'presented');
});

test('a later version supersedes a deferred alert, unless it is for somewhere else', () => {
  const device = deferring({ position: OUTSIDE });
  assert.is(device.hear({ ...amber, serial: 0x4011, geometries: AREA }), 'held');
  assert.is(device.hear({ ...amber, serial: 0x4012 }), 'deferred discarded');
  assert.equal(
    [device.hear(amber), device.send({ type: 'interact' }), device.last.serial],
    ['duplicate', 'presented', 0x4012],
  );
});

test('quiet hours follow their time zone, past midnight', () => {
  // The clock starts at 13:00 in Chicago.
  const device = new Device({
    profile,
    idleS: null,
    quietHours: { from: '22:00', to: '07:00', timeZone: 'America/Chicago' },
  });
  device.wait(9 * HOUR - 1);
  assert.is(device.hear({ ...amber, serial: 0x100 }), 'presented');
  device.wait(8.5 * HOUR + 1);
  assert.is(device.events('signal').length, 1);
  assert.equal([device.hear(amber), device.wait(30 * MINUTE - 1), device.wait(1)], ['deferred', '', 'presented']);
});

test('a device idle for an hour defers, and one in use does not', () => {
  const device = new Device({ profile });
  device.send({ type: 'interact' });
  device.wait(HOUR + 1);
  assert.equal(
    [device.hear(amber), device.hear(), device.send({ type: 'acknowledge' })],
    ['deferred', 'presented', 'presented'],
  );
  device.send(DND);
  assert.is(device.hear({ ...amber, serial: 0x100 }), 'deferred');
  device.send({ type: 'interact' });
  assert.is(device.hear({ ...amber, serial: 0x200 }), 'presented');
});

test('the geofence and opt-outs come before do-not-disturb', () => {
  const device = deferring({ position: OUTSIDE });
  assert.is(device.hear({ ...amber, serial: 0x100, geometries: AREA }), 'held');
  assert.is(device.send({ type: 'choose', option: 'amber', value: 'off' }), 'discarded');
});

test('a National Alert keeps the WEA signal on a busy device', () => {
  const device = new Device({ profile });
  device.send({ type: 'busy', on: true });
  device.hear();
  device.hear({ messageId: 4370 });
  device.wait(MINUTE);
  assert.equal(
    device.events('signal').map(({ sound }) => sound),
    ['notify', 'wea'],
  );
});

test.run();
