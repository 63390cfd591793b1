import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs, shared } from '../support/needs.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const rows = [...read('../../docs/wea-requirements.md').matchAll(/^\| RQMT-(\d{4}) \|.*\| (.*) \|$/gm)];

test('each row of the table names a test that exists, or gives a reason', () => {
  assert.is(rows.length, 138);
  for (const [, number, cell] of rows) {
    const file = /^`(.+?\.test\.js)`/.exec(cell)?.[1];
    if (file) assert.match(read(file), new RegExp(`'RQMT-[^:']*${number}[^:']*: `), `no test for ${number} in ${file}`);
    else assert.match(cell, /^Not applicable: \S/, number);
  }
});

needs(test, 'shared')('the table has every requirement of the standard', () => {
  const numbers = readFileSync(shared('specs/atis-0700036-wea-device.txt'), 'utf8').match(/(?<=RQMT-)\d{4}/g);
  assert.equal(
    rows.map(([, number]) => number),
    [...new Set(numbers)].sort(),
  );
});

test.run();
