// `tocsin explain`: SAME headers in plain language, from arguments or from lines on standard input.

import type { Command } from 'commander';
import { openSource } from '../devices/open-source.js';
import { readText } from '../devices/text-input.js';
import { checkTimeZone, type ExplainOptions, explainHeader } from '../same/explain.js';
import { type Doubt, HeaderLines, type LineContent } from '../same/header-lines.js';
import { parseTime } from './arguments.js';
import { drained } from './print.js';
import { tell } from './tell.js';
import { checkUsage } from './usage.js';

interface Flags {
  json?: true;
  timeZone?: string;
  now?: Date;
  marineTable?: string;
}

const DOUBTS: Record<Doubt, string> = {
  damaged: 'Damaged, so any of this may be wrong',
  burst: 'One burst alone, which may be damaged',
  recovered: 'Recovered from damaged bursts',
};

function systemTimeZone(): string {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  // A TZ such as `EST5` has no IANA name.
  return timeZone && timeZone !== 'Etc/Unknown' ? timeZone : 'UTC';
}

/** The output for one line of input: a line for each header in it. */
function explainLine({ headers, ends }: LineContent, options: ExplainOptions, json: boolean): string[] {
  const explanations = headers.map(({ header, doubt }) => {
    const explanation = explainHeader(header, options);
    return { type: 'header', ...explanation, ...(doubt && { doubt, text: `${DOUBTS[doubt]}: ${explanation.text}` }) };
  });
  const results = ends ? [{ type: 'eom', text: 'End of message.' }] : explanations;
  return results.map((result) => `${json ? JSON.stringify(result) : result.text}\n`);
}

async function explainInput(explain: (content: LineContent) => string[]): Promise<void> {
  const reader = new HeaderLines();
  let found = false;
  const show = (lines: LineContent[]): void => {
    let output = '';
    for (const line of lines) {
      output += explain(line).join('');
      if (line.unreadable !== undefined) tell(`warning: skipped a damaged header: ${quote(line.unreadable)}`);
    }
    found ||= output !== '';
    if (output) process.stdout.write(output);
  };
  await readText(openSource(0), {
    onText(text) {
      show(reader.push(text));
      return drained();
    },
    onPause: () => show(reader.pause()),
  });
  show(reader.flush());
  if (!found) tell('the input holds no SAME header. For audio, use `tocsin decode`.');
}

const quote = (text: string): string => JSON.stringify(text.slice(0, 300).replace(/[^ -~]/g, '?'));

async function run(texts: string[], flags: Flags, command: Command): Promise<void> {
  const timeZone = flags.timeZone ?? systemTimeZone();
  checkUsage(command, () => checkTimeZone(timeZone));
  const { marineTable, json = false } = flags;
  const marineZones =
    marineTable === undefined ? undefined : await (await import('./marine-table.js')).loadMarineTable(marineTable);
  const explain = (line: LineContent): string[] =>
    explainLine(line, { now: flags.now ?? new Date(), timeZone, marineZones }, json);

  if (!texts.length && process.stdin.isTTY) command.error('error: Give a header in quotes, or pipe lines in.');
  // Beside a header, a lone dash is that header's own last character, cut off by the shell at the station's padding.
  const headers = texts.filter((text) => text !== '-');
  if (!headers.length) return explainInput(explain);
  const outputs = headers.map((text) => {
    const reader = new HeaderLines();
    return [...reader.push(text), ...reader.flush()].flatMap(explain);
  });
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
