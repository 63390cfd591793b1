// Units that feed one another: first in this process, on a clock that the test turns, and then as real processes.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { parseConfig } from '../../dist/config/load.js';
import { Recording } from '../../dist/station/message/recording.js';
import { Replay } from '../../dist/station/replay.js';
import { livePiece } from '../../dist/station/share/pieces.js';
import { Station } from '../../dist/station/station.js';
import { SimulatedClock } from '../../dist/station/time/clock.js';
import { Journal } from '../../dist/store/journal.js';
import { scratch } from '../support/cli.js';
import { INBOX, NO_SPEECH, startConsole } from '../support/console.js';
import { capNow, headerNow, startStation } from '../support/live-station.js';
import { needs, shared } from '../support/needs.js';
import { header, MONITOR_HZ, Scene, START_MS, stage } from '../support/station.js';
import { message } from '../support/weather.js';
import { inPairs } from './simulation/pair.js';
import { loadProduct } from './simulation/run.js';
import { simulate } from './simulation/simulate.js';

const TOR = header('TOR');
const KEY = `sha256:${'a'.repeat(64)}`;
const nothing = async () => {};

/** Each unit has a decoder board, a radio and a weather feed, which the test works. */
class Network {
  clock = new SimulatedClock(START_MS + 5000);
  units = {};
  isCut = false;

  /** On these devices, as in a replay, only a unit that reads from another keeps its messages. */
  async start(name, { peers = ['nobody'], more = '', feed = '', files, folder = scratch() } = {}) {
    const toml = [
      `[station]\nid = "${name.toUpperCase()}"\nlocations = ["039173"]\n${NO_SPEECH}[console]`,
      '[[monitor]]\nname = "board"\nserial = "/board"\n[[monitor]]\nname = "radio"\nfile = "radio.wav"\nsilence_s = 0',
      '[[feed]]\nname = "weather"\nkind = "nws"',
      ...peers.map((peer) => `[[feed]]\nname = "${peer}"\nkind = "tocsin"\nurls = ["http://${peer}"]\n${feed}`),
      more,
    ].join('\n');
    const unit = { entries: [], readings: [], folder };
    const attach = (key, options) => {
      unit[key] = options;
      options.onStatus({ state: 'up' });
      return { stop: nothing, pollNow: nothing };
    };
    const devices = Object.assign(new Replay(START_MS), {
      clock: this.clock,
      startSerialInput: (_, options) => attach('board', options),
      startAudioInput: (_, options) => attach('radio', options),
      startFeed(source, options) {
        if (source.reading) unit.readings.push({ ...source, onStatus: options.onStatus });
        return attach(source.reading ? 'peer' : 'weather', options);
      },
      verifyInstall: files && (async () => ({ reason: 'checked', ...files })),
    });
    unit.station = new Station({ config: parseConfig(toml, join(folder, 'tocsin.toml')), configFile: '', devices });
    unit.station.on('entry', (entry) => unit.entries.push(entry));
    unit.having = (event) => unit.entries.filter((entry) => entry.event === event);
    unit.hear = (text, validation = 'matched') => unit.board.onEvent({ type: 'header', header: text, validation });
    unit.take = (xml) => readCap(xml).map((entry) => unit.weather.onEntry(entry, 'the test'));
    unit.inForce = () => unit.station.status().hazards.map(({ code, confirmed }) => (confirmed ? code : `${code}?`));
    this.units[name] = unit;
    await unit.station.start();
    await this.pass();
    return unit;
  }

  /** Time passes, and then news has time to go around. */
  async pass(seconds = 0) {
    this.clock.advance(1000 * seconds);
    for (const unit of [1, 2, 3].flatMap(() => Object.values(this.units))) {
      unit.station.tick();
      for (const { reading, urls, onStatus } of unit.readings) {
        const ask = async (question) => {
          const peer = this.units[new URL(urls[0]).hostname];
          if (this.isCut || !peer) throw new Error('the link is down');
          const answer = JSON.parse(JSON.stringify(peer.station.answerUnit(question)));
          return this.alter?.(answer) ?? answer;
        };
        unit.fault = await reading.read(ask, urls[0]).catch((error) => error.message);
        if (this.showsFaults) onStatus(unit.fault ? { state: 'lost', reason: unit.fault } : { state: 'up' });
      }
      unit.station.tick();
      await turn();
    }
  }

