// Which notices a station sends, when, and in what words.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { summarise } from '../../dist/console/hazard-summary.js';
import { area, parameter } from '../support/cap.js';
import { header, replay, Scene, START_MS } from '../support/station.js';
import { message, NO_VOICE, onAir } from '../support/weather.js';

const TOR = { vtec: 'NEW.TO.W.0007' };
const WATCH = { event: 'TOA', vtec: 'NEW.TO.A.0003', until: 7200, id: 'watch' };
const table = (keys = '', topic = 'hush-hush') =>
  `[[notify]]\nservice = "ntfy"\nurl = "http://127.0.0.1:1/${topic}"\n${keys}\n`;

/** A station with no rule. `answer(count)` is the service's, and `untilS` keeps the replay going. */
async function told(messages, keys, { answer = () => ({ ok: true }), untilS = 0, more = '', ...options } = {}) {
  const sent = [];
  let [tries, clock] = [0];
  const sendNotice = async ({ url }, notice) => {
    const result = answer(++tries, url);
    if (result.ok) sent.push({ ...notice, seconds: (clock.nowMs() - START_MS) / 1000 });
    return result;
  };
  const run = await replay({
    cap: { alerts: messages.map((each) => (typeof each === 'string' ? each : message(each))) },
    ...{ rules: '', more: NO_VOICE + table(keys) + more, devices: { sendNotice }, ...options },
    direct(parts) {
      ({ clock } = parts.devices);
      parts.at(untilS, () => {});
      options.direct?.(parts);
    },
  });
  return { ...run, sent, titles: sent.map(({ title }) => title.replace(' for Wood County, OH', '')) };
}

test('a header is told within a second, in plain words and local time, once, and its audio follows', async () => {
  const heard = (seconds) => new Scene(8000).silence(seconds).alert(header('TOR'), { toneSeconds: 0 });
  const { sent, having, entries } = await told([], '', { monitors: { lp1: heard(0), lp2: heard(3) } });
  const [notice, audio] = sent;
  assert.equal([sent.length, notice.title], [2, 'Tornado Warning for Wood County, OH']);
  assert.match(notice.body, /until 2:59 PM EDT\.\s+Heard on lp1, from KCLE\/NWS/);
  assert.ok(notice.seconds - having('received')[0].seconds < 0.2);
  assert.is(Buffer.from(audio.audio.bytes).toString('latin1', 0, 4), 'RIFF');
  const { sources, notified } = summarise(
    entries.filter(({ hazardId }) => hazardId),
    ['039173'],
  );
  assert.equal([sources, notified], [['lp1', 'lp2'], true]);
});

test('a CAP warning is told once, then its worsening and by choice its end; another county is not told', async () => {
  const worse = parameter('tornadoDamageThreat', 'CATASTROPHIC');
  const messages = [
    TOR,
    { at: 5, event: 'SVS', vtec: 'CON.TO.W.0007', after: [TOR] },
    { at: 8, vtec: 'NEW.TO.W.0008', places: ['039063'] },
    { at: 10, event: 'SVS', vtec: 'CON.TO.W.0007', after: [TOR], more: worse },
    { at: 12, event: 'SVS', vtec: 'CAN.TO.W.0007', after: [TOR] },
  ];
  assert.equal((await told(messages, 'worsening = false')).titles, ['Tornado Warning']);
  const { titles, sent } = await told(messages, 'all_clear = true');
  assert.equal(titles, ['Tornado Warning', 'Emergency: Tornado Warning', 'Ended: Tornado Warning']);
  assert.equal(sent.map(({ urgency }) => urgency).slice(1), ['urgent', 'low']);
  assert.equal((await told(messages, 'locations = ["Hancock County, OH"]')).titles, [
    'Tornado Warning for Hancock County, OH',
  ]);
});

test('the all-clear of a warning that expires names what is still in force', async () => {
  const { sent } = await told([{ ...TOR, until: 900 }, WATCH], 'all_clear = true', { untilS: 1000 });
  assert.match(sent.at(-1).body, /Tornado Warning.* it has expired\. Still in force: Tornado Watch\./);
});

test('two products with no EAS code are two hazards, though their times and places agree', async () => {
  const named = (name, keys) => message({ event: 'NWS', id: name[0], ...keys }).replace('>Event<', `>${name}<`);
  const coded = { more: parameter('AWIPSidentifier', 'AQACLE'), description: 'AQACLE\n\nThe air is\nsmoky.' };
  const { titles, sent } = await told([
    named('Heat Advisory', { vtec: 'NEW.HT.Y.0001' }),
    named('Air Quality Alert', coded),
  ]);
  assert.equal(titles, ['Heat Advisory', 'Air Quality Alert']);
  assert.match(sent[1].body, /EDT\.\n\nThe air is smoky\.\n\nTake cover now\./);
});

