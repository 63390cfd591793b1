// Which notices a station sends, when, and in what words.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { summarize } from '../../dist/station/record/row.js';
import { area, named, parameter } from '../support/cap.js';
import { configOf, header, replay, Scene, START_MS } from '../support/station.js';
import { message, NO_VOICE, onAir, rule } from '../support/weather.js';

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
  const { sources, notified } = summarize(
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
  const titled = (name, keys) => message({ event: 'NWS', id: name[0], ...keys }).replace('>Event<', `>${name}<`);
  const coded = { more: parameter('AWIPSidentifier', 'AQACLE'), description: 'AQACLE\n\nThe air is\nsmoky.' };
  const { titles, sent } = await told([
    titled('Heat Advisory', { vtec: 'NEW.HT.Y.0001' }),
    titled('Air Quality Alert', coded),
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
  assert.equal(run.titles, [
    'WXYZ/FM has an alarm about notices to phone',
    'Tornado Warning',
    'WXYZ/FM: the alarm about notices to phone is over',
  ]);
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

const HOUR = 3600;
const zoned = (zones, places = ['039173']) =>
  area(places, 'SAME', zones.map((zone) => named('geocode', 'UGC', zone)).join(''));
const storm = (action, keys) => ({
  event: 'WSW',
  vtec: `${action}.WS.W.0002`,
  until: 4 * HOUR,
  ends: 8 * HOUR,
  ...keys,
});
const lines = ({ sent }) => sent.map(({ body }) => body.split('\n')[0].replace(' for Wood County, OH', ''));

test("a notice gives the hazard's own times, and the all-clear comes at its end", async () => {
  const run = await told([storm('NEW', { begins: 2 * HOUR })], 'all_clear = true', { untilS: 9 * HOUR });
  assert.equal(lines(run), [
    'Winter Storm Warning, from 4:30 PM EDT until 10:30 PM EDT.',
    'The Winter Storm Warning has ended: it has expired.',
  ]);
  assert.is(Math.round(run.sent[1].seconds / 60), 8 * 60);
  assert.match(
    run.having('received')[0].detail.text,
    'until 6:30 PM EDT on June 8, 2026. The alert itself is in effect from 4:30 PM EDT on June 8, 2026 until 10:30 PM EDT',
  );
});

test('a warning until further notice lapses with no all-clear, and is no news when its messages resume', async () => {
  const messages = [storm('NEW', { ends: null }), storm('CON', { at: 30 * HOUR, until: 34 * HOUR, ends: null })];
  const lists = [];
  const direct = ({ at, station }) =>
    [5, 11, 31].map((hours) => at(hours * HOUR, () => lists.push(station.status().hazards.map(({ ends }) => ends))));
  const run = await told(messages, 'all_clear = true', { direct });
  assert.equal([lines(run), lists], [['Winter Storm Warning, until further notice.'], [[null], [], [null]]]);
  assert.equal([run.having('ended'), run.entries.filter(({ cause }) => cause === 'lapsed').length], [[], 1]);
});

test('an end that is weeks away is the end, though the hazard leaves the list while its messages are missing', async () => {
  const lists = [];
  const direct = ({ at, station }) =>
    [1, 120].map((hours) => at(hours * HOUR, () => lists.push(station.status().hazards.map(({ until }) => until))));
  const run = await told([storm('NEW', { ends: 360 * HOUR })], 'all_clear = true', { direct, untilS: 361 * HOUR });
  assert.equal(lists, [['2026-06-23T18:30:00.000Z'], []]);
  assert.equal(
    run.sent.map(({ seconds }) => Math.round(seconds / HOUR)),
    [0, 360],
  );
});

test('an order whose message expires has no all-clear, and one that is canceled has', async () => {
  const order = { event: 'EVI', org: 'CIV' };
  const titles = async (...more) => (await told([order, ...more], 'all_clear = true', { untilS: HOUR })).titles;
  assert.equal(await titles(), ['Evacuation Immediate']);
  assert.is((await titles({ ...order, at: 60, type: 'Cancel', after: [order] }))[1], 'Ended: Evacuation Immediate');
});

test('an order that changes is told, though its sender keeps the Update off the air', async () => {
  const order = (event, keys) => ({ event, org: 'CIV', ...keys });
  const blocked = { at: 60, after: [{}], more: parameter('BLOCKCHANNEL', 'EAS') };
  const { titles, sent } = await told([
    order('SPW'),
    order('EVI', blocked),
    order('SPW', { at: 99, after: [blocked] }),
  ]);
  assert.equal(titles, ['Shelter in Place Warning', 'Now worse: Evacuation Immediate', 'Shelter in Place Warning']);
  assert.match(sent[2].body, 'This replaces the Evacuation Immediate.');
});

test('an order that comes back to a county, or after its expiry, is told as loudly as at first', async () => {
  const order = (keys) => ({ event: 'EVI', org: 'CIV', until: 900, ...keys });
  const elsewhere = order({ at: 100, after: [{}], places: ['039095'] });
  for (const rest of [
    [elsewhere, order({ at: 400, after: [elsewhere] })],
    [order({ at: 3000, until: 2 * HOUR, after: [{}] })],
  ]) {
    const { titles, sent } = await told([order(), ...rest]);
    assert.equal([titles, sent[1].urgency], [['Evacuation Immediate', 'Evacuation Immediate'], 'high']);
  }
});

test('an order that an Update lifts is not called extended', async () => {
  const update = (keys) => message({ event: 'EVI', org: 'CIV', at: 100, until: HOUR, after: [{}], ...keys });
  const last = async (xml) => (await told([{ event: 'EVI', org: 'CIV' }, xml], 'all_clear = true')).titles[1];
  assert.is(await last(update({ event: 'ADR' })), 'Administrative Message');
  assert.is(
    await last(update().replace('<urgency>', '<responseType>AllClear</responseType><urgency>')),
    'Ended: Evacuation Immediate',
  );
});

test('each county is told its own order, and an Update that names no county ends nothing', async () => {
  const order = (event, at, keys) => ({ event, org: 'CIV', at, after: at > 1 ? [{}] : [], ...keys });
  const split = [order('SPW', 1), order('EVI', 100), order('SPW', 110, { places: ['039095'] })];
  const answer = (tries) => ({ ok: tries === 1 || tries > 6, reason: 'down' });
  assert.is((await told(split, '', { answer })).titles[1], 'Now worse: Evacuation Immediate');
  const { titles } = await told([order('EVI', 1), order('EVI', 100, { places: [] })], 'all_clear = true');
  assert.equal(titles, ['Evacuation Immediate']);
});

test('a day that is replayed over its own journal tells nothing again', async () => {
  const day = (folder) => told([TOR, WATCH], 'all_clear = true', { untilS: HOUR, folder });
  const { folder, titles } = await day();
  assert.equal([titles.length, (await day(folder)).titles], [3, []]);
});

test('a hazard that will begin sooner is told again', async () => {
  const run = await told([storm('NEW', { begins: 5 * HOUR }), storm('EXT', { at: 600, begins: HOUR })]);
  assert.equal(run.titles, ['Winter Storm Warning', 'Now worse: Winter Storm Warning']);
  assert.match(run.sent[1].body, 'from 3:30 PM EDT');
});

test('a warning that has lately lapsed keeps back the all-clear of another of its name', async () => {
  const second = (action, at) => storm(action, { at, vtec: `${action}.WS.W.0003`, until: 20 * HOUR, ends: 20 * HOUR });
  const messages = [storm('NEW', { ends: null }), second('NEW', 11 * HOUR), second('CAN', 12 * HOUR)];
  assert.equal((await told(messages, 'all_clear = true')).titles, ['Winter Storm Warning', 'Winter Storm Warning']);
});

test('a county has its all-clear when the last of its zones has ended, and none while that is in doubt', async () => {
  const ended = async (first, ...rest) => {
    const cancels = rest.map((zones, n) => storm('CAN', { at: 600 * (n + 1), areas: zoned(zones) }));
    const { sent } = await told([storm('NEW', { areas: first }), ...cancels], 'all_clear = true');
    return sent.slice(1).map(({ seconds }) => Math.round(seconds / 600));
  };
  assert.equal(await ended(zoned(['OHZ006', 'OHZ906']), ['OHZ006'], ['OHZ906']), [2]);
  assert.equal(await ended(zoned(['OHZ006', 'OHZ017'], ['039173', '039063']), ['OHZ006']), [1]);
  assert.equal(await ended(zoned(['OHZ006', 'OHZ906', 'OHZ017'], ['039173', '039063']), ['OHZ006']), []);
});

test('one county of two has its own all-clear, and its own news when the hazard returns to it', async () => {
  const messages = [
    storm('NEW', { places: ['039173', '039095'] }),
    storm('CAN', { at: 600 }),
    storm('EXA', { at: 1200 }),
  ];
  const locations = 'locations = ["039173", "039095"]\n';
  const run = await told(messages, `${locations}all_clear = true`, { rules: rule(locations) });
  assert.equal(run.titles.slice(1), ['Ended: Winter Storm Warning', 'Winter Storm Warning']);
  assert.match(run.sent[1].body, 'Still in force: Winter Storm Warning for Lucas County, OH.');
  assert.equal(run.codes('sent'), ['WSW', 'WSW']);
});

test('a cancellation that comes after the end is no reason to withhold the all-clear', async () => {
  const messages = [TOR, { at: 2400, vtec: 'CAN.TO.W.0007', until: HOUR }];
  const { titles } = await told(messages, 'all_clear = true\nquiet_hours = { from = "14:40", to = "15:30" }');
  assert.equal(titles, ['Tornado Warning', 'Ended: Tornado Warning']);
});

test("an extension is quiet, and a warning's breaks quiet hours only when the end that was given is near", async () => {
  const messages = [TOR, { at: 300, vtec: 'EXT.TO.W.0007', until: HOUR }];
  const extension = async (keys) =>
    (await told(messages, keys)).sent.slice(1).map(({ urgency, seconds }) => [urgency, Math.round(seconds / 60)]);
  assert.equal(await extension(''), [['low', 5]]);
  assert.equal(await extension('quiet_hours = { from = "14:00", to = "16:00" }'), [['low', 20]]);
  assert.equal(await extension('extension = false'), []);
});

test('a tornado that is observed is told, and so is the confirmation of a recovered header', async () => {
  const seen = { at: 60, event: 'SVS', vtec: 'CON.TO.W.0007', more: parameter('tornadoDetection', 'OBSERVED') };
  const bursts = [14, 22, 28].map((at) => [...onAir('TOR')].with(at, '7').join(''));
  const monitors = { lp1: new Scene(8000).send(bursts).silence(8) };
  const { titles, sent } = await told([{ ...TOR, at: 30 }, seen], 'audio = false', { monitors });
  assert.equal(titles, ['Unconfirmed: Tornado Warning', 'Tornado Warning', 'Now worse: Tornado Warning']);
  assert.match(sent[2].body, 'A tornado has been observed.');
});

test('a header for a part of a county and its CAP copy are one alert, whichever names the part', async () => {
  for (const [heard, listed, at] of [
    ['539173', '039173', 40],
    ['039173', '539173', 1],
  ]) {
    const monitors = { lp1: new Scene(8000).silence(3).codes(onAir('TOR', heard)) };
    const run = await told([{ ...TOR, at, places: [listed] }], 'audio = false', { monitors, rules: rule('') });
    assert.equal([run.titles.length, run.codes('sent')], [1, ['TOR']], heard);
  }
});

test('no number of messages for other zones, or of continuations, loses a hazard', async () => {
  const open = { ends: null, until: 8 * HOUR };
  const others = Array.from({ length: 70 }, (_, n) =>
    storm('NEW', { ...open, id: `z${n}`, places: [`026${101 + 2 * n}`] }),
  );
  const again = Array.from({ length: 70 }, (_, n) => storm('CON', { ...open, at: 60 + n }));
  const { titles } = await told(
    [storm('NEW', open), ...others, ...again, storm('CAN', { at: 600 })],
    'all_clear = true',
  );
  assert.equal(titles, ['Winter Storm Warning', 'Ended: Winter Storm Warning']);
});

test('a warning heard under an unset clock goes when the clock and the service are back, if it is still true', async () => {
  const titles = async (setTo) => {
    let isUp = false;
    const run = await told([], 'audio = false', {
      ...{ start: '2000-01-01T00:00:00Z', monitors: { lp1: new Scene(8000).codes(header('TOR')).silence(20) } },
      answer: () => (isUp ? { ok: true } : { ok: false, reason: 'down' }),
      direct: ({ at, devices }) =>
        at(15, () => {
          devices.clock.startMs = Date.parse(setTo);
          isUp = true;
        }),
    });
    return run.titles;
  };
  assert.equal([await titles('2026-06-08T18:35Z'), await titles('2026-06-08T19:35Z')], [['Tornado Warning'], []]);
});

test('a notice that is refused is tried again while it is true, and one that some got is not', async () => {
  const refusing = (failure) => ({ answer: (tries) => (tries > 1 ? { ok: true } : failure), untilS: 200 });
  const refusal = { ok: false, isFinal: true, reason: 'it answered 404' };
  assert.equal((await told([TOR], '', refusing(refusal))).titles, ['Tornado Warning']);
  assert.equal((await told([TOR], '', refusing({ ...refusal, isPartial: true }))).titles, []);
});

test('a station with no output queues nothing, and still pulses its relay once', async () => {
  const more = '[[relay]]\nname = "lamp"\nrole = "event"\nevents = ["RMT"]\npulse_s = 5\n';
  const toml = configOf({ cap: {}, rules: '', more: NO_VOICE + more }).replace(/\[output][^[]*/, '');
  const run = await told([{ event: 'RMT' }, { event: 'RMT', id: 'copy', at: 20 }], '', { toml, untilS: 90 });
  assert.equal([run.having('queued'), run.having('relay', 'lamp').length], [[], 2]);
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
