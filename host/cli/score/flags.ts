// The options of `score`.

import type { Command } from 'commander';
import { INPUT_PROTOCOLS, type InputProtocol } from '../../devices/serial/serial.js';
import { SUITE_NAMES, type SuiteName } from '../../lab/score/results.js';
import { invalidArgument, numberBetween, parseLocations, wholeBetween } from '../arguments.js';
import { addFormatOptions, type FormatFlags } from '../generate/format.js';
import type { Paths } from './files.js';

export interface Flags extends FormatFlags, Paths {
  suite?: SuiteName[];
  case?: string[];
  trials?: number;
  from?: number;
  to?: number;
  audio?: string[];
  event?: string;
  location?: string[];
  json?: boolean;
  timeout: number;
  serial?: string;
  protocol?: InputProtocol;
  baud?: number;
  play?: string;
  wait?: number;
}

export const DEFAULT_WAIT_SECONDS = 2;

const parseList = (value: string, earlier: string[] = []) => [
  ...new Set([...earlier, ...value.split(',').map((item) => item.trim())]),
];

function parseSuites(value: string, earlier?: string[]): string[] {
  const names = parseList(value.toLowerCase(), earlier).flatMap((name) => (name === 'all' ? SUITE_NAMES : name));
  const isKnown = (name: string) => SUITE_NAMES.some((known) => known === name);
  return names.every(isKnown) ? [...new Set(names)] : invalidArgument(`Choose from ${SUITE_NAMES.join(', ')}.`);
}

const parseEvent = (value: string) =>
  /^[a-z]{3}$/i.test(value) ? value.toUpperCase() : invalidArgument('Give a three-letter event code, such as RWT.');

export function addOptions(command: Command): Command {
  const decibels = numberBetween(-20, 60, 'dB');
  command
    .option('--suite <names>', `${SUITE_NAMES.join(', ')} (default: all)`, parseSuites)
    .option('--case <names>', 'only these cases or sweeps, such as hiss,garage or baud', parseList)
    .option('--trials <n>', 'messages in each case, or minutes of each sound with no alert', wholeBetween(1, 100_000))
    .option('--from <dB>', 'the start of the sensitivity sweep (default: 4, or -9 for IQ)', decibels)
    .option('--to <dB>', 'its end (default: 18, or 8 for IQ, and on until 90% decode)', decibels)
    .option('--audio <path>', 'a recording or folder with no alert in it, for false-alarms', (path, all?: string[]) => [
      ...(all ?? []),
      path,
    ])
    .option('--event <code>', 'the event in each header (default: DMO, the practice code)', parseEvent)
    .option('--location <codes>', 'counties to put in each header, for a decoder that filters', parseLocations)
    .option('--timeout <s>', 'give up on a command that stalls this long', numberBetween(0.1, 86_400, 'seconds'), 60);
  return addFormatOptions(command)
    .optionsGroup('Results:')
    .option('--json', 'print each result as a line of JSON')
    .option('--csv <file>', 'write them as a table')
    .option('--html <file>', "write a page with the curves, beside Tocsin's own")
    .option('--resume <file>', 'keep them in this JSON file, and skip the cases that it already has')
    .optionsGroup('A device, in place of a command:')
    .option('--serial <path>', 'the port on which it answers')
    .addOption(command.createOption('--protocol <name>', 'what it sends (default: raw)').choices(INPUT_PROTOCOLS))
    .option('--baud <rate>', "the port's speed (default: the protocol's usual one)", wholeBetween(50, 12_000_000))
    .option('--play <device>', 'PLAY ALERT TONES on this sound output, which must be cabled to the device alone')
    .option(
      '--wait <s>',
      `for late answers at the end of each case (default: ${DEFAULT_WAIT_SECONDS})`,
      numberBetween(0, 600, 'seconds'),
    );
}
