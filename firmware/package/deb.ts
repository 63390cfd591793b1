// Lays out the package's files and packs them.

import { createHash, type KeyObject } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { signTree } from '#host/unit/manifest.js';
import { filesUnder, PROJECT, pathsUnder, project, systemFiles } from '../files.js';
import { scratchFolder } from '../tools.js';
import { ARCHITECTURES, type Arch } from './architectures.js';
import { debArchive, type Entry } from './archive.js';

export const HOME = 'usr/lib/tocsin';

/** A tilde sorts a pre-release before its release, as the hyphen does for npm. */
export const VERSION = project.version.replace('-', '~');

const DEPENDS = ['libc6 (>= 2.36)', 'libstdc++6', 'libgcc-s1', 'libasound2t64 | libasound2', 'systemd (>= 252)'];

const control = (arch: Arch, installedKiB: number): string => `\
Package: tocsin
Version: ${VERSION}
Architecture: ${arch}
Maintainer: ${process.env.DEBEMAIL ? `${process.env.DEBFULLNAME ?? 'Tocsin'} <${process.env.DEBEMAIL}>` : 'Tocsin <root@localhost>'}
Installed-Size: ${installedKiB}
Depends: ${[...DEPENDS, ...ARCHITECTURES[arch].depends].join(', ')}
Recommends: alsa-utils, avahi-daemon, espeak-ng, flite, gpiod, rtl-sdr
Suggests: ffmpeg
Section: hamradio
Priority: optional
Description: station and toolkit for US emergency alerts
 Decodes, logs and relays EAS/SAME and CAP alerts, and decodes Wireless
 Emergency Alerts. It holds its own copy of Node. It is not FCC-certified.
`;

function launcher(arch: Arch): string {
  const { nodeFlags = [], environment = [] } = ARCHITECTURES[arch];
  const command = [`/${HOME}/bin/node`, ...nodeFlags, `/${HOME}/dist/cli/tocsin.cjs`].join(' ');
  return ['#!/bin/sh', ...environment.map((setting) => `export ${setting}`), `exec ${command} "$@"`, ''].join('\n');
}

function copyFiles(from: string, to: string, wanted = (_path: string) => true): void {
  for (const path of filesUnder(from).filter(wanted)) fs.cpSync(join(from, path), join(to, path));
}

/** Not hidden files, types, the core in C, earlier builds, or the commands that make them. */
const runsOnUnit = (path: string): boolean =>
  !/(^|\/)\.|\.(d\.ts|deb|img|rpi-imager-manifest|zip)$|^c\/|^[^/]+\.img\.|^firmware\/(?!unit\/)/.test(path);

/** Adds all but node_modules to the tree at `root`. */
export function layOut(root: string, arch: Arch, nodeFolder: string): void {
  const [home, docs] = [join(root, HOME), join(root, 'usr/share/doc/tocsin')];
  for (const { path, text } of [...systemFiles('package/root'), { path: 'usr/bin/tocsin', text: launcher(arch) }]) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), text);
  }
  copyFiles(join(PROJECT, 'dist'), join(home, 'dist'), runsOnUnit);
  copyFiles(join(PROJECT, 'docs'), join(docs, 'docs'));
  // Whatever else npm would publish, such as data that is read at run time. What it takes of host/ is for bundlers.
  for (const folder of new Set(project.files.map((pattern) => pattern.replace(/^!|\/.*/g, '')))) {
    if (!['dist', 'docs', 'host'].includes(folder))
      fs.cpSync(join(PROJECT, folder), join(home, folder), { recursive: true });
  }
  fs.cpSync(join(PROJECT, 'package.json'), join(home, 'package.json'));
  fs.cpSync(join(PROJECT, 'README.md'), join(docs, 'README.md'));
  fs.cpSync(join(PROJECT, 'LICENSE'), join(docs, 'copyright'));
  fs.cpSync(join(nodeFolder, 'bin/node'), join(home, 'bin/node'), { dereference: true });
  fs.cpSync(join(nodeFolder, 'LICENSE'), join(docs, 'copyright.node'));
}

/** Not the modes on the builder's disk, which depend on its umask, and which Windows does not have. */
const modeOf = (path: string, isFolder: boolean): number =>
  isFolder || /^usr\/(s?bin|lib\/tocsin\/bin)\//.test(path) ? 0o755 : 0o644;

/** Signs the tree at `root` and writes it as the package `output`, whole or not at all. */
export function pack(root: string, { arch, key, output }: { arch: Arch; key: KeyObject; output: string }): void {
  // Some systems tell dpkg to leave documentation out.
  signTree(root, key, { home: HOME, skip: ['usr/share/doc'], modeOf });
  const data = pathsUnder(root).map((path): Entry => {
    const isFolder = fs.statSync(join(root, path)).isDirectory();
    return { path, mode: modeOf(path, isFolder), bytes: isFolder ? undefined : fs.readFileSync(join(root, path)) };
  });
  const installedKiB = data.reduce((sum, { bytes }) => sum + Math.ceil((bytes?.length ?? 1) / 1024), 0);
  const sums = data.map(({ path, bytes }) =>
    bytes ? `${createHash('md5').update(bytes).digest('hex')}  ${path}\n` : '',
  );
  const controlFiles = [
    { path: 'control', mode: 0o644, text: control(arch, installedKiB) },
    { path: 'md5sums', mode: 0o644, text: sums.join('') },
    ...systemFiles('package/DEBIAN').map((script) => ({ ...script, mode: 0o755 })),
  ].map(({ text, ...entry }) => ({ ...entry, bytes: Buffer.from(text) }));
  const partial = join(scratchFolder(dirname(output)), 'tocsin.deb');
  fs.writeFileSync(partial, debArchive(controlFiles, data));
  fs.renameSync(partial, output);
  fs.rmdirSync(dirname(partial));
}
