// `tocsin tone`: an attention signal as a WAV file.

import type { Command } from 'commander';
import { generateTone, MAX_TONE_SECONDS, MIN_TONE_SECONDS, type ToneKind } from '../core/tones.js';
import { writeWav } from '../devices/write-wav.js';
import { numberBetween } from './arguments.js';
import { addSignalOptions, type SignalFlags } from './signal-options.js';
import { checkUsage } from './usage.js';

interface Flags extends SignalFlags {
  seconds?: number;
  only?: '853' | '960';
  mono?: true;
}

export function define(command: Command): void {
  const kinds = 'eas is 853 and 960 Hz; nwr is 1050 Hz; wea is the 10.5 s pattern of a phone';
  command
    .description('Write an attention signal as a WAV file. Nothing is played.')
    .addArgument(command.createArgument('<kind>', kinds).choices(['eas', 'nwr', 'wea']));
  addSignalOptions(command)
    .option(
      '--seconds <s>',
      'length (default: 8 for eas, 10 for nwr)',
      numberBetween(MIN_TONE_SECONDS, MAX_TONE_SECONDS, 'seconds'),
    )
    .addOption(
      command.createOption('--only <hz>', 'eas: one of its two tones, for calibration').choices(['853', '960']),
    )
    .option('--mono', 'wea: 960 Hz alone, as a monophonic device sounds it')
    .action(async (kind: 'eas' | 'nwr' | 'wea', { output, rate, level, seconds, only, mono }: Flags) => {
      if (only && kind !== 'eas') command.error('error: --only applies to the eas tone alone.');
      if (mono && kind !== 'wea') command.error('error: --mono applies to the wea tone alone.');
      const variant: ToneKind = only ? `eas-${only}` : mono ? 'wea-mono' : kind;
      const options = { sampleRateHz: rate, levelDbfs: level, durationSeconds: seconds };
      const samples = checkUsage(command, () => generateTone(variant, options));
      await writeWav(output, samples, rate);
    });
}