test("hazards are chosen by code or by the weather service's name, and tests only when named", async () => {
  const heat = message({ at: 2, event: 'NWS', vtec: 'NEW.XH.W.0001' }).replace('>Event<', '>Extreme Heat Warning<');
  const messages = [TOR, heat, { ...WATCH, at: 3 }, { at: 4, event: 'RWT' }];
  const chosen = async (keys) => (await told(messages, keys)).titles.join(', ');
  assert.is(await chosen(''), 'Tornado Warning, Extreme Heat Warning, Tornado Watch');
  assert.is(await chosen('events = ["tor", "extreme heat warning"]'), 'Tornado Warning, Extreme Heat Warning');
  assert.is(await chosen('events = ["Excessive Heat Warning"]'), 'Extreme Heat Warning');
  assert.is(await chosen('events = ["Tornado Watch", "RWT"]'), 'Tornado Watch, Required Weekly Test');
});

test('quiet hours hold a watch until they end, and never a warning', async () => {
  const { sent, titles } = await told([WATCH, { ...TOR, at: 5 }], 'quiet_hours = { from = "14:00", to = "14:40" }');
  assert.equal(titles, ['Tornado Warning', 'Tornado Watch']);
  assert.equal(
    sent.map(({ seconds }) => Math.round(seconds / 5) * 5),
    [5, 600],
  );
});

test('a polygon must cover the position, until a follow-up does; a lone header passes by county', async () => {
  const polygon = (west) =>
    area(['039173'], 'SAME', `<polygon>41.3,${west} 41.5,${west} 41.5,-83.4 41.3,-83.4 41.3,${west}</polygon>`);
  const options = { station: 'position = [41.37, -83.65]' };
  const titles = async (messages, more) => (await told(messages, 'in_polygon = true', { ...options, ...more })).titles;
  const misses = { ...TOR, areas: polygon(-83.5) };
  assert.equal(await titles([misses]), []);
  assert.equal(await titles([{ ...TOR, areas: polygon(-83.8) }]), ['Tornado Warning']);
  const grown = { at: 9, vtec: 'EXT.TO.W.0007', after: [TOR], areas: polygon(-83.8) };
  assert.equal(await titles([misses, grown]), ['Tornado Warning']);
  const monitors = { lp1: new Scene(8000).silence(3).codes(onAir('TOR')) };
  assert.equal(await titles([], { monitors }), ['Tornado Warning']);
  assert.equal(await titles([misses], { monitors }), []);
});

test('a recovered header is sent, marked as such', async () => {
  const bursts = [14, 22, 28].map((at) => [...header('TOR')].with(at, '8').join(''));
  const scene = new Scene(8000).send(bursts).silence(8);
  const { titles, sent } = await told([], 'audio = false', { monitors: { lp1: scene } });
  assert.equal(titles, ['Unconfirmed: Tornado Warning']);
  assert.match(sent[0].body, 'may be wrong');
});

test('a failure raises an alarm at once, is tried again, and is told to the other service', async () => {
  let failures = 0;
  const answer = (_, url) => (url.includes('hush') && failures++ < 3 ? { ok: false, reason: 'down' } : { ok: true });
  const run = await told([TOR], 'name = "phone"', { answer, more: table('alarms = true\nevents = ["EAN"]', 'other') });
  assert.equal(run.titles, ['WXYZ/FM: alarm, Notify phone', 'Tornado Warning', 'WXYZ/FM: alarm over, Notify phone']);
  assert.ok(run.having('alarm', 'notify:phone')[0].seconds < 2);
  assert.not.match(readFileSync(join(run.folder, 'state/journal.db'), 'latin1'), 'hush-hush');
});

test('a notice that is owed outlives a restart, goes once, and is dropped when its hazard is over', async () => {
  const down = {
    answer: () => ({ ok: false, reason: 'down' }),
    direct: ({ at, devices }) => at(5, () => devices.interrupt()),
  };
  const after = async (start) => {
    const { folder } = await told([TOR], '', down);
    const again = () => told([TOR], '', { folder, start });
    return [(await again()).titles, (await again()).titles];
  };
  assert.equal(await after('2026-06-08T18:35:00Z'), [['Tornado Warning'], []]);
  assert.equal(await after('2026-06-08T19:35:00Z'), [[], []]);
});

test("the week's report goes on Sunday morning, once", async () => {
  const monitors = { lp1: new Scene(8000).codes(header('RWT')) };
  const { folder, sent } = await told([], 'weekly_report = true', { monitors });
  assert.equal(sent, []);
  const at = (start) => told([], 'weekly_report = true', { folder, monitors: { lp1: new Scene(8000) }, start });
  assert.equal((await at('2026-06-14T12:00:00Z')).sent, []);
  const [report] = (await at('2026-06-14T13:01:00Z')).sent;
  assert.match(report.title, 'week of 2026-06-07');
  assert.match(report.body, 'Received from lp1: tests 1, alerts 0');
  assert.equal((await at('2026-06-14T14:00:00Z')).sent, []);
});

test.run();
