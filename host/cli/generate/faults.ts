// The options of `generate` that shape the activation and spoil it.

import type { Command } from 'commander';
import type { AttentionTone } from '../../same/activation.js';
import { invalidArgument, numberBetween, wholeBetween } from '../arguments.js';

export interface FaultFlags {
  ebn0?: number;
  echo?: { ms: number; levelDb: number };
  level?: number;
  baudError?: number;
  toneError?: number;
  clockError?: number;
  twist?: number;
  preamble?: number;
  gap?: number;
  pause?: number;
  bursts?: number;
  drop?: number[];
  differ?: number[];
  eoms?: number;
  eomOnly?: boolean;
  tone?: AttentionTone;
  toneSeconds?: number;
  attentionError?: number;
  speech?: number;
}

const MAX_BURSTS = 9;

const parsePercent = (value: string) => numberBetween(-30, 30, 'percent')(value.replace(/%$/, ''));
const parseBursts = (value: string, earlier: number[] = []) => [
  ...earlier,
  ...value.split(',').map(wholeBetween(1, MAX_BURSTS)),
];

function parseEcho(value: string): FaultFlags['echo'] {
  const [ms = '', levelDb = '-6', ...rest] = value.split(',');
  if (rest.length) invalidArgument('Give a delay and a level, such as 40,-10.');
  return { ms: numberBetween(0.1, 2000, 'ms')(ms), levelDb: numberBetween(-60, 20, 'dB')(levelDb) };
}

export function addFaultOptions(command: Command): Command {
  const option = command.createOption.bind(command);
  return command
    .optionsGroup('The path:')
    .option('--ebn0 <dB>', 'white noise; the SNR in 3 kHz is 7.6 dB less', numberBetween(-20, 100, 'dB'))
    .option('--echo <ms[,dB]>', 'a second copy, this late and this loud (default: -6 dB)', parseEcho)
    .option(
      '--level <dBFS>',
      'of the mark tone; over 0 clips (default: the highest sample is at -1.9)',
      numberBetween(-90, 40, 'dBFS'),
    )
    .optionsGroup('The bursts:')
    .option('--baud-error <percent>', 'the bit rate is off, and the tones are right', parsePercent)
    .option('--tone-error <percent>', 'the tones are off, and the bit rate is right', parsePercent)
    .option('--clock-error <percent>', 'both are off together', parsePercent)
    .option('--twist <dB>', 'the level of space against mark', numberBetween(-40, 40, 'dB'))
    .option('--preamble <bytes>', 'its length (default: 16)', wholeBetween(0, 200))
    .option('--gap <s>', 'between bursts (default: 1)', numberBetween(0, 20, 'seconds'))
    .option('--bursts <n>', 'how many header bursts (default: 3)', wholeBetween(0, MAX_BURSTS))
    .option('--drop <list>', 'leave these header bursts silent, such as 2', parseBursts)
    .option('--differ <list>', 'give each of these another last county, such as 1,3', parseBursts)
    .option('--eoms <n>', 'how many end-of-message bursts (default: 3)', wholeBetween(0, MAX_BURSTS))
    .addOption(option('--eom-only', 'send no header').conflicts(['bursts', 'drop', 'differ']))
    .optionsGroup('Between header and end of message:')
    .addOption(option('--tone <kind>', 'attention signal; eas, but none for an RWT').choices(['eas', 'nwr', 'none']))
    .option('--tone-seconds <s>', 'its length (default: 8 for eas, 10 for nwr)', numberBetween(0.1, 60, 'seconds'))
    .option('--attention-error <hz>', 'how far it is off', numberBetween(-200, 200, 'Hz'))
    .option('--speech <s>', 'a synthetic voice as the message', numberBetween(0.5, 300, 'seconds'))
    .option('--pause <s>', 'before and after each of these (default: 1)', numberBetween(0, 20, 'seconds'));
}
