import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyReferences, capKey, easKey, isSuperseded, judgeDuplicate } from '../../dist/cap/duplicates.js';
import { parseHeader } from '../../dist/same/header.js';
import { alert, area, HEADER, info, translate } from '../support/cap.js';

const cap = (fields) => translate(alert(fields));
const heard = (text = HEADER) => ({ header: parseHeader(text.replace('WXYZ/FM ', 'KCLE/NWS')) });
const action = (arrival, known, state = 'queued') => judgeDuplicate(arrival, [{ ...known, state }]).action;

test('3.11 what a duplicate is', () => {
  const [forward, backward] = [
    ['039173', '039051'],
    ['039051', '039173'],
  ].map((codes, identifier) => cap({ identifier, infos: info({ areas: area(codes) }) }));
  assert.is(capKey(cap().id), capKey(cap({ sent: '2026-06-08T18:29:00-00:00' }).id));
  assert.is.not(capKey(cap().id), capKey(cap({ sender: 'other' }).id));
  assert.is(easKey(cap().header), easKey(heard().header));
  assert.is(action(cap({ infos: info({ event: 'SVR' }) }), cap()), 'drop');
  assert.is(action(cap({ identifier: 'other' }), cap()), 'drop');
  assert.is(action(forward, backward), 'queue');
  assert.is(action(heard(HEADER.replace('1829', '1830')), cap()), 'queue');
});

test('3.11 one copy airs, and the CAP one is preferred while neither has', () => {
  assert.is(action(cap(), heard()), 'replace');
  assert.is(action(heard(), cap()), 'drop');
  assert.is(action(heard(), heard()), 'drop');
  for (const state of ['airing', 'aired']) assert.is(action(cap(), heard(), state), 'drop');
  assert.is(action(heard(), { ...cap(), audioFailed: true }), 'replace');
  assert.is(action({ ...cap(), audioFailed: true }, heard()), 'drop');
  const both = ['queued', 'aired'].map((state) => ({ ...heard(), state }));
  assert.is(judgeDuplicate(cap(), both).reason, 'the same header has aired');
});

test('47 CFR 11.55: between CAP and audio the periods need be only roughly equal', () => {
  const [near, far] = ['+0045', '+0130'].map((duration) => heard(HEADER.replace('+0030', duration)));
  assert.is(judgeDuplicate(cap(), [{ ...near, state: 'queued' }]).clause, '47 CFR 11.55');
  assert.is(action(cap(), far), 'queue');
  assert.is(action(heard(), near), 'queue');
});

test('3.8 what an Update and a Cancel do to the queue', () => {
  const references = 'office@example.org,A-1,2026-06-08T13:29:00-05:00';
  const known = [
    ...['queued', 'airing', 'aired'].map((state) => ({ ...cap(), state })),
    ...[cap({ identifier: 'A-9' }), heard()].map((other) => ({ ...other, state: 'queued' })),
  ];
  const effect = (msgType) =>
    applyReferences(cap({ identifier: 'A-2', msgType, references }), known).map(
      (each) => `${each.alert.state} ${each.action}`,
    );
  assert.equal(effect('Update'), ['queued remove', 'airing may-halt']);
  assert.equal(effect('Cancel'), ['queued remove', 'airing finish']);
  assert.equal(effect('Alert'), []);
  const { supersedes } = cap({ msgType: 'Cancel', references });
  assert.equal(
    [cap(), cap({ sender: 'other' })].map(({ id }) => isSuperseded(id, supersedes)),
    [true, false],
  );
});

test.run();
