// `tocsin analyze`: a lab report on one recording, or a table of several. The measuring and the wording are in ../lab.

import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import { analyzeRecording } from '../lab/analyze.js';
import { type FileReport, renderComparisonHtml, renderComparisonText } from '../lab/comparison.js';
import { visible } from '../lab/format.js';
import { hasFault, renderLabHtml } from '../lab/html.js';
import type { LabReport } from '../lab/report.js';
import { renderLabText } from '../lab/text.js';
import { readRecording } from './analyze/read.js';
import { numberBetween, parseSampleRate } from './arguments.js';
import { listRecordings } from './decode/folder.js';
import { DEFAULT_RAW_RATE_HZ, fileInput, type Input } from './decode/input.js';
import { drawBar } from './decode/progress.js';
import { isSameFile, writeText } from './output-file.js';
import { ERASE_LINE, fail } from './tell.js';

interface Flags {
  rate?: number;
  from?: number;
  to?: number;
  json?: boolean;
  html?: string | true;
  strict?: boolean;
}

const EXIT_CHECK_FAILED = 3;

const AUDIO_NAME = /\.(wave?|mp[23]|og[ga]|flac|raw|pcm|mp4|m4a|aac|opus|webm|mkv|mov|wma|aiff?|gsm|[ua]l)$/i;
const parseSeconds = numberBetween(0, 1e7, 'seconds');

const EXAMPLES = `
Examples:
  tocsin analyze alert.wav
  tocsin analyze alert.mp3 --html report.html
  tocsin analyze logger.flac --from 3600 --to 3780 --json
  tocsin analyze before.wav after.wav more/ --strict`;

export function define(command: Command): void {
  command
    .description(
      'Measure the SAME bursts in a recording, judge them against 47 CFR 11.31 and 11.32, and say why any did not decode.',
    )
    .usage('[options] FILE...')
    .argument(
      '[FILE...]',
      'any recording that decode reads, or - for standard input; several, or a folder, give a table',
    )
    .option(
      '-r, --rate <HZ>',
      `rate of raw audio, which is s16le mono (default: ${DEFAULT_RAW_RATE_HZ})`,
      parseSampleRate,
    )
    .option('--from <SECONDS>', 'start this far into the recording', parseSeconds)
    .option('--to <SECONDS>', 'stop this far into the recording', parseSeconds)
    .option('--json', 'print each report as one line of JSON')
    .option('--strict', `exit with ${EXIT_CHECK_FAILED} if a check fails or a header does not decode`)
    .option('--html [PAGE]', 'write it as a self-contained page with plots; with no PAGE, print the page')
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: Flags) => run(command, files, flags));
}

/** The recordings, and where the page goes, if anywhere. */
function choosePaths(command: Command, files: string[], { html, json }: Flags): { paths: string[]; page?: string } {
  // In `--html alert.wav`, the option has taken the recording's name.
  const isTaken = !files.length && typeof html === 'string' && !/\.html?$/i.test(html);
  const paths = isTaken ? [html] : files;
  const page = isTaken || html === true ? '-' : html;
  if (!paths.length || paths.includes('')) command.error('error: name a recording, or - for standard input.');
  if (page === '' || (page && (AUDIO_NAME.test(page) || paths.some((path) => isSameFile(page, path))))) {
    command.error('error: --html needs a name for the page that is not a recording, such as report.html.');
  }
  if (page === '-' && json)
    command.error('error: --json and the page cannot both be printed: give --html a file name.');
  if (page === '-' && process.stdout.isTTY) command.error('error: give --html a file name, such as report.html.');
  return { paths, page };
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

const printJson = (report: FileReport) => process.stdout.write(`${JSON.stringify(report, withoutPlots)}\n`);

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

async function reportOnOne(path: string, flags: Flags, page: string | undefined): Promise<FileReport[]> {
  const report = await analyzeInput(fileInput(path, flags.rate), flags, page !== undefined);
  if (page) writeText(page, renderLabHtml(report));
  if (flags.json) printJson(report);
  else if (page !== '-') process.stdout.write(renderLabText(report));
  return [report];
}

/** A file that cannot be read gets its row, and the rest are still analyzed. */
async function compare(roots: string[], flags: Flags, page: string | undefined): Promise<FileReport[]> {
  const paths: string[] = [];
  for (const root of roots) {
    const found = isFolder(root) ? (await listRecordings(root, flags.rate !== undefined)).paths : [root];
    if (!found.length) fail(`${root}: It holds no recording.`);
    paths.push(...found);
  }
  if (page && paths.some((path) => isSameFile(page, path))) {
    throw new TocsinError(`The page would replace the recording ${visible(page)}. Give --html another name.`);
  }
  const reports: FileReport[] = [];
  for (const [i, file] of paths.entries()) {
    const { isTTY } = process.stderr;
    if (isTTY) process.stderr.write(ERASE_LINE + drawBar(i / paths.length, `${i + 1} of ${paths.length}`));
    const report = await analyzeInput(fileInput(file, flags.rate), flags, false).catch((error) => {
      if (!(error instanceof TocsinError)) throw error;
      fail(error.message);
      return { file, error: error.message };
    });
    if (isTTY) process.stderr.write(ERASE_LINE);
    if (flags.json) printJson(report);
    reports.push(report);
  }
  if (!reports.length) return reports;
  if (page) writeText(page, renderComparisonHtml(reports));
  if (!flags.json && page !== '-') process.stdout.write(renderComparisonText(reports));
  return reports;
}

async function run(command: Command, files: string[], flags: Flags): Promise<void> {
  const { paths, page } = choosePaths(command, files, flags);
  const [first = ''] = paths;
  if ((flags.to ?? Infinity) <= (flags.from ?? 0)) command.error('error: --to must be later than --from.');
  if (paths.some((path) => fileInput(path, undefined).isKeyboard))
    command.error('error: name a recording, or pipe audio in.');
  const reports = await (paths.length > 1 || isFolder(first)
    ? compare(paths, flags, page)
    : reportOnOne(first, flags, page));
  if (flags.strict && reports.some((report) => 'error' in report || hasFault(report)))
    process.exitCode ||= EXIT_CHECK_FAILED;
}
