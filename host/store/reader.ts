// Questions to the journal. They work while a station in another process is writing to it.

import { existsSync, statSync } from 'node:fs';
import { TocsinError } from '../errors.js';
import { joined, readAudio } from './audio.js';
import { asBytes, Database, journalPath, textOf, type Value } from './database.js';
import type { Entry, EntryFilter, StoredAudio } from './entry.js';
import { MIGRATIONS, migrate, versionOf } from './migrations.js';
import { isUnwritable, recall } from './recall.js';
import { isDamage } from './salvage.js';

const TEXTS = ['event', 'code', 'source', 'header', 'reason', 'cause', 'detail'] as const;
const NUMBERS = ['time_ms', 'alert_id', 'audio_id', 'hazard_id'] as const;
const COLUMNS = ['id', ...TEXTS.map(asBytes), ...NUMBERS.map((name) => `CAST(${name} AS INTEGER) AS ${name}`)].join();

type Row = { id: number } & Record<(typeof TEXTS)[number], ArrayBuffer | null> &
  Record<(typeof NUMBERS)[number], number | null>;

/** Rows are fetched in pages, so that an export needs little memory and a slow reader holds no lock. */
const PAGE_ROWS = 500;
const MAX_PAGES = 40;
const MESSAGE = `ifnull(iif(json_valid(detail), json_extract(detail, '$.capId.identifier'), NULL), header)`;

/** One damaged entry must not hide the others. */
function readDetail(bytes: ArrayBuffer): unknown {
  try {
    return JSON.parse(textOf(bytes));
  } catch {
    return { damaged: textOf(bytes) };
  }
}

function toEntry(row: Row): Entry {
  return {
    id: row.id,
    time: new Date(new Date(row.time_ms ?? 0).getTime() || 0).toISOString(),
    event: row.event ? textOf(row.event) : 'notice',
    header: row.header && textOf(row.header),
    reason: row.reason ? textOf(row.reason) : '',
    ...(row.cause && { cause: textOf(row.cause) }),
    ...(row.code && { code: textOf(row.code) }),
    ...(row.source && { source: textOf(row.source) }),
    ...(row.alert_id !== null && { alertId: row.alert_id }),
    ...(row.hazard_id !== null && { hazardId: row.hazard_id }),
    ...(row.audio_id !== null && { audioId: row.audio_id }),
    ...(row.detail && { detail: readDetail(row.detail) }),
  } as Entry;
}

function conditions(filter: EntryFilter): { where: string; values: Value[] } {
  const among = 'IN (SELECT value FROM json_each(?))';
  const tests: [string, Value | undefined][] = [
    // The plus keeps SQLite from the index of times, by which it would sort the whole period for each page.
    ['+time_ms >= ?', filter.sinceMs],
    ['+time_ms < ?', filter.untilMs],
    ['id < ?', filter.beforeId],
    [`event ${among}`, filter.events && JSON.stringify(filter.events)],
    [`code ${among}`, filter.codes && JSON.stringify(filter.codes)],
    [`source ${among}`, filter.sources && JSON.stringify(filter.sources)],
    [`${MESSAGE} ${among}`, filter.messages && JSON.stringify(filter.messages)],
    ['alert_id = ?', filter.alertId],
    ['hazard_id = ?', filter.hazardId],
    [
      `instr(lower(ifnull(source, '') || ' ' || ifnull(header, '') || ' ' || reason || ' ' || ifnull(detail, '')), lower(?))`,
      filter.search,
    ],
  ];
  const given = tests.filter(([, value]) => value !== undefined);
  return {
    where: [...given.map(([sql]) => sql), 'id > ?'].join(' AND '),
    values: given.map(([, value]) => value ?? null),
  };
}

/** A period also bounds the numbers of its entries, and then no others need be read. */
function narrowed(database: Database, filter: EntryFilter): EntryFilter {
  const { sinceMs, untilMs, afterId = 0, beforeId = Infinity } = filter;
  if (sinceMs === undefined || untilMs === undefined) return filter;
  const sql = 'SELECT min(id) AS first, max(id) AS last FROM entries WHERE time_ms >= ? AND time_ms < ?';
  const [found] = database.all<{ first: number | null; last: number | null }>(sql, sinceMs, untilMs);
  const [first, last] = [found?.first ?? 0, found?.last ?? 0];
  return { ...filter, afterId: Math.max(afterId, first - 1), beforeId: Math.min(beforeId, last + 1) };
}

