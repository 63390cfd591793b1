// The HTTP API against a real `tocsin run`, with multimon-ng's word on what aired.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { INBOX, NO_SPEECH, startConsole } from '../support/console.js';
import { until } from '../support/events.js';
import { capNow } from '../support/live-station.js';
import { needs } from '../support/needs.js';
import { header, multimon, readAir, Scene, secondsOf, wavOf } from '../support/station.js';

let unit;
const note = (seconds) => wavOf(new Scene().note(400, seconds));
const edit = async (change) => {
  const { text, version } = (await unit.change('GET', '/api/settings')).json;
  return unit.change('PUT', '/api/settings', { text: change(text), version });
};

test.before(async () => {
  const rules = '[[rule]]\nevents = ["*"]\naction = "hold"';
  unit = await startConsole({ cap: INBOX, rules, output: 'tone = "none"\nlead_ms = 0', more: NO_SPEECH });
});
test.after(() => unit.stop());

test('a wrong request names its cause, and nothing airs', async () => {
  for (const [body, status, cause] of [
    [{}, 400, /^event must be an event code/],
    [{ event: 'QQQ' }, 400, /known event code/],
    [{ event: 'EAN' }, 422, /cannot originate "EAN"/],
    [{ event: 'RWT', locations: ['39'] }, 400, /^locations must be six digits/],
    [{ event: 'RWT', locations: [] }, 400, /^locations must be a list of one or more/],
    [{ event: 'RWT', location: '039173' }, 400, /no field "location". Use event, locations/],
    [{ event: 'RWT', durationMinutes: '15' }, 400, /^durationMinutes must be a number/],
    [{ event: 'DMO', text: 'x'.repeat(1801) }, 422, /at most 1800/],
    [{ event: 'DMO', audio: 'bm90IGF1ZGlv' }, 422, /WAV/],
    [{ event: 'DMO', audio: wavOf(new Scene().codes(header('TOR'))).toString('base64') }, 422, /holds EAS codes/],
    [[], 400, /JSON object/],
  ]) {
    const { status: got, json } = await unit.change('POST', '/api/alerts', body);
    assert.equal([got, cause.test(json.error)], [status, true], json.error);
  }
  for (const path of [
    'log?limit=0',
    'log?event=nothing',
    'log?since=today',
    'log?search=a&search=b',
    'audio/x',
    'alerts?limit=501',
  ])
    assert.is((await unit.send('GET', `/api/${path}`)).status, 400, path);
  assert.is((await unit.change('POST', '/api/alerts/99/forward')).status, 409);
  assert.is((await unit.change('POST', '/api/demonstration', { kind: 'eas' })).status, 409);
  assert.is((await unit.send('GET', '/api/wea')).status, 404);
  assert.equal(unit.having('queued'), []);
});

test('a preview has the message and no codes, and is cut at two minutes', async () => {
  const { json } = await unit.change('POST', '/api/alerts/preview', {
    event: 'dmo',
    audio: note(125).toString('base64'),
  });
  assert.match(json.header, /^ZCZC-EAS-DMO-039173\+0015-\d{7}-WXYZ\/FM -$/);
  assert.equal([json.audioCut, Math.round(json.audioSeconds)], [true, 120]);
  assert.equal(unit.having('queued'), []);
});

let sending;
test('POST /api/alerts originates, and the journal says who did', async () => {
  const body = { event: 'DMO', locations: ['039095'], durationMinutes: 30, audio: note(1).toString('base64') };
  const { status, json } = await unit.change('POST', '/api/alerts', body);
  sending = json;
  assert.is(status, 201);
  assert.match((await unit.reach('queued')).reason, 'originated by the token "full" at 127.0.0.1');
  await unit.reach('airing');
  const { onAir, relays } = await unit.get('/api/status');
  assert.equal(
    [onAir.header, onAir.limitSeconds, relays.find(({ role }) => role === 'on_air').active],
    [json.header, 120, true],
  );
  assert.match((await unit.send('GET', '/metrics')).text, /^tocsin_on_air 1$/m);
});

test('a held alert is forwarded, held and aborted', async () => {
  unit.drop(capNow());
  const { alertId } = await unit.reach('held');
  const stateAfter = async (action) => {
    assert.is((await unit.change('POST', `/api/alerts/${alertId}/${action}`)).status, 204);
    return (await unit.get('/api/status')).queue[0]?.state;
  };
  assert.match(await stateAfter('forward'), /ready|preparing/);
  assert.is(await stateAfter('hold'), 'held');
  assert.is(await stateAfter('abort'), undefined);
  await unit.reach('aborted');
  const [{ code, name, state, reason, sources, text }] = (await unit.get('/api/alerts?limit=1')).alerts;
  assert.equal(
    [code, name, state, reason, sources],
    ['TOR', 'Tornado Warning', 'aborted', 'by the token "full" at 127.0.0.1', ['inbox']],
  );
  assert.match(text, 'Take cover now');
});

test('a server that dies while an alert airs is an alarm, and is started again', async () => {
  const { pid } = unit.child;
  const [server] = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/);
  const told = unit.told();
  process.kill(Number(server), 'SIGKILL');
  assert.match((await unit.reach('alarm', { source: 'console' })).reason, 'server ended (SIGKILL)');
  await until(() => unit.told() !== told);
  const { integrity, ...health } = await unit.get('/healthz');
  assert.equal(health, { status: 'ok', alarms: [] });
  assert.match(integrity, /^(checking|unsigned)$/);
});

