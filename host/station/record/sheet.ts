// The month's record in words, as tables. The console, the terminal and the printed page all show these.

import { eventInfo } from '../../same/events.js';
import { DAY, MINUTE, SECOND, wallClock } from '../time/wall-clock.js';
import { DAY_MS } from '../time/week.js';
import { alarmTitle } from './alarm-names.js';
import type { Duty, Matter, MonthlyTest, MonthRecord, RecordWeek } from './month.js';
import type { Outage } from './outages.js';
import type { ReportItem, ReportRow } from './week.js';
import { sentence, stepInWords } from './words.js';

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
  /** A miss or an outage, while a cause can be added to it. */
  matter?: Matter;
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
const MAX_NAMED_PLACES = 8;
const DATE = { ...DAY, year: 'numeric' } as const;

function lengthOf({ from, to }: Outage): string {
  const seconds = Math.round((Date.parse(to ?? from) - Date.parse(from)) / 1000);
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.max(0, seconds)} s`;
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function recordSheet(record: MonthRecord): RecordSheet {
  const { month, timeZone, beganAt, monthly, monthlyTests } = record;
  /** A week that had another zone keeps it, and names it. */
  const show = (time: string, parts: Intl.DateTimeFormatOptions, week?: RecordWeek) => {
    const zone = (week ?? record.weeks.find(({ from, to }) => time >= from && time < to))?.timeZone ?? timeZone;
    return wallClock(time, zone, zone === timeZone ? parts : { ...parts, timeZoneName: 'short' });
  };
  const at = (time: string) => show(time, { ...DAY, ...SECOND });
  const stamp = (time: string, week?: RecordWeek) => show(time, { ...DATE, ...MINUTE }, week);
  const began = (time: string | null) => (time ? `The station's journal begins on ${stamp(time)}. ` : '');
  const remarksOn = ({ causes }: Matter, week?: RecordWeek) =>
    causes.map(({ text, name, time }) => `Cause: ${text} (${name}, ${stamp(time, week)})`);
  const judged = (title: string, duty: Duty, cells: Line[][], week?: RecordWeek): RecordRow => ({
    title,
    duty: { ...duty, words: RESULTS[duty.status] },
    cells,
    remarks: remarksOn(duty, week),
    matter: (duty.status === 'missed' || duty.status === 'late') && !week?.signature ? duty : undefined,
  });
  const item = ({ time, code, header, sender }: ReportItem, more = ''): Line[] => [
    `${at(time)}${more}: ${eventInfo(code).name} from ${sender}`,
    { header },
  ];

  function weekRow(title: string, row: ReportRow & Duty, week: RecordWeek): RecordRow {
    const lines = [...row.tests, ...row.alerts].flatMap((each) => item(each));
    return judged(title, row, [row.alerts.length ? [...lines, 'A real alert counts as the test.'] : lines], week);
  }

  function weekTable(week: RecordWeek): RecordTable {
    const { received, sent, signature, isOver } = week;
    const day = (days: number) => wallClock(Date.parse(week.week) + days * DAY_MS, 'UTC', DAY);
    const unsigned = isOver ? 'Not signed off.' : 'The week is not over.';
    return {
      title: `Week of ${day(0)} to ${day(6)}`,
      columns: ['Weekly test', 'Result', 'Time, sender and header'],
      rows: [...received.map((row) => weekRow(`From ${row.source}`, row, week)), weekRow('Sent', sent, week)],
      note: [
        week.station === record.station ? '' : `The station was then ${week.station}. `,
        week.timeZone === timeZone ? '' : `This week's times are in ${week.timeZone}. `,
        began(week.beganAt),
        signature ? `Signed off by ${signature.name} on ${stamp(signature.time, week)}.` : unsigned,
      ].join(''),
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
        note: began(beganAt && beganAt > record.from && beganAt < record.to ? beganAt : null).trim(),
      },
      listing(
        'Alerts aired',
        ['Alert', 'Accepted', 'Began to air'],
        record.aired.map(({ name, source, receivedAt, time, header, places, otherPlaces }) =>
          plain(
            name,
            [source === 'station' ? 'Originated here' : `${receivedAt ? at(receivedAt) : 'Earlier'}, from ${source}`],
            [at(time), stepInWords({ is: 'aired', places, otherPlaces }, MAX_NAMED_PLACES), { header }],
          ),
        ),
      ),
      listing(
        'Accepted and not aired',
        ['Alert', 'Time and header', 'Reason'],
        record.notAired.map(({ name, time, header, reason, ...step }) =>
          plain(name, [at(time), { header }], [stepInWords(step, MAX_NAMED_PLACES), sentence(reason)]),
        ),
      ),
      listing(
        'Outages',
        ['Out of service', 'Period', 'Reason'],
        record.outages.map((outage) => ({
          ...plain(
            alarmTitle(outage.what),
            outage.to
              ? [`${at(outage.from)} to ${at(outage.to)}`, lengthOf(outage)]
              : [`From ${at(outage.from)}`, 'Not back within this record'],
            [sentence(outage.reason)],
          ),
          remarks: remarksOn(outage),
          matter: outage,
        })),
      ),
    ],
  };
}
