import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWea } from '../../dist/wea/codec.js';
import { AREA, Device, HOUR, INSIDE, MINUTE, OUTSIDE, square, whamOf } from './support.js';

const fenced = { geometries: AREA };

test('a place of interest alerts wherever the device is, with no wait for a fix', () => {
  const places = [
    { name: 'home', position: INSIDE },
    { name: 'cabin', position: [44, -110] },
  ];
  const device = new Device({ places });
  assert.equal([device.hear(fenced), device.last.alert.places], ['presented', ['home']]);
  assert.is(new Device({ places, position: OUTSIDE }).hear({ geometries: [square(0, 0)] }), 'held');
  assert.is(new Device({ places, options: { extreme: 'off' } }).hear(fenced), 'discarded');
});

test('updates follow someone who has left the area, if asked to', () => {
  for (const followUpdates of [false, true]) {
    const device = new Device({ followUpdates });
    device.fix(INSIDE);
    device.hear(fenced);
    device.send({ type: 'delete', id: 1 });
    device.wait(HOUR);
    device.fix(OUTSIDE);
    const expected = followUpdates ? 'presented' : 'held';
    assert.is(device.hear({ ...fenced, serial: 0x4011 }), expected);
    assert.is(device.hear({ ...fenced, serial: 0x4012, messageId: 4375 }), expected);
    assert.is(device.hear({ ...fenced, serial: 0x4021 }), 'held');
    assert.is(device.hear({ ...fenced, serial: 0x4022 }), 'held');
    assert.is(device.hear({ ...fenced, serial: 0x4013, messageId: 4379 }), 'held');
  }
});

test('a text of 15 pages is presented whole', () => {
  const text = 'Leave by the north road. '.repeat(56).slice(0, 1395);
  const device = new Device();
  const pages = encodeWea({ messageId: 4371, serial: 1, text }, { format: 'gsm' });
  assert.equal(
    [
      pages.length,
      pages
        .toReversed()
        .map((page) => device.hear(page))
        .join(''),
      device.last.alert.text,
    ],
    [15, 'presented', text],
  );
});

test('an alert from several carriers is presented once, however each numbers it', () => {
  const device = new Device({ mergeCarriers: true });
  assert.is(device.hear({ serial: 1 }, 'a'), 'presented');
  device.send({ type: 'delete', id: 1 });
  assert.equal([device.hear({ serial: 77 }, 'b'), device.last.carrier], ['duplicate', 'b']);
  assert.is(device.hear({ serial: 77, text: 'The long text. '.repeat(9) }, 'b'), 'duplicate');
  assert.is(device.hear({ serial: 5, text: 'The long text. '.repeat(9) }, 'c'), 'duplicate');
  assert.is(device.hear({ serial: 1, text: 'Another long text. '.repeat(9) }, 'd'), 'duplicate');
  const plain = new Device();
  assert.equal(
    [plain.hear({ serial: 1 }, 'a'), plain.hear({ serial: 1 }, 'b'), plain.hear({ serial: 2 }, 'b')],
    ['presented', 'duplicate', 'presented'],
  );
});

test('merging carriers never hides a different alert', () => {
  const second = (message, carrier, afterMs = 0) => {
    const device = new Device({ mergeCarriers: true, location: 'off' });
    device.hear({ serial: 1, ...fenced }, 'a');
    device.wait(afterMs);
    return device.hear({ serial: 2, ...fenced, ...message }, carrier);
  };
  assert.is(second({}, 'b', 59 * MINUTE), 'duplicate');
  assert.is(second({}, 'b', 61 * MINUTE), 'presented');
  assert.is(second({}, 'a'), 'presented');
  assert.is(second({ serial: 1, text: 'Boil water.' }, 'b'), 'presented');
  assert.is(second({ geometries: [square(35.01, -98)] }, 'b'), 'presented');
  assert.is(second({ geometries: [square(35.00005, -98)] }, 'b'), 'duplicate');
});

test("any carrier's WHAM reaches a held alert, and their pages do not mix", () => {
  const device = new Device({ mergeCarriers: true });
  device.fix(OUTSIDE);
  assert.equal(
    [device.hear({ serial: 1, ...fenced }, 'a'), device.hear({ serial: 2, ...fenced }, 'b')],
    ['held', 'duplicate'],
  );
  device.fix(INSIDE);
  assert.equal(
    [1, 2].map((serial) => device.hear(whamOf([[4371, serial]]), 'b')),
    ['discarded', 'presented'],
  );
  const [a, b] = ['a', 'b'].map((letter) =>
    encodeWea({ messageId: 4372, serial: 1, text: letter.repeat(100) }, { format: 'gsm' }),
  );
  assert.equal([device.hear(a[0], 'a'), device.hear(b[1], 'b'), device.hear(a[1], 'a')], ['', '', 'presented']);
  assert.is(device.last.alert.text, 'a'.repeat(100));
});

test.run();
