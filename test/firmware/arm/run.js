// `npm run test:arm [-- PART...]`: the slow tests, one at a time. A part is an architecture, or raspi.

import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { getPriority, release, setPriority } from 'node:os';
import { fileURLToPath } from 'node:url';
import { CACHE } from './roots.js';

const PACKAGES = [
  ...['cpio', 'debian-archive-keyring', 'e2fsprogs', 'fdisk', 'kmod', 'mmdebstrap', 'mtools', 'multimon-ng'],
  ...['qemu-system-arm', 'qemu-user-static', 'sox', 'xz-utils'],
];
const PARTS = ['amd64', 'arm64', 'armhf', 'raspi'];

function refuse(message, status = 1) {
  console.error(message);
  process.exit(status);
}

const parts = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
if (parts.some((part) => !PARTS.includes(part))) refuse(`Name any of: ${PARTS.join(', ')}.`, 2);
const [major, minor] = release().split('.').map(Number);
if (process.getuid?.() !== 0 || major * 100 + minor < 607) {
  refuse('These tests need root and Linux 6.7 or later, for a namespace with its own users and binfmt table.');
}
const isInstalled = (name) => /ok installed/.test(spawnSync('dpkg-query', ['-W', '-f', `\${Status}`, name]).stdout);
const missing = PACKAGES.filter((name) => !isInstalled(name));
if (missing.length) refuse(`First run: apt-get install --no-install-recommends ${missing.join(' ')}`);

mkdirSync(CACHE, { recursive: true });
setPriority(Math.max(10, getPriority()));
const failed = parts.filter((part) => {
  const file = fileURLToPath(new URL(part === 'raspi' ? 'raspi.arm.js' : 'install.arm.js', import.meta.url));
  return spawnSync(process.execPath, [file, part], { stdio: 'inherit' }).status !== 0;
});
console.log(`${parts.length - failed.length} passed, ${failed.length} failed`);
process.exitCode = failed.length ? 1 : 0;
