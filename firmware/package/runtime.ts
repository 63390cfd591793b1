// Node and the npm dependencies for one architecture. This is the only part of a build that uses the network.

import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { TocsinError } from '#host/errors.js';
import { PROJECT, pathsUnder } from '../files.js';
import { runTool, scratchFolder } from '../tools.js';
import { ARCHITECTURES, type Arch } from './architectures.js';

/** What the lock file says of a package. */
interface Locked {
  dev?: boolean;
  optional?: boolean;
  cpu?: string[];
  os?: string[];
}

const NPM_FLAGS = ['--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false'];

/** On Windows, npm is a batch file, which only a shell can start. `npm run` says where its script is. */
function npm(args: string[], cwd: string): void {
  const script = process.env.npm_execpath ?? '';
  if (script.endsWith('npm-cli.js')) runTool(process.execPath, [script, ...args, ...NPM_FLAGS], { cwd });
  else runTool('npm', [...args, ...NPM_FLAGS], { cwd });
}

function isBuiltFor(path: string, arch: Arch): boolean {
  const bytes = readFileSync(path);
  const isElf = bytes.length > 20 && bytes.toString('latin1', 0, 4) === '\x7fELF';
  return isElf && bytes.readUInt16LE(18) === ARCHITECTURES[arch].elfMachine;
}

/** Returns a folder laid out as Node's own archives are. */
export function fetchNode(arch: Arch): string {
  const { node, nodeIntegrity } = ARCHITECTURES[arch];
  const cwd = scratchFolder();
  npm(['pack', node], cwd);
  const [archive = ''] = readdirSync(cwd);
  if (
    `sha512-${createHash('sha512')
      .update(readFileSync(join(cwd, archive)))
      .digest('base64')}` !== nodeIntegrity
  ) {
    throw new TocsinError(`${node} does not have its pinned hash. Check npm's registry setting, or give --node.`);
  }
  runTool('tar', ['-xzf', archive, '--strip-components=1', 'package/bin/node', 'package/LICENSE'], { cwd });
  return cwd;
}

export function checkNode(folder: string, arch: Arch): void {
  const program = join(folder, 'bin/node');
  if (!existsSync(program) || !existsSync(join(folder, 'LICENSE')) || !isBuiltFor(program, arch)) {
    throw new TocsinError(`${folder} holds no Node for ${arch}. Give an unpacked archive, with bin/node and LICENSE.`);
  }
}

/** Installs what the lock file lists for run time into `home`/node_modules. */
export function installModules(home: string, arch: Arch): void {
  mkdirSync(home, { recursive: true });
  for (const name of ['package.json', 'package-lock.json']) copyFileSync(join(PROJECT, name), join(home, name));
  const target = ['--os=linux', `--cpu=${ARCHITECTURES[arch].cpu}`, '--libc=glibc'];
  npm(['ci', '--omit=dev', '--no-bin-links', `--prefix=${home}`, ...target], home);
  pruneModules(home, arch);
}

/** Removes what cannot run on `arch`, and fails if that leaves a native package with nothing to load. */
export function pruneModules(home: string, arch: Arch): void {
  const [native, served] = [new Set<string>(), new Set<string>()];
  for (const path of pathsUnder(join(home, 'node_modules'))) {
    const file = join(home, 'node_modules', path);
    if (/\.(d\.[cm]?ts|[cm]?js\.map)$/.test(path)) rmSync(file, { recursive: true });
    if (!path.endsWith('.node')) continue;
    // By scope, because some publish one package for each platform.
    const [family = ''] = path.split('/');
    native.add(family);
    if (isBuiltFor(file, arch) && !/musl|android/.test(path)) served.add(family);
    else rmSync(file);
  }
  // npm passes over an optional package that it cannot fetch, and the platform packages are all optional.
  const { packages } = JSON.parse(readFileSync(join(home, 'package-lock.json'), 'utf8'));
  for (const [path, { dev, cpu, optional, os }] of Object.entries<Locked>(packages))
    if (cpu && optional && !dev && os?.includes('linux')) native.add(path.split('/')[1] ?? '');
  const lacking = [...native].filter((family) => !served.has(family));
  if (lacking.length) {
    throw new TocsinError(`No ${arch} binary came for ${lacking.join(', ')}. Use npm 10.2 or later, with a network.`);
  }
}
