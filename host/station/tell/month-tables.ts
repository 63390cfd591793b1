// The month's record in words, as tables. The console, the terminal and the printed page all show these.

import { eventInfo } from '../../same/events.js';
import type { Duty, MonthlyTest, MonthRecord, RecordWeek } from './month.js';
import type { Outage } from './outages.js';
import type { ReportItem, ReportRow } from './report.js';
import { DAY, MINUTE, SECOND, wallClock } from './wall-clock.js';

/** A line of a cell. */
export type Line = string | { header: string };

export interface RecordRow {
  title: string;
  /** If something was asked for, with its result in words. */
  duty?: Duty & { words: string };
  /** After the title, and the result if there is one. */
  cells: Line[][];
  /** The recorded causes. */
  remarks: string[];
}

export interface RecordTable {
  title: string;
  columns: string[];
  rows: RecordRow[];
  /** In place of no rows, or else under them. */
  note: string;
  week?: RecordWeek;
}

export interface RecordSheet {
  title: string;
  facts: string;
  tables: RecordTable[];
}

const RESULTS: Record<Duty['status'], string> = {
  ok: 'OK',
  due: 'Not yet',
  missed: 'Missed',
  late: 'Late',
  none: 'Not required',
};
const DATE = { ...DAY, year: 'numeric' } as const;

/** Such as `Monitor lp1` for the alarm `monitor:lp1`. */
export function alarmTitle(name: string): string {
  const words = name
    .replace(/^rejected:/, 'messages from ')
    .replace(/^level:/, 'level of ')
    .replace(/^wea/, 'WEA')
    .replace(/^([a-zA-Z]+)[:-]/, '$1 ');
  return sentence(words);
}

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function lengthOf({ from, to }: Outage): string {
  const seconds = Math.round((Date.parse(to ?? from) - Date.parse(from)) / 1000);
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.max(0, seconds)} s`;
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function recordSheet(record: MonthRecord): RecordSheet {
  const { month, timeZone, beganAt, monthly, monthlyTests } = record;
  const show = (time: string | number, parts: Intl.DateTimeFormatOptions) => wallClock(time, timeZone, parts);
  const at = (time: string) => show(time, { ...DAY, ...SECOND });
  const stamp = (time: string) => show(time, { ...DATE, ...MINUTE });
  const began = (from: string, to: string) =>
    beganAt && beganAt > from && beganAt < to ? `The station's journal begins on ${stamp(beganAt)}. ` : '';
  const judged = (title: string, duty: Duty, cells: Line[][], words = RESULTS[duty.status]): RecordRow => ({
    title,
    duty: { ...duty, words },
    cells,
    remarks: duty.causes.map(({ text, name, time }) => `Cause: ${text} (${name}, ${stamp(time)})`),
  });
  const item = ({ time, code, header, sender }: ReportItem, more = ''): Line[] => [
    `${at(time)}${more}: ${eventInfo(code).name} from ${sender}`,
    { header },
  ];

  function weekRow(title: string, row: ReportRow & Duty): RecordRow {
    const lines = [...row.tests, ...row.alerts].flatMap((each) => item(each));
    return judged(title, row, [row.alerts.length ? [...lines, 'An alert stands for the test.'] : lines]);
  }

  function weekTable(week: RecordWeek): RecordTable {
    const { from, to, received, sent, signature, isOver } = week;
    const unsigned = isOver ? 'Not signed off.' : 'The week is not over.';
    return {
      title: `Week of ${show(from, DAY)} to ${show(Date.parse(to) - 1, DAY)}`,
      columns: ['Weekly test', 'Result', 'Time, sender and header'],
      rows: [...received.map((row) => weekRow(`From ${row.source}`, row)), weekRow('Sent', sent)],
      note: began(from, to) + (signature ? `Signed off by ${signature.name} on ${stamp(signature.time)}.` : unsigned),
      week,
    };
  }

  function relayRow(test: MonthlyTest): RecordRow {
    const { received, sent, delayMinutes } = test;
    const delay = delayMinutes === null ? [] : [`Relayed after ${delayMinutes} of the 60 minutes allowed.`];
    return judged((received[0] ?? sent)?.code ?? '', test, [
      received.flatMap((each) => item(each, ` on ${each.source}`)),
      sent ? [at(sent.time), { header: sent.header }, ...delay] : [],
    ]);
  }

  const plain = (title: string, ...cells: Line[][]): RecordRow => ({ title, cells, remarks: [] });
  const listing = (title: string, columns: string[], rows: RecordRow[]): RecordTable => ({
    title,
    columns,
    rows,
    note: rows.length ? '' : 'None.',
  });
  const monthName = wallClock(`${month}-15`, 'UTC', { month: 'long', year: 'numeric' });
  const why =
    record.from > record.madeAt
      ? 'The month has not begun.'
      : 'The station had not begun, or its journal no longer reaches this month.';
  const sheet = {
    title: `${record.station}: EAS record for ${monthName}`,
    facts: `Times are in ${timeZone}. Made from the station's journal on ${stamp(record.madeAt)}.`,
  };
  if (!record.weeks.length) return { ...sheet, tables: [{ title: 'No record', columns: [], rows: [], note: why }] };
  return {
    ...sheet,
    tables: [
      ...record.weeks.map(weekTable),
      {
        title: 'Monthly test',
        columns: ['Test', 'Result', 'Received', 'Began to air'],
        rows: [
          ...(monthly.status === 'ok' ? [] : [judged('RMT', monthly, [['None for this area.'], []])]),
          ...monthlyTests.map(relayRow),
        ],
        note: began(record.from, record.to).trim(),
      },
      listing(
        'Alerts aired',
        ['Alert', 'Accepted', 'Began to air'],
        record.aired.map(({ code, source, receivedAt, time, header }) =>
          plain(
            eventInfo(code).name,
            [source === 'station' ? 'Originated here' : `${receivedAt ? at(receivedAt) : 'Earlier'}, from ${source}`],
            [at(time), { header }],
          ),
        ),
      ),
      listing(
        'Accepted and not aired',
        ['Alert', 'Time and header', 'Reason'],
        record.notAired.map(({ code, time, header, reason }) =>
          plain(eventInfo(code).name, [at(time), { header }], [sentence(reason)]),
        ),
      ),
      listing(
        'Outages',
        ['Out of service', 'Period', 'Reason'],
        record.outages.map((outage) =>
          plain(
            alarmTitle(outage.what),
            outage.to
              ? [`${at(outage.from)} to ${at(outage.to)}`, lengthOf(outage)]
              : [`From ${at(outage.from)}`, 'Not back within this record'],
            [sentence(outage.reason)],
          ),
        ),
      ),
    ],
  };
}
