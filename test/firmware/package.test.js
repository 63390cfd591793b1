// The package without its downloads. `npm run test:arm` installs and runs the real ones.

import { generateKeyPairSync } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { HOME, layOut, pack } from '../../dist/firmware/package/deb.js';
import { checkNode, pruneModules } from '../../dist/firmware/package/runtime.js';
import { fingerprint } from '../../dist/unit/keys.js';
import { verifyTree } from '../../dist/unit/manifest.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { firmwareCommand, run, tree } from './images.js';

const elf = (machine) => Buffer.concat([Buffer.from('\x7fELF'), Buffer.alloc(14), Buffer.from([machine, 0, 0, 0])]);
const [ARM64, X64] = [elf(183), elf(62)];

needs(test, 'dpkg-deb')('what dpkg unpacks matches the signed manifest, and holds all that the units run', () => {
  const [root, unpacked, output] = [scratch(), scratch(), join(scratch(), 'a.deb')];
  const key = generateKeyPairSync('ed25519').privateKey;
  layOut(root, 'arm64', tree({ 'bin/node': ARM64, LICENSE: '' }));
  // Names round the length at which tar needs another header, with modes that no builder's disk may pass on.
  for (let length = 38; length < 44; length++)
    fs.writeFileSync(join(root, HOME, 'é'.repeat(length) + 'x'.repeat(length % 2)), 'a', { mode: 0o600 });
  pack(root, { arch: 'arm64', key, output });
  assert.is(run('dpkg-deb', ['--field', output, 'Package', 'Architecture']), 'Package: tocsin\nArchitecture: arm64\n');
  assert.match(run('dpkg-deb', ['--field', output, 'Recommends']), /flite.*rtl-sdr/);
  const listing = run('dpkg-deb', ['--vextract', output, unpacked]);
  assert.not.match(listing, /\.(deb|img|key|d\.ts)$/m);
  assert.match(listing, 'hw/relays/waveshare-3.toml');
  assert.is(verifyTree(join(unpacked, HOME), fingerprint(key)).state, 'verified');
  assert.match(fs.readFileSync(join(unpacked, 'usr/bin/tocsin'), 'utf8'), 'node --disable-wasm-trap-handler /');
  assert.match(
    fs.readFileSync(join(unpacked, 'usr/lib/modprobe.d/tocsin.conf'), 'utf8'),
    /^blacklist dvb_usb_rtl28xxu$/m,
  );
  for (const unit of ['tocsin', 'tocsin-boot', 'tocsin-setup', 'tocsin-status', 'tocsin-mixer@']) {
    const text = fs.readFileSync(join(unpacked, `usr/lib/systemd/system/${unit}.service`), 'utf8');
    assert.match(text, 'UV_USE_IO_URING=0');
    for (const [path] of text.matchAll(/\/usr\/[\w/.]+/g)) assert.ok(fs.existsSync(join(unpacked, path)), path);
  }
});

test("keeps one architecture's native modules, and notices one that npm left out", () => {
  const lock = { packages: { 'node_modules/@db/linux-arm64': { cpu: ['arm64'], os: ['linux'], optional: true } } };
  const files = {
    'package-lock.json': JSON.stringify(lock),
    'node_modules/sound/arm64.node': ARM64,
    'node_modules/sound/arm64-musl.node': ARM64,
    'node_modules/sound/x64.node': X64,
    'node_modules/sound/win32.node': 'MZ',
  };
  assert.throws(() => pruneModules(tree(files), 'arm64'), /No arm64 binary came for @db/);
  const home = tree({ ...files, 'node_modules/@db/linux-arm64/index.node': ARM64 });
  pruneModules(home, 'arm64');
  assert.equal(fs.readdirSync(join(home, 'node_modules/sound')), ['arm64.node']);
});

test('refuses a Node for another architecture, and an unknown architecture', () => {
  assert.throws(() => checkNode(tree({ 'bin/node': X64, LICENSE: '' }), 'arm64'), /no Node for arm64/);
  const { status, stderr } = firmwareCommand('package', ['--arch', 'mips']);
  assert.is(status, 2);
  assert.match(stderr, 'arm64, armhf, amd64');
});

needs(test, 'shellcheck')('the shell scripts pass shellcheck', () => {
  const cwd = fileURLToPath(new URL('../../firmware', import.meta.url));
  const scripts = run('grep', ['-rlx', '--exclude=*.ts', '#!/bin/sh', '.'], { cwd }).trim().split('\n');
  assert.ok(scripts.length >= 5);
  run('shellcheck', ['--severity=warning', ...scripts], { cwd });
});

test.run();
