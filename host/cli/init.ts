// `tocsin init`: a commented config to start from.

import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { parseConfig } from '../config/load.js';
import { configTemplate } from '../config/template.js';
import { describeSettings, settingsWarnings } from '../config/warnings.js';
import { writtenIn } from '../config/watched-places.js';
import { TocsinError } from '../errors.js';
import { formatStation } from '../same/header.js';
import { splitLocations } from '../same/place-names.js';
import { parseLocations } from './arguments.js';
import { checkUsage } from './usage.js';

/** The Debian package's service runs on this one. */
const UNIT_CONFIG = '/etc/tocsin/tocsin.toml';

export function define(command: Command): void {
  // The file gets six digits, which no longer show that a ZIP code or a town may have been meant.
  const locations: string[] = [];
  command
    .description('Write a commented station config. It never replaces a file.')
    .argument('[FILE]', 'where to write it, or - for standard output (default: tocsin.toml)')
    .option('-c, --config <FILE>', 'the same as FILE', 'tocsin.toml')
    .option('--station <ID>', 'your call sign', 'WXYZ/FM')
    .option(
      '--locations <LIST>',
      'your counties, as SAME codes or as "Wood County, OH" (default: 039173)',
      (value: string, earlier?: string[]) => {
        locations.push(...splitLocations(value));
        return parseLocations(value, earlier);
      },
    )
    .action(async (given: string | undefined, flags: { config: string; station: string; locations?: string[] }) => {
      const file = given ?? flags.config;
      const id = checkUsage(command, () => formatStation(flags.station)).trimEnd();
      const text = configTemplate(id, flags.locations ?? ['039173']);
      const config = { ...parseConfig(text, file), written: writtenIn({ station: { locations } }) };
      for (const line of describeSettings(config)) console.error(line);
      for (const warning of await settingsWarnings(config)) console.error(`tocsin: warning: ${warning}.`);
      if (file === '-') {
        process.stdout.write(text);
        return;
      }
      try {
        writeFileSync(file, text, { flag: 'wx' });
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        if (code === 'EEXIST') throw new TocsinError(`${file} is already there. Edit it, or name another file.`);
        throw new TocsinError(`Cannot write ${file}: ${message.replace(/^\w+: |,.*/g, '')}. Choose another place.`);
      }
      const start = file === UNIT_CONFIG ? 'sudo systemctl start tocsin' : `tocsin run --config ${file}`;
      console.error(`Wrote ${file}. Set id, locations and the monitors in it, then: ${start}`);
    });
}
