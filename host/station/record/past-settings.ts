// The settings that a station had at any time, from its journal. A past week is told and judged by these.

import type { Config } from '../../config/schema.js';
import type { InService } from '../../store/details.js';
import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { zoneOf } from '../time/wall-clock.js';
import { DAY_MS, localMoment, MINUTE_MS, type Week, weekOf } from '../time/week.js';

/** A unit with no clock may make its first entries in 1970. */
export const EARLIEST_MS = Date.UTC(2000, 0);
/** No zone's day begins earlier than this before UTC's. */
const GREATEST_OFFSET_MS = 14 * 60 * MINUTE_MS;

/** The detail of a `start` or `reload` entry. */
export function inService(config: Config): InService {
  const { station, monitor, feed, output } = config;
  return {
    station: station.id,
    timeZone: zoneOf(config),
    locations: [...station.locations],
    sources: [...monitor, ...feed].map(({ name, expect_tests }) => [name, expect_tests]),
    hasOutput: Boolean(output),
    ...(output?.expect_tests === false && { onlyLogsTests: true }),
  };
}

/** When the journal begins, if it does. */
export function beginningOf(journal: JournalReader): number | undefined {
  const [first] = journal.entries({ sinceMs: EARLIEST_MS });
  return first && Date.parse(first.time);
}

/** An entry that was made before the clock was set is no older than the last one that has a date. */
export function datedMs(journal: JournalReader, { id, time }: Entry): number {
  if (Date.parse(time) >= EARLIEST_MS) return Date.parse(time);
  const [before] = journal.entries({ sinceMs: EARLIEST_MS, beforeId: id, last: 1 });
  return before ? Date.parse(before.time) : (beginningOf(journal) ?? 0);
}

const weeksAfter = (date: string, weeks: number): string =>
  new Date(Date.parse(date) + 7 * weeks * DAY_MS).toISOString().slice(0, 10);

export class PastSettings {
  /** The oldest first. A stop has no settings. */
  readonly #changes: { atMs: number; settings?: InService }[] = [];
  readonly #earliest: InService;

  constructor(journal: JournalReader, config: Config) {
    let later = inService(config);
    for (const entry of [...journal.entries({ events: ['start', 'reload', 'stop'] })].reverse()) {
      const given = entry.detail as Partial<InService> | undefined;
      // What an entry does not say is taken from the next one that does.
      if (given?.sources) later = { ...later, onlyLogsTests: undefined, ...given };
      this.#changes.push({ atMs: datedMs(journal, entry), settings: entry.event === 'stop' ? undefined : later });
    }
    this.#changes.reverse();
    this.#earliest = later;
  }

  /** Those that held just before this time, or last did. Before the first run, that run's. */
  before(timeMs: number): InService {
    return this.#changes.findLast(({ atMs, settings }) => settings && atMs < timeMs)?.settings ?? this.#earliest;
  }

  /** All that held at some time in a period. */
  during(startMs: number, endMs: number): InService[] {
    const begun = this.#changes.flatMap(({ atMs, settings }) => (atMs >= startMs && atMs < endMs && settings) || []);
    const wasRunning = this.#changes.findLast(({ atMs }) => atMs < startMs)?.settings;
    return begun.length && !wasRunning ? begun : [this.before(startMs), ...begun];
  }

  /** A day has one beginning, so that a change of zone leaves no gap between two weeks or months, and no overlap. */
  startOfDay(date: string): number {
    return localMoment(date, 0, this.before(Date.parse(date) - GREATEST_OFFSET_MS).timeZone);
  }

  weekAt(timeMs: number): Week {
    const near = weekOf(timeMs, this.before(timeMs).timeZone).date;
    const shift = timeMs < this.startOfDay(near) ? -1 : Number(timeMs >= this.startOfDay(weeksAfter(near, 1)));
    const date = weeksAfter(near, shift);
    return { date, startMs: this.startOfDay(date), endMs: this.startOfDay(weeksAfter(date, 1)) };
  }
}