  /** The radio's audio, a second at a time. */
  async play(unit, scene, each) {
    const samples = scene.render();
    for (let at = 0; at < samples.length; at += MONITOR_HZ) {
      unit.radio.onAudio({ sampleRateHz: MONITOR_HZ, channels: [samples.subarray(at, at + MONITOR_HZ)] });
      each?.(at / MONITOR_HZ);
      await this.pass(1);
    }
  }
}

let network;
test.before.each(() => {
  network = new Network();
});
test.after.each(async () => {
  for (const { station, entries } of Object.values(network.units)) {
    await station.stop();
    assert.not(entries.find(({ source }) => source === 'internal')?.reason);
  }
});

test('a doubtful header stays doubtful by any number of ways, until a second monitor hears it', async () => {
  const a = await network.start('a', { peers: ['b', 'c'] });
  const b = await network.start('b', { peers: ['a', 'c'] });
  const c = await network.start('c', { peers: ['a', 'b'] });
  a.hear(TOR, 'recovered');
  a.hear(TOR, 'recovered');
  await network.pass(1);
  const states = () => [a, b, c].map((unit) => `${unit.inForce()} ${unit.having('received').length}`);
  assert.equal(states(), ['TOR? 2', 'TOR? 2', 'TOR? 2']);
  assert.is(c.having('received')[0].detail.origin, 'A board');
  b.hear(TOR, 'recovered');
  await network.pass(1);
  assert.equal(states(), ['TOR 3', 'TOR 3', 'TOR 3']);
});

test('after a gap and a restart of both, a unit has what stands, and neither what ended nor anything twice', async () => {
  let hill = await network.start('hill', { peers: ['house'] });
  let house = await network.start('house', { peers: ['hill'] });
  const watch = { id: 'watch', vtec: 'NEW.TO.A.0001', event: 'TOA', until: 20_000 };
  hill.take(message(watch));
  hill.take(message({ id: 'heat', vtec: 'NEW.XH.W.0001', event: 'NWS', until: 20_000 }));
  await network.pass(1);
  assert.equal(house.inForce(), ['TOA', null]);
  network.isCut = true;
  hill.hear(TOR);
  hill.take(message({ ...watch, id: 'end', at: 6, until: 60, vtec: 'CAN.TO.A.0001', type: 'Cancel', after: [watch] }));
  for (let n = 10; n < 130; n++)
    hill.take(message({ id: `far${n}`, vtec: `NEW.FA.A.0${100 + n}`, places: ['048001'], until: 20_000 }));
  hill.take(
    message({ id: 'flood', vtec: 'NEW.FF.W.0001', event: 'FFW', until: 20_000, instruction: 'Go. '.repeat(30_000) }),
  );
  await network.pass(1);
  for (const { station } of [hill, house]) await station.stop();
  network.units = {};
  network.clock.advance(7_200_000);
  hill = await network.start('hill', { peers: ['house'], folder: hill.folder });
  house = await network.start('house', { peers: ['hill'], folder: house.folder });
  network.isCut = false;
  await network.pass(1);
  assert.equal(house.inForce(), [null, 'FFW']);
  assert.equal([hill.having('received').length, house.having('received').length], [0, 122]);
});

test('a message that is long out of date does not go back and forth', async () => {
  const hill = await network.start('hill', { peers: ['house'] });
  const house = await network.start('house', { peers: ['hill'] });
  network.isCut = true;
  hill.take(message({ at: -90_000, until: -88_000 }));
  for (let minutes = 0; minutes < 150; minutes += 3) {
    await network.pass(180);
    network.isCut = minutes < 3;
  }
  assert.equal([hill.having('received').length, house.having('received').length], [1, 1]);
});

needs(test, 'shared')("real alerts keep their signatures, out of IPAWS's list too", async () => {
  const hill = await network.start('hill');
  const house = await network.start('house', { peers: ['hill'] });
  const list = readFileSync(shared('data/cap/ipaws-alerts-wrapper.xml'));
  hill.take(list);
  await network.pass(1);
  const signatures = ({ having }) => having('received').map(({ detail }) => detail.signature.status);
  assert.ok(signatures(hill).includes('valid-untrusted'));
  assert.equal(signatures(house).sort(), signatures(hill).sort());
});

