// `tocsin explain`: SAME headers in plain language, from arguments or from lines on standard input.

import { once } from 'node:events';
import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import { checkTimeZone, type ExplainOptions, explainHeader } from '../same/explain.js';
import { END_OF_MESSAGE, findHeaders } from '../same/header.js';
import { parseTime } from './arguments.js';
import { tell } from './tell.js';
import { checkUsage } from './usage.js';

interface Flags {
  json?: true;
  timeZone?: string;
  now?: Date;
  marineTable?: string;
}

const MAX_LINE_LENGTH = 1 << 20;
const EOM_LINE = new RegExp(`(?:^|\\W)${END_OF_MESSAGE}\\W*$`);

function systemTimeZone(): string {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  // A TZ such as `EST5` has no IANA name.
  return timeZone && timeZone !== 'Etc/Unknown' ? timeZone : 'UTC';
}

/** A line of `decode --json` gives up its header, so that JSON's own quotes never pass for part of a station ID. */
function unwrap(line: string): string {
  if (!line.startsWith('{')) return line;
  try {
    const { type, header } = JSON.parse(line);
    if (type === 'eom') return END_OF_MESSAGE;
    if (type === 'burst') return '';
    return typeof header === 'string' ? header : line;
  } catch {
    return line;
  }
}

/** The output for one line of input: a line for each header in it. */
function explainLine(line: string, options: ExplainOptions, json: boolean): string[] {
  const text = unwrap(line);
  const explanations = findHeaders(text).map((header) => ({ type: 'header', ...explainHeader(header, options) }));
  const ends = !explanations.length && !text.includes('ZCZC') && EOM_LINE.test(text);
  const results = ends ? [{ type: 'eom', text: 'End of message.' }] : explanations;
  return results.map((result) => `${json ? JSON.stringify(result) : result.text}\n`);
}

/** Headers are ASCII, so dropping zero bytes reads UTF-16 logs as well as any other. */
async function* inputLines(): AsyncGenerator<string> {
  let unfinished = '';
  for await (const chunk of process.stdin.setEncoding('latin1')) {
    const lines = (unfinished + chunk.replaceAll('\0', '')).split(/[\r\n]/);
    unfinished = lines.pop() ?? '';
    yield* lines;
    if (unfinished.length > MAX_LINE_LENGTH) {
      throw new TocsinError('A line of the input is over 1 MB. Give text, or for audio use `tocsin decode`.');
    }
  }
  yield unfinished;
}

async function explainInput(explain: (line: string) => string[]): Promise<void> {
  let found = false;
  for await (const line of inputLines()) {
    const output = explain(line);
    found ||= output.length > 0;
    if (!output.length && unwrap(line).includes('ZCZC')) {
      tell(`warning: skipped a damaged header: ${quote(line)}`);
    }
    if (output.length && !process.stdout.write(output.join(''))) await once(process.stdout, 'drain');
  }
  if (!found) tell('the input holds no SAME header. For audio, use `tocsin decode`.');
}

const quote = (text: string): string => JSON.stringify(text.slice(0, 300).replace(/[^ -~]/g, '?'));

async function run(texts: string[], flags: Flags, command: Command): Promise<void> {
  const timeZone = flags.timeZone ?? systemTimeZone();
  checkUsage(command, () => checkTimeZone(timeZone));
  const { marineTable, json = false } = flags;
  const marineZones =
    marineTable === undefined ? undefined : await (await import('./marine-table.js')).loadMarineTable(marineTable);
  const explain = (line: string): string[] =>
    explainLine(line, { now: flags.now ?? new Date(), timeZone, marineZones }, json);

  if (!texts.length && process.stdin.isTTY) command.error('error: Give a header in quotes, or pipe lines in.');
  // Beside a header, a lone dash is that header's own last character, cut off by the shell at the station's padding.
  const headers = texts.filter((text) => text !== '-');
  if (!headers.length) return explainInput(explain);
  const outputs = headers.map(explain);
  const bad = headers.find((_, index) => !outputs[index]?.length);
  if (bad !== undefined) {
    command.error(
      `error: ${quote(bad)} is not a whole SAME header. Give one such as 'ZCZC-EAS-RWT-039173+0015-1591829-WXYZ/FM -', in quotes. To read a file, use: tocsin explain < FILE`,
    );
  }
  process.stdout.write(outputs.flat().join(''));
}

export function define(command: Command): void {
  command
    .description('Put SAME headers into plain language, one a line.')
    .argument('[header...]', 'headers in quotes; with none, or -, lines are read from standard input')
    .option('--json', 'print one JSON object a line')
    .option('--time-zone <zone>', "such as America/Chicago, UTC or -06:00 (default: this computer's)")
    .option('--now <time>', 'when it was heard, which settles the year, such as 2011-11-09T19:00Z', parseTime)
    .option('--marine-table <file>', "the National Weather Service's table of marine zone names")
    .action(run);
}
