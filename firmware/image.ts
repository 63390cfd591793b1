// `npm run image`: a downloaded Raspberry Pi OS Lite image in, an image ready to flash out.

import { resolve } from 'node:path';
import { Command } from 'commander';
import { runCommand } from './command.js';
import { buildImage } from './image/build.js';
import { KEY_HELP } from './package/build.js';

await runCommand(
  new Command('npm run image --')
    .description('Write an image for a Tocsin unit. It works on a copy, needs no root, and never writes to a card.')
    .argument('<IMAGE>', 'Raspberry Pi OS Lite, 12 or later, as .img or .img.xz')
    .option('-c, --config <FILE>', "the station's settings (default: none, and the unit offers its first-run page)")
    .option('--audio <NAME>', "the sound card's profile, if the settings do not name it")
    .option('--relays <NAME>', "the relay board's profile, if the settings do not name it")
    .option('--deb <FILE...>', 'packages to install at first boot; Tocsin is built unless it is among them')
    .option('--key <FILE>', KEY_HELP)
    .option('-o, --output <FILE>', 'the image to write', 'tocsin.img')
    .option('--force', 'replace the output if it is there')
    .action(async (base, flags) => {
      const { missing, manifest, code } = await buildImage(base, flags);
      if (missing.length) {
        console.error(`The unit will fetch these once it has a network, unless --deb adds them: ${missing.join(', ')}`);
      }
      console.error(
        `To flash it with your Wi-Fi, user and time zone, open this with Raspberry Pi Imager 2: ${resolve(manifest)}`,
      );
      if (code) console.error(`The unit's first-run page will ask for this one-time code: ${code}`);
      console.log(resolve(flags.output));
    }),
);
