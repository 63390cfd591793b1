// `tocsin generate`: a test signal with known faults, as audio or as IQ. The making is in ../lab/generate.

import type { Command } from 'commander';
import { SignalGenerator } from '../core/generator.js';
import { isStandardOutput } from '../devices/write-wav.js';
import { TocsinError } from '../errors.js';
import { type Activation, makeActivation } from '../lab/generate/activation.js';
import { CHANNELS, type Channel, TRANSMITTERS } from '../lab/generate/channels.js';
import { secondCopy } from '../lab/generate/damages.js';
import { altered, PRACTICE_EVENT, PRACTICE_HEADER, randomHeader } from '../lab/generate/headers.js';
import { audioRateFor, broadcast, FM_MODES } from '../lab/generate/radio.js';
import { round } from '../lab/numbers.js';
import { parseHeader } from '../same/header.js';
import { numberBetween } from './arguments.js';
import { parseRate } from './decode/flags.js';
import { addFaultOptions, type FaultFlags } from './generate/faults.js';
import { addFormatOptions, chooseFormat, type FormatFlags, parseChannel } from './generate/format.js';
import { checkOutputName, writeAudio, writeIq } from './generate/write.js';
import { print } from './print.js';
import { printable, tell } from './tell.js';
import { checkUsage } from './usage.js';

interface Flags extends FaultFlags, FormatFlags {
  output: string;
  channel?: string;
  cnr?: number;
  center?: number;
  json?: boolean;
}

const MAX_TEXT_BYTES = 1000;
const NEVER_RADIATE =
  'It can set off real receivers, so it must never be radiated or played aloud: use a cable (47 CFR 11.45).';

const EXAMPLES = `
Examples:
  tocsin generate --ebn0 12 -o weak.wav
  tocsin generate --baud-error 2 --drop 1 -o fast.wav
  tocsin generate --channel living-room --seed 7 -o room.wav
  tocsin generate --iq s16 --cnr 6 -o weak.sigmf-data`;

function listChannels(title: string, channels: Record<string, Channel>): string {
  const lines = Object.entries(channels).map(([name, { about, ebN0Db, radio }]) => {
    return `  ${name.padEnd(18)}${String(ebN0Db ?? radio?.cnrDb).padStart(2)}  ${about}`;
  });
  return `\n${title}\n${lines.join('\n')}`;
}

