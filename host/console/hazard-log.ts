// Finds each hazard's entries in the journal.

import type { Entry, EntryFilter } from '../store/entry.js';
import type { JournalReader } from '../store/reader.js';
import type { Story } from './hazard-summary.js';

/** The entries by which hazards are listed: one that the station originates is never received. */
export const listedBy = (filter: EntryFilter): EntryFilter => ({ ...filter, events: ['received', 'queued'] });

export function storyOf(journal: JournalReader, entry: Entry): Story {
  const { id, hazardId, source } = entry;
  const find = (filter: EntryFilter) => [...journal.entries(filter)];
  let found: Entry[];
  if (hazardId) found = find({ hazardId });
  else {
    const verdicts = find({ afterId: id, beforeId: id + 2, events: ['rejected', 'ignored'] });
    found = [entry, ...verdicts.filter((other) => other.source === source)];
  }
  const [first = entry, ...rest] = found;
  return [first, ...rest];
}

/** Each hazard once, at the first of its entries to come, which is given with it. */
export function* storiesOf(journal: JournalReader, entries: Iterable<Entry>): Generator<[Story, Entry]> {
  const told = new Set<number>();
  for (const entry of entries) {
    if (told.has(entry.id)) continue;
    const story = storyOf(journal, entry);
    for (const { id } of story) told.add(id);
    yield [story, entry];
  }
}
