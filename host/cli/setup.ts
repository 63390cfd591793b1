// `tocsin setup`: a first config from a page of questions, and then the station.

import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { invalidArgument } from './arguments.js';
import { startLive } from './station/live.js';

/** A small Pi takes some seconds to load the console's server. */
const CONSOLE_WAIT_MS = 90_000;

const parsePort = (value: string): number =>
  /^\d{1,5}$/.test(value) && Number(value) <= 65_535 ? Number(value) : invalidArgument('Give a port from 0 to 65535.');

function checkWritable(file: string): void {
  if (existsSync(file))
    throw new TocsinError(
      `${file} is already there. Start its station with \`tocsin run\`, or name another file with --config.`,
    );
  try {
    accessSync(dirname(resolve(file)), constants.W_OK);
  } catch (error) {
    throw new TocsinError(`Cannot write ${file} (${(error as NodeJS.ErrnoException).code}). Choose another folder.`);
  }
}

function startStation(config: Config, file: string): Promise<string> {
  return new Promise((enter, fail) => {
    const wrote = `Wrote ${file}. The station runs until Ctrl-C. To start it again: tocsin run --config ${file}`;
    setTimeout(enter, CONSOLE_WAIT_MS, '/').unref();
    startLive(config, { config: file }, enter).then(() => console.error(wrote), fail);
  });
}

export function define(command: Command): void {
  command
    .description('Set up a station in a browser, and start it. It prints a one-time link, and never replaces a file.')
    .option('-c, --config <FILE>', 'where to write the settings', 'tocsin.toml')
    .option(
      '--port <PORT>',
      'for this page and then the console, on loopback (default: 8520, or any if that is taken)',
      parsePort,
    )
    .action(async ({ config: configFile, port }: { config: string; port?: number }) => {
      checkWritable(configFile);
      let isFirst = true;
      await (await import('../console/setup/server.js')).serveSetup({
        configFile,
        port,
        onLink(link) {
          const tunnel = `ssh -L ${new URL(link).port}:${new URL(link).host} THIS-MACHINE`;
          console.error(
            isFirst
              ? `Open this one-time link in a browser. From another machine, first run: ${tunnel}`
              : 'The next one-time link:',
          );
          console.log(link);
          isFirst = false;
        },
        startStation: (config) => startStation(config, configFile),
      });
    });
}
