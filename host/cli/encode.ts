// `tocsin encode`: a whole EAS activation as a WAV file, from a header or from flags.

import type { Command } from 'commander';
import type { MonoAudio } from '../audio/read.js';
import { isStandardOutput, writeWav } from '../devices/write-wav.js';
import { TocsinError } from '../errors.js';
import {
  type AttentionTone,
  buildActivation,
  MAX_ATTENTION_SECONDS,
  MIN_ATTENTION_SECONDS,
} from '../same/activation.js';
import { messageLimitSeconds } from '../same/audio-cap.js';
import { eventInfo } from '../same/events.js';
import { formatHeader, type HeaderFields, parseHeader } from '../same/header.js';
import { describePlace } from '../same/places.js';
import { durationMinutes, formatDuration, formatIssueTime } from '../same/time.js';
import { invalidArgument, numberBetween, parseLocations, parseTime } from './arguments.js';
import { warnOfDoubtfulLocations } from './location-doubts.js';
import { isSameFile } from './output-file.js';
import { addSignalOptions, type SignalFlags } from './signal-options.js';
import { tell } from './tell.js';
import { checkUsage } from './usage.js';

interface Flags extends SignalFlags {
  audio?: string;
  tone?: AttentionTone;
  toneSeconds?: number;
  originator?: string;
  event?: string;
  location?: string[];
  /** TTTT as typed, or minutes. */
  duration?: string | number;
  issued?: string;
  station?: string;
}

const HEADER_FLAGS = ['originator', 'event', 'location', 'duration', 'issued', 'station'] as const;
const EXAMPLE = 'ZCZC-EAS-DMO-039173+0015-1591829-WXYZ/FM -';

const warn = (message: string): void => tell(`warning: ${message}`);
const capitals = (value: string): string => value.toUpperCase();
const parseIssued = (value: string): string => (/^\d+$/.test(value) ? value : formatIssueTime(parseTime(value)));

function parseDuration(value: string): string | number {
  if (/^\d{4}$/.test(value)) return value;
  const [, hours = 0, minutes = 0] = /^(?:(\d+)h)?(?:(\d+)m(?:in)?)?$/i.exec(value) ?? [];
  return (
    Number(hours) * 60 + Number(minutes) || invalidArgument('Give HHMM, such as 0130, or a time such as 45m or 1h30m.')
  );
}

function durationFromMinutes(minutes: number): string {
  const duration = formatDuration(minutes);
  if (durationMinutes(duration) < minutes) throw new TocsinError('The duration is too long: use 99h30m at most.');
  if (durationMinutes(duration) > minutes)
    warn(`the duration was rounded up to ${duration}, the next that can be sent.`);
  return duration;
}

function fieldsFromFlags(flags: Flags): HeaderFields {
  const { originator = 'EAS', event, location, duration = '0015', issued, station } = flags;
  if (event === undefined || location === undefined || station === undefined) {
    const missing = (['event', 'location', 'station'] as const).filter((name) => flags[name] === undefined);
    throw new TocsinError(`Give a header, such as '${EXAMPLE}', or add --${missing.join(', --')}.`);
  }
  return {
    originator,
    event,
    locations: location,
    duration: typeof duration === 'number' ? durationFromMinutes(duration) : duration,
    issued: issued ?? formatIssueTime(new Date()),
    station,
  };
}

function fieldsFromText(text: string, flags: Flags): HeaderFields {
  const clash = HEADER_FLAGS.find((name) => flags[name] !== undefined);
  if (clash) throw new TocsinError(`Give a header or --${clash}, not both.`);
  const header = parseHeader(text);
  if (!header) {
    throw new TocsinError(
      `${JSON.stringify(text)} is not a whole SAME header. The form is ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-, such as '${EXAMPLE}'.`,
    );
  }
  // This throws for a field that cannot be sent, such as a station ID that is too long.
  const sendable = formatHeader(header);
  // Reading is liberal, so without this a slip of the keyboard would be dropped or sent unnoticed.
  if (header.text !== text.trim() || !header.text.endsWith('-')) {
    throw new TocsinError(
      `A header starts with ZCZC and ends with a station ID of at most 8 characters and a dash. Did you mean '${sendable}'?`,
    );
  }
  return header;
}

