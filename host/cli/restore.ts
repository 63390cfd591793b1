// `tocsin restore`: a backup into the current folder.

import { open } from 'node:fs/promises';
import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import { onStopSignal } from './station/live.js';
import { tell } from './tell.js';

async function read(file: string): Promise<AsyncIterable<Uint8Array>> {
  if (file === '-') return process.stdin;
  const handle = await open(file).catch(({ code }) => {
    throw new TocsinError(`Cannot read ${file} (${code}). Check its name, and who may read it.`);
  });
  if (!(await handle.stat()).isDirectory()) return handle.createReadStream();
  await handle.close();
  throw new TocsinError(`${file} is a folder. Give the backup's own file.`);
}

export function define(command: Command): void {
  command
    .description('Check a backup, and unpack it into the current folder. It replaces nothing unless it is told to.')
    .argument('<FILE>', 'from `tocsin backup` or the console, or - for standard input')
    .option('--replace', 'replace the stopped station that is here, and keep its files in a folder beside it')
    .action(async (file: string, { replace }: { replace?: true }) => {
      const { OccupiedError, restore } = await import('../backup/restore.js');
      // Ending by `exit` removes the working files.
      onStopSignal(() => process.exit(1));
      const options = { configFile: 'tocsin.toml', mayReplace: Boolean(replace) };
      const { manifest, notes } = await restore(await read(file), options).catch((error) => {
        if (!(error instanceof OccupiedError)) throw error;
        throw new TocsinError(`${error.message} Restore into an empty folder, or add --replace.`);
      });
      tell(`restored ${manifest.station} as it was at ${manifest.madeAt}. Start it with \`tocsin run\`.`);
      for (const note of notes) tell(note);
    });
}
