// CAP in the station: policy, Update and Cancel, and the choice between a CAP copy and one heard on air.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alert, info, parameter, resource } from '../support/cap.js';
import { needs } from '../support/needs.js';
import { header, replay, Scene, secondsOf, wavOf } from '../support/station.js';

const scenario = needs(test, 'multimon-ng', 'espeak-ng');
const clip = (hz, seconds = 2) => resource({ derefUri: wavOf(new Scene().note(hz, seconds)).toString('base64') });
const sent = (time) => `2026-06-08T14:${time}-04:00`;
const cap = ({ event, more = clip(700), expires = sent('59:00'), ...fields } = {}) =>
  alert({ infos: info({ event, more, expires }), ...fields });
const about = (identifier, time = '29:00') => `office@example.org,${identifier},${sent(time)}`;
const DELAY = '[[rule]]\naction = "delay"\ndelay_s = 120';
/** What the air copy of a CAP alert sent at 14:30:08 says. */
const LATER = header('TOR', { period: '0030-1591830' });

scenario('CAP alerts air with their audio or by speech, in the order they came', async () => {
  const alerts = [cap({ identifier: 'A', event: 'SVR', more: '' }), cap({ identifier: 'B', event: 'FFW' })];
  const run = await replay({ cap: { alerts } });
  assert.is(run.aired(), 'SVR . FFW .');
  assert.is(Math.round(secondsOf(run.samples, 700, 0.95)), 2);
  assert.match(run.reasons('recorded'), 'en-US speech');
});

scenario('codes and tones in a CAP alert’s audio do not air', async () => {
  const files = { 'inbox/whole.wav': wavOf(new Scene().alert(header('SVR'), { hz: 700 })) };
  for (const [event, mimeType] of [
    ['TOR', 'audio/x-ipaws-audio'],
    ['EAN', 'audio/x-ipaws-streaming-audio'],
  ]) {
    const run = await replay({
      cap: { alerts: [cap({ event, more: resource({ mimeType, uri: 'whole.wav' }) })] },
      files,
    });
    const seconds = [853, 700].map((hz) => Math.round(secondsOf(run.samples, hz)));
    assert.equal([run.aired(), seconds], [`${event} .`, [8, 2]]);
  }
});

scenario('with no voice an alert goes out as codes only', async () => {
  const run = await replay({ cap: { alerts: [cap({ more: '' })] }, more: '[speech]\ncommand = ["no-such-voice"]' });
  assert.equal([run.aired(), secondsOf(run.samples, 853)], ['TOR .', 0]);
  assert.match(run.reasons('notice'), 'not installed');
});

scenario('tests, rubbish, expired and blocked messages are logged and do not air', async () => {
  const blocked = cap({ identifier: 'D', event: 'SVR', more: parameter('BLOCKCHANNEL', 'EAS') + clip(700) });
  const lastYear = cap({ identifier: 'C', sent: '2025-06-08T14:29:00-04:00', expires: '2025-06-08T14:59:00-04:00' });
  const alerts = [cap({ status: 'Test' }), '<alert>', lastYear, blocked];
  const run = await replay({ cap: { alerts } });
  assert.equal([run.aired(), run.having('received').length, run.having('rejected').length], ['', 4, 1]);
  assert.match(run.reasons('received'), 'CAP TEST');
  assert.match(run.reasons('ignored'), /expired.*BLOCKCHANNEL/s);
  assert.is((await replay({ cap: { alerts, settings: 'block_channel = "ignore"' } })).aired(), 'SVR .');
});

scenario('a feed that wants signatures refuses an unsigned alert', async () => {
  const run = await replay({ cap: { alerts: [cap()], settings: 'signature = "signed"' } });
  assert.equal([run.aired(), run.codes('rejected')], ['', ['TOR']]);
});

