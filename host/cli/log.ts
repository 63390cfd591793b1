// `tocsin log`: the journal, while the station runs or not.

import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { MONTH_PATTERN, monthRecord } from '../station/record/month.js';
import { readingOf, reportOn } from '../station/record/week.js';
import { localMoment } from '../station/time/week.js';
import { csvLine, ENTRY_CSV_HEADING, entryCsv } from '../store/csv.js';
import { ENTRY_EVENTS } from '../store/entry.js';
import type { JournalReader } from '../store/reader.js';
import { invalidArgument, parseEvents, parseTime } from './arguments.js';
import { drained, print } from './print.js';
import { printEntry } from './station/print.js';
import { printReport, REPORT_COLUMNS, reportCsv } from './station/report.js';
import { tell } from './tell.js';

/** A day alone is in the station's time zone, which is known only once the config has been read. */
type Bound = Date | string;

interface Flags {
  config: string;
  since?: Bound;
  until?: Bound;
  event?: string[];
  code?: string[];
  source?: string[];
  alert?: number;
  search?: string;
  last?: number;
  json?: true;
  csv?: true;
  weekly?: true;
  month?: string;
  html?: string;
  audio?: number;
  output?: string;
}

const MAX_WEEKS = 530;

function parseBound(value: string): Bound {
  const isDay = /^\d{4}-\d\d-\d\d$/.test(value);
  const time = parseTime(isDay ? `${value}T00:00Z` : value);
  return isDay ? value : time;
}

const parseCount = (value: string): number =>
  /^[1-9]\d{0,14}$/.test(value) ? Number(value) : invalidArgument('Give a whole number from 1 up.');
const parseMonth = (value: string): string =>
  MONTH_PATTERN.test(value) ? value : invalidArgument('Give a year and a month, such as 2026-06.');
const parseList = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(',').map((word) => word.trim()),
];

function parseEntryEvents(value: string, earlier: string[] = []): string[] {
  const events = parseList(value.toLowerCase(), earlier);
  if (events.every((event) => (ENTRY_EVENTS as readonly string[]).includes(event))) return events;
  return invalidArgument(`Use ${ENTRY_EVENTS.join(', ')}. For a code such as TOR, use --code.`);
}

function period({ since, until }: Flags, { station }: Config): { sinceMs?: number; untilMs?: number } {
  const moment = (bound: Bound | undefined, minutes: number) =>
    typeof bound === 'string' ? localMoment(bound, minutes, station.time_zone) : bound?.getTime();
  return { sinceMs: moment(since, 0), untilMs: moment(until, 24 * 60) };
}

async function list(journal: JournalReader, config: Config, flags: Flags): Promise<void> {
  const { event: events, code: codes, source: sources, alert: alertId, search, last } = flags;
  if (flags.csv) process.stdout.write(ENTRY_CSV_HEADING);
  for (const entry of journal.entries({ ...period(flags, config), events, codes, sources, alertId, search, last })) {
    if (flags.csv) process.stdout.write(entryCsv(entry));
    else printEntry(entry, flags.json);
    await drained();
  }
}

/** With no period, the last two weeks that the journal reaches. */
function report(journal: JournalReader, config: Config, flags: Flags): void {
  const reading = readingOf(journal, config);
  const weekAt = (timeMs: number) => reading.past.weekAt(timeMs);
  const [[first], [last]] = [journal.entries(), journal.entries({ last: 1 })];
  const { sinceMs, untilMs = last ? Date.parse(last.time) + 1 : Date.now() } = period(flags, config);
  const recentMs = Math.max(weekAt(untilMs - 1).startMs - 1, first ? Date.parse(first.time) : 0);
  if (flags.csv) process.stdout.write(csvLine(REPORT_COLUMNS));
  let timeMs = sinceMs ?? Math.min(recentMs, untilMs - 1);
  for (let weeks = 0; timeMs < untilMs && weeks < MAX_WEEKS; weeks++, timeMs = weekAt(timeMs).endMs) {
    const week = reportOn(reading, weekAt(timeMs), Date.now());
    if (flags.csv) process.stdout.write(reportCsv(week));
    else if (flags.json) print(true, week, '');
    else printReport(week);
  }
}

