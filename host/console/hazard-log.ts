// Finds each hazard's entries in the journal.

import { parseHeader } from '../same/header.js';
import { keyOf } from '../station/tell/report.js';
import type { Entry, EntryFilter } from '../store/entry.js';
import type { JournalReader } from '../store/reader.js';
import type { Story } from './hazard-summary.js';

/** Release 0.1.0 kept no hazards. Its entries about one header are looked for so far to each side. */
const NEARBY_ENTRIES = 1000;

/** The entries by which hazards are listed: one that the station originates is never received. */
export const listedBy = (filter: EntryFilter): EntryFilter => ({
  ...filter,
  // Only its ending names a hazard that has no EAS code.
  events: ['received', 'queued', ...(filter.search ? ['ended'] : [])],
});

export function storyOf(journal: JournalReader, entry: Entry): Story {
  const { id, hazardId, header, code = '', source } = entry;
  const find = (filter: EntryFilter) => [...journal.entries(filter)];
  let found: Entry[];
  if (hazardId) found = find({ hazardId });
  else if (parseHeader(header ?? '')) {
    const nearby = find({ afterId: id - NEARBY_ENTRIES, beforeId: id + NEARBY_ENTRIES, codes: [code] });
    found = nearby.filter((other) => keyOf(other) === keyOf(entry));
  } else {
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

/** Two runs of entries as one, by their ids. */
export function* interleaved(many: Iterable<Entry>, few: Entry[], order: 'rising' | 'falling'): Generator<Entry> {
  const sign = order === 'rising' ? 1 : -1;
  const left = few.toSorted((a, b) => sign * (a.id - b.id));
  for (const entry of many) {
    while (left[0] && sign * (left[0].id - entry.id) < 0) yield* left.splice(0, 1);
    yield entry;
  }
  yield* left;
}
