// The console's own connection to the journal, and what of it may be shown.

import type { Entry } from '../store/entry.js';
import { type JournalReader, openJournalReader } from '../store/reader.js';

let reader: JournalReader | undefined;

/** A connection of this process's own, so that no search holds up the station. */
export function journalIn(stateDir: string): JournalReader {
  reader ??= openJournalReader(stateDir);
  return reader ?? { entries: () => [], audio: () => undefined };
}

/** RQMT-0780: a held alert shows nowhere, and a duplicate may be of one. */
const isHidden = ({ event, detail }: Entry): boolean =>
  event === 'wea' && (detail?.decision === 'held' || detail?.decision === 'duplicate');

/** A WEA alert's text is for the display alone, where it cannot be copied (RQMT-0240). */
export function* showable(entries: Iterable<Entry>): Generator<Entry> {
  for (const entry of entries) {
    if (entry.event === 'wea') delete entry.detail?.text;
    if (!isHidden(entry)) yield entry;
  }
}