/** Oldest first. */
export function* readEntries(database: Database, wanted: EntryFilter): Generator<Entry> {
  const filter = narrowed(database, wanted);
  const { where, values } = conditions(filter);
  let afterId = filter.afterId ?? 0;
  if (filter.last !== undefined) {
    const sql = `SELECT id FROM entries WHERE ${where} ORDER BY id DESC LIMIT 1 OFFSET ?`;
    afterId = Math.max(afterId, database.number(sql, ...values, afterId, filter.last));
  }
  for (;;) {
    const rows = database.all<Row>(
      `SELECT ${COLUMNS} FROM entries WHERE ${where} ORDER BY id LIMIT ${PAGE_ROWS}`,
      ...values,
      afterId,
    );
    yield* rows.map(toEntry);
    if (rows.length < PAGE_ROWS) return;
    const lastId = Math.max(...rows.map(({ id }) => id));
    if (lastId <= afterId) return;
    afterId = lastId;
  }
}

export interface JournalReader {
  entries(filter?: EntryFilter): Iterable<Entry>;
  /** Undefined once the retention limit has removed it. */
  audio(id: number): StoredAudio | undefined;
}

export function* newestFirst(journal: JournalReader, filter: EntryFilter, maxPages = MAX_PAGES): Generator<Entry> {
  let { beforeId } = filter;
  for (let pages = 0; pages < maxPages; pages++) {
    const page = [...journal.entries({ ...filter, beforeId, last: PAGE_ROWS })];
    beforeId = page[0]?.id;
    yield* page.reverse();
    if (page.length < PAGE_ROWS) return;
  }
}

/** It differs once the file must be opened again. Without a lock, that is after any write. */
function stampOf(path: string, isUnlocked: boolean): string {
  const [file, log] = [path, `${path}-wal`].map((each) => statSync(each, { throwIfNoEntry: false }));
  return `${file?.ino} ${isUnlocked && [file?.mtimeMs, log?.mtimeMs, log?.size]}`;
}

/** On a full or read-only disk it cannot be opened in the usual way. */
function openFile(path: string): { database: Database; version: number; isUnlocked: boolean; stamp: string } {
  let database: Database | undefined;
  try {
    const stamp = stampOf(path, false);
    database = new Database(path, 5000);
    const version = versionOf(database);
    if (version) migrate(database);
    return { database, version, isUnlocked: false, stamp };
  } catch (error) {
    database?.close();
    const stamp = stampOf(path, true);
    database = isUnwritable(error, path) ? recall(path, { inPlace: true }) : undefined;
    if (!database) throw error;
    return { database, version: MIGRATIONS.length, isUnlocked: true, stamp };
  }
}

/** Undefined if no station has run there yet. */
export function openJournalReader(stateDir: string): (JournalReader & { close(): void }) | undefined {
  const path = journalPath(stateDir);
  if (!existsSync(path)) return undefined;
  const explained = (error: unknown): Error => {
    if (error instanceof TocsinError) return error;
    const remedy = isDamage(error, path)
      ? 'It is damaged. The station saves what it can when it next meets the damage'
      : 'Run this as a user who may write to its folder, and check the disk';
    return new TocsinError(`Cannot read ${path}: ${(error as Error).message}. ${remedy}.`);
  };
  try {
    let file = openFile(path);
    if (!file.version) return undefined;
    /** The station begins a new file when it finds damage, and writes again when its disk has room. */
    const current = (): Database => {
      if (existsSync(path) && file.stamp !== stampOf(path, file.isUnlocked)) {
        file.database.close();
        file = openFile(path);
      }
      return file.database;
    };
    return {
      *entries(filter = {}) {
        try {
          yield* readEntries(current(), filter);
        } catch (error) {
          throw explained(error);
        }
      },
      audio: (id) => joined(readAudio(current(), id)),
      close: () => file.database.close(),
    };
  } catch (error) {
    throw explained(error);
  }
}
