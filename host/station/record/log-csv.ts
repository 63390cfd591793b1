// The Log for a spreadsheet.

import { csvLine } from '../../store/csv.js';
import { DAY, SECOND, wallClock } from '../time/wall-clock.js';
import type { HazardRecord } from './row.js';
import type { Step } from './steps.js';
import { stepInWords } from './words.js';

const FIELDS = ['time', 'name', 'code', 'places', 'until', 'sources', 'outcome', 'reason', 'text'] as const;
const STEP_COLUMNS = ['aired', 'notAired', 'ended'] as const;

const columnOf = ({ is, alertId }: Step) => (alertId === null ? 'ended' : is === 'aired' ? 'aired' : 'notAired');

export const LOG_CSV_HEADING = csvLine(['localTime', ...FIELDS, ...STEP_COLUMNS]);

export function rowCsv(row: HazardRecord, zone: string): string {
  const local = (time: string) => wallClock(time, zone, { ...DAY, ...SECOND, year: 'numeric' });
  const told = (step: Step) =>
    `${local(step.time)}: ${stepInWords(step)}${columnOf(step) === 'notAired' ? ` (${step.reason})` : ''}`;
  return csvLine([
    local(row.time),
    ...FIELDS.map((field) => [row[field]].flat().join('; ')),
    ...STEP_COLUMNS.map((column) =>
      row.steps
        .filter((step) => columnOf(step) === column)
        .map(told)
        .join(' | '),
    ),
  ]);
}
