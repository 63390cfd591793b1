// The merge of unsaved changes with a file that has changed meanwhile.

import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { parse, stringify } from 'smol-toml';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const entryPoints = [fileURLToPath(new URL('../../host/console/page/forms/edits.ts', import.meta.url))];
const [{ text: source }] = buildSync({ entryPoints, bundle: true, format: 'esm', write: false }).outputFiles;
const { editsOf, merged } = await import(`data:text/javascript,${encodeURIComponent(source)}`);

const FILE = {
  station: { id: 'A', time_zone: 'UTC', languages: 'en' },
  rule: ['TOR', 'SVR', 'FFW'].map((events) => ({ events, action: 'log' })),
};
const plain = (value) => JSON.parse(JSON.stringify(value));

test('changes to different keys are all kept, or else the user is asked', () => {
  const changes = fc.uniqueArray(fc.tuple(fc.nat(3), fc.nat(3), fc.boolean()), {
    selector: ([table, key]) => `${table} ${key}`,
    maxLength: 5,
  });
  let [runs, asked] = [0, 0];
  fc.assert(
    fc.property(changes, (all) => {
      const [mine, theirs, both] = [0, 1, 2].map(() => structuredClone(FILE));
      for (const [index, key, isMine] of all) {
        const name = Object.keys(FILE.rule[index] ?? FILE.station)[key] ?? `key${key}`;
        for (const file of [isMine ? mine : theirs, both]) (file.rule[index] ?? file.station)[name] = `${index}-${key}`;
      }
      const { text, clashes } = merged(
        editsOf(stringify(FILE), stringify(mine), () => true),
        stringify(theirs),
      );
      runs++;
      if (clashes.length) asked++;
      else assert.equal(plain(parse(text)), both);
    }),
    { seed: 1, numRuns: 300 },
  );
  assert.ok(asked < runs / 4, `${asked} of ${runs}`);
});

test('tables that both sides add are both kept, and a change to a table that is gone is a clash', () => {
  const base = stringify(FILE);
  const added = (events) => `${base}\n[[rule]]\nevents = "${events}"\naction = "hold"\n`;
  const { text, clashes } = merged(editsOf(base, added('AAA')), added('BBB'));
  assert.equal([parse(text).rule.map(({ events }) => events), clashes], [['TOR', 'SVR', 'FFW', 'BBB', 'AAA'], []]);
  for (const at of [0, 1, 2]) {
    const mine = stringify({ ...FILE, rule: FILE.rule.with(at, { ...FILE.rule[at], action: 'relay' }) });
    const theirs = stringify({ ...FILE, rule: FILE.rule.toSpliced(at, 1) });
    assert.is(merged(editsOf(base, mine), theirs).clashes.length, 1, `rule ${at + 1}`);
  }
});

test('a change never lands in another rule because the other side has moved them', () => {
  const withRules = (rule, station = FILE.station) => stringify({ station, rule });
  for (const from of [0, 1]) {
    const swapped = FILE.rule.toSpliced(from, 2, FILE.rule[from + 1], FILE.rule[from]);
    for (const [at, rule] of FILE.rule.entries()) {
      const mine = withRules(FILE.rule.with(at, { ...rule, action: 'relay' }));
      const { text, clashes } = merged(editsOf(stringify(FILE), mine), withRules(swapped));
      const relayed = parse(text).rule.filter(({ action }) => action === 'relay');
      assert.equal(
        relayed.map(({ events }) => events),
        [rule.events],
      );
      if (!clashes.length)
        assert.equal(
          parse(text).rule.map(({ events }) => events),
          swapped.map(({ events }) => events),
        );
    }
  }
});

test.run();
