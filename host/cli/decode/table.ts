// Results for a spreadsheet: a row for each message, and a row for each input that gave none.

import { explainHeader } from '../../same/explain.js';
import { parseHeader } from '../../same/header.js';
import { headerTimes, isValidIssueTime } from '../../same/time.js';
import { csvLine } from '../../store/csv.js';
import type { HeardEvent } from './heard.js';
import type { Output, Source } from './listen.js';
import { whenSent } from './year.js';

const COLUMNS = [
  'file',
  'status',
  'offset',
  'header',
  'originator',
  'event',
  'event_name',
  'locations',
  'places',
  'duration_minutes',
  'issued_day',
  'issued_time',
  'issued_at',
  'station',
  'validation',
  'effective_snr_db',
  'channel',
  'frequency',
  'note',
] as const;

type Row = Partial<Record<(typeof COLUMNS)[number], string | number>>;

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
/** Text that a spreadsheet would turn into a number, a date or a truth value: `039173` would lose its zero. */
const NOT_KEPT = new RegExp(
  `^\\s*(?:true|false)\\s*$|^(?=.*\\d)(?:[-+\\d\\s.,:/%$()e]|[ap]m|${MONTH}(?![a-z]))+$`,
  'i',
);

function toLine(row: Row): string {
  const keptAsText = (cell: Row[keyof Row]) => (typeof cell === 'string' && NOT_KEPT.test(cell) ? `'${cell}` : cell);
  return csvLine(COLUMNS.map((column) => keptAsText(row[column])));
}

function headerCells(text: string, source: Source): Row {
  const header = parseHeader(text);
  if (!header) return { note: 'Its fields cannot be read.' };
  const now = new Date();
  const { eventName, locations, durationMinutes, station } = explainHeader(header, { now });
  const sent = whenSent(header, source, now);
  const { issued } = header;
  return {
    originator: header.originator,
    event: header.event,
    event_name: eventName,
    locations: header.locations.join(' '),
    places: locations.map(({ name }) => name).join('; '),
    duration_minutes: durationMinutes,
    ...(isValidIssueTime(issued) && {
      issued_day: Number(issued.slice(0, 3)),
      issued_time: `${issued.slice(3, 5)}:${issued.slice(5)} UTC`,
    }),
    issued_at: sent && headerTimes(header, sent)?.issuedAt.toISOString().replace('.000', ''),
    station,
  };
}

function messageRow(event: HeardEvent & { type: 'header' }, source: Source): Row {
  return {
    file: source.input.name,
    status: 'decoded',
    offset: Number((source.startSeconds + event.offset).toFixed(3)),
    header: event.header,
    ...headerCells(event.header, source),
    validation: event.validation,
    effective_snr_db: 'snrDb' in event ? event.snrDb : undefined,
    channel: event.channel,
    frequency: event.frequency,
  };
}

export function table(write = (text: string): unknown => process.stdout.write(text)): Output {
  let rows = 0;
  write(csvLine(COLUMNS));
  return {
    open: (source) => ({
      hear(reports) {
        for (const { event, wanted } of reports) {
          if (event.type !== 'header' || !wanted) continue;
          write(toLine(messageRow(event, source)));
          rows++;
        }
      },
    }),
    finish({ name: file }, outcome) {
      if (outcome.status !== 'decoded') write(toLine({ file, status: outcome.status, note: outcome.reason }));
      else if (!rows) write(toLine({ file, status: 'filtered', note: 'No alert passed the filter.' }));
      rows = 0;
    },
  };
}
