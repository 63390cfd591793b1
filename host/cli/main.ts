#!/usr/bin/env node
// The whole command: finds the subcommand, and loads and runs that one alone.

import { createRequire } from 'node:module';
import type { Command } from 'commander';
import { exitOnWriteError, reportFailure } from './exit.js';

/** Each name is a file in this folder that exports `define(command)`. */
const COMMANDS: Record<string, string> = {
  decode: 'hear SAME alerts in audio',
  encode: 'write an EAS activation as a WAV file',
  tone: 'write an attention signal as a WAV file',
  explain: 'put a SAME header into plain language',
  cap: 'turn CAP alerts into EAS headers, text and audio',
  wea: 'decode, encode, receive and preview Wireless Emergency Alerts',
  analyze: 'report on a recording: why it does or does not decode, and whether it is within the rules',
  generate: 'write a test signal with known faults, as audio or IQ',
  score: 'test another decoder: a program, or a device on a serial port',
  setup: 'set up a station in a browser, and start it',
  init: 'write a commented station config',
  run: 'run the station',
  log: "read and export the station's journal",
  access: "set the console's password and make API tokens",
  backup: 'write the settings, credentials, journal and audio to one file',
  restore: 'check a backup, and unpack it into this folder',
  devices: 'list serial ports, sound devices and GPIO chips',
  fleet: 'report on the units that publish to an MQTT broker',
  places: 'find a county by its name, a town or a ZIP code',
  bench: 'time the core on this machine',
  doctor: 'check this unit and say how to mend what is wrong',
  verify: 'check the installed files against their signed manifest',
};

const EXIT_USAGE = 2;

// Requiring commander skips the scan that importing a CommonJS package costs at every start.
const require = createRequire(import.meta.url);
const commander: typeof import('commander') = require('commander');

async function main(args: string[]): Promise<void> {
  const program = new commander.Command('tocsin')
    .description('Signal processing for US emergency alerts. Not FCC-certified.')
    .version(require('../../package.json').version)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help for usage.')
    .exitOverride();
  const wanted = args[0] === 'help' ? args[1] : args[0];
  for (const [name, summary] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name !== wanted) continue;
    const module: { define(command: Command): void } = await import(`./${name}.js`);
    module.define(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

process.stdout.on('error', exitOnWriteError);

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (error instanceof commander.CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  else reportFailure(error);
}
