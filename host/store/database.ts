// Opens the journal's SQLite file, and brings its layout up to date.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import type Libsql from 'libsql';
import { TocsinError } from '../errors.js';

export type Value = string | number | Buffer | null;

/** Step N takes a journal from version N to N + 1. Add steps at the end, and never change one that has been released. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE entries (
     id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, event TEXT NOT NULL, code TEXT, source TEXT, alert_id INTEGER,
     header TEXT, reason TEXT NOT NULL, audio_id INTEGER, detail TEXT
   );
   CREATE INDEX entries_by_time ON entries (time_ms);
   CREATE TABLE alerts (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
   CREATE TABLE audio (id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, rate_hz INTEGER NOT NULL, s16le BLOB NOT NULL);
   CREATE TABLE settings (name TEXT PRIMARY KEY, body TEXT NOT NULL);`,
  // What follows `audio.s16le`, in order of `id`. SQLite and its binding each copy a value whole, so none is large.
  `CREATE TABLE audio_pieces (id INTEGER PRIMARY KEY, audio_id INTEGER NOT NULL, s16le BLOB NOT NULL);
   CREATE INDEX pieces_by_audio ON audio_pieces (audio_id);
   CREATE TRIGGER delete_pieces AFTER DELETE ON audio BEGIN DELETE FROM audio_pieces WHERE audio_id = old.id; END;`,
  // Rows from before this step have no checksum.
  `CREATE TABLE hazards (id INTEGER PRIMARY KEY, body TEXT NOT NULL, checksum TEXT);
   ALTER TABLE alerts ADD COLUMN checksum TEXT;
   ALTER TABLE settings ADD COLUMN checksum TEXT;
   ALTER TABLE entries ADD COLUMN hazard_id INTEGER;
   CREATE INDEX entries_by_event ON entries (event);
   CREATE INDEX entries_by_hazard ON entries (hazard_id) WHERE hazard_id IS NOT NULL;`,
];

const MAX_VERSION = 255;

export const journalPath = (stateDir: string): string => join(stateDir, 'journal.db');

/** SQLite's name for a failure, such as `SQLITE_FULL`. */
export const codeOf = (error: unknown): string => String((error as { code?: unknown }).code ?? '');

/** For damage that SQLite itself does not notice. */
export const damage = (message: string): Error => Object.assign(new Error(message), { code: 'SQLITE_CORRUPT' });

/** A column as bytes. The binding ends the process when it meets text that is not UTF-8, as damaged text may be. */
export const asBytes = (column: string): string => `CAST(${column} AS BLOB) AS ${column}`;
export const textOf = (bytes: ArrayBuffer): string => Buffer.from(bytes).toString();

export class Database {
  readonly #connection: Libsql.Database;
  /** libsql frees a statement only when it is collected, so each is made once. */
  readonly #statements = new Map<string, Libsql.Statement>();

  constructor(path: string, busyTimeoutMs: number) {
    const Connection: typeof Libsql = createRequire(import.meta.url)('libsql');
    this.#connection = new Connection(path);
    this.exec(`PRAGMA busy_timeout = ${busyTimeoutMs}`);
  }

  exec(sql: string): void {
    this.#connection.exec(sql);
  }

  run(sql: string, ...values: Value[]): void {
    this.#use(sql, (statement) => statement.run(values));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#use(sql, (statement) => statement.all(values) as Row[]);
  }

  /** The first column of the first row, or 0. */
  number(sql: string, ...values: Value[]): number {
    return Number(Object.values(this.all<object>(sql, ...values)[0] ?? {})[0] ?? 0);
  }

  transaction(work: () => void): void {
    this.exec('BEGIN IMMEDIATE');
    try {
      work();
      this.exec('COMMIT');
    } catch (error) {
      if (this.#connection.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    this.#statements.clear();
    this.#connection.close();
  }

  #use<Result>(sql: string, work: (statement: Libsql.Statement) => Result): Result {
    const statement = this.#statements.get(sql) ?? this.#connection.prepare(sql);
    // One that has failed is not put back, since it would repeat its error.
    this.#statements.delete(sql);
    const result = work(statement);
    this.#statements.set(sql, statement);
    return result;
  }
}

/** Throws a TocsinError for a journal from a later release, which must not be touched. */
export function versionOf(database: Database, latest = MIGRATIONS.length): number {
  const version = database.number('PRAGMA user_version');
  if (version < 0 || version > MAX_VERSION) throw damage('its version is one that no release writes');
  if (version <= latest) return version;
  throw new TocsinError(
    `The journal has version ${version}, and this release reads up to ${latest}. Upgrade Tocsin, or set another state_dir.`,
  );
}

/** Each step is one transaction, so a power cut leaves a whole version. */
export function migrate(database: Database, steps = MIGRATIONS): void {
  for (let version = versionOf(database, steps.length); version < steps.length; version++) {
    database.transaction(() => database.exec(`${steps[version]}; PRAGMA user_version = ${version + 1}`));
  }
}
