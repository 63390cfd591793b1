import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { encodeWav } from '../../dist/audio/encode-wav.js';
import { alert, HEADER, info, parameter, resource, STATION, wrap } from '../support/cap.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { needs, shared } from '../support/needs.js';

const cap = (args, input) => tocsin(['cap', '--station', STATION, ...args], { input });
const json = (args, input) => cap([...args, '--json'], input).lines.map((line) => JSON.parse(line));
const output = () => join(scratch(), 'out.wav');

function saved(content) {
  const path = join(scratch(), 'alert.xml');
  writeFileSync(path, content);
  return path;
}

function multimon(path) {
  const lines = execFileSync('multimon-ng', ['-q', '-a', 'EAS', '-t', 'wav', path], { encoding: 'utf8' }).split('\n');
  return lines.filter((line, index) => line && line !== lines[index - 1]).map((line) => line.replace('EAS: ', ''));
}

test('a line for each alert, and status 0 whatever the verdicts', () => {
  const feed = wrap(
    alert({ infos: info({ more: parameter('BLOCKCHANNEL', 'EAS') }) }),
    alert({ status: 'Test' }),
    alert({ sent: null }),
  );
  const [accepted, ignored, rejected] = json(['-'], feed);
  assert.equal(
    [accepted.result, accepted.header, accepted.blocked, accepted.signature],
    ['accepted', HEADER, true, 'absent'],
  );
  assert.match(accepted.text, /^The National Weather Service/);
  assert.equal([ignored.result, ignored.header, ignored.text, ignored.test], ['ignored', null, null, true]);
  assert.match(rejected.reason, /<sent>.*\(ECIG 6\.5/);
  const { status, lines } = cap(['-'], feed);
  assert.is(status, 0);
  assert.is(lines[0], `accepted (blocked)\t${HEADER}\t${accepted.text}`);
  assert.is(lines[2], `rejected\t${rejected.reason}`);
});

test('the options reach the translation', () => {
  const xml = alert({ msgType: 'Cancel', code: null, infos: info() + info({ language: 'es-US' }) });
  const [{ texts }] = json(['-', '--ecig', '0.9', '--language', 'es,en', '--time-zone', 'America/Denver'], xml);
  assert.match(texts[0].text, 'desde las 12:29 PM MDT');
  assert.is(texts[1].language, 'en-US');
  assert.is(json(['-', '--strict-ipaws'], xml)[0].result, 'rejected');
});

test('a file that cannot be read gives status 1, and the others are still judged', () => {
  const large = saved('');
  truncateSync(large, 17_000_000);
  const { status, stderr, lines } = cap([join(scratch(), 'none.xml'), large, saved(alert())]);
  assert.equal([status, lines.length], [1, 1]);
  assert.match(stderr, /no such file.*over 16 MB/s);
});

test('wrong usage gives status 2, and no input is overwritten', () => {
  const file = saved(alert());
  for (const args of [
    ['--station', 'NINELETTERS'],
    ['--time-zone', 'Mars'],
    ['--language', 'Spanish'],
    ['--speech-command', 'a "b'],
    ['-o', file],
  ]) {
    assert.is(cap([file, ...args]).status, 2, args.join(' '));
  }
  assert.is(readFileSync(file, 'utf8'), alert());
});

test('no control character from a message reaches the terminal', () => {
  const input = JSON.stringify({
    id: '\x9b2J',
    sender: 's',
    sent: '2026-06-08T14:29:00Z',
    status: '\x1b[2J',
    messageType: 'Alert',
  });
  for (const args of [['-'], ['-', '--json']]) assert.not.match(cap(args, input).stdout, /[^\t\n -~]/);
});

test('--replies answers each alert, but no reply', () => {
  const replies = join(scratch(), 'replies');
  const [{ reply }] = json(['-', '--replies', replies], alert({ identifier: '../x' }));
  assert.ok(reply.startsWith(replies));
  assert.match(readFileSync(reply, 'utf8'), '<references>office@example.org,../x,');
  assert.is(json([reply, '--replies', replies])[0].reply, null);
});

test('-o writes nothing when nothing is accepted', () => {
  const path = output();
  const { status, stderr } = cap(['-', '-o', path], alert({ status: 'Test' }));
  assert.equal([status, existsSync(path)], [0, false]);
  assert.match(stderr, 'was not written');
});

needs(test, 'openssl')('--download checks certificates, and reaches a private host only if allowed', async () => {
  const request = 'req -x509 -nodes -newkey ed25519 -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout -';
  const pem = execFileSync('openssl', request.split(' '), { stdio: 'pipe' });
  const wav = await encodeWav(new Float32Array(8000).fill(0.5), 8000);
  const server = createServer({ key: pem, cert: pem }, (_, response) => response.end(wav));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const more = resource({ uri: `https://127.0.0.1:${server.address().port}/a` });
  const common = [MAIN, 'cap', saved(alert({ infos: info({ more }) })), '--station', 'A', '--json', '--no-speech'];
  const run = (args, extra) =>
    promisify(execFile)(process.execPath, [...common, '-o', output(), ...args], { env: { ...process.env, ...extra } });
  const allowed = ['--download', '--allow-private', '127.0.0.1'];
  try {
    assert.match((await run([])).stderr, 'add --download');
    assert.match((await run(['--download'])).stderr, 'see --allow-private');
    assert.match((await run(allowed)).stderr, /SELF_SIGNED_CERT.*NODE_EXTRA_CA_CERTS/);
    const { stdout } = await run(allowed, { NODE_EXTRA_CA_CERTS: saved(pem) });
    assert.is(JSON.parse(stdout).audio[0].source, 'download');
  } finally {
    server.close();
  }
});

needs(
  test,
  'multimon-ng',
  'sox',
  'espeak-ng',
)('multimon-ng decodes speech and codes-only activations, each alert once', () => {
  const [spoken, codes] = [output(), output()];
  const second = alert({ identifier: 'B', infos: info({ event: 'SVR' }) });
  const [{ audio }] = json(['-', '-o', spoken], wrap(alert(), alert({ identifier: 'copy' }), second));
  assert.is(audio[0].source, 'speech');
  assert.equal(multimon(spoken), [HEADER, 'NNNN', HEADER.replace('TOR', 'SVR'), 'NNNN']);
  const { status, stderr } = cap(['-', '-o', codes, '--speech-command', "'no such voice' -x"], alert());
  assert.is(status, 0);
  assert.match(stderr, /no such voice is not installed.*codes only/s);
  assert.equal(multimon(codes), [HEADER, 'NNNN']);
  assert.ok(statSync(codes).size < 13 * 2 * 22_050);
});

needs(
  test,
  'shared',
  'multimon-ng',
  'sox',
)('multimon-ng decodes real alerts with their own recordings', () => {
  const path = output();
  const files = ['ipaws-2019-adr-wa-derefuri.xml', 'ipaws-2020-cem-mi-derefuri.xml'].map((file) =>
    shared('data/cap', file),
  );
  const results = json([...files, '-o', path]);
  assert.equal(
    results.map(({ audio }) => `${audio[0].source} ${Math.round(audio[0].seconds)}`),
    ['embedded 9', 'embedded 22'],
  );
  assert.equal(
    multimon(path),
    results.flatMap(({ header }) => [header, 'NNNN']),
  );
});

test('-o leaves out an alert that the same input cancels or updates', () => {
  const references = 'office@example.org,A-1,2026-06-08T18:29:00-00:00';
  const write = (...alerts) => {
    const path = output();
    const written = json(['-', '--no-speech', '-o', path], wrap(...alerts)).map(({ audio }) => audio !== null);
    return [...written, existsSync(path)];
  };
  assert.equal(write(alert(), alert({ identifier: 'A-2', msgType: 'Cancel', references })), [false, false, false]);
  // An Update in the same minute has the same header, and must not pass for the duplicate.
  assert.equal(write(alert(), alert({ identifier: 'A-2', msgType: 'Update', references })), [false, true, true]);
  assert.equal(write(alert({ msgType: 'Update', references })), [true, true]);
});

test("a file's name cannot command the terminal", () => {
  const { status, stderr } = cap(['no\x1b[2J\u202e\nfile']);
  assert.is(status, 1);
  assert.match(stderr, 'tocsin: no\\x1b[2J\\u202e file: ');
});

test('--spoken shows the words for a voice, with the names of --dictionary', () => {
  for (const names of ['\ufeffWood = "Would"\r\n', '[station]\nid = "A"\n[speech.dictionary]\nWood = "Would"']) {
    const [{ text, spoken }] = json(['-', '--spoken', '--dictionary', saved(names)], alert());
    assert.match(text, 'Wood County, OH');
    assert.match(spoken[0], 'Would County, Ohio');
  }
  const { status, stderr } = cap(['-', '--dictionary', saved('Wood,Would')], alert());
  assert.equal([status, /line 1: Give each name once/.test(stderr)], [1, true]);
});

test.run();
