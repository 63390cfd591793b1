// The clauses of docs/ecig.md, through a station. cap.test.js has the queue's part in them.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alertFrame } from '../../dist/devices/serial/frames.js';
import { alert, area, info, named, parameter, resource, translate } from '../support/cap.js';
import { scratch } from '../support/cli.js';
import { stopAfterEach } from '../support/events.js';
import { framesOf, header, replay, Scene, secondsOf, wavOf } from '../support/station.js';
import { serve } from '../support/web-server.js';

const keep = stopAfterEach(test);
const MUTE = '[speech]\nenabled = false\n';
/** A voice that hums for a second, and writes down what it was given. */
const VOICE = `[speech]\ncommand = ["sh", "-c", 'echo "$0: $(cat)" >> "$1/said"; cat "$1/hum.wav"', "{language}", "FOLDER"]`;
const note = (hz, seconds) => wavOf(new Scene(8000).note(hz, seconds));
const clip = (hz, seconds = 2) => resource({ derefUri: note(hz, seconds).toString('base64') });
const time = (clock) => `2026-06-08T${clock}:00-04:00`;
const counties = (count) => Array.from({ length: count }, (_, i) => `039${String(2 * i + 1).padStart(3, '0')}`);
const heardFor = (run, hz) => Math.round(secondsOf(run.samples, hz, 0.9));
const one = (fields, outer) => alert({ infos: info(fields), ...outer });

/** Each has a minute of its own, so that none is another's duplicate. */
const series = (cases) =>
  cases.map(([fields, outer], i) =>
    one(fields, { identifier: `A-${i}`, sent: time(`14:${String(29 - i).padStart(2, '0')}`), ...outer }),
  );

/** What the station made of each alert of a series. */
function outcomes({ entries }) {
  const found = [];
  let index;
  for (const { event, reason, header, detail } of entries) {
    if (event === 'received') index = Number(/A-(\d+)/.exec(reason)?.[1]);
    if (event === 'received') found[index] = { header: header ?? undefined, text: detail.text };
    if (['queued', 'ignored', 'rejected'].includes(event)) found[index].result ??= event.replace('queued', 'accepted');
  }
  return found;
}

async function agreeWithLibrary(cases, settings, options) {
  const alerts = series(cases);
  const run = await replay({ cap: { alerts, settings }, more: MUTE });
  const expected = alerts.map((xml) => translate(xml, { timeZone: 'America/New_York', ...options }));
  assert.equal(
    outcomes(run),
    expected.map(({ result, header, text }) => ({ header: header?.text, text, result })),
  );
  const aired = expected.flatMap(({ header }) => header?.text ?? []);
  assert.equal(
    run
      .having('sent')
      .map(({ header }) => header)
      .sort(),
    aired.sort(),
  );
  return expected.map(({ result }) => result);
}

test('3.1, 3.3, 3.4, 3.6, 3.8.1, 3.10: the header and text that air are those of the library', async () => {
  const cases = [
    [{ more: parameter('EAS-ORG', 'PEP') }],
    [{ org: null, event: 'QQW' }],
    [{ areas: area(['039173', ...counties(3), '039173', '000000']) + area(['026001']) }],
    [{ areas: area(['039173', ...counties(40)]) }],
    [{ expires: null }],
    [{ expires: '2026-07-08T14:00:00-04:00' }],
    [{ description: ' A\n\tB  C ', headline: 'Never' }],
    [{ more: parameter('EASText', 'Only this.') }],
    [{ description: 'd '.repeat(2000), instruction: 'i '.repeat(2000), senderName: 's'.repeat(500) }],
    [{ org: null, areas: area(['039173'], 'FIPS6') }, { version: '1.1' }],
    [{ event: 'RWT' }],
  ];
  assert.equal(new Set(await agreeWithLibrary(cases)), new Set(['accepted']));
});

