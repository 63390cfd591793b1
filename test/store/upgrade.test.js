// A journal of version 3, whose notices were queued in their final words, in a station that now works out what is owed.

import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Database, journalPath } from '../../dist/store/database.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { scratch } from '../support/cli.js';
import { replay } from '../support/station.js';
import { message, NO_VOICE, timeAt } from '../support/weather.js';
import { MESSAGES, TABLE } from './notices-3.js';

function oldStation() {
  const folder = scratch();
  mkdirSync(join(folder, 'state'));
  const database = new Database(journalPath(join(folder, 'state')), 0);
  database.exec(readFileSync(new URL('notices-3.sql', import.meta.url), 'utf8'));
  database.close();
  return folder;
}

test('it tells nothing again, and delivers only what it owes that is still true, whether or not the feed repeats', async () => {
  for (const listed of [MESSAGES, []]) {
    const sent = [];
    await replay({
      ...{ folder: oldStation(), cap: { alerts: listed.map(message) }, rules: '', more: NO_VOICE + TABLE },
      devices: { sendNotice: async (_, notice) => ({ ok: sent.push(notice) > 0 }) },
      start: timeAt(300),
      // The hurricane warning's message expires, and then the tornado warning does.
      direct: ({ at }) => at(1600, () => {}),
    });
    assert.match(sent[0].body, 'Take cover now.');
    const titles = sent.map(({ title }) => title.split(' for ')[0]);
    assert.equal(titles, [
      'Tornado Watch',
      'Ended: Severe Thunderstorm Warning',
      'Ended: Tornado Warning',
      'Ended: Tornado Watch',
    ]);
  }
});

test('its entries gain their causes', () => {
  const reader = openJournalReader(join(oldStation(), 'state'));
  const causes = (event) => [...new Set([...reader.entries({ events: [event] })].map(({ cause }) => cause))];
  assert.equal(['received', 'ignored', 'ended'].map(causes), [['cap'], ['no-rule', 'ends-hazard'], ['cancelled']]);
  reader.close();
});

test.run();
