// What the schema says of each key, and what is made from that: the manual's checks, secrets and spellings.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { deadRules } from '../../dist/config/dead-rules.js';
import { parseConfig } from '../../dist/config/load.js';
import { describeSchema } from '../../dist/config/schema.js';
import { lockedChanges } from '../../dist/console/locked-settings.js';
import { PAGES } from '../support/manual.js';

const BASE = '[station]\nid = "WXYZ/FM"\nlocations = ["039173"]\n[output]\nfile = "air.wav"\n';
const parse = (toml, options) => parseConfig(BASE + toml, '/etc/tocsin/t.toml', options);
const keysOf = ({ keys = [] }, within = []) =>
  keys.flatMap((each) => [{ ...each, name: [...within, each.key].join('.') }, ...keysOf(each, [...within, each.key])]);
const KEYS = keysOf(describeSchema());
/** `${NAME}`, which the linter would take for a slip in a plain string. */
const variable = (name) => `\${${name}}`;

test('every key has a label, and is in the manual', () => {
  assert.ok(KEYS.length > 150);
  assert.equal(
    KEYS.filter(({ key, label }) => label === key).map(({ name }) => name),
    [],
  );
  const code = PAGES.flatMap(({ prose, blocks }) => [
    ...(prose.match(/`[^`]+`/g) ?? []),
    ...blocks.map((each) => each.code),
  ]).join(' ');
  assert.equal(
    KEYS.filter(({ key }) => !new RegExp(`\\b${key}\\b`).test(code)).map(({ name }) => name),
    [],
  );
});

test("a default that the manual gives is the schema's", () => {
  const stated = PAGES.flatMap(({ path, prose }) =>
    [...prose.matchAll(/`(\w+)` \((?:`("[^"]*"|true|false|\[.*?\])`|(-?[\d.]+))[),;]/g)].map(
      ([, key, quoted, number]) => ({ path, key, value: quoted ?? number }),
    ),
  ).filter(({ key }) => KEYS.some((each) => each.key === key && each.fallback !== undefined));
  assert.ok(stated.length > 30);
  const isRight = ({ key, value }) =>
    KEYS.some(
      (each) => each.key === key && JSON.stringify(each.fallback ?? false) === JSON.stringify(JSON.parse(value)),
    );
  assert.equal(
    stated.filter((each) => !isRight(each)),
    [],
  );
});

test('[program] is [programme], and its mistakes are named as it is spelled', () => {
  assert.equal(parse('[program]\nfile = "p.wav"').program, parse('[programme]\nfile = "p.wav"').program);
  assert.throws(() => parse('[program]\nfile = 5'), /line 7: program.file cannot be 5/);
  assert.throws(() => parse('[programme]\nfile = 5'), /line 7: programme.file cannot be 5/);
  assert.throws(() => parse('[programme]\nfile = "a"\n[program]\nfile = "b"'), /line 6: programme is the same table/);
  assert.throws(() => parse('[programs]\nfile = "a"'), /Use one of: .* program, /);
  for (const name of ['program', 'programme']) {
    const toml = `[${name}]\nfile = "p.wav"`;
    const [{ line, key }] = lockedChanges(parse(''), parse(toml), toml);
    assert.equal([line, key], [2, `${name}.file`]);
  }
});

test('secrets come from the environment, whole or in part, and nothing else does', () => {
  Object.assign(process.env, { T_TOKEN: 'tk_"a"$&\n', T_TOPIC: 'ours', t_pin: '1234' });
  const [token, topic] = [variable('T_TOKEN'), variable('T_TOPIC')];
  const config = parse(`
    [output.icecast]\nurl = "http://a.example.org/live"\npassword = "a${variable('b')}$${topic}"
    [[notify]]\nservice = "ntfy"\nurl = "https://n.example.org/${topic}"\ntoken = "${token}"
    [[hook]]\nurl = "https://h.example.org"\nheaders = { Authorization = "Bearer ${topic}" }
    [[hook]]\ncommand = ["sh", "-c", "echo ${topic}"]
    [[wea.modem]]\nserial = "/dev/a"\npin = "${variable('t_pin')}"`);
  assert.equal(
    [config.notify[0].url, config.notify[0].token, config.hook[0].headers.Authorization, config.wea.modem[0].pin],
    ['https://n.example.org/ours', 'tk_"a"$&', 'Bearer ours', '1234'],
  );
  assert.equal(
    [config.hook[1].command[2], config.output.icecast.password],
    [`echo ${topic}`, `a${variable('b')}${topic}`],
  );
  assert.throws(
    () => parse(`[[wea.modem]]\nserial = "/dev/a"\npin = "${topic}"`),
    ({ message }) => /pin must be 4 to 8 digits/.test(message) && !message.includes('ours'),
  );
});

test('an unset variable is one mistake, except to a program that needs no secret', () => {
  for (const service of ['ntfy', 'discord', 'slack', 'apprise']) {
    const toml = `[[notify]]\nservice = "${service}"\nurl = "${variable('T_UNSET')}"`;
    assert.throws(
      () => parse(toml),
      ({ mistakes }) =>
        mistakes.length === 1 && mistakes[0].line === 8 && /T_UNSET, which is not set/.test(mistakes[0].message),
    );
    assert.is(parse(toml, { needsSecrets: false }).station.id, 'WXYZ/FM');
  }
});

test('a secret that only looks like a variable is told how to be written, and that way works', () => {
  const parsed = (token) => parse(`[[notify]]\nservice = "ntfy"\nurl = "https://n.example.org/a"\ntoken = "${token}"`);
  for (const [before, name] of [
    ['pa', 'T_UNSET'],
    ['', 'T_UNSET'],
    ['', 't_unset'],
  ]) {
    const literal = before + variable(name);
    assert.throws(
      () => parsed(literal),
      ({ message }) => message.endsWith(`write $${variable(name)}.`),
    );
    assert.is(parsed(`${before}$${variable(name)}`).notify[0].token, literal);
  }
});

test('the page may keep a variable, but not add one or send it elsewhere', () => {
  Object.assign(process.env, { T_TOKEN: 'a', T_OTHER: 'b' });
  const toml = `[[notify]]\nservice = "ntfy"\nurl = "https://n.example.org/a"\ntoken = "${variable('T_TOKEN')}"\n`;
  const locked = (wanted) => lockedChanges(parse(toml), parse(wanted), BASE + wanted).map(({ key }) => key);
  assert.equal(locked(`${toml}all_clear = true`), []);
  assert.equal(locked(toml.replace('n.example', 'x.example')), ['notify.token']);
  assert.equal(locked(toml.replace('T_TOKEN', 'T_OTHER')), ['notify.token']);
});

test('a rule that can never match is found, and one that can is not', () => {
  const sources = '[[monitor]]\nname = "a"\nfile = "a.wav"\n[[feed]]\nname = "f"\nkind = "ipaws"\n';
  const dead = (...rules) =>
    deadRules(
      parse(sources + rules.map((keys) => `[[rule]]\naction = "relay"\n${keys.replaceAll('; ', '\n')}\n`).join('')),
    ).map(({ index }) => index);
  for (const [rules, wanted] of [
    [['', 'events = ["TOR"]'], [1]],
    [['events = ["TOR"]', ''], []],
    [['events = ["??W"]', 'events = ["FFW", "B?W"]'], [1]],
    [['events = ["??W"]', 'events = ["FFW", "TOR"]'], []],
    [['events = ["TOR"]', 'events = ["SVR"]', 'events = ["SVR", "TOR"]'], [2]],
    [['', 'locations = ["039095"]'], []],
    [['locations = ["039000"]', 'locations = ["139095"]'], [1]],
    [['sources = ["a"]', ''], []],
    [['sources = ["a"]', 'sources = ["f"]', ''], [2]],
    [['originators = ["WXR"]', ''], []],
    [['severities = ["Extreme"]', ''], []],
    [['sources = ["a"]; severities = ["Extreme"]'], [0]],
  ])
    assert.equal(dead(...rules), wanted, rules.join(' / '));
});

test.run();