test('3.8.4, 3.9, 6.5, 6.7: what the library ignores or rejects, the station does', async () => {
  const rejected = [
    [{ org: 'XYZ' }],
    [{ event: 'tor' }],
    [{ more: named('eventCode', 'SAME', 'SVR') }],
    [{ areas: area(['39173']) }],
    [{ expires: 'soon' }],
    [{}, { status: 'Real' }],
  ];
  const ignored = [
    ...['Ack', 'Error', 'Cancel'].map((msgType) => [{}, { msgType }]),
    ...['Test', 'Exercise', 'Draft'].map((status) => [{}, { status }]),
    ...[null, 'NWS', 'OTH'].map((event) => [{ event }]),
    [{}, { scope: 'Private' }],
    [{}, { infos: '' }],
    [{ areas: area([]) }],
    [{ expires: time('13:00') }],
    [{ more: resource({}) }],
  ];
  assert.equal(await agreeWithLibrary([...rejected, ...ignored]), [
    ...rejected.map(() => 'rejected'),
    ...ignored.map(() => 'ignored'),
  ]);
  const strict = [[{ org: null }], [{ expires: null }], [{}, { code: null }], [{}, { version: '1.1' }]];
  assert.equal(await agreeWithLibrary(strict, 'strict_ipaws = true', { strictIpaws: true }), Array(4).fill('rejected'));
});

test('3.4.1.3, 3.4.1.7: its own county is put on the header, and must-carry passes no rule', async () => {
  const alerts = series([
    [{ areas: area([...counties(31), '039173']) }],
    [{ areas: area([]) + area(['039173']) }],
    [{ event: 'CEM', more: parameter('EAS-Must-Carry', 'TRUE') }],
  ]);
  const run = await replay({ cap: { alerts }, rules: '[[rule]]\nevents = ["TOR"]\naction = "relay"', more: MUTE });
  assert.equal(
    run
      .having('sent')
      .map(({ header }) => header.slice(13).split('+')[0])
      .sort(),
    [[...counties(30), '039173'].join('-'), '039173'],
  );
});

async function speak(xml, { station, settings } = {}) {
  const folder = scratch();
  const more = VOICE.replace('FOLDER', folder);
  const files = { 'hum.wav': note(300, 1), said: '' };
  const run = await replay({ folder, cap: { alerts: [xml], settings }, station, more, files });
  return { ...run, said: readFileSync(join(folder, 'said'), 'utf8') };
}

test('3.2, 3.5.1, 3.5.4: speech follows the attention signal, in its spoken form, and a weekly test has neither', async () => {
  const run = await speak(one({ description: 'Leave by 1130 AM.', instruction: 'Leave by 1130 AM.' }));
  assert.is(run.said.match(/Leave by eleven thirty/g).length, 1);
  assert.is(Math.round(secondsOf(run.samples, 853)), 8);
  const weekly = await speak(one({ event: 'RWT' }));
  assert.equal([weekly.said, secondsOf(weekly.samples, 853), weekly.codes('sent')], ['', 0, ['RWT']]);
});

test('3.5.4, 3.7: a Spanish block with an English body speaks its WEA text, and a missing language is English', async () => {
  const infos = info() + info({ language: 'es-US', more: parameter('CMAMtext', 'Busque refugio ahora.') });
  const { said } = await speak(alert({ infos }), { station: 'languages = ["es"]' });
  assert.match(said, /^es-US: .*Busque refugio ahora/m);
  assert.not.match(said, 'Take cover');
  assert.match((await speak(alert({ infos }), { station: 'languages = ["fr"]' })).said, /^en-US: .*Take cover now/m);
});

