import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWea } from '../../dist/wea/codec.js';
import { toHex } from '../../dist/wea/pdu.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { needs, shared } from '../support/needs.js';
import { AREA, capXml, INSIDE, OUTSIDE, pduOf, whamOf } from '../wea/support.js';

const hex = (message) => toHex(pduOf(message));
const FENCED = hex({ geometries: AREA });

function wea(args, input = '') {
  const result = tocsin(['wea', ...args], { input: Array.isArray(input) ? input.join('\n') : input });
  assert.not.match(result.stderr, /unexpected|\n +at /);
  return { ...result, json: args.includes('--json') ? result.lines.map((line) => JSON.parse(line)) : [] };
}
const decisions = (args, input) =>
  wea(['receive', '--json', ...args], input)
    .json.map((line) => line.decision)
    .join(' ');

function file(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

test('decode prints each message, and reports a bad line and reads on', () => {
  const [page] = encodeWea({ messageId: 4384, serial: 2, language: 'es', text: 'x'.repeat(100) }, { format: 'gsm' });
  const { status, json, stderr } = wea(
    ['decode', '--json'],
    ['+CBM: 88', toHex(page), '0000', 'hello', FENCED.toLowerCase()],
  );
  assert.is(status, 0);
  assert.equal(
    json.map((m) => [m.messageId, m.serial, m.language, m.geometries.length, m.complete]),
    [
      [4371, 0x4010, 'en', 1, true],
      [4384, 2, 'es', 0, false],
    ],
  );
  assert.match(stderr, /line 3: skipped.*cut short.*\n.*line 4: skipped/);
  const windows = file('log.txt', Buffer.from(`\ufeff${hex({})}\r\n`, 'utf16le'));
  assert.equal(wea(['decode', windows]).lines, ['4371/16400 Extreme Alert (en): Take shelter now.']);
});

test("an alert's text cannot command the terminal", () => {
  const text = 'a\x1b[2J\x9b\u202e\nb';
  assert.is(wea(['decode'], hex({ text })).stdout, '4371/16400 Extreme Alert (en): a\ufffd[2J\ufffd\ufffd b\n');
  const { stdout, json } = wea(['receive', '--json'], hex({ text }));
  assert.equal([json[0].text, /[^\n -~]/.test(stdout)], [text, false]);
});

test('a missing file is exit status 1 and wrong usage is 2', () => {
  const missing = join(scratch(), 'missing');
  for (const name of ['decode', 'encode', 'receive', 'preview']) {
    const { status, stderr } = wea([name, missing]);
    assert.equal([status, /missing: There is no such file/.test(stderr)], [1, true]);
  }
  for (const flags of [
    ['--at', '-97.5,35.5'],
    ['--opt-out', 'national'],
    ['--opt-in', 'tests'],
    ['--dnd'],
    ['--profile', 'x'],
  ]) {
    assert.is(wea(['receive', ...flags]).status, 2, String(flags));
  }
});

needs(test, 'shared')('a real bilingual warning goes through encode, decode and receive', () => {
  const { stdout, stderr } = wea(['encode', shared('data/cap/ipaws-2026-nws-ffw-en-es.xml')]);
  const { json } = wea(['decode', '--json'], stdout);
  assert.equal(
    json.map((m) => [m.messageId, m.language, m.geometries[0]?.points.length]),
    [
      [4376, 'en', 11],
      [4376, 'en', undefined],
      [4389, 'es', 11],
      [4389, 'es', undefined],
    ],
  );
  assert.equal(
    [json[1].text, stderr],
    ['NWS: FLASH FLOOD WARNING this area til 8:00 PM CST. Avoid flooded areas.', ''],
  );
  assert.is(decisions(['--at', '30,-100.2', '--language', 'en,es'], stdout), 'presented duplicate presented duplicate');
  assert.is(decisions(['--at', '29.2,-99.8'], stdout), 'held duplicate discarded discarded');
});

test('encode takes its options, refuses too many shapes, and passes over what is not for WEA', () => {
  const flags = ['--profile', 'proposed', '--format', 'lte', '--serial', '0x10', '--long-text', '--json'];
  const { json } = wea(['encode', '-', ...flags], capXml({ CMAMlongtext: 'x'.repeat(900) }));
  assert.equal(
    json.map((line) => [line.messageId, line.serial, line.text.length, line.pdus.length]),
    [[4372, 16, 900, 1]],
  );
  const many = wea(['encode', '-'], capXml({ shapes: '<circle>35,-97 1</circle>'.repeat(11) }));
  assert.equal([many.status, many.stdout, /11 shapes/.test(many.stderr)], [1, '', true]);
  const cancel = wea(['encode', '-'], capXml({ msgType: 'Cancel' }));
  assert.equal([cancel.status, cancel.stdout], [0, '']);
});

test('receive takes its settings from flags and from a file', () => {
  const input = [FENCED, hex({ messageId: 4379 }), hex({ messageId: 4398 })];
  assert.is(decisions([], input), 'presented presented discarded');
  assert.is(
    decisions(['--at', String(OUTSIDE), '--opt-out', 'AMBER', '--opt-in', 'local-test'], input),
    'held discarded presented',
  );
  assert.is(
    decisions(['--at', String(OUTSIDE), '--place', `home=${INSIDE}`, '--profile', 'proposed', '--dnd'], input),
    'presented deferred discarded',
  );
  assert.is(decisions(['--settings', file('s.json', JSON.stringify({ position: OUTSIDE }))], FENCED), 'held');
  assert.is(decisions(['--locate'], FENCED), 'presented');
});

test('a scenario moves the clock, the device and the user', () => {
  const at = (clock, input) => JSON.stringify({ time: `2026-06-08T${clock}Z`, ...input });
  const scenario = [
    at('18:00', { pdu: FENCED }),
    at('18:00:02', { type: 'fix', position: OUTSIDE, accuracyM: 8 }),
    at('18:10'),
    toHex(whamOf([[4371, 0x4010]])),
    '{"type": "nonsense"}',
    at('18:13', { type: 'acknowledge' }),
    at('19:00'),
  ];
  const { json, stderr } = wea(['receive', '--locate', '--signals', '--history', '--json'], scenario);
  assert.equal(
    json.map((line) => `${(line.time ?? line.receivedAt).slice(11, 19)} ${line.decision ?? line.type}`),
    [
      '18:00:00 locate',
      '18:00:02 held',
      '18:10:00 locate',
      '18:10:30 presented',
      '18:10:30 signal',
      '18:12:30 signal',
      '18:00:00 history',
    ],
  );
  assert.match(stderr, 'line 5: skipped');
});

test('--state carries alerts from run to run, and never replaces some other file', () => {
  const state = join(scratch(), 'state.json');
  assert.is(decisions(['--state', state, '--at', String(OUTSIDE)], FENCED), 'held');
  assert.is(
    decisions(['--state', state, '--at', String(INSIDE)], [FENCED, toHex(whamOf([[4371, 0x4010]]))]),
    'duplicate presented',
  );
  const other = file('notes.json', '{"mine": true}');
  assert.equal([wea(['receive', '--state', other], FENCED).status, readFileSync(other, 'utf8')], [1, '{"mine": true}']);
  const unwritable = wea(['receive', '--state', join(scratch(), 'no', 'state.json')], FENCED);
  assert.equal([unwritable.status, unwritable.lines.length], [1, 1]);
});

needs(test, 'mkfifo')('live carriers are read at once, and a wait runs out while they are silent', async () => {
  const pipes = ['a', 'b'].map((name) => join(scratch(), name));
  execFileSync('mkfifo', pipes);
  const child = spawn(process.execPath, [MAIN, 'wea', 'receive', '--json', '--locate', '--merge-carriers', ...pipes]);
  const exited = once(child, 'exit');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  const [a, b] = pipes.map((pipe) => openSync(pipe, 'r+'));
  try {
    writeSync(b, `${hex({ geometries: AREA, waitS: 1 })}\n`);
    assert.match((await next()).reason, 'within 1 s');
    writeSync(a, `${hex({ geometries: AREA, serial: 9 })}\n`);
    const { decision, carrier } = await next();
    assert.equal([decision, carrier], ['duplicate', pipes[0]]);
  } finally {
    for (const fd of [a, b]) closeSync(fd);
  }
  assert.equal(await exited, [0, null]);
});

const PLACES =
  'name,lat,lon,fips\nOklahoma City,35.47,-97.52,\nMulhall,36.06,-97.4,\nTulsa,36.15,-95.99,\nListed <&>,36.15,-95.99,40083\n';

test('preview says who is inside, outside and needlessly alerted, finding counties by itself', () => {
  const { json, stderr } = wea(['preview', '-', '--places', file('places.csv', PLACES), '--json'], capXml());
  assert.equal(
    json.slice(1, -1).map((place) => `${place.status} ${place.county}`),
    ['inside 040109', 'needless 040083', 'outside 040143', 'needless 040083'],
  );
  assert.equal(
    [json[2].distanceM, json.at(-1), stderr],
    [6672, { type: 'summary', inside: 1, needless: 2, outside: 1 }, ''],
  );
});

test('preview still shows an alert with a shape that cannot be read, but exits with 1', () => {
  const { status, json, stderr } = wea(
    ['preview', '-', '--json'],
    capXml().replace(/<polygon>[^<]*/, '<polygon>35,-98 x'),
  );
  assert.equal([status, json[0].hasFaultyShape, json[0].texts.length > 0], [1, true, true]);
  assert.match(stderr, 'A shape cannot be read');
});

needs(test, 'xmllint')('preview writes well-formed SVG and GeoJSON, and never over its input', () => {
  const [cap, places, folder] = [
    file('a.xml', capXml({ title: '&lt;script&gt;' })),
    file('places.csv', PLACES),
    scratch(),
  ];
  const [svg, geojson] = ['map.svg', 'map.geojson'].map((name) => join(folder, name));
  assert.is(wea(['preview', cap, '--places', places, '--svg', svg, '--geojson', geojson]).status, 0);
  const title = execFileSync('xmllint', ['--nonet', '--xpath', 'string(/*/*[1])', svg], { encoding: 'utf8' });
  assert.equal([title.trim(), readdirSync(folder).length], ['<script>', 2]);
  const { features } = JSON.parse(readFileSync(geojson, 'utf8'));
  assert.equal(features[0].geometry.coordinates, [
    [
      [-98, 35],
      [-97, 35],
      [-97, 36],
      [-98, 36],
      [-98, 35],
    ],
  ]);
  assert.equal([features[1].geometry.coordinates, features[1].properties.status], [[-97.52, 35.47], 'inside']);
  assert.equal(
    [wea(['preview', cap, '--places', places, '--geojson', places]).status, readFileSync(places, 'utf8')],
    [2, PLACES],
  );
});

test.run();
