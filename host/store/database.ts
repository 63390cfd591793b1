// Opens the journal's SQLite file.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import type Libsql from 'libsql';

export type Value = string | number | Buffer | null;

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
