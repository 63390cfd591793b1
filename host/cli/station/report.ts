// The weekly report, for reading or for a spreadsheet.

import type { ReportRow, WeeklyReport } from '../../station/record/week.js';
import { csvLine } from '../../store/csv.js';
import { print } from '../print.js';

export const REPORT_COLUMNS = ['week', 'direction', 'source', 'status', 'time', 'code', 'header', 'reason'];

const WORDS = { ok: 'ok', due: 'none yet', missed: 'MISSED', none: 'none expected' };

export function reportCsv({ week, received, sent, notAired }: WeeklyReport): string {
  const rows = (direction: string, source: string, { status, tests, alerts }: ReportRow): unknown[][] => {
    const items = [...tests, ...alerts].map(({ time, code, header }) => [time, code, header]);
    return (items.length ? items : [['', '', '']]).map((item) => [week, direction, source, status, ...item, '']);
  };
  return [
    ...received.flatMap((row) => rows('received', row.source, row)),
    ...rows('sent', '', sent),
    ...notAired.map(({ time, code, header, reason, missed, outcome }) => [
      week,
      'not aired',
      '',
      missed ? 'missed' : outcome,
      time,
      code,
      header,
      reason,
    ]),
  ]
    .map(csvLine)
    .join('');
}

export function printReport(report: WeeklyReport): void {
  const line = (text: string) => print(false, {}, text);
  const section = (title: string, { status, tests, alerts }: ReportRow): void => {
    line(`  ${title}: ${WORDS[status]}${alerts.length && !tests.length ? ' (a real alert counts as the test)' : ''}`);
    for (const { time, header } of [...tests, ...alerts]) line(`    ${time} ${header}`);
  };
  line(`${report.station}, week of Sunday ${report.week}`);
  for (const row of report.received) section(`Received from ${row.source}`, row);
  section('Sent', report.sent);
  if (report.notAired.length) line('  Accepted and not aired:');
  for (const { time, header, reason } of report.notAired) line(`    ${time} ${header} ${reason}`);
  if (report.alarms.length) line('  Alarms:');
  for (const { time, source, reason } of report.alarms) line(`    ${time} [${source}] ${reason}`);
}
