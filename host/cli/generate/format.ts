// The options that `generate` and `score` share: the seed, and whether the signal is audio or IQ.

import type { Command } from 'commander';
import { checkSampleRate } from '../../core/load.js';
import { checkIqRate, type FmMode, IQ_FORMATS, type IqFormat, maxOffsetHz } from '../../core/radio.js';
import { TocsinError } from '../../errors.js';
import { CHANNELS, TRANSMITTERS } from '../../lab/generate/channels.js';
import { FM_MODES, type IqSettings } from '../../lab/generate/radio.js';
import { invalidArgument, numberBetween, wholeBetween } from '../arguments.js';
import { parseRate } from '../decode/flags.js';
import { DEFAULT_RAW_RATE_HZ } from '../decode/input.js';

export interface FormatFlags {
  seed: number;
  rate?: number;
  iq?: IqFormat;
  fm?: FmMode;
  offset?: number;
}

/** A name from either table. Capitals and spaces do no harm. */
export function parseChannel(value: string): string {
  const names = [...Object.keys(CHANNELS), ...Object.keys(TRANSMITTERS)];
  const name = value
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');
  return names.includes(name) ? name : invalidArgument(`Choose from ${names.join(', ')}.`);
}

export function addFormatOptions(command: Command): Command {
  const option = command.createOption.bind(command);
  return command
    .option('--seed <n>', 'the same seed gives the same signal', wholeBetween(0, 2 ** 32 - 1), 1)
    .option('-r, --rate <hz>', `sample rate (default: ${DEFAULT_RAW_RATE_HZ} for audio)`, parseRate)
    .optionsGroup('FM:')
    .addOption(option('--iq <format>', 'make IQ, at 48000 Hz, or 240000 for broadcast FM').choices(IQ_FORMATS))
    .addOption(option('--fm <kind>', 'narrow, as weather radio, unless given').choices(Object.keys(FM_MODES)))
    .option('--offset <hz>', "the carrier's distance from the center (default: 0)", numberBetween(-1e7, 1e7, 'Hz'));
}

/** `iqOnly` names the command's own flags that mean nothing without --iq. */
export function chooseFormat<Flags extends FormatFlags>(
  flags: Flags,
  iqOnly: (keyof Flags & string)[] = [],
): { sampleRateHz: number; iq?: IqSettings } {
  const { iq: format, fm: mode = 'narrow', offset: offsetHz = 0 } = flags;
  const sampleRateHz = flags.rate ?? (format ? FM_MODES[mode].usualRateHz : DEFAULT_RAW_RATE_HZ);
  if (!format) {
    const stray = (['fm', 'offset', ...iqOnly] as const).find((name) => flags[name] !== undefined);
    if (stray) throw new TocsinError(`--${stray} is for IQ: add --iq, such as --iq s16.`);
    checkSampleRate(sampleRateHz);
    return { sampleRateHz };
  }
  checkIqRate(sampleRateHz, mode);
  const mostHz = maxOffsetHz(sampleRateHz, mode);
  if (Math.abs(offsetHz) > mostHz) {
    throw new TocsinError(`At this rate the carrier can lie ${mostHz} Hz from the center at most: raise --rate.`);
  }
  return { sampleRateHz, iq: { format, sampleRateHz, mode, offsetHz } };
}
