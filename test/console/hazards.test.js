// The log by hazard, the record and live audio, through the API of a real station.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { MonitorTaps } from '../../dist/console/monitor-taps.js';
import { area, parameter } from '../support/cap.js';
import { scratch } from '../support/cli.js';
import { INBOX, NO_SPEECH, startConsole } from '../support/console.js';
import { capNow } from '../support/live-station.js';
import { KEEP_ALL, writeJune } from './history.js';

let unit;
const hazards = async (query = '') => (await unit.get(`/api/hazards?${query}`)).hazards;
const vtec = (code) => parameter('VTEC', `/O.${code}.000000T0000Z-000000T0000Z/`);

test.before(async () => {
  const folder = scratch();
  writeJune(join(folder, 'state'));
  unit = await startConsole({ folder, cap: INBOX, rules: '', more: NO_SPEECH + KEEP_ALL });
});
test.after(() => unit.stop());

test("pages of hazards follow on with none lost, and a day is in the station's zone", async () => {
  const codes = [];
  for (let before = ''; before !== null; ) {
    const page = await unit.get(`/api/hazards?limit=4${before && `&beforeId=${before}`}`);
    codes.push(...page.hazards.map(({ code }) => code));
    before = page.beforeId;
  }
  assert.is(codes.join(' '), 'CAE RWT TOR SVR SVA RWT RMT RWT RWT');
  assert.equal(
    (await hazards('since=2025-06-12&until=2025-06-12')).map(({ time }) => time),
    ['2025-06-13T03:40:00.000Z'],
  );
  for (const path of ['hazards?since=June', 'hazards?until=2025-13-01', 'record?month=2025-6', 'listen'])
    assert.is((await unit.send('GET', `/api/${path}`)).status, 400, path);
  for (const path of ['hazards/1', 'hazards/9999/map', 'listen?monitor=none'])
    assert.is((await unit.send('GET', `/api/${path}`)).status, 404, path);
});

test('a warning and its follow-up are one row, heat has its name, and a broken message is rejected', async () => {
  const triangle = area(['039173'], 'SAME', '<polygon>41.3,-83.7 41.4,-83.7 41.4,-83.5 41.3,-83.7</polygon>');
  unit.drop(capNow({ more: vtec('NEW.KCLE.TO.W.0007'), areas: triangle }));
  unit.drop(capNow({ identifier: 'A-2', event: 'SVS', more: vtec('CON.KCLE.TO.W.0007') }));
  unit.drop(
    capNow({ identifier: 'A-3', event: 'NWS', description: 'It is hot.', more: vtec('NEW.KCLE.XH.W.0001') }).replace(
      '>Event<',
      '>Extreme Heat Warning<',
    ),
  );
  unit.drop(capNow({ identifier: 'A-4', org: 'XYZ' }));
  unit.drop(
    capNow({ identifier: 'A-5', event: 'NWS', areas: area(['039095']) }).replace('>Event<', '>Red Flag Warning<'),
  );
  await Promise.all([unit.reach('ignored', { count: 4 }), unit.reach('rejected')]);
  // The server keeps the station's status for a moment, until a change is made.
  await unit.change('POST', '/api/alarms/acknowledge');
  assert.equal(
    (await hazards('since=2025-07-01'))
      .map(({ name, significance, outcome }) => `${name}, ${significance}, ${outcome}`)
      .sort(),
    [
      'CAP message with no EAS header, statement, rejected',
      'Extreme Heat Warning, warning, logged',
      'Red Flag Warning, warning, elsewhere',
      'Tornado Warning, warning, logged',
    ],
  );
  const [heat, ...others] = await hazards('search=heat');
  assert.equal([heat.places, others], [['Wood County, OH'], []]);
  assert.match(heat.text, /^Extreme Heat Warning for Wood County, OH\./);
  assert.match((await unit.send('GET', '/api/hazards.csv?search=heat')).text, 'Extreme Heat Warning');
  assert.is((await unit.get(`/api/hazards/${heat.id}/map`)).area.length, 1);
  const [tornado] = await hazards('search=TOR&since=2025-07-01');
  assert.match((await unit.get(`/api/hazards/${tornado.id}/map`)).area.join(), /^M[^L]+(L[^L]+){3}Z$/);
});

test('of two who sign a week at once, one is refused, and a name must be given', async () => {
  const sign = (name) => unit.change('POST', '/api/record/signatures', { month: '2025-06', week: '2025-06-08', name });
  assert.is((await sign(' ')).status, 400);
  assert.equal((await Promise.all([sign('=One'), sign('=Two')])).map(({ status }) => status).sort(), [201, 422]);
  assert.match(
    (await unit.send('GET', '/api/log.csv?event=signed')).text,
    /^.*\r\n\d+,.*,"'=(One|Two) signed off.*\r\n$/,
  );
});

test("the station keeps a monitor's audio only while it is collected", () => {
  const taps = new MonitorTaps();
  const second = new Int16Array(8000).fill(1);
  taps.take('lp1', second, 8000);
  assert.equal(taps.collect('lp1').pieces, []);
  taps.take('lp1', second, 8000);
  second.fill(2);
  assert.equal(
    taps.collect('lp1').pieces.map(([first]) => first),
    [1],
  );
  for (let count = 0; count < 5; count++) taps.take('lp1', second, 8000);
  assert.equal(taps.collect('lp1').pieces, []);
});

test.run();
