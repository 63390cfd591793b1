// `tocsin cap`: CAP alerts to a verdict, an EAS header and text, and with -o to audio.

import type { X509Certificate } from 'node:crypto';
import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { MAX_CAP_BYTES } from '../cap/limits.js';
import { readCapFeed } from '../cap/read.js';
import { type TranslateOptions, translateCap } from '../cap/translate.js';
import { parseTrustAnchors } from '../cap/trust.js';
import { openSource } from '../devices/open-source.js';
import { readAtMost } from '../devices/read-bytes.js';
import { isStandardOutput } from '../devices/write-wav.js';
import { TocsinError } from '../errors.js';
import { checkTimeZone } from '../same/explain.js';
import { formatStation } from '../same/header.js';
import { addFlags, type Flags } from './cap/flags.js';
import { type CapResult, jsonLine, plainLine } from './cap/report.js';
import { isSameFile } from './output-file.js';
import { fail, tell } from './tell.js';
import { checkUsage } from './usage.js';

async function readFile(file: string): Promise<Buffer> {
  const bytes = await readAtMost(openSource(file === '-' ? 0 : file), MAX_CAP_BYTES);
  if (!bytes) throw new TocsinError('It is over 16 MB, too large to read. Split it into smaller documents.');
  return bytes;
}

async function readAnchors(file: string): Promise<X509Certificate[]> {
  try {
    return parseTrustAnchors(await readFile(file));
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${file}: ${error.message}`) : error;
  }
}

async function checkFlags(files: string[], flags: Flags, command: Command): Promise<void> {
  const { station, timeZone, output, audioFolder } = flags;
  checkUsage(command, () => formatStation(station));
  if (timeZone !== undefined) checkUsage(command, () => checkTimeZone(timeZone));
  if (flags.allowPrivate && !flags.download) command.error('error: --allow-private needs --download.');
  if (flags.speechCommand && !flags.speech) command.error('error: Give --speech-command or --no-speech, not both.');
  if (audioFolder !== undefined && !(await stat(audioFolder).catch(() => undefined))?.isDirectory()) {
    command.error(`error: ${audioFolder} is not a folder: give --audio-folder one that exists.`);
  }
  const inputs = [...files, ...(flags.trust ?? []), flags.marineTable, flags.dictionary];
  if (output && inputs.some((input) => input && isSameFile(input, output))) {
    command.error('error: The output would replace an input: give -o another name.');
  }
}

/** A file that cannot be read sets the exit status, and does not stop the others. */
async function translateFile(file: string, trustAnchors: X509Certificate[], options: TranslateOptions) {
  let bytes: Buffer;
  try {
    bytes = await readFile(file);
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    fail(`${file}: ${error.message}`);
    return [];
  }
  const { entries, links, warnings } = readCapFeed(bytes, { trustAnchors });
  for (const warning of warnings) tell(`${file}: warning: ${warning}`);
  if (links.length)
    tell(`${file}: This index links to alerts (${links.length}) that it does not hold. Save those, and name them.`);
  else if (!entries.length) tell(`${file}: It holds no alerts.`);
  return entries.map((entry): CapResult => ({ file, translation: translateCap(entry, options) }));
}

async function run(files: string[], flags: Flags, command: Command): Promise<void> {
  await checkFlags(files, flags, command);
  const { station, ecig, strictIpaws, timeZone, marineTable, replies, output } = flags;
  const trustAnchors = (await Promise.all((flags.trust ?? []).map(readAnchors))).flat();
  const marineZones =
    marineTable === undefined ? undefined : await (await import('./marine-table.js')).loadMarineTable(marineTable);
  const dictionary =
    flags.dictionary === undefined
      ? undefined
      : await (await import('./cap/dictionary.js')).loadDictionary(flags.dictionary);
  const options = { station, ecig, strictIpaws, timeZone, marineZones, languages: flags.language };
  const results = output !== undefined && isStandardOutput(output) ? process.stderr : process.stdout;

  function print(outcomes: CapResult[]): void {
    for (const { file, translation } of flags.json ? [] : outcomes) {
      for (const warning of translation.warnings) tell(`${file}: warning: ${warning}`);
    }
    const lines = outcomes.map((outcome) => (flags.json ? jsonLine(outcome) : plainLine(outcome, files.length > 1)));
    if (lines.length) results.write(`${lines.join('\n')}\n`);
  }

  // With -o a line also says where the audio came from, so it waits for that.
  const waiting: CapResult[][] = [];
  for (const file of files) {
    const outcomes = await translateFile(file, trustAnchors, options);
    if (flags.spoken) {
      const { readingOf, textOf } = await import('../spoken/reading.js');
      for (const outcome of outcomes) {
        if (outcome.translation.result !== 'accepted') continue;
        outcome.spoken = outcome.translation.renditions.map(({ script }) => textOf(readingOf(script, dictionary)));
      }
    }
    if (replies !== undefined) {
      const { writeReply } = await import('./cap/replies.js');
      for (const outcome of outcomes) outcome.reply = await writeReply(replies, outcome.translation, station);
    }
    if (output === undefined) print(outcomes);
    else waiting.push(outcomes);
  }
  if (output === undefined) return;
  try {
    await (await import('./cap/audio.js')).writeActivations(output, waiting.flat(), flags, dictionary);
  } finally {
    print(waiting.flat());
  }
}

export function define(command: Command): void {
  command
    .description("Judge CAP alerts as the ECIG guide does, and give each accepted one's EAS header, text and audio.")
    .argument(
      '<file...>',
      'CAP 1.1 or 1.2, an IPAWS list, an Atom feed, or JSON from api.weather.gov or OpenFEMA; - is standard input',
    );
  addFlags(command).action(run);
}
