import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { eventInfo } from '../../dist/same/events.js';
import { needs, shared } from '../support/needs.js';

const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
const ALL = LETTERS.flatMap((a) => LETTERS.flatMap((b) => LETTERS.map((c) => eventInfo(a + b + c))));

test('a listed event has a significance, which agrees with its name', () => {
  assert.is(ALL.filter(({ listed }) => listed === 'part11').length, 56);
  for (const { code, name, significance } of ALL.filter(({ listed }) => listed !== 'no')) {
    assert.is.not(significance, 'unknown', code);
    const word = /(Warning|Watch|Statement|Test)$/.exec(name)?.[1].toLowerCase();
    if (word) assert.is(significance, code === 'DMO' ? 'test' : word, code);
  }
});

test('an unlisted event is reported as it is', () => {
  assert.equal(eventInfo('abc'), {
    code: 'abc',
    name: 'Unrecognized event (abc)',
    significance: 'unknown',
    national: false,
    listed: 'no',
  });
  assert.is(eventInfo('QQW').significance, 'warning');
  assert.is(eventInfo('constructor').listed, 'no');
});

test('only the national codes are national', () => {
  assert.equal(
    ALL.filter(({ national }) => national).map(({ code }) => code),
    ['EAN', 'EAT', 'NAT', 'NIC', 'NPT', 'NST'],
  );
});

needs(test, 'shared')('names match the table of 47 CFR 11.31(e)', () => {
  const rows = [...readFileSync(shared('facts', 'eas-rules.md'), 'utf8').matchAll(/\| ([A-Z]{3}) \| ([^|]+) (?=\|)/g)];
  assert.is(rows.length, 52);
  for (const [, code, name] of rows) assert.is(eventInfo(code).name, name);
});

test.run();
