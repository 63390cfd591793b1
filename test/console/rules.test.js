// The console's parts that need no server.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseListen } from '../../dist/config/console.js';
import { parseConfig } from '../../dist/config/load.js';
import { redacted } from '../../dist/config/redact.js';
import { addressCheck, isLoopback } from '../../dist/console/addresses.js';
import { LoginAttempts, RateLimit } from '../../dist/console/limits.js';
import { lockedChanges } from '../../dist/console/locked-settings.js';
import { areaMap } from '../../dist/console/map.js';
import { Geofence } from '../../dist/core/geofence.js';
import { configOf } from '../support/station.js';

const BASE = configOf({ more: '[[hook]]\ncommand = ["./notify.sh"]\n[console]\n' });
const parse = (toml) => parseConfig(toml, '/station/tocsin.toml');
const locked = (toml, running = BASE) => lockedChanges(parse(running), parse(toml), toml).map(({ key }) => key);
const pointsOf = (path) => [...path.matchAll(/[ML](\S+) ([^LZ]+)/g)].map(([, x, y]) => [Number(x), Number(y)]);

test('only what is surely this machine counts as loopback', () => {
  const isLocal = (listen) => isLoopback(parseListen(listen).host);
  assert.ok([':1', '127.0.0.1:1', '127.8.8.8:1', 'LocalHost:1', '[::1]:1'].every(isLocal));
  assert.not.ok(['0.0.0.0:1', '0:1', '[::]:1', '127.example.org:1', '192.0.2.1:1'].some(isLocal));
  for (const listen of ['8520', 'host:65536', '::1:80', '[host]:1', 'http://host:1'])
    assert.is(parseListen(listen), undefined);
});

test('the list of addresses takes networks of both families, and refuses what is neither', () => {
  const isAllowed = addressCheck(['192.0.2.0/25', '2001:db8::/32', '198.51.100.7']);
  assert.ok(['192.0.2.127', '2001:db8:1::5', '198.51.100.7', '::1'].every(isAllowed));
  assert.not.ok(['192.0.2.128', '2001:db9::', '198.51.100.8', 'nowhere'].some(isAllowed));
  for (const network of ['192.0.2.0/33', '192.0.2', 'eas.example.org', '192.0.2.0/'])
    assert.throws(() => parse(`${BASE}allow = ["${network}"]`), /an address or a network/);
});

test('the page may not bring in a command, a path or a scripted device', () => {
  const monitor = (line) => `${BASE}\n[[monitor]]\nname = "a"\n${line}`;
  assert.equal(locked(BASE.replace('"./notify.sh"', '"./notify.sh", "more"')), ['hook.command']);
  assert.equal(locked(`${BASE}\n[speech]\ncommand = ["./notify.sh"]`), ['speech.command']);
  assert.equal(locked(BASE.replace('air.wav', '../other')), ['output.file']);
  assert.equal(locked(BASE.replace('file = "air.wav"', 'device = "tee:default,out.raw"')), ['output.device']);
  assert.equal(locked(monitor('file = "in.wav"')), ['monitor.file']);
  const modem = `${BASE}\n[[wea.modem]]\nserial = "port"\n`;
  assert.equal(locked(`${modem}commands = ["AT+CFUN=0"]`, modem), ['wea.modem.commands']);
  const fleet = `${BASE}\n[fleet]\nurl = "mqtt://127.0.0.1:1"\nusername = "u"\npassword_file = "secret"\n`;
  assert.equal([locked(fleet, fleet), locked(fleet.replace(':1"', ':2"'), fleet)], [[], ['fleet.url']]);
  const cast = `${BASE}\n[output.icecast]\nurl = "http://127.0.0.1:1/a"\npassword_file = "secret"\n`;
  assert.equal(
    [locked(cast), locked(cast.replace(':1/', ':2/'), cast)],
    [['output.icecast.url'], ['output.icecast.url']],
  );
  assert.equal(locked(`${BASE}edit = "all"`), ['console']);
  assert.equal(locked(monitor('device = "plughw:CARD=Device,DEV=0"')), []);
  assert.equal(locked(BASE.replace(/\[\[hook.*\n.*\n/, '')), []);
  assert.equal(locked(`${BASE}edit = "all"`.replace('air.wav', 'b.wav'), `${BASE}edit = "all"`), []);
});

test('a reason keeps its host and loses its secrets', () => {
  const config = parse(`${BASE}\n[[feed]]\nname = "a"\nkind = "ipaws"\npin = "739184"`);
  const entry = {
    id: 739184,
    reason: 'https://me:pw@example.org:8/key?k=1 refused 739184',
    detail: { origin: 'http://example.org?pin=1' },
  };
  assert.equal(redacted(entry, config), {
    id: 739184,
    reason: 'https://example.org:8/… refused …',
    detail: { origin: 'http://example.org/…' },
  });
});

test('a rate limit never lets more through than its burst and its rate', () => {
  const property = fc.property(fc.array(fc.nat(300), { maxLength: 200, size: 'max' }), (gapsMs) => {
    const limit = new RateLimit(5, 200);
    let nowMs = 0;
    const passedMs = gapsMs.flatMap((gapMs) => {
      nowMs += gapMs;
      return limit.take('a', nowMs) ? [] : nowMs;
    });
    return (
      passedMs.length >= Math.min(5, gapsMs.length) &&
      passedMs.every((fromMs, i) => passedMs.slice(i).every((toMs, n) => n < 5 + (toMs - fromMs) / 200))
    );
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a lock-out doubles up to 15 minutes, and touches no other address', () => {
  const attempts = new LoginAttempts();
  let nowMs = 0;
  const minutes = Array.from({ length: 10 }, () => {
    attempts.begin('a', nowMs);
    const waitMs = attempts.waitMs('a', nowMs);
    assert.is(attempts.waitMs('b', nowMs), 0);
    nowMs += waitMs;
    return waitMs / 60_000;
  });
  assert.equal(minutes, [0, 0, 0, 0, 1, 2, 4, 8, 15, 15]);
});

test("a circle is drawn round and to scale, anywhere, with each county's name inside it", () => {
  for (const center of [
    [41.37, -83.65],
    [21.3, -157.8],
    [51.9, 179.99],
    [64.8, -147.7],
    [38.9, -77],
  ]) {
    const { area, here, scale, counties } = areaMap([{ type: 'circle', center, radiusM: 16_093 }], [], center);
    for (const [x, y] of pointsOf(area[0]))
      assert.ok(Math.abs((Math.hypot(x - here[0], y - here[1]) * scale.miles) / scale.pixels - 10) < 0.1);
    assert.ok(counties.length);
    for (const { name, path, label } of counties.filter(({ label }) => label)) {
      const small = ([x, y]) => [y / 1000, x / 1000];
      const rings = path
        .split('Z')
        .filter(Boolean)
        .map((ring) => ({ type: 'polygon', points: pointsOf(ring).map(small) }));
      assert.ok(
        rings.some((ring) => new Geofence([ring]).contains(...small(label))),
        name,
      );
    }
  }
});

test('with no shapes the counties are the area, and the whole nation has no map', () => {
  const { area, counties } = areaMap([], ['039173'], null);
  assert.equal(area, [counties.find(({ name }) => name === 'Wood').path]);
  assert.is(areaMap([], ['000000'], null), undefined);
});

test.run();
