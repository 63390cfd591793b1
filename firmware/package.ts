// `npm run package`: the .deb for one architecture, built on any.

import { Command, Option } from 'commander';
import { runCommand } from './command.js';
import { ARCHITECTURES } from './package/architectures.js';
import { buildPackage, KEY_HELP } from './package/build.js';
import { NODE_SITE_HELP } from './package/node.js';

await runCommand(
  new Command('npm run package --')
    .description('Write dist/tocsin_VERSION_ARCH.deb for Raspberry Pi OS and Debian 12 and 13.')
    .addOption(
      new Option('--arch <ARCH>', "the unit's architecture").choices(Object.keys(ARCHITECTURES)).default('arm64'),
    )
    .option('--key <FILE>', KEY_HELP)
    .option('--node-site <URL>', NODE_SITE_HELP)
    .addOption(new Option('--node <FOLDER>', 'take Node from this unpacked archive').conflicts('nodeSite'))
    .action(async (flags) => console.log(await buildPackage(flags))),
);
