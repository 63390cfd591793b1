// Questions to the journal. They work while a station in another process is writing to it.

import { existsSync } from 'node:fs';
import { TocsinError } from '../errors.js';
import { joined, readAudio } from './audio.js';
import { Database, journalPath, migrate, type Value, versionOf } from './database.js';
import type { Entry, EntryFilter, StoredAudio } from './entry.js';

interface Row {
  id: number;
  time_ms: number;
  event: Entry['event'];
  code: string | null;
  source: string | null;
  alert_id: number | null;
  header: string | null;
  reason: string;
  audio_id: number | null;
  detail: string | null;
}

/** Rows are fetched in pages, so that an export needs little memory and a slow reader holds no lock. */
const PAGE_ROWS = 500;

function toEntry(row: Row): Entry {
  return {
    id: row.id,
    time: new Date(row.time_ms).toISOString(),
    event: row.event,
    header: row.header,
    reason: row.reason,
    ...(row.code !== null && { code: row.code }),
    ...(row.source !== null && { source: row.source }),
    ...(row.alert_id !== null && { alertId: row.alert_id }),
    ...(row.audio_id !== null && { audioId: row.audio_id }),
    ...(row.detail !== null && { detail: JSON.parse(row.detail) }),
  };
}

function conditions(filter: EntryFilter): { where: string; values: Value[] } {
  const among = 'IN (SELECT value FROM json_each(?))';
  const tests: [string, Value | undefined][] = [
    ['time_ms >= ?', filter.sinceMs],
    ['time_ms < ?', filter.untilMs],
    ['id < ?', filter.beforeId],
    [`event ${among}`, filter.events && JSON.stringify(filter.events)],
    [`code ${among}`, filter.codes && JSON.stringify(filter.codes)],
    [`source ${among}`, filter.sources && JSON.stringify(filter.sources)],
    ['alert_id = ?', filter.alertId],
    [`instr(lower(ifnull(header, '') || ' ' || reason || ' ' || ifnull(detail, '')), lower(?))`, filter.search],
  ];
  const given = tests.filter(([, value]) => value !== undefined);
  return {
    where: [...given.map(([sql]) => sql), 'id > ?'].join(' AND '),
    values: given.map(([, value]) => value ?? null),
  };
}

/** Oldest first. */
export function* readEntries(database: Database, filter: EntryFilter): Generator<Entry> {
  const { where, values } = conditions(filter);
  let afterId = filter.afterId ?? 0;
  if (filter.last !== undefined) {
    const sql = `SELECT id FROM entries WHERE ${where} ORDER BY id DESC LIMIT 1 OFFSET ?`;
    afterId = Math.max(afterId, database.number(sql, ...values, afterId, filter.last));
  }
  for (;;) {
    const rows = database.all<Row>(
      `SELECT * FROM entries WHERE ${where} ORDER BY id LIMIT ${PAGE_ROWS}`,
      ...values,
      afterId,
    );
    yield* rows.map(toEntry);
    if (rows.length < PAGE_ROWS) return;
    afterId = rows.at(-1)?.id ?? afterId;
  }
}

export interface JournalReader {
  entries(filter?: EntryFilter): Iterable<Entry>;
  /** Undefined once the retention limit has removed it. */
  audio(id: number): StoredAudio | undefined;
}

/** Undefined if no station has run there yet. */
export function openJournalReader(stateDir: string): (JournalReader & { close(): void }) | undefined {
  const path = journalPath(stateDir);
  if (!existsSync(path)) return undefined;
  const explained = (error: unknown): Error =>
    error instanceof TocsinError
      ? error
      : new TocsinError(
          `Cannot read ${path}: ${(error as Error).message}. Run this as a user who may write to its folder, and check the disk.`,
        );
  try {
    const database = new Database(path, 5000);
    if (!versionOf(database)) return undefined;
    migrate(database);
    return {
      *entries(filter = {}) {
        try {
          yield* readEntries(database, filter);
        } catch (error) {
          throw explained(error);
        }
      },
      audio: (id) => joined(readAudio(database, id)),
      close: () => database.close(),
    };
  } catch (error) {
    throw explained(error);
  }
}
