// The forms' editor of the config's text, judged by the parser that the station reads it with.

import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { configTemplate } from '../../dist/config/template.js';

const entryPoints = [fileURLToPath(new URL('../../host/console/page/forms/toml-edit.ts', import.meta.url))];
const [{ text: source }] = buildSync({ entryPoints, bundle: true, format: 'esm', write: false }).outputFiles;
const { withSwap, withValue } = await import(`data:text/javascript,${encodeURIComponent(source)}`);

const FILE = `# Ours.
[station]
id = "A#1"   # the call sign
locations = [
  "039173",  # home
]

[[feed]]
name = "a"
query = { zone = "OHC173" }
#contact = "me@example.org"

# The end.
`;

test('a change touches its own line alone', () => {
  for (const [path, value, was, now] of [
    [['station', 'id'], 'B', '"A#1"', '"B"'],
    [['station', 'id'], undefined, 'id = "A#1"   #', '#'],
    [['station', 'locations'], ['1', '2'], /locations[^\]]*\]/, '# home\nlocations = ["1", "2"]'],
    [['station', 'languages'], ['es'], '\n]\n', '\n]\nlanguages = ["es"]\n'],
    [['feed', 0, 'query', 'zone'], 'X', 'OHC173', 'X'],
    [['feed', 1], { name: 'b' }, '# The end', '[[feed]]\nname = "b"\n\n# The end'],
    [['feed', 0], undefined, /\[\[feed.*\n.*\n.*\n/, ''],
    [['weekly_test', 'from'], '09:00', /$/, '\n[weekly_test]\nfrom = "09:00"\n'],
  ])
    assert.is(withValue(FILE, path, value), FILE.replace(was, now), `${path}`);
});

test('two tables change places with their comments, and a list within a table grows', () => {
  const [a, b] = ['# First.\n[[rule]]\naction = "log"  # quiet\n#priority = 1', '[[rule]]\naction = "hold"'];
  assert.is(withSwap(`${FILE}\n${a}\n\n[speech]\n\n${b}\n`, 'rule', 0), `${FILE}\n${b}\n\n[speech]\n\n${a}\n`);
  assert.is(withSwap(`${a}\n${b}`, 'rule', 0), `#priority = 1\n${b}\n${a.replace(/\n#p.*/, '')}`);
  assert.is(withSwap('rule = [{ a = 1 }, { a = 2 }]', 'rule', 0), 'rule = [{ a = 2 }, { a = 1 }]');
  const added = [0, 1].reduce((text, at) => withValue(text, ['wea', 'place', at], { name: `${at}` }), '[wea]\n');
  assert.equal(JSON.stringify(parse(added)), '{"wea":{"place":[{"name":"0"},{"name":"1"}]}}');
});

test('a layout that it cannot change safely is refused', () => {
  assert.is(withValue('station.id = "A"\n', ['station', 'time_zone'], 'UTC'), undefined);
  assert.is(withValue('[station', ['station', 'id'], 'A'), undefined);
});

test('any run of edits to the template gives the values that were meant, and keeps every comment', () => {
  const template = configTemplate('WXYZ/FM', ['039173']);
  const comments = template.match(/#.*/g);
  const words = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('"\n[hook]\ncommand = ["x"]', '# no', '\\', '\x7f'),
  );
  const value = fc.option(fc.oneof(words, fc.nat(), fc.boolean(), fc.array(words, { minLength: 1 })), {
    nil: undefined,
  });
  const edit = fc.tuple(
    fc.constantFrom('station', 'monitor', 'rule', 'notify'),
    fc.nat(3),
    fc.constantFrom('id', 'name', 'events', null),
    value,
  );
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 8 }), (edits) => {
      let text = template;
      const model = { notify: [], ...structuredClone(parse(template)) };
      for (const [name, wanted, key, given] of edits) {
        const tables = [model[name]].flat();
        const index = wanted % (tables.length + 1);
        if (name !== 'station' && index === tables.length) {
          text = withValue(text, [name, index], { name: 'new' });
          model[name].push({ name: 'new' });
        } else if (name !== 'station' && !key) {
          text = withValue(text, [name, index], undefined);
          model[name].splice(index, 1);
        } else if (key) {
          text = withValue(text, name === 'station' ? [name, key] : [name, index, key], given);
          (tables[index] ?? model.station)[key] = given;
        }
      }
      const plain = (values) => JSON.parse(JSON.stringify({ monitor: [], rule: [], notify: [], ...values }));
      assert.equal(plain(parse(text)), plain(model));
      assert.equal(
        comments.filter((comment) => !text.includes(comment)),
        [],
      );
    }),
    { numRuns: 60 },
  );
});

test.run();
