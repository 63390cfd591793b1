// The options of the commands that write a signal to a WAV file.

import type { Command } from 'commander';
import { DEFAULT_LEVEL_DBFS, MIN_LEVEL_DBFS } from '../core/signal.js';
import { wavNameFault } from '../devices/write-wav.js';
import { invalidArgument, numberBetween, parseSampleRate } from './arguments.js';

export interface SignalFlags {
  output: string;
  rate: number;
  level: number;
}

const DEFAULT_RATE_HZ = 22_050;

function parseWavName(path: string): string {
  const fault = wavNameFault(path);
  return fault ? invalidArgument(fault) : path;
}

export function addSignalOptions(command: Command): Command {
  return command
    .requiredOption('-o, --output <file>', 'the WAV file to write; - is standard output', parseWavName)
    .option('-r, --rate <hz>', 'sample rate, 8000 to 192000', parseSampleRate, DEFAULT_RATE_HZ)
    .option('--level <dbfs>', 'peak level of the signals', numberBetween(MIN_LEVEL_DBFS, 0, 'dBFS'), DEFAULT_LEVEL_DBFS)
    .addHelpText(
      'after',
      '\nThe file can set off real receivers. Never broadcast it outside an emergency or an\nauthorized test (47 CFR 11.45).',
    );
}
