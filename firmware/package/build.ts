// One package, from start to end.

import { homedir } from 'node:os';
import { join } from 'node:path';
import { builderKey, fingerprint } from '#host/unit/keys.js';
import { PROJECT } from '../files.js';
import { scratchFolder } from '../tools.js';
import type { Arch } from './architectures.js';
import { HOME, layOut, pack, VERSION } from './deb.js';
import { checkNode, fetchNode, installModules } from './runtime.js';

/** Outside the checkout, so that it is never committed and outlives a fresh clone. */
const DEFAULT_KEY = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'tocsin', 'builder.key');

export const KEY_HELP = 'the key that signs the files, made if it is not there (default: ~/.config/tocsin/builder.key)';

/** Returns the path of the .deb. */
export async function buildPackage({
  arch,
  node,
  key: keyFile = DEFAULT_KEY,
}: {
  arch: Arch;
  node?: string;
  key?: string;
}): Promise<string> {
  const { key, isNew } = builderKey(keyFile);
  if (isNew) console.error(`Made the signing key ${keyFile}. Keep it, and keep it off the units.`);
  console.error(`Fetching Node and the dependencies for ${arch}`);
  const nodeFolder = node ?? fetchNode(arch);
  checkNode(nodeFolder, arch);
  const root = join(scratchFolder(), 'root');
  installModules(join(root, HOME), arch);
  layOut(root, arch, nodeFolder);
  console.error(`Packing, signed by ${fingerprint(key)}`);
  const output = join(PROJECT, 'dist', `tocsin_${VERSION}_${arch}.deb`);
  pack(root, { arch, key, output });
  return output;
}