test('the log is searched, filtered and paged', async () => {
  const ids = async (query) => (await unit.get(`/api/log?${query}`)).entries.map(({ id }) => id);
  assert.equal(await ids('search=TAKE%20COVER'), [unit.having('received')[0].id]);
  assert.equal(
    await ids('event=held,aborted&code=tor'),
    [...unit.having('held'), ...unit.having('aborted')].map(({ id }) => id).reverse(),
  );
  assert.equal(await ids('beforeId=4&limit=2'), [3, 2]);
  assert.equal(await ids('search=cover%20take'), await ids('search=TAKE%20COVER'));
  assert.equal(await ids('search=cove'), []);
  assert.equal(await ids(`search=${encodeURIComponent("' OR 1=1 --")}`), []);
  assert.equal(await ids('until=2020-01-01T00:00Z'), []);
});

test('stored audio is served as WAV, in ranges too', async () => {
  const path = `/api/audio/${unit.having('recorded')[0].audioId}`;
  const { bytes, headers } = await unit.send('GET', path);
  const samples = new Int16Array(new Uint8Array(bytes.subarray(44)).buffer);
  assert.equal(
    [headers['content-type'], Math.round(secondsOf(samples, 400, 0.3, bytes.readUInt32LE(24)))],
    ['audio/wav', 1],
  );
  const part = await unit.send('GET', path, { headers: { range: 'bytes=8-11' } });
  assert.equal([part.status, part.text], [206, 'WAVE']);
  assert.is((await unit.send('GET', '/api/audio/999')).status, 404);
});

test('settings are checked, saved with their comments, and applied', async () => {
  const before = readFileSync(unit.configFile, 'utf8');
  const wrong = await edit((text) => text.replace('"hold"', '"keep"'));
  assert.equal([wrong.status, wrong.json.mistakes[0].key], [422, 'rule.action']);
  assert.is(before.split('\n')[wrong.json.mistakes[0].line - 1], 'action = "hold"');
  const hook = await edit((text) => `${text}\n[[hook]]\ncommand = ["./notify.sh"]`);
  assert.match(hook.json.mistakes[0].message, /^hook.command names a command or a file/);
  assert.is((await unit.change('PUT', '/api/settings', { text: before, version: 'old' })).status, 409);
  assert.is(readFileSync(unit.configFile, 'utf8'), before);

  assert.is((await edit((text) => `# Mine\n${text.replace('"039173"', '"039173", "039095"')}`)).status, 200);
  assert.match((await unit.reach('reload')).reason, 'by the token "full"');
  assert.match(readFileSync(unit.configFile, 'utf8'), /^# Mine\n.*039095/s);
  assert.is(readFileSync(join(unit.folder, 'state', 'previous.toml'), 'utf8'), before);
  assert.is((await unit.get('/api/choices')).locations[1].name, 'Lucas County, OH');
});

test('a recording gets its lab report, and what is no recording gets the reason', async () => {
  const upload = await unit.change(
    'POST',
    `/api/lab?name=${encodeURIComponent('../-<b>.wav')}`,
    wavOf(new Scene().codes(header('RWT'))),
  );
  assert.equal([upload.status, upload.json.report.messages[0].header], [201, header('RWT')]);
  const page = await unit.change('GET', upload.json.page);
  assert.match(page.text, 'ZCZC-WXR-RWT');
  assert.match(page.headers['content-security-policy'], 'sandbox');
  const cut = await unit.change('POST', '/api/lab?name=cut.wav', note(1).subarray(0, 20));
  assert.equal([cut.status, /^cut.wav: /.test(cut.json.error)], [422, true], cut.json.error);
});

needs(test, 'multimon-ng')('what was originated is what aired, and it is in the list and the metrics', async () => {
  await unit.reach('sent');
  const air = readAir(join(unit.folder, 'air.wav'));
  assert.equal(multimon(air), [sending.header, 'NNNN']);
  assert.is(Math.round(secondsOf(air, 400)), 1);
  const { state, alertId } = (await unit.get('/api/alerts')).alerts.find(({ code }) => code === 'DMO');
  assert.equal([state, alertId], ['sent', sending.alertId]);
  assert.equal(
    (await unit.get('/api/report')).notAired.map(({ code }) => code),
    ['TOR'],
  );
  await unit.change('POST', '/api/acknowledge');
  assert.match((await unit.send('GET', '/metrics')).text, /^tocsin_entries_total\{event="sent"\} 1$/m);
});

test('a reload moves the server, and one that takes [console] away ends it', async () => {
  const text = readFileSync(unit.configFile, 'utf8');
  const reload = (toml) => {
    writeFileSync(unit.configFile, toml);
    unit.child.kill('SIGHUP');
  };
  const told = unit.told();
  reload(`${text}edit = "none"`);
  await until(() => unit.told() !== told);
  assert.is((await edit((same) => same)).status, 403);
  reload(text.replace(/\[console\].*/s, ''));
  await unit.reach('reload', { count: 3 });
  assert.is(await unit.send('GET', '/healthz').catch(({ code }) => code), 'ECONNREFUSED');
});

test.run();