/** Codes that no table has are legal, and new ones do appear; but more often they are mistyped. */
function warnOfUnknownCodes({ event, locations }: HeaderFields): void {
  if (eventInfo(event).listed !== 'part11')
    warn(`${event} is not an event of 47 CFR 11.31, so receivers may ignore it.`);
  const unknown = locations.filter((code) => describePlace(code).kind === 'unknown');
  if (unknown.length) warn(`no US place has the code ${unknown.join(' or ')}.`);
}

async function readMessage(path: string, event: string): Promise<MonoAudio> {
  const { readAudioFile } = await import('../devices/read-audio-file.js');
  // A little over the limit is enough for the cap to notice, however long the file is.
  const audio = await readAudioFile(path, { maxSeconds: messageLimitSeconds(event) + 1 });
  if (!audio.samples.length)
    throw new TocsinError(`${path}: It holds no audio. Record the message again, or leave out --audio.`);
  return audio;
}

async function encode(text: string | undefined, flags: Flags, command: Command): Promise<void> {
  const { output, rate, level, tone, toneSeconds } = flags;
  const fields = checkUsage(command, () => (text === undefined ? fieldsFromFlags(flags) : fieldsFromText(text, flags)));
  const header = checkUsage(command, () => formatHeader(fields));
  if (tone === 'none' && toneSeconds) command.error('error: Give --tone none or --tone-seconds, not both.');
  if (flags.audio && isSameFile(flags.audio, output)) {
    command.error('error: The output would replace the message audio: give -o another name.');
  }
  if (text !== undefined && header !== text.trim())
    warn('the station ID was written as 47 CFR 11.31 asks: 8 characters, no - or +.');
  warnOfUnknownCodes(fields);

  const audio = flags.audio === undefined ? undefined : await readMessage(flags.audio, fields.event);
  if (audio && tone === 'none') warn('47 CFR 11.51 asks for an attention signal before an audio message.');
  const options = { sampleRateHz: rate, levelDbfs: level, tone, toneSeconds, audio };
  const { samples, audioCut } = buildActivation(header, options);
  if (audioCut) warn(`the message audio was cut at ${messageLimitSeconds(fields.event)} s, the limit for all but EAN.`);
  await writeWav(output, samples, rate);
  if (!isStandardOutput(output)) console.log(header);
}

export function define(command: Command): void {
  command
    .description('Write a whole EAS activation as a WAV file, and print its header. Nothing is played.')
    .argument('[header]', `such as '${EXAMPLE}', in quotes`);
  addSignalOptions(command)
    .option('--audio <file>', 'the message: WAV, MP3, Ogg or FLAC, or others with ffmpeg; cut at 120 s, except for EAN')
    .addOption(
      command
        .createOption('--tone <kind>', 'attention signal; eas unless this is an RWT with no message')
        .choices(['eas', 'nwr', 'none']),
    )
    .option(
      '--tone-seconds <s>',
      'its length (default: 8 for eas, 10 for nwr)',
      numberBetween(MIN_ATTENTION_SECONDS, MAX_ATTENTION_SECONDS, 'seconds'),
    )
    .optionsGroup('In place of a header:')
    .option('--event <code>', 'such as DMO or RWT', capitals)
    .option(
      '--location <codes>',
      'PSSCCC codes or names such as "Wood County, OH", with commas or repeated',
      parseLocations,
    )
    .option('--station <id>', 'up to 8 characters, such as WXYZ/FM')
    .option('--originator <code>', 'EAS, CIV, WXR or PEP (default: EAS)', capitals)
    .option('--duration <time>', 'HHMM, or such as 45m or 1h30m (default: 0015)', parseDuration)
    .option('--issued <time>', 'JJJHHMM in UTC, or such as 2026-06-08T18:29Z (default: now)', parseIssued)
    .action(encode);
  warnOfDoubtfulLocations(command);
}
