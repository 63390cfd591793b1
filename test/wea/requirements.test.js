import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs, shared } from '../support/needs.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const rowsOf = (text) =>
  [...text.matchAll(/^\| ([\d, ]+?) +\|.*?(?:`(\w+)` +)?\|$/gm)].flatMap(([, numbers, file]) =>
    numbers.split(', ').map((number) => ({ number, file })),
  );
const [met, notApplicable] = read('../../docs/wea-requirements.md').split('## Not applicable').map(rowsOf);

test('each requirement that applies names a test that exists', () => {
  assert.is(met.length + notApplicable.length, 138);
  for (const { number, file } of met)
    assert.match(
      read(`${file}.test.js`),
      new RegExp(`'RQMT-[^:']*${number}[^:']*: `),
      `no test for ${number} in ${file}`,
    );
});

needs(test, 'shared')('the tables have every requirement of the standard', () => {
  const numbers = readFileSync(shared('specs/atis-0700036-wea-device.txt'), 'utf8').match(/(?<=RQMT-)\d{4}/g);
  assert.equal([...met, ...notApplicable].map(({ number }) => number).sort(), [...new Set(numbers)].sort());
});

test.run();
