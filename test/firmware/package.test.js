// The package without its downloads. `npm run test:arm` installs and runs the real ones.

import { createHash, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { HOME, layOut, pack } from '../../dist/firmware/package/deb.js';
import { pruneModules } from '../../dist/firmware/package/modules.js';
import { nodeFor } from '../../dist/firmware/package/node.js';
import { fingerprint } from '../../dist/unit/keys.js';
import { verifyTree } from '../../dist/unit/manifest.js';
import { scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { firmwareCommand, run, tree } from './images.js';

const elf = (machine) => Buffer.concat([Buffer.from('\x7fELF'), Buffer.alloc(14), Buffer.from([machine, 0, 0, 0])]);
const [ARM64, X64] = [elf(183), elf(62)];
const faultOf = (promise) =>
  promise.then(
    () => 'no fault',
    ({ message }) => message,
  );

needs(test, 'dpkg-deb')('what dpkg unpacks matches the signed manifest, and holds all that the units run', () => {
  const [root, unpacked, output] = [scratch(), scratch(), join(scratch(), 'a.deb')];
  const key = generateKeyPairSync('ed25519').privateKey;
  layOut(root, 'arm64', tree({ 'bin/node': ARM64, LICENSE: '' }));
  // Names round the length at which tar needs another header, with modes that no builder's disk may pass on.
  for (let length = 38; length < 44; length++)
    fs.writeFileSync(join(root, HOME, 'é'.repeat(length) + 'x'.repeat(length % 2)), 'a', { mode: 0o600 });
  pack(root, { arch: 'arm64', key, output });
  assert.equal(fs.readdirSync(join(output, '..')), ['a.deb']);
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

test('refuses a Node for another architecture, and an unknown architecture', async () => {
  assert.match(await faultOf(nodeFor('arm64', { node: tree({ 'bin/node': X64, LICENSE: '' }) })), 'no Node for arm64');
  const { status, stderr } = firmwareCommand('package', ['--arch', 'mips']);
  assert.is(status, 2);
  assert.match(stderr, 'arm64, armhf, amd64');
});

needs(test, 'tar')("takes the newest Node of its line from Node's site, and refuses a damaged one", async () => {
  const [name, ARMV7] = ['node-v22.23.3-linux-armv7l', elf(40)];
  const cwd = tree({ [`${name}/bin/node`]: ARMV7, [`${name}/LICENSE`]: 'MIT' });
  const archive = run('tar', ['-czf', '-', name], { cwd, encoding: 'buffer' });
  const sum = createHash('sha256').update(archive).digest('hex');
  const files = {
    '/dist/latest-v22.x/SHASUMS256.txt': `${'0'.repeat(64)}  ${name}.tar.xz\n${sum}  ${name}.tar.gz\n`,
    [`/dist/latest-v22.x/${name}.tar.gz`]: archive,
  };
  const server = createServer(({ url }, response) => response.writeHead(files[url] ? 200 : 404).end(files[url]));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const source = { nodeSite: `http://127.0.0.1:${server.address().port}/dist/` };
  try {
    assert.ok(fs.readFileSync(join(await nodeFor('armhf', source), 'bin/node')).equals(ARMV7));
    assert.match(await faultOf(nodeFor('arm64', source)), /v24.x\/SHASUMS256.txt could not be fetched \(status 404/);
    files['/dist/latest-v24.x/SHASUMS256.txt'] = '<html>Sign in</html>';
    assert.match(await faultOf(nodeFor('arm64', source)), 'lists no Node 24 for linux-arm64');
    files[`/dist/latest-v22.x/${name}.tar.gz`] = archive.subarray(1);
    assert.match(await faultOf(nodeFor('armhf', source)), 'does not match its checksum');
  } finally {
    server.close().closeAllConnections();
  }
});

needs(test, 'shellcheck')('the shell scripts pass shellcheck', () => {
  const cwd = fileURLToPath(new URL('../../firmware', import.meta.url));
  const scripts = run('grep', ['-rlx', '--exclude=*.ts', '#!/bin/sh', '.'], { cwd }).trim().split('\n');
  assert.ok(scripts.length >= 5);
  run('shellcheck', ['--severity=warning', ...scripts], { cwd });
});

test('tocsin-unit reads the secrets as systemd does', () => {
  const script = fs.readFileSync(new URL('../../firmware/package/root/usr/sbin/tocsin-unit', import.meta.url), 'utf8');
  const lines = ['# T_A=1', 'T_B = b  ', String.raw`T_C="\" \n"`, String.raw`T_D='\"'`, String.raw` T_E=\\$(id)`];
  const folder = tree({ secrets: lines.join('\r\n') });
  const reading = /^if \[ -r .*^fi$/ms.exec(script)[0].replaceAll('/etc/tocsin/secrets.env', join(folder, 'secrets'));
  const values = run('sh', ['-c', `${reading}; printf '%s|' "$T_A" "$T_B" "$T_C" "$T_D" "$T_E"`]);
  assert.is(values, String.raw`|b|" \n|\"|\$(id)|`);
});

test.run();
