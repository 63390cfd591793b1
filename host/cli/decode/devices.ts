// The inputs of `decode` other than audio files. Its flags are put as a monitor's settings, so that the table of
// inputs says what they mean and which go together.

import type { Command } from 'commander';
import { INPUTS, type InputKey, type InputSettings, idleKeys, inputKindOf, readInput } from '../../config/inputs.js';
import { checkSampleRate } from '../../core/load.js';
import { type AudioSource, openInput } from '../../devices/open-input.js';
import { parseAddress } from '../../devices/sdr/address.js';
import { hintsInName, isContainerName } from '../../devices/sdr/file.js';
import type { SdrInput } from '../../devices/sdr/sdr.js';
import { checkSdrInput, NWR_CHANNELS_HZ, planReception } from '../../devices/sdr/tuning.js';
import { UDP_PORT } from '../../devices/sdr/udp.js';
import { TocsinError } from '../../errors.js';
import { tell } from '../tell.js';
import { checkUsage } from '../usage.js';
import type { InputFlags } from './flags.js';
import { type BoardInput, fileInput, hasIqName, type Input, isRadio } from './input.js';
import { isAddress } from './workload.js';

/** The flag for each setting whose name differs. */
const FLAGS: Partial<Record<InputKey, string>> = {
  rate_hz: 'rate',
  center_mhz: 'center',
  frequency_mhz: 'channels',
  gain_db: 'gain',
  channels: 'stereo',
};

/** `frequency_mhz` only marks that channels were asked for, since there may be several. */
function settingsOf(flags: InputFlags): InputSettings {
  const { rate, iq, center, channels, fm, ppm, gain, stereo, protocol, baud } = flags;
  return {
    ...{ iq, fm, ppm, protocol, baud, rate_hz: rate },
    center_mhz: center && center / 1e6,
    frequency_mhz: channels && 'nwr',
    gain_db: gain === 'auto' ? undefined : gain,
    channels: stereo ? 2 : undefined,
  };
}

function refuseIdleFlags(settings: InputSettings, flags: InputFlags): void {
  const kind = inputKindOf(settings);
  if (kind.key === 'rtl_tcp' && flags.iq && flags.iq !== 'u8')
    throw new TocsinError('rtl_tcp sends u8: leave out --iq.');
  if (flags.stereo && kind.key !== 'udp') throw new TocsinError('--stereo needs --udp.');
  // These two change no setting, and are of use where the keys that they stand in for are.
  const given = { ...settings, ...(flags.gain && { gain_db: 0 }), ...(flags.levels && { ppm: 0 }) };
  const key = idleKeys(kind, given).find((each) => each !== 'iq' || kind.key !== 'rtl_tcp');
  if (!key) return;
  const flag = key === 'ppm' && flags.ppm === undefined ? 'levels' : (FLAGS[key] ?? key);
  const users = INPUTS.filter(({ uses }) => uses.includes(key));
  const near = users.filter((each) => each.key === kind.key);
  const ways = (near.length ? near : users).flatMap((each) => each.flags ?? []);
  throw new TocsinError(`--${flag} has no effect on ${kind.title}. It needs ${ways.join(', or ')}.`);
}

function checkRadio(input: SdrInput): void {
  const path = input.kind === 'iq-file' ? input.path : '';
  if ('format' in input && input.format && !isContainerName(path)) {
    const { sampleRateHz = hintsInName(path).sampleRateHz, centerHz = hintsInName(path).centerHz } = input;
    if (!sampleRateHz) throw new TocsinError('raw IQ needs --rate, such as --rate 1024000.');
    if (input.channels && centerHz === undefined)
      throw new TocsinError('--channels needs --center, the frequency that the radio is tuned to.');
    planReception({ ...input, format: input.format, sampleRateHz, centerHz });
  }
  checkSdrInput(input);
}

function namesOf(settings: InputSettings): Omit<Input, 'open'> {
  const { file, udp, rtl_tcp } = settings;
  if (file !== undefined) return fileInput(file, undefined);
  // A stream's login is no part of a report.
  const name = String(settings[inputKindOf(settings).key]).replace(/(?<=\/\/)[^/]*@/, '');
  const socket = udp !== undefined && parseAddress(udp, UDP_PORT);
  return { name, label: socket ? `UDP port ${socket.port} on ${socket.host}` : rtl_tcp ? `rtl_tcp at ${name}` : name };
}

function inputOf(named: InputSettings, flags: InputFlags): Input | BoardInput {
  const settings = { ...settingsOf(flags), ...named };
  refuseIdleFlags(settings, flags);
  const [read, names] = [readInput(settings), namesOf(settings)];
  if (read.is === 'board') return { ...names, board: read.input };
  const source: AudioSource =
    read.is === 'radio' ? { is: 'radio', input: { ...read.input, channels: flags.channels } } : read;
  if (source.is === 'radio') checkRadio(source.input);
  else if (settings.file !== undefined) return fileInput(settings.file, flags.rate);
  else if (flags.rate) checkSampleRate(flags.rate);
  async function open(signal: AbortSignal) {
    // A stream that stalls must end the run, since nothing here would open it again.
    const stream = settings.url
      ? await (await import('../../devices/input/stream.js')).openWatchedStream(settings.url, flags.rate, signal)
      : await openInput(source, signal, { build: flags.build });
    if (flags.channels === 'nwr' && isRadio(stream) && stream.frequenciesHz.length < NWR_CHANNELS_HZ.length)
      tell(`${names.label}: Its band holds only ${stream.frequenciesHz.length} of the seven weather channels.`);
    // What is sent before the port is open is lost, so the user is told when it is.
    if (settings.udp ?? settings.serial) tell(`Listening on ${names.label}.`);
    return stream;
  }
  return { ...names, open };
}

export function deviceInputs(command: Command, files: string[], flags: InputFlags): (Input | BoardInput)[] {
  return checkUsage(command, () => {
    const { rtlTcp, udp, serial, fm, ppm, levels } = flags;
    if (serial === '') throw new TocsinError('--serial needs the path of a port.');
    if ((rtlTcp ?? udp ?? serial) !== undefined) {
      if (files.length) throw new TocsinError('name files or a device, not both.');
      return [inputOf({ rtl_tcp: rtlTcp, udp, serial }, flags)];
    }
    return (files.length ? files : ['-']).map((path) => {
      if (isAddress(path)) return inputOf({ url: path }, flags);
      const isIq = (fm ?? ppm ?? levels) !== undefined || hasIqName(path);
      return inputOf({ file: path, ...(isIq && { frequency_mhz: 'nwr' }) }, flags);
    });
  });
}