async function showMonth(journal: JournalReader, config: Config, month: string, flags: Flags): Promise<void> {
  const { printSheet, sheetCsv, sheetHtml } = await import('./station/month.js');
  const record = monthRecord(journal, config, month, Math.max(Date.now(), lastTimeMs(journal)));
  const sheet = (await import('../station/record/sheet.js')).recordSheet(record);
  if (flags.html) {
    await writeFile(flags.html, sheetHtml(sheet)).catch(({ code }) => {
      throw new TocsinError(`Cannot write ${flags.html} (${code}). Choose another place.`);
    });
  }
  if (flags.json) print(true, record, '');
  else if (flags.csv) process.stdout.write(sheetCsv(sheet));
  else if (flags.html) tell(`wrote ${flags.html}. Open it in a browser to print it.`);
  else printSheet(sheet);
}

/** A replay's journal may run ahead of the clock. */
function lastTimeMs(journal: JournalReader): number {
  const [last] = journal.entries({ last: 1 });
  return last ? Date.parse(last.time) : 0;
}

async function saveAudio(journal: JournalReader, id: number, output: string): Promise<void> {
  const audio = journal.audio(id);
  if (!audio)
    throw new TocsinError(`There is no audio ${id}: it may have passed the retention limit. See audioId in --json.`);
  const { toFloat32 } = await import('../audio/stream.js');
  await (await import('../devices/write-wav.js')).writeWav(output, toFloat32(audio.samples), audio.sampleRateHz);
}

export function define(command: Command): void {
  const filters = ['event', 'code', 'source', 'alert', 'search', 'last'];
  command
    .description("Print the station's journal, oldest first. It can be read while the station runs.")
    .option('-c, --config <FILE>', "the station's settings", 'tocsin.toml')
    .option('--since <TIME>', 'from a day such as 2026-06-08, or a time such as 2026-06-08T18:00Z', parseBound)
    .option('--until <TIME>', 'through a day, or up to a time', parseBound)
    .option('--event <LIST>', 'kinds of entry, such as received,sent,alarm', parseEntryEvents)
    .option('--code <LIST>', 'event codes, such as TOR,RWT', parseEvents)
    .option('--source <LIST>', 'monitors or feeds, by name', parseList)
    .option('--alert <ID>', 'the entries about one alert', parseCount)
    .option('--search <TEXT>', 'entries that hold this text')
    .option('--last <COUNT>', 'only the latest entries', parseCount)
    .option('--json', 'print one JSON object a line')
    .addOption(command.createOption('--csv', 'print CSV').conflicts('json'))
    .addOption(
      command.createOption('--weekly', 'report tests received, sent and missed, week by week').conflicts(filters),
    )
    .addOption(
      command
        .createOption('--month <YYYY-MM>', "the month's record: tests, alerts aired, outages and signatures")
        .argParser(parseMonth)
        .conflicts([...filters, 'since', 'until', 'weekly', 'audio']),
    )
    .option('--html <FILE>', 'save --month as a page to print')
    .addOption(
      command
        .createOption('--audio <ID>', "save an entry's audioId as a WAV file")
        .argParser(parseCount)
        .conflicts('weekly'),
    )
    .option('-o, --output <FILE>', 'where --audio goes')
    .action(async (flags: Flags) => {
      if (!flags.audio !== !flags.output)
        command.error('error: Give --audio and --output together. To save text, use > FILE.');
      if (flags.html && !flags.month)
        command.error('error: --html saves a month. Add --month, such as --month 2026-06.');
      const config = await (await import('../config/load.js')).loadConfig(flags.config, { needsSecrets: false });
      const journal = (await import('../store/reader.js')).openJournalReader(config.station.state_dir);
      if (!journal) tell(`there is no journal in ${config.station.state_dir} yet: \`tocsin run\` starts one.`);
      const reader = journal ?? { entries: () => [], audio: () => undefined };
      try {
        if (flags.audio && flags.output) await saveAudio(reader, flags.audio, flags.output);
        else if (flags.month) await showMonth(reader, config, flags.month, flags);
        else await (flags.weekly ? report : list)(reader, config, flags);
      } finally {
        journal?.close();
      }
    });
}
