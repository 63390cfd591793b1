import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadConfig, parseConfig } from '../../dist/config/load.js';
import { configTemplate } from '../../dist/config/template.js';
import { scratch } from '../support/cli.js';
import { Random } from '../support/random.js';

const BASE = '[station]\nid = "WXYZ/FM"\nlocations = ["039173"]\n[output]\nfile = "air.wav"\n';
const MONITOR = '[[monitor]]\nname = "a"\nfile = "a.wav"\n';
const parse = (toml) => parseConfig(toml, '/etc/tocsin/t.toml');

function mistake(toml) {
  try {
    return parse(toml) && 'none';
  } catch (error) {
    assert.is(error.name, 'TocsinError');
    return error.message;
  }
}

test('each mistake names its line, its key and the remedy', () => {
  const cases = [
    [BASE.replace('"039173"', '39173'), /line 3: station.locations cannot be 39173: it must be six digits in quotes/],
    [BASE.replace('"039173"', '039173'), /line 3: locations is not valid TOML.*"quotes"/],
    [BASE.replace('"039173"', ''), /line 3: station.locations must be a list of one or more/],
    [BASE.replace('id = "WXYZ/FM"\n', ''), /line 1: station.id is missing. Add it/],
    [BASE.replace('"WXYZ/FM"', '“WXYZ”'), /line 2: id .*straight quotes/],
    [BASE.replace('air.wav', 'C:\\Users\\air.wav'), /line 5: file .*single quotes/],
    [
      `${BASE}${MONITOR}[[monitor]]\nname = "b"\nfiel = "b.wav"`,
      /line 11: monitor.fiel is not a setting. Use one of: name, device, file/,
    ],
    [`${BASE}${MONITOR}device = "hw:1"`, /line 8: monitor.file cannot stand beside device/],
    [`${BASE}${MONITOR}${MONITOR}`, /line 10: monitor.name is already in use/],
    [`${BASE}[monitor]\nname = "a"`, /line 6: monitor must be .*\[\[double brackets/],
    [BASE + MONITOR.replace('a.wav', './air.wav'), /line 5: output.file is also an input/],
    [
      `${BASE}[[rule]]\naction = "delay"\ndelay_s = 901`,
      /line 8: rule.delay_s cannot be 901: it must be a number from 1 to 900/,
    ],
    [`${BASE}${MONITOR}[[rule]]\nsources = ["b"]\naction = "log"`, /line 10: rule.sources names "b"/],
    [`${BASE}[[rule]]\nevents = []\naction = "relay"`, /line 7: rule.events must be a list of one or more/],
    [
      `${BASE}[[feed]]\nname = "f"\nkind = "ipaws"\ntrust = ["none.pem"]`,
      /line 9: feed.trust .* not a readable certificate/,
    ],
    [`${BASE}[[feed]]\nname = "f"\nkind = "ipaws"\npin = 1234`, /line 9: feed.pin must be the PIN/],
    [
      `${BASE}[[relay]]\nrole = "fault"\nline = 5\n[[switch]]\nrole = "test"\nline = 5`,
      /line 11: switch.line is already in use/,
    ],
    [`${BASE}[wea.speaker]\nfile = "air.wav"`, /line 7: wea.speaker.file is also an input or another output/],
    [`${BASE}[wea]\noptions = { national = "off" }`, /line 7: wea.options .*always presented/],
    [BASE.replace('air.wav', 't.toml'), /line 5: output.file would overwrite/],
    [BASE.replace('air.wav', 'state/journal.db'), /line 5: output.file would overwrite/],
    [`${BASE}[[rule]]\nsources = ["b"]\naction = "log"`, /no monitor or feed. Add one of that name/],
    ['', /station is missing/],
  ];
  for (const [toml, wanted] of cases) assert.match(mistake(toml), wanted);
});

test('files as Notepad saves them', async () => {
  const file = join(scratch(), 't.toml');
  const text = `# Café\n${BASE}${MONITOR}`.replaceAll('\n', '\r\n');
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [`\ufeff${text}`, Buffer.from(text, 'latin1'), utf16, Buffer.from(utf16).swap16()]) {
    writeFileSync(file, bytes);
    assert.equal(await loadConfig(file), parseConfig(BASE + MONITOR, file));
  }
  writeFileSync(file, Buffer.from(text.replace('a.wav', 'é.wav'), 'latin1'));
  assert.match((await loadConfig(file)).warning, 'line 9: not UTF-8');
});

test('the template is valid as written and with every setting turned on', () => {
  const template = configTemplate('KABC', ['006037', '006059']);
  assert.equal([parse(template).station.locations, parse(template).feed], [['006037', '006059'], []]);
  assert.is(parse(template.replace(/^#(?=\S)/gm, '')).feed.length, 2);
});

test('every example in the manual is valid', () => {
  const manual = readFileSync(new URL('../../docs/config.md', import.meta.url), 'utf8');
  const [smallest, ...others] = [...manual.matchAll(/```toml\n(.*?)```/gs)].map(([, toml]) => toml);
  assert.ok(others.length);
  for (const example of ['', ...others]) assert.is(mistake(smallest + example), 'none');
});

test('a mangled config is refused with a message, never a crash', () => {
  const random = new Random(5);
  const lines = configTemplate('KABC', ['006037'])
    .replace(/^#(?=\S)/gm, '')
    .split('\n')
    .filter((line) => /^[^#]/.test(line));
  const values = ['0', '""', '[]', '[[]]', '{}', 'true', '1979-05-27', 'nan', '["x"]', '"\\u0000"'];
  for (let round = 0; round < 150; round++) {
    const mangle = (line) => (random.next() < 0.5 ? '' : line.replace(/=.*/, `= ${random.oneOf(values)}`));
    assert.not.match(
      mistake(lines.map((line) => (random.next() < 0.06 ? mangle(line) : line)).join('\n')),
      /Invalid input|undefined/,
    );
  }
});

test.run();