/** The bytes of the text, one character each. */
function readText(typed: string): string {
  if (/[^\0-\x7f]/.test(typed)) throw new TocsinError('A burst carries bytes: write any that is not ASCII as \\xNN.');
  const text = typed.replace(/\\x([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  if (!text || text.length > MAX_TEXT_BYTES) {
    throw new TocsinError(`Give from 1 to ${MAX_TEXT_BYTES} characters, or leave the header out for a practice one.`);
  }
  return text;
}

function headerBursts(text: string, { bursts = 3, drop = [], differ = [], eomOnly }: Flags): Activation['headers'] {
  const stray = [...drop, ...differ].find((number) => number > bursts);
  if (stray) throw new TocsinError(`There is no header burst ${stray}: there are ${bursts}.`);
  return Array.from({ length: eomOnly ? 0 : bursts }, (_, i) => {
    if (drop.includes(i + 1)) return null;
    return differ.includes(i + 1) ? altered(text, i + 1) : text;
  });
}

/** A flag overrides what the channel would set. */
function describeActivation(text: string, channel: Channel | undefined, flags: Flags): Activation {
  const ratio = (percent?: number) => (percent === undefined ? undefined : 1 + percent / 100);
  const faults = {
    baudRatio: ratio(flags.baudError),
    toneRatio: ratio(flags.toneError),
    clockRatio: ratio(flags.clockError),
    spaceGain: flags.twist === undefined ? undefined : 10 ** (flags.twist / 20),
    preambleBytes: flags.preamble,
    gapSeconds: flags.gap,
    pauseSeconds: flags.pause,
  };
  const given = Object.entries(faults).filter(([, value]) => value !== undefined);
  const { toneSeconds, attentionError, speech, echo } = flags;
  const shapesTone = toneSeconds !== undefined || attentionError !== undefined;
  const isBare = flags.eomOnly || (parseHeader(text)?.event === 'RWT' && !speech && !shapesTone);
  const { tone = isBare ? 'none' : 'eas' } = flags;
  if (tone === 'none' && shapesTone) throw new TocsinError('With --tone none there is no attention signal to change.');
  const activation: Activation = {
    headers: headerBursts(text, flags),
    eoms: flags.eoms ?? 3,
    attention:
      tone === 'none'
        ? undefined
        : { tone, seconds: toneSeconds ?? (tone === 'eas' ? 8 : 10), errorHz: attentionError },
    speechSeconds: speech,
    sender: { ...channel?.sender, ...Object.fromEntries(given) },
    damages: [channel?.damage ?? [], echo ? secondCopy(10 ** (echo.levelDb / 20), echo.ms / 1000) : []].flat(),
    ebN0Db: flags.ebn0 ?? channel?.ebN0Db,
    levelDbfs: flags.level,
  };
  if (!activation.headers.some(Boolean) && !activation.eoms && !activation.attention && !speech) {
    throw new TocsinError('That leaves nothing to send.');
  }
  return activation;
}

function warnOfText(text: string): void {
  const header = parseHeader(text);
  if (header?.text !== text) tell('warning: the text is not a SAME header, and was sent as it is.');
  if (header && header.event !== PRACTICE_EVENT) {
    tell(`warning: ${header.event} is a live code. The practice code is ${PRACTICE_EVENT}.`);
  }
}

async function generate(typed: string | undefined, flags: Flags, command: Command): Promise<void> {
  const { output, seed } = flags;
  const { generator, iq, channel, text, activation } = checkUsage(command, () => {
    const { sampleRateHz, iq } = chooseFormat(flags, ['cnr', 'center']);
    checkOutputName(output, Boolean(iq));
    const channel = flags.channel === undefined ? undefined : (CHANNELS[flags.channel] ?? TRANSMITTERS[flags.channel]);
    if (channel?.radio && !iq)
      throw new TocsinError(`${flags.channel} is an FM transmitter: add --iq, such as --iq s16.`);
    if (flags.eomOnly && typed !== undefined) throw new TocsinError('Give a header or --eom-only, not both.');
    const generator = new SignalGenerator(iq ? audioRateFor(iq) : sampleRateHz).restart(seed);
    const practice = channel?.locations ? randomHeader(generator, channel.locations) : PRACTICE_HEADER;
    const text = typed === undefined ? practice : readText(typed);
    return { generator, iq, channel, text, activation: describeActivation(text, channel, flags) };
  });
  const { audio, levelDbfs, isClipped } = makeActivation(generator, activation);
  const seconds = audio.length / generator.sampleRateHz;
  const header = activation.headers.some(Boolean) ? text : null;
  const path = { ...channel?.radio, cnrDb: flags.cnr ?? channel?.radio?.cnrDb };
  const truth = {
    header,
    bursts: activation.headers,
    eoms: activation.eoms,
    seconds: round(seconds, 3),
    sampleRateHz: iq?.sampleRateHz ?? generator.sampleRateHz,
    levelDbfs: round(levelDbfs, 1),
    ebN0Db: activation.ebN0Db ?? null,
    cnrDb: path.cnrDb ?? null,
    channel: flags.channel ?? null,
    seed,
  };
  const label = header ?? (activation.eoms ? 'NNNN' : '');
  const files = iq
    ? await writeIq(output, broadcast(generator, audio, iq, path), {
        ...iq,
        centerHz: flags.center ?? FM_MODES[iq.mode].usualChannelHz - iq.offsetHz,
        label,
        description: `A SAME test signal. ${NEVER_RADIATE}`,
      })
    : await writeAudio(output, generator, audio);
  if (header) warnOfText(header);
  if (isClipped) tell('warning: it is clipped at this --level.');
  const name = isStandardOutput(output) ? 'a test signal' : files.join(' and ');
  tell(`Wrote ${name}, ${seconds.toFixed(1)} s. ${NEVER_RADIATE}`);
  if (!isStandardOutput(output) && (label || flags.json)) print(flags.json, { files, ...truth }, printable(label));
}

export function define(command: Command): void {
  command
    .description('Write an activation with known faults, to test a decoder. Nothing is played.')
    .argument('[header]', `or any text, with \\xNN for a byte (default: '${PRACTICE_HEADER}')`)
    .requiredOption('-o, --output <file>', 'a WAV file, s16le if it ends in .raw, or IQ; - is standard output')
    .option('--channel <name>', 'one of those below, with its noise unless --ebn0 or --cnr is given', parseChannel)
    .option('--json', 'print what was made as JSON');
  addFormatOptions(command)
    .option('--cnr <dB>', 'carrier to noise in 16 kHz, or 200 kHz for broadcast FM', numberBetween(-40, 100, 'dB'))
    .option('--center <hz>', 'for the SigMF metadata (default: the carrier is at 162.55M, or 98.1M)', parseRate);
  addFaultOptions(command)
    .addHelpText('after', listChannels('Channels, each with its Eb/N0 in dB:', CHANNELS))
    .addHelpText(
      'after',
      listChannels('FM transmitters, for --iq, each with its carrier to noise in dB:', TRANSMITTERS),
    )
    .addHelpText('after', `${EXAMPLES}\n\n${NEVER_RADIATE}`)
    .action(generate);
}
