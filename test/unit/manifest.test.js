import { execFileSync } from 'node:child_process';
import { createHash, generateKeyPairSync } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fingerprint } from '../../dist/unit/keys.js';
import { signTree, verifyTree } from '../../dist/unit/manifest.js';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';

const newKey = () => generateKeyPairSync('ed25519').privateKey;
const KEY = newKey();
const HOME = 'usr/lib/tocsin';

function put(path, text = 'one') {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
}

function signedPackage() {
  const root = fs.realpathSync(scratch());
  const home = join(root, HOME);
  for (const name of ['a.js', 'dist/b.js', 'dist/é c.js', '__proto__', '../../bin/tocsin', '../../../DEBIAN/control'])
    put(join(home, name));
  fs.symlinkSync('a.js', join(home, 'link'));
  return { root, home, ...signTree(root, KEY, { home: HOME, skip: ['DEBIAN'] }) };
}

test('each kind of difference is found, and nothing else', () => {
  const swap = (make) => (path) => {
    fs.rmSync(path, { recursive: true });
    make?.(path);
  };
  const cases = [
    ['a.js', (path) => put(path, 'two'), 'changed'],
    ['__proto__', (path) => put(path, ''), 'changed'],
    ['../../bin/tocsin', (path) => put(path, 'two'), 'changed'],
    ['dist/é c.js', swap(), 'missing'],
    ['dist', swap(), 'missing'],
    ['dist/constructor', put, 'added'],
    ['dist/tocsin.manifest', put, 'added'],
    ['node_modules', (path) => put(join(path, 'x/y.js')), 'added'],
    ['a.js', (path) => fs.chmodSync(path, 0o4755), 'mode'],
    ['dist', (path) => fs.chmodSync(path, 0o777), 'mode'],
    ['link', swap((path) => fs.symlinkSync('dist/b.js', path)), 'link'],
    ['dist/b.js', swap((path) => fs.symlinkSync('../a.js', path)), 'type'],
    ['a.js', swap((path) => execFileSync('mkfifo', [path])), 'type'],
    ['../../bin/ls', put],
    ['../../../DEBIAN', swap()],
    ['a.js', (path) => fs.utimesSync(path, 0, 0)],
  ];
  for (const [name, change, kind] of cases) {
    const { home } = signedPackage();
    change(join(home, name));
    const { state, problems } = verifyTree(home);
    assert.equal(
      [state, problems.map((problem) => [problem.kind, relative(home, problem.path)])],
      kind ? ['failed', [[kind, name]]] : ['verified', []],
    );
  }
});

test('the same files give the same digest, and a moved home is not checked against another copy', () => {
  const [first, second] = [signedPackage(), signedPackage()];
  assert.equal([first.digest, first.files], [second.digest, 6]);
  fs.cpSync(first.home, `${first.home}-copy`, { recursive: true });
  assert.match(verifyTree(`${first.home}-copy`).reason, /the manifest is for \/usr\/lib\/tocsin/);
});

test('a flipped bit in the manifest or its signature fails', () => {
  const random = new Random(3);
  const { home } = signedPackage();
  for (let round = 0; round < 100; round++) {
    const path = join(home, random.oneOf(['tocsin.manifest', 'tocsin.manifest.sig']));
    const good = fs.readFileSync(path);
    const bad = Buffer.from(good);
    bad[Math.floor(random.next() * bad.length)] ^= 1 << (round % 8);
    fs.writeFileSync(path, bad);
    assert.match(verifyTree(home).reason, /does not match its signature/);
    fs.writeFileSync(path, good);
  }
});

test('another signer, or no manifest, fails once a key is named', () => {
  const { root, home, key } = signedPackage();
  const states = () => [verifyTree(home).state, verifyTree(home, key).state];
  assert.equal(states(), ['verified', 'verified']);
  signTree(root, newKey(), { home: HOME });
  assert.equal(states(), ['verified', 'failed']);
  fs.rmSync(join(home, 'tocsin.manifest'));
  assert.equal(states(), ['failed', 'failed']);
  for (const end of ['sig', 'pub']) fs.rmSync(join(home, `tocsin.manifest.${end}`));
  assert.equal(states(), ['unsigned', 'failed']);
});

needs(test, 'openssl')("OpenSSL's key signs, and OpenSSL agrees with the signature and the fingerprint", () => {
  const [home, keyFile] = [scratch(), join(scratch(), 'key.pem')];
  const openssl = (words, ...more) => execFileSync('openssl', [...words.split(' '), ...more], { cwd: home });
  openssl('genpkey -algorithm ed25519 -out', keyFile);
  put(join(home, 'a.js'));
  const { key } = JSON.parse(tocsin(['verify', home, '--sign', keyFile, '--json']).stdout);
  const [, command] = /^openssl (.*)/m.exec(fs.readFileSync(new URL('../../docs/doctor.md', import.meta.url), 'utf8'));
  assert.match(String(openssl(command)), 'Verified Successfully');
  assert.is(
    key,
    `sha256:${createHash('sha256').update(openssl('pkey -pubout -outform DER -in', keyFile)).digest('hex')}`,
  );
});

test('the command signs, passes, and fails with each problem as text', () => {
  const [home, keyFile] = [scratch(), join(scratch(), 'new/key.pem')];
  put(join(home, 'a.js'));
  assert.is(tocsin(['verify', home]).status, 1);
  assert.match(tocsin(['verify', home, '--sign', join(home, 'key.pem')]).stderr, 'would travel with it');
  assert.match(tocsin(['verify', home, '--sign', keyFile]).stderr, 'made a new key');
  assert.is(fs.statSync(keyFile).mode & 0o777, 0o600);
  const passed = tocsin(['verify', home, '--key', keyFile, '--json']);
  assert.equal([passed.status, JSON.parse(passed.stdout).pinned, passed.stderr], [0, true, '']);
  assert.match(tocsin(['verify', home, '--key', fingerprint(KEY)]).stdout, 'not the trusted key');
  assert.is(tocsin(['verify', home, '--key', 'sha256:12']).status, 2);
  put(join(home, '\x1b[2J\nverified'));
  const { status, lines } = tocsin(['verify', home]);
  assert.equal([status, lines.length, lines.join().includes('\x1b')], [1, 2, false]);
});

test.run();
