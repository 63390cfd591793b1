// `tocsin analyze`: a lab report on one recording. The measuring and the wording are in ../lab.

import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import { analyzeRecording } from '../lab/analyze.js';
import { visible } from '../lab/format.js';
import { renderLabHtml } from '../lab/html.js';
import type { LabReport } from '../lab/report.js';
import { renderLabText } from '../lab/text.js';
import { readRecording } from './analyze/read.js';
import { numberBetween, parseSampleRate } from './arguments.js';
import { DEFAULT_RAW_RATE_HZ, fileInput, type Input } from './decode/input.js';
import { isSameFile, writeText } from './output-file.js';

interface Flags {
  rate?: number;
  from?: number;
  to?: number;
  json?: boolean;
  html?: string | true;
}

const AUDIO_NAME = /\.(wave?|mp[23]|og[ga]|flac|raw|pcm|mp4|m4a|aac|opus|webm|mkv|mov|wma|aiff?|gsm|[ua]l)$/i;
const parseSeconds = numberBetween(0, 1e7, 'seconds');

const EXAMPLES = `
Examples:
  tocsin analyze alert.wav
  tocsin analyze alert.mp3 --html report.html
  tocsin analyze logger.flac --from 3600 --to 3780 --json`;

export function define(command: Command): void {
  command
    .description(
      'Measure the SAME bursts in a recording, judge them against 47 CFR 11.31 and 11.32, and say why any did not decode.',
    )
    .usage('[options] FILE')
    .argument('[FILE]', 'any recording that decode reads; - is standard input')
    .option(
      '-r, --rate <HZ>',
      `rate of raw audio, which is s16le mono (default: ${DEFAULT_RAW_RATE_HZ})`,
      parseSampleRate,
    )
    .option('--from <SECONDS>', 'start this far into the recording', parseSeconds)
    .option('--to <SECONDS>', 'stop this far into the recording', parseSeconds)
    .option('--json', 'print the report as one line of JSON')
    .option('--html [PAGE]', 'write it as a self-contained page with plots; with no PAGE, print the page')
    .addHelpText('after', EXAMPLES)
    .action((file: string | undefined, flags: Flags) => run(command, file, flags));
}

/** The recording, and where the page goes, if anywhere. */
function choosePaths(
  command: Command,
  file: string | undefined,
  { html, json }: Flags,
): { path: string; page?: string } {
  // In `--html alert.wav`, the option has taken the recording's name.
  const isTaken = file === undefined && typeof html === 'string' && !/\.html?$/i.test(html);
  const path = isTaken ? html : file;
  const page = isTaken || html === true ? '-' : html;
  if (!path) command.error('error: name a recording, or - for standard input.');
  if (page === '' || (page && (AUDIO_NAME.test(page) || isSameFile(page, path)))) {
    command.error('error: --html needs a name for the page that is not a recording, such as report.html.');
  }
  if (page === '-' && json)
    command.error('error: --json and the page cannot both be printed: give --html a file name.');
  if (page === '-' && process.stdout.isTTY) command.error('error: give --html a file name, such as report.html.');
  return { path, page };
}

async function analyzeInput(
  input: Input,
  { rate, from = 0, to = Infinity }: Flags,
  plots: boolean,
): Promise<LabReport> {
  try {
    const stream = await input.open(new AbortController().signal);
    const report = analyzeRecording(await readRecording(stream, from, to), { file: input.label, offset: from, plots });
    if (stream.format === 'raw' && rate === undefined && !report.messages.length) {
      const note = `it is in no known format, so it was read as raw s16le mono at ${report.sampleRateHz} Hz.`;
      console.error(visible(`tocsin: ${input.label}: warning: ${note}`));
    }
    return report;
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(visible(`${input.label}: ${error.message}`)) : error;
  }
}

/** The plots' data is for the page alone. */
const withoutPlots = (key: string, value: unknown): unknown =>
  /^(softBits|profile|spectrograms?)$/.test(key) ? undefined : value;

async function run(command: Command, file: string | undefined, flags: Flags): Promise<void> {
  const { path, page } = choosePaths(command, file, flags);
  if ((flags.to ?? Infinity) <= (flags.from ?? 0)) command.error('error: --to must be later than --from.');
  const input = fileInput(path, flags.rate);
  if (input.isKeyboard) command.error('error: name a recording, or pipe audio in.');
  const report = await analyzeInput(input, flags, page !== undefined);
  if (page) writeText(page, renderLabHtml(report));
  if (page !== '-')
    process.stdout.write(flags.json ? `${JSON.stringify(report, withoutPlots)}\n` : renderLabText(report));
}
