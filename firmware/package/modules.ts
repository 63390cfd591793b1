// The npm dependencies for one architecture.

import { copyFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { TocsinError } from '#host/errors.js';
import { PROJECT, pathsUnder } from '../files.js';
import { npm } from '../tools.js';
import { ARCHITECTURES, type Arch, isBuiltFor } from './architectures.js';

/** What the lock file says of a package. */
interface Locked {
  dev?: boolean;
  optional?: boolean;
  cpu?: string[];
  os?: string[];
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
    if (isBuiltFor(readFileSync(file), arch) && !/musl|android/.test(path)) served.add(family);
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
