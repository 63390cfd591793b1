// Journal entries as lines of text, JSON or CSV.

import type { Entry } from '../../store/entry.js';
import { print } from '../print.js';

export function printEntry(entry: Entry, json: boolean | undefined): void {
  const { time, event, source, header, reason, detail } = entry;
  const text = ['received', 'wea'].includes(event) && detail?.text;
  const words = [source && `[${source}]`, header, reason, text && `| ${text}`].filter(Boolean);
  print(json, entry, `${time} ${event.padEnd(11)} ${words.join(' ')}`);
}

export function csvLine(cells: readonly unknown[]): string {
  const toCell = (value: unknown): string => {
    // A spreadsheet would run a cell that starts with one of these.
    const text = String(value ?? '')
      .replace(/\p{Cc}+/gu, ' ')
      .replace(/^\s*[=+\-@]/, "'$&");
    return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${cells.map(toCell).join(',')}\r\n`;
}
