// Tells a damaged journal from a failing disk, sets the file aside, and copies what can still be read into a new one.

import { accessSync, constants, existsSync, lstatSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, type Database } from './database.js';

const SUFFIXES = ['-wal', '-shm', '-journal', ''];
const SQLITE_CORRUPT = 11;
const CHUNK_ROWS = 500;
/** Enough for what waits to air. All of it could take minutes to copy, and stays in the damaged file. */
const LATEST_RECORDINGS = 20;

function isWritable(path: string): boolean {
  try {
    for (const each of [dirname(path), ...SUFFIXES.map((suffix) => path + suffix).filter(existsSync)])
      accessSync(each, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function isDamage(error: unknown, path: string): boolean {
  const code = codeOf(error);
  // A damaged schema gives plain errors, such as "no such column". The binding has no names for some kinds of corruption.
  if (/^SQLITE_(CORRUPT|NOTADB|ERROR|CONSTRAINT|MISMATCH|TOOBIG|IOERR_SHORT_READ)/.test(code)) return true;
  if (((error as { rawCode?: number }).rawCode ?? 0) % 256 === SQLITE_CORRUPT) return true;
  // One byte of the file's header can mark it read-only.
  if (code.startsWith('SQLITE_READONLY')) return isWritable(path);
  return SUFFIXES.some((suffix) => existsSync(path + suffix) && !statSync(path + suffix).isFile());
}

/** Returns the file's new name. */
export function setAside(path: string): string {
  let name = `${path}.damaged-${Date.now()}`;
  while (existsSync(name)) name += '0';
  for (const suffix of SUFFIXES) {
    if (lstatSync(path + suffix, { throwIfNoEntry: false })) renameSync(path + suffix, name + suffix);
  }
  return name;
}

/** Steps over the rows that cannot be read, in ever longer strides. */
function copyTable(database: Database, table: string, condition = '1'): void {
  const names = (schema: string) =>
    database
      .all<{ name: string }>(`SELECT hex(name) AS name FROM pragma_table_info('${table}', '${schema}')`)
      .map(({ name }) => Buffer.from(name, 'hex').toString());
  const theirs = names('old');
  const columns = names('main').filter((name) => theirs.includes(name));
  const rows = `FROM old.${table} WHERE rowid > ? AND ${condition}`;
  // A new journal starts with some settings of its own, which must give way.
  const onClash = table === 'settings' ? 'REPLACE' : 'IGNORE';
  for (let [after, count, stride] = [0, CHUNK_ROWS, 1]; stride < 2 ** 42; ) {
    try {
      const last = database.number(
        `SELECT max(id) FROM (SELECT rowid AS id ${rows} ORDER BY rowid LIMIT ?)`,
        after,
        count,
      );
      if (last <= after || !Number.isSafeInteger(last)) return;
      database.run(
        `INSERT OR ${onClash} INTO ${table} (${columns}) SELECT ${columns} ${rows} AND rowid <= ?`,
        after,
        last,
      );
      [after, count, stride] = [last, Math.min(2 * count, CHUNK_ROWS), 1];
    } catch {
      if (count === 1) [after, stride] = [after + stride, 2 * stride];
      count = 1;
    }
  }
}

/** Returns whether anything could be read. `maxEntries` keeps only the latest. */
export function salvage(database: Database, damagedPath: string, maxEntries?: number): boolean {
  const attempt = (work: () => void): boolean => {
    try {
      work();
      return true;
    } catch {
      return false;
    }
  };
  // With this, a damaged line of the schema costs only its own table.
  database.exec('PRAGMA synchronous = OFF; PRAGMA writable_schema = ON');
  const isOpen = attempt(() => database.run('ATTACH ? AS old', damagedPath));
  if (isOpen) {
    for (const table of ['settings', 'alerts', 'hazards']) attempt(() => copyTable(database, table));
    attempt(() => {
      const sql = 'SELECT id FROM old.entries ORDER BY id DESC LIMIT 1 OFFSET ?';
      copyTable(database, 'entries', maxEntries ? `id > ${database.number(sql, maxEntries)}` : undefined);
    });
    attempt(() => {
      const oldest = database.number('SELECT max(id) FROM old.audio') - LATEST_RECORDINGS;
      copyTable(database, 'audio', `id > ${oldest}`);
      copyTable(database, 'audio_pieces', 'audio_id IN (SELECT id FROM main.audio)');
    });
    attempt(() => database.exec('DETACH old'));
  }
  database.exec('PRAGMA synchronous = FULL; PRAGMA writable_schema = OFF');
  return isOpen;
}
