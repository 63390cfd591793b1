// One package, from start to end.

import type { KeyObject } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { builderKey, fingerprint } from '#host/unit/keys.js';
import { PROJECT } from '../files.js';
import { scratchFolder } from '../tools.js';
import type { Arch } from './architectures.js';
import { HOME, layOut, pack, VERSION } from './deb.js';
import { installModules } from './modules.js';
import { type NodeSource, nodeFor } from './node.js';

/** Outside the checkout, so that it is never committed and outlives a fresh clone. */
const DEFAULT_KEY = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'tocsin', 'builder.key');

export const KEY_HELP = 'the key that signs the files, made if it is not there (default: ~/.config/tocsin/builder.key)';

/** The key in `file`, which is made if it is not there. */
export function signingKey(file = DEFAULT_KEY): KeyObject {
  const { key, isNew } = builderKey(file);
  if (isNew) console.error(`Made the signing key ${file}. Keep it, and keep it off the units.`);
  return key;
}

interface PackageOptions extends NodeSource {
  arch: Arch;
  /** The file of the signing key. */
  key?: string;
}

/** Writes the .deb in `folder`, and returns its path. */
export async function buildPackage(options: PackageOptions, folder = join(PROJECT, 'dist')): Promise<string> {
  const { arch } = options;
  const key = signingKey(options.key);
  const nodeFolder = await nodeFor(arch, options);
  const root = join(scratchFolder(), 'root');
  console.error(`Fetching the dependencies for ${arch}`);
  installModules(join(root, HOME), arch);
  layOut(root, arch, nodeFolder);
  console.error(`Packing, signed by ${fingerprint(key)}`);
  const output = join(folder, `tocsin_${VERSION}_${arch}.deb`);
  pack(root, { arch, key, output });
  return output;
}
