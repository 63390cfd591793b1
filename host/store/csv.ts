// The journal for a spreadsheet.

import type { Entry } from './entry.js';

const COLUMNS = ['id', 'time', 'event', 'source', 'code', 'header', 'reason', 'alertId', 'audioId'] as const;

export function csvLine(cells: readonly unknown[]): string {
  const toCell = (value: unknown): string => {
    if (typeof value === 'number') return String(value);
    // A spreadsheet would run a cell that starts with one of these.
    const text = String(value ?? '')
      .replace(/\p{Cc}+/gu, ' ')
      .replace(/^\s*[=+\-@]/, "'$&");
    return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${cells.map(toCell).join(',')}\r\n`;
}

export const ENTRY_CSV_HEADING = csvLine([...COLUMNS, 'text']);
export const entryCsv = (entry: Entry): string =>
  csvLine([...COLUMNS.map((column) => entry[column]), entry.detail?.text]);
