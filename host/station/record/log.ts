// The Log: which hazards have a row, in what order, and which of them a search finds.

import type { Entry, EntryFilter } from '../../store/entry.js';
import { type JournalReader, newestFirst } from '../../store/reader.js';
import { DAY_MS } from '../time/week.js';
import { firstArrivals } from './arrivals.js';
import { ARRIVALS, arrivalOf, type HazardRecord } from './row.js';
import type { Step } from './steps.js';
import { Stories, type Story } from './stories.js';

export type Period = Pick<EntryFilter, 'sinceMs' | 'untilMs'>;

/** A hazard that lasts has a message at least this often. */
const LONGEST_GAP_MS = 7 * DAY_MS;
/** An alert that was replaced, or was a repeat, left its news to another. */
const KEPT_OFF: readonly Step['is'][] = ['stopped', 'stopped-on-air', 'expired', 'withdrawn', 'dropped', 'lost'];

/** The station has forgotten the hazard, and a feed has brought its old messages again. */
function isOldNews(journal: JournalReader, story: Story): boolean {
  if (story.some(({ alertId, cause }) => alertId !== undefined || cause === 'delivered')) return false;
  const received = story.filter(({ event }) => event === 'received');
  return received.every(({ detail }) => detail?.capId) && !firstArrivals(journal, received).length;
}

/** Those that began before the period and had a message in it, the oldest first. */
function carriedInto(journal: JournalReader, stories: Stories, { sinceMs, untilMs = Infinity }: Period): Story[] {
  if (sinceMs === undefined) return [];
  const opening = { sinceMs, untilMs: Math.min(untilMs, sinceMs + LONGEST_GAP_MS), events: ARRIVALS };
  const found = new Map<number, Entry>();
  for (const entry of journal.entries(opening)) if (entry.hazardId) found.set(stories.keyOf(entry), entry);
  return [...found.values()]
    .flatMap((entry) => {
      const story = stories.of(entry);
      return Date.parse(arrivalOf(story).time) < sinceMs ? [story] : [];
    })
    .sort((a, b) => arrivalOf(a).id - arrivalOf(b).id);
}

/** Each story once, when the entry that it came with is reached. */
function* begunAmong(journal: JournalReader, stories: Stories, entries: Iterable<Entry>): Generator<Story> {
  const firstIds = new Map<number, number>();
  for (const entry of entries) {
    const key = stories.keyOf(entry);
    if ((firstIds.get(key) ?? entry.id) !== entry.id) continue;
    const story = stories.of(entry);
    firstIds.set(key, arrivalOf(story).id);
    if (firstIds.get(key) === entry.id && !isOldNews(journal, story)) yield story;
  }
}

/** The hazards that had a message in the period, the latest to begin first. With `beforeId`, those begun before it. */
export function* latestStories(journal: JournalReader, period: Period, beforeId?: number): Generator<Story> {
  const stories = new Stories(journal);
  yield* begunAmong(journal, stories, newestFirst(journal, { ...period, beforeId, events: ARRIVALS }, Infinity));
  for (const story of carriedInto(journal, stories, period).reverse())
    if (arrivalOf(story).id < (beforeId ?? Infinity)) yield story;
}

/** The same, the oldest first. */
export function* storiesInOrder(journal: JournalReader, period: Period): Generator<Story> {
  const stories = new Stories(journal);
  yield* carriedInto(journal, stories, period);
  yield* begunAmong(journal, stories, journal.entries({ ...period, events: ARRIVALS }));
}

export const hasAired = ({ steps }: HazardRecord): boolean => steps.some(({ is }) => is === 'aired');

/** It was for a watched place and has not aired, or one of its alerts was kept off the air. */
export function hasNotAired(row: HazardRecord): boolean {
  if (row.steps.some(({ is }) => KEPT_OFF.includes(is))) return true;
  return !hasAired(row) && row.outcome !== 'elsewhere' && row.outcome !== 'on air';
}

const wordsIn = (text: string): string[] =>
  text
    .normalize('NFD')
    .replace(/[\p{M}'’]/gu, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether each word of the search is a whole word of these texts. */
function hasWords(search: string, texts: readonly unknown[]): boolean {
  const [wanted, words] = [wordsIn(search), new Set(wordsIn([...new Set(texts)].join(' ')))];
  return wanted.length ? wanted.every((word) => words.has(word)) : !search.trim();
}

const valuesIn = (value: unknown): unknown[] =>
  value && typeof value === 'object' ? Object.values(value).flatMap(valuesIn) : [value];

export const entryMatches = (search: string, { source, header, reason, detail }: Entry): boolean =>
  hasWords(search, valuesIn([source, header, reason, detail]));

/** Text that an entry must hold to match, by which the journal can pass over the others quickly. */
export const keyTextOf = (search: string): string | undefined =>
  search.match(/[a-z\d]+/gi)?.sort((a, b) => b.length - a.length)[0];

/** It looks in the row and in its messages. */
export function matchesSearch(search: string, row: HazardRecord, story: Story): boolean {
  const { name, code, places, locations, sources, outcome, reason, ending } = row;
  const messages = story.flatMap(({ event, header, detail }) =>
    ARRIVALS.includes(event) ? [header, detail?.text, detail?.hazard?.text, detail?.capId?.identifier] : [],
  );
  const texts = [name, code, ...places, ...locations, ...sources, outcome, reason, ending, row.text, ...messages];
  return hasWords(search, texts);
}
