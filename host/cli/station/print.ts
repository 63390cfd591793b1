// Journal entries as lines of text or JSON.

import type { Station } from '../../station/station.js';
import type { Entry } from '../../store/entry.js';
import { print } from '../print.js';

export function printEntry(entry: Entry, json: boolean | undefined): void {
  const { time, event, source, header, reason, detail } = entry;
  const text = ['received', 'wea'].includes(event) && detail?.text;
  const words = [source && `[${source}]`, header, reason, text && `| ${text}`].filter(Boolean);
  print(json, entry, `${time} ${event.padEnd(11)} ${words.join(' ')}`);
}

/** A person at a terminal gets a line a hazard, and a program every entry. */
export async function entryPrinter(station: Station, json: boolean | undefined): Promise<(entry: Entry) => void> {
  if (json || !process.stdout.isTTY) return (entry) => printEntry(entry, json);
  return (await import('../../station/record/terminal.js')).hazardLines({
    config: () => station.config,
    inForce: () => station.status().hazards,
    print: (line) => print(false, {}, line),
  });
}