test("the reader's own policy judges, an alert keeps its list's namespaces, and what was rejected goes no further", async () => {
  const hill = await network.start('hill');
  const strict = await network.start('strict', { peers: ['hill'], feed: 'signature = "signed"' });
  const barn = await network.start('barn', { peers: ['strict'] });
  const house = await network.start('house', { peers: ['hill'] });
  const [, declaration, body] = / xmlns(="[^"]+")>(.*)/s.exec(message({}));
  hill.take(`<alerts xmlns:c${declaration}><c:alert>${body.replace(/<(\/?)/g, '<$1c:')}</alerts>`);
  await network.pass(1);
  assert.equal([strict.inForce(), barn.inForce(), house.inForce()], [[], [], ['TOR']]);
  assert.equal([strict.having('rejected').length, barn.having('received').length], [1, 0]);
});

test('a feed is not current while the source behind it is down, so that no hazard is called over', async () => {
  const hill = await network.start('hill');
  const house = await network.start('house', { peers: ['hill'] });
  const currentMs = () => Date.parse(house.station.status().feeds[1].lastGoodPollAt) - START_MS;
  hill.take(message({}));
  hill.weather.onPoll();
  await network.pass(20);
  hill.weather.onStatus({ state: 'lost', reason: 'no answer' });
  await network.pass(3000);
  assert.is(currentMs(), 5000);
  hill.weather.onStatus({ state: 'up' });
  hill.weather.onPoll();
  await network.pass();
  assert.is(currentMs(), 3_025_000);
});

test('a unit that hears nothing is a lost feed, even where two feed each other', async () => {
  network.showsFaults = true;
  const hill = await network.start('hill', { peers: ['house'] });
  const house = await network.start('house', { peers: ['hill'] });
  const set = async (unit, state) => {
    for (const source of [unit.board, unit.radio, unit.weather]) source.onStatus({ state, reason: 'unplugged' });
    for (const _ of [1, 2]) await network.pass(1);
    return [hill, house].map(({ station }) => station.status().feeds[1].state);
  };
  assert.equal(await set(house, 'lost'), ['up', 'up']);
  assert.equal(await set(hill, 'lost'), ['lost', 'lost']);
  assert.match(house.fault, /hears nothing/);
  assert.equal(await set(house, 'up'), ['up', 'up']);
});

test("a dongle's audio has its de-emphasis, whether it is passed on live or from the journal", () => {
  const recording = Object.assign(new Recording(MONITOR_HZ), { isEmphasized: true });
  recording.append(Float32Array.from({ length: MONITOR_HZ }, (_, at) => Math.sin(at) / 2));
  const [stored] = recording.message().pieces;
  const live = new Int16Array(new Uint8Array(Buffer.from(livePiece(recording, 1000).s16le, 'base64')).buffer);
  assert.is(live.length, MONITOR_HZ - 1000);
  assert.ok(live.every((sample, at) => Math.abs(sample - stored[1000 + at]) <= 1));
});

const recordingsOf = ({ having, station }) => having('recorded').map(({ audioId }) => station.journal.audio(audioId));

test('audio arrives sample for sample, while it is heard or after a restart, and half a message is not kept', async () => {
  let hill = await network.start('hill');
  const house = await network.start('house', { peers: ['hill'] });
  await network.play(hill, new Scene().alert(TOR, { seconds: 5 }).silence(2));
  const [original] = recordingsOf(hill);
  assert.ok(original.samples.length > 5 * MONITOR_HZ);
  assert.equal(recordingsOf(house), [original]);

  await hill.station.stop();
  hill = await network.start('hill', { folder: hill.folder });
  const late = await network.start('late', { peers: ['hill'] });
  await network.pass(1);
  assert.equal(recordingsOf(late), [original]);

  await network.play(hill, new Scene().alert(header('SVR'), { seconds: 25 }), (atS) => {
    network.isCut = atS > 20;
  });
  assert.is(house.having('recorded')[1].detail.seconds, 0);
  assert.match(house.having('notice').at(-1).reason, 'its audio did not all arrive: the link is down');
});