test("3.5.1(5)-(7): a recording or a stream that stalls gives way to speech after the feed's time-out", async () => {
  const { url, requests } = keep(await serve(() => undefined));
  const allowed = 'download_audio = true\nprivate_audio_hosts = ["127.0.0.1"]\n';
  for (const [key, mimeType] of [
    ['download_timeout_s', 'audio/x-ipaws-audio'],
    ['stream_timeout_s', 'audio/x-ipaws-streaming-audio'],
  ]) {
    const more = resource({ mimeType, uri: `${url}/${key}` }) + clip(700);
    const run = await speak(one({ more }), { settings: `${allowed}${key} = 0.3` });
    assert.match(run.reasons('notice'), /was not used: .* 0\.3 s/);
    assert.equal([heardFor(run, 700), heardFor(run, 300) > 0], [0, true]);
  }
  assert.ok(requests.length <= 2);
});

test('3.5.2(8), 3.7: languages are joined if they fit in 120 s, and otherwise the second follows the EOM', async () => {
  for (const [seconds, airs, isAfterEom] of [
    [2, 2, false],
    [125, 120, true],
  ]) {
    const infos = info({ more: clip(700, seconds) }) + info({ language: 'es-US', more: clip(500) });
    const run = await replay({ cap: { alerts: [alert({ infos })] }, station: 'languages = ["en", "es"]', more: MUTE });
    assert.ok(Math.abs(heardFor(run, 700) - airs) <= 1 && heardFor(run, 500) === 2);
    assert.is(framesOf(run.samples, 500, 0.9)[0] > framesOf(run.samples, 2083, 0.2).at(-1), isAfterEom);
  }
});

test('3.7: a sign is sent every language that airs, also after a restart', async () => {
  const infos = info() + info({ language: 'es-US', description: 'Se vio un tornado.', instruction: 'Refúgiese ya.' });
  const frames = [];
  const sendAlert = async (sign) => frames.push(alertFrame('cgen', sign, new Date()).toString('latin1'));
  const scene = {
    station: 'languages = ["en", "es"]',
    rules: '[[rule]]\naction = "delay"\ndelay_s = 60',
    more: `${MUTE}[[serial_output]]\nserial = "sign"\nprotocol = "cgen"`,
    devices: { openSerialOutput: () => ({ sendAlert, sendEom: async () => true, stop: async () => {} }) },
  };
  const direct = ({ at, devices }) => at(5, () => devices.interrupt());
  const { folder } = await replay({ ...scene, cap: { alerts: [alert({ infos })] }, direct });
  await replay({ ...scene, folder, start: '2026-06-08T18:32:00Z' });
  assert.is(frames.length, 1);
  assert.match(frames[0], /Take cover now\. .*Se vio un tornado\. Refugiese ya\..$/);
});

test('3.8.2: an Update lets what is on air finish, and one that is rejected removes nothing', async () => {
  const update = (fields) => ({
    identifier: 'U',
    msgType: 'Update',
    references: `office@example.org,A-1,${time('14:29')}`,
    ...fields,
  });
  const sent = '2026-06-08T14:30:18-04:00';
  const onAir = await replay({
    cap: { alerts: [one({ more: clip(700, 10) }), one({ more: clip(500) }, update({ sent }))] },
  });
  assert.equal([heardFor(onAir, 700), heardFor(onAir, 500)], [10, 2]);
  const rules = '[[rule]]\naction = "delay"\ndelay_s = 60';
  const waiting = await replay({ cap: { alerts: [one(), one({ org: 'XYZ' }, update({ sent }))] }, rules, more: MUTE });
  assert.equal(waiting.codes('sent'), ['TOR']);
});

test('3.11: a header is the duplicate of its CAP alert, even with fewer counties or a period 30 minutes longer', async () => {
  const xml = one({ areas: area(['039095', '039173']), more: clip(700) });
  for (const [heard, count] of [
    [{ places: '039173-039095', period: '0100-1591829' }, 1],
    [{ places: '039173' }, 1],
    [{ places: '039173', period: '0030-1591830' }, 2],
  ]) {
    const run = await replay({
      cap: { alerts: [xml] },
      monitors: { lp1: new Scene().codes(header('TOR', heard)) },
      more: MUTE,
    });
    assert.is(run.having('sent').length, count);
  }
});

test.run();
