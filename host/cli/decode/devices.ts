// The inputs of `decode` other than audio files: radios, UDP and serial ports.

import type { Command } from 'commander';
import { checkSampleRate } from '../../core/load.js';
import { parseAddress } from '../../devices/sdr/address.js';
import { hintsInName, isContainerName } from '../../devices/sdr/file.js';
import { openSdrInput } from '../../devices/sdr/open.js';
import type { SdrInput, Tuning } from '../../devices/sdr/sdr.js';
import { checkSdrInput, NWR_CHANNELS_HZ, planReception } from '../../devices/sdr/tuning.js';
import { openUdpAudio, UDP_PORT } from '../../devices/sdr/udp.js';
import { SAMPLES_BAUD } from '../../devices/serial/serial.js';
import { TocsinError } from '../../errors.js';
import { tell } from '../tell.js';
import { checkUsage } from '../usage.js';
import type { InputFlags } from './flags.js';
import { type BoardInput, DEFAULT_RAW_RATE_HZ, fileInput, hasIqName, type Input } from './input.js';

const RADIO_FLAGS = ['iq', 'center', 'channels', 'fm', 'ppm', 'levels'] as const;

const tuningOf = ({ channels, rate, center, fm, ppm }: InputFlags): Tuning => ({
  channels,
  sampleRateHz: rate,
  centerHz: center,
  mode: fm,
  ppm,
});

const rawFormatOf = ({ iq }: InputFlags) => (iq === 'wav' || iq === 'sigmf' ? undefined : iq);

/** An option that does nothing would leave the user believing that it had. */
function refuse(flags: InputFlags, names: readonly (keyof InputFlags)[], reason: string): void {
  const name = names.find((each) => flags[each] !== undefined);
  if (name) throw new TocsinError(`--${name} ${reason}.`);
}

function radioInput(input: SdrInput, names: Omit<Input, 'open'>, { build }: InputFlags): Input {
  checkSdrInput(input);
  return {
    ...names,
    async open(signal) {
      const stream = await openSdrInput(input, signal, { build });
      const count = stream.frequenciesHz.length;
      if (input.channels === 'nwr' && count < NWR_CHANNELS_HZ.length) {
        tell(`${names.label}: Its band holds only ${count} of the seven weather channels.`);
      }
      return stream;
    },
  };
}

function iqFileInput(path: string, flags: InputFlags): Input {
  const input = { kind: 'iq-file', path, format: rawFormatOf(flags), ...tuningOf(flags) } as const;
  if (input.format && !isContainerName(path)) {
    const { sampleRateHz = hintsInName(path).sampleRateHz, centerHz = hintsInName(path).centerHz } = input;
    checkRawIq({ ...flags, rate: sampleRateHz, center: centerHz });
    planReception({ ...input, sampleRateHz, centerHz });
  }
  return radioInput(input, fileInput(path, undefined), flags);
}

function checkRawIq({ rate, center, channels }: InputFlags): void {
  if (!rate) throw new TocsinError('raw IQ needs --rate, such as --rate 1024000.');
  if (channels && center === undefined) {
    throw new TocsinError('--channels needs --center, the frequency that the radio is tuned to.');
  }
}

function rtlInput(address: string, flags: InputFlags): Input {
  if (flags.iq && flags.iq !== 'u8') throw new TocsinError('rtl_tcp sends u8: leave out --iq.');
  const gainDb = flags.gain === 'auto' ? undefined : flags.gain;
  const names = { name: address, label: `rtl_tcp at ${address}` };
  return radioInput({ kind: 'rtl_tcp', address, gainDb, ...tuningOf(flags) }, names, flags);
}

function udpInput(address: string, flags: InputFlags): Input {
  refuse(flags, RADIO_FLAGS, 'is for IQ, and --udp takes audio');
  if (flags.rate) checkSampleRate(flags.rate);
  const { host, port } = parseAddress(address, UDP_PORT);
  const label = `UDP port ${port} on ${host}`;
  return {
    name: address,
    label,
    async open(signal) {
      return openUdpAudio({ address, sampleRateHz: flags.rate, channelCount: flags.stereo ? 2 : 1 }, signal);
    },
  };
}

function streamInput(address: string, flags: InputFlags): Input {
  refuse(flags, RADIO_FLAGS, 'is for IQ, and a stream is audio');
  // Its login is no part of a report.
  const name = address.replace(/(?<=\/\/)[^/]*@/, '');
  const open = async (signal: AbortSignal) =>
    (await import('../../devices/input/stream.js')).openWatchedStream(address, flags.rate, signal);
  return { name, label: name, open };
}

/** What is sent before the port is open is lost, so the user is told when it is. */
function announced(input: Input): Input {
  return {
    ...input,
    async open(signal) {
      const stream = await input.open(signal);
      tell(`Listening on ${input.label}.`);
      return stream;
    },
  };
}

function serialInput(path: string, flags: InputFlags): Input | BoardInput {
  const names = { name: path, label: path };
  const { protocol = 'raw', baud: baudRate = SAMPLES_BAUD, rate: sampleRateHz = DEFAULT_RAW_RATE_HZ } = flags;
  const format = rawFormatOf(flags);
  if (format) {
    refuse(flags, ['protocol'], 'cannot be used with --iq');
    checkRawIq(flags);
    return announced(radioInput({ kind: 'iq-serial', path, baudRate, format, ...tuningOf(flags) }, names, flags));
  }
  refuse(flags, RADIO_FLAGS, 'needs raw IQ on a serial port: give --iq u8, s8, s16 or f32');
  if (protocol !== 'pcm' && protocol !== 'pcm-u8') {
    refuse(flags, ['rate'], 'is for samples: give --protocol pcm, or --baud for the speed of the port');
    return { ...names, board: { path, protocol, baudRate: flags.baud } };
  }
  checkSampleRate(sampleRateHz);
  const pcm = { kind: 'serial', path, baudRate, sampleRateHz, encoding: protocol === 'pcm' ? 's16' : 'u8' } as const;
  const open = async (signal: AbortSignal) =>
    (await import('../../devices/serial/pcm.js')).openSerialAudio(pcm, signal);
  return announced({ ...names, open });
}

export function deviceInputs(command: Command, files: string[], flags: InputFlags): (Input | BoardInput)[] {
  return checkUsage(command, () => {
    const { rtlTcp, udp, serial } = flags;
    if (rtlTcp === undefined) refuse(flags, ['gain'], 'needs --rtl-tcp');
    if (udp === undefined) refuse(flags, ['stereo'], 'needs --udp');
    if (serial === undefined) refuse(flags, ['protocol', 'baud'], 'needs --serial');
    if (files.length && (rtlTcp ?? udp ?? serial) !== undefined)
      throw new TocsinError('name files or a device, not both.');
    if (serial === '') throw new TocsinError('--serial needs the path of a port.');
    if (rtlTcp !== undefined) return [rtlInput(rtlTcp, flags)];
    if (udp !== undefined) return [announced(udpInput(udp, flags))];
    if (serial !== undefined) return [serialInput(serial, flags)];
    const allIq = RADIO_FLAGS.some((name) => flags[name] !== undefined);
    const toInput = (path: string) =>
      /^https?:\/\//i.test(path)
        ? streamInput(path, flags)
        : allIq || hasIqName(path)
          ? iqFileInput(path, flags)
          : fileInput(path, flags.rate);
    return (files.length ? files : ['-']).map(toInput);
  });
}