test('a third burst that corrects a header corrects it downstream', async () => {
  const hill = await network.start('hill');
  const house = await network.start('house', { peers: ['hill'] });
  const wrong = TOR.replace('039173', '039175');
  await network.play(hill, new Scene().send([wrong, wrong, TOR], { gapSeconds: 1 }).note(400, 3).eom().silence(2));
  const heard = ({ having }) => having('received').map(({ detail }) => detail.validation);
  assert.equal([heard(hill), heard(house), house.inForce()], [['matched', 'corrected'], heard(hill), ['TOR']]);
});

test("given the builder's key, each side refuses the other unless its files verify", async () => {
  const good = { more: `[verify]\nkey = "${KEY}"`, files: { state: 'verified', key: KEY } };
  const others = [
    [{ state: 'verified', key: KEY }, undefined],
    [{ state: 'verified', key: KEY.replace(/a$/, 'b') }, /signed with another key/],
    [{ state: 'failed', key: KEY }, /failed their check/],
    [{ state: 'unsigned', key: null }, /not signed/],
  ];
  for (const [files, fault] of others) {
    for (const { station } of Object.values(network.units)) await station.stop();
    network.units = {};
    const wary = await network.start('wary', { peers: ['other'], ...good });
    const other = await network.start('other', { peers: ['wary'], files });
    wary.hear(TOR);
    other.hear(header('SVR'));
    await network.pass(1);
    for (const unit of [wary, other]) {
      assert.is(unit.inForce().length, fault ? 1 : 2);
      assert.match(unit.fault ?? '', fault ?? /^$/);
    }
  }
});

test('a message of a later release costs only itself, and an answer of one is a clear fault', async () => {
  const hill = await network.start('hill');
  const house = await network.start('house', { peers: ['hill'] });
  network.alter = ({ messages, ...rest }) => ({ ...rest, messages: messages && [{ type: 'new' }, ...messages] });
  hill.hear(TOR);
  await network.pass(1);
  assert.equal([house.inForce(), house.having('rejected').length], [['TOR'], 1]);
  network.alter = (answer) => ({ ...answer, version: 2 });
  await network.pass(1);
  assert.match(house.fault, /not one that this release can read/);
});

test('what a release kept for other units is still passed on', async () => {
  const folder = scratch();
  const journal = new Journal(join(folder, 'state'));
  const settings = JSON.parse(readFileSync(new URL('../store/released/shared-1/settings.json', import.meta.url)));
  for (const [name, value] of Object.entries(settings)) journal.setSetting(name, value);
  journal.close();
  await network.start('hill', { folder });
  const house = await network.start('house', { peers: ['hill'] });
  assert.equal(house.inForce().sort(), ['SVR?', 'TOR']);
});

test('a house that has some of its sources on a hilltop, over a link that fails, breaks no promise', async () => {
  const { report, totals } = await simulate({ seed: 1, count: 3, product: inPairs(await loadProduct()) });
  assert.not(report, report);
  assert.ok(totals.airings > 10);
});

test('a real house has what a real hilltop hears, with a read token from its environment', async () => {
  const scene = new Scene().alert(headerNow('SVR'), { seconds: 1, toneSeconds: 0 }).silence(30);
  const hill = await startConsole({ monitors: { radio: scene }, cap: INBOX, rules: '', more: NO_SPEECH });
  // A console on loopback asks for no token, unless it is reached by another name.
  const asked = await hill.send('GET', '/api/messages', { headers: { 'x-real-ip': '192.0.2.1' } });
  assert.is(asked.status, 401);
  assert.is((await hill.send('GET', '/api/messages?from=x')).status, 400);
  const feed = `[[feed]]\nname = "hill"\nkind = "tocsin"\nurls = ["${hill.origin()}"]\ntoken = "\${HILL}"\n`;
  const house = startStation(stage({ more: NO_SPEECH + feed }), { env: { ...process.env, HILL: hill.tokens.read } });
  try {
    assert.ok((await house.reach('recorded')).detail.seconds > 0.9);
    hill.drop(capNow());
    assert.is((await house.reach('queued', { count: 2 })).code, 'TOR');
    await hill.stop();
    assert.match((await house.reach('alarm', { source: 'feed:hill' })).reason, /the request failed/);
  } finally {
    await Promise.all([hill.stop(), house.stop()]);
  }
});

test.run();
