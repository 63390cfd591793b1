// The options of `decode` that choose and describe its input.

import type { Command } from 'commander';
import type { CoreBuild } from '../../core/load.js';
import type { FmMode, IqFormat } from '../../core/radio.js';
import type { InputProtocol } from '../../devices/serial/serial.js';
import { invalidArgument, numberBetween } from '../arguments.js';
import { hasIqName } from './input.js';
import { isAddress } from './workload.js';

export interface InputFlags {
  rate?: number;
  iq?: IqFormat | 'wav' | 'sigmf';
  center?: number;
  channels?: number[] | 'nwr';
  fm?: FmMode;
  ppm?: number;
  levels?: boolean;
  rtlTcp?: string;
  gain?: number | 'auto';
  udp?: string;
  stereo?: boolean;
  serial?: string;
  protocol?: InputProtocol | 'pcm' | 'pcm-u8';
  baud?: number;
  build?: CoreBuild;
}

/** Written out, so that plain decoding loads nothing of the radio or the serial port. */
const IQ_CHOICES: InputFlags['iq'][] = ['u8', 's8', 's16', 'f32', 'wav', 'sigmf'];
const PROTOCOLS: InputFlags['protocol'][] = ['raw', 'lines', 'sage-status', 'sage-news', 'si4707', 'pcm', 'pcm-u8'];

const POWERS: Record<string, number> = { '': 0, k: 3, m: 6, g: 9 };

/** `1024000`, `1.024e6` or `1.024M`, with or without `Hz`. Otherwise NaN. */
function toHertz(value: string): number {
  const [, digits, exponent = 0, prefix = ''] =
    /^(\d+(?:\.\d*)?)(?:e\+?(\d))? ?([kmg]?)(?:hz)?$/i.exec(value.trim()) ?? [];
  return Number(`${digits}e${Number(exponent) + (POWERS[prefix.toLowerCase()] ?? 0)}`);
}

/** Its limits depend on the input, and are checked once that is known. */
export function parseRate(value: string): number {
  const rateHz = toHertz(value);
  return Number.isInteger(rateHz) && rateHz > 0
    ? rateHz
    : invalidArgument('Give a whole number of Hz, such as 22050 or 1.024M.');
}

/** No radio is tuned below 10 kHz, so a plain number that small is in MHz. */
function parseFrequency(value: string): number {
  const hz = toHertz(value);
  if (!(hz < 1e11)) invalidArgument('Give a frequency such as 162.55M or 162550000.');
  return Math.round(hz < 10_000 && !/[a-z]/i.test(value) ? hz * 1e6 : hz);
}

function parseChannels(value: string): number[] | 'nwr' {
  if (value.trim().toLowerCase() === 'nwr') return 'nwr';
  const items = value.split(/[,;]|\s+(?=\d)/).filter((item) => item.trim());
  if (!items.length || items.some((item) => !(toHertz(item) > 0))) {
    invalidArgument('Give nwr, or frequencies such as 162.4M,162.55M.');
  }
  return [...new Set(items.map(parseFrequency))];
}

const parseGain = (value: string) => (value === 'auto' ? value : numberBetween(-10, 60, 'dB, or auto')(value));
const parseBaud = (value: string) => Math.round(numberBetween(50, 12_000_000, 'baud')(value));

export function addInputOptions(command: Command): void {
  const option = command.createOption.bind(command);
  command
    .optionsGroup('Radios:')
    .addOption(option('--iq <FORMAT>', 'the input is IQ').choices(IQ_CHOICES as string[]))
    .option('--center <HZ>', 'the frequency that the radio is tuned to, such as 162.475M', parseFrequency)
    .option('--channels <LIST>', 'nwr for the seven NOAA channels, or frequencies', parseChannels)
    .addOption(option('--fm <KIND>', 'broadcast from 76 to 108 MHz, otherwise narrow').choices(['narrow', 'broadcast']))
    .option('--ppm <PPM>', "correct the tuner's error; up to 35 is followed anyway", numberBetween(-1000, 1000, 'ppm'))
    .option('--levels', "show each channel's level every 2 s, and not only once")
    .addOption(option('--rtl-tcp <HOST[:PORT]>', 'take IQ from an rtl_tcp server').conflicts(['udp', 'serial']))
    .option('--gain <DB>', "the dongle's gain (default: auto)", parseGain)
    .addOption(
      option('--udp <[HOST:]PORT>', 'take audio from gqrx or SDR++, at 48000 Hz unless --rate').conflicts('serial'),
    )
    .option('--stereo', 'the UDP audio has two channels')
    .optionsGroup('Serial ports:')
    .option('--serial <PATH>', 'read a decoder board, or PCM or IQ, until the port closes')
    .addOption(option('--protocol <NAME>', 'what it sends (default: raw)').choices(PROTOCOLS as string[]))
    .option('--baud <RATE>', "its speed (default: the protocol's usual one; 921600 for PCM and IQ)", parseBaud)
    .optionsGroup('Options:');
}

/** Whether the flags or the files' names ask for anything but audio files. */
export function needsDevices(flags: InputFlags, files: string[]): boolean {
  const { iq, center, channels, fm, ppm, levels, rtlTcp, gain, udp, stereo, serial, protocol, baud } = flags;
  const given = [iq, center, channels, fm, ppm, levels, rtlTcp, gain, udp, stereo, serial, protocol, baud];
  return given.some((value) => value !== undefined) || files.some((file) => hasIqName(file) || isAddress(file));
}
