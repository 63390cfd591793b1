// Lays out the package's files and packs them.

import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { signTree } from '../../dist/unit/manifest.js';
import { PROJECT } from '../command.js';
import { runTool, scratchFolder } from '../tools.js';
import { ARCHITECTURES } from './architectures.js';

export const HOME = 'usr/lib/tocsin';

const project = JSON.parse(fs.readFileSync(join(PROJECT, 'package.json'), 'utf8'));
/** A tilde sorts a pre-release before its release, as the hyphen does for npm. */
export const VERSION = project.version.replace('-', '~');

const DEPENDS = ['libc6 (>= 2.36)', 'libstdc++6', 'libgcc-s1', 'libasound2t64 | libasound2', 'systemd (>= 252)'];

/** @type {(arch: string, installedKiB: number) => string} */
const control = (arch, installedKiB) => `\
Package: tocsin
Version: ${VERSION}
Architecture: ${arch}
Maintainer: ${process.env.DEBEMAIL ? `${process.env.DEBFULLNAME ?? 'Tocsin'} <${process.env.DEBEMAIL}>` : 'Tocsin <root@localhost>'}
Installed-Size: ${installedKiB}
Depends: ${[...DEPENDS, ...ARCHITECTURES[arch].depends].join(', ')}
Recommends: alsa-utils, espeak-ng, flite, gpiod, rtl-sdr
Section: hamradio
Priority: optional
Description: station and toolkit for US emergency alerts
 Decodes, logs and relays EAS/SAME and CAP alerts, and decodes Wireless
 Emergency Alerts. It holds its own copy of Node. It is not FCC-certified.
`;

/** @param {string} arch */
const launcher = (arch) => `\
#!/bin/sh
exec ${[`/${HOME}/bin/node`, ...(ARCHITECTURES[arch].nodeFlags ?? [])].join(' ')} /${HOME}/dist/cli/tocsin.cjs "$@"
`;

/** @param {string} root */
const pathsUnder = (root) => fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort();

/** @type {(from: string, to: string, wanted?: (path: string) => boolean) => void} */
function copyFiles(from, to, wanted = () => true) {
  for (const path of pathsUnder(from)) {
    if (!wanted(path) || !fs.statSync(join(from, path)).isFile()) continue;
    fs.cpSync(join(from, path), join(to, path));
  }
}

/**
 * Adds all but node_modules to the tree at `root`.
 * @type {(root: string, arch: string, nodeFolder: string) => void}
 */
export function layOut(root, arch, nodeFolder) {
  const [home, docs] = [join(root, HOME), join(root, 'usr/share/doc/tocsin')];
  copyFiles(join(PROJECT, 'firmware/package/root'), root);
  fs.mkdirSync(join(root, 'usr/bin'));
  fs.writeFileSync(join(root, 'usr/bin/tocsin'), launcher(arch));
  copyFiles(
    join(PROJECT, 'dist'),
    join(home, 'dist'),
    (path) => !/(^|\/)\.|\.(d\.ts|deb|img)$|^[^/]+\.img\./.test(path),
  );
  copyFiles(join(PROJECT, 'firmware/unit'), join(home, 'firmware/unit'));
  copyFiles(join(PROJECT, 'docs'), join(docs, 'docs'));
  // Whatever else npm would publish, such as data that is read at run time.
  for (const folder of new Set(project.files.map((/** @type {string} */ pattern) => pattern.split('/')[0]))) {
    if (folder !== 'dist' && folder !== 'docs')
      fs.cpSync(join(PROJECT, folder), join(home, folder), { recursive: true });
  }
  fs.cpSync(join(PROJECT, 'package.json'), join(home, 'package.json'));
  fs.cpSync(join(PROJECT, 'README.md'), join(docs, 'README.md'));
  fs.cpSync(join(PROJECT, 'LICENSE'), join(docs, 'copyright'));
  fs.cpSync(join(nodeFolder, 'bin/node'), join(home, 'bin/node'), { dereference: true });
  fs.cpSync(join(nodeFolder, 'LICENSE'), join(docs, 'copyright.node'));
  for (const path of ['', ...pathsUnder(root)]) {
    // Not the modes of the checkout, which depend on the builder's umask and file system.
    const runs = fs.statSync(join(root, path)).isDirectory() || /^usr\/(s?bin|lib\/tocsin\/bin)\//.test(path);
    fs.chmodSync(join(root, path), runs ? 0o755 : 0o644);
  }
}

/**
 * Signs the tree at `root` and writes it as the package `output`, whole or not at all.
 * @type {(root: string, how: { arch: string, key: import('node:crypto').KeyObject, output: string }) => void}
 */
export function pack(root, { arch, key, output }) {
  // Some systems tell dpkg to leave documentation out.
  signTree(root, key, { home: HOME, skip: ['usr/share/doc'] });
  let [installedKiB, sums] = [0, ''];
  for (const path of pathsUnder(root)) {
    const bytes = fs.statSync(join(root, path)).isFile() ? fs.readFileSync(join(root, path)) : undefined;
    installedKiB += Math.ceil((bytes?.length ?? 1) / 1024);
    if (bytes) sums += `${createHash('md5').update(bytes).digest('hex')}  ${path}\n`;
  }
  const debian = join(root, 'DEBIAN');
  copyFiles(join(PROJECT, 'firmware/package/DEBIAN'), debian);
  for (const script of ['', ...fs.readdirSync(debian)]) fs.chmodSync(join(debian, script), 0o755);
  fs.writeFileSync(join(debian, 'control'), control(arch, installedKiB));
  fs.writeFileSync(join(debian, 'md5sums'), sums);
  const partial = join(scratchFolder(dirname(output)), 'tocsin.deb');
  // gzip, because a small Pi unpacks it several times faster than xz.
  runTool('dpkg-deb', ['--root-owner-group', '-Zgzip', '-z6', '--build', root, partial]);
  fs.renameSync(partial, output);
}
