// `npm run release`: every file that people download, with checksums.

import { createPublicKey } from 'node:crypto';
import { chmodSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { runCommand } from './command.js';
import { PROJECT } from './files.js';
import { ARCHITECTURES, type Arch } from './package/architectures.js';
import { buildPackage, KEY_HELP, signingKey } from './package/build.js';
import { NODE_SITE_HELP } from './package/node.js';
import { writeChecksums, writePortableFiles } from './release/downloads.js';
import { npm, scratchFolder } from './tools.js';

async function release(flags: { key?: string; nodeSite?: string }): Promise<void> {
  // The files are gathered elsewhere, so that a failed run leaves no release that is half new.
  const [folder, output] = [scratchFolder(join(PROJECT, 'dist')), join(PROJECT, 'release')];
  for (const arch of Object.keys(ARCHITECTURES) as Arch[]) await buildPackage({ ...flags, arch }, folder);
  const publicKey = createPublicKey(signingKey(flags.key)).export({ type: 'spki', format: 'pem' });
  writeFileSync(join(folder, 'tocsin-key.pem'), publicKey);
  npm(['pack', `--pack-destination=${folder}`], PROJECT);
  writePortableFiles(folder);
  writeChecksums(folder);
  rmSync(output, { recursive: true, force: true });
  renameSync(folder, output);
  chmodSync(output, 0o755);
  for (const name of readdirSync(output)) console.log(join(output, name));
}

await runCommand(
  new Command('npm run release --')
    .description('Replace the folder release/ with every file that people download, and their checksums.')
    .option('--key <FILE>', KEY_HELP)
    .option('--node-site <URL>', NODE_SITE_HELP)
    .action(release),
);
