// One of the journal's tables of JSON records: alerts, hazards or settings. All are held in memory, and a checksum
// keeps a record that was damaged on the disk from being believed.

import { createHash } from 'node:crypto';
import { asBytes, type Database, textOf } from './database.js';

interface Row {
  key: ArrayBuffer;
  body: ArrayBuffer;
  checksum: ArrayBuffer | null;
}

const checksumOf = (key: string | number, body: string): string =>
  createHash('sha1').update(`${key} ${body}`).digest('base64').slice(0, 12);

export class Records<Key extends string | number> {
  readonly #bodies = new Map<Key, unknown>();
  readonly #changed = new Set<Key>();

  constructor(
    private readonly table: string,
    private readonly column: 'id' | 'name',
  ) {}

  get hasChanges(): boolean {
    return this.#changed.size > 0;
  }

  get(key: Key): unknown {
    return this.#bodies.get(key);
  }

  entries<Body>(): [Key, Body][] {
    return [...this.#bodies] as [Key, Body][];
  }

  /** The body is written as it stands at the next flush. With none, the record is forgotten. */
  put(key: Key, body?: unknown): void {
    if (body === undefined) this.#bodies.delete(key);
    else this.#bodies.set(key, body);
    this.#changed.add(key);
  }

  /** What is in memory is newer, and stays. Returns how many rows were damaged; those are deleted. */
  load(database: Database): number {
    const damaged = this.read(database);
    for (const place of damaged) database.run(`DELETE FROM ${this.table} WHERE rowid = ?`, place);
    return damaged.length;
  }

  /** Returns the rowid of each row that is damaged. */
  read(database: Database): number[] {
    const { table, column } = this;
    const columns = `rowid AS place, CAST(${column} AS BLOB) AS key, ${asBytes('body')}, ${asBytes('checksum')}`;
    const rows = database.all<Row & { place: number }>(`SELECT ${columns} FROM ${table} ORDER BY rowid`);
    return rows.filter((row) => !this.#take(row)).map(({ place }) => place);
  }

  /** For a new file. */
  markAllChanged(): void {
    for (const key of this.#bodies.keys()) this.#changed.add(key);
  }

  /** Call `written` once the transaction has been committed. */
  write(database: Database): void {
    for (const key of this.#changed) {
      const body = JSON.stringify(this.#bodies.get(key));
      if (body === undefined) database.run(`DELETE FROM ${this.table} WHERE ${this.column} = ?`, key);
      else database.run(`INSERT OR REPLACE INTO ${this.table} VALUES (?, ?, ?)`, key, body, checksumOf(key, body));
    }
  }

  written(): void {
    this.#changed.clear();
  }

  #take(row: Row): boolean {
    try {
      const [name, body] = [textOf(row.key), textOf(row.body)];
      const key = (this.column === 'id' ? Number(name) : name) as Key;
      if (row.checksum && textOf(row.checksum) !== checksumOf(key, body)) return false;
      if (this.#bodies.has(key) || this.#changed.has(key)) return true;
      this.#bodies.set(key, JSON.parse(body));
      if (!row.checksum) this.#changed.add(key);
      return true;
    } catch {
      return false;
    }
  }
}
