// The journal as the console shows it: its entries, and the alerts that they tell of.

import { easKey } from '../cap/duplicates.js';
import { eventInfo, type Significance } from '../same/events.js';
import { parseHeader } from '../same/header.js';
import type { Entry, EntryEvent, EntryFilter } from '../store/entry.js';
import { type JournalReader, openJournalReader } from '../store/reader.js';

export interface AlertRecord {
  /** The station's number for it, if it was accepted. */
  alertId: number | null;
  time: string;
  header: string;
  code: string;
  name: string;
  significance: Significance;
  text: string | null;
  sources: string[];
  /** The latest thing that happened to it, and why. */
  state: EntryEvent;
  reason: string;
  audioId: number | null;
}

const STATES: EntryEvent[] = [
  'received',
  'rejected',
  'ignored',
  'duplicate',
  'queued',
  'held',
  'forwarded',
  'cancelled',
  'updated',
  'expired',
  'aborted',
  'airing',
  'sent',
  'interrupted',
];
/** A second copy of an alert brings these, and changes nothing of the first one's fate. */
const OF_A_COPY: EntryEvent[] = ['received', 'rejected', 'ignored', 'duplicate'];
const PAGE_ENTRIES = 500;
const MAX_PAGES = 40;

let reader: JournalReader | undefined;

/** A connection of this process's own, so that no search holds up the station. */
export function journalIn(stateDir: string): JournalReader {
  reader ??= openJournalReader(stateDir);
  return reader ?? { entries: () => [], audio: () => undefined };
}

export function* newestFirst(journal: JournalReader, filter: EntryFilter): Generator<Entry> {
  let { beforeId } = filter;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const page = [...journal.entries({ ...filter, beforeId, last: PAGE_ENTRIES })];
    beforeId = page[0]?.id;
    yield* page.reverse();
    if (page.length < PAGE_ENTRIES) return;
  }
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

function recordOf(story: [Entry, ...Entry[]]): AlertRecord {
  const [first] = story;
  const own = story.filter(({ event }) => event !== 'recorded' && !OF_A_COPY.includes(event));
  const last = own.at(-1) ?? story.find(({ event }) => event !== 'recorded' && event !== 'received') ?? first;
  const { code, name, significance } = eventInfo(first.code ?? '');
  return {
    alertId: own.at(-1)?.alertId ?? null,
    time: first.time,
    header: first.header ?? '',
    code,
    name,
    significance,
    text: story.find(({ detail }) => detail?.text)?.detail?.text ?? null,
    sources: [...new Set(story.flatMap(({ source }) => source ?? []))],
    state: last.event,
    reason: last.reason,
    audioId: story.find(({ audioId }) => audioId)?.audioId ?? null,
  };
}

/** The latest first. Copies of an alert from several sources are one alert. */
export function latestAlerts(journal: JournalReader, limit: number): AlertRecord[] {
  const stories = new Map<string, [Entry, ...Entry[]]>();
  let sinceEnough = 0;
  for (const entry of newestFirst(journal, { events: [...STATES, 'recorded'] })) {
    // Stories overlap, so the oldest ones that are wanted begin a little further back.
    if (stories.size > limit && ++sinceEnough > PAGE_ENTRIES) break;
    const header = parseHeader(entry.header ?? '');
    if (header) stories.set(easKey(header), [entry, ...(stories.get(easKey(header)) ?? [])]);
  }
  return [...stories.values()]
    .sort((a, b) => b[0].id - a[0].id)
    .slice(0, limit)
    .map(recordOf);
}