scenario('a Cancel and an Update act on the queue', async () => {
  const alerts = [
    cap({ identifier: 'A' }),
    cap({ identifier: 'B', event: 'SVR' }),
    alert({ identifier: 'C', msgType: 'Cancel', sent: sent('30:30'), references: about('A'), infos: '' }),
    cap({
      identifier: 'D',
      event: 'SVR',
      msgType: 'Update',
      sent: sent('31:00'),
      references: about('B'),
      more: clip(500),
    }),
  ];
  const run = await replay({
    cap: { alerts },
    rules: DELAY,
    monitors: { lp1: new Scene().silence(40).codes(header('TOR')) },
  });
  assert.equal(run.heard(), ['ZCZC-WXR-SVR-039173+0030-1591831-WXYZ/FM -', 'NNNN']);
  assert.equal([run.codes('cancelled'), run.codes('updated'), secondsOf(run.samples, 700)], [['TOR'], ['SVR'], 0]);
  assert.match(run.reasons('duplicate'), 'was cancelled');
});

scenario('a Cancel lets what is on air finish, and stops an alert that comes after it', async () => {
  const cancel = (identifier, time, references) =>
    alert({ identifier, msgType: 'Cancel', sent: sent(time), references, infos: '' });
  const alerts = [
    cap({ identifier: 'A', more: clip(700, 10) }),
    cancel('C', '30:18', `${about('A')} ${about('B', '32:00')}`),
    cap({ identifier: 'B', event: 'SVR', sent: sent('32:00') }),
  ];
  const run = await replay({ cap: { alerts } });
  assert.equal([run.aired(), Math.round(secondsOf(run.samples, 700))], ['TOR .', 10]);
});

scenario('an air copy waits for the poll 10 s on, and the CAP copy is preferred', async () => {
  const monitors = { lp1: new Scene().alert(LATER, { toneSeconds: 0 }) };
  const alone = await replay({ monitors, cap: { alerts: [] } });
  const waited = alone.having('airing')[0].seconds - alone.having('received')[0].seconds;
  assert.ok(waited >= 10 && waited < 11, `${waited}`);

  const run = await replay({ monitors, cap: { alerts: [cap({ sent: sent('30:12') })] } });
  assert.is(run.aired(), 'TOR .');
  assert.equal([secondsOf(run.samples, 400), Math.round(secondsOf(run.samples, 700))], [0, 2]);
});

scenario('the air copy is used when the CAP copy’s audio cannot be had, or comes too late', async () => {
  const monitors = { lp1: new Scene().alert(LATER) };
  for (const late of [
    cap({ sent: sent('30:08'), more: resource({ uri: 'missing.mp3' }) }),
    cap({ sent: sent('30:50') }),
  ]) {
    const run = await replay({ monitors, cap: { alerts: [late] } });
    assert.equal([run.aired(), run.having('sent')[0].source], ['TOR .', 'lp1']);
  }
});

scenario('a CAP alert does not air again after a restart', async () => {
  const first = await replay({ cap: { alerts: [cap()] } });
  const second = await replay({ cap: { alerts: [cap()] }, folder: first.folder, start: '2026-06-08T18:40:00Z' });
  assert.equal([first.aired(), second.aired(), second.codes('duplicate')], ['TOR .', '', ['TOR']]);
});

scenario('an EAN that is only spoken hands over to a monitor that has its message', async () => {
  const lp1 = new Scene().silence(3).alert(header('EAN'), { seconds: 60 });
  const run = await replay({
    cap: { alerts: [cap({ event: 'EAN', more: resource({ uri: 'missing.mp3' }) })] },
    monitors: { lp1 },
  });
  assert.equal([run.aired(), run.having('sent')[0].source], ['EAN .', 'inbox']);
  assert.ok(secondsOf(run.samples, 400, 0.9) > 45);
});

scenario('a streamed EAN plays whole', async () => {
  const stream = resource({ mimeType: 'audio/x-ipaws-streaming-audio', uri: 'ean.wav' });
  const run = await replay({
    cap: { alerts: [cap({ event: 'EAN', more: stream })] },
    files: { 'inbox/ean.wav': wavOf(new Scene(8000).note(700, 150)) },
  });
  assert.equal([run.aired(), Math.round(secondsOf(run.samples, 700))], ['EAN .', 150]);
});

test.run();
