// CMAC files in a station's folder.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { capToCmac } from '../../dist/wea/cmac.js';
import { alert, info, parameter } from '../support/cap.js';
import { replay } from '../support/station.js';

const cap = (identifier, fields) =>
  alert({ identifier, infos: info({ more: parameter('CMAMtext', `${identifier}.`) }), ...fields });
const cmac = (xml) => capToCmac(readCap(xml)[0].alert).cmac;

async function run(alerts, keys = '') {
  const result = await replay({ cap: { alerts }, more: `[speech]\nenabled = false\n[wea]\n${keys}` });
  const shown = result.having('wea').flatMap(({ detail }) => (detail.decision === 'presented' ? detail.text : []));
  return { shown, aired: result.having('airing').length };
}

test('CMAC is presented and never airs, and its Cancel withdraws an alert that comes later', async () => {
  const later = '2026-06-08T14:29:20-04:00';
  const cancel = alert({
    identifier: 'C',
    msgType: 'Cancel',
    references: `office@example.org,Gone,${later}`,
    infos: '',
  });
  assert.equal(await run([cap('Here'), cancel, cap('Gone', { sent: later })].map(cmac)), {
    shown: ['Here.'],
    aired: 0,
  });
});

test('with its CAP twin it is presented once, and the twin still airs', async () => {
  assert.equal(await run([cmac(cap('Here')), cap('Here')]), { shown: ['Here.'], aired: 1 });
});

test('a monthly test has no area, and is presented only to a unit that has opted in', async () => {
  const monthly = cmac(cap('Test'))
    .replace(/<CMAC_Alert_Area>.*<\/CMAC_Alert_Area>/s, '')
    .replace('>Actual<', '>System<')
    .replace('>Alert<', '>RMT<');
  assert.not.match(monthly, '39173');
  assert.equal((await run([monthly])).shown, []);
  assert.equal((await run([monthly], 'options = { monthlyTest = "on" }')).shown, ['Test.']);
});

test.run();
