// Speech is made only shortly before its turn, and no alert waits the longer for that.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { upcoming } from '../../dist/station/message/upcoming.js';
import { scratch } from '../support/cli.js';
import { replay, Scene, wavOf } from '../support/station.js';
import { message, rule } from '../support/weather.js';

function spoken(messages, options) {
  const folder = scratch();
  return replay({
    folder,
    files: { 'voice.wav': wavOf(new Scene().note(660, 1)) },
    cap: { alerts: messages.map((each, n) => message({ id: `m${n}`, places: ['039173', `03900${n}`], ...each })) },
    output: 'tone = "none"',
    more: `[speech]\ncommand = ${JSON.stringify(['cat', join(folder, 'voice.wav')])}`,
    ...options,
  });
}

test('two messages are kept ready, and each follows the last with no pause', async () => {
  const run = await spoken(['SVR', 'FFW', 'FLW', 'HWW', 'BZW'].map((event) => ({ event })));
  const story = run.entries.filter(({ event }) => ['recorded', 'sent'].includes(event)).map(({ event }) => event[0]);
  assert.is(story.join(''), 'rrrsrsrsss');
  const ends = run.having('sent');
  for (const [index, { seconds }] of run.having('airing').slice(1).entries())
    assert.ok(seconds - ends[index].seconds < 0.1);
});

test('warnings that are delayed do not keep the one behind them from being spoken', async () => {
  const run = await spoken(
    ['TOR', 'EWW', 'TSW', 'FFW'].map((event) => ({ event })),
    {
      rules: `${rule('events = ["FFW"]')}${rule('events = ["*"]\ndelay_s = 30', 'delay')}`,
    },
  );
  assert.equal(run.having('airing')[0].code, 'FFW');
  assert.ok(run.having('airing')[0].seconds < 2);
  assert.equal(run.codes('recorded').sort(), ['EWW', 'FFW', 'TOR', 'TSW']);
});

test('an alert that may be passed, or that has no message, does not count as filling the air', () => {
  const download = { is: 'preparing', translation: { renditions: [{ audio: { uri: 'https://example.org/a.mp3' } }] } };
  const [speech, codes] = [{ is: 'preparing' }, { is: 'ready', quality: 'codes' }];
  const contents = [download, { is: 'recording' }, codes, speech, speech, { is: 'ready', audioId: 1 }, speech, speech];
  const open = contents.map((content) => ({ state: 'queued', copies: [{ content }] }));
  const needs = Array.from(upcoming({ open, mayAir: (alert) => alert !== open[3] }), ([, need]) => need);
  assert.is(needs.join(' '), 'soon soon soon stopped soon soon later later');
});

test.run();
