// The latest alerts, header by header, as `GET /api/alerts` lists them.

import { easKey } from '../../cap/duplicates.js';
import { eventInfo, type Significance } from '../../same/events.js';
import { parseHeader } from '../../same/header.js';
import type { EntryEvent } from '../../store/entry.js';
import { type JournalReader, newestFirst } from '../../store/reader.js';
import { ALERT_EVENTS, verdictOn } from './fates.js';
import type { Story } from './stories.js';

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

const EVENTS = ['received', 'recorded', 'rejected', 'ignored', ...ALERT_EVENTS];
/** Alerts overlap, so the oldest that are wanted begin a little further back. */
const FURTHER_ENTRIES = 500;

function recordOf(story: Story): AlertRecord {
  const [first] = story;
  const { entry } = verdictOn(story) ?? { entry: first };
  const { name, significance } = eventInfo(entry.detail?.hazardCode || (first.code ?? ''));
  return {
    alertId: entry.alertId ?? null,
    time: first.time,
    header: first.header ?? '',
    code: first.code ?? '',
    name,
    significance,
    text: story.find(({ detail }) => detail?.text)?.detail?.text ?? null,
    sources: [...new Set(story.flatMap(({ source }) => source ?? []))],
    state: entry.event,
    reason: entry.reason,
    audioId: story.find(({ audioId }) => audioId)?.audioId ?? null,
  };
}

/** The latest first. Copies of an alert from several sources are one alert. */
export function latestAlerts(journal: JournalReader, limit: number): AlertRecord[] {
  const stories = new Map<string, Story>();
  let sinceEnough = 0;
  for (const entry of newestFirst(journal, { events: EVENTS })) {
    if (stories.size > limit && ++sinceEnough > FURTHER_ENTRIES) break;
    const header = parseHeader(entry.header ?? '');
    if (header) stories.set(easKey(header), [entry, ...(stories.get(easKey(header)) ?? [])]);
  }
  return [...stories.values()]
    .sort((a, b) => b[0].id - a[0].id)
    .slice(0, limit)
    .map(recordOf);
}
