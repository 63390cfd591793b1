// `tocsin backup`: a station in one file.

import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { replaceFile } from '../devices/replace-file.js';
import { TocsinError } from '../errors.js';
import { isSameFile } from './output-file.js';
import { onStopSignal } from './station/live.js';
import { tell } from './tell.js';
import { CONFIG_HELP, defaultConfig } from './unit-config.js';

export function define(command: Command): void {
  command
    .description(
      'Write the settings, credentials, journal and audio to one file. The station may go on running. The file holds secrets, so keep it safe.',
    )
    .argument('<FILE>', 'such as station.tar.gz, or - for standard output. An earlier backup is replaced')
    .option('-c, --config <FILE>', CONFIG_HELP)
    .action(async (file: string, { config: configFile = defaultConfig() }: { config?: string }) => {
      const { station } = await (await import('../config/load.js')).loadConfig(configFile, {
        needsSecrets: false,
      });
      const { withBackup, workFolderFor } = await import('../backup/make.js');
      const isStream = file === '-' || (existsSync(file) && !statSync(file).isFile());
      if (file === '-' ? process.stdout.isTTY : isStream && statSync(file).isDirectory())
        throw new TocsinError('A backup needs a file. Name one, such as station.tar.gz.');
      // The work is done on the disk that the backup goes to, so that a station with a full disk can be saved.
      const workFolder = isStream ? await workFolderFor(station.state_dir) : dirname(resolve(file));
      // Ending by `exit` removes the working files.
      let interrupt: () => void = () => process.exit(1);
      onStopSignal(() => interrupt());
      await withBackup(configFile, workFolder, async ({ manifest, sources, bytes }) => {
        if (sources.some((source) => isSameFile(source, file)))
          throw new TocsinError(`${file} is one of the station's own files. Choose another name.`);
        interrupt = () => bytes.destroy(new TocsinError('The backup was interrupted, and is not saved.'));
        const writing =
          file === '-' ? pipeline(bytes, process.stdout, { end: false }) : replaceFile(file, bytes, 0o600);
        await writing.catch((error) => {
          throw error.code
            ? new TocsinError(`Cannot write ${file} (${error.code}). Check its folder and the room there.`)
            : error;
        });
        const count = manifest.files.length;
        tell(`saved ${manifest.station}, ${count} file${count > 1 ? 's' : ''}. The backup holds its secrets.`);
      });
    });
}
